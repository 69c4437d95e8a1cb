"""BCSS against SPEA and MOGLS (Table I and Section 4.1): what is measured on each instance.

A `digest` is never read. It stands in a task so that no checkpoint outlives an edit to a file or a function.
"""

import inspect
import warnings
from functools import cache
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.scatter import quality, surrogate, zitzler_thiele_instance
from bikp.scatter.instances import CAPACITY_RATIO
from bikp.scatter.multipliers import PAPERS_NORM
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.inputs import own_knapsack, own_method
from bikp.study.paths import public_data
from bikp.study.scatter.inputs import in_units, shuffled
from bikp.support.errors import InputError

# Each contender's arguments to `solve`, and the setting that controls its effort. Table I has 50 reference solutions.
CONTENDERS: dict[str, tuple[dict[str, Any], str]] = {
    "BCSS": ({"method": "bcss", "reference_size": 50, "norm": PAPERS_NORM}, "iterations"),
    "SPEA": ({"method": "spea"}, "generations"),
    "SPEA, no write-back": ({"method": "spea", "write_back": False}, "generations"),
    "MOGLS": ({"method": "mogls"}, "generations"),
    "MOGLS, one-point": ({"method": "mogls", "crossover": "one-point"}, "generations"),
    "MOGLS, no refill": ({"method": "mogls", "variant": "no refill"}, "generations"),
    "MOGLS hybrid": ({"method": "mogls", "variant": "hybrid"}, "generations"),
    "MOGLS linear": ({"method": "mogls", "variant": "linear"}, "generations"),
}
NO_EFFORT = 0  # stands for the effort of a researcher's method that is given none
# Table I gives no number of iterations. One fits its counts, and the default is Table II's 30.
TABLE_I_READINGS = {"fitted": 1, "default": 30}


def comparison_instance(
    source: str, size: int, seed: int, capacity_ratio: float = CAPACITY_RATIO, file: str = ""
) -> Knapsack:
    """An instance of Zitzler and Thiele: an "original" file, or a fresh one by their "recipe". Or else `file`."""
    if file:
        return own_knapsack(file, capacity_ratio)
    if source == "recipe":
        return zitzler_thiele_instance(size, seed, capacity_ratio)
    if source != "original":
        raise InputError(f"source must be 'recipe' or 'original'; got {source!r}")
    if capacity_ratio != CAPACITY_RATIO:
        raise InputError("the original instances have their own capacities; capacity_ratio needs source 'recipe'")
    relative = f"zitzler-thiele/knapsack.{size}.2"
    if not (public_data() / relative).exists():
        raise InputError(
            f"{relative} is not in {public_data()}. Copy it there from the folder `instances` of "
            "github.com/alexandramclean/MO-Branch-and-Bound"
        )
    return read_knapsack(public_data() / relative)


@cache
def _references(
    source: str, size: int, seed: int, capacity_ratio: float, file: str, digest: str
) -> tuple[Knapsack, Front, Front, float]:
    """The instance, its BCSS and exact fronts, and the latter's seconds: found once in each worker."""
    problem = comparison_instance(source, size, seed, capacity_ratio, file)
    solve(problem, time_limit=0)  # Load the kernels before any clock starts.
    return problem, solve(problem, **CONTENDERS["BCSS"][0]), *timed(solve, problem, threads=1)


def measure_exact(
    source: str, size: int, seed: int, capacity_ratio: float = CAPACITY_RATIO, file: str = "", digest: str = ""
) -> Tables:
    """The exact front, and the surrogate frontier that the paper had in its place."""
    problem, _, exact, seconds = _references(source, size, seed, capacity_ratio, file, digest)
    frontier = surrogate(problem, norm=PAPERS_NORM).frontier.points
    lines = {"exact": exact.points, "surrogate": in_units(problem, frontier.round(1))}
    return {
        "summary": [{"points": len(exact), "complete": exact.complete}],
        "points": [{"line": line, "z1": z1, "z2": z2} for line, points in lines.items() for z1, z2 in points],
        "timings": [{"seconds": seconds}],
    }


def measure_run(
    source: str,
    size: int,
    seed: int,
    method: str,
    effort: int,
    run: int,
    full: bool,
    capacity_ratio: float = CAPACITY_RATIO,
    file: str = "",
    digest: str = "",
    function: str = "",
    function_digest: str = "",
) -> Tables:
    """One run of a contender, or of a researcher's `function`. The first `full` run keeps its points."""
    problem, bcss, exact, _ = _references(source, size, seed, capacity_ratio, file, digest)
    if method in CONTENDERS:
        arguments, effort_name = CONTENDERS[method]
        solve(problem, **arguments | {effort_name: 1})
        arguments = arguments | {effort_name: effort}
    else:
        arguments = {"method": own_method(function)}
        if effort != NO_EFFORT and "effort" in inspect.signature(arguments["method"]).parameters:
            arguments["effort"] = effort
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        front, seconds = timed(solve, problem, seed=_run_seed(seed, size, run), **arguments)
    summary: dict[str, Any] = {"points": len(front), **_quality(front.points, exact.points, bcss.points)}
    if caught:
        summary["warning"] = "; ".join(dict.fromkeys(str(warning.message) for warning in caught))
    kept = [{"z1": z1, "z2": z2} for z1, z2 in front.points] if full and run == 0 else []
    return {"summary": [summary], "timings": [{"seconds": seconds}]} | ({"points": kept} if kept else {})


def _quality(points: np.ndarray, exact: np.ndarray, bcss: np.ndarray) -> dict[str, float]:
    if not points.any():  # Nothing was found, or only the empty knapsack.
        nothing = {"hypervolume_ratio": 0.0, "epsilon": np.inf, "true_share": 0.0}
        return nothing | {"dominated_by_bcss": 1.0, "dominates_bcss": 0.0}
    least = 1e-12  # Epsilon is a ratio, so it cannot take a total of zero.
    return {
        "hypervolume_ratio": quality.hypervolume(points) / max(quality.hypervolume(exact), least),
        "epsilon": quality.epsilon(np.maximum(points, least), np.maximum(exact, least)),
        "true_share": quality.coverage(points, exact),
        "dominated_by_bcss": quality.coverage(bcss, points, strictly=True),
        "dominates_bcss": quality.coverage(points, bcss, strictly=True),
    }


def _run_seed(seed: int, size: int, run: int) -> int:
    return int(np.random.SeedSequence([seed, size, run]).generate_state(1)[0])


def _bcss_points(problem: Knapsack, **settings: Any) -> np.ndarray:
    return solve(problem, **CONTENDERS["BCSS"][0] | settings).points


def measure_rival(
    source: str, size: int, seed: int, method: str, effort: int, run: int, capacity_ratio: float = CAPACITY_RATIO
) -> Tables:
    """One run of a rival, and the share of its points that BCSS dominates under each reading of Table I."""
    problem, (arguments, effort_name) = comparison_instance(source, size, seed, capacity_ratio), CONTENDERS[method]
    points = solve(problem, seed=_run_seed(seed, size, run), **arguments | {effort_name: effort}).points
    summary: dict[str, float] = {"points": len(points)}
    for reading, iterations in TABLE_I_READINGS.items():
        bcss = _bcss_points(problem, iterations=iterations)
        summary[f"dominated_{reading}"] = quality.coverage(bcss, points, strictly=True)
    return {"summary": [summary]}


def measure_closeness(
    source: str, size: int, seed: int, reading: str, order: int, capacity_ratio: float = CAPACITY_RATIO
) -> Tables:
    """BCSS under a reading of Table I: its count, its gap, and how many of the frontier's 20 regions it reaches."""
    problem = shuffled(comparison_instance(source, size, seed, capacity_ratio), seed, order)
    points = _bcss_points(problem, iterations=TABLE_I_READINGS[reading])
    frontier = surrogate(problem, norm=PAPERS_NORM).frontier.points
    reached = (quality.region_counts(points, frontier) > 0).mean()
    return {"summary": [{"points": len(points), "gap_mean": quality.gaps(points, frontier).mean(), "reached": reached}]}


def measure_count(
    source: str,
    size: int,
    seed: int,
    norm: str,
    iterations: int,
    order: int,
    capacity_ratio: float = CAPACITY_RATIO,
    file: str = "",
    digest: str = "",
) -> Tables:
    """BCSS's count for Table I under one reading. The order of the items breaks ties; order 0 is the file's."""
    problem = shuffled(comparison_instance(source, size, seed, capacity_ratio, file), seed, order)
    return {"summary": [{"points": len(_bcss_points(problem, norm=norm, iterations=iterations))}]}


def comparison(source: str, local: bool = False) -> tuple[Experiment, Experiment]:
    """The experiments on one source of instances: exact fronts, and the contenders' runs."""

    def smallest(summary: Any) -> Any:
        return summary[summary["size"] == summary["size"].min()]

    local = local or source == "original"
    return (
        Experiment(f"{source}_exact", measure_exact, smallest, local=local),
        Experiment(
            f"{source}_runs", measure_run, lambda summary: smallest(summary).query("full and run == 0"), local=local
        ),
    )


def counts(source: str, local: bool = False) -> Experiment:
    return Experiment(f"{source}_counts", measure_count, local=local or source == "original")


def rivals(source: str) -> tuple[Experiment, Experiment]:
    """The rivals and BCSS under the readings that fit Table I."""
    local = source == "original"
    return (
        Experiment(f"{source}_rivals", measure_rival, local=local),
        Experiment(f"{source}_closeness", measure_closeness, local=local),
    )


# The original instances are not in the repository, so `verify` cannot solve them again.
EXPERIMENTS = [*comparison("recipe"), counts("recipe")]
