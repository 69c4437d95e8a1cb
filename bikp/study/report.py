"""What a report notebook produces: figures, tables, verdicts and headline metrics, all in one style."""

import json
import math
import subprocess
from collections.abc import Sequence
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from cycler import cycler
from IPython.display import HTML, Image, Markdown, display
from matplotlib.figure import Figure

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from bikp.io.atomic import replacing
from bikp.study import tables
from bikp.study.beside import AUTHORS as AUTHORS
from bikp.study.beside import Beside
from bikp.study.experiment import Workspace, write_csv
from bikp.study.findings import Evidence, all_findings
from bikp.study.inputs import point_out_edits
from bikp.study.latex import write_latex
from bikp.study.origin import is_current, read_origin
from bikp.study.paths import notice, project_root, shipped
from bikp.study.released.ledger import LedgerMethods
from bikp.study.released.tallies import false_alarm_sentence  # noqa: F401
from bikp.study.verdicts import DIFFERS, NOT_TESTABLE, REPRODUCED, Claim, Outcome
from bikp.support.errors import InputError
from bikp.support.scaling import check_choice

PALETTE = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, GREY]
# A method or kind of solution has the same colour in every figure.
COLOURS = {
    "exact": BLUE,
    "core": ORANGE,
    "relaxation": BLACK,
    "paper": GREY,
    "supported": RED,
    "non-supported": SKY,
    "all": BLUE,
    "BCSS": RED,
    "SPEA": PURPLE,
    "MOGLS": GREEN,
    "MOGLS linear": ORANGE,
    "MOGLS hybrid": SKY,
    "ours": BLUE,
    "LP": SKY,
    "KP": ORANGE,
    "2mKP": GREEN,
    "3mKP": RED,
    "100mKP": PURPLE,
    "Best": BLACK,
    "IP on HiGHS": GREY,
    "IP on CP-SAT": BLACK,
    "ε-constraint": GREY,
}
STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "figure.figsize": (7, 4.4),
    "grid.alpha": 0.25,
    "savefig.dpi": 100,
    "svg.hashsalt": "bikp",
    "pdf.fonttype": 42,  # Publishers refuse the default kind of font.
}

NO_ROWS = "<p>This run has no rows for this table.</p>"
OLDER = "Some results on this page are older than the code. The page 'Where each number came from' lists them."
STALE = "The text describes the committed results. This run does not show that"
FORMATS = {"png": {"Software": None}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}  # without what varies


class Report(Workspace, LedgerMethods):
    """`formats` are those in which figures are saved. Every table is saved as CSV, and as LaTeX."""

    def __init__(self, study: str, stage: str, output: str, formats: Sequence[str] = ("png",)) -> None:
        super().__init__(study, stage, output)
        if isinstance(formats, str) or not formats:
            raise InputError(f"formats must be a list, like [png, pdf]; got {formats!r}")
        for ending in formats:
            check_choice(ending, "each of formats", FORMATS)
        self.formats, self.evidence, self.folder = formats, Evidence(study), self.results / stage
        self.has_said_older = False
        plt.rcParams.update(STYLE)

    def load(self, name: str) -> dict[str, pd.DataFrame]:
        loaded = super().load(name)
        point_out_edits(loaded["summary"])
        own = (self.results / name / "summary.csv").exists()
        origin = read_origin(self.results / name if own else shipped(f"data/results/{self.study}/{name}"))
        if not (self.has_said_older or is_current(origin)):
            notice(OLDER)
            self.has_said_older = True
        return loaded

    def figure(self, figure: Figure, name: str, caption: str = "", alt: str = "") -> None:
        """Save and show a figure. The caption, in Markdown, says what to see; `alt` says what is drawn."""
        pictures = {ending: BytesIO() for ending in ("png", *self.formats)}
        for ending, picture in pictures.items():
            figure.savefig(picture, format=ending, metadata=FORMATS[ending])
        plt.close(figure)
        for ending in self.formats:
            with replacing(self.root / "figures" / self.study / self.stage / f"{name}.{ending}") as temporary:
                temporary.write_bytes(pictures[ending].getvalue())
        display(HTML(tables.anchor(name)))
        display(Image(data=pictures["png"].getvalue(), alt=alt or name.replace("_", " ")))
        if caption:
            say(caption)

    def table(self, frame: pd.DataFrame, name: str, decimals: int = 2) -> None:
        """Save and show one of our own tables."""
        self.save(frame.round(max(decimals, 4)), name)
        write_latex(frame.round(decimals).map(_as_text), self.folder / f"{name}.tex")
        display(HTML(tables.anchor(name) + (_as_html(frame.round(decimals)) if len(frame) else NO_ROWS)))

    def beside_paper(self, table: pd.DataFrame, source: str, title: str = "", counted_in: str = "") -> pd.DataFrame:
        """Save and show our rows of the paper's table `source`, whatever they are, with the paper's where it has them.

        `Beside` says how rows are matched. The result has a row for each value that should equal the paper's.
        """
        name, beside = source.lower().replace(" ", "_"), Beside(self.study, source, table, counted_in)
        texts = beside.texts() if len(table) else table
        self.save(texts, name)
        write_latex(texts, self.folder / f"{name}.tex")
        heading = f"<p><b>{source}</b>{title and ': '}{title}</p>"
        display(HTML(tables.anchor(name) + heading + (beside.html() if len(table) else NO_ROWS)))
        for cell in beside.other_cells.itertuples():
            self.evidence.record(
                Claim(*cell[1:4]), cell.ours, NOT_TESTABLE, "Another sample: only a finding judges it."
            )
        for cell in beside.cells.itertuples():
            verdict = REPRODUCED if cell.agrees else DIFFERS
            self.evidence.record(Claim(*cell[1:4]), cell.ours, verdict, "Not the same to the printed digit.")
        return beside.cells

    def finding(self, key: str, outcome: Outcome, see: str = "", reading: str = "", cause: str = "") -> None:
        """Record and show our outcome beside the claim `key` of `data/published/<study>_claims.yaml`.

        `see` names the table or figure with the evidence: "table_7", or "other_stage#table_7" in another notebook.
        """
        stage, _, name = see.rpartition("#")
        self.evidence.state(key, outcome, see and f"{stage or self.stage}.ipynb#see-{name}", reading, cause)
        display(HTML(tables.cards(pd.DataFrame([self.evidence.findings[key]]))))

    def verdict(self, key: str) -> str:
        """Of a finding of this notebook, or else of one that the study's other reports saved."""
        own = self.evidence.findings
        return own[key]["verdict"] if key in own else self.saved_findings.verdict[key]

    def check(self, holds: Any, statement: str) -> None:
        """Assert a result that the prose states, so that it cannot go stale. A reader's own run only gets a notice."""
        if holds:
            return
        if self.root.resolve() == project_root().resolve() and not _parameters_were_changed():
            raise AssertionError(f"the text says that {statement}, and these results do not: rewrite it")
        notice(f"{STALE} {statement}.")

    def track(self, curve: pd.DataFrame, **metrics: float) -> None:
        """Save the study's main curve for `dvc plots`, and its few numbers for `dvc metrics`.

        The curve's columns are x, y and the name of each point's line.
        """
        write_csv(
            curve.round(5).rename(columns={curve.columns[2]: "series"}), self.root / "metrics" / f"{self.study}.csv"
        )
        _write_metrics(metrics, self.root / "metrics" / f"{self.study}.json")

    def save(self, frame: pd.DataFrame, name: str) -> None:
        """An empty table leaves no file, not even an old one."""
        if len(frame):
            write_csv(frame.reset_index(), self.folder / f"{name}.csv")
        else:
            (self.folder / f"{name}.csv").unlink(missing_ok=True)

    @cached_property
    def saved_findings(self) -> pd.DataFrame:
        """Those that this study's reports saved, by key."""
        return all_findings(self.study, self.root).set_index("key", drop=False)

    def cite(self, *keys: str) -> None:
        """Show findings that another notebook judged."""
        display(HTML(tables.cards(self.saved_findings.loc[list(keys)])))

    def conclude(self, **metrics: float) -> None:
        """Save the findings, the values that stood beside the paper's, and the headline metrics."""
        _write_metrics(metrics, self.results / f"{self.stage}.json")
        self.finish()
        for name, rows in {"claims": self.evidence.cells.values(), "findings": self.evidence.findings.values()}.items():
            if len(frame := pd.DataFrame(rows)):
                write_csv(frame, self.folder / f"{name}.csv")
            else:  # One from an earlier run must not pass for this one's.
                (self.folder / f"{name}.csv").unlink(missing_ok=True)


def _parameters_were_changed() -> bool:
    """As by `dvc exp run -S`. Without git there is no telling, so the run counts as a reader's."""
    try:
        command = ["git", "diff", "--quiet", "HEAD", "--", "params.yaml"]
        return subprocess.run(command, cwd=project_root(), capture_output=True).returncode != 0
    except OSError:
        return True


def _write_metrics(metrics: dict[str, float], path: Path) -> None:
    values = {name: value if type(value) is int else round(float(value), 5) for name, value in metrics.items()}
    with replacing(path) as temporary:
        temporary.write_bytes(json.dumps(values, indent=2).encode() + b"\n")


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:,.10g}"
    return str(value)


def show(frame: pd.DataFrame, index: bool = True) -> None:
    """Display a whole table, with nothing cut short."""
    display(HTML(_as_html(frame, index)))


def _as_html(frame: pd.DataFrame, index: bool = True) -> str:
    return frame.to_html(index=index, border=0, na_rep="", float_format=_as_text)


def say(text: str) -> None:
    """Display a sentence whose numbers come from this run."""
    display(Markdown(text))
