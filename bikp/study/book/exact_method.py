"""Pictures and tables for the chapter on the exact method. Points are sorted by their first criterion."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bikp.drawing import GREEN, GREY, ORANGE
from bikp.knapsack import Knapsack
from bikp.relaxation import relax
from bikp.study.report import COLOURS

EXACT, MARGIN = COLOURS["exact"], 25


def item_table(problem: Knapsack) -> pd.DataFrame:
    columns = {"profit 1": problem.profits[0], "profit 2": problem.profits[1], "weight": problem.weights}
    return pd.DataFrame(columns, pd.RangeIndex(1, len(problem.weights) + 1, name="item"))


def price_table(problem: Knapsack, direction: np.ndarray, reduced: np.ndarray) -> pd.DataFrame:
    """The items by falling score for each unit of weight."""
    table = item_table(problem)[["weight"]].assign(score=direction @ problem.profits)
    table["score / weight"] = table.score / table.weight
    table["weight so far"] = table.sort_values("score / weight", ascending=False).weight.cumsum()
    table["reduced score"] = reduced
    return table.sort_values("weight so far").round(2) + 0  # Adding zero turns −0 into 0.


def _plane(ax: Axes, front: np.ndarray, known: np.ndarray, corners: np.ndarray, top: np.ndarray) -> None:
    low, high = front.min(axis=0) - MARGIN, top + MARGIN
    ax.fill_between([low[0], *known[:, 0]], [known[0, 1], *known[:, 1]], step="pre", color="0.88", label="ruled out")
    ax.plot(*front.T, "o", color=EXACT, markerfacecolor="white", label="still unknown")
    ax.plot(*known.T, "o", color=EXACT, label="known point")
    ax.plot(*np.maximum(corners, low).T, "s", color=GREEN, clip_on=False, label="corner")
    ax.set(xlabel="total profit 1", ylabel="total profit 2", xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def corners_figure(front: np.ndarray, known: np.ndarray, corners: np.ndarray) -> Figure:
    figure, ax = plt.subplots(figsize=(6.4, 4.2))
    _plane(ax, front, known, corners, front.max(axis=0))
    for corner in np.maximum(corners, front.min(axis=0) - MARGIN):
        right, top = ax.get_xlim()[1], ax.get_ylim()[1]
        ax.fill_between([corner[0], right], corner[1], top, color=GREEN, alpha=0.1, linewidth=0)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def band_figure(
    problem: Knapsack,
    front: np.ndarray,
    known: np.ndarray,
    corner: np.ndarray,
    direction: np.ndarray,
    reduced: np.ndarray,
) -> Figure:
    """The band that reaches one corner, and the items that it leaves free."""
    frontier = relax(problem.profits, problem.weights, problem.capacity).points
    floor, bound = corner @ direction, (frontier @ direction).max()
    figure, (plane, items) = plt.subplots(2, figsize=(7, 6.6), height_ratios=(3, 2))
    _plane(plane, front, known, corner[None], frontier.max(axis=0))
    across, up = np.meshgrid(plane.get_xlim(), plane.get_ylim())
    scores = direction[0] * across + direction[1] * up
    if floor < bound:
        plane.contourf(across, up, scores, [floor, bound], colors=ORANGE, alpha=0.3)
    plane.fill_between([], [], color=ORANGE, alpha=0.3, linewidth=0, label="band")
    plane.plot(*frontier.T, ".-", color=COLOURS["relaxation"], linewidth=1, label="relaxation")

    order, depth = np.argsort(-reduced), max(bound - floor, 0)
    places, values = np.arange(len(order)), reduced[order]
    free = np.abs(values) <= depth
    items.axhspan(-depth, depth, color=ORANGE, alpha=0.3, linewidth=0, label="± the depth")
    items.bar(places[~free], values[~free], color=GREY, label="fixed")
    items.vlines(places[free], 0, values[free], color=EXACT)
    items.plot(places[free], values[free], "D", color=EXACT, label="core")
    items.set_xticks(places, order + 1, fontsize=min(10, 250 / len(order)))
    items.set(xlabel="item", ylabel="reduced score")
    for ax in (plane, items):
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def searches_figure(searches: list[tuple[int, bool]], size: int) -> Figure:
    """Each search is the size of its core, and whether it found a point."""
    cores, found = np.array(searches).T
    steps = np.arange(1, len(searches) + 1)
    figure, ax = plt.subplots(figsize=(7, 3.2))
    ax.axhline(size, color=GREY, linestyle="--", label="all items")
    ax.plot(steps[found == 1], cores[found == 1], "o", color=EXACT, label="found a point")
    ax.plot(steps[found == 0], cores[found == 0], "s", color=GREEN, label="closed a corner")
    ax.set(xlabel="search", ylabel="items in the core", ylim=(-0.05 * size, 1.08 * size))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=3)
    return figure
