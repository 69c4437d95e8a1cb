"""Brute force, and random problems that are small enough for it."""

import itertools

import numpy as np
from hypothesis import strategies as st

import bikp


def subsets(size):
    return (np.arange(2**size)[:, None] >> np.arange(size) & 1).astype(bool)


def obeys(rule, solutions):
    totals = solutions[:, rule.items] @ rule.values.astype(np.int64)
    return (totals >= (-np.inf if rule.at_least is None else rule.at_least)) & (
        totals <= (np.inf if rule.at_most is None else rule.at_most)
    )


def fits(problem, solutions):
    within = (
        solutions @ np.atleast_2d(problem.weights).T <= (np.inf if problem.capacity is None else problem.capacity)
    ).all(axis=1)
    return np.all([within, *(obeys(rule, solutions) for rule in problem.rules)], axis=0)


def every_choice(problem):
    if problem.quantities is None:
        return subsets(len(problem.items))
    choices = list(itertools.product(*(range(most + 1) for most in problem.quantities)))
    return np.array(choices, np.int64).reshape(len(choices), -1)


def undominated(gains):
    """The distinct rows that no other reaches in every column."""
    front, rest = [], np.unique(gains, axis=0)
    while len(rest):
        front.append(tuple(rest[-1].tolist()))
        rest = rest[(rest > rest[-1]).any(axis=1)]
    return set(front)


def efficient_solutions(problem):
    """Every efficient solution, as a sorted list of (point, solution)."""
    solutions = every_choice(problem)
    solutions = solutions[fits(problem, solutions)]
    points = solutions @ problem.profits.T
    front = undominated(points * problem.signs)
    rows = zip(points.tolist(), (points * problem.signs).tolist(), solutions.tolist(), strict=True)
    return sorted((tuple(point), tuple(row)) for point, gains, row in rows if tuple(gains) in front)


def true_points(problem):
    return [list(point) for point in sorted({point for point, _ in efficient_solutions(problem)})]


def check_front(problem, front):
    """What holds for any method: the solutions fit and give their points, in order, and none dominates another."""
    assert len(front) > 0
    assert fits(problem, front.solutions).all()
    # Our totals are exact; this sum of decimals is not.
    assert np.allclose(front.solutions @ problem.profits.T, front.points, rtol=1e-14, atol=0)
    assert front.points.tolist() == sorted(front.points.tolist())
    sample = front.points[:: len(front) // 3000 + 1] * problem.signs
    assert len(undominated(sample)) == len(np.unique(sample, axis=0))


def check_gap(front, points):
    """The promise of `gap`, for these feasible points."""
    signs = front.problem.signs
    covers = front.points * signs + (front.gap * np.abs(front.points) if front.gap < np.inf else np.inf)
    assert all((covers >= point).all(axis=1).any() for point in np.array(points) * signs)


@st.composite
def portfolios(draw, criteria=(1, 6), max_rules=4):
    """Any number of criteria, some minimised; quantities; and rules of every shape, which may contradict."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, has_quantities = rng.integers(criteria[0], criteria[1] + 1), rng.random() < 0.25
    size = rng.integers(2, 6 if has_quantities else 12)
    ranges = [(0, 3), (1, 4), (-3, 4), (1, 100), (-50, 100), (1, 2**40)]
    profits = [rng.integers(*ranges[rng.integers(6)], size) for _ in range(count)]
    weights = np.abs(rng.integers(*ranges[rng.integers(6)], (rng.integers(3), size)))
    quantities = rng.integers(0, 6, size) if has_quantities else None
    rules = []
    for shape in rng.integers(6, size=rng.integers(max_rules + 1)):
        members = rng.permutation(size)[: rng.integers(2, size + 1)].tolist()
        row, limit = rng.integers(-4, 6, size), int(rng.integers(-2, 8))
        cycle = list(zip(members[:3], [*members[1:3], members[0]], strict=True))
        rules += [
            [bikp.Rule(dict.fromkeys(members, 1), limit % 2, 1)],
            [bikp.Rule(dict.fromkeys(members, 1), limit % 4, limit % 4)],
            [bikp.Rule({a: 1, b: -1}, at_most=0) for a, b in cycle[: 1 + limit % 3]],
            [bikp.Rule({members[0]: 1}, at_least=1)],
            [bikp.Rule(row, limit, limit + int(rng.integers(3)))],
            [bikp.Rule(row, **{["at_least", "at_most"][limit % 2]: limit})],
        ][shape]
    capacity = (weights * (1 if quantities is None else quantities)).sum(axis=1) * rng.integers(3, 8) // 10
    minimize = [f"profit {k + 1}" for k in range(count) if rng.random() < 0.25]
    return bikp.Knapsack(profits, weights, capacity, rules=rules, quantities=quantities, minimize=minimize)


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
