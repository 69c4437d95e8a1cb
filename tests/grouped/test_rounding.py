"""Numbers with too many digits are rounded to the safe side, as those of a `Knapsack` are."""

from decimal import Decimal

import pytest

import bikp

WEIGHTS = [Decimal("412.25"), Decimal("300.5"), Decimal("0.000731900000012345")]


def test_long_decimals_are_rounded_with_a_warning():
    with pytest.warns(bikp.InputWarning, match="rounded 'weight' to 10 decimals and 'reward' to 10 decimals"):
        problem = bikp.GroupedKnapsack(WEIGHTS, [0, 1, 2], WEIGHTS, [500, 500], required=[True] * 3)
    assert bikp.assign(problem).chosen.all()


def test_rounding_never_lets_too_much_fit():
    with pytest.warns(bikp.InputWarning, match="to the safe side"):
        problem = bikp.GroupedKnapsack(WEIGHTS, [0, 1, 2], [1, 1, 1], [sum(WEIGHTS) - Decimal("1e-18")])
    assert bikp.assign(problem).reward == 2
