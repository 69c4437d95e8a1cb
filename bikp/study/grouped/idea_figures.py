"""The figures of the chapter on the grouped paper's idea."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, YELLOW
from bikp.grouped.cuts import pieces
from bikp.grouped.plan import Tradeoff
from bikp.study.grouped.idea import Packing, Trial, selection_of
from bikp.study.report import COLOURS

# Pale, so that a group is not taken for the method of the same colour, and its label stays readable.
FILLS = dict(zip("ABCDE", ((colour, 0.45) for colour in (SKY, ORANGE, GREEN, PURPLE, YELLOW)), strict=True))


def _stack(ax: Axes, packing: Packing, capacities: Sequence[float]) -> None:
    for place, (items, capacity) in enumerate(zip(packing, capacities, strict=True), 1):
        load = 0.0
        for weight, group in items:
            ax.bar(place, weight, 0.8, load, color=FILLS[group], edgecolor=GREY, linewidth=0.8)
            label = ax.text(place, load + weight / 2, f"{group} {weight:g}", ha="center", va="center", fontsize="small")
            if abs(load + weight / 2 - capacity) < 0.08 * capacity:  # The capacity line would strike it out.
                label.set_y((load + capacity) / 2 if load + weight / 2 <= capacity else (load + weight + capacity) / 2)
            load += weight
        ax.hlines(capacity, place - 0.5, place + 0.5, color=BLACK, linestyle="--", label="capacity")
    ax.set(xticks=range(1, len(packing) + 1), xlabel="knapsack")
    ax.grid(False)


def draw_packings(packings: Mapping[str, Packing], capacities: Sequence[float], height: float = 3.2) -> Figure:
    """A panel for each packing, under its title."""
    figure, (axes,) = plt.subplots(1, len(packings), figsize=(7, height), sharey=True, squeeze=False)
    for ax, (title, packing) in zip(axes, packings.items(), strict=True):
        _stack(ax, packing, capacities)
        ax.set_title(title)
    loads = [sum(weight for weight, _ in items) for packing in packings.values() for items in packing]
    axes[0].set(ylabel="load", ylim=(0, 1.06 * max(*loads, *capacities)))
    axes[0].yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    figure.legend(axes[0].collections[:1], ["capacity"], loc="outside lower center", frameon=False)
    return figure


def draw_staircases() -> Figure:
    """f_d for a half and a third, with an item of 0.6 and a knapsack of 1 marked."""
    figure, axes = plt.subplots(1, 2, figsize=(7, 3.1), sharey=True)
    for ax, parts in zip(axes, (2, 3), strict=True):
        for count in range(parts + 1):
            left, right = count / parts, (count + 1) / parts
            ax.plot([left, right], [count, count], color=BLUE)
            ax.plot(left, count, "o", color=BLUE, markerfacecolor="white")
            ax.plot(right, count, "o", color=BLUE)
        for tenths, name, marker, colour in ((6, "an item of 0.6", "s", RED), (10, "a knapsack of 1", "D", BLACK)):
            count = pieces(np.array([tenths]), Fraction(10, parts))[0]
            ax.plot(tenths / 10, count, marker, color=colour, markersize=8, label=name)
        ax.set(title=f"d = 1/{parts}", xlabel="weight or capacity y", xlim=(-0.04, 1.15), yticks=range(4))
    axes[0].set_ylabel("pieces, $f_d(y)$")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def draw_groups(groups: Mapping[str, Sequence[int]], rewards: Mapping[str, int], capacities: Sequence[int]) -> Figure:
    """Each group as a row of its items."""
    figure, ax = plt.subplots(figsize=(7, 2.9))
    for row, (name, weights) in enumerate(groups.items()):
        lefts = np.cumsum(weights) - weights
        ax.bar_label(ax.barh(row, weights, 0.7, lefts, color=FILLS[name], edgecolor=GREY), label_type="center")
    ax.axvline(sum(capacities), color=BLACK, linestyle=":", label="total capacity")
    ax.set_yticks(range(len(groups)), [f"{name}: reward {rewards[name]}" for name in groups])
    ax.set(xlabel="weight (hours)", ylabel="group", xlim=(0, sum(capacities) + 1), ylim=(len(groups) - 0.4, -0.6))
    ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 5, 10]))
    ax.grid(False)
    figure.legend(loc="outside upper right", frameon=False)
    return figure


def draw_bisection(steps: Sequence[Trial], total: int) -> Figure:
    """The total capacities that Heuristic 1 has not yet ruled out at each step, and the one that it tries."""
    figure, ax = plt.subplots(figsize=(7, 3))
    left, right = 0, total
    for row, step in enumerate(steps, 1):
        ax.barh(row, right - left + 1, 0.35, left - 0.5, color=(GREY, 0.4), label="totals still open")
        if step.excess <= 0:
            ax.plot(step.total, row, "o", color=BLUE, label="fits: go higher")
            left = step.total + 1
        else:
            ax.plot(step.total, row, "X", color=RED, markersize=8, label="does not fit: go lower")
            right = step.total - 1
        ax.text(step.total, row - 0.25, " + ".join(step.selection), ha="center", fontsize="small")
    ax.set(xlabel="total capacity T (hours)", ylabel="step", yticks=range(1, len(steps) + 1))
    ax.set(xticks=range(0, total + 1, 2), xlim=(-1, total + 1), ylim=(len(steps) + 0.5, 0.3))
    handles, labels = ax.get_legend_handles_labels()
    legend = dict(zip(labels, handles, strict=True))
    figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=3, frameon=False)
    return figure


def draw_menu(trials: Sequence[Trial], exact: Tradeoff) -> Figure:
    """The plans of Heuristic 2 with 2mKP, beside the best reward for each excess."""
    figure, ax = plt.subplots(figsize=(7, 3.6))
    excesses, rewards = [plan.excess for plan in exact], [plan.reward for plan in exact]
    ax.plot(excesses, rewards, "o-", drawstyle="steps-post", color=COLOURS["exact"], label="the best possible")
    for plan in exact:
        place = plan.excess, plan.reward
        ax.annotate(" + ".join(selection_of(plan)), place, (-5, 5), textcoords="offset points", ha="right")
    found = [trial.excess for trial in trials], [trial.reward for trial in trials]
    ax.plot(*found, "s", color=COLOURS["2mKP"], label="Heuristic 2 with 2mKP")
    for selection in dict.fromkeys(trial.selection for trial in trials):
        same = [trial for trial in trials if trial.selection == selection]
        text = f"{' + '.join(selection)}\nT = {same[0].total}"
        if len(same) > 1:
            text += f" to {same[-1].total}"
        ax.annotate(text, (same[0].excess, same[0].reward), (7, -3), textcoords="offset points", va="top")
    ax.set(xlabel="excess (hours); a negative one is spare time on the fuller day", ylabel="reward")
    ax.set(xlim=(min(found[0]) - 0.5, max(found[0]) + 1.5), ylim=(0, 1.15 * max(rewards)))
    ax.legend(loc="upper left")
    return figure
