"""What the scatter search study measures on each instance."""

from functools import cache
from typing import Any

import numpy as np

from bikp.errors import InputError
from bikp.front import Front
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.scatter import quality, random_instance, surrogate, zitzler_thiele_instance
from bikp.scatter.multipliers import NORM, best_surrogate
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.paths import public_data

# Each contender's arguments to `solve`, and the setting that controls its effort. Table I has 50 reference solutions.
CONTENDERS: dict[str, tuple[dict[str, Any], str]] = {
    "BCSS": ({"method": "bcss", "reference_size": 50}, "iterations"),
    "SPEA": ({"method": "spea"}, "generations"),
    "SPEA, no write-back": ({"method": "spea", "write_back": False}, "generations"),
    "MOGLS": ({"method": "mogls"}, "generations"),
    "MOGLS, one-point": ({"method": "mogls", "crossover": "one-point"}, "generations"),
    "MOGLS hybrid": ({"method": "mogls", "variant": "hybrid"}, "generations"),
    "MOGLS linear": ({"method": "mogls", "variant": "linear"}, "generations"),
}


def comparison_instance(source: str, size: int, seed: int) -> Knapsack:
    """An instance of Zitzler and Thiele: an "original" file, or a fresh one by their "recipe"."""
    if source == "recipe":
        return zitzler_thiele_instance(size, seed)
    if source != "original":
        raise InputError(f"source must be 'recipe' or 'original'; got {source!r}")
    relative = f"zitzler-thiele/knapsack.{size}.2"
    if not (public_data() / relative).exists():
        raise InputError(
            f"{relative} is not in {public_data()}. Copy it there from the folder `instances` of "
            "github.com/alexandramclean/MO-Branch-and-Bound"
        )
    return read_knapsack(public_data() / relative)


@cache
def _references(source: str, size: int, seed: int) -> tuple[Knapsack, Front, Front, float]:
    """The instance, its BCSS and exact fronts, and the latter's seconds: found once in each worker."""
    problem = comparison_instance(source, size, seed)
    solve(problem, time_limit=0)  # Load the kernels before any clock starts.
    return problem, solve(problem, **CONTENDERS["BCSS"][0]), *timed(solve, problem, threads=1)


def measure_exact(source: str, size: int, seed: int) -> Tables:
    """The exact front, and the surrogate frontier that the paper had in its place."""
    problem, _, exact, seconds = _references(source, size, seed)
    lines = {"exact": exact.points, "surrogate": surrogate(problem).frontier.points.round(1)}
    return {
        "summary": [{"points": len(exact), "complete": exact.complete}],
        "points": [{"line": line, "z1": z1, "z2": z2} for line, points in lines.items() for z1, z2 in points],
        "timings": [{"seconds": seconds}],
    }


def measure_run(source: str, size: int, seed: int, method: str, effort: int, run: int, full: bool) -> Tables:
    """One run of a contender against the exact front and BCSS. The first `full` run keeps its points."""
    problem, bcss, exact, _ = _references(source, size, seed)
    arguments, effort_name = CONTENDERS[method]
    solve(problem, **arguments | {effort_name: 1})
    run_seed = int(np.random.SeedSequence([seed, size, run]).generate_state(1)[0])
    front, seconds = timed(solve, problem, seed=run_seed, **arguments | {effort_name: effort})
    summary = {
        "points": len(front),
        "hypervolume_ratio": quality.hypervolume(front.points) / quality.hypervolume(exact.points),
        "epsilon": quality.epsilon(front.points, exact.points),
        "true_share": quality.coverage(front.points, exact.points),
        "dominated_by_bcss": quality.coverage(bcss.points, front.points, strictly=True),
        "dominates_bcss": quality.coverage(front.points, bcss.points, strictly=True),
    }
    kept = [{"z1": z1, "z2": z2} for z1, z2 in front.points] if full and run == 0 else []
    return {"summary": [summary], "timings": [{"seconds": seconds}]} | ({"points": kept} if kept else {})


def measure_count(source: str, size: int, seed: int, norm: str, iterations: int, order: int) -> Tables:
    """BCSS's count for Table I under one reading. The order of the items breaks ties; order 0 is the file's."""
    problem = _references(source, size, seed)[0]
    items = np.random.default_rng([seed, size, order]).permutation(size) if order else np.arange(size)
    shuffled = Knapsack(problem.profits[:, items], problem.weights[:, items], problem.capacity)
    return {"summary": [{"points": len(solve(shuffled, **CONTENDERS["BCSS"][0], norm=norm, iterations=iterations))}]}


def measure_large(
    size: int, constraints: int, index: int, seed: int, iterations: int, reference_size: int, multiplier_iterations: int
) -> Tables:
    """The columns of Table II for one instance."""
    return measure_reading(size, constraints, index, seed, iterations, reference_size, multiplier_iterations, NORM)


def measure_reading(
    size: int,
    constraints: int,
    index: int,
    seed: int,
    iterations: int,
    reference_size: int,
    multiplier_iterations: int,
    norm: str,
) -> Tables:
    """The same, under any reading of the multipliers' update."""
    problem = random_instance(size, constraints, index, seed)
    solve(random_instance(10, 2), "bcss")
    settings = {"reference_size": reference_size, "multiplier_iterations": multiplier_iterations, "norm": norm}
    front, seconds = timed(solve, problem, "bcss", iterations=iterations, **settings)
    frontier = best_surrogate(problem.instance, multiplier_iterations, norm=norm).frontier.points
    gaps = quality.gaps(front.points, frontier)
    summary = {
        "points": len(front),
        "gap_mean": gaps.mean(),
        "gap_max": gaps.max(),
        "gap_min": gaps.min(),
        "gap_std": gaps.std() / 100,
        "std_c": quality.std_c(front.points, frontier),
        "std_d": quality.std_d(front.points),
    }
    return {"summary": [summary], "timings": [{"seconds": seconds}]}


def comparison(source: str) -> tuple[Experiment, Experiment]:
    """The experiments on one source of instances: exact fronts, and the contenders' runs."""

    def smallest(summary: Any) -> Any:
        return summary[summary["size"] == summary["size"].min()]

    local = source == "original"
    return (
        Experiment(f"{source}_exact", measure_exact, smallest, local=local),
        Experiment(
            f"{source}_runs", measure_run, lambda summary: smallest(summary).query("full and run == 0"), local=local
        ),
    )


def counts(source: str) -> Experiment:
    return Experiment(f"{source}_counts", measure_count, local=source == "original")


LARGE = Experiment("large", measure_large, lambda summary: summary.groupby("constraints").head(1))
UNIFORM = Experiment("large_uniform", measure_large)
READINGS = Experiment("large_readings", measure_reading, lambda summary: summary.groupby("norm").head(1))
# The original instances are not in the repository, so `verify` cannot solve them again.
EXPERIMENTS = [*comparison("recipe"), counts("recipe"), LARGE, UNIFORM, READINGS]
