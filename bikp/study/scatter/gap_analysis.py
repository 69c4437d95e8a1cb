"""What BCSS's gap is made of, and whether its multipliers help: tables and figures."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, RED, SKY
from bikp.study.scatter.gap import PARTS
from bikp.study.verdicts import Interval, interval

# The raw rows call the paper's multipliers "fitted", since our reading of their step was chosen by Table II.
NAMES = {"fitted": "the paper's", "default": "bikp's default", "uniform": "uniform", "duals": "duals"}
PAIRS = [("fitted", "uniform"), ("default", "fitted"), ("duals", "fitted"), ("duals", "default")]
PART_COLOURS = {"search": RED, "undecided": GREY, "integrality": SKY, "merging": BLUE}
MARKS = {"fitted": (RED, "o"), "default": (ORANGE, "s"), "duals": (GREEN, "D")}
SIZE_LABEL = "items × constraints"


def by_size(summary: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each size, a row for each instance, and a column for each choice of multipliers and measure."""
    return {
        f"{size:,} × {constraints}{', exact' if exact else ''}": (
            rows.pivot(index="index", columns="multipliers").swaplevel(axis=1)
        )
        for (size, constraints, exact), rows in summary.groupby(["size", "constraints", "exact"], sort=False)
    }


def percent_of_gap(runs: pd.DataFrame, *parts: str) -> Interval:
    """The share of these parts in the mean gap."""
    sums = np.column_stack((runs[list(parts)].sum(axis=1), runs[PARTS].sum(axis=1)))
    return interval(sums, lambda rows: 100 * rows[:, 0].sum() / max(rows[:, 1].sum(), 1e-12))


def shortfall_saved(runs: pd.DataFrame, choice: str, rival: str) -> Interval:
    """In percentage points, paired by instance. It is positive if the choice does better than its rival."""
    return interval((runs[rival].shortfall - runs[choice].shortfall).to_numpy())


def hypervolume_gained(runs: pd.DataFrame, choice: str, rival: str) -> Interval:
    return interval(100 * (runs[choice].hypervolume / runs[rival].hypervolume - 1).to_numpy())


def _table(rows: dict[tuple[str, str], dict[str, str]], second_key: str) -> pd.DataFrame:
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis([SIZE_LABEL, second_key])


def split_table(summary: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for size, runs in by_size(summary).items():
        for choice in summary.multipliers.unique():
            own = runs[choice]
            absent = "undecided" if own.exact.all() else "integrality"
            rows[size, NAMES[choice]] = {
                f"{part}, %": "" if part == absent else f"{interval(own[part].to_numpy()):.2f}" for part in PARTS
            } | {
                "search's share, %": f"{percent_of_gap(own, 'search'):.0f}",
                "paper's gap, %": f"{interval(own.gap_mean.to_numpy()):.2f}",
            }
    return _table(rows, "multipliers")


def multipliers_table(summary: pd.DataFrame) -> pd.DataFrame:
    measures = {"shortfall": "shortfall, %", "frontier_excess": "frontier excess, %"}
    rows = {
        (size, NAMES[choice]): {name: f"{interval(runs[choice][key].to_numpy()):.3f}" for key, name in measures.items()}
        for size, runs in by_size(summary).items()
        for choice in summary.multipliers.unique()
    }
    return _table(rows, "multipliers")


def pairs_table(summary: pd.DataFrame) -> pd.DataFrame:
    rows = {
        (size, f"{NAMES[choice]} against {NAMES[rival]}"): {
            "shortfall saved, points": f"{shortfall_saved(runs, choice, rival):.3f}",
            "smaller shortfall in": f"{(runs[choice].shortfall < runs[rival].shortfall).sum()} of {len(runs)}",
            "hypervolume gained, %": f"{hypervolume_gained(runs, choice, rival):.2f}",
        }
        for size, runs in by_size(summary).items()
        for choice, rival in PAIRS
    }
    return _table(rows, "pair")


def split_figure(summary: pd.DataFrame, reading: str = "fitted") -> Figure:
    sizes = by_size(summary)
    figure, axes = plt.subplots(figsize=(7, 4))
    start = np.zeros(len(sizes))
    for part in PARTS:
        shares = np.array([percent_of_gap(runs[reading], part).value for runs in sizes.values()])
        axes.barh(list(sizes), shares, left=start, color=PART_COLOURS[part], label=part)
        start += shares
    for row, runs in enumerate(sizes.values()):
        search = percent_of_gap(runs[reading], "search")
        axes.plot([search.low, search.high], [row, row], "|-", color=BLACK)
        axes.text(102, row, f"gap {runs[reading][PARTS].sum(axis=1).mean():.2f}%", va="center")
    axes.set(xlabel="share of the gap, %", ylabel=SIZE_LABEL, xlim=(0, 122), xticks=range(0, 101, 20))
    axes.grid(False)
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=len(PARTS))
    return figure


def multipliers_figure(summary: pd.DataFrame) -> Figure:
    sizes = by_size(summary)
    figure, panels = plt.subplots(1, 2, figsize=(7, 4.8), sharey=True)
    measures = {"shortfall saved,\npercentage points": shortfall_saved, "hypervolume gained, %": hypervolume_gained}
    for axes, (label, measure) in zip(panels, measures.items(), strict=True):
        axes.axvline(0, color=BLACK, linewidth=0.8)
        for offset, (choice, (colour, marker)) in zip((-0.22, 0, 0.22), MARKS.items(), strict=True):
            value, low, high = np.array([measure(runs, choice, "uniform") for runs in sizes.values()]).T
            rows = np.arange(len(sizes)) + offset
            axes.hlines(rows, low, high, color=colour)
            axes.plot(value, rows, marker, color=colour, markersize=4, label=NAMES[choice])
        axes.set_xlabel(label)
    panels[0].set(yticks=range(len(sizes)), yticklabels=list(sizes), ylabel=SIZE_LABEL)
    panels[0].invert_yaxis()
    title = "multipliers against uniform ones, with 95% intervals; right is better"
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(MARKS), title=title)
    return figure


def headlines(summary: pd.DataFrame) -> dict[str, float]:
    """Over the instances without an exact front, if there are any. The shares are for the paper's multipliers."""
    rows = summary if summary.exact.all() else summary[~summary.exact]
    parts = rows[rows.multipliers == "fitted"][PARTS].sum()
    shares = {f"{part}_share": parts[part] / parts.sum() for part in PARTS if parts[part]}
    return shares | rows.groupby("multipliers").shortfall.mean().add_prefix("shortfall_").to_dict()
