"""Pictures of plans. Imported only when one is asked for."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, YELLOW, axes_or_new

if TYPE_CHECKING:
    from bikp.grouped.plan import Plan, Tradeoff

FILLS = [SKY, ORANGE, GREEN, PURPLE, YELLOW, BLUE, RED]
HATCHES = ["", "//", ".."]


def draw_plan(plan: "Plan", ax: Axes | None) -> Axes:
    ax, problem = axes_or_new(ax), plan.problem
    groups = np.flatnonzero(plan.chosen).tolist()
    # Beyond this, no two groups could be told apart by colour and hatching.
    named = len(groups) <= len(FILLS) * len(HATCHES)
    boxes: dict[int, list[list[tuple[float, float]]]] = {group: [] for group in groups} if named else {-1: []}
    heights = np.zeros(len(problem.capacities))
    for item in np.argsort(-problem.weights, kind="stable"):
        if (knapsack := plan.knapsack_of[item]) >= 0:
            left, right, bottom = knapsack + 0.6, knapsack + 1.4, heights[knapsack]
            top = heights[knapsack] = bottom + problem.weights[item]
            boxes[problem.groups[item] if named else -1].append(
                [(left, bottom), (right, bottom), (right, top), (left, top)]
            )
    for k, (group, corners) in enumerate(boxes.items()):
        label = (
            str(problem.group_names[group]).replace("$", r"\$").lstrip("_")
            if named
            else f"items of {len(groups):,} groups"
        )
        fill, hatch = FILLS[k % len(FILLS)], HATCHES[k // len(FILLS)]
        ax.add_collection(
            PolyCollection(corners, facecolor=fill, edgecolor="white", linewidth=0.7, hatch=hatch, label=label)
        )
    positions = np.arange(len(heights)) + 1
    ax.hlines(problem.capacities, positions - 0.48, positions + 0.48, color=BLACK, label="capacity")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(
        xlabel="knapsack",
        ylabel="load",
        xlim=(0.4, len(heights) + 0.6),
        ylim=(0, 1.05 * max(*heights, *problem.capacities) or 1),
    )
    ax.set_title(f"reward {plan.reward:,}, excess {plan.excess:,}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small" if len(boxes) < 15 else "x-small")
    return ax


def draw_tradeoff(plans: "Tradeoff", ax: Axes | None) -> Axes:
    ax = axes_or_new(ax)
    label = "best reward for each excess" if plans.complete else "best plans found"
    ax.plot(
        [plan.excess for plan in plans],
        [plan.reward for plan in plans],
        "o-",
        color=BLUE,
        drawstyle="steps-post",
        label=label,
    )
    ax.axvline(0, color=GREY, linestyle="--", label="within capacity")
    ax.set(xlabel="excess: largest load minus capacity", ylabel="reward")
    ax.legend()
    return ax
