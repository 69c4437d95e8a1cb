"""What an analyst waits for: the command from start to exit, reading a long file, and writing one."""

import os
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from bikp.io import read_knapsack
from bikp.io.write import write_table
from bikp.solve import solve
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.measures import in_fresh_process
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.paths import shipped

COMMANDS = {
    "solve": ["projects.csv", "--capacity", "900000", "--minimize", "risk"],
    "assign": ["clinic.csv", "--capacities", "480x5"],
}


def measure_command(command: str) -> Tables:
    """An example with an empty cache of compiled code, then again, then with a spreadsheet and a picture."""
    name, *flags = COMMANDS[command]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        for variable in ("MPLBACKEND", "PYTHONDONTWRITEBYTECODE"):  # Notebooks and containers set these; users do not.
            environment.pop(variable, None)
        call = [
            sys.executable,
            "-c",
            "import bikp.cli; bikp.cli.main()",
            command,
            shipped(f"data/examples/{name}"),
            *flags,
        ]

        def seconds(*more: str) -> float:
            settings = {"cwd": folder, "env": environment, "check": True, "capture_output": True}
            return timed(subprocess.run, [*call, *more], **settings)[1]

        first, later = seconds(), np.median([seconds() for _ in range(3)])
        with_files = np.median([seconds("--output", "out.xlsx", "--plot", "out.png") for _ in range(3)])
    return {"summary": [{"first_seconds": first, "later_seconds": later, "with_files_seconds": with_files}]}


def measure_reading(ending: str, rows: int) -> Tables:
    """A table of money with cents."""
    table = pd.DataFrame(np.random.default_rng(0).integers(1, 10**8, (rows, 3)) / 100, columns=["cost", "a", "b"])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"table.{ending}"
        (table.to_csv if ending == "csv" else table.to_excel)(path, index_label="id")
        return {"summary": [{"seconds": timed(read_knapsack, path, 1)[1]}]}


def _solve_and_write(case: str, seed: int, writes: bool) -> dict[str, float]:
    front = solve(load_case(case, seed), threads=2)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):  # that the file is large
        path = Path(folder) / "front.csv"
        seconds = timed(write_table, front if writes else front.part([]), path)[1]
        return {"points": len(front), "file_mb": path.stat().st_size // 10**6, "seconds": seconds}


def measure_writing(case: str, seed: int) -> Tables:
    """A whole front as CSV, and the peak memory with and without writing it."""
    (_, solving), (row, writing) = (in_fresh_process(_solve_and_write, case, seed, writes) for writes in (False, True))
    return {"summary": [row | {"solving_mb": solving, "with_writing_mb": writing}]}


WRITING = Experiment("writing", measure_writing, workers=1, local=True)
STARTUP = Experiment("startup", measure_command, workers=1, local=True)
READING = Experiment("reading", measure_reading, workers=1, local=True)
