from functools import partial

import numpy as np
import pandas as pd
import pytest

from bikp import cores
from bikp.cores.stepping import stepped_dantzig, stepped_orders
from bikp.study.claims import NOT_COMPARABLE, UNEXPLAINED, Claim, Ledger, published
from bikp.study.findings import all_claims
from bikp.study.statistics import LEVEL, compare, spread

CLAIM = Claim("Table", "row", "column")
SAMPLE = np.random.default_rng(0).normal(100, 5, 60)
LARGE_SAMPLE = np.random.default_rng(0).normal(100, 5, 1000)


def judged(paper, judge, neighbour="1"):
    ledger = Ledger("cores")
    ledger.published = {CLAIM: paper, CLAIM._replace(row="other"): neighbour}
    judge(ledger)
    return ledger


def entry(*arguments):
    return judged(*arguments).frame().iloc[0]


def statistic(estimate, sample=SAMPLE):
    return lambda ledger: ledger.statistic(CLAIM, sample, 15, estimate)


@pytest.mark.parametrize(
    ("judge", "right", "wrong"),
    [
        (lambda ledger: ledger.example(CLAIM, 0.2549), "0.25", "0.250"),
        (lambda ledger: ledger.example(CLAIM, "0110"), "0110", "0101"),
        (lambda ledger: ledger.universal(CLAIM, [3, 3, 3]), "3", "4"),
        (lambda ledger: ledger.universal(CLAIM, [0] * 99 + [ledger.paper(*CLAIM) * 2]), "0", "1"),
        (lambda ledger: ledger.statement(CLAIM, ledger.paper(*CLAIM) < 2, ""), "1", "3"),
        (
            lambda own: own.pattern(CLAIM, pd.Series(SAMPLE), lambda s: s.mean() > own.paper(*CLAIM), "", True),
            "9",
            "200",
        ),
        (statistic(np.mean), "101", "106"),
        (statistic(np.mean, SAMPLE[:8]), "101", "110"),
        (statistic(spread), "4.0", "12.0"),
        (statistic(spread), "4.0", "1.5"),
        (statistic(np.max, LARGE_SAMPLE), "108", "99"),
        (statistic(np.min, LARGE_SAMPLE), "92", "102"),
        (statistic(partial(np.percentile, q=75)), "103", "95"),
    ],
)
def test_each_kind_of_check_fails_on_a_wrong_value(judge, right, wrong):
    assert entry(right, judge).verdict == "reproduced"
    assert entry(wrong, judge)[["verdict", "reason"]].tolist() == ["differs", UNEXPLAINED]


def test_precision_comes_from_the_column():
    judge = statistic(np.mean, SAMPLE / 400)
    assert (entry("0", judge).verdict, entry("0", judge, "5.2").verdict) == ("reproduced", "differs")
    assert Ledger("cores").printed_range(("Table 9", "n = 100", "SS mean")) == pytest.approx((-0.05, 0.05))


@pytest.mark.parametrize(
    ("paper", "judge"),
    [
        ("0.5", statistic(np.mean, SAMPLE - 100)),
        ("900", statistic(np.max)),
        ("108", statistic(np.max)),
        ("1", statistic(np.min)),
        ("0", statistic(np.mean, SAMPLE - 100)),
        ("100", lambda own: own.pattern(CLAIM, pd.Series(SAMPLE), lambda s: s.mean() > SAMPLE.mean(), "", True)),
    ],
)
def test_a_pass_without_power_is_inconclusive(paper, judge):
    assert entry(paper, judge).verdict == "inconclusive"


POPULATIONS = {
    "normal": lambda rng, count: rng.normal(10, 1, count),
    "skewed": lambda rng, count: 5 + rng.gamma(3, 1, count),
    "like type 5": lambda rng, count: rng.lognormal(0, 1.5, count),
}


@pytest.mark.parametrize("population", POPULATIONS)
@pytest.mark.parametrize(
    ("estimate", "count"), [(np.mean, 15), (spread, 15), (spread, 30), (np.max, 15), (np.mean, 150)]
)
def test_about_one_true_value_in_twenty_or_fewer_misses(population, estimate, count):
    rng, draw, trials = np.random.default_rng(1), POPULATIONS[population], 400
    values = [estimate(draw(rng, 15)) for _ in range(trials)]
    misses = sum(compare(draw(rng, count), 15, estimate, (value, value), rng, 400).p < LEVEL for value in values)
    assert 0 < misses / trials < LEVEL + 2 * np.sqrt(LEVEL / trials)


def test_a_run_unlike_the_papers_gets_no_verdict():
    assert entry("1", statistic(np.mean, [1] * 4)).verdict == "not testable"
    assert entry("1", statistic(np.max, SAMPLE[:14])).verdict == "not testable"
    assert entry("1", lambda ledger: ledger.statistic(CLAIM, [1] * 30, 30, comparable=False)).verdict == "not testable"


def test_a_fitted_reading_earns_no_tick():
    ledger = judged("101", statistic(np.mean))
    ledger.mark_as_fitted([CLAIM], "another norm")
    assert ledger.frame().verdict.item() == "depends on the reading"


def test_a_tiny_step_in_lambda_agrees_with_exact_arithmetic():
    problem = cores.random_instance(2, 30)
    assert np.array_equal(stepped_dantzig(problem, 1e-8), cores.dantzig_solutions(problem).solutions)
    orders = cores.efficiency_orders(cores.example_1())
    assert [len(stepped_orders(orders, step).swaps_done) for step in (1e-6, 0.002)] == [14, 13]


@pytest.mark.parametrize("study", ["grouped"])
def test_every_published_value_has_a_committed_verdict(repository, study):
    claims = all_claims(study, repository)
    expected = {claim: value for claim, value in published(study).items() if claim.column != "instances"}
    assert {Claim(*row[:3]): row.paper for row in claims.itertuples(index=False)} == expected
    assert ((claims.verdict == "reproduced") == (claims.reason == "")).all()
    assert not (claims.reason == NOT_COMPARABLE).any()
    alarms = pd.concat(map(pd.read_csv, repository.glob(f"data/results/{study}/*/false_alarms.csv")))
    assert alarms.rate.mean() < LEVEL + 2 * np.sqrt(LEVEL / (20 * len(alarms)))
