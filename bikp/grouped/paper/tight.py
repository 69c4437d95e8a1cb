"""The examples that show each guarantee to be tight (Figures 7 to 11), with the largest capacity 1."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from bikp.grouped.problem import GroupedKnapsack

ONE = Fraction(1)


class TightExample(NamedTuple):
    problem: GroupedKnapsack
    algorithm: str | list[Fraction]
    excess: Fraction  # by the paper's formula
    guarantee: Fraction  # β, which the excess approaches as the example grows


def tight_example(theorem: int, size: int) -> TightExample:
    """The example for Theorem 1, 2, 3, 4, 6 or 7. `size`, at least 3, is m; for Theorem 7, ε is 1 / (3·size)."""
    return _EXAMPLES[theorem](size)


def _problem(groups: list[list[Fraction]], capacities: list[Fraction]) -> GroupedKnapsack:
    weights, members = zip(*((weight, k) for k, group in enumerate(groups) for weight in group), strict=True)
    names = [f"group {k + 1}" for k in range(len(groups))]
    return GroupedKnapsack(weights, members, [sum(group) for group in groups], capacities, group_names=names)  # type: ignore[arg-type]


def _theorem_1(m: int) -> TightExample:
    light = Fraction(m, m + 1)
    return TightExample(
        _problem([[ONE] * (m - 1) + [light], [light] * (m + 1)], [ONE] * m), "lp", 2 - Fraction(3, m + 1), 2 * ONE
    )


def _theorem_2(m: int) -> TightExample:
    return TightExample(_problem([[Fraction(m, m + 1)] * (m + 1)], [ONE] * m), "kp", 1 - Fraction(2, m + 1), ONE)


def _theorem_3(m: int) -> TightExample:
    problem = _problem([[Fraction(m, 2 * m + 1)] * (2 * m + 1)], [ONE] * m)
    return TightExample(problem, "2mkp", ONE / 2 - Fraction(3, 4 * m + 2), ONE / 2)


def _theorem_4(m: int) -> TightExample:
    problem = _problem([[1 - Fraction(1, 3 * m)] * m + [ONE / 3]], [ONE] * m)
    return TightExample(problem, "3mkp", ONE / 3 - Fraction(1, 3 * m), ONE / 3)


def _theorem_6(m: int) -> TightExample:
    capacities = [Fraction(2 * m - i, 2 * m) for i in range(m)]
    problem = _problem([[capacity - Fraction(1, 2 * m) for capacity in capacities] + [ONE / 2]], capacities)
    return TightExample(problem, "100mkp", ONE / 2 - Fraction(1, 2 * m), ONE / 2)


def _theorem_7(size: int) -> TightExample:
    """For D = {1/2, 1/3, 1/4, 1/5}."""
    epsilon, odd, largest_even = Fraction(1, 3 * size), (3, 5), 4
    groups = [
        [ONE / 3] + [1 - epsilon] * math.ceil(1 / (3 * epsilon)),
        [ONE / 2] * 2 * (largest_even // 3),
        [Fraction(q // 2 + larger, q) for q in odd for larger in (1, 0) for _ in range(q // 3)],
    ]
    knapsacks = size + largest_even // 3 + sum(q // 3 for q in odd)
    return TightExample(_problem(groups, [ONE] * knapsacks), [ONE / q for q in range(2, 6)], ONE / 3 - epsilon, ONE / 3)


_EXAMPLES: dict[int, Callable[[int], TightExample]] = {
    1: _theorem_1,
    2: _theorem_2,
    3: _theorem_3,
    4: _theorem_4,
    6: _theorem_6,
    7: _theorem_7,
}
