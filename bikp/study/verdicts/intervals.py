"""Estimates with their 95% intervals. All of them repeat exactly."""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from bikp.study.statistics import LEVEL, Estimate, kind_of, tester
from bikp.study.verdicts.published import Claim, paper_value, printed_range

RESAMPLES = 1000


class Interval(NamedTuple):
    """An estimate with its 95% interval. It prints with a format: `f"{interval:.1%}"` is "4.0% (3.1% to 4.9%)"."""

    value: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ({self.low:{spec}} to {self.high:{spec}})"

    def holds(self, above: float = -np.inf, below: float = np.inf) -> bool | None:
        """Whether the true value lies between these limits; None if the interval reaches both sides of one."""
        if above < self.low and self.high < below:
            return True
        return False if self.high <= above or below <= self.low else None

    def verdict(self, above: float = -np.inf, below: float = np.inf) -> str:
        return {True: "reproduced", False: "differs", None: "inconclusive"}[self.holds(above, below)]


def interval(sample: Any, estimate: Callable[[Any], Any] = np.mean) -> Interval:
    """By resampling the rows of an array, a series or a frame, which must be independent."""
    is_pandas, count = isinstance(sample, pd.Series | pd.DataFrame), len(sample)
    sample = sample if is_pandas else np.asarray(sample)
    if count < 2:
        return Interval(float(estimate(sample)) if count else np.nan, -np.inf, np.inf)
    rng = np.random.default_rng(zlib.crc32(str(count).encode()))
    rows = sample.iloc if is_pandas else sample
    values = np.array([estimate(rows[rng.integers(count, size=count)]) for _ in range(RESAMPLES)], float)
    # Student's tails in place of the normal ones, or a small sample's interval would be too narrow.
    tail = stats.norm.cdf(np.sqrt(count / (count - 1)) * stats.t.ppf(LEVEL / 2, count - 1))
    return Interval(float(estimate(sample)), *np.nanquantile(values, [tail, 1 - tail]).tolist())


def mean_of(values: pd.Series) -> Interval:
    """With Student's interval: resampling would understate the doubt in a handful of instances."""
    half = stats.t.isf(LEVEL / 2, len(values) - 1) * values.sem()
    return Interval(values.mean(), values.mean() - half, values.mean() + half)


def share(successes: int, trials: int) -> Interval:
    """Exact for independent trials, so 60 of 60 is not taken for certainty."""
    low, high = stats.binomtest(int(successes), int(trials)).proportion_ci(1 - LEVEL)
    return Interval(successes / trials, low, high)


def ratio(top: Interval, bottom: Interval) -> Interval:
    """Of two independent positive estimates: on a scale of logarithms their errors add in squares."""
    with np.errstate(divide="ignore", invalid="ignore"):
        (a, a_low, a_high), (b, b_low, b_high) = np.log(top), np.log(bottom)
        errors = np.array([0, -np.hypot(a - a_low, b_high - b), np.hypot(a_high - a, b - b_low)])
        return Interval(*np.exp(a - b + errors))


def geometric_mean(ratios: list[Interval]) -> Interval:
    """Of independent positive estimates. Small samples are skewed, so the value need not lie at the centre."""
    with np.errstate(divide="ignore", invalid="ignore"):
        values, lows, highs = np.log(np.maximum(ratios, 0)).T
        centre, half = np.mean((lows + highs) / 2), np.linalg.norm((highs - lows) / 2) / len(ratios)
    low, high = np.exp([centre - half, centre + half]) if np.isfinite(half) else (0, np.inf)
    return Interval(float(np.exp(values.mean())), float(low), float(high))


def over_paper(
    study: str, cell: tuple[str, ...], sample: ArrayLike, paper_size: int, estimate: Estimate = np.mean
) -> Interval:
    """Our statistic divided by the paper's. `sample` has a row for each of our instances.

    The interval allows for chance in our sample, for chance in the paper's of `paper_size`, and for its rounding.
    """
    cell, sample = Claim(*cell), np.asarray(sample, dtype=float)
    least, most = printed_range(study, cell)
    rng = np.random.default_rng(zlib.crc32(repr(tuple(cell)).encode()))
    low, high, _ = tester(sample, paper_size, estimate, rng)((least, most))
    ours = estimate(sample)
    if kind_of(estimate) == "extreme":  # Ours is the extreme that is typical of the paper's number of instances.
        typical = 0.5 ** (1 / paper_size)
        ours = np.quantile(sample, typical if estimate is np.max else 1 - typical, method="inverted_cdf")
    return Interval(ours / paper_value(study, *cell), low / most, high / least)
