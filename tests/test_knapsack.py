from decimal import Decimal
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text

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
        (([[1, 1]] * 7, [1, 1], 1), "7 criteria, but bikp solves problems with one to six"),
        (([[2**70, 1], [1, 1]], [1, 1], 1), "too large for exact arithmetic.*item 0"),
        ((np.full((2, 2), 2**62), [1, 1], 1), "too large for exact arithmetic"),
    ],
)
def test_bad_input_names_the_cause(arguments, cause):
    with pytest.raises(bikp.InputError, match=cause):
        bikp.Knapsack(*arguments)


def test_too_many_digits_are_rounded_aloud_and_to_the_safe_side():
    rng = np.random.default_rng(0)
    profits, weights, floor = rng.random((2, 50)), rng.random(50), rng.random(50)
    with pytest.warns(bikp.InputWarning, match="'profit 1' to 11 decimals.*'weight' to 11.*safe side") as caught:
        problem = bikp.Knapsack(profits, weights, 10, rules=[bikp.Rule(floor, at_least=13)])
    front = bikp.solve(problem)
    assert len(caught) == 1 and front.complete and np.allclose(front.solutions @ profits.T, front.points, 0, 1e-9)
    assert (front.solutions @ weights <= 10).all() and (front.solutions @ floor >= 13).all()
    with pytest.warns(bikp.InputWarning):
        hairline = bikp.Knapsack([1, 1], [Fraction(1, 3), 1000 + Fraction(1, 10**15)], 1000 + Fraction(1, 3))
    assert bikp.solve(hairline).points.tolist() == [[1]]


@pytest.mark.parametrize("count", range(1, 7))
def test_a_picture_names_every_criterion(count):
    rng = np.random.default_rng(0)
    front = bikp.solve(bikp.Knapsack(rng.integers(10**6, 10**7, (count, 9)), [1] * 9, 4))
    figure = front.plot().figure
    figure.draw_without_rendering()
    texts = " ".join(text.get_text() for text in figure.findobj(Text))
    assert all(
        word in texts for word in [*front.problem.criteria, " million", *front.highlights()][: None if count > 1 else 2]
    )
    plt.close(figure)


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
