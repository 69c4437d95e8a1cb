"""The figures on BCSS's large instances: Table II, Figures 10 and 11, and the reasons that the paper gives."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp import scatter
from bikp.drawing import BLACK, BLUE, GREY, ORANGE, SKY
from bikp.knapsack import Knapsack
from bikp.scatter.quality import gaps
from bikp.study.report import COLOURS
from bikp.study.scatter.contest_figures import Z1, Z2, legend_below
from bikp.study.scatter.inputs import in_units
from bikp.study.scatter.results import paper_averages


def gap_figure(means: pd.DataFrame) -> Figure:
    """Mean gaps by items and constraints, with a column for each sample, beside the paper's."""
    papers, sizes = paper_averages()["mean gap"], means.index.unique(0)
    figure, axes = plt.subplots(1, len(sizes), figsize=(7, 3.7), sharey=True, sharex=True, squeeze=False)
    for ax, size in zip(axes[0], sizes, strict=True):
        if size in papers.index:
            ax.plot(papers[size], "x", color=BLACK, markersize=9, zorder=3, label="the paper")
        for name, own in means.loc[size].items():
            ax.plot(own.dropna(), "o-", markersize=4, linewidth=1, label=name)
        ax.set(title=f"{size:,} items", xlabel="constraints, $m$")
    axes[0, 0].set(ylabel="mean gap (%)", ylim=(0, None))
    legend_below(figure)
    return figure


def time_figure(times: dict[str, pd.Series], unit: str = "milliseconds for each point") -> Figure:
    """A panel for each series of times, which are by items and constraints."""
    figure, axes = plt.subplots(1, len(times), figsize=(7, 3.7), squeeze=False)
    for ax, (name, own) in zip(axes[0], times.items(), strict=True):
        for size in own.index.unique(0):
            colour = {1000: BLUE, 2000: ORANGE, 3000: BLACK}.get(size, f"C{2 + len(ax.lines) % 4}")
            ax.plot(own[size], "o-", color=colour, label=f"{size:,} items")
        ax.set(title=name, xlabel="constraints, $m$", ylabel=unit, ylim=(0, 1.1 * own.max()))
    legend_below(figure, columns=3)
    return figure


def front_figure(problem: Knapsack, points: np.ndarray, norm: str, title: str = "") -> Figure:
    """BCSS's points under the surrogate frontier of this `norm`, and the gap of each."""
    frontier = in_units(problem, scatter.surrogate(problem, norm=norm).frontier.points)
    dots = {"s": 3 if len(points) > 100 else 14, "color": COLOURS["BCSS"]}
    figure, (whole, below) = plt.subplots(1, 2, figsize=(7, 3.8))
    whole.plot(*frontier.T, color=COLOURS["relaxation"], linewidth=1, label="surrogate frontier")
    whole.scatter(*points.T, label=f"BCSS: {len(points):,} points", **dots)
    whole.set(xlabel=Z1, ylabel=Z2)
    below.scatter(points[:, 0], gaps(points, frontier), **dots)
    below.set(xlabel=Z1, ylabel="gap (%)", ylim=(0, max(1.1 * below.dataLim.y1, 0.01)))
    for ax in (whole, below):
        ax.locator_params("x", nbins=3)
    figure.suptitle(title)
    legend_below(figure)
    return figure


def repairs_figure(repairs: pd.DataFrame) -> Figure:
    """The final gap under each repair, for each number of constraints."""
    means = repairs.pivot_table("gap_mean", "constraints", "repair", sort=False)
    return _bars(means, "mean gap (%)", [COLOURS["BCSS"], SKY, GREY], stacked=False)


def causes_figure(causes: pd.DataFrame) -> Figure:
    """The gap in its two parts, for each number of constraints."""
    means = causes.groupby("constraints")[["true_gap", "looseness"]].mean().rename(columns={"true_gap": "true gap"})
    return _bars(means, "parts of the gap (%)", [BLUE, ORANGE], stacked=True)


def _bars(means: pd.DataFrame, quantity: str, colours: list[str], stacked: bool) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 1.5 + 0.6 * len(means)))
    means.plot.barh(ax=ax, stacked=stacked, color=colours, width=0.7, legend=False)
    ax.set(xlabel=quantity, ylabel="constraints, $m$")
    ax.invert_yaxis()
    legend_below(figure, columns=3)
    return figure
