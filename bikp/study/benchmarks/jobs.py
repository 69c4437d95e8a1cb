"""Families shaped like jobs that people bring to an integer program, and two that test sheer size."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bikp.knapsack import Knapsack
from bikp.rules import Rule


def _needs(item: int, needed: int) -> Rule:
    return Rule({item: 1, needed: -1}, at_most=0)


def _release(rng: np.random.Generator, size: int) -> Knapsack:
    """Features cost, and customers pay once they have all of theirs. A fifth of the items are customers."""
    features = size - size // 5
    cost, value = np.zeros((2, size), np.int64)
    cost[:features], value[features:] = rng.integers(1, 8, features), rng.integers(10, 51, size - features)
    rules = [
        _needs(customer, feature)
        for customer in range(features, size)
        for feature in rng.choice(features, min(int(rng.integers(2, 13)), features), replace=False)
    ]
    return Knapsack([value], cost, int(0.3 * cost.sum()), rules=rules)


def _roadmap(rng: np.random.Generator, size: int) -> Knapsack:
    """A release without a budget: value against cost."""
    release = _release(rng, size)
    profits = np.vstack((release.profits, release.weights))
    return Knapsack(profits, None, None, rules=release.rules, criteria=["value", "cost"], minimize="cost")


def _river(rng: np.random.Generator, size: int) -> Knapsack:
    """Barriers to remove, for habitat and fish. Half need one just downstream, and two in five are free."""
    cost = rng.choice([0, 75_000, 150_000, 400_000, 800_000], size, p=[0.4, 0.15, 0.15, 0.2, 0.1])
    gains = rng.lognormal(9.5, 1.6, (2, size)) * (rng.random((2, size)) < [[0.7], [0.45]])
    rules = [_needs(item, int(rng.integers(max(item - 10, 0), item))) for item in range(1, size) if rng.random() < 0.5]
    return Knapsack(gains.round().astype(np.int64), cost, int(cost.sum() // 10), rules=rules)


def _cover(rng: np.random.Generator, size: int, species: int = 12) -> Knapsack:
    """The cheapest plots that hold 30% of each species. A species lives on a fifth of the plots."""
    cost = rng.lognormal(14.5, 0.7, size).round().astype(np.int64)
    amounts = (rng.lognormal(7.5, 1, (species, size)) * (rng.random((species, size)) < 0.2)).round().astype(np.int64)
    rules = [Rule(row, at_least=int(0.3 * row.sum())) for row in amounts]
    return Knapsack([cost], None, None, rules=rules, criteria=["cost"], minimize="cost")


def _steps(rng: np.random.Generator, size: int) -> Knapsack:
    """Services of very different scale, each in up to a hundred steps, with 15% of what all need of four resources."""
    scale = rng.lognormal(11.5, 1.5, size)
    gain = (scale * rng.lognormal(0, 0.5, size)).round().astype(np.int64)
    uses = (scale * rng.lognormal(0, 1, (4, size)) * (rng.random((4, size)) < 0.9)).round().astype(np.int64)
    return Knapsack([gain], uses, 15 * uses.sum(axis=1), quantities=np.full(size, 100))


def _kit(rng: np.random.Generator, size: int) -> Knapsack:
    """A part for each of four slots. Heavier parts do more. By the seed, price counts too, and slots may stay empty."""
    slot = rng.integers(4, size=size)
    mass = (rng.uniform(3, 12, 4)[slot] * rng.lognormal(0, 0.5, size)).round(1)
    columns = {
        "range": (600 * mass**0.8 * rng.lognormal(0, 0.15, size)).round(2),
        "mass": mass,
        "stiffness": (1.65 * mass * rng.lognormal(0, 0.12, size)).round(),
        "price": (40 * mass * rng.lognormal(0, 0.15, size)).round(2),
    }
    criteria, at_least = list(columns)[: rng.integers(3, 5)], int(rng.integers(2))
    rules = [Rule(slot == own, at_least, 1) for own in np.unique(slot)]
    minimize = [name for name in criteria if name in ("mass", "price")]
    return Knapsack([columns[name] for name in criteria], None, None, rules=rules, criteria=criteria, minimize=minimize)


def _batches(rng: np.random.Generator, periods: int) -> Knapsack:
    """Meet each period's demand from what is made or was kept. Making any needs a start, and all has three costs."""
    demand = rng.integers(5, 51, periods)
    most = int(demand.sum())
    make, keep, start = np.arange(3 * periods).reshape(periods, 3).T
    costs = rng.integers(1, 101, (3, 3 * periods))
    costs[:, start] = rng.integers(100, 2501, (3, periods))
    rules = []
    for now in range(periods):
        kept_before = {keep[now - 1]: 1} if now else {}
        rules.append(Rule(kept_before | {make[now]: 1, keep[now]: -1}, demand[now], demand[now]))
        rules.append(Rule({make[now]: 1, start[now]: -most}, at_most=0))
    names, quantities = ["money", "hours", "carbon"], [most, most, 1] * periods
    return Knapsack(costs, None, None, rules=rules, quantities=quantities, criteria=names, minimize=names)


def _blend(rng: np.random.Generator, size: int) -> Knapsack:
    """Up to a hundred of each lot, for three criteria under half as many rows as lots. A number in six is negative."""
    shape = (3 + size // 2, size)
    numbers = rng.integers(1, 101, shape) * rng.choice([-1, 0, 1], shape, p=[0.15, 0.1, 0.75])
    profits, rows = numbers[:3], numbers[3:]
    rules = [Rule(row, at_most=int(rng.integers(100, max(row.sum(), 101)))) for row in rows]
    return Knapsack(profits, None, None, rules=rules, quantities=np.full(size, 100))


def _forest(rng: np.random.Generator, size: int, circles: int = 0) -> Knapsack:
    """Each item but the first needs an earlier one. In a circle, an item is also needed by one up to three above it."""
    *profits, cost = rng.integers(1, 1000, (3, size))
    needed = [0, *(int(rng.integers(item)) for item in range(1, size))]
    rules = [_needs(item, needed[item]) for item in range(1, size)]
    for item in rng.permutation(range(1, size))[:circles].tolist():
        above = item
        for _ in range(rng.integers(1, 4)):
            above = needed[above]
        rules.append(_needs(above, item))
    return Knapsack(profits, cost, int(cost.sum() // 3), rules=rules)


def _sets(rng: np.random.Generator, size: int) -> Knapsack:
    """The items are split twice into sets of five, and at most one of each set is taken."""
    *profits, weights = rng.integers(1, 301, (3, size))
    sets = [members for _ in range(2) for members in np.array_split(rng.permutation(size), max(size // 5, 1))]
    rules = [Rule(dict.fromkeys(members.tolist(), 1), at_most=1) for members in sets]
    return Knapsack(profits, weights, int(weights.sum() // 10), rules=rules)


def _chain(rng: np.random.Generator, size: int) -> Knapsack:
    """Each item needs the one before it."""
    *profits, weights = rng.integers(1, 301, (3, size))
    return Knapsack(profits, weights, int(weights.sum() // 2), rules=[_needs(k, k - 1) for k in range(1, size)])


JOBS: dict[str, Callable[[np.random.Generator, int], Knapsack]] = {
    "release": _release,
    "roadmap": _roadmap,
    "river": _river,
    "cover": _cover,
    "reserve": partial(_cover, species=17),
    "steps": _steps,
    "kit": _kit,
    "batches": _batches,
    "blend": _blend,
    "forest": _forest,
    "mutual": partial(_forest, circles=3),
    "sets": _sets,
    "chain": _chain,
}
