"""Forests and networks of needs, against brute force and HiGHS."""

from unittest import mock

import numpy as np
import pytest
from hypothesis import event, given
from hypothesis import strategies as st
from oracles import check_front, check_gap, true_points

import bikp
from bikp.exact import settings
from bikp.exact.needs.graph import Closures, Forest
from bikp.exact.presolve import _join, capacity_rows, presolve
from bikp.exact.sparse import fill_in_order
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.peers import best_reaching


def needs_of(problem):
    profits = problem.instance.profits
    rows = [*capacity_rows(problem.instance), *(row for rows in problem.rule_rows for row in rows)]
    presolved = presolve(np.pad(profits, ((0, 2 - len(profits)), (0, 0))), rows)
    return presolved and presolved.needs


@st.composite
def problems_with_needs(draw):
    size, scale = draw(st.integers(3, 11)), draw(st.sampled_from([1, 1, 10**6, 10**12]))
    numbers = st.lists(st.integers(0, 9) | st.integers(0, 9 * scale), min_size=size, max_size=size).map(np.array)
    most, names = draw(st.sampled_from([1, 3])), draw(st.permutations(range(size)))
    rules = [
        bikp.Rule({names[item]: 1, names[needed]: -1}, at_most=0)
        for item in range(1, size)
        for needed in draw(st.sets(st.integers(0, item - 1), max_size=most))
    ]
    pairs = st.lists(st.sampled_from(names), min_size=2, max_size=2, unique=True)  # These may close circles.
    rules += [bikp.Rule({item: 1, needed: -1}, at_most=0) for item, needed in draw(st.lists(pairs, max_size=2))]
    if draw(st.booleans()):
        rules.append(bikp.Rule({names[0]: 1}, at_least=1))
    cost, first, second = draw(numbers), draw(numbers) - draw(numbers) // 2, draw(numbers) - draw(numbers)
    profits = draw(st.sampled_from([[first], [first, second], [first, -cost], [-cost, first]]))
    capacity = draw(st.none() | st.integers(0, int(cost.sum())))
    return bikp.Knapsack(profits, cost, capacity, rules=rules)


@given(problems_with_needs(), st.sampled_from([0, 0, 0.05]), st.sampled_from([1, 1_000_000]))
def test_the_front_is_that_of_brute_force(problem, max_gap, work):
    points = true_points(problem)
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (("MAX_JOINED", 0), ("NEEDS_WORK", work), ("FIRST_CORE_OF_STAIRS", 2), ("MIN_STRETCH", 2)):
            patch.setattr(settings, name, value)
        event(type(needs_of(problem)).__name__)
        if not points:
            with pytest.raises(bikp.Infeasible):
                bikp.solve(problem)
            return
        front = bikp.solve(problem, max_gap=max_gap)
    check_front(problem, front)
    check_gap(front, points)
    assert front.gap <= max_gap and (max_gap or front.points.tolist() == points)


def value_against_cost(size):
    release = load_case(f"release, {size}", 0)
    return bikp.Knapsack([release.profits[0], -release.weights], None, None, rules=release.rules)


@pytest.mark.parametrize(
    ("make", "kind"),
    [
        (lambda: load_case("river, 250", 0), Forest),
        (lambda: load_case("mutual, 300", 0), Forest),
        (lambda: load_case("release, 300", 0), Closures),
        (lambda: value_against_cost(150), Closures),
    ],
)
def test_larger_fronts_agree_with_highs_on_any_number_of_threads(make, kind, caplog):
    problem = make()
    assert isinstance(needs_of(problem), kind)
    with caplog.at_level("DEBUG", "bikp"):
        one, three = (bikp.solve(problem, threads=threads) for threads in (1, 3))
    assert one.complete and "HiGHS" not in caplog.text and np.array_equal(one.solutions, three.solutions)
    check_front(problem, one)
    points = one.archive.points
    for above in range(1, len(points), len(points) // 4 + 1):
        assert best_reaching(problem, [points[above, 1] + 1])[0] == points[above - 1, 0]
    assert best_reaching(problem, points[-1, 1:])[0] == points[-1, 0]


def test_highs_takes_over_when_the_work_runs_out(monkeypatch, caplog):
    problem = value_against_cost(40)
    monkeypatch.setattr(settings, "MAX_JOINED", 0)
    whole = bikp.solve(problem)
    monkeypatch.setattr(settings, "NEEDS_WORK", 1)
    monkeypatch.setattr(settings, "MAX_NEEDS_WORK", 2)
    with caplog.at_level("DEBUG", "bikp"):
        front = bikp.solve(problem)
    assert "HiGHS" in caplog.text and front.complete and np.array_equal(front.points, whole.points)


def test_items_that_need_each_other_are_one_column(monkeypatch):
    monkeypatch.setattr(settings, "MAX_JOINED", 0)
    circle = [bikp.Rule({k: 1, (k + 1) % 3: -1}, at_most=0) for k in range(3)]
    problem = bikp.Knapsack([[5, -1, -1, 2]], [1, 1, 1, 1], 3, rules=circle)
    assert len(needs_of(problem).order) == 2 and bikp.solve(problem).points.tolist() == [[3]]


def test_needs_are_joined_only_until_one_is_left_over():
    with mock.patch("bikp.exact.presolve._join", wraps=_join) as join:
        assert isinstance(needs_of(load_case("chain, 3000", 0)), Forest)
    assert 0 < join.call_count <= 2 * settings.MAX_OPTIONS


def test_a_stop_ends_the_joining_and_still_gives_a_front():
    chain = load_case("chain, 3000", 0)
    problem = bikp.Knapsack([*chain.profits, chain.weights], chain.weights, chain.capacity, rules=chain.rules)
    with mock.patch("bikp.exact.presolve._join", wraps=_join) as join:
        front = bikp.solve(problem, time_limit=0)
    assert 0 < join.call_count < len(chain.rules) / 2
    assert front.points.min() > 0 and front.gap < np.inf
    check_front(problem, front)


def test_a_stop_ends_the_filling_of_a_large_problem(monkeypatch):
    monkeypatch.setattr(settings, "QUICK_FILLING", 6000)
    problem = load_case("chain, 3000", 0)
    with mock.patch("bikp.exact.programs.fill_in_order", wraps=fill_in_order) as fill:
        front = bikp.solve(problem, time_limit=0)
    assert fill.call_count == 2 and front.points.min() > 0 and front.gap < np.inf
