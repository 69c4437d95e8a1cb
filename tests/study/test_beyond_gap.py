from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from bikp import solve
from bikp.scatter import quality, random_instance
from bikp.scatter.multipliers import PAPERS_NORM
from bikp.study.scatter import gap, gap_analysis
from bikp.study.scatter.gap_bounds import STEPS, Bounds, gains, solution_beyond
from bikp.support.errors import InputError


def feasible_points(instance):
    every = np.array(list(product((0, 1), repeat=instance.size)))
    return every[(every @ instance.weights.T <= instance.capacity).all(axis=1)] @ instance.profits.T


def test_bounds_and_duals_are_the_linear_relaxations():
    instance = random_instance(80, 6).instance
    bounds = Bounds.of(instance)
    for row in (0, 7, STEPS // 2, STEPS):
        program = linprog(
            -bounds.directions[row] @ instance.profits, instance.weights, instance.capacity, bounds=(0, 1)
        )
        assert -program.fun - 1 <= bounds.limits[row] <= -program.fun + 1
        assert bounds.duals[row] == pytest.approx(-program.ineqlin.marginals, abs=1e-3)


@pytest.mark.parametrize("index", range(3))
def test_the_search_and_the_bound_enclose_the_true_gain(index):
    instance = random_instance(12, 3, index).instance
    bounds, every = Bounds.of(instance), feasible_points(instance)
    assert bounds.room(every).min() >= 0
    points = every[:: len(every) // 3]
    for point, true_gain in zip(points, gains(points, every), strict=True):
        solution = solution_beyond(instance, bounds, point, 1000)
        assert (instance.weights @ solution <= instance.capacity).all()
        assert (instance.profits @ solution - point).min() == true_gain <= bounds.room(point).min()


def test_the_runs_are_those_of_bcss():
    problem = random_instance(60, 5)
    choices = gap.surrogates(problem.instance, Bounds.of(problem.instance))
    for name, settings in {
        "default": {},
        "fitted": {"norm": PAPERS_NORM},
        "uniform": {"multiplier_iterations": 1},
    }.items():
        assert np.array_equal(
            gap.bcss_points(problem.instance, choices[name]), solve(problem, "bcss", **settings).points
        )
    assert choices["uniform"].multipliers.tolist() == [0.2] * 5


@pytest.mark.parametrize(("exact", "middle"), [(True, "integrality"), (False, "undecided")])
def test_a_split_by_hand(exact, middle):
    point, frontier = np.array([[90, 90]]), np.array([[50.0, 150.0], [150.0, 50.0]])
    bounds = Bounds(np.array([[STEPS // 2, STEPS // 2]]), np.array([97 * STEPS]), np.zeros((1, 1)))
    parts = gap.split(point, np.array([[92, 95], [99, 80]]), exact, bounds, frontier)
    assert parts == dict.fromkeys(gap.PARTS, 0) | {"search": 2, middle: 5, "merging": 3}
    assert sum(parts.values()) == pytest.approx(quality.gaps(point, frontier)[0])
    assert bounds.shortfall(point) == pytest.approx(100 * 7 / 97)


def test_a_run_is_reported():
    tasks = gap.gap_tasks({"15": [2]}, {"40": [4]}, 2, 0.3, 5, 0)
    summary = pd.DataFrame([task | row for task in tasks for row in gap.measure_gap(**task)["summary"]])
    assert (summary[[*gap.PARTS, "shortfall", "frontier_excess"]] >= 0).all(axis=None)
    assert not summary[summary.exact].undecided.any()
    assert not summary[~summary.exact].integrality.any()
    summary["shortfall"] = summary["index"] + summary.multipliers.map(
        {"default": 3, "fitted": 2, "uniform": 2, "duals": 1}
    )
    wins = gap_analysis.pairs_table(summary)["smaller shortfall in"]["40 × 4"]
    assert wins.tolist() == ["0 of 2", "0 of 2", "2 of 2", "2 of 2"]
    assert gap_analysis.headlines(summary)["shortfall_duals"] == 1.5
    figure = gap_analysis.split_figure(summary)
    assert sum(bar.get_width() for bar in figure.axes[0].patches) == pytest.approx(200)
    plt.close(figure)


@pytest.mark.parametrize("ratio", [0.0, 1.0, 50, "half"])
def test_a_bad_capacity_ratio_is_named(ratio):
    with pytest.raises(InputError, match="capacity_ratio"):
        gap.gap_tasks({"15": [2]}, {}, 2, ratio, 5, 0)
