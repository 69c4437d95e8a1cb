"""Valid input that is hard on the solver's guards, with the right answers."""

import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from oracles import check_gap, true_points

import bikp
from bikp.exact import settings
from bikp.exact.corners.directions import survey
from bikp.study.benchmarks.families import load_case
from bikp.support.highs import Model
from bikp.support.monitor import Monitor


def test_a_group_far_heavier_than_a_cut_allows():
    problem = bikp.GroupedKnapsack([6] * 107, [0, 1, 2] + [3] * 104, [50, 40, 30, 1], [10] + [5] * 208)
    assert bikp.assign(problem, "2mkp").reward == 50


def test_an_equality_beyond_what_highs_can_hold():
    row = [409418147942768, 165869788640387, 409418147942770, 371896563994212, 409418147942770]
    row += [145652041026603, 314708052915694, 243817034884957, 409418147942769]
    with pytest.raises(bikp.Infeasible):
        bikp.solve(bikp.Knapsack([[1] * 9], None, None, rules=[bikp.Rule(row, *[2044630855503657] * 2)]))
    model = Model(np.ones(9), 1, np.array([row]), -np.inf, np.array([10**15]))
    assert model.maximise(Monitor()) is None and not model.solved and not model.infeasible


def test_pivots_that_rounding_leads_in_a_circle():
    profits = [[11, 14, 11, 8, 13], [470427818643, 6034362621164, 7935894141487, 4211089362157, 5408291080202]]
    weights = [[11, 14, 11, 8, 13], [3875246543654, 8133511988317, 7836939963177, 2368638805521, 1142526442662]]
    problem = bikp.Knapsack(profits, weights, [46, 24103963939812], quantities=[0, 3, 6, 3, 1])
    assert bikp.solve(problem, time_limit=100).points.tolist() == true_points(problem)


def test_a_gap_that_moves_a_corner_beyond_every_total():
    profits = [
        [393, 317, 971, 106, 378, 362, 273, 725, 190],
        [-8, -6, -17, -18, -17, -16, -1, -19, -8],
        [0, -17, -6, -15, -19, -6, -19, -6, -2],
        [4043632200747, 1512309802406, 0, 6899, 44585530, 21130, 559170, 929449, 35],
    ]
    weights = [910381, 90444, 2178852, 184, 2708457544206, 550275083, 76, 42, 26101731]
    front = bikp.solve(problem := bikp.Knapsack(profits, weights, 2709036190434), max_gap=0.2)
    assert front.gap <= 0.2
    check_gap(front, true_points(problem))


def test_a_shortlist_of_equivalent_solutions_is_not_complete():
    short = bikp.solve(bikp.Knapsack([[1, 1, 1], [1, 1, 1]], [1, 1, 1], 1), all_solutions=True).shortlist(2)
    assert (short.complete, short.gap) == (False, 0)


@pytest.mark.parametrize("threads", [1, 4])
def test_too_many_corners_are_never_dropped_in_silence(monkeypatch, threads):
    problem = load_case("4 criteria, 25", 0)
    whole = bikp.solve(problem)
    monkeypatch.setattr(settings, "MAX_ZONES", 150)
    with pytest.raises(bikp.SearchTooLarge) as caught:
        bikp.solve(problem, threads=threads)
    check_gap(caught.value.result, whole.points)


def test_a_long_presolve_heeds_the_clock(monkeypatch):
    monkeypatch.setattr(settings, "QUICK_VISITS", 5)
    chain = [bikp.Rule({k + 1: 1, k: -1}, at_most=0) for k in range(20)]
    front = bikp.solve(bikp.Knapsack([range(21)], [1] * 21, 9, rules=chain), time_limit=0)
    assert (front.points.tolist(), front.complete, front.gap) == ([[0]], False, np.inf)


def test_a_stop_during_the_survey_of_directions_leaves_a_true_gap(monkeypatch):
    problem, surveyed = load_case("3 criteria, 40", 0), []
    whole = bikp.solve(problem)
    monkeypatch.setattr(settings, "QUICK_GRID_WORK", 400)
    assert np.array_equal(bikp.solve(problem).solutions, whole.solutions)

    def counting(model, bands, prices):
        surveyed.append(len(bands))
        return survey(model, bands, prices)

    monkeypatch.setattr("bikp.exact.corners.zones.survey", counting)
    stopped = bikp.solve(problem, time_limit=0)
    assert sum(surveyed) <= 2 * 400 / 40 and stopped.gap < np.inf
    check_gap(stopped, whole.points)


@pytest.mark.parametrize(("seconds", "names", "minimal"), [(100, ("some", "none"), True), (0, None, False)])
def test_a_conflict_says_whether_it_is_minimal(monkeypatch, caplog, seconds, names, minimal):
    monkeypatch.setattr(settings, "CONFLICT_SECONDS", seconds)
    rules = [bikp.Rule([1, 1], 1, name="some"), bikp.Rule([1, 0], 0, name="idle"), bikp.Rule([1, 1], 0, 0, "none")]
    with caplog.at_level("INFO", "bikp"), pytest.raises(bikp.Infeasible) as caught:
        bikp.solve(bikp.Knapsack([[1, 2]], None, None, rules=rules))
    assert "no choice of items obeys the rules" in caplog.text
    assert (caught.value.conflict, caught.value.minimal) == (names or ("some", "idle", "none"), minimal)
    assert ("without any one" in str(caught.value)) == minimal


USERS_OWN_SOLVE = """
import highspy, bikp
def own_solve():
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 3)
    model.maximize(model.addIntegral(ub=2))
    return model.getObjectiveValue()
ours = lambda: bikp.cores.separation(bikp.Knapsack([[4, 1], [6, 1]], [1, 1], 1), [True, False])[0]
print(own_solve(), ours(), own_solve())
"""


def test_a_users_own_highs_with_other_threads_disturbs_neither():
    assert subprocess.check_output([sys.executable, "-c", USERS_OWN_SOLVE], text=True).split()[-3:] == [
        "2.0",
        "5.0",
        "2.0",
    ]


@pytest.mark.parametrize("criteria", [1, 2, 4])
def test_any_name_can_be_drawn(criteria, tmp_path):
    names = [f"{k}\udce9\x01\ufffe" for k in range(4)]
    problem = bikp.Knapsack(np.eye(criteria, 4), [1] * 4, 1, items=names, criteria=names[:criteria])
    bikp.solve(problem).plot().figure.savefig(tmp_path / "front.svg")
    assert ElementTree.parse(tmp_path / "front.svg").getroot().tag.endswith("svg")
