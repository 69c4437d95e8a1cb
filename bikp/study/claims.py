"""The ledger: each published number or statement, ours beside it, and a verdict."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import false_discovery_control

from bikp.study.statistics import LEVEL, Estimate, false_alarms, kind_of, tester
from bikp.study.verdicts.published import Claim, claims_in_words, published
from bikp.study.verdicts.rules import DEPENDS, DIFFERS, INCONCLUSIVE, MARGINS, NOT_TESTABLE, REPRODUCED, Outcome
from bikp.support.errors import InputError

VERDICTS = REPRODUCED, DEPENDS, INCONCLUSIVE, DIFFERS, NOT_TESTABLE
EXPERIMENT = "experiment"  # the usual kind of finding
MARKS = {REPRODUCED: "✓", DEPENDS: "?", INCONCLUSIVE: "≈", DIFFERS: "✗", NOT_TESTABLE: "·"}
COLUMNS = [
    "source",
    "row",
    "column",
    "paper",
    "ours",
    "interval",
    "p",
    "verdict",
    "weak",
    "reason",
    "margin",
    "finding",
]
LEAST_SAMPLE = 5
TRIALS = 20  # for each claim, when false alarms are counted
NOT_COMPARABLE = "Another run: it has too few instances, or other settings than the paper's."
UNEXPLAINED = "No cause was found."
TIMING = "A timing: those from other hardware are shown, not judged."
# For notebooks that show an extreme, or set a threshold for chance, themselves.
EXTREME, CHANCE = "A sample's extreme, shown but not judged.", 0.005


@dataclass(frozen=True)
class Finding:
    key: str  # unique among the three papers; pages link to it
    source: str  # where the paper says it
    claim: str  # what it says, with its numbers
    ours: str  # what we measured, with an interval
    verdict: str
    sentence: str  # the verdict for a stranger, with the size of any difference
    kind: str = EXPERIMENT
    main: bool = False  # the README lists it
    reading: str = ""  # the one under which it is judged, and whether that was fitted
    cause: str = ""  # starts with "Shown", "Plausible" or "Unknown"
    cells: Sequence[tuple[str, ...]] = ()  # its independent evidence in the ledger
    paper: str = ""  # the paper's value
    see: str = ""  # a link to the table or figure


class Tested(NamedTuple):
    """Our statistic, the 95% interval for the paper's, the p of what it prints, and the margin."""

    ours: float
    low: float
    high: float
    p: float
    margin: float


class Ledger:
    """Collects one notebook's findings, and the verdicts on the published cells that are their evidence.

    A claim with `comparable=False` is shown but never judged.
    """

    def __init__(self, study: str) -> None:
        self.study, self.published = study, published(study)
        self.entries: dict[Claim, dict[str, Any]] = {}
        self.tested: dict[Claim, tuple[np.ndarray, int, Estimate]] = {}
        self.tests: dict[Claim, Tested] = {}
        self.findings: dict[str, Finding] = {}

    def find(self, finding: Finding) -> None:
        """Record a finding. No cell is the evidence of two."""
        for cell in finding.cells:
            entry = self.entries[Claim(*cell)]
            if entry["finding"] not in ("", finding.key):
                raise ValueError(f"{cell} already counts for the finding {entry['finding']!r}")
            entry["finding"] = finding.key
        self.findings[finding.key] = finding

    def state(self, key: str, outcome: Outcome, see: str = "", reading: str = "", cause: str = "") -> None:
        """Record our outcome beside the claim that has this key."""
        if not (claim := claims_in_words(self.study).get(key)):
            raise InputError(f"there is no claim {key!r}: add it to data/published/{self.study}_claims.yaml")
        self.findings[key] = Finding(
            key=key,
            source=claim["source"],
            claim=claim["claim"],
            paper=str(claim.get("paper", "")),
            ours=outcome.ours,
            verdict=outcome.verdict,
            sentence=outcome.ours,
            kind=claim.get("kind", EXPERIMENT),
            main=claim.get("main", False),
            reading=reading,
            cause="" if outcome.verdict == NOT_TESTABLE else cause,
            see=see,
        )

    def paper(self, *claim: str) -> float:
        return float(self.published[Claim(*claim)])

    def holds(self, claim: Claim) -> bool:
        return claim in self.entries and self.entries[claim]["verdict"] == REPRODUCED

    def printed_range(self, claim: tuple[str, ...], by_column: bool = True) -> tuple[float, float]:
        """What rounds to the printed value. Trailing zeros are often dropped, so its column gives the precision."""
        key = Claim(*claim)
        texts = [self.published[key]]
        if by_column and key.column:
            texts += [text for other, text in self.published.items() if other.column == key.column]
        decimals = max(len(text.partition(".")[2]) for text in texts)
        return self.paper(*key) - 0.5000001 / 10**decimals, self.paper(*key) + 0.5000001 / 10**decimals

    def example(self, claim: tuple[str, ...], ours: Any, reason: str = "") -> None:
        """A worked example must match to the printed digits."""
        if isinstance(ours, str):
            return self.statement(claim, ours == self.published[Claim(*claim)], ours, reason)
        least, most = self.printed_range(claim, by_column="." not in self.published[Claim(*claim)])
        self.statement(claim, least <= ours <= most, ours, reason)

    def universal(self, claim: tuple[str, ...], values: ArrayLike) -> None:
        """The paper's value is that of every case, so the furthest of ours decides."""
        values = np.ravel(values)
        self.example(claim, values[np.nanargmax(np.abs(values - self.paper(*claim)))])

    def statement(
        self, claim: tuple[str, ...], holds: bool, ours: Any, reason: str = "", comparable: bool = True
    ) -> None:
        """A claim in words, with our evidence in `ours`."""
        if not comparable:
            return self.shown(claim, ours, NOT_COMPARABLE)
        self.record(claim, ours, REPRODUCED if holds else DIFFERS, reason)

    def pattern(
        self, claim: tuple[str, ...], sample: pd.DataFrame, holds: Callable[[Any], Any], ours: str, comparable: bool
    ) -> None:
        """A claim in words about a sample. Resampling its rows shows whether the verdict could be chance."""
        self.statement(claim, holds(sample), ours, comparable=comparable)
        if comparable:
            rng = _rng(claim)
            support = np.mean([holds(sample.sample(frac=1, replace=True, random_state=rng)) for _ in range(200)])
            if LEVEL / 2 < support < 1 - LEVEL / 2:
                self.record(
                    claim, ours, INCONCLUSIVE, f"Chance: it holds in {support:.0%} of resamples of our instances."
                )

    def shown(self, claim: tuple[str, ...], ours: Any, reason: str) -> None:
        self.record(claim, ours, NOT_TESTABLE, reason)

    def statistic(
        self,
        claim: tuple[str, ...],
        sample: ArrayLike,
        paper_size: int,
        estimate: Estimate = np.mean,
        reason: str = "",
        comparable: bool = True,
        kind: str | None = None,
    ) -> None:
        """Could the paper's value be that of a second sample, of `paper_size` instances?

        `sample` has a row for each of our instances. A pass counts only if the test would have rejected a value that is
        off by the margin for this `kind` of statistic, in either direction. Beside zero, that is one printed unit.
        """
        key, sample = Claim(*claim), np.asarray(sample, dtype=float)
        ours, value = estimate(sample) if len(sample) else np.nan, self.paper(*key)
        if not comparable or len(sample) < least_sample(estimate, paper_size):
            return self.shown(key, ours, NOT_COMPARABLE)
        least, most = self.printed_range(key)
        margin, half = MARGINS[kind or kind_of(estimate)], (most - least) / 2
        others = [value * margin, value / margin] if value else [2 * half]
        test = tester(sample, paper_size, estimate, _rng(key))
        low, high, p = test((least, most))
        has_power = all(test((other - half, other + half)).p < LEVEL for other in others)
        if kind_of(estimate) == "extreme":
            # To stand beside the paper's, ours is the extreme that is typical of its number of instances.
            share = 0.5 ** (1 / paper_size)
            ours = np.quantile(sample, share if estimate is np.max else 1 - share, method="inverted_cdf")
        if p < LEVEL:
            self.record(key, ours, DIFFERS, reason)
        elif has_power:
            self.record(key, ours, REPRODUCED, "")
        else:
            self.record(key, ours, INCONCLUSIVE, "Too little power: a materially different value would pass as well.")
        interval = " to ".join(_format(end, self.published[key]) for end in (low, high))
        weak = "weak" if self.entries[key]["verdict"] == INCONCLUSIVE else ""
        self.entries[key] |= {"interval": interval, "p": f"{p:.4f}", "weak": weak, "margin": f"{margin:g}"}
        self.tested[key], self.tests[key] = (sample, paper_size, estimate), Tested(ours, low, high, p, margin)

    def mark_as_fitted(self, claims: Iterable[tuple[str, ...]], reading: str) -> None:
        """Cells that agree under a reading which was chosen for its fit get no tick."""
        for claim in claims:
            if self.holds(Claim(*claim)):
                self.entries[Claim(*claim)] |= {"verdict": DEPENDS, "reason": f"A fitted reading: {reading}."}

    def explain(self, *causes: Callable[[Claim], str | None]) -> None:
        """Offer each unexplained difference to these tests. One that confirms its cause returns it, in words."""
        for cause in causes:
            for claim, entry in self.entries.items():
                if entry["reason"] == UNEXPLAINED:
                    entry["reason"] = cause(claim) or UNEXPLAINED

    def chance(self, claim: Claim) -> str | None:
        """The cause of a miss that is no longer significant when all of this ledger's tests are counted."""
        if claim not in self.tested:
            return None
        ps = [float(self.entries[other]["p"]) for other in self.tested]
        adjusted = false_discovery_control(ps)[list(self.tested).index(claim)]
        return f"Chance: among {len(ps)} tests its adjusted p is {adjusted:.2f}." if adjusted >= LEVEL else None

    def false_alarms(self) -> pd.DataFrame:
        """For each tested claim, how often its test rejects a part of our own sample."""
        rows = [
            (claim.source, kind_of(estimate), false_alarms(sample, size, estimate, _rng(claim), TRIALS))
            for claim, (sample, size, estimate) in self.tested.items()
            if len(sample) >= 2 * LEAST_SAMPLE and (size > 1 or estimate is np.mean)
        ]
        return pd.DataFrame(rows, columns=["source", "statistic", "rate"])

    def record(self, claim: tuple[str, ...], ours: Any, verdict: str, reason: str = "") -> None:
        """A verdict that was reached elsewhere, as from an interval."""
        key = Claim(*claim)
        printed = self.published[key]
        self.tested.pop(key, None)
        self.tests.pop(key, None)
        self.entries[key] = dict.fromkeys(COLUMNS, "") | key._asdict()
        self.entries[key] |= {"paper": printed, "ours": _format(ours, printed), "verdict": verdict}
        self.entries[key]["reason"] = "" if verdict == REPRODUCED else reason or UNEXPLAINED

    def frame(self, *sources: str) -> pd.DataFrame:
        """The entries for these sources, or all of them."""
        entries = [entry for claim, entry in self.entries.items() if not sources or claim.source in sources]
        return pd.DataFrame(entries, columns=COLUMNS)


def least_sample(estimate: Estimate, paper_size: int) -> int:
    """An extreme depends on the size of its sample, so it needs as many instances as the paper had."""
    return max(paper_size, LEAST_SAMPLE) if kind_of(estimate) == "extreme" else LEAST_SAMPLE


def _rng(claim: tuple[str, ...]) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(repr(tuple(Claim(*claim))).encode()))


def _format(value: Any, printed: str) -> str:
    """With at least as many decimals as the paper prints."""
    if isinstance(value, str | int | np.integer) or not np.isfinite(value):
        return str(value).replace("inf", "∞")
    decimals = len(printed.partition(".")[2])
    needed = 3 - len(str(int(abs(value)))) + (abs(value) < 1)
    return f"{value:.{max(decimals, needed, 0) if value % 1 else decimals}f}"
