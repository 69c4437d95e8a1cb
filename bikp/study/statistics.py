"""Could a paper's value have come from a sample like ours? Tests that hold their level."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

LEVEL = 0.05
DRAWS = 2000
# A small sample understates heavy tails, so a spread is always given a little more than the normal kurtosis of 3.
LEAST_KURTOSIS = 4
Estimate = Callable[..., Any]


class Test(NamedTuple):
    """The 95% interval for the paper's value, and the two-sided p of the value that it prints."""

    low: float
    high: float
    p: float


Range = tuple[float, float]
Tester = Callable[[Range], Test]


def spread(values: np.ndarray, axis: int | None = None) -> float:
    return np.std(values, axis, ddof=1)


def kind_of(estimate: Estimate) -> str:
    return {np.mean: "mean", spread: "spread", np.max: "extreme", np.min: "extreme"}.get(estimate, "other")  # type: ignore[call-overload]


def tester(sample: np.ndarray, size: int, estimate: Estimate, rng: np.random.Generator, draws: int = DRAWS) -> Tester:
    """Simulates second samples once, and can then test any printed value against them.

    A bootstrap alone raises too many false alarms on few or skewed values. So a mean or a spread differs only if a
    fitted distribution rejects it too.
    """
    if estimate is np.max:
        return lambda printed: _by_rank(sample, size, *printed)
    if estimate is np.min:
        return lambda printed: _mirrored(_by_rank(-sample, size, -printed[1], -printed[0]))
    testers = [_by_bootstrap(sample, size, estimate, rng, draws)]
    if kind_of(estimate) != "other":
        testers.append(partial(_within, estimate(_fitted_samples(sample, size, rng, draws), axis=1), LEVEL))
    if estimate is spread and sample.std() > 0:
        testers.append(partial(_within, _spreads_by_kurtosis(sample, size, rng, draws), LEVEL))

    def most_lenient(printed: Range) -> Test:
        lows, highs, ps = zip(*(test(printed) for test in testers), strict=True)
        return Test(min(lows), max(highs), max(ps))

    return most_lenient


def _mirrored(test: Test) -> Test:
    return Test(-test.high, -test.low, test.p)


def _by_rank(sample: np.ndarray, size: int, least: float, most: float) -> Test:
    """Exact for any distribution: how many of our values exceed the largest of the paper's."""
    count, falling = len(sample), np.append(np.sort(sample)[::-1], -np.inf)
    # The chance that the r largest of all the values are ours, for r from 0 to count + 1.
    at_least = np.cumprod(np.append(1, (count - np.arange(count + 1)) / (count + size - np.arange(count + 1))))
    too_low, too_high = at_least[(sample > most).sum()], 1 - at_least[(sample >= least).sum() + 1]
    fewest, furthest = (1 - at_least[1:] < LEVEL / 2).sum(), (at_least >= LEVEL / 2).sum() - 1
    return Test(falling[furthest], falling[fewest - 1] if fewest else np.inf, min(2 * too_low, 2 * too_high, 1))


def _by_bootstrap(sample: np.ndarray, size: int, estimate: Estimate, rng: np.random.Generator, draws: int) -> Tester:
    """Resample twice: once for what the population might be, and once for the paper's draw from it."""
    count = len(sample)
    rows = np.take_along_axis(rng.integers(count, size=(draws, count)), rng.integers(count, size=(draws, size)), 1)
    if kind_of(estimate) == "other":
        values = np.array([estimate(sample[own]) for own in rows])
    else:
        values = np.asarray(estimate(sample[rows], axis=1))
    # Student's tails in place of the normal ones, because the spread is itself an estimate (Hesterberg 2015).
    stretch = np.sqrt(count / (count - 1))
    level = 2 * stats.norm.cdf(stretch * stats.t.ppf(LEVEL / 2, count - 1))

    def test(printed: Range) -> Test:
        low, high, p = _within(values, level, printed)
        return Test(low, high, 2 * stats.t.cdf(stats.norm.ppf(p / 2) / stretch, count - 1))

    return test


def _fitted_samples(sample: np.ndarray, size: int, rng: np.random.Generator, draws: int) -> np.ndarray:
    """Second samples from a normal or lognormal fit, with its own uncertainty: the t and F tests, by simulation."""
    count = len(sample)
    skewed = sample.min() > 0 and np.log(sample).std() * stats.gmean(sample) < sample.std()  # The likelier of the two.
    values = np.log(sample) if skewed else sample
    scales = spread(values) * np.sqrt((count - 1) / rng.chisquare(count - 1, (draws, 1)))
    drawn = values.mean() + scales * (rng.normal(size=(draws, 1)) / np.sqrt(count) + rng.normal(size=(draws, size)))
    return np.exp(drawn) if skewed else drawn


def _spreads_by_kurtosis(sample: np.ndarray, size: int, rng: np.random.Generator, draws: int) -> np.ndarray:
    """The F test with fewer degrees of freedom for heavier tails. Taken around the median, kurtosis is less biased."""
    kurtosis = max(np.mean((sample - np.median(sample)) ** 4) / sample.var() ** 2, LEAST_KURTOSIS)
    theirs, ours = 2 * (np.array([size, len(sample)]) - 1) / (kurtosis - 1)
    return spread(sample) * np.sqrt(rng.f(theirs, ours, draws))


def _within(values: np.ndarray, level: float, printed: Range) -> Test:
    values = values[~np.isnan(values)]
    if not len(values):
        return Test(-np.inf, np.inf, 1.0)
    low, high = np.quantile(values, [level / 2, 1 - level / 2], method="inverted_cdf")
    return Test(low, high, min(2 * (values <= printed[1]).mean(), 2 * (values >= printed[0]).mean(), 1))
