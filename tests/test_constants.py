"""A constant in a criterion, as a model's objective or a count of changes has."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 3), st.sampled_from([0, 0.2]))
def test_points_and_gaps_are_of_the_true_totals(seed, criteria, max_gap):
    rng = np.random.default_rng(seed)
    most = rng.integers(0, 4, 5) if seed % 2 else np.ones(rng.integers(1, 10), int)
    profits, weights = rng.integers(-5, 30, (criteria, len(most))), rng.integers(1, 9, len(most))
    constants, signs = rng.integers(-120, 120, criteria) / 2, np.array([-1, 1, 1][:criteria])
    problem = bikp.Knapsack(
        profits, weights, 20, quantities=most if seed % 2 else None, minimize="profit 1", constants=constants
    )
    front = bikp.solve(problem, max_gap=max_gap)
    assert np.array_equal(front.points, front.solutions @ profits.T + constants)
    assert np.array_equal(front.to_frame().iloc[:, :criteria], front.points) and front.gap <= max_gap
    plans = np.array(list(product(*(range(own + 1) for own in most))))
    totals = (plans[plans @ weights <= 20] @ profits.T + constants) * signs
    for some in (front, front.shortlist(2)):
        if some.gap < np.inf:
            covered = some.points * signs + some.gap * np.abs(some.points) + 1e-9
            assert (totals[:, None] <= covered).all(axis=2).any(axis=1).all()


def test_a_constant_is_needed_for_each_criterion():
    with pytest.raises(bikp.InputError, match="a number for each criterion"):
        bikp.Knapsack([[1], [2]], [1], 1, constants=[1])
