"""An experiment: a measurement repeated over instances, and the files that hold its results."""

import inspect
import shutil
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from bikp.io.atomic import replacing
from bikp.study.origin import code_of, write_origin
from bikp.study.parallel import Task, parallel_map
from bikp.study.paths import notice, own_files, project_root, shipped
from bikp.support.errors import InputError

Tables = dict[str, list[dict[str, Any]]]
Result = TypeVar("Result")


@dataclass(frozen=True)
class Experiment:
    """`measure(**task)` returns rows for named tables, and must depend on nothing but its task.

    Every saved row starts with its task, so any row can be computed again. The table `summary` has a row for
    each task; the table `timings` is the only one that may vary between runs. `sample` picks, from the summary,
    the rows that the `verify` stage recomputes.
    """

    name: str
    measure: Callable[..., Tables]
    sample: Callable[[pd.DataFrame], pd.DataFrame] = lambda summary: summary.head(2)
    workers: int = -1  # one for each core
    local: bool = False  # never on a cluster: it reads the user's files, or measures this machine

    @property
    def keys(self) -> list[str]:
        return list(inspect.signature(self.measure).parameters)

    def run(self, tasks: Sequence[Task], checkpoints: Path) -> dict[str, pd.DataFrame]:
        if not tasks:
            raise InputError(f"the parameters leave experiment {self.name!r} with no instances")
        rows: Tables = {}
        results = parallel_map(self.measure, tasks, checkpoints, self.workers, self.local)
        for task, tables in zip(tasks, results, strict=True):
            for table, new_rows in tables.items():
                rows.setdefault(table, []).extend(task | row for row in new_rows)
        return {table: pd.DataFrame(table_rows) for table, table_rows in rows.items()}


class Workspace:
    """The files of one stage of a study, under `output`: "." for the committed ones, or any other folder."""

    def __init__(self, study: str, stage: str, output: str) -> None:
        self.study, self.stage, self.output = study, stage, output
        self.root = project_root() / output
        self.results = self.root / "data" / "results" / study
        self.checkpoints = self.root / ".checkpoints" / stage

    def run(self, experiment: Experiment, tasks: Sequence[Task]) -> dict[str, pd.DataFrame]:
        """Measure every task in parallel, and save the tables with their origin."""
        folder, code = self.results / experiment.name, code_of(self.study, experiment.name)
        tables = experiment.run(tasks, self.checkpoints)
        for path in own_files(folder, "*.csv"):
            if path.stem not in tables:  # It belongs to an earlier run.
                path.unlink()
        for table, frame in tables.items():
            write_csv(frame, folder / f"{table}.csv")
        write_origin(folder, code, tasks, experiment.local)
        return tables

    def finish(self) -> None:
        """Drop the checkpoints, so that the next run computes everything again."""
        shutil.rmtree(self.checkpoints, ignore_errors=True)

    def load_beside(self, name: str, main: str) -> dict[str, pd.DataFrame] | None:
        """The tables of an experiment that adds to `main`, if it was run in the same place."""
        own = [(self.results / experiment / "summary.csv").exists() for experiment in (name, main)]
        return self.load(name) if own[0] or not own[1] else None

    def load(self, name: str) -> dict[str, pd.DataFrame]:
        """An experiment's tables: from this workspace if it was run here, else the committed ones."""
        relative = f"data/results/{self.study}/{name}"
        folder = self.root / relative
        if not (folder / "summary.csv").exists():
            folder = shipped(relative)
            notice(f"No run of '{name}' in the output folder '{self.output}': reading the committed results.")
        if not (folder / "summary.csv").exists():
            raise InputError(f"there are no results for {name!r}: run its notebook first, with the same output folder")
        return {path.stem: pd.read_csv(path) for path in own_files(folder, "*.csv")}


def csv_text(frame: pd.DataFrame) -> str:
    # Ten digits keep the last bits of floating-point sums, which vary between processors, out of the files.
    return frame.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(csv_text(frame).encode())


def timed(function: Callable[..., Result], *arguments: Any, **keywords: Any) -> tuple[Result, float]:
    """The result of a call, and the seconds it took."""
    start = time.perf_counter()
    result = function(*arguments, **keywords)
    return result, round(time.perf_counter() - start, 5)
