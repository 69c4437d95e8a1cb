import numpy as np
import pytest
from hypothesis import given, settings
from oracles import check_front, efficient_solutions, knapsacks, true_points

import bikp
from bikp.cores import random_instance
from bikp.exact import rounds
from bikp.io.benchmarks import parse_benchmark


@settings(max_examples=600)
@given(knapsacks())
def test_points_equal_brute_force(problem):
    front = bikp.solve(problem)
    check_front(problem, front)
    assert front.complete
    assert front.points.tolist() == true_points(problem)


@settings(max_examples=400)
@given(knapsacks())
def test_all_solutions_equal_brute_force(problem):
    front = bikp.solve(problem, all_solutions=True)
    check_front(problem, front)
    assert front.complete
    found = zip(map(tuple, front.points.tolist()), map(tuple, front.solutions.tolist()), strict=True)
    assert sorted(found) == efficient_solutions(problem)


@pytest.mark.parametrize("kind", [1, 3, 4, 5])
def test_points_equal_a_dense_dynamic_program(kind):
    problem = random_instance(kind, 45)
    # best[w, z1] is the largest second profit at this weight and first profit.
    best = np.full((problem.capacity + 1, problem.profits[0].sum() + 1), -(10**6), np.int32)
    best[0, 0] = 0
    for first, second, weight in zip(*problem.profits, problem.weights, strict=True):
        best[weight:, first:] = np.maximum(best[weight:, first:], best[:-weight, :-first] + second)
    seconds = best.max(axis=0).tolist()
    expected = [[z1, z2] for z1, z2 in enumerate(seconds) if z2 > max(seconds[z1 + 1 :], default=-1)]
    assert bikp.solve(problem).points.tolist() == expected


def test_every_published_mobkp_front(public_data):
    paths = sorted(public_data.glob("mobkp/*/*.in"))
    assert paths
    for path in paths:
        problem = bikp.read_knapsack(path)
        front = bikp.solve(problem)
        check_front(problem, front)
        assert front.complete
        assert front.points.tolist() == parse_benchmark(path.read_text()).published_points, path.name


def test_every_published_voptlib_front_and_efficient_set(public_data):
    paths = sorted(public_data.glob("voptlib/*.max"))
    assert paths
    for path in paths:
        problem = bikp.read_knapsack(path.with_suffix(".dat"))
        assert bikp.solve(problem).points.tolist() == sorted(np.loadtxt(path.with_suffix(".min"), int).tolist())
        found = ["".join(map(str, row.astype(int))) for row in bikp.solve(problem, all_solutions=True).solutions]
        assert sorted(found) == sorted(path.read_text().split()[2::3])


def test_hundreds_of_identical_items():
    problem = bikp.Knapsack([[3] * 300 + [1] * 300, [1] * 300 + [3] * 300], [2] * 600, 501)
    assert bikp.solve(problem).points.tolist() == [[250 + 2 * k, 750 - 2 * k] for k in range(251)]


def test_too_many_equivalent_solutions_stop_at_the_limit(monkeypatch):
    monkeypatch.setattr(rounds, "MAX_SOLUTION_BYTES", 10**6)
    problem = bikp.Knapsack([[1] * 100] * 2, [1] * 100, 50)
    with pytest.raises(bikp.SearchTooLarge, match="the limit is 5,000") as caught:
        bikp.solve(problem, all_solutions=True)
    assert caught.value.result.points.tolist() == [[50, 50]]
    with pytest.warns(RuntimeWarning, match="too many equivalent"):
        assert not bikp.solve(problem, all_solutions=True, time_limit=60).complete


def test_threads_do_not_change_the_result():
    problem = random_instance(1, 300)
    assert np.array_equal(bikp.solve(problem, threads=1).solutions, bikp.solve(problem, threads=3).solutions)
