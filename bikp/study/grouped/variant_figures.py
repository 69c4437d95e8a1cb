"""The figures that compare the variants of the study of grouped items, and those of its instances."""

from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bikp.drawing import BLACK
from bikp.study.grouped.figures import PAPER, colours, legend_below
from bikp.study.grouped.results import quotes
from bikp.study.report import COLOURS
from bikp.study.verdicts import published

TICKS = {
    "R0": "R0\nreward = weight",
    "R1": "R1\nfavours light",
    "R2": "R2\nfavours heavy",
    "R3": "R3\nnoisy",
    "unequal": "unequal\ncapacities",
}
LABELS = {
    "knapsacks": "knapsacks, $m$",
    "weight_range": "range of weights, $w_{split}$",
    "least_weight": "least weight, $w_{min}$",
    "modal_weight": "modal weight, $w_{mode}$",
    "load_ratio": "weight / capacity, $r_{load}$",
    "concentration": "1 − groups / items, $r_{conc}$",
    "items": "items, $n$ (up to 5,000)",
    "groups": "groups, $k$ (up to 2,500)",
}
# The two ends of a histogram and its number of bins, where whole numbers would fill the bins unevenly.
RANGES = {
    "knapsacks": (1.5, 100.5, 11),
    "weight_range": (0.5, 99.5, 11),
    "least_weight": (0.5, 50.5, 10),
    "items": (0, 5000, 20),
    "groups": (0, 2500, 20),
}


def _side_by_side(ax: Axes, table: pd.DataFrame, label: str) -> dict[str, float]:
    """Returns how far each method's marker stands from the middle of its variant."""
    shifts = dict(zip(table, np.linspace(-0.32, 0.32, table.shape[1]), strict=True))
    middles = np.arange(len(table))
    for middle, values in enumerate(table.to_numpy()):
        ax.plot(middle + np.array(list(shifts.values())), values, color="0.8")
    for (method, colour), marker in zip(colours(table).items(), cycle("vso^P*Xph")):
        ax.plot(middles + shifts[method], table[method], marker, color=colour, markersize=7, label=method)
    ax.set_xticks(middles, [TICKS[name] for name in table.index])
    ax.set_xticks(middles[1:] - 0.5, minor=True)
    ax.grid(False, axis="x")
    ax.grid(True, axis="x", which="minor")
    ax.set(xlabel="variant", ylabel=label, xlim=(-0.5, len(table) - 0.5))
    return shifts


def mean_excess(means: pd.DataFrame) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 3.9))
    _side_by_side(ax, means, "mean excess after swaps\n(units of weight)")
    ax.axhline(0, color=BLACK, linewidth=0.8)
    return legend_below(figure, 5)


def ratio_percentile(table: pd.DataFrame, percentile: int, instances: pd.DataFrame) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 4.4))
    shifts = _side_by_side(ax, table, f"percentile {percentile} of the reward ratio")
    for middle, variant in enumerate(table.index):
        for method, quoted, value in quotes(instances.loc[[variant]], "Reward ratio"):
            if quoted == percentile:
                x = middle + shifts[method]
                ax.plot([x, x], [table[method][variant], value], ":", color=BLACK, linewidth=1)
                ax.plot(x, value, label="the paper", **PAPER | {"markersize": 9, "zorder": 1.9})
    return legend_below(figure, 7)


def distances(plans: pd.DataFrame) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 3.8))
    groups = {TICKS[str(name)]: 100 * own.dropna() for name, own in plans.groupby("variant").beyond_line}
    median = {"color": COLOURS["2mKP"], "linewidth": 2}
    ax.boxplot(list(groups.values()), whis=(5, 95), showfliers=False, medianprops=median)
    ax.set_xticks(range(1, len(groups) + 1), list(groups))
    ax.axhline(0, color=BLACK, linestyle="--", linewidth=0.8, label="proportional line")
    ax.set(xlabel="variant", ylabel="reward less the line's\n(% of the optimum)")
    return legend_below(figure)


def quoted_ratios(cells: pd.DataFrame) -> Figure:
    """Every percentile of the reward ratio that the paper quotes, from the saved cells."""
    figure, ax = plt.subplots(figsize=(6.4, 3.3))
    variants = cells.source.replace({"R0": "main study", "unequal": "unequal knapsacks"})
    labels = variants.str.replace(r"^R", "rewards R", regex=True) + ": " + cells.column
    ax.plot(cells.paper.astype(float), labels, label="the paper", **PAPER)
    ax.plot(cells.ours.astype(float), labels, "o", color=COLOURS["ours"], markersize=4, zorder=6, label="ours")
    ax.set(xlabel="Heuristic 1's share of the best reward", ylim=(len(cells) - 0.5, -0.5))
    return legend_below(figure)


def histograms(instances: pd.DataFrame) -> Figure:
    columns = [column for column in LABELS if column in instances]  # Files have no recipe.
    figure, axes = plt.subplots(3, 3, figsize=(7, 5.8))
    largest = {claim.row: int(value) for claim, value in published("grouped").items() if claim.source == "Figure 12"}
    for ax, column in zip(axes.flat, columns, strict=False):
        low, high, bins = RANGES.get(column, (instances[column].min(), instances[column].max(), 11))
        ax.hist(instances[column], bins, range=(low, high), edgecolor="white")
        ax.set(xlabel=LABELS[column], ylabel="instances")
        if f"most {column}" in largest and "file" not in instances:
            text = f"most: {instances[column].max():,}\nthe paper: {largest[f'most {column}']:,}"
            ax.text(1, 1, text, transform=ax.transAxes, ha="right", va="top", fontsize="small")
    for ax in axes.flat[len(columns) :]:
        ax.remove()
    return figure


def projections(instances: pd.DataFrame) -> Figure:
    names = list(LABELS)
    pairs = [(names[x], names[y]) for x, y in [(0, 1), (0, 4), (4, 5), (1, 5), (1, 2), (2, 3)]]
    pairs = [(x, y) for x, y in pairs if x in instances and y in instances]
    figure, axes = plt.subplots(2, 3, figsize=(7, 4.8))
    for ax, (x, y) in zip(axes.flat, pairs, strict=False):
        ax.scatter(instances[x], instances[y], s=1.5 if len(instances) > 100 else 20, linewidths=0)
        ax.set(xlabel=LABELS[x], ylabel=LABELS[y])
    for ax in axes.flat[len(pairs) :]:
        ax.remove()
    return figure
