"""The pictures of the paper's experiments. Each takes a table that the chapter computes, and returns its figure."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp.drawing import BLACK, ORANGE
from bikp.study.beside import AUTHORS
from bikp.study.cores.results import FRESH
from bikp.study.report import COLOURS
from bikp.study.verdicts import Claim, published

SOLUTIONS = {"SS": "supported", "NSS": "non-supported", "all": "all"}
SHOWN = 99  # A histogram's axis reaches this percentage of each kind of solution.


def _printed(kind: int, size: int, column: str) -> float:
    """A value of Tables 7 to 11, or NaN if the paper has none."""
    return float(published("cores").get(Claim(f"Table {kind + 6}", f"n = {size}", column), "nan"))


def mean_cores(means: pd.Series) -> Figure:
    """`means` are percentages of the items, by type, size and whose instances."""
    table = means.unstack()
    rows = np.arange(len(table))
    figure, ax = plt.subplots(figsize=(7, 1.6 + 0.25 * len(table)))
    printed = [_printed(kind, size, "all mean") for kind, size in table.index]
    ax.plot(printed, rows, "x", color=BLACK, markersize=8, zorder=3, label="the paper")
    for number, whose in enumerate(table):
        if whose == AUTHORS:
            ax.barh(rows, table[whose], color=COLOURS["ours"], alpha=0.55, label=whose)
        else:
            marker = "o" if whose == FRESH else "sD^v"[number % 4]
            ax.plot(table[whose], rows, marker, color=ORANGE, markersize=5, label=whose)
    ax.set_yticks(rows, [f"type {kind}, n = {size}" for kind, size in table.index])
    ax.set(xlabel="mean core (% of the items)", xlim=(0, None), ylim=(len(table) - 0.4, -0.6))
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def histograms(counts: pd.DataFrame, size: int, title: str, kind: int | None = None) -> Figure:
    """`counts` has the solutions of each kind (SS, NSS, all) by their core in items. `kind` adds the paper's means."""
    shares = 100 * counts / counts.sum().clip(lower=1)
    last = max((shares[name].cumsum() >= SHOWN).idxmax() for name in SOLUTIONS)
    percent = 100 * shares.index / size
    figure, axes = plt.subplots(3, figsize=(7, 4.4), sharex=True)
    for ax, (name, label) in zip(axes, SOLUTIONS.items(), strict=True):
        ax.bar(percent, shares[name], 90 / size, color=COLOURS[label])
        ax.set_title(f"{label}: {counts[name].sum():,.0f} solutions", loc="left")
        if counts[name].any():
            mean = np.average(percent, weights=counts[name])
            ax.axvline(mean, color=BLACK, linewidth=1, label=f"our mean: {mean:.1f}%")
        if kind and np.isfinite(mean := _printed(kind, size, f"{name} mean")):
            ax.axvline(mean, color=BLACK, linestyle=":", linewidth=3, label=f"the paper's: {mean:.1f}%")
        if ax.lines:
            ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    axes[1].set_ylabel("share of these solutions (%)")
    axes[2].set(xlabel="core size (% of the items)", xlim=(-100 / size, 100 * (last + 1.5) / size))
    figure.suptitle(title)
    return figure
