"""What an analyst waits for: the command from start to exit, reading a long file, and writing one."""

import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import median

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
    "solve": "solve projects.csv --capacity 900000 --minimize risk",
    "rules": "solve portfolio.csv --capacity 5000000 --rules portfolio.rules"
    " --required required --needs needs --excludes excludes",
    "explain": "explain capital.csv --criteria benefit --rules capital.rules",
    "assign": "assign clinic.csv --capacities 480x5",
}
NEVER_INTERPRET = "from bikp.support.first_call import never_interpret; never_interpret(); "


def measure_command(command: str) -> Tables:
    """An example with nothing compiled, and again. Then, once compiled, without and with files to write."""
    files = ["--output", "out.xlsx"] + ["--plot", "out.png"] * (command != "explain")
    with tempfile.TemporaryDirectory() as folder:
        for example in shipped("data/examples").iterdir():
            shutil.copy(example, folder)
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        for variable in ("MPLBACKEND", "PYTHONDONTWRITEBYTECODE"):  # Notebooks and containers set these; users do not.
            environment.pop(variable, None)

        def seconds(*more: str, setup: str = "") -> float:
            call = [sys.executable, "-c", f"{setup}import bikp.cli; bikp.cli.main()", *COMMANDS[command].split(), *more]
            return timed(subprocess.run, call, cwd=folder, env=environment, check=True, capture_output=True)[1]

        row = {"first_seconds": seconds(), "second_seconds": seconds()}
        seconds(setup=NEVER_INTERPRET)
        row["later_seconds"] = median(seconds() for _ in range(3))
        row["with_files_seconds"] = median(seconds(*files) for _ in range(3))
    return {"summary": [row]}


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
