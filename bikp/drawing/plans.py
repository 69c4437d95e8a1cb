"""Pictures of plans. Imported only when one is asked for."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from bikp.drawing import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, YELLOW, axes_or_new, printable
from bikp.grouped.problem import GroupedKnapsack

FILLS = [SKY, ORANGE, GREEN, PURPLE, YELLOW, BLUE, RED]
HATCHES = ["", "//", ".."]
MAX_LABELS, MAX_TICKS, MAX_LETTERS = 200, 25, 24


class DrawnPlan(Protocol):
    """What a picture reads of a `Plan`."""

    problem: GroupedKnapsack
    knapsack_of: np.ndarray
    chosen: np.ndarray
    reward: float
    excess: float


def _plain(name: object) -> str:
    """A legend would take $ for mathematics, and hide a label that starts with _."""
    return printable(name).replace("$", r"\$").lstrip("_")


class _Label(Text):
    """The first wording that fits in a box, or none. Only drawing tells, since the layout may still change."""

    def __init__(self, box: Bbox, wordings: list[str], fill: str) -> None:
        x, y = box.get_points().mean(axis=0)
        colour = "white" if fill == BLUE else BLACK
        super().__init__(x, y, wordings[0], color=colour, fontsize=7.5, ha="center", va="center", in_layout=False)
        self.set_bbox({"facecolor": fill, "linewidth": 0, "pad": 0.5})  # It hides the hatching.
        self.box, self.wordings = box, wordings

    def draw(self, renderer: Any) -> None:
        room = self.box.transformed(self.get_transform())
        for angle in (0, 90):
            for wording in self.wordings:
                self.set(text=wording, rotation=angle)
                needed = self.get_window_extent(renderer).padded(renderer.points_to_pixels(1))
                if needed.width <= room.width and needed.height <= room.height:
                    return super().draw(renderer)
        self.set_text("")


def _wordings(problem: GroupedKnapsack, item: int, has_legend: bool) -> list[str]:
    """The fullest first. If only one name fits, it is the one that the legend does not give."""
    name, group = problem.items[item], problem.group_names[problem.groups[item]]
    both = [group, name] if isinstance(name, str) and name != group else [group]
    choices = [both, both[-1:] if has_legend else both[:1]]
    wrapped = (
        "\n".join(textwrap.fill(_plain(own), width, break_long_words=False) for own in choice)
        for choice in choices
        for width in (60, 12)
    )
    return list(dict.fromkeys(wrapped))


def _name_knapsacks(ax: Axes, names: Sequence[Any]) -> None:
    step = math.ceil(len(names) / MAX_TICKS)
    texts = [str(name) for name in names[::step]]
    texts = [_plain(text if len(text) <= MAX_LETTERS else text[: MAX_LETTERS - 1] + "…") for text in texts]
    is_crowded = len(texts) * (max(map(len, texts)) + 1) > 45
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if is_crowded else {}
    ax.set_xticks(range(1, len(names) + 1, step), texts, **slant)
    ax.set_xlabel("")


def draw_plan(plan: DrawnPlan, ax: Axes | None) -> Axes:
    ax, problem = axes_or_new(ax), plan.problem
    groups = np.flatnonzero(plan.chosen).tolist()
    # Beyond this, no two groups could be told apart by colour and hatching.
    named = len(groups) <= len(FILLS) * len(HATCHES)
    boxes: dict[int, list[list[tuple[float, float]]]] = {group: [] for group in groups} if named else {-1: []}
    weights, capacities = np.atleast_2d(problem.weights), np.atleast_2d(problem.capacities)
    if several := len(weights) > 1:  # Resources share an axis as percentages.
        largest = np.maximum(capacities.max(axis=1, keepdims=True), 1e-300)
        weights, capacities = 100 * weights / largest, 100 * capacities / largest
    heights, width = np.zeros(capacities.shape), 0.8 / len(weights)
    lefts = np.arange(len(heights.T)) + 0.6 + width * np.arange(len(weights))[:, None]
    fills = {group: FILLS[k % len(FILLS)] for k, group in enumerate(boxes)}
    has_names = problem.items != tuple(range(len(problem.items)))
    has_labels = has_names and (plan.knapsack_of >= 0).sum() * len(weights) <= MAX_LABELS
    for item in np.argsort(-weights[0], kind="stable").tolist():
        for resource in range(len(weights) * (int(knapsack := plan.knapsack_of[item]) >= 0)):
            left, bottom = lefts[resource, knapsack], heights[resource, knapsack]
            top = heights[resource, knapsack] = bottom + weights[resource, item]
            group = problem.groups[item] if named else -1
            boxes[group].append([(left, bottom), (left + width, bottom), (left + width, top), (left, top)])
            if has_labels:
                box = Bbox.from_extents(left, bottom, left + width, top)
                ax.add_artist(_Label(box, _wordings(problem, item, named), fills[group]))
    for k, (group, corners) in enumerate(boxes.items()):
        label = _plain(problem.group_names[group]) if named else f"items of {len(groups):,} groups"
        fill, hatch = fills[group], HATCHES[k // len(FILLS)]
        ax.add_collection(
            PolyCollection(corners, facecolor=fill, edgecolor="white", linewidth=0.7, hatch=hatch, label=label)
        )
    for resource, name in enumerate(map(_plain, problem.resources)):
        label = f"capacity: {name} (stack {resource + 1})" if several else "capacity"
        ends = lefts[resource] - 0.08 * (not several), lefts[resource] + width + 0.08 * (not several)
        ax.hlines(capacities[resource], *ends, color=BLACK, linestyle=["-", ":", "--", "-."][resource % 4], label=label)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(
        xlabel="knapsack",
        ylabel="load, % of the resource's largest capacity" if several else "load",
        xlim=(0.4, len(heights.T) + 0.6),
        ylim=(0, 1.05 * max(heights.max(), capacities.max()) or 1),
    )
    if problem.knapsack_names:
        _name_knapsacks(ax, problem.knapsack_names)
    ax.set_title(f"reward {plan.reward:,}" + f", excess {plan.excess:,}" * (not several))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small" if len(boxes) < 15 else "x-small")
    return ax


def draw_tradeoff(plans: Sequence[DrawnPlan], complete: bool, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax)
    label = "best reward for each excess" if complete else "best plans found"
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
