"""HiGHS beside the search, and problems with many rules."""

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import check_front, fits, subsets, true_points
from test_wild_numbers import search_by

import bikp
from bikp.exact import settings
from bikp.exact.paced import Paced
from bikp.exact.presolve import presolve
from bikp.exact.sparse import Matrix, fill_in_order
from bikp.rules import Pieces, Row
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.peers import best_reaching
from bikp.study.benchmarks.programs import Program, on_highs
from bikp.support.monitor import Monitor


@pytest.fixture
def impatient(monkeypatch):
    for name in ("BAND_WORK", "CORNER_WORK", "WORK_BEFORE_HIGHS", "LAST_BAND_WORK"):
        monkeypatch.setattr(settings, name, 8)
    monkeypatch.setattr(settings, "LEAST_TICKS", 10**9)
    monkeypatch.setattr(settings, "ATTEMPT_WORK", 1)
    monkeypatch.setattr(settings, "MERGE_SHARE", 0)


def several_budgets(largest):
    gains, *weights = np.random.default_rng(0).integers(largest // 10, largest, (6, 40))
    return bikp.Knapsack([gains], weights, np.sum(weights, axis=1) // 3)


def test_on_small_numbers_its_proof_counts(impatient, caplog):
    problem = several_budgets(1000)
    with caplog.at_level("DEBUG", "bikp"):
        front = bikp.solve(problem)
    assert "HiGHS; 0 corners open" in caplog.text
    assert front.complete and front.points[0, 0] == best_reaching(problem, [])[0]


def test_on_large_numbers_it_proves_only_a_millionth(impatient):
    problem = several_budgets(10**8)
    one, three = (bikp.solve(problem, threads=threads) for threads in (1, 3))
    assert (one.complete, one.gap, one.status()) == (False, 1e-6, "best, to within a millionth")
    assert one.points[0, 0] == best_reaching(problem, [])[0] and np.array_equal(one.solutions, three.solutions)


def test_a_search_with_quantities_soon_has_the_best_of_each_criterion():
    problem = load_case("blend, 30", 2)
    with search_by("bands", stop_after=10):
        front = bikp.solve(problem)
    assert not front.complete
    assert front.points.max(axis=0).tolist() == [on_highs(Program.of(problem, criterion=k))[0] for k in range(3)]


def test_highs_alone_finds_the_front_that_bands_do(monkeypatch):
    problem = load_case("links, 30", 0)
    by_bands = bikp.solve(problem)
    for name, value in (("MANY_ROWS", 1), ("MAX_SPARSE_ROWS", 1), ("MAX_JOINED", 0), ("MAX_SET", 0), ("SPARSE", 0.9)):
        monkeypatch.setattr(settings, name, value)
    assert presolve(problem.instance.profits, [row for rows in problem.rule_rows for row in rows]).is_relaxed
    alone = bikp.solve(problem)
    assert alone.complete and np.array_equal(alone.points, by_bands.points)


def test_many_rules_take_memory_by_their_entries_and_a_stop_leaves_a_gap():
    rng, size = np.random.default_rng(0), 1500
    pairs = rng.integers(size, size=(2500, 2)).tolist()
    rules = [bikp.Rule({a: 1, b: 1}, at_most=1) for a, b in pairs if a != b]
    problem = bikp.Knapsack(rng.integers(1, 99, (2, size)), rng.integers(1, 99, size), 10 * size, rules=rules)
    front = bikp.solve(problem, time_limit=0)
    tracemalloc.start()
    try:
        bikp.solve(problem, time_limit=0)
        assert tracemalloc.get_traced_memory()[1] < len(rules) * size * 8 / 3
    finally:
        tracemalloc.stop()
    assert fits(problem, front.solutions).all() and len(front) > 1 and 0 < front.gap < np.inf
    check_front(problem, front)


def test_filling_follows_a_chain_of_needs_in_any_order():
    chain = [Row(np.array([k, k + 1]), np.array([1, -1]), 0, 1) for k in range(99)]
    matrix = Matrix.of([*chain, Row(np.arange(100), np.ones(100, np.int64), 0, 60)], 100)
    assert (
        fill_in_order(matrix, np.zeros(100, bool), np.arange(100)[::-1].copy()).tolist() == [True] * 60 + [False] * 40
    )


def test_all_solutions_is_refused_where_it_would_need_a_huge_matrix(monkeypatch):
    monkeypatch.setattr(settings, "MAX_DENSE_ENTRIES", 1000)
    with pytest.raises(bikp.SearchTooLarge, match="all_solutions is out of reach"):
        bikp.solve(load_case("release, 500", 0), all_solutions=True)


@given(st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=6), st.data())
def test_a_coarser_row_allows_all_that_the_row_did(values, data):
    choices = subsets(len(values))
    lower, upper = sorted(data.draw(st.sampled_from((choices @ values).tolist())) for _ in "12")
    matrix = Matrix.of([Row(np.arange(len(values)), np.array(values), lower, upper)], len(values))
    coarse = matrix.coarsened(100)
    assert np.abs(coarse.values).max() <= 100
    assert all(matrix.broken_by(choice).any() or not coarse.broken_by(choice).any() for choice in choices)


def test_a_paced_job_goes_only_as_far_as_its_turns():
    steps = []

    def count_to_ten(job):
        for step in range(10):
            job.tick()
            steps.append(step)
        return "done"

    job = Paced(count_to_ten, Monitor())
    assert (job.advance(3), len(steps), job.advance(4), len(steps), job.advance(4)) == (None, 3, None, 7, "done")


@given(st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=3), st.data())
def test_a_coarser_row_allows_every_quantity_that_the_row_did(values, data):
    """HiGHS gets one variable for all the pieces of a quantity, with the coefficient of a single copy."""
    pieces = Pieces.of(np.full(len(values), 6))
    counts = np.array([data.draw(st.integers(0, 6)) for _ in values])
    total, size = int(counts @ values), len(pieces.copies)
    matrix = Matrix.of([Row(np.arange(size), pieces.spread(np.array(values)), total, total)], size)
    coarse = matrix.coarsened(100, pieces.copies)
    assert coarse.lower[0] <= coarse.values[pieces.starts[:-1]] @ counts <= coarse.upper[0]


@pytest.mark.parametrize("path", ["bands", "highs"])
def test_a_floor_on_large_quantities_is_not_rounded_out_of_reach(path):
    """With its rows rounded piece by piece, and not copy by copy, HiGHS would prove this infeasible."""
    profits = [[-35458320, -484679100, 1444373, 6, -1494], [-104, 8, 540389, 10000010000000, -10879250]]
    sizes = np.array([2, 2, 0, 0, 0]) + 879763200000
    rules = [
        bikp.Rule(sizes, at_most=13196448000009),
        bikp.Rule([9, 3, 11, -3545832, -35458320], at_least=-53187432, at_most=-53187432),
    ]
    weights, capacity = [[9, 15, 16, 107419000, 1518589], sizes], [540132228, 11436921600008]
    problem = bikp.Knapsack(profits, weights, capacity, rules=rules, quantities=[5, 4, 2, 6, 4])
    with search_by(path):
        assert bikp.solve(problem).points.tolist() == true_points(problem)
