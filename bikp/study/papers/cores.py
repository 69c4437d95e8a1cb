"""What the core study measures on each instance."""

from typing import Any

import numpy as np

from bikp.cores import efficiency_orders, is_dantzig, is_supported, items_changed, random_instance, smallest_cores
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.parallel import Task


def measure_cores(kind: int, size: int, index: int, seed: int) -> Tables:
    """Every efficient solution of one instance, classified, with a histogram of their core sizes."""
    problem = random_instance(kind, size, index, seed)
    front = solve(problem, all_solutions=True, threads=1)
    supported, dantzig = is_supported(front), is_dantzig(front)
    orders = efficiency_orders(problem)
    cores, best_orders = smallest_cores(orders, front.solutions)
    widest = cores.argmax()
    summary = {
        "points": len(np.unique(front.points[:, 0])),
        "solutions": len(front),
        "supported": supported.sum(),
        "dantzig_supported": (dantzig & supported).sum(),
        "dantzig_non_supported": (dantzig & ~supported).sum(),
        "largest_core": cores[widest],
        "items_changed": items_changed(problem, orders.at(best_orders[widest]), front.solutions[widest]),
    }
    histogram = [
        {"core": core, "supported": supported[cores == core].sum(), "non_supported": (~supported[cores == core]).sum()}
        for core in np.unique(cores)
    ]
    return {"summary": [summary], "histogram": histogram}


def measure_approximation(kind: int, size: int, index: int, seed: int, core_size: int, weighted_sums: int) -> Tables:
    """How much of the exact front the approximate method finds."""
    problem = random_instance(kind, size, index, seed)
    solve(random_instance(1, 10), threads=1)  # Load the kernels before the clock starts.
    exact, exact_seconds = timed(solve, problem, threads=1)
    found, seconds = timed(solve, problem, "core", core_size=core_size, weighted_sums=weighted_sums)
    true_points = set(map(tuple, exact.points.tolist())) & set(map(tuple, found.points.tolist()))
    return {
        "summary": [{"exact_points": len(exact), "points": len(found), "true_points": len(true_points)}],
        "timings": [{"seconds": seconds, "exact_seconds": exact_seconds}],
    }


def core_tasks(instances: dict[str, dict[Any, int]], seed: int) -> list[Task]:
    """Tasks for `measure_cores` from a parameter such as {"type_1": {100: 30}}: thirty instances of 100 items."""
    return [
        {"kind": int(kind.removeprefix("type_")), "size": int(size), "index": index, "seed": seed}
        for kind, counts in instances.items()
        for size, count in counts.items()
        for index in range(count)
    ]


def pooled(histograms: np.ndarray, percentile: float | None = None) -> float:
    """The mean core size over the rows (instances) of a histogram, or the least size that covers a percentile."""
    counts = histograms.sum(axis=0)
    if not counts.any():
        return np.nan
    if percentile is None:
        return counts @ np.arange(len(counts)) / counts.sum()
    return float(np.searchsorted(100 * counts.cumsum(), percentile * counts.sum()))


SIZES = Experiment("sizes", measure_cores, lambda summary: summary.groupby(["kind", "size"]).head(1))
LARGE = Experiment("large", measure_cores, lambda summary: summary.head(1))
REPLICATES = Experiment("replicates", measure_cores)
APPROXIMATION = Experiment("approximation", measure_approximation, lambda summary: summary.iloc[::40])
EXPERIMENTS = [SIZES, LARGE, REPLICATES, APPROXIMATION]
