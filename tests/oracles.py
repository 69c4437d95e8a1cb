"""Brute force, and random problems that are small enough for it."""

import numpy as np
from hypothesis import strategies as st

import bikp


def subsets(size):
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(bool)


def fits(problem, solutions):
    return (solutions @ np.atleast_2d(problem.weights).T <= problem.capacity).all(axis=1)


def efficient_solutions(problem):
    """Every efficient solution, as a sorted list of (point, solution)."""
    solutions = subsets(len(problem.items))
    solutions = solutions[fits(problem, solutions)]
    points = list(map(tuple, (solutions @ problem.profits.T).tolist()))
    front, best = set(), None
    for point in sorted(set(points), reverse=True):
        if best is None or point[1] > best:
            front.add(point)
            best = point[1]
    return sorted((point, tuple(row)) for point, row in zip(points, solutions.tolist(), strict=True) if point in front)


def true_points(problem):
    return [list(point) for point in sorted({point for point, _ in efficient_solutions(problem)})]


def check_front(problem, front):
    """What holds for any method: the solutions fit and give their points, and no point dominates another."""
    assert len(front) > 0
    assert fits(problem, front.solutions).all()
    assert np.array_equal(front.solutions @ problem.profits.T, front.points)
    steps = np.diff(front.points, axis=0)
    assert (((steps[:, 0] > 0) & (steps[:, 1] < 0)) | (steps == 0).all(axis=1)).all()


@st.composite
def knapsacks(draw, constraints=(1, 1), max_size=12):
    """Mostly tiny ranges, which are rich in ties; also negative, weightless, repeated and huge items."""
    size, count = draw(st.integers(0, max_size)), draw(st.integers(*constraints))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    ranges = st.sampled_from([(0, 2), (1, 4), (-3, 4), (1, 100), (-50, 100), (1, 2**48), (2**48, 2**48 + 3)])
    profits = np.array([rng.integers(*draw(ranges), size) for _ in range(2)])
    weights = np.abs([rng.integers(*draw(ranges), size) for _ in range(count)])
    if draw(st.booleans()):
        profits[1] = draw(st.sampled_from([profits[1], weights[0], weights[0] + 1, 5 - profits[0], profits[0]]))
    items = rng.integers(0, max(size // 2, 1), size) if draw(st.integers(0, 3)) == 0 else np.arange(size)
    profits, weights = profits[:, items], weights[:, items]
    capacity = [int(row.sum()) * draw(st.sampled_from([5, 5, 3, 7, 1, 0, 10])) // 10 for row in weights]
    return bikp.Knapsack(profits, weights, capacity)
