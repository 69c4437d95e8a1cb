"""The five instance types of Section 3: fresh instances, and the authors' own."""

import math
from collections.abc import Callable
from fractions import Fraction
from numbers import Integral

import numpy as np

from bikp.knapsack import Knapsack
from bikp.support.delphi import draws
from bikp.support.errors import InputError
from bikp.support.scaling import check_capacity_ratio

# Each type's largest coefficient, and how it turns three uniform rows into two rows of profits and the weights.
TYPES: dict[int, tuple[int, Callable[..., tuple[np.ndarray, np.ndarray, np.ndarray]]]] = {
    1: (100, lambda first, second, weights: (first, second, weights)),
    2: (10_000, lambda first, second, weights: (first, second, weights)),
    3: (100, lambda first, second, weights: (first, second, np.full_like(weights, 100))),
    4: (100, lambda first, second, weights: (first, weights + 10, weights)),
    5: (100, lambda first, second, weights: (first, 101 - first, weights)),
}

# The rows of the paper's tables that are recovered, by type and size: how many instances each has, and how many numbers
# the authors' program had drawn before the first.
RECOVERED = {
    (1, 100): (30, 0), (1, 300): (30, 27_000), (1, 500): (10, 66_000),
    (2, 100): (30, 0), (2, 300): (30, 0), (2, 500): (10, 0),
    (3, 100): (30, 0), (3, 300): (30, 0), (3, 500): (10, 0),
    (4, 60): (30, 0), (4, 70): (30, 3_600), (4, 80): (30, 7_800),
}  # fmt: skip


def original_instance(kind: int, size: int, index: int) -> Knapsack:
    """The authors' own instance `index` of this type and size, counted from 0. Those of type 5 are not recovered.

    >>> problem = original_instance(1, 100, 0)
    >>> problem.profits[:, :3].tolist()
    [[1, 87, 28], [4, 21, 68]]
    """
    if not (isinstance(kind, Integral) and isinstance(size, Integral) and (kind, size) in RECOVERED):
        rows = "; ".join(f"type {k}: {', '.join(str(n) for own, n in RECOVERED if own == k)}" for k in (1, 2, 3, 4))
        raise InputError(
            f"the authors' instances of type {kind!r} with {size!r} items are not recovered. "
            f"The recovered sizes are {rows}"
        )
    count, skip = RECOVERED[kind, size]
    if not (isinstance(index, Integral) and 0 <= index < count):
        raise InputError(f"index must be from 0 to {count - 1}, since that row has {count} instances; got {index!r}")
    return drawn_instance(kind, size, index, skip)


def drawn_instance(kind: int, size: int, index: int, skip: int) -> Knapsack:
    """Instance `index` as the authors' program would draw it, if it had drawn `skip` numbers before instance 0."""
    length = size * (2 if kind in (3, 4) else 3)
    numbers = draws(length, 10_000 if kind == 2 else 100, skip + int(index) * length)
    if kind == 4:
        first, weights = numbers.reshape(2, size)
        profits = np.array([first, weights + 10])
    else:
        profits = numbers[: 2 * size].reshape(size, 2).T  # in pairs, item by item
        weights = np.full(size, 100) if kind == 3 else numbers[2 * size :]
    return Knapsack(profits, weights, round(int(weights.sum()) / 2))  # Delphi too rounds a half to even.


def random_instance(kind: int, size: int, index: int = 0, seed: int = 0, capacity_ratio: float = 0.5) -> Knapsack:
    """Instance `index` of this type and size. The capacity is `capacity_ratio` of the total weight, rounded down."""
    if kind not in TYPES:
        raise InputError(f"unknown instance type {kind!r}; choose from {', '.join(map(str, TYPES))}")
    largest, shape = TYPES[kind]
    rng = np.random.default_rng([seed, kind, size, index])
    first, second, weights = shape(*rng.integers(1, largest, (3, size), endpoint=True))
    return Knapsack(np.array([first, second]), weights, capacity_for(weights, capacity_ratio))


def capacity_for(weights: np.ndarray, capacity_ratio: float) -> int:
    """The ratio counts as it is written: 0.29 of 100 is 29, where floating point gives 28."""
    check_capacity_ratio(capacity_ratio)
    return math.floor(Fraction(str(capacity_ratio)) * int(weights.sum()))


def example_1() -> Knapsack:
    """The seven items of the paper's Examples 1 to 3."""
    profits = [[85, 31, 33, 25, 28, 15, 29], [72, 17, 47, 83, 49, 88, 78]]
    return Knapsack(profits, [98, 74, 94, 91, 51, 57, 57], 261, items=range(1, 8))
