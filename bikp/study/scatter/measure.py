"""Table II: BCSS on large instances, against its own surrogate frontier."""

import numpy as np

from bikp.scatter import quality, random_instance
from bikp.scatter.instances import CAPACITY_RATIO
from bikp.scatter.multipliers import NORM, best_surrogate
from bikp.solve import solve
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.scatter.inputs import edit_mark, in_units, large_instance

ITERATIONS, REFERENCE_SIZE, MULTIPLIER_ITERATIONS = 30, 30, 50  # the paper's


def table_ii_columns(points: np.ndarray, frontier: np.ndarray) -> dict[str, float]:
    gaps = quality.gaps(points, frontier)
    return {
        "points": len(points),
        "gap_mean": gaps.mean(),
        "gap_max": gaps.max(),
        "gap_min": gaps.min(),
        "gap_std": gaps.std() / 100,
        "std_c": quality.std_c(points, frontier),
        "std_d": quality.std_d(points),
    }


def measure_large(
    size: int,
    constraints: int,
    index: int,
    iterations: int,
    reference_size: int,
    multiplier_iterations: int,
    seed: int | None = None,
    norm: str = NORM,
    capacity_ratio: float = CAPACITY_RATIO,
    file: str = "",
    digest: str = "",  # never read: it keeps a checkpoint from outliving an edit to the file
) -> Tables:
    problem = large_instance(size, constraints, index, seed, capacity_ratio, file)
    solve(random_instance(10, 2), "bcss")  # Load the kernels before the clock starts.
    settings = {"reference_size": reference_size, "multiplier_iterations": multiplier_iterations, "norm": norm}
    front, seconds = timed(solve, problem, "bcss", iterations=iterations, **settings)
    frontier = in_units(problem, best_surrogate(problem.instance, multiplier_iterations, norm=norm).frontier.points)
    summary = table_ii_columns(front.points, frontier) | ({} if seed is None else edit_mark())
    return {"summary": [summary], "timings": [{"seconds": seconds}]}


ORIGINAL = Experiment("original_large", measure_large)
LARGE = Experiment("large", measure_large, lambda summary: summary.groupby("constraints").head(1))
UNIFORM = Experiment("large_uniform", measure_large)
READINGS = Experiment("large_readings", measure_large)
EXPERIMENTS = [ORIGINAL, LARGE, UNIFORM, READINGS]
