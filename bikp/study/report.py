"""What a report notebook produces: figures, tables, verdicts and headline metrics, all in one style."""

import json
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from cycler import cycler
from IPython.display import HTML, Image, Markdown, display
from matplotlib.figure import Figure

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from bikp.io.atomic import replacing
from bikp.study.claims import DIFFERS, VERDICTS, Ledger
from bikp.study.experiment import Workspace, write_csv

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
}


class Report(Workspace):
    def __init__(self, study: str, stage: str, output: str) -> None:
        super().__init__(study, stage, output)
        self.ledger = Ledger(study)
        self.folder = self.results / stage
        plt.rcParams.update(STYLE)

    def figure(self, figure: Figure, name: str) -> None:
        """Save and show a figure."""
        path = self.root / "figures" / self.study / self.stage / f"{name}.png"
        with replacing(path) as temporary:
            figure.savefig(temporary, metadata={"Software": None})
        plt.close(figure)
        display(Image(data=path.read_bytes(), alt=name.replace("_", " ")))

    def table(self, frame: pd.DataFrame, name: str, decimals: int = 2) -> None:
        """Save and show one of our own tables."""
        write_csv(frame.round(max(decimals, 4)).reset_index(), self.folder / f"{name}.csv")
        show(frame.round(decimals))

    def compare(self, source: str) -> None:
        """Save and show one of the paper's tables, ours beside it."""
        write_csv(self.ledger.frame(source), self.folder / f"{source.lower().replace(' ', '_')}.csv")
        say(f"**{source}.** Ours (the paper's): ✓ reproduced, ✗ differs, · shown but not judged.")
        show(self.ledger.side_by_side(source))

    def verdicts(self, *sources: str) -> None:
        """Show some claims in full."""
        _show_entries(self.ledger.frame(*sources))

    def conclude(self, **metrics: float) -> None:
        """Save the ledger and the headline metrics, and show every claim that differs."""
        entries = self.ledger.frame()
        counts = {verdict: int((entries.verdict == verdict).sum()) for verdict in VERDICTS if len(entries)}
        with replacing(self.results / f"{self.stage}.json") as temporary:
            values = counts | {name: round(float(value), 5) for name, value in metrics.items()}
            temporary.write_bytes(json.dumps(values, indent=2).encode() + b"\n")
        self.finish()
        if counts:
            write_csv(entries, self.folder / "claims.csv")
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
            chance = " About one statistic in twenty misses its interval by chance." if entries.p.any() else ""
            say(f"**Verdicts in this notebook:** {tally}.{chance}")
        if counts.get(DIFFERS):
            _show_entries(entries[entries.verdict == DIFFERS])


def _show_entries(entries: pd.DataFrame) -> None:
    show(entries.loc[:, (entries != "").any()], index=False)


def show(frame: pd.DataFrame, index: bool = True) -> None:
    """Display a whole table, with nothing cut short."""
    display(HTML(frame.to_html(index=index, border=0, na_rep="", float_format=lambda value: f"{value:,.10g}")))


def say(text: str) -> None:
    """Display a sentence whose numbers come from this run."""
    display(Markdown(text))
