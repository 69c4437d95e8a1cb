"""Pictures of the true trade-off and of Heuristic 2's loss, with a column for each variant."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from bikp.drawing import BLACK
from bikp.study.grouped.figures import legend_below
from bikp.study.grouped.tradeoff_analysis import FEATURES, bracket, gains, losses
from bikp.study.report import COLOURS

EXACT, HEURISTIC = COLOURS["exact"], COLOURS["2mKP"]
EXCESS = "excess allowed, units of weight"


def _grid(
    table: pd.DataFrame, rows: int, height: float, sharey: bool = False
) -> tuple[Figure, list[tuple[np.ndarray, pd.DataFrame]]]:
    variants = [own for _, own in table.groupby("variant", sort=False)]
    figure = plt.figure(figsize=(max(7, 2.5 * len(variants)), 0.6 + height * rows))
    axes = figure.subplots(rows, len(variants), squeeze=False, sharey=sharey)
    return figure, list(zip(axes.T, variants, strict=True))


def _curves(points: pd.DataFrame, statistic: Callable[[Any], Any], colour: str, label: str) -> Figure:
    figure, columns = _grid(points, 1, 3, sharey=True)
    for (ax,), own in columns:
        curve = pd.DataFrame([bracket(rows, statistic) for _, rows in own.groupby("excess")])
        ax.fill_between(curve.index, curve.least, curve.most, color=colour, linewidth=1.5, label="proved range")
        ax.fill_between(curve.index, curve.low, curve.high, color=colour, alpha=0.2, lw=0, label="95% interval")
        ax.set(title=f"{own.variant.iloc[0]}, {own['index'].nunique()} instances", xlabel=EXCESS)
    figure.axes[0].set(ylabel=label, ylim=(0, None))
    return legend_below(figure)


def gain_figure(frontier: pd.DataFrame) -> Figure:
    """What each excess buys."""
    return _curves(gains(frontier), np.median, EXACT, "median gain in the best reward, %")


def loss_figure(frontier: pd.DataFrame) -> Figure:
    """How much of the best reward Heuristic 2 misses at each excess."""
    return _curves(losses(frontier), np.mean, HEURISTIC, "mean loss, % of the best reward")


def features_figure(instances: pd.DataFrame) -> Figure:
    """Each instance's loss against each of its features."""
    figure, columns = _grid(instances, len(FEATURES), 1.6, sharey=True)
    for axes, own in columns:
        for ax, (feature, label) in zip(axes, FEATURES.items(), strict=True):
            ax.plot(own[feature], own.least, "o", color=HEURISTIC, markersize=3, label="an instance's proved loss")
            ax.vlines(own[feature], own.least, own.most, color=HEURISTIC, label="up to its largest possible loss")
            ax.set(xlabel=label, xscale="log" if feature == "group_size" else "linear")
        axes[0].set_yscale("symlog", linthresh=1, linscale=0.3)
        axes[0].yaxis.set_major_formatter(ScalarFormatter())
        axes[0].set(title=own.variant.iloc[0], ylim=(-0.3, 130))
        axes[0].set_yticks([0, 1, 10, 100])
    figure.supylabel("mean loss of Heuristic 2, % of the best reward", size="medium")
    return legend_below(figure)


def examples_figure(instances: pd.DataFrame, frontier: pd.DataFrame) -> Figure:
    """The frontiers of three instances, picked by the rank of their proved loss."""
    ranks = {"median loss": 0.5, "90th percentile": 0.9, "largest loss": 1.0}
    figure, columns = _grid(instances, len(ranks), 2.1)
    for axes, own in columns:
        ranked = own.sort_values("least", kind="stable")
        for ax, (name, rank) in zip(axes, ranks.items(), strict=True):
            variant, index = ranked.iloc[round(rank * (len(ranked) - 1))][["variant", "index"]]
            points = frontier[(frontier.variant == variant) & (frontier["index"] == index)]
            ax.step(points.excess, points.reward, where="post", color=EXACT, lw=2, label="best plan found")
            ax.step(points.excess, points.bound, ":", where="post", color=BLACK, label="proved bound")
            ax.step(points.excess, points.heuristic, where="post", color=HEURISTIC, label="Heuristic 2")
            ax.plot("excess", "heuristic", "o", data=points[points.own == 1], color=HEURISTIC, label="its own plans")
            ax.set(title=f"{variant}, instance {index}: {name}", xlabel=EXCESS, ylabel="reward")
    return legend_below(figure)
