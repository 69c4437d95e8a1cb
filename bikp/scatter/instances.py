"""The instances of the paper, or its recipes for them."""

import math
from fractions import Fraction
from numbers import Integral

import numpy as np

from bikp.knapsack import Knapsack
from bikp.support.delphi import draws
from bikp.support.errors import InputError
from bikp.support.scaling import check_capacity_ratio

CAPACITY_RATIO = 0.5
# The rows of Table II, as items: numbers of constraints, and how many instances each row has.
ORIGINAL_SIZES = {1000: (10, 20, 30, 50, 100), 2000: (10, 20, 30, 50, 100), 3000: (10,)}
ORIGINAL_COUNT = 15


def original_instance(size: int, constraints: int, index: int) -> Knapsack:
    """The authors' own instance `index` of this row of Table II, counted from 0.

    >>> problem = original_instance(1000, 10, 0)
    >>> problem.profits[:, :3].tolist(), problem.weights.shape
    ([[1, 87, 28], [4, 21, 68]], (10, 1000))
    """
    is_whole = isinstance(size, Integral) and isinstance(constraints, Integral)
    if not (is_whole and constraints in ORIGINAL_SIZES.get(size, ())):
        rows = "; ".join(f"{n} items with {', '.join(map(str, numbers))}" for n, numbers in ORIGINAL_SIZES.items())
        raise InputError(
            f"the paper has no instances with {size!r} items and {constraints!r} constraints. It has {rows} constraints"
        )
    if not (isinstance(index, Integral) and 0 <= index < ORIGINAL_COUNT):
        raise InputError(
            f"index must be from 0 to {ORIGINAL_COUNT - 1}, since a row has {ORIGINAL_COUNT} instances; got {index!r}"
        )
    return drawn_instance(int(size), int(constraints), int(index))


def drawn_instance(size: int, constraints: int, index: int) -> Knapsack:
    """Instance `index` as the authors' program would draw it: the profits in pairs, then each row of weights."""
    length = size * (2 + constraints)
    numbers = draws(length, 100, index * length)
    profits, weights = numbers[: 2 * size].reshape(size, 2).T, numbers[2 * size :].reshape(constraints, size)
    # Delphi too rounds a half to even.
    return Knapsack(profits, weights, [round(total / 2) for total in weights.sum(axis=1).tolist()])


def random_instance(
    size: int, constraints: int, index: int = 0, seed: int = 0, least: int = 1, capacity_ratio: float = CAPACITY_RATIO
) -> Knapsack:
    """Section 4.2: coefficients uniform in `least`..100, and each capacity this share of its total weight.

    >>> random_instance(50, 5).weights.shape
    (5, 50)
    """
    check_capacity_ratio(capacity_ratio)
    rng = np.random.default_rng([seed, size, constraints, index, least])
    rows = rng.integers(least, 100, (2 + constraints, size), endpoint=True)
    share = Fraction(str(capacity_ratio))  # As it is written, so that 0.29 of 100 is 29.
    return Knapsack(rows[:2], rows[2:], [math.floor(share * total) for total in rows[2:].sum(axis=1).tolist()])


def zitzler_thiele_instance(size: int, seed: int = 0, capacity_ratio: float = CAPACITY_RATIO) -> Knapsack:
    """A fresh instance by the recipe of Zitzler and Thiele (1999).

    >>> zitzler_thiele_instance(250).weights.shape
    (2, 250)
    """
    return random_instance(size, 2, seed=seed, least=10, capacity_ratio=capacity_ratio)


def example_1() -> Knapsack:
    """The ten items and four constraints of the paper's Example 1.

    >>> example_1().capacity.tolist()
    [246, 291, 219, 295]
    """
    profits = [[1, 87, 28, 32, 38, 9, 8, 6, 92, 78], [4, 21, 68, 17, 43, 48, 85, 30, 37, 33]]
    weights = [
        [70, 85, 72, 31, 17, 33, 47, 25, 83, 28],
        [49, 15, 88, 29, 78, 98, 50, 89, 83, 3],
        [15, 15, 51, 3, 60, 1, 78, 66, 78, 71],
        [56, 21, 69, 60, 96, 65, 100, 25, 68, 30],
    ]
    return Knapsack(profits, weights, [246, 291, 219, 295], items=range(1, 11))
