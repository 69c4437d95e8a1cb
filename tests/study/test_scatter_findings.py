"""Each finding on the scatter search paper can fail, and the rival readings are what they say."""

import numpy as np
import pandas as pd
import pytest

import bikp
from bikp import scatter
from bikp.scatter.multipliers import PAPERS_NORM
from bikp.study.paths import shipped
from bikp.study.scatter import findings, inputs, measure, probes, readings, results
from bikp.study.verdicts import DEPENDS, DIFFERS, NOT_TESTABLE, REPRODUCED
from bikp.support.archive import Archive


def summary(name):
    return pd.read_csv(shipped(f"data/results/scatter/{name}/summary.csv"))


def test_step_rules():
    stalled = pd.DataFrame({"Rule 1, early": [10.0] * 30, "Rule 1": 10.0, "Rule 2": 9.0})
    for finding in (findings.rule_1_stagnates, findings.rule_2_wins):
        assert finding(stalled).verdict == REPRODUCED and finding(stalled.head(2)).verdict == NOT_TESTABLE
        assert finding(stalled.assign(**{"Rule 2": 10.0})).verdict == DIFFERS


def test_dominance_needs_whole_runs_and_the_default_rival():
    fitted = summary("original_rivals").query("method == 'SPEA, no write-back'")
    default = summary("original_runs").query("full and method == 'SPEA'")
    assert findings.rival_is_dominated(fitted, default).verdict == REPRODUCED
    assert findings.rival_is_dominated(fitted, default.assign(dominated_by_bcss=0.99)).verdict == DEPENDS
    nearly = fitted.assign(dominated_fitted=0.99, dominated_default=0.99)
    assert findings.rival_is_dominated(nearly, default).verdict == DIFFERS
    assert findings.rival_is_dominated(fitted.assign(effort=5), default).verdict == NOT_TESTABLE
    assert findings.rival_count(fitted.assign(points=3 * fitted.points), "SPEA").verdict == DIFFERS


def test_closeness_can_fail():
    far = summary("original_closeness").assign(gap_mean=1.0, reached=0.5)
    assert findings.close_and_dispersed(far).verdict == DIFFERS


def test_large_instances():
    authors, fresh = (results.large({"summary": summary(name)}) for name in ("original_large", "large"))
    assert findings.trends(authors).verdict == REPRODUCED and findings.trends(fresh).verdict == NOT_TESTABLE
    assert findings.trends(authors.assign(**{"mean gap": -authors["mean gap"]})).verdict == DIFFERS
    assert findings.fresh_instances_agree(fresh.assign(points=2 * fresh.points), "points").verdict == DIFFERS
    assert findings.fresh_instances_agree(fresh[fresh["index"] < 2], "points").verdict == NOT_TESTABLE


@pytest.mark.parametrize(
    ("key", "change", "verdict"),
    [
        ("upper-frontier", "least_looseness = -1", DIFFERS),
        ("loose-surrogate", "looseness = 0.1", DIFFERS),
        ("unlike-solutions", "pair_distance = 1 / constraints\ninitial_points = points", DIFFERS),
        ("initial-solutions", "random_start_gap = gap_mean", DIFFERS),
        ("no-improvement", "improvable = 0", REPRODUCED),
        ("no-improvement", "improvable = 0.5", DEPENDS),
        ("initial-solutions", "capacity_ratio = 0.3", NOT_TESTABLE),
    ],
)
def test_the_probes_follow_their_evidence(key, change, verdict):
    assert findings.PROBES[f"scatter-{key}"](summary("causes").eval(change)).verdict == verdict


def test_a_better_repair_would_show():
    repairs = summary("repairs")
    assert findings.repair_is_best(repairs.assign(gap_mean=1 / repairs.gap_mean)).verdict == DIFFERS


def test_an_edited_recipe_marks_its_runs(monkeypatch):
    assert "edited" not in measure.measure_large(20, 2, 0, 1, 5, 2, seed=0)["summary"][0]
    monkeypatch.setattr(inputs, "random_instance", lambda *shape, **_: scatter.random_instance(*shape[:2], least=5))
    assert measure.measure_large(20, 2, 0, 1, 5, 2, seed=0)["summary"][0]["edited"]


def test_room_and_the_relaxation_by_hand():
    instance = bikp.Knapsack([[2, 2], [2, 2]], [2, 2], 3).instance
    assert probes.relaxed_point(instance, np.array([2, 2])) == pytest.approx([3, 3])
    assert probes.improvable(instance, Archive.of(instance, np.array([[True, False], [False, False]]))) == 0.5


def test_the_settled_reading_is_bcss_and_each_rival_changes_it(monkeypatch):
    problem = scatter.random_instance(150, 5)
    monkeypatch.setattr(readings, "original_instance", lambda *_: problem)
    rows = {name: readings.measure_reading(150, 5, 0, name, 0)["summary"][0] for name in readings.RIVALS}
    settled = rows.pop(readings.SETTLED)
    assert settled["points"] == len(bikp.solve(problem, "bcss", norm=PAPERS_NORM))
    assert [name for name, row in rows.items() if row == settled] == []
