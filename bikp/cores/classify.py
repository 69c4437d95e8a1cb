"""Supported and Dantzig solutions."""

import numpy as np

from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.relaxation import Relaxation, relax
from bikp.support.errors import InputError


def dantzig_solutions(problem: Knapsack) -> Relaxation:
    """The Dantzig solutions of all the weighted sums (Proposition 3)."""
    profits, weights, capacity = instance = problem.as_in_the_papers("finding Dantzig solutions")
    instance.require_one_constraint("finding Dantzig solutions")
    return relax(profits, weights[0], capacity[0])


def is_dantzig(front: Front) -> np.ndarray:
    """Which solutions equal a Dantzig solution rounded down."""
    rounded = np.packbits(dantzig_solutions(front.problem).solutions, axis=1)
    row = np.dtype((np.void, rounded.shape[1]))
    return np.isin(np.ascontiguousarray(front.archive.packed).view(row), rounded.view(row)).ravel()


def is_supported(front: Front) -> np.ndarray:
    """Which solutions maximise a weighted sum: those on the convex hull's boundary, at a vertex or not."""
    points = front.archive.points
    if points.shape[1] != 2:
        raise InputError(f"is_supported needs exactly two criteria; this front has {points.shape[1]}")
    firsts, rows = np.unique(points[:, 0], return_index=True)
    hull: list[tuple[int, int]] = []
    for x, y in zip(firsts.tolist(), points[rows, 1].tolist(), strict=True):
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (x - x0) >= (y - y0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, y))
    return np.isin(points[:, 0], [x for x, _ in hull])


def separation(problem: Knapsack, solution: np.ndarray) -> tuple[float, float]:
    """Linear program (9): the widest margin α1 − α2 between chosen and other efficiencies, and its λ.

    A margin of zero or more means that some order puts all the chosen items first, so the core is empty.
    """
    from bikp.support.highs import Model

    profits, weights, _ = instance = problem.as_in_the_papers("linear program (9)")
    instance.require_one_constraint("linear program (9)")
    weighed = np.flatnonzero(weights[0])
    efficiencies = profits[:, weighed] / weights[0, weighed]
    # Raising all lines alike keeps the margin, and lets α1 and α2 be non-negative as in the paper.
    efficiencies = efficiencies - efficiencies.min(initial=0)
    unit = max(efficiencies.max(initial=0) / 2**20, 1)  # HiGHS cannot hold every size of number.
    at_1, at_0 = efficiencies = efficiencies / unit
    chosen = np.asarray(solution, dtype=bool)[weighed]
    sign = np.where(chosen, 1, -1)
    rows = sign[:, None] * np.column_stack((chosen, ~chosen, at_0 - at_1))
    top = efficiencies.max(initial=0)
    model = Model(np.array([1, -1, 0]), [top, top, 1], rows, -np.inf, sign * at_0, integer=False)
    model.run()
    if not model.solved:
        raise RuntimeError(
            f"HiGHS did not solve linear program (9): {model.modelStatusToString(model.getModelStatus())}"
        )
    least_in, most_out, share = model.values
    return unit * (least_in - most_out), share
