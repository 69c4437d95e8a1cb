"""Our own experiments: the approximate method, more criteria, and how cores grow."""

from typing import Any

import numpy as np
import pandas as pd

from bikp.cores import efficiency_orders, random_instance, smallest_cores
from bikp.cores.instances import capacity_for
from bikp.cores.overlap import sizes_by_overlap
from bikp.cores.several import sizes_on_grid
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.study.cores.measure import HALF, core_tasks, edit_mark
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.scaling import check_count

DEFAULT_CORE_SIZE = 20


def measure_approximation(
    kind: int, size: int, index: int, seed: int, core_size: int, weighted_sums: int, capacity_ratio: float = HALF
) -> Tables:
    """How much of the exact front the approximate method finds."""
    problem = random_instance(kind, size, index, seed, capacity_ratio)
    solve(random_instance(1, 10), threads=1)  # Load the kernels before the clock starts.
    exact, exact_seconds = timed(solve, problem, threads=1)
    found, seconds = timed(solve, problem, "core", core_size=core_size, weighted_sums=weighted_sums)
    true_points = set(map(tuple, exact.points.tolist())) & set(map(tuple, found.points.tolist()))
    summary = {"exact_points": len(exact), "points": len(found), "true_points": len(true_points)}
    return {
        "summary": [summary | edit_mark(kind, seed)],
        "timings": [{"seconds": seconds, "exact_seconds": exact_seconds}],
    }


def measure_criteria(
    criteria: int, size: int, index: int, seed: int, steps: int, sample: int, capacity_ratio: float = HALF
) -> Tables:
    """Mean cores of a random sample of the efficient solutions of type 1, with any number of criteria."""
    rng = np.random.default_rng([seed, criteria, size, index])
    *profits, weights = rng.integers(1, 100, (criteria + 1, size), endpoint=True)
    problem = Knapsack(profits, weights, capacity_for(weights, capacity_ratio))
    front = solve(problem, all_solutions=True, threads=1)
    # In an order that does not depend on how the solver lists equivalent solutions.
    solutions = front.solutions[rng.permutation(np.lexsort(front.archive.packed.T))[:sample]]
    cores = sizes_on_grid(problem.instance, solutions, steps)
    summary = {
        "solutions": len(front),
        "sometimes_chosen": (front.solutions.any(axis=0) & ~front.solutions.all(axis=0)).sum(),
        "mean_core": cores.mean(),
        "largest_core": cores.max(),
        "mean_core_half_steps": sizes_on_grid(problem.instance, solutions, max(steps // 2, 1)).mean(),
        "mean_core_exact": smallest_cores(efficiency_orders(problem), solutions)[0].mean() if criteria == 2 else np.nan,
    }
    return {"summary": [summary]}


def measure_growth(size: int, index: int, seed: int, capacity_ratio: float, sample: int, fitted: bool) -> Tables:
    """The exact cores of a uniform sample of the exact front's points, each with the solution that `solve` gives.

    `fitted` only marks the instances to which laws may be fitted.
    """
    problem = random_instance(1, size, index, seed, capacity_ratio)
    front = solve(problem, threads=1)
    rows = np.random.default_rng([seed, size, index]).permutation(len(front))[:sample]
    cores = sizes_by_overlap(problem.instance, front.archive.take(rows).solutions(size))
    median, ninetieth = np.percentile(cores, [50, 90], method="inverted_cdf")
    summary = {"points": len(front), "sampled": len(rows), "mean": cores.mean(), "median": median, "p90": ninetieth}
    return {"summary": [summary]}


def measure_rule(size: int, index: int, seed: int, capacity_ratio: float, rule: int, weighted_sums: int) -> Tables:
    """The exact points that the core method finds with its default core size, the rule's, and twice the rule's."""
    problem = random_instance(1, size, index, seed, capacity_ratio)
    exact = set(map(tuple, solve(problem, threads=1).points.tolist()))
    trials = []
    for setting, core_size in {"default": DEFAULT_CORE_SIZE, "rule": rule, "twice the rule": 2 * rule}.items():
        found = solve(problem, "core", core_size=core_size, weighted_sums=weighted_sums)
        true_points = exact.intersection(map(tuple, found.points.tolist()))
        trials.append({"setting": setting, "core_size": core_size, "true_points": len(true_points)})
    return {"summary": [{"points": len(exact)}], "trials": trials}


def instance_tasks(counts: dict[Any, int], seed: int, capacity_ratio: float) -> list[Task]:
    """From a parameter such as {100: 30}: thirty instances of 100 items. The slowest come first."""
    tasks = sorted(core_tasks({"type_1": counts}, seed, capacity_ratio), key=lambda task: -task["size"])
    return [{"size": t["size"], "index": t["index"], "seed": seed, "capacity_ratio": capacity_ratio} for t in tasks]


def growth_tasks(
    fitted: dict[Any, int], held_out: dict[Any, int], seed: int, capacity_ratio: float, sample: int
) -> list[Task]:
    check_count(sample, "sample")
    seen, unseen = (instance_tasks(counts, seed, capacity_ratio) for counts in (fitted, held_out))
    seen_sizes, unseen_sizes = ({task["size"] for task in tasks} for tasks in (seen, unseen))
    if len(seen_sizes) < 2 or not unseen_sizes:
        raise InputError("comparing laws needs instances of two sizes or more in fitted, and one or more in held_out")
    if both := seen_sizes & unseen_sizes:
        raise InputError(f"{min(both)} items is in both fitted and held_out")
    return [task | {"sample": sample, "fitted": task["size"] in seen_sizes} for task in unseen + seen]


def _smallest(summary: pd.DataFrame) -> pd.DataFrame:
    return summary.nsmallest(2, "size")


APPROXIMATION = Experiment("approximation", measure_approximation, lambda summary: summary.iloc[::40])
CRITERIA = Experiment("criteria", measure_criteria, lambda summary: summary.groupby("criteria").head(1))
GROWTH = Experiment("growth", measure_growth, _smallest)
RULE = Experiment("growth_rule", measure_rule, _smallest)
EXPERIMENTS = [APPROXIMATION, CRITERIA, GROWTH, RULE]
