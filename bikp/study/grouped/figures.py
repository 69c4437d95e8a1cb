"""The figures of one variant of the study of grouped items, with the paper's values marked in them."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from bikp.drawing import BLACK, YELLOW
from bikp.grouped.paper.instances import CAPACITY
from bikp.study.grouped.guarantees import table_2
from bikp.study.grouped.measure import LABELS, METHODS, OTHER_LABELS
from bikp.study.grouped.results import capacity_of, is_edited, quotes
from bikp.study.report import COLOURS

Quotes = Sequence[tuple[str, int, float]]
OWN_COLOURS = ["#8c510a", "#e7298a", "#808000", "#4b0082"]  # none of them is in the book's palette
FEW = 20  # instances, below which a density says little
PAPER: dict[str, Any] = {"marker": "D", "linestyle": "", "color": YELLOW, "markeredgecolor": BLACK, "zorder": 5}
EXCESS = "excess (units of weight)"
RATIO = "reward ratio (reward / optimum)"


def colours(methods: Iterable[Any]) -> dict[Any, Any]:
    """A researcher's methods get colours of their own."""
    spare = cycle(OWN_COLOURS)
    return {method: COLOURS[method] if method in METHODS + OTHER_LABELS else next(spare) for method in methods}


def legend_below(figure: Figure, columns: int = 4) -> Figure:
    """One entry for each label of any panel."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns, fontsize="small")
    return figure


def _note(ax: Axes, text: str, x: float, y: float, shift: tuple[int, int] = (0, 8), align: str = "center") -> None:
    ax.annotate(text, (x, y), shift, textcoords="offset points", ha=align, fontsize="small")


def axis_for(*tables: pd.DataFrame) -> tuple[float, float]:
    """A few extremes would flatten the boxes, so a large sample loses its tails."""
    values = pd.concat(tables, axis=1)
    tail = 0.025 if len(values) >= FEW else 0
    low, high = values.quantile(tail).min(), values.quantile(1 - tail).max()
    return low - 0.05 * (high - low or 1), high + 0.05 * (high - low or 1)


def distributions(values: pd.DataFrame, label: str, limits: tuple[float, float], marks: Quotes = ()) -> Figure:
    figure, (boxes, cumulative) = plt.subplots(2, figsize=(7, 6), sharex=True, height_ratios=[3, 2])
    style = {"inner": None, "cut": 0, "density_norm": "width", "linewidth": 0, "gridsize": 400, "alpha": 0.45}
    sns.violinplot(values, palette=colours(values), orient="h", **style, ax=boxes)
    sns.boxplot(values, color="white", width=0.2, whis=(5, 95), showfliers=False, orient="h", ax=boxes)
    for k, (method, colour) in enumerate(colours(values).items()):
        cumulative.ecdf(values[method], color=colour, linestyle=["-", "--"][k % 2], label=method)
    for method, percentile, value in marks:
        row, ours = list(values).index(method), values[method].quantile(percentile / 100)
        boxes.plot(value, row, label="the paper's percentile", **PAPER)
        boxes.plot(ours, row, "o", color=BLACK, markersize=4, zorder=6, label="the same percentile of ours")
        _note(boxes, f"{percentile}%: {value:g}", value, row)
        limits = min(limits[0], 0.97 * value), max(limits[1], 1.03 * value)
    hidden = ((values < limits[0]) | (values > limits[1])).to_numpy().mean()
    boxes.set(ylabel="algorithm", title=f"(a) box and density; {hidden:.1%} of the values lie beyond the axis")
    boxes.tick_params(labelbottom=True)
    cumulative.set(xlabel=label, ylabel="share of instances\nat or below", title="(b) cumulative", xlim=limits)
    return legend_below(figure)


def excess_before_swaps(excess: pd.DataFrame, limits: tuple[float, float], instances: pd.DataFrame) -> Figure:
    """With the guarantees, where the knapsacks are the paper's equal ones."""
    figure = distributions(excess, EXCESS, limits)
    if "unequal" not in instances.index.unique("variant") and not is_edited(instances):
        for row, name in enumerate(LABELS):
            limit = float(CAPACITY * Fraction(table_2()[name, "equal capacities"]))
            if limit < limits[1]:
                figure.axes[0].plot(limit, row, **PAPER)
                _note(figure.axes[0], f"guarantee: {limit:.0f}", limit, row)
            else:
                _note(figure.axes[0], f"guarantee: {limit:.0f} →", limits[1], row, align="right")
    return figure


def excess_after_swaps(excess: pd.DataFrame, limits: tuple[float, float], instances: pd.DataFrame) -> Figure:
    return distributions(excess, EXCESS, limits, quotes(instances, "Excess after swaps"))


def reward_ratio(ratio: pd.DataFrame, instances: pd.DataFrame) -> Figure:
    # LP's empty plans would take half of the axis.
    low, high = axis_for(ratio.drop(columns="LP") if len(ratio) >= FEW else ratio)
    return distributions(ratio, RATIO, (low - 0.05, high), quotes(instances, "Reward ratio"))


def times(seconds: pd.DataFrame, marks: Quotes = (), time_limit: float | None = None) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 4.4))
    for k, (method, colour) in enumerate(colours(seconds).items()):
        own = seconds[method].dropna().sort_values()
        style: dict[str, Any] = {"linestyle": ["-", "--"][k % 2], "marker": "." if len(own) < FEW else ""}
        label = "our exact method" if method == "exact" else method
        ax.semilogy(np.linspace(0, 100, len(own)), own, color=colour, label=label, **style)
    if time_limit is not None:
        ax.axhline(time_limit, color=COLOURS["IP on HiGHS"], linestyle=":", linewidth=1, label="the IP's time limit")
    for _, percentile, value in marks:
        ax.plot(percentile, value, label="the paper, on its hardware", **PAPER)
        _note(ax, f"{percentile}% within {value:g} s", percentile, value, (-8, 0), "right")
    ax.set(xlabel="instances, quickest first (%)", ylabel="processor time (seconds)")
    return legend_below(figure)


def ties(ratio: pd.DataFrame, on_gurobi: pd.DataFrame, instances: pd.DataFrame) -> Figure:
    """The 5th percentiles, which are those that the paper quotes for several algorithms."""
    figure, ax = plt.subplots(figsize=(7, 3.2))
    methods = list(on_gurobi)
    ours, theirs = ratio.loc[on_gurobi.index, methods].quantile(0.05), on_gurobi.quantile(0.05)
    ax.hlines(methods, ours, theirs, color="0.8")
    ax.plot(theirs, methods, "s", color=BLACK, markerfacecolor="white", markersize=9, label="Gurobi selects")
    ax.plot(ours, methods, "o", color=COLOURS["ours"], label="our solver selects")
    for method, percentile, value in quotes(instances, "Reward ratio"):
        if percentile == 5:
            ax.plot([value], [method], label="the paper", **PAPER)
    ax.set(xlabel=f"5th percentile of the {RATIO}", ylabel="algorithm in Heuristic 1", ylim=(len(methods) - 0.5, -0.5))
    return legend_below(figure)


def frontier(plans: pd.DataFrame, example: dict[str, pd.DataFrame], instances: pd.DataFrame) -> Figure:
    figure, (one, every) = plt.subplots(2, figsize=(7, 6.6))
    _draw_example(one, plans, example["summary"].iloc[0], example["points"])
    kept = plans[~plans.dominated].dropna(subset="ratio")
    if "file" in instances or len(instances) < FEW:
        every.plot(kept.excess, kept.ratio, "o", color=COLOURS["2mKP"], alpha=0.6)
    else:
        bins = [np.arange(-35.5, 61, 2), np.arange(0.6125, 1.6, 0.025)]
        *_, image = every.hist2d(kept.excess, kept.ratio, bins, cmap="Greens", norm=LogNorm(0.5), cmin=1)
        figure.colorbar(image, label="plans in a cell", format="%g")
    every.set_title("(b) the non-dominated plans of all instances")
    for ax in (one, every):
        slope = 1 / capacity_of(instances)
        ax.axline((0, 1), slope=slope, color=BLACK, linewidth=0.8, linestyle="--", label="proportional line")
        ax.set(xlabel=EXCESS, ylabel="reward ratio")
    return legend_below(figure, 2)


def _draw_example(ax: Axes, plans: pd.DataFrame, summary: pd.Series, points: pd.DataFrame) -> None:
    plans, name = plans[plans["index"] == summary["index"]], summary.get("file", f"instance {summary['index']}")
    ax.set_title(f"(a) {name}" + " is not in this run" * plans.empty)
    if plans.empty:
        return
    ratios = (points.reward / plans.bound.iloc[0]).tolist()
    style, label = ("-", "exact frontier") if summary.max_excess else ("s", "exact, without excess")
    if not summary.complete:
        label += ", not proved"
    steps = [*points.excess, summary.max_excess], ratios + ratios[-1:]
    ax.plot(*steps, style, color=COLOURS["exact"], drawstyle="steps-post", label=label)
    ax.plot("excess", "ratio", "o", data=plans[~plans.weakly], color=COLOURS["2mKP"], label="plan of Heuristic 2")
    ax.plot("excess", "ratio", "x", data=plans[plans.weakly], color=COLOURS["2mKP"], label="dominated plan")
