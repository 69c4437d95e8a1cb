from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import bikp

ONES = [[1, 1], [1, 1]]


@pytest.mark.parametrize(
    ("weights", "capacity", "taken"),
    [
        ([0.1, 0.2], 0.3, 2),
        ([0.29, 0.29], 0.57, 1),
        ([0.1 + 0.2, 0.3], 0.6, 2),
        (np.array([0.1, 0.2], np.float32), np.float32(0.3), 2),
        ([Fraction(1, 3), Fraction(2, 3)], 1, 2),
        ([Decimal("1234567.89"), Decimal("0.01")], 1234567.89, 1),
        ([2**52, 2**52 - 1], 2**53 - 2, 1),
        ([1, 2], 10**30, 2),
        ([1, 2], 2.9, 1),
    ],
)
def test_arithmetic_is_exact(weights, capacity, taken):
    assert bikp.solve(bikp.Knapsack(ONES, weights, capacity)).points.tolist() == [[taken, taken]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[1, np.nan], [1, 1]], [1, 1], 1), "profit 1 of item 1 is nan"),
        ((ONES, [np.inf, 1], 1), "weight of item 0 is inf"),
        ((ONES, [1, -2], 1), "weight of item 1 is -2, but cannot be negative"),
        ((ONES, [1, None], 1), "weight of item 1 .* not a number"),
        ((ONES, [1, "2"], 1), "weight of item 1 .* not a number"),
        ((ONES, [1, 1], -1), "capacity .* negative"),
        ((ONES, [1, 1], np.nan), "capacity .* nan"),
        ((ONES, [1, 1, 1], 1), r"shape \(2,\)"),
        ((ONES, ONES, 1), "2 constraints, but capacity has 1 value"),
        (([[1, 1], [1]], [1, 1], 1), "rows of profits differ"),
        (([[1, 1]] * 3, [1, 1], 1), "exactly two criteria"),
        (([[2**70, 1], [1, 1]], [1, 1], 1), "too large for exact arithmetic.*item 0"),
        ((np.full((2, 2), 2**62), [1, 1], 1), "too large for exact arithmetic"),
        ((ONES, [1 / 3, 1000], 1), "item 0 .* fewer decimal places"),
    ],
)
def test_bad_input_names_the_cause(arguments, cause):
    with pytest.raises(bikp.InputError, match=cause):
        bikp.Knapsack(*arguments)


def test_the_callers_arrays_are_neither_changed_nor_shared():
    profits, weights = np.array([[3, 1], [1, 3]]), np.array([2, 2])
    problem = bikp.Knapsack(profits, weights, 2)
    weights[:] = 9
    assert len(bikp.solve(problem)) == 2
    assert profits.tolist() == [[3, 1], [1, 3]]


def test_a_minimised_criterion_keeps_its_sign_and_rises():
    problem = bikp.Knapsack([[0.5, 2.0], [1, 3]], [1, 1], 1, items="ab", criteria=["risk", "gain"], minimize="risk")
    front = bikp.solve(problem)
    assert front.points.tolist() == [[0, 0], [0.5, 1], [2, 3]]
    assert front.to_frame().to_dict("list") == {
        "risk": [0, 0.5, 2],
        "gain": [0, 1, 3],
        "weight": [0, 1, 1],
        "items": [[], ["a"], ["b"]],
    }
    assert front.plot().get_xlabel() == "risk (less is better)"
