"""The ledger: each published number or statement, ours beside it, and a verdict by rules fixed in advance."""

import zlib
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bikp.study.paths import shipped

REPRODUCED, DIFFERS, NOT_TESTABLE = VERDICTS = ("reproduced", "differs", "not testable")
MARKS = {REPRODUCED: "✓", DIFFERS: "✗", NOT_TESTABLE: "·"}
RESAMPLES = 2000
# A miss is put down to chance only if a second sample lands as far out this often.
CHANCE = 0.005
NOT_COMPARABLE = "This run is smaller than the paper's, or has other settings."
UNEXPLAINED = "No cause has been established."
TIMING = "Timings from other hardware are shown, not judged."
EXTREME = "A sample's extreme has no valid bootstrap interval, so it is shown, not judged."


class Claim(NamedTuple):
    """A line of `data/published/<study>.csv`."""

    source: str
    row: str
    column: str = ""


def published(study: str) -> dict[Claim, str]:
    """The paper's values, as printed."""
    path = shipped(f"data/published/{study}.csv")
    if not path.exists():
        return {}  # Not every report replicates a paper.
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return {Claim(source, row, column): value for source, row, column, value in table.itertuples(index=False)}


class Ledger:
    """Collects the verdicts of one notebook. A claim with `comparable=False` is shown but never judged."""

    def __init__(self, study: str) -> None:
        self.published = published(study)
        self.entries: dict[Claim, dict[str, Any]] = {}

    def paper(self, *claim: str) -> float:
        return float(self.published[Claim(*claim)])

    def example(self, claim: tuple[str, ...], ours: Any, reason: str = "") -> None:
        """A worked example must match to the printed digits."""
        printed = self.published[Claim(*claim)]
        matches = ours == printed if isinstance(ours, str) else abs(ours - float(printed)) <= _rounding(printed)
        self._record(claim, ours, REPRODUCED if matches else DIFFERS, reason)

    def statement(
        self, claim: tuple[str, ...], holds: bool, ours: Any, reason: str = "", comparable: bool = True
    ) -> None:
        """A claim in words, with our evidence in `ours`."""
        if not comparable:
            return self.shown(claim, ours, NOT_COMPARABLE)
        self._record(claim, ours, REPRODUCED if holds else DIFFERS, reason)

    def shown(self, claim: tuple[str, ...], ours: Any, reason: str) -> None:
        self._record(claim, ours, NOT_TESTABLE, reason)

    def statistic(
        self,
        claim: tuple[str, ...],
        sample: ArrayLike,
        paper_size: int,
        estimate: Callable[[np.ndarray], float] = np.mean,
        reason: str = "",
        comparable: bool = True,
    ) -> None:
        """Reproduced if the paper's value lies in the 95% interval for a second sample of `paper_size` instances.

        `sample` has a row for each of our instances. It is resampled twice: once for what the population might
        be, and once for the paper's draw from it. One resampling would ignore our own sampling error, and miss
        about one time in six.
        """
        sample = np.asarray(sample)
        ours = estimate(sample)
        if not comparable or len(sample) < paper_size:
            return self.shown(claim, ours, NOT_COMPARABLE)
        rng = np.random.default_rng(zlib.crc32(repr(tuple(Claim(*claim))).encode()))
        draws = np.array([estimate(rng.choice(rng.choice(sample, len(sample)), paper_size)) for _ in range(RESAMPLES)])
        low, high = np.nanpercentile(draws, [2.5, 97.5])
        printed = self.published[Claim(*claim)]
        value, rounding = float(printed), _rounding(printed)
        tail = 2 * min(np.mean(draws <= value + rounding), np.mean(draws >= value - rounding))
        if tail >= CHANCE:
            reason = reason or f"A near miss (p = {tail:.3f}), such as chance gives about one statistic in twenty."
        self._record(claim, ours, REPRODUCED if low - rounding <= value <= high + rounding else DIFFERS, reason)
        interval = f"{_format(low, printed)} to {_format(high, printed)}"
        self.entries[Claim(*claim)] |= {"interval": interval, "p": f"{min(tail, 1):.3f}"}

    def _record(self, claim: tuple[str, ...], ours: Any, verdict: str, reason: str) -> None:
        key = Claim(*claim)
        printed = self.published[key]
        self.entries[key] = key._asdict() | {
            "paper": printed,
            "ours": _format(ours, printed),
            "interval": "",
            "p": "",
            "verdict": verdict,
            "reason": "" if verdict == REPRODUCED else reason or UNEXPLAINED,
        }

    def frame(self, *sources: str) -> pd.DataFrame:
        """The entries for these sources, or all of them."""
        columns = [*Claim._fields, "paper", "ours", "interval", "p", "verdict", "reason"]
        entries = [entry for claim, entry in self.entries.items() if not sources or claim.source in sources]
        return pd.DataFrame(entries, columns=columns)

    def side_by_side(self, source: str) -> pd.DataFrame:
        """A table in the paper's shape, each cell holding "ours (the paper's)" and the verdict's mark."""
        entries = self.frame(source)
        cells = entries.assign(cell=entries.ours + " (" + entries.paper + ") " + entries.verdict.map(MARKS))
        table = cells.pivot(index="row", columns="column", values="cell")
        table = table.reindex(index=entries.row.unique(), columns=entries.column.unique())
        return table.fillna("").rename_axis(index=None, columns=None)


def _rounding(printed: str) -> float:
    """Half a unit in the last printed digit."""
    return 0.5000001 * 10.0 ** int(Decimal(printed).as_tuple().exponent)


def _format(value: Any, printed: str) -> str:
    """With at least as many decimals as the paper prints."""
    if isinstance(value, str | int | np.integer):
        return str(value)
    decimals = len(printed.partition(".")[2])
    needed = 3 - len(str(int(abs(value)))) + (abs(value) < 1) if np.isfinite(value) else 0
    return f"{value:.{max(decimals, needed, 0) if value % 1 else decimals}f}"
