"""The intervals for a second sample, and the released notebooks' way to them."""

from functools import partial

import numpy as np
import pytest

from bikp.study import statistics
from bikp.study.released.ledger import Ledger
from bikp.study.statistics import LEVEL, spread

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
    tests = (statistics.tester(draw(rng, count), 15, estimate, rng, 400) for _ in values)
    misses = sum(test((value, value)).p < LEVEL for value, test in zip(values, tests, strict=True))
    assert 0 < misses / trials < LEVEL + 2 * np.sqrt(LEVEL / trials)


@pytest.mark.parametrize(
    ("estimate", "right", "wrong"),
    [
        (np.mean, 101, 106),
        (spread, 4, 12),
        (np.max, 108, 99),
        (np.min, 92, 102),
        (partial(np.percentile, q=75), 103, 95),
    ],
)
def test_each_kind_of_interval_leaves_out_a_wrong_value(estimate, right, wrong):
    rng = np.random.default_rng(0)
    low, high, _ = statistics.tester(rng.normal(100, 5, 1000), 15, estimate, rng)((right, right))
    assert low < right < high and not low < wrong < high


@pytest.mark.parametrize(
    ("mean", "count", "verdict"), [(125, 60, "reproduced"), (250, 60, "differs"), (125, 4, "not testable")]
)
def test_a_released_notebook_still_judges_a_single_value(mean, count, verdict):
    ledger = Ledger("cores")
    ledger.statistic(("Table 2", "n = 100", "mean T"), np.random.default_rng(0).normal(mean, 5, count), 30)
    ledger.example(("Example 1", "orders"), 14 if verdict == "reproduced" else 15)
    assert list(ledger.frame().verdict) == [verdict, "reproduced" if verdict == "reproduced" else "differs"]
