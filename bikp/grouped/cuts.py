"""Valid constraints on the choice of groups. Each values items and knapsacks so that no packing's items exceed it."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bikp.grouped.problem import GroupedInstance


class Cut(NamedTuple):
    values: np.ndarray  # for each group
    limit: int


def pieces(amounts: np.ndarray, divisor: Fraction) -> np.ndarray:
    """f_d of Section 6: how many pieces slightly larger than the divisor fit in each amount."""
    if int(amounts.max(initial=1)) * divisor.denominator >= 2**62:
        amounts = amounts.astype(object)
    return np.maximum((amounts * divisor.denominator - 1) // divisor.numerator, 0)


def divisor_cuts(instance: GroupedInstance, divisors: Iterable[Fraction]) -> list[Cut]:
    """Constraints (11), for a set D."""
    weights, capacities = instance.weights, instance.capacities
    return [Cut(instance.by_group(pieces(weights, d)), pieces(capacities, d).sum()) for d in divisors if d > 0]


def fraction_cuts(instance: GroupedInstance, constraints: int) -> list[Cut]:
    """The cuts of 2mKP, 3mKP and so on: D holds a half of the largest capacity, a third, and so on."""
    return divisor_cuts(instance, (Fraction(int(instance.capacities.max()), q) for q in range(2, constraints + 1)))


def power_cuts(instance: GroupedInstance) -> list[Cut]:
    """Constraints (10), which make the selection exact when all sizes are powers of one integer."""
    weights, capacities = instance.weights, instance.capacities
    return [
        Cut(instance.by_group(weights // d), (capacities // d).sum())
        for d in np.unique(weights[weights > capacities.min()])
    ]
