"""What BCSS's gap is made of, and whether its multipliers help: the measurements."""

import numpy as np

from bikp.scatter import bcss, quality, random_instance
from bikp.scatter.multipliers import PAPERS_NORM, Surrogate, best_surrogate, surrogate_for
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables
from bikp.study.parallel import Task
from bikp.study.scatter.gap_bounds import STEPS, Bounds, gains, solution_beyond
from bikp.study.scatter.measure import ITERATIONS, REFERENCE_SIZE
from bikp.study.scatter.probes import PLACES
from bikp.support.errors import InputError
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_count

# The parts of a gap, from BCSS's point outward.
PARTS = ["search", "undecided", "integrality", "merging"]
Sizes = dict[str, list[int]]  # items: numbers of constraints


def gap_tasks(
    exact_sizes: Sizes, bounded_sizes: Sizes, count: int, capacity_ratio: float, max_nodes: int, seed: int
) -> list[Task]:
    check_count(count, "count")
    check_count(max_nodes, "max_nodes")
    if not (isinstance(capacity_ratio, float) and 0 < capacity_ratio < 1):  # At 1 no constraint has a dual.
        raise InputError(f"capacity_ratio must be a number between 0 and 1; got {capacity_ratio!r}")
    settings = {"seed": seed, "capacity_ratio": capacity_ratio, "max_nodes": max_nodes}
    return [
        {"size": int(size), "constraints": number, "exact": exact, "index": index} | settings
        for exact, sizes in ((True, exact_sizes), (False, bounded_sizes))
        for size, numbers in sizes.items()
        for number in numbers
        for index in range(count)
    ]


def surrogates(instance: Instance, bounds: Bounds) -> dict[str, Surrogate]:
    """The paper's multipliers (`fitted`), those of bikp's `default` step, and two rivals."""
    duals = bounds.duals[STEPS // 2]  # those of z1 + z2
    return {
        "default": best_surrogate(instance),
        "fitted": best_surrogate(instance, norm=PAPERS_NORM),
        "uniform": best_surrogate(instance, iterations=1),
        "duals": surrogate_for(instance, (duals / duals.sum()).round(6)),
    }


def bcss_points(instance: Instance, surrogate: Surrogate) -> np.ndarray:
    """BCSS with the settings of Table II, from any multipliers."""
    monitor = Monitor()
    initial = bcss.improvement_method(instance, surrogate, bcss.diversification_method(surrogate), monitor)
    return bcss.search(instance, initial, ITERATIONS, REFERENCE_SIZE, monitor).points


def split(points: np.ndarray, known: np.ndarray, exact: bool, bounds: Bounds, frontier: np.ndarray) -> dict[str, float]:
    """The mean parts of the diagonals from the points to the surrogate frontier, in the percent of equation (12).

    `search` reaches the known points, and `merging` lies beyond the bounds. What is between them is `integrality`
    if the known points are the exact front, and otherwise `undecided`.
    """
    along = frontier[:, 0] - frontier[:, 1]
    ends = np.column_stack([np.interp(_diagonals(points), along, column) for column in frontier.T])
    whole = (ends - points).min(axis=1).clip(0)
    # The surrogate frontier is a bound too, and between two directions it can be the tighter one.
    proved, found = np.minimum(bounds.room(points).min(axis=1), whole), gains(points, known)
    lengths = {"search": found, "integrality" if exact else "undecided": proved - found, "merging": whole - proved}
    percent = 100 / np.maximum(points.mean(axis=1) + whole, 1)
    return {part: round(np.mean(percent * lengths.get(part, 0)), 5) for part in PARTS}


def _diagonals(points: np.ndarray) -> np.ndarray:
    return points[:, 0] - points[:, 1]


def measure_gap(
    size: int, constraints: int, exact: bool, index: int, seed: int, capacity_ratio: float, max_nodes: int
) -> Tables:
    """A row for each choice of multipliers. Without an exact front, the gap is split at five shared places."""
    problem = random_instance(size, constraints, index, seed, capacity_ratio=capacity_ratio)
    instance = problem.instance
    bounds = Bounds.of(instance)
    choices = surrogates(instance, bounds)
    fronts = {name: bcss_points(instance, surrogate) for name, surrogate in choices.items()}
    if exact:
        known, sampled = solve(problem, threads=1).points, fronts
    else:
        places = fronts["fitted"][(PLACES * len(fronts["fitted"])).astype(int)]
        found = [instance.profits @ solution_beyond(instance, bounds, point, max_nodes) for point in places]
        known = np.vstack((*found, *fronts.values()))
        sampled = {
            name: points[np.abs(_diagonals(points) - _diagonals(places)[:, None]).argmin(axis=1)]
            for name, points in fronts.items()
        }
    rows = []
    for name, points in fronts.items():
        frontier = choices[name].frontier.points
        row = {
            "multipliers": name,
            "points": len(points),
            "gap_mean": round(quality.gaps(points, frontier).mean(), 5),
            "shortfall": round(bounds.shortfall(points), 5),
            "frontier_excess": round(-bounds.shortfall(frontier), 5),
            "hypervolume": quality.hypervolume(points),
        }
        rows.append(row | split(sampled[name], known, exact, bounds, frontier))
    return {"summary": rows}


# The sample has an exact front, because the points that HiGHS finds within a node limit depend on its version.
GAP = Experiment("gap", measure_gap, lambda summary: summary[summary.exact].head(1))
EXPERIMENTS = [GAP]
