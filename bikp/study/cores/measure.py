"""The experiment behind the paper's tables: which instances it takes, and what it measures on each."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bikp import cores
from bikp.cores.instances import RECOVERED, TYPES
from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables
from bikp.study.inputs import file_tasks, own_knapsack
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.scaling import check_capacity_ratio, check_choice, check_count

HALF = 0.5  # the paper's capacity, as a share of the total weight
FROM_FILE = 0  # the type of an instance that was read
# Of one fresh instance of each of the paper's types, so that an edit to a recipe is noticed.
CHECKSUMS = {1: 1409673948, 2: 1944305945, 3: 453198533, 4: 2757945594, 5: 1309048710}

Counts = dict[str, dict[Any, int]]  # {"type_1": {100: 30}} asks for thirty type 1 instances of 100 items


def instance(
    kind: int, size: int, index: int, seed: int | None = None, capacity_ratio: float = HALF, file: str = ""
) -> Knapsack:
    """A file's problem, a fresh instance, or without a seed the authors' own."""
    if file:
        problem = own_knapsack(file, capacity_ratio)
        problem.as_in_the_papers("the core study").require_one_constraint("the core study")
        return problem
    if seed is None:
        return cores.original_instance(kind, size, index)
    return cores.random_instance(kind, size, index, seed, capacity_ratio)


def count_cores(front: Front) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """From all the efficient solutions of an instance: its row of `summary`, and its rows of `histogram`."""
    supported, dantzig = cores.is_supported(front), cores.is_dantzig(front)
    orders = cores.efficiency_orders(front.problem)
    sizes, best_orders = cores.smallest_cores(orders, front.solutions)
    # Among equals, one that does not depend on the order in which the solver lists them.
    widest = min(np.flatnonzero(sizes == sizes.max()), key=lambda row: front.solutions[row].tobytes())
    summary = {
        "points": len(np.unique(front.points[:, 0])),
        "solutions": len(front),
        "supported": supported.sum(),
        "dantzig_supported": (dantzig & supported).sum(),
        "dantzig_non_supported": (dantzig & ~supported).sum(),
        "largest_core": sizes[widest],
        "items_changed": cores.items_changed(front.problem, orders.at(best_orders[widest]), front.solutions[widest]),
    }
    histogram = [
        {"core": size, "supported": supported[sizes == size].sum(), "non_supported": (~supported[sizes == size]).sum()}
        for size in np.unique(sizes)
    ]
    return summary, histogram


def remarks(problem: Knapsack, kind: int, seed: int | None) -> dict[str, Any]:
    """The columns that only some runs have."""
    if kind == FROM_FILE:  # A benchmark file has its own capacity, whatever the ratio.
        return {"capacity": np.ravel(problem.capacity)[0]}
    return edit_mark(kind, seed)


def edit_mark(kind: int, seed: int | None) -> dict[str, int]:
    """A column if the recipe of this type is no longer the paper's, and otherwise nothing."""
    if seed is None or kind not in CHECKSUMS:
        return {}
    probe = repr([part.tolist() for part in cores.random_instance(kind, 100).instance])
    return {} if zlib.crc32(probe.encode()) == CHECKSUMS[kind] else {"edited": 1}


def measure_cores(
    kind: int,
    size: int,
    index: int,
    seed: int | None = None,
    capacity_ratio: float = HALF,
    file: str = "",
    digest: str = "",
) -> Tables:
    """What the notebook `cores_run` does in sight. A file's `digest` only tells one version of it from another."""
    problem = instance(kind, size, index, seed, capacity_ratio, file)
    summary, histogram = count_cores(solve(problem, all_solutions=True, threads=1))
    return {"summary": [summary | remarks(problem, kind, seed)], "histogram": histogram}


def plan(
    source: str, instances: Counts, files: Sequence[str], seed: int, capacity_ratio: float
) -> tuple[Experiment, list[Task]]:
    """The experiment and the tasks that the parameters of `cores_run` ask for."""
    check_choice(source, "source", ("fresh", "original"))
    if source == "fresh":
        if files:
            return OWN_FILES, own_tasks(files, capacity_ratio)
        return SIZES, core_tasks(instances, seed, capacity_ratio)
    if files or seed or capacity_ratio != HALF:
        raise InputError("the authors' instances are fixed: files, seed and capacity_ratio need the source 'fresh'")
    tasks = _rows(instances)
    for task in tasks:
        cores.original_instance(**task)  # Refuse a row that is not recovered before anything is solved.
    return ORIGINAL, tasks


def _rows(instances: Counts) -> list[Task]:
    tasks = []
    for name, counts in instances.items():
        check_choice(name, "each key of the instances", [f"type_{kind}" for kind in TYPES])
        if not isinstance(counts, dict):
            raise InputError(f"{name} must map items to a number of instances, like {{100: 30}}; got {counts!r}")
        for size, count in counts.items():
            check_count(int(size) if str(size).isdigit() else size, "a number of items")
            if count != 0:
                check_count(count, f"the number of instances of {size} items")
            tasks += [{"kind": int(name.removeprefix("type_")), "size": int(size), "index": k} for k in range(count)]
    return tasks


def core_tasks(instances: Counts, seed: int, capacity_ratio: float = HALF) -> list[Task]:
    """For fresh instances."""
    setting = ratio_setting(capacity_ratio)
    return [task | {"seed": seed} | setting for task in _rows(instances)]


def paper_tasks(instances: Counts, seed: int, capacity_ratio: float = HALF) -> list[Task]:
    """For the authors' instances if all are recovered and seed and ratio are the defaults, or else for fresh ones."""
    tasks = _rows(instances)
    recovered = all(task["index"] < RECOVERED.get((task["kind"], task["size"]), (0, 0))[0] for task in tasks)
    return tasks if recovered and (seed, capacity_ratio) == (0, HALF) else core_tasks(instances, seed, capacity_ratio)


def own_tasks(files: Sequence[str], capacity_ratio: float = HALF) -> list[Task]:
    """One for each file. All the files are checked first."""

    def read(file: str) -> Knapsack:
        return instance(FROM_FILE, 0, 0, capacity_ratio=capacity_ratio, file=file)

    setting = ratio_setting(capacity_ratio)
    return [
        {"kind": FROM_FILE, "size": read(named["file"]).instance.size, "index": index, "seed": 0} | setting | named
        for index, named in enumerate(file_tasks(files, read))
    ]


def ratio_setting(capacity_ratio: float) -> Task:
    """What a task, and so each of its rows, says about the capacity: nothing, if it is the paper's."""
    check_capacity_ratio(capacity_ratio)
    return {} if capacity_ratio == HALF else {"capacity_ratio": capacity_ratio}


def ratio_of(rows: pd.DataFrame) -> float:
    """The capacity ratio of a run, from any of its tables."""
    return float(rows.capacity_ratio.iloc[0]) if "capacity_ratio" in rows else HALF


def pooled(histograms: np.ndarray, percentile: float | None = None) -> float:
    """The mean core size over the rows (instances) of a histogram, or the least size that covers a percentile."""
    counts = histograms.sum(axis=0)
    if not counts.any():
        return np.nan
    if percentile is None:
        return counts @ np.arange(len(counts)) / counts.sum()
    return float(np.searchsorted(100 * counts.cumsum(), percentile * counts.sum()))


def _first_of_each_row(summary: pd.DataFrame) -> pd.DataFrame:
    return summary.groupby(["kind", "size"]).head(1)


ORIGINAL = Experiment("original", measure_cores, _first_of_each_row)
SIZES = Experiment("sizes", measure_cores, _first_of_each_row)
OWN_FILES = replace(SIZES, local=True)
LARGE = Experiment("large", measure_cores, lambda summary: summary.head(1))
REPLICATES = Experiment("replicates", measure_cores)
EXPERIMENTS = [ORIGINAL, SIZES, LARGE, REPLICATES]
