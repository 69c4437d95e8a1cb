from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from oracles import check_front, knapsacks, subsets, true_points

import bikp
from bikp import cores
from bikp.cores.stepping import stepped_dantzig, stepped_orders
from bikp.support.delphi import draws


def orders_by_sorting(problem):
    """The orders at the middle of each interval between crossings, in exact fractions."""
    columns = zip(*problem.profits.tolist(), np.ravel(problem.weights).tolist(), strict=True)
    lines = {j: (Fraction(c2, w), Fraction(c1 - c2, w)) for j, (c1, c2, w) in enumerate(columns) if w}
    crossings = {(b[0] - a[0]) / (a[1] - b[1]) for a, b in combinations(lines.values(), 2) if a[1] != b[1]}
    ends = sorted({Fraction(0), Fraction(1)} | {share for share in crossings if 0 < share < 1})
    return ends, [sorted(lines, key=lambda j: -lines[j][0] - lines[j][1] * (a + b) / 2) for a, b in pairwise(ends)]


def core_size(bits):
    text = "".join(str(int(bit)) for bit in bits)
    return len(text.lstrip("1").rstrip("0"))


@given(knapsacks(max_size=7))
def test_orders_and_core_sizes_equal_sorting_in_every_interval(problem):
    ends, expected = orders_by_sorting(problem)
    orders = cores.efficiency_orders(problem)
    assert [order.tolist() for order in orders.each()] == expected
    assert orders.at(len(expected) - 1).tolist() == expected[-1]
    assert orders.breakpoints.tolist() == [float(end) for end in ends]
    solutions = subsets(len(problem.items))
    sizes = np.array([[core_size(solution[order]) for order in expected] for solution in solutions])
    assert np.array_equal(bikp.core_sizes(problem, solutions), sizes.min(axis=1))
    assert np.array_equal(cores.smallest_cores(orders, solutions)[1], sizes.argmin(axis=1))


@pytest.mark.parametrize("kind", [1, 2, 3, 4, 5])
def test_dantzig_solutions_are_the_greedy_fills_of_all_orders(kind):
    problem = cores.random_instance(kind, 40)
    fills = set()
    for order in cores.efficiency_orders(problem).each():
        taken = (problem.weights[order].cumsum() <= problem.capacity).sum()
        fills.add((frozenset(order[:taken]), order[taken]))
    dantzig = cores.dantzig_solutions(problem)
    assert {
        (frozenset(np.flatnonzero(row)), item) for row, item in zip(dantzig.solutions, dantzig.break_items, strict=True)
    } == fills
    front = bikp.solve(problem, all_solutions=True)
    rounded = {items for items, _ in fills}
    assert cores.is_dantzig(front).tolist() == [frozenset(np.flatnonzero(row)) in rounded for row in front.solutions]


def test_supported_includes_points_inside_an_edge():
    front = bikp.solve(bikp.Knapsack([[0, 2, 3, 4, 8], [8, 6, 4, 3, 0]], [1] * 5, 1))
    assert cores.is_supported(front).tolist() == [True, True, False, False, True]


def test_a_positive_margin_means_an_empty_core(capfd):
    problem = cores.random_instance(2, 25)
    solutions = np.vstack((bikp.solve(problem).solutions, cores.dantzig_solutions(problem).solutions))
    separable = [cores.separation(problem, solution)[0] > 0 for solution in solutions]
    assert separable == (bikp.core_sizes(problem, solutions) == 0).tolist()
    assert any(separable) and not all(separable)
    assert capfd.readouterr().out == ""


def test_items_changed_counts_a_fractional_break_item():
    problem = bikp.Knapsack([[9, 7, 3, 1]] * 2, [2, 2, 2, 1], 5)
    assert cores.items_changed(problem, np.arange(4), np.array([1, 1, 0, 1])) == 2


def test_core_sizes_refuses_what_it_cannot_measure():
    with pytest.raises(bikp.InputError, match="7 columns"):
        bikp.core_sizes(cores.example_1(), [[0, 1]])
    with pytest.raises(bikp.InputError, match="only 0 and 1"):
        bikp.core_sizes(cores.example_1(), [[2] * 7])
    with pytest.raises(bikp.InputError, match="one constraint"):
        bikp.core_sizes(bikp.Knapsack([[1], [1]], [[1], [1]], [1, 1]), [[1]])


def test_instance_types():
    (first, second), weights = (problem := cores.random_instance(4, 500)).profits, problem.weights
    assert (second == weights + 10).all() and (first.min(), first.max()) == (1, 100)
    assert problem.capacity == weights.sum() // 2
    assert (cores.random_instance(5, 50).profits.sum(axis=0) == 101).all()
    assert (cores.random_instance(3, 50).weights == 100).all()
    assert cores.random_instance(2, 50).weights.max() > 100


@given(knapsacks())
def test_the_core_method_is_feasible_and_exact_with_a_full_core(problem):
    small = bikp.solve(problem, "core", core_size=3, weighted_sums=4)
    check_front(problem, small)
    assert not small.complete or small.points.tolist() == true_points(problem)
    assert bikp.solve(problem, "core", core_size=12).points.tolist() == true_points(problem)


def test_larger_cores_find_more_of_the_front():
    problem = cores.random_instance(1, 100)
    exact = set(map(tuple, bikp.solve(problem).points))
    found = [len(exact & set(map(tuple, bikp.solve(problem, "core", core_size=size).points))) for size in (4, 12, 40)]
    assert found[0] < found[1] < found[2]
    assert found[2] > 0.9 * len(exact)


@pytest.mark.parametrize(("kind", "size", "total"), [(1, 100, 3750), (2, 100, 4456), (3, 100, 9797), (4, 70, 367)])
def test_the_authors_instances_have_the_solutions_that_the_recovery_found(kind, size, total):
    problems = [cores.original_instance(kind, size, index) for index in range(30)]
    assert sum(len(bikp.solve(problem, all_solutions=True, threads=1)) for problem in problems) == total


def test_delphis_numbers_follow_its_recurrence():
    state, expected = 0, []
    for _ in range(70_000):
        state = (134775813 * state + 1) % 2**32
        expected.append((state * 10_000 >> 32) + 1)
    assert draws(4_000, 10_000, skip=66_000).tolist() == expected[66_000:]


@pytest.mark.parametrize("row", [(5, 40, 0), (1, 200, 0), (1, 500, 10), (1, 100, -1), (1, 100, 0.5), ("1", [100], 0)])
def test_a_row_that_is_not_recovered_is_refused(row):
    with pytest.raises(bikp.InputError, match=r"not recovered|index must be"):
        cores.original_instance(*row)


@pytest.mark.parametrize("kind", range(1, 6))
def test_core_of_is_the_narrowest_stretch_in_any_order(kind):
    problem = cores.random_instance(kind, 12)
    orders = list(cores.efficiency_orders(problem).each())
    for solution in bikp.solve(problem, all_solutions=True).solutions[:20]:
        ends = [(np.flatnonzero(~solution[order])[0], np.flatnonzero(solution[order])[-1]) for order in orders]
        stretches = [order[first : last + 1].tolist() for order, (first, last) in zip(orders, ends, strict=True)]
        assert cores.core_of(problem, solution).tolist() == min(stretches, key=len)


@pytest.mark.parametrize("solution", [[1, 0], [[1] * 7], [2] * 7])
def test_core_of_refuses_what_is_no_solution(solution):
    with pytest.raises(bikp.InputError, match="solution"):
        cores.core_of(cores.example_1(), solution)


def test_a_tiny_step_in_lambda_agrees_with_exact_arithmetic():
    problem = cores.random_instance(2, 30)
    assert np.array_equal(stepped_dantzig(problem, 1e-8), cores.dantzig_solutions(problem).solutions)
    orders = cores.efficiency_orders(cores.example_1())
    assert [len(stepped_orders(orders, step).swaps_done) for step in (1e-6, 0.002)] == [14, 13]
