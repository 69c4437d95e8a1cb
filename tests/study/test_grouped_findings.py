"""The verdicts on the paper about grouped items can fail, other people's runs get none, and figures mark its values."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from bikp import GroupedKnapsack, InputError
from bikp.grouped.paper.breaking import THEOREMS, breaking_instance
from bikp.grouped.paper.instances import VARIANTS
from bikp.study.experiment import Workspace
from bikp.study.grouped import figures, findings, guarantees, propositions, results, variant_figures
from bikp.study.grouped.results import by_method
from bikp.study.verdicts import DEPENDS, DIFFERS, INCONCLUSIVE, NO_VERDICT, REPRODUCED, UNTESTED


@pytest.fixture(scope="module")
def study():
    yield results.load(Workspace("grouped", "test", "."), *VARIANTS)
    plt.close("all")


@pytest.fixture(scope="module")
def runs(study):
    return study.runs[study.runs["index"] < 600]


def changed(runs, column, rows, change):
    return runs.assign(**{column: runs[column].mask(runs.eval(rows), change(runs[column]))})


@pytest.mark.parametrize(
    "change",
    [
        lambda runs: runs[runs["index"] < 30],
        lambda runs: runs[runs.variant != "R0"],
        lambda runs: runs.assign(max_nodes=10),
        lambda runs: runs.assign(max_gap=0.2),
        lambda runs: runs.assign(edited=True),
        lambda runs: runs.assign(file="mine.csv"),
    ],
)
def test_another_run_is_not_testable(runs, change):
    assert findings.swaps(change(runs)) == findings.excess_order(change(runs)) == UNTESTED


@pytest.mark.parametrize(
    ("judge", "column", "rows", "change"),
    [
        (findings.excess_order, "excess", "method in ['3mKP', '100mKP']", lambda excess: excess + 50),
        (findings.swaps, "excess", "variant == 'R0'", lambda excess: excess + 5),
        (findings.excess_tail, "excess", "variant == 'R0'", lambda excess: 3 * excess),
        (findings.more_cuts_elsewhere, "excess", "method == '100mKP'", lambda excess: excess + 5),
        (findings.reward_ratio, "ratio", "variant == 'R0'", lambda ratio: 0.7 * ratio),
        (findings.mostly_near, "ratio", "variant == 'R0'", lambda ratio: 0.7 * ratio),
        (findings.no_gain, "ratio", "method == '2mKP'", lambda ratio: ratio - 0.03),
        (findings.light_groups, "ratio", "variant == 'R1'", lambda ratio: ratio - 0.2),
        (findings.noise, "ratio", "variant == 'R3'", lambda ratio: ratio - 0.2),
        (findings.unequal, "ratio", "variant == 'unequal'", lambda ratio: ratio - 0.2),
    ],
)
def test_a_finding_can_fail(runs, judge, column, rows, change):
    worse = judge(changed(runs, column, rows, change)).verdict
    assert worse not in (REPRODUCED, judge(runs).verdict)


def test_a_finding_that_differs_can_hold(runs):
    assert findings.more_cuts(runs).verdict == findings.other_rewards(runs).verdict == DIFFERS
    assert findings.more_cuts(changed(runs, "excess", "method == '100mKP'", lambda own: own - 1)).verdict == REPRODUCED
    lower = changed(runs, "ratio", "variant != 'R0'", lambda own: own - 0.3)
    assert findings.other_rewards(lower).verdict == REPRODUCED


def test_a_tie_dominates_only_weakly_and_no_reading_gets_a_tick(study):
    frontier = pd.DataFrame({"variant": "R0", "index": 0, "excess": [0, 0, 1, *range(2, 10)]})
    plans = results.plans_of(frontier.assign(reward=[4, 5, 3, *range(6, 14)]), study.instances.assign(bound=5))
    assert (np.flatnonzero(plans.dominated).tolist(), np.flatnonzero(plans.weakly).tolist()) == ([2], [0, 2])
    assert plans.beyond_line[:4].tolist() == pytest.approx([-0.2, 0, -0.41, 0.18])
    assert findings.dominated(study.runs, study.plans).verdict == DEPENDS
    assert findings.dominated(study.runs, study.plans.assign(weakly=study.plans.dominated)).verdict == DIFFERS
    assert findings.line(study.runs, study.plans).verdict == NO_VERDICT


def marks(figure):
    return [tuple(line.get_xydata()[0]) for line in figure.axes[0].lines if line.get_marker() == "D"]


def test_the_papers_values_stand_in_their_algorithms_row(study, runs):
    instances, ratio = study.instances.loc[["R0"]], by_method(runs, "ratio", "max")
    expected = [(0.69, 2), (0.79, 2), (0.89, 2), (0.78, 3), (0.83, 5)]
    assert marks(figures.reward_ratio(ratio.loc["R0"], instances)) == expected
    assert results.quotes(instances.assign(edited=True), "Reward ratio") == []
    table = ratio.groupby("variant").median().loc[["R0", "R2"]]
    assert [y for _, y in marks(variant_figures.ratio_percentile(table, 5, study.instances))] == [
        0.79,
        0.78,
        0.83,
        0.73,
    ]
    assert marks(variant_figures.ratio_percentile(table, 50, study.instances)) == []
    with pytest.raises(InputError, match="R9"):
        results.load(Workspace("grouped", "test", "."), "R9")


@pytest.mark.parametrize("case", THEOREMS)
def test_breaking_instances_meet_their_case(case):
    for index in range(20):
        instance = breaking_instance(case, index, np.random.default_rng(index)).instance
        assert instance.eligible().all()
        assert "equal" not in case or len(set(instance.capacities)) == 1
        assert "heavy" not in case or 2 * instance.weights.min() > instance.capacities.max()


@pytest.mark.parametrize(("name", "weaker"), [("lp", "every group"), ("kp", "lp"), ("2mkp", "kp"), ("3mkp", "2mkp")])
def test_the_next_weaker_algorithm_fails_a_guarantee(name, weaker):
    def verdict(algorithm, problems):
        row = guarantees.check(algorithm, guarantees.table_2()[name, case], problems, [0] * len(problems))
        return guarantees.hold(pd.DataFrame.from_dict({(name, case): row}, orient="index")).verdict

    case, rng = "equal capacities", np.random.default_rng(0)
    problems = [breaking_instance(case, index, rng) for index in range(8)]
    assert (verdict(name, problems), verdict(weaker, problems)) == (REPRODUCED, DIFFERS)
    assert verdict(name, [GroupedKnapsack([1], [0], [1], [2, 2])]) == INCONCLUSIVE


def test_the_propositions_hold_and_wrong_code_is_caught(monkeypatch):
    def verdicts():
        outcomes = propositions.greedy_is_optimal(problems), propositions.cuts_suffice(problems, [3])
        return {own.verdict for own in (*outcomes, propositions.extreme_point(), propositions.first_cut())}

    problems, excesses = propositions.small_problems(40, 0), propositions.tight_excesses([3])
    assert verdicts() == {REPRODUCED} == {propositions.are_tight(excesses).verdict}
    assert propositions.are_tight(excesses.assign(excess=0.1)).verdict == DIFFERS
    solve = propositions.solve_relaxation
    monkeypatch.setattr(propositions, "solve_relaxation", lambda problem: [v / 2 for v in solve(problem)])
    monkeypatch.setattr(propositions, "approximate", lambda problem, _: propositions.assign(problem))
    monkeypatch.setattr(propositions, "paper_value", lambda *_: 9)
    assert verdicts() == {DIFFERS}
