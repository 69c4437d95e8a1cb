"""The pictures and tables that explain a core, on an instance small enough to work by hand."""

from itertools import cycle, product
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from bikp import cores
from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.study.report import COLOURS
from bikp.study.verdicts import paper_value

CRITERIA = {"xlabel": "first criterion, $z_1$", "ylabel": "second criterion, $z_2$"}
SHARE = "λ, the share of the first criterion"
SUPPORTED: dict[str, Any] = {"color": COLOURS["supported"], "marker": "D", "label": "supported"}
NON_SUPPORTED: dict[str, Any] = {"color": COLOURS["non-supported"], "marker": "o", "label": "non-supported"}


def item_table(problem: Knapsack) -> pd.DataFrame:
    first, second = problem.profits
    rows = {"first profit, c¹": first, "second profit, c²": second, "weight, w": problem.weights}
    return pd.DataFrame(rows, pd.Index(problem.items, name="item")).T


def numbered(front: Front) -> dict[str, np.ndarray]:
    """The efficient solutions as the paper numbers them: the supported first, each kind by rising z₁."""
    numbering = np.argsort(~cores.is_supported(front), kind="stable")
    return {f"x{number}": solution for number, solution in enumerate(front.solutions[numbering], 1)}


def solution_table(front: Front) -> pd.DataFrame:
    supported = cores.is_supported(front)
    numbering = np.argsort(~supported, kind="stable")
    columns = {
        "items": ["".join(map(str, solution.astype(int))) for solution in front.solutions[numbering]],
        "z1": front.points[numbering, 0],
        "z2": front.points[numbering, 1],
        "supported": np.where(supported[numbering], "yes", "no"),
    }
    return pd.DataFrame(columns, list(numbered(front)))


def dantzig_table(problem: Knapsack) -> pd.DataFrame:
    dantzig = cores.dantzig_solutions(problem)
    columns = {"break item": np.array(problem.items)[dantzig.break_items], "largest λ": dantzig.breakpoints[1:]}
    return pd.DataFrame(columns).rename(lambda k: f"Dantzig solution {k + 1}")


def greedy_fill(problem: Knapsack, order: np.ndarray) -> Figure:
    """Each item is a bar whose area is its first profit."""
    weights, profits = problem.weights[order], problem.profits[0][order]
    ends = weights.cumsum()
    starts, fitting = ends - weights, np.count_nonzero(ends <= problem.capacity)
    parts = [
        ("taken", slice(fitting), BLUE),
        ("break item", slice(fitting, fitting + 1), GREEN),
        ("left out", slice(fitting + 1, None), "0.85"),
    ]
    figure, ax = plt.subplots(figsize=(7, 3.2))
    for label, part, colour in parts:
        heights = (profits / weights)[part]
        bars = ax.bar(starts[part], heights, weights[part], align="edge", color=colour, edgecolor="white", label=label)
        names = np.array(problem.items)[order][part]
        ax.bar_label(bars, [f"item {name}\n{height:.2f}" for name, height in zip(names, heights, strict=True)])
    ax.axvline(problem.capacity, ymax=0.4, color=BLACK, linestyle="--", label=f"capacity, {problem.capacity}")
    ax.set(xlabel="weight so far", ylabel="first profit for each unit of weight", xlim=(0, ends[-1]))
    ax.margins(y=0.2)
    ax.grid(False)
    ax.legend()
    return figure


def core_strips(problem: Knapsack, rows: dict[str, tuple[np.ndarray, np.ndarray]]) -> Figure:
    """For each label, a pair of an order and a solution: the items in that order, with a frame around the core."""
    figure, ax = plt.subplots(figsize=(7, 1.1 + 0.55 * len(rows)))
    for row, (order, solution) in enumerate(rows.values()):
        for place, item in enumerate(order):
            fill, ink = (BLUE, "white") if solution[item] else ("0.9", BLACK)
            ax.add_patch(Rectangle((place - 0.42, row - 0.3), 0.84, 0.6, color=fill))
            ax.text(place, row, str(problem.items[item]), ha="center", va="center", color=ink, fontsize="large")
        size = cores.sizes_in_order(order, solution[None])[0]
        if size:
            corner = (solution[order].argmin() - 0.5, row - 0.39)
            ax.add_patch(Rectangle(corner, size, 0.78, fill=False, edgecolor=ORANGE, linewidth=3))
        ax.text(len(order) - 0.3, row, f"core of {size}" if size else "empty core", va="center")
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(xlim=(-0.6, len(problem.items) + 1.1), ylim=(len(rows) - 0.5, -0.5), xticks=[])
    ax.set_xlabel("the items, from the most efficient to the least")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.grid(False)
    keys = [Patch(color=BLUE), Patch(color="0.9"), Patch(fill=False, edgecolor=ORANGE, linewidth=3)]
    figure.legend(keys, ["taken (1)", "left out (0)", "core"], loc="outside upper center", ncols=3)
    return figure


def _draw_front(ax: Axes, front: Front, size: int) -> None:
    supported = cores.is_supported(front)
    ax.plot(*front.points[supported].T, color=COLOURS["supported"], linewidth=0.8)
    for points, style in ((front.points[~supported], NON_SUPPORTED), (front.points[supported], SUPPORTED)):
        ax.plot(*points.T, linestyle="", markersize=size, **style)
    ax.set(**CRITERIA)


def front_picture(front: Front) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 4))
    _draw_front(ax, front, 4)
    ax.legend(loc="lower left")
    return figure


def every_solution(problem: Knapsack, front: Front) -> Figure:
    """The totals of all subsets that fit, with the efficient ones named."""
    subsets = np.array(list(product((0, 1), repeat=len(problem.items))))
    totals = subsets[subsets @ problem.weights <= problem.capacity] @ problem.profits.T
    figure, ax = plt.subplots()
    ax.plot(*totals.T, ".", color="0.7", label="dominated")
    _draw_front(ax, front, 7)
    inside = cycle([(-6, -15), (-20, -4)])  # Neighbours take turns, so that their names stay apart.
    for name, row in solution_table(front).iterrows():
        offset = (6, 4) if row.supported == "yes" else next(inside)
        ax.annotate(name, (row.z1, row.z2), offset, textcoords="offset points")
    ax.margins(0.07)
    ax.legend(loc="lower right")
    return figure


def efficiency_lines(problem: Knapsack) -> Figure:
    """Figure 2, which marks the breakpoints that the paper prints for its example."""
    orders, dantzig = cores.efficiency_orders(problem), cores.dantzig_solutions(problem)
    at_1, at_0 = problem.profits / problem.weights
    figure, ax = plt.subplots(figsize=(7, 4.8))
    colours = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY)
    for item, start, end, colour in zip(problem.items, at_0, at_1, colours, strict=True):
        ax.plot([0, 1], [start, end], linewidth=1.5, color=colour)
        ax.text(-0.01, start, f"item {item}", ha="right", va="center")
    ax.vlines(orders.breakpoints[1:-1], 0, at_0.max(), BLACK, ":", linewidth=0.6, label="our breakpoints")
    printed = [paper_value("cores", "Example 1", f"breakpoint {k}") for k in range(1, len(orders.swaps_done))]
    ax.plot(printed, np.zeros(len(printed)), "x", color=BLACK, clip_on=False, label="the paper's breakpoints")
    ends, items = dantzig.breakpoints, np.append(dantzig.break_items, dantzig.break_items[-1])
    ax.plot(ends, at_0[items] + ends * (at_1 - at_0)[items], color=BLACK, linewidth=3, label="break item")
    ax.set(xlabel=SHARE, ylabel="efficiency: weighted profit for each unit of weight", xlim=(-0.11, 1), ylim=(0, None))
    ax.grid(False)
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def size_grid(sizes: pd.DataFrame) -> Figure:
    """Table 1, with a frame around the least entries of each row."""
    figure, ax = plt.subplots(figsize=(7, 3.4))
    ax.imshow(sizes, cmap="Blues", vmin=0, vmax=2 * sizes.max(axis=None), aspect="auto")
    for (row, column), size in np.ndenumerate(sizes):
        ax.text(column, row, str(size), ha="center", va="center")
        if size == sizes.iloc[row].min():
            ax.add_patch(Rectangle((column - 0.42, row - 0.42), 0.84, 0.84, fill=False, edgecolor=ORANGE, linewidth=2))
    ax.set_xticks(range(sizes.shape[1]), sizes.columns)
    ax.set_yticks(range(len(sizes)), sizes.index)
    ax.set(xlabel="order, from λ = 0 to λ = 1", ylabel="efficient solution", title="Items in the core")
    ax.grid(False)
    return figure
