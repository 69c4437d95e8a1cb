"""The tables and figures that follow BCSS by hand. Items count from 0 in arguments, and from 1 on the page."""

from collections.abc import Iterable, Sequence
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp import scatter
from bikp.drawing import BLACK, GREEN, GREY, ORANGE, PURPLE, SKY
from bikp.knapsack import Knapsack
from bikp.scatter import bcss
from bikp.scatter.moves import combination_moves
from bikp.scatter.multipliers import NORM, Surrogate
from bikp.solve import solve
from bikp.study.report import COLOURS
from bikp.study.scatter.contest_figures import Z1, Z2, Styles, legend_below
from bikp.support.archive import Archive, non_dominated
from bikp.support.monitor import Monitor

STAGES: Styles = {
    "rounded": {"color": PURPLE, "marker": "x", "s": 14, "label": "rounded corners"},
    "improved": {"edgecolors": BLACK, "facecolors": "none", "marker": "s", "s": 36, "label": "after improvement"},
    "final": {"color": COLOURS["BCSS"], "s": 10, "label": "after the search"},
}


def named(solution: np.ndarray) -> str:
    return "{" + ", ".join(str(item + 1) for item in np.flatnonzero(solution)) + "}"


def items_table(problem: Knapsack) -> pd.DataFrame:
    rows = [f"profit {k + 1}" for k in range(2)] + [f"weight {i + 1}" for i in range(len(problem.capacity))]
    table = pd.DataFrame(np.vstack([problem.profits, problem.weights]), rows, range(1, problem.instance.size + 1))
    return table.assign(capacity=["", "", *problem.capacity]).rename_axis(columns="item")


def greedy_table(values: np.ndarray, weights: np.ndarray, shares: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame({"value": values, "weight": weights, "ratio": values / weights})
    table = table.set_axis(table.index + 1).assign(taken=shares).sort_values("ratio", ascending=False)
    table.insert(3, "weight so far", table.weight.cumsum())
    return table.rename_axis("item").round(2)


def solutions_table(problem: Knapsack, solutions: Iterable[np.ndarray]) -> pd.DataFrame:
    rows = [(named(solution), *problem.profits @ solution) for solution in solutions]
    return pd.DataFrame(rows, columns=["items", "z₁", "z₂"])


def steps_table(problem: Knapsack, solutions: Sequence[np.ndarray]) -> pd.DataFrame:
    """Solutions that follow from one another, with the room that each leaves in every constraint."""
    table = solutions_table(problem, solutions).set_axis(_changes(solutions))
    for number, room in enumerate((problem.capacity - np.array(solutions) @ problem.weights.T).T, 1):
        table[f"room {number}"] = room
    return table


def _changes(solutions: Sequence[np.ndarray]) -> list[str]:
    changes = ["start"]
    for change in np.diff(np.array(solutions, int), axis=0):
        words = [f"{'add' if change[item] > 0 else 'remove'} item {item + 1}" for item in np.flatnonzero(change)]
        changes.append(", ".join(words))
    return changes


def improved(problem: Knapsack, surrogate: Surrogate, trials: Iterable[np.ndarray]) -> Archive:
    """The package's improvement method: two solutions for each trial, one for each criterion."""
    return bcss.improvement_method(problem.instance, surrogate, iter(trials), Monitor())


def first_solutions(problem: Knapsack, surrogate: Surrogate) -> Archive:
    return non_dominated([improved(problem, surrogate, bcss.diversification_method(surrogate))])


def searched(problem: Knapsack, archive: Archive) -> Archive:
    return bcss.search(problem.instance, archive, iterations=30, reference_size=30, monitor=Monitor())


def exchanges(problem: Knapsack, start: np.ndarray, guide: np.ndarray, known: np.ndarray) -> pd.DataFrame:
    """The package's exchanges from `start` toward `guide`, and how each fares against the `known` points."""
    instance, richest_first = problem.instance, np.argsort(-problem.profits, axis=1, kind="stable")
    moves = combination_moves(
        instance.weights_by_item(), instance.capacity, richest_first, start, guide, Monitor().flag
    )
    table = solutions_table(problem, [start ^ np.isin(np.arange(len(start)), move) for move in moves])
    table.insert(0, "in", moves[:, 0] + 1)
    table.insert(1, "out", moves[:, 1] + 1)
    is_beaten = [(known >= point).all(axis=1).any() for point in table[["z₁", "z₂"]].to_numpy()]
    return table.assign(result=np.where(is_beaten, "no better", "new"))


def feasible_figure(problem: Knapsack, front: np.ndarray) -> Figure:
    choices = np.array(list(product((0, 1), repeat=problem.instance.size)))
    points = choices[(choices @ problem.weights.T <= problem.capacity).all(axis=1)] @ problem.profits.T
    figure, ax = plt.subplots(figsize=(7, 4))
    ax.scatter(
        points[:, 0], points[:, 1], s=8, color=GREY, label=f"the {len(points)} of {len(choices):,} solutions that fit"
    )
    ax.scatter(front[:, 0], front[:, 1], color=COLOURS["exact"], label=f"the exact front: {len(front)} points")
    ax.set(xlabel=Z1, ylabel=Z2)
    legend_below(figure)
    return figure


def frontiers_figure(problem: Knapsack, front: np.ndarray, choices: Sequence[Sequence[float]]) -> Figure:
    figure, ax = plt.subplots()
    for multipliers, colour, line in zip(choices, (BLACK, ORANGE, GREEN), (".-", ".--", ".:"), strict=True):
        corners = scatter.surrogate(problem, multipliers).frontier.points
        ax.plot(*corners.T, line, color=colour, label=f"$u$ = {tuple(multipliers)}")
    ax.scatter(front[:, 0], front[:, 1], color=COLOURS["exact"], label="exact front")
    ax.set(xlabel=Z1, ylabel=Z2)
    legend_below(figure)
    return figure


def rules_figure(problem: Knapsack, norm: str = NORM) -> Figure:
    figure, ax = plt.subplots(figsize=(7, 3.8))
    for rule, line, colour in ((1, "s--", ORANGE), (2, "o-", GREEN)):
        heights = scatter.multiplier_path(problem, rule=rule, norm=norm)[1]
        ax.plot(heights, line, color=colour, markersize=3, label=f"Rule {rule}: lowest {heights.min():.1f}")
    ax.set(xlabel="step", ylabel="$h(u)$, in units of profit")
    legend_below(figure)
    return figure


def loads_figure(problem: Knapsack, solutions: Sequence[np.ndarray]) -> Figure:
    figure, axes = plt.subplots(1, len(solutions), figsize=(7, 3.2), sharey=True)
    for ax, solution, change in zip(axes, solutions, _changes(solutions), strict=True):
        loads = 100 * (problem.weights @ solution) / problem.capacity
        numbers = [str(number + 1) for number in range(len(loads))]
        ax.bar(numbers, np.minimum(loads, 100), color=SKY, label="within the capacity")
        ax.bar(numbers, np.maximum(loads - 100, 0), bottom=100, color=COLOURS["BCSS"], label="overload")
        ax.axhline(100, color=BLACK, linewidth=0.8)
        ax.set(title=change, xlabel="constraint")
    axes[0].set(ylabel="load (% of the capacity)", ylim=(0, 1.05 * axes[0].dataLim.y1))
    legend_below(figure)
    return figure


def exchanges_figure(problem: Knapsack, pair: np.ndarray, known: np.ndarray, front: np.ndarray) -> Figure:
    figure, ax = plt.subplots()
    start, guide = pair @ problem.profits.T
    found = exchanges(problem, pair[0], pair[1], known)[["z₁", "z₂"]].to_numpy()
    for point in np.unique(found, axis=0):
        ax.annotate("", point, start, arrowprops={"arrowstyle": "->", "color": GREY, "shrinkA": 6, "shrinkB": 4})
    ax.scatter(front[:, 0], front[:, 1], s=170, facecolors="none", edgecolors=COLOURS["exact"], label="exact front")
    ax.scatter(*known.T, **STAGES["improved"])
    ax.scatter(found[:, 0], found[:, 1], s=18, color=COLOURS["BCSS"], label="one exchange from the start")
    for name, point in (("start", start), ("guide", guide)):
        ax.annotate(name, point, (0, 10), textcoords="offset points", ha="center")
    ax.margins(0.1)
    ax.set(xlabel=Z1, ylabel=Z2)
    legend_below(figure, columns=3)
    return figure


class Stages:
    """BCSS's points on one instance after each of its stages, for Figures 3 to 6."""

    def __init__(self, problem: Knapsack, norm: str = NORM) -> None:
        surrogate = scatter.surrogate(problem, norm=norm)
        self.frontier = surrogate.frontier.points
        self.points = {
            "rounded": np.array(list(scatter.diversification_method(surrogate))) @ problem.profits.T,
            "improved": solve(problem, "bcss", iterations=0, norm=norm).points,
            "final": solve(problem, "bcss", norm=norm).points,
        }

    def figure(self, *stages: str) -> Figure:
        """All of these figures have the same axes, so that they can be compared."""
        figure, ax = plt.subplots(figsize=(7, 3.9))
        ax.update_datalim(np.vstack(list(self.points.values())))
        ax.plot(*self.frontier.T, color=COLOURS["relaxation"], linewidth=1, label="surrogate frontier")
        for stage in stages:
            ax.scatter(*self.points[stage].T, **STAGES[stage])
        ax.set(xlabel=Z1, ylabel=Z2)
        legend_below(figure)
        return figure
