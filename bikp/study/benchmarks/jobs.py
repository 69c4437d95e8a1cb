"""Families shaped like jobs that people bring to an integer program, and two that test sheer size."""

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


def _cover(rng: np.random.Generator, size: int) -> Knapsack:
    """The cheapest plots that hold 30% of each of twelve species. A species lives on a fifth of the plots."""
    cost = rng.lognormal(14.5, 0.7, size).round().astype(np.int64)
    amounts = (rng.lognormal(7.5, 1, (12, size)) * (rng.random((12, size)) < 0.2)).round().astype(np.int64)
    rules = [Rule(row, at_least=int(0.3 * row.sum())) for row in amounts]
    return Knapsack([cost], None, None, rules=rules, criteria=["cost"], minimize="cost")


def _steps(rng: np.random.Generator, size: int) -> Knapsack:
    """Services of very different scale, each in up to a hundred steps, with 15% of what all need of four resources."""
    scale = rng.lognormal(11.5, 1.5, size)
    gain = (scale * rng.lognormal(0, 0.5, size)).round().astype(np.int64)
    uses = (scale * rng.lognormal(0, 1, (4, size)) * (rng.random((4, size)) < 0.9)).round().astype(np.int64)
    return Knapsack([gain], uses, 15 * uses.sum(axis=1), quantities=np.full(size, 100))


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


JOBS = {
    "release": _release,
    "roadmap": _roadmap,
    "river": _river,
    "cover": _cover,
    "steps": _steps,
    "sets": _sets,
    "chain": _chain,
}
