"""The instances of the paper, or its recipes for them."""

import numpy as np

from bikp.knapsack import Knapsack


def random_instance(size: int, constraints: int, index: int = 0, seed: int = 0, least: int = 1) -> Knapsack:
    """Section 4.2: coefficients uniform in `least`..100, and each capacity half its total weight."""
    rng = np.random.default_rng([seed, size, constraints, index, least])
    rows = rng.integers(least, 100, (2 + constraints, size), endpoint=True)
    return Knapsack(rows[:2], rows[2:], rows[2:].sum(axis=1) // 2)


def zitzler_thiele_instance(size: int, seed: int = 0) -> Knapsack:
    """A fresh instance by the recipe of Zitzler and Thiele (1999)."""
    return random_instance(size, 2, seed=seed, least=10)


def example_1() -> Knapsack:
    profits = [[1, 87, 28, 32, 38, 9, 8, 6, 92, 78], [4, 21, 68, 17, 43, 48, 85, 30, 37, 33]]
    weights = [
        [70, 85, 72, 31, 17, 33, 47, 25, 83, 28],
        [49, 15, 88, 29, 78, 98, 50, 89, 83, 3],
        [15, 15, 51, 3, 60, 1, 78, 66, 78, 71],
        [56, 21, 69, 60, 96, 65, 100, 25, 68, 30],
    ]
    return Knapsack(profits, weights, [246, 291, 219, 295], items=range(1, 11))
