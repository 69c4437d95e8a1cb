"""The pictures of the appendices that take cores beyond the paper."""

from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bikp.drawing import BLACK, BLUE, GREEN, ORANGE, PURPLE, RED
from bikp.study.cores.growth_fit import LAWS, fitted_line
from bikp.study.cores.growth_laws import cores_by_size
from bikp.study.report import COLOURS
from bikp.study.verdicts import Claim, published

IN_ITEMS, IN_PERCENT = "mean core, items", "mean core, % of n"
LAW_STYLES = dict(zip(LAWS, [(BLUE, "-"), (GREEN, "--"), (RED, "-."), (PURPLE, ":")], strict=True))
SETTING_STYLES = {"twice the rule": "D-", "rule": "s--", "default": "o:"}
STATISTICS = {"mean": "mean core", "p90": "90th percentile of the cores"}


def against_core_size(means: pd.Series, label: str, exact: float, scale: str = "linear") -> Figure:
    """A panel for each type and a line for each number of weighted sums. `exact` is the exact method's value."""
    kinds = means.index.unique("kind")
    figure, axes = plt.subplots(1, len(kinds), figsize=(7, 3.4), sharey=True, squeeze=False)
    for ax, kind in zip(axes[0], kinds, strict=True):
        for (sums, values), style in zip(means.loc[kind].unstack().iterrows(), cycle(["o:", "s--", "D-"])):
            ax.plot(values, style, color=COLOURS["core"], markersize=4, label=f"{sums} weighted sums")
        ax.axhline(exact, color=COLOURS["exact"], label="exact method", zorder=1)
        ax.set(title=f"type {kind}", xlabel="items in each core", yscale=scale)
    axes[0, 0].set_ylabel(label)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def growth(sizes: pd.DataFrame, with_paper: bool) -> Figure:
    printed = np.array([published("cores").get(Claim("Table 7", f"n = {n}", "all mean"), "nan") for n in sizes.index])
    theirs = pd.Series(printed.astype(float), sizes.index).dropna()
    panels = [
        (IN_PERCENT, "mean core (% of the items)", theirs),
        (IN_ITEMS, "mean core (items)", theirs * theirs.index / 100),
    ]
    figure, axes = plt.subplots(1, 2, figsize=(7, 3.3))
    for ax, (column, label, marks) in zip(axes, panels, strict=True):
        ax.plot(sizes[column], "o-", color=COLOURS["all"], label="ours")
        if with_paper and len(marks):
            ax.plot(marks, "x", color=BLACK, markersize=8, label="the paper's Table 7")
        ax.set(xlabel="items, n", ylabel=label, ylim=(0, None))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def by_criteria(table: pd.DataFrame) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3.5))
    for criteria, marker in zip(table.index.unique("criteria"), cycle("osD^v")):
        own = table.loc[criteria]
        left.errorbar(own.index, own[IN_PERCENT], 2 * own["its standard error"].fillna(0), marker=marker, capsize=3)
        right.semilogy(own["efficient solutions"], marker=marker, label=f"{criteria} criteria")
    sizes = table.index.unique("size")
    left.set(xlabel="items, n", ylabel="mean core (% of the items)", ylim=(0, None), xticks=sizes)
    right.set(xlabel="items, n", ylabel="efficient solutions of an instance", xticks=sizes)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def draw_laws(summary: pd.DataFrame, statistic: str = "mean") -> Figure:
    table = cores_by_size(summary)
    sizes = np.geomspace(table.index.min(), table.index.max())
    figure, ax = plt.subplots()
    for name, (colour, style) in LAW_STYLES.items():
        ax.plot(
            sizes, LAWS[name].predict(fitted_line(summary, name, statistic), sizes), style, color=colour, label=name
        )
    for rows, face, role in ((table[table.fitted], BLACK, "fitted"), (table[~table.fitted], "white", "held out")):
        ax.errorbar(*_bars(rows, statistic), fmt="o", color=BLACK, mfc=face, label=f"{role}, with 95% interval")
    ax.set(ylabel=f"{STATISTICS[statistic]} (items)", ylim=(0, None))
    _size_axis(ax)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def draw_rule(check: pd.DataFrame) -> Figure:
    figure, ax = plt.subplots()
    for setting, style in SETTING_STYLES.items():
        rows = check.xs(setting, level="setting")
        label = f"{setting}: {', '.join(map(str, rows.core_size.unique()))} items"
        ax.errorbar(*_bars(rows, "found %"), fmt=style, color=ORANGE, capsize=3, label=label)
    _size_axis(ax)
    sizes = check.index.unique("size")
    ax.set(xticks=sizes, xlim=(sizes.min() / 1.2, sizes.max() * 1.2))
    ax.set(ylabel="exact points found (%), with 95% interval", ylim=(0, 103))
    figure.legend(loc="outside lower center", ncols=2, title="core_size")
    return figure


def _bars(rows: pd.DataFrame, column: str) -> tuple[pd.Index, pd.Series, pd.DataFrame]:
    return rows.index, rows[column], rows[[f"{column}, low", f"{column}, high"]].sub(rows[column], axis=0).abs().T


def _size_axis(ax: Axes) -> None:
    ax.set(xscale="log", xlabel="items, n")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.tick_params(axis="x", which="minor", labelbottom=False)
