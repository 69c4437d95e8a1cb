import numpy as np
import pytest
from hypothesis import assume, given
from oracles import knapsacks
from scipy.optimize import linprog

from bikp.relaxation import relax


@given(knapsacks())
def test_each_solution_is_optimal_on_its_interval(problem):
    profits, weights, capacity = problem.instance
    assume(profits.size and max(np.abs(profits).max(), weights.max()) < 1000)
    relaxation = relax(profits, weights[0], capacity[0])
    assert (np.diff(relaxation.breakpoints) > 0).all()
    assert (relaxation.solutions @ weights[0] <= capacity).all()
    for k, point in enumerate(relaxation.points):
        for share in relaxation.breakpoints[k : k + 2]:
            direction = np.array([share, 1 - share])
            best = -linprog(-direction @ profits, weights, capacity, bounds=(0, 1)).fun
            assert direction @ point == pytest.approx(best, abs=1e-6)
