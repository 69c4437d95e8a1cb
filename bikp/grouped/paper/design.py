"""A maximum-projection Latin hypercube (Joseph, Gul and Ba 2015), by simulated annealing."""

from functools import cache

import numpy as np

from bikp.support.kernel import kernel, squared
from bikp.support.scaling import read_only

SWAPS_PER_POINT = 60


@cache
def maxpro_design(points: int, dimensions: int, seed: int) -> np.ndarray:
    """Points in the unit cube, one in each of `points` slices of every axis, and spread out in every projection."""
    rng = np.random.default_rng([seed, points, dimensions])
    design = (np.array([rng.permutation(points) for _ in range(dimensions)]) + 0.5) / points
    steps = SWAPS_PER_POINT * points
    moves = rng.integers([dimensions, points, points], size=(steps, 3))
    # The temperature is a share of the two swapped points' own terms, and falls to zero.
    tolerances = 1 + rng.exponential(size=steps) * np.linspace(0.3, 0, steps)
    _anneal(design, moves, tolerances)
    return read_only(design.T)


def crowding(design: np.ndarray) -> float:
    """The criterion: the sum over pairs of points of 1 / Π(x_ik − x_jk)²."""
    return sum(float((1 / (design[:i] - design[i]).prod(axis=1) ** 2).sum()) for i in range(len(design)))


@kernel
def _anneal(design: np.ndarray, moves: np.ndarray, tolerances: np.ndarray) -> None:
    dimensions, points = design.shape
    near_a, near_b, before, after = np.empty(points), np.empty(points), np.empty(points), np.empty(points)
    for step in range(len(moves)):
        axis, a, b = moves[step, 0], moves[step, 1], moves[step, 2]
        for j in range(points):
            near_a[j] = near_b[j] = 1.0
        for other in range(dimensions):
            row, at_a, at_b = design[other], design[other, a], design[other, b]
            for j in range(points if other != axis else 0):
                near_a[j] *= squared(row[j] - at_a)
                near_b[j] *= squared(row[j] - at_b)
        row, at_a, at_b = design[axis], design[axis, a], design[axis, b]
        for j in range(points):
            to_a, to_b = squared(row[j] - at_a), squared(row[j] - at_b)
            before[j] = 1 / (near_a[j] * to_a) + 1 / (near_b[j] * to_b)
            after[j] = 1 / (near_a[j] * to_b) + 1 / (near_b[j] * to_a)
        before[a] = before[b] = after[a] = after[b] = 0.0
        if sum(after) < sum(before) * tolerances[step]:
            row[a], row[b] = at_b, at_a
