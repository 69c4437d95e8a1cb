"""The optimum of each instance. It takes most of the study's time, so it is found once and then reused."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bikp.grouped.exact.search import best_plan
from bikp.grouped.problem import GroupedKnapsack, Outcome
from bikp.study.experiment import Experiment, Tables
from bikp.study.grouped.inputs import checked_reward, edit_mark, in_own_units, on_cpu, problem_of
from bikp.study.parallel import Task
from bikp.study.paths import shipped
from bikp.support.monitor import Monitor

# What tells one instance and its limits from another, with the value that a task may leave out.
IDENTITY = {"variant": "", "index": 0, "seed": 0, "max_nodes": 0, "max_gap": 0.0, "digest": "", "capacities": ""}


def _no_heuristics(*_: Any) -> Iterator[Outcome]:
    """`assign` tries Heuristic 1 once its proof has given up. Without that, no optimum depends on what it judges."""
    return iter(())


def measure_optimum(
    variant: str,
    index: int,
    seed: int,
    max_nodes: int,
    max_gap: float = 0.0,
    file: str = "",
    digest: str = "",
    capacities: str = "",
) -> Tables:
    """A `file` takes the place of the random instance. Its `digest` only tells one version of it from another."""
    problem = problem_of(variant, index, seed, file, capacities)
    best_plan(GroupedKnapsack([], [], [], [1]).instance, Monitor(max_nodes=1), _no_heuristics)  # Load the kernels.
    outcome, seconds = on_cpu(best_plan, problem.instance, Monitor(max_nodes=max_nodes), _no_heuristics, max_gap)
    summary = {"best_reward": checked_reward(problem.instance, outcome.packing), "bound": outcome.bound}
    marked = summary if file else summary | edit_mark(variant)
    return in_own_units(problem, {"summary": [marked], "timings": [{"seconds": seconds}]})


def optima_of(variant: str, local: bool = False) -> Experiment:
    return Experiment(f"{variant}_optima", measure_optimum, lambda summary: summary.head(8), local=local)


def identity(row: dict[Any, Any]) -> tuple[Any, ...]:
    return tuple(row.get(name, default) for name, default in IDENTITY.items())


def saved_optima(variant: str, tasks: Sequence[Task], results: Path | None) -> dict[tuple[Any, ...], dict[Any, Any]]:
    """Those of these tasks, by identity: the committed ones, and those of earlier runs in the folder `results`."""
    folders = [shipped(f"data/results/grouped/{variant}_optima")]
    folders += [results / variant, results / f"{variant}_optima"] if results else []
    # An edited generator makes other instances under the same numbers.
    wanted = {identity(task) for task in tasks if "file" in task or not edit_mark(variant)}
    saved: dict[tuple[Any, ...], dict[Any, Any]] = {}
    for folder in folders:
        if (folder / "summary.csv").exists() and "edited" not in (summary := pd.read_csv(folder / "summary.csv")):
            timings = pd.read_csv(folder / "timings.csv")
            rows = summary.merge(timings[timings.method == "exact"] if "method" in timings else timings)
            saved |= {identity(row): row for row in rows.to_dict("records") if identity(row) in wanted}
    return saved
