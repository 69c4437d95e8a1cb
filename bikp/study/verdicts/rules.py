"""From evidence to a verdict: a rule for each kind of evidence. The rules were revised after seeing results."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from bikp.study.verdicts.intervals import Interval, geometric_mean

REPRODUCED, DEPENDS, INCONCLUSIVE, DIFFERS = "reproduced", "depends on the reading", "inconclusive", "differs"
MISPRINT, NOT_TESTABLE, NO_VERDICT = "misprint", "not testable", "no verdict"
# A value this many times the paper's, or that much smaller, is materially different.
# Totals are pinned down well and spreads and extremes badly; for a share of the optimum a few points are the news.
MARGINS = {"mean": 1.25, "other": 1.25, "spread": 2.0, "extreme": 2.0, "share of the best": 1.05}
ROUNDING = 1e-4  # as a share of the value: what rounding on the way can do to a worked example
MOST_NAMED = 5  # exceptions in one sentence


class Outcome(NamedTuple):
    """A verdict, and what we measured."""

    verdict: str
    ours: str

    def led_by(self, words: str) -> "Outcome":
        """With a sentence ahead of the numbers, unless nothing was measured."""
        return self if self.verdict == NOT_TESTABLE else Outcome(self.verdict, f"{words} {self.ours}")

    def fitted(self) -> "Outcome":
        """Agreement under a reading that was chosen for its fit, and tested on nothing else, is no reproduction."""
        return Outcome(DEPENDS, self.ours) if self.verdict == REPRODUCED else self


UNTESTED = Outcome(NOT_TESTABLE, "This run has other settings than the paper's, or too few instances.")


def parts(holds: Mapping[str, bool | None], unit: str = "comparisons") -> Outcome:
    """A claim with several parts, each of which holds, fails or is undecided (None).

    >>> parts({"type 1": True, "type 2": True, "type 3": None}, "types")
    Outcome(verdict='holds in 2 of 3 types', ours='Undecided: type 3.')
    """
    if not holds:
        return UNTESTED
    undecided = [name for name, held in holds.items() if held is None]
    failed = [name for name, held in holds.items() if held is not None and not held]
    held = len(holds) - len(undecided) - len(failed)
    if held == len(holds):
        how_many = "both" if held == 2 else f"all {held}"
        return Outcome(REPRODUCED, f"It holds in {how_many} {unit}." if held > 1 else "It holds.")
    exceptions = {"Fails": failed, "Undecided": undecided}
    named = " ".join(f"{word}: {_some(names)}." for word, names in exceptions.items() if names)
    if 2 * len(failed) > len(holds):
        return Outcome(DIFFERS, named)
    return Outcome(f"holds in {held} of {len(holds)} {unit}" if held else INCONCLUSIVE, named)


def within(
    what: str,
    values: Mapping[str, Interval],
    above: float = -np.inf,
    below: float = np.inf,
    unit: str = "comparisons",
    spec: str = ".2f",
) -> Outcome:
    """A claim in words, that each of these values lies between two limits."""
    outcome = parts({name: value.holds(above, below) for name, value in values.items()}, unit)
    listed = "; ".join(f"{name}, {value:{spec}}" for name, value in values.items())
    if len(values) == 1:
        return Outcome(outcome.verdict, f"{what}: {listed}.")
    return outcome.led_by(f"{what}: {listed}.")


def same_instances(cells: pd.DataFrame, margin: float = MARGINS["mean"]) -> Outcome:
    """Number beside number, on the authors' own instances. `cells` come from `Report.beside_paper`.

    Chance plays no part, so there is no test. Only a value beyond the margin is an exception.
    """
    if cells.empty:
        return UNTESTED
    ours, paper = cells.ours.astype(float), cells.paper.astype(float)
    is_close = cells.agrees | ours.between(paper / margin, paper * margin)
    outcome = parts(dict(zip(_described(cells), is_close, strict=True)), "values")
    is_near, counts = is_close & ~cells.agrees, []
    if cells.agrees.any() or not is_near.any():
        counts.append(f"{cells.agrees.sum()} of {len(cells)} values agree to the printed digit")
    if is_near.any():
        furthest = np.ceil(1000 * (ours / paper - 1).abs()[is_near].max()) / 1000
        which = "more" if counts else f"of {len(cells)} values agree"
        counts.append(f"{is_near.sum()} {which} within {furthest:.1%}")
    words = f"On the authors' instances, {', and '.join(counts)}"
    return Outcome(REPRODUCED, f"{words}.") if is_close.all() else outcome.led_by(f"{words}.")


def another_sample(ratios: Mapping[str, Interval], margin: float = MARGINS["mean"]) -> Outcome:
    """Our statistic over the paper's, from `over_paper`, for each of some independent rows.

    >>> another_sample({"n = 100": Interval(0.98, 0.97, 0.99)})
    Outcome(verdict='reproduced', ours="2% lower: 0.98 (0.97 to 0.99) times the paper's.")
    """
    if not ratios:
        return UNTESTED

    def holds(own: Interval) -> bool | None:
        if 1 / margin < own.low and own.high < margin:
            return True
        return None if own.low <= 1 <= own.high else False

    whole, rows = geometric_mean(list(ratios.values())), {name: holds(own) for name, own in ratios.items()}
    size = size_in_words(whole.value)
    words = f"{size[0].upper()}{size[1:]}: {whole:.2f} times the paper's"
    words += f", over {len(ratios)} rows." if len(ratios) > 1 else "."
    if holds(whole) and False in rows.values():  # Opposite errors must not cancel.
        return parts(rows, "rows").led_by(words)
    return Outcome({True: REPRODUCED, False: DIFFERS, None: INCONCLUSIVE}[holds(whole)], words)


def worked_example(cells: pd.DataFrame) -> Outcome:
    """Every value must agree, but for the paper's rounding. `cells` come from `Report.beside_paper`."""
    if cells.empty:
        return UNTESTED
    ours, paper = (pd.to_numeric(cells[side], errors="coerce") for side in ("ours", "paper"))
    is_decimal = cells.paper.str.contains(".", regex=False)
    is_rounded = ~cells.agrees & is_decimal & ((ours - paper).abs() <= ROUNDING * paper.abs())
    if not (cells.agrees | is_rounded).all():
        return parts(dict(zip(_described(cells), cells.agrees | is_rounded, strict=True)), "values")
    but = f", but for the paper's rounding in {_some(_described(cells[is_rounded]))}" if is_rounded.any() else ""
    return Outcome(REPRODUCED, f"All {len(cells)} values agree{but}.")


def size_in_words(ratio: float) -> str:
    """Ours against the paper's.

    >>> size_in_words(0.97), size_in_words(7.1), size_in_words(0.25)
    ('3% lower', '7.1 times as large', '4 times smaller')
    """
    if ratio >= 2:
        return f"{float(f'{ratio:.2g}'):g} times as large"
    if 0 < ratio <= 0.5:
        return f"{float(f'{1 / ratio:.2g}'):g} times smaller"
    return "about the same" if abs(ratio - 1) < 0.005 else f"{abs(ratio - 1):.0%} {'higher' if ratio > 1 else 'lower'}"


def _described(cells: pd.DataFrame) -> list[str]:
    descriptions = []
    for cell in cells.itertuples():
        place = ", ".join(filter(None, (cell.source, cell.row, cell.column)))
        digits = len(cell.paper.partition(".")[2]) or int(not isinstance(cell.ours, str) and cell.ours % 1 > 0)
        ours = cell.ours if isinstance(cell.ours, str) else f"{cell.ours:.{digits}f}"
        descriptions.append(f"{place} (ours {ours}, the paper's {cell.paper})")
    return descriptions


def _some(names: list[str]) -> str:
    more = f"; and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return "; ".join(names[:MOST_NAMED]) + more
