"""The best few plans, against brute force."""

from importlib import import_module
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp.cli import main

PLANS = "item,cost,benefit,last year\nA,4,10,x\nB,3,9,\nC,5,11,x\nD,2,3,\nE,2,6,\n"


def drawn(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 6)
    return bikp.Knapsack(
        rng.integers(-3, 9, size) / rng.choice([1, 10]),
        rng.integers(0, 6, size),
        rng.integers(0, 16),
        quantities=rng.integers(0, 5, size) if rng.random() < 0.5 else None,
        rules=[bikp.Rule(rng.integers(-1, 3, size), at_least=rng.integers(-1, 3))],
        constants=[rng.integers(-9, 9)] if rng.random() < 0.3 else None,
        minimize=["profit 1"] * (rng.random() < 0.3),
    )


def every_plan(problem):
    """Each plan with its gain, in tenths."""
    most = [1] * len(problem.items) if problem.quantities is None else problem.quantities
    rule = problem.rules[0]
    return {
        plan: round(10 * problem.signs[0] * (problem.profits[0] @ plan + problem.constants[0]))
        for plan in product(*(range(own + 1) for own in most))
        if problem.weights @ plan <= problem.capacity and rule.values @ np.array(plan)[rule.items] >= rule.at_least
    }


def listed(ranking):
    return [tuple(row) for row in ranking.solutions.astype(int).tolist()]


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.integers(1, 12))
def test_the_best_plans_are_those_of_brute_force(seed, k):
    problem = drawn(seed)
    if not (gains := every_plan(problem)):
        with pytest.raises(bikp.Infeasible):
            bikp.best_plans(problem, k)
        return
    ranking = bikp.best_plans(problem, k)
    plans = listed(ranking)
    assert ranking.complete and ranking.gap == 0 and ranking.proved == len(plans) == len(set(plans))
    assert [gains[plan] for plan in plans] == sorted(gains.values(), reverse=True)[:k]
    assert np.allclose(ranking.points[:, 0], ranking.solutions @ problem.profits[0] + problem.constants)


@pytest.mark.filterwarnings("ignore:nothing that obeys")
@settings(max_examples=100)
@given(st.integers(0, 10**6), st.integers(0, 6), st.sampled_from([0, 0.3]))
def test_a_stopped_ranking_claims_only_what_is_true(seed, searches, max_gap):
    module = import_module("bikp.best_plans")
    problem, left, search = drawn(seed), [searches], module._best  # noqa: SLF001

    def stopping(problem, rows, monitor, *settings):
        left[0] -= 1
        if left[0] < 0:
            monitor.stop()
        return search(problem, rows, monitor, *settings)

    if gains := every_plan(problem):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(module, "_best", stopping)
            ranking = bikp.best_plans(problem, 8, max_gap=max_gap)
        values, best = [gains[plan] for plan in listed(ranking)], sorted(gains.values(), reverse=True)
        assert values == sorted(values, reverse=True) and values[: ranking.proved] == best[: ranking.proved]
        assert not ranking.complete or values == best[:8]
        for plan in gains.keys() - set(listed(ranking)) if ranking.gap < np.inf else ():
            assert gains[plan] <= values[-1] + ranking.gap * abs(values[-1])


def test_the_command_says_what_goes_in_and_out(tmp_path, capsys):
    (tmp_path / "plans.csv").write_text(PLANS)
    flags = ["--capacity", "9", "--criteria", "benefit", "--best", "3", "--output", str(tmp_path / "best.csv")]
    main(["solve", str(tmp_path / "plans.csv"), *flags])
    words, table = capsys.readouterr().out, pd.read_csv(tmp_path / "best.csv", keep_default_na=False)
    assert "3 plans; proved the best." in words and "2. benefit 22: in D; out E" in words
    assert table.benefit.tolist() == [25, 22, 21] and table["items"].tolist() == ["A; B; E", "A; B; D", "A; C"]
    assert table["in"].tolist() == ["", "D", "C"] and table["out"].tolist() == ["", "E", "B; E"]


def test_a_shortlist_is_the_first_few():
    ranking = bikp.best_plans(bikp.Knapsack([5, 4, 3], [3, 2, 2], 5), 4)
    assert ranking.shortlist(2).points.tolist() == [[9], [8]] and ranking.highlights() == {"Best": 0}


def test_several_criteria_are_refused():
    with pytest.raises(bikp.InputError, match="by one criterion"):
        bikp.best_plans(bikp.Knapsack([[1], [2]], [1], 1), 2)
