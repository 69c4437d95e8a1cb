"""What released notebooks take from `claims` and `judging`, and the methods of `Report` that show single values."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, display
from numpy.typing import ArrayLike

from bikp.study import tables
from bikp.study.experiment import write_csv
from bikp.study.findings import CELL_COLUMNS, EXAMPLE, Evidence  # noqa: F401
from bikp.study.latex import write_latex
from bikp.study.statistics import Estimate, kind_of
from bikp.study.verdicts import DEPENDS, DIFFERS, INCONCLUSIVE, MARGINS, NOT_TESTABLE, REPRODUCED, Claim, published
from bikp.study.verdicts.intervals import over_paper
from bikp.study.verdicts.published import printed_range
from bikp.study.verdicts.rules import ROUNDING, another_sample

VERDICTS = REPRODUCED, DEPENDS, INCONCLUSIVE, DIFFERS, NOT_TESTABLE
LEAST_SAMPLE = 5
NOT_COMPARABLE = "Another run: it has too few instances, or other settings than the paper's."
UNEXPLAINED = "No cause was found."
TIMING = "A timing: those from other hardware are shown, not judged."
EXTREME, CHANCE = "A sample's extreme, shown but not judged.", 0.005


class Ledger:
    """Judges single published values, by today's rules, into a report's evidence."""

    def __init__(self, study: str, evidence: Evidence | None = None) -> None:
        self.study, self.published, self.evidence = study, published(study), evidence or Evidence(study)
        self.entries, self.findings, self.state = self.evidence.cells, self.evidence.findings, self.evidence.state

    def paper(self, *claim: str) -> float:
        return float(self.published[Claim(*claim)])

    def record(self, claim: tuple[str, ...], ours: Any, verdict: str, reason: str = "") -> None:
        self.evidence.record(Claim(*claim), ours, verdict, reason or UNEXPLAINED)

    def shown(self, claim: tuple[str, ...], ours: Any, reason: str) -> None:
        self.record(claim, ours, NOT_TESTABLE, reason)

    def statement(
        self, claim: tuple[str, ...], holds: bool, ours: Any, reason: str = "", comparable: bool = True
    ) -> None:
        if not comparable:
            return self.shown(claim, ours, NOT_COMPARABLE)
        self.record(claim, ours, REPRODUCED if holds else DIFFERS, reason)

    def example(self, claim: tuple[str, ...], ours: Any, reason: str = "") -> None:
        if isinstance(ours, str):
            return self.statement(claim, ours == self.published[Claim(*claim)], ours, reason)
        least, most = printed_range(self.study, Claim(*claim))
        is_rounded = abs(ours - self.paper(*claim)) <= ROUNDING * abs(ours) < 1
        self.statement(claim, least <= ours <= most or is_rounded, ours, reason)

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
        sample = np.asarray(sample, dtype=float)
        ours = estimate(sample) if len(sample) else np.nan
        if not comparable or len(sample) < LEAST_SAMPLE:
            return self.shown(claim, ours, NOT_COMPARABLE)
        if not self.paper(*claim):  # No ratio to zero can be taken.
            return self.example(claim, ours, reason)
        ratio = over_paper(self.study, claim, sample, paper_size, estimate)
        outcome = another_sample({"": ratio}, MARGINS[kind or kind_of(estimate)])
        self.record(claim, ours, outcome.verdict, reason or outcome.ours)
        ends = np.multiply([ratio.low, ratio.high], self.paper(*claim))
        self.entries[Claim(*claim)]["interval"] = "{:.6g} to {:.6g}".format(*ends)

    def explain(self, *causes: Callable[[Claim], str | None]) -> None:
        for cause in causes:
            for claim, entry in self.entries.items():
                if entry["reason"] == UNEXPLAINED:
                    entry["reason"] = cause(claim) or UNEXPLAINED

    def chance(self, claim: Claim) -> str | None:
        """Never a cause: by today's rules a value differs only if it leaves the margin."""
        return None

    def frame(self, *sources: str) -> pd.DataFrame:
        entries = [entry for claim, entry in self.entries.items() if not sources or claim.source in sources]
        return pd.DataFrame(entries, columns=CELL_COLUMNS)


class LedgerMethods:
    """Of `Report`."""

    study: str
    folder: Path
    evidence: Evidence

    @property
    def ledger(self) -> Ledger:
        return Ledger(self.study, self.evidence)

    def compare(self, source: str, lead: str = "") -> None:
        """One of the paper's tables, with its values in brackets."""
        if len(entries := self.ledger.frame(source)):
            texts = entries.assign(text=entries.ours + " (" + entries.paper + ")")
            table = texts.pivot(index="row", columns="column", values="text")
            table = table.loc[entries.row.unique(), entries.column.unique()].fillna("")
            name = source.lower().replace(" ", "_")
            write_csv(entries, self.folder / f"{name}.csv")
            write_latex(table.rename_axis(index=None, columns=None), self.folder / f"{name}.tex")
            display(HTML(f"<p><b>{source}</b>: ours, and the paper's in brackets</p>{table.to_html(border=0)}"))

    def verdicts(self, *sources: str) -> None:
        listed = self.ledger.frame(*sources).set_index(["source", "row", "column"])
        name = re.sub(r"\W+", "_", " ".join(sources).lower())[:60]
        write_latex(listed[["paper", "ours", "interval", "verdict"]], self.folder / f"claims_{name}.tex")
        display(HTML(listed[["paper", "ours", "interval", "verdict", "reason"]].to_html(border=0)))

    def findings(self, *keys: str) -> None:
        found = self.evidence.findings
        display(HTML(tables.cards(pd.DataFrame([found[key] for key in found if key in keys]))))
