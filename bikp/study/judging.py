"""From evidence to the verdict on a *finding*: a claim in words, or a table taken as a whole.

Every rule here has three outcomes. The evidence can agree with the paper, contradict it, or be too weak for either.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from bikp.study.claims import (
    DEPENDS,
    DIFFERS,
    EXPERIMENT,
    INCONCLUSIVE,
    NOT_TESTABLE,
    REPRODUCED,
    Claim,
    Finding,  # noqa: F401 (the verdicts take it from here, with the rules that fill it)
    Ledger,
)
from bikp.study.statistics import LEVEL
from bikp.study.verdicts.intervals import Interval, interval, share  # noqa: F401
from bikp.study.verdicts.rules import size_in_words

THEOREM, EXAMPLE = "theorem", "worked example"
KINDS = EXPERIMENT, THEOREM, EXAMPLE
# This many independent rows fall on one side by chance less than once in twenty times.
LEAST_LEANING = 6
# One row alone makes a table differ at this level, shared among its rows.
OUTLIER_LEVEL = 0.01
OTHER_RUN = "This run has other settings than the paper's, or too few instances, so it says nothing about the claim."


def all_of(verdicts: Iterable[str]) -> str:
    """On a claim whose parts must all hold."""
    given = set(verdicts)
    return next(own for own in (NOT_TESTABLE, DIFFERS, INCONCLUSIVE, DEPENDS, REPRODUCED) if own in given or not given)


def fitted(verdict: str) -> str:
    """Agreement under a reading that was chosen for its fit is no reproduction."""
    return DEPENDS if verdict == REPRODUCED else verdict


class Table(NamedTuple):
    """Published statistics of independent samples, judged as a whole."""

    verdict: str
    ratio: Interval  # ours over the paper's: the geometric mean over the rows
    lower: int  # rows in which ours is beyond what rounds to the paper's
    higher: int
    rows: int
    why: str  # a clause that says which rule decided

    @property
    def ours(self) -> str:
        if self.verdict == NOT_TESTABLE:
            return "not measured at the paper's settings"
        sides = f"; lower in {self.lower} and higher in {self.higher} of {self.rows} rows" if self.rows > 1 else ""
        return f"{self.ratio:.3f} times the paper's{sides}"

    @property
    def sentence(self) -> str:
        if self.verdict == NOT_TESTABLE:
            return OTHER_RUN
        return f"Ours {'are' if self.rows > 1 else 'is'} {size_in_words(self.ratio.value)}, and {self.why}."


def judge_table(ledger: Ledger, cells: Sequence[tuple[str, ...]]) -> Table:
    """One positive statistic from each of some independent samples, all judged before by `ledger.statistic`.

    The table differs if its rows all lean one way, if their pooled ratio is not 1, or if one row is far out. Otherwise
    it is reproduced only if that ratio is known to within the margin, so that a material difference would have shown.
    """
    tests = [ledger.tests.get(Claim(*cell)) for cell in cells]
    if not tests or None in tests:
        return Table(NOT_TESTABLE, Interval(np.nan, np.nan, np.nan), 0, 0, len(cells), "")
    ours, low, high, p, margin = np.array(tests, float).T
    paper = np.array([ledger.paper(*cell) for cell in cells])
    least, most = np.array([ledger.printed_range(cell) for cell in cells]).T
    rows, lower, higher, z = len(cells), int((ours < least).sum()), int((ours > most).sum()), stats.norm.isf(LEVEL / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        # On a scale of logarithms each row's interval has a centre and a standard error. Rounding adds to that.
        low, high = np.log(np.maximum(low, 0) / paper), np.log(high / paper)
        error = np.sqrt((((high - low) / (2 * z)) ** 2 + ((most - least) / paper) ** 2 / 12).sum()) / rows
        centre, value = np.mean((low + high) / 2), np.exp(np.log(ours / paper).mean())
    ends = np.exp([centre - z * error, centre + z * error]) if np.isfinite(error) else (0, np.inf)
    ratio = Interval(float(value), *map(float, ends))
    if rows >= LEAST_LEANING and rows in (lower, higher):
        verdict, why = DIFFERS, f"all {rows} rows lean that way"
    elif not ratio.low <= 1 <= ratio.high:
        verdict, why = DIFFERS, "that is more than chance explains"
    elif p.min() < OUTLIER_LEVEL / rows:
        worst = Claim(*cells[p.argmin()])
        verdict, why = DIFFERS, f"one row ({worst.source}, {worst.row}) is further off than chance explains"
    elif (ours > most * margin).any() or (ours < least / margin).any():  # Opposite errors must not cancel.
        verdict, why = INCONCLUSIVE, f"a row is over {margin.min() - 1:.0%} off, although chance could explain that"
    elif 1 / margin.min() < ratio.low and ratio.high < margin.min():
        verdict, why = REPRODUCED, f"a difference of {margin.min() - 1:.0%} would have shown"
    else:
        verdict, why = INCONCLUSIVE, f"chance could hide a difference of {margin.min() - 1:.0%} in samples this small"
    return Table(verdict, ratio, lower, higher, rows, why)


def judge_cells(ledger: Ledger, cells: Sequence[tuple[str, ...]]) -> tuple[str, str]:
    """The verdict on cells that must all hold, such as a worked example's; and how many do, in words."""
    verdicts = [ledger.entries[Claim(*cell)]["verdict"] for cell in cells]
    return all_of(verdicts), f"{verdicts.count(REPRODUCED)} of {len(cells)} values agree"
