"""The merge against brute force and HiGHS."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import check_front, true_points
from test_wild_numbers import check_claims, rows, search_by

import bikp
from bikp.exact import settings
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.peers import best_reaching, merged_points


@st.composite
def wild_kits(draw):
    size = draw(st.integers(4, 11))
    cost, slots = draw(rows(size)), np.array(draw(st.lists(st.integers(0, 3), min_size=size, max_size=size)))
    profits = [-cost, *(draw(rows(size, signed=True)) for _ in range(draw(st.integers(1, 4))))]
    rules = [bikp.Rule(slots == slot, draw(st.sampled_from([0, 1])), 1) for slot in set(slots) - {0}]
    return bikp.Knapsack(profits, cost, draw(st.integers(0, int(cost.sum()))), rules=rules)


@given(wild_kits(), st.sampled_from([0, 0.05]), st.sampled_from([1, 100_000]), st.sampled_from([3, 10**6]))
def test_a_kit_has_the_front_of_brute_force(problem, max_gap, at_once, most):
    if points := true_points(problem):
        with search_by("merging"), pytest.MonkeyPatch.context() as patch:
            patch.setattr(settings, "MERGED_AT_ONCE", at_once)
            patch.setattr(settings, "MAX_STATES", most)
            front = bikp.solve(problem, max_gap=max_gap)
        assert front.gap <= max_gap
        check_claims(front, points)


def test_a_kit_needs_nothing_but_the_merge(caplog):
    problem = load_case("kit, 200", 2)
    with caplog.at_level("DEBUG", "bikp"):
        front = bikp.solve(problem)
    assert caplog.messages[0].startswith("round 1: merging; 0 corners open")
    assert np.array_equal(np.unique(front.archive.points, axis=0), merged_points(problem))
    check_front(problem, front)


def test_quantities_tied_by_equations_are_merged_alike_on_any_number_of_threads(caplog):
    problem = load_case("batches, 8", 2)
    with caplog.at_level("DEBUG", "bikp"):
        one, three = (bikp.solve(problem, threads=threads) for threads in (1, 3))
    assert "merging; 0 corners open" in caplog.text and np.array_equal(one.solutions, three.solutions)
    check_front(problem, one)
    points = one.archive.points
    for floors in points[:: len(points) // 5, 1:] + [1, 0]:
        ours = points[(points[:, 1:] >= floors).all(axis=1), 0].tolist()
        assert best_reaching(problem, floors)[0] == max(ours, default=None)
