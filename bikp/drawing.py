"""Pictures of results. Imported only when one is asked for."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes

from bikp.knapsack import counted

if TYPE_CHECKING:
    from bikp.front import Front

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW, BLACK, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#000000", "#999999"


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(layout="constrained")[1]
    return ax


def draw_front(front: "Front", ax: Axes | None) -> Axes:
    ax = axes_or_new(ax)
    status = "the complete front" if front.complete else "not proved complete"
    size = 30 if len(front) < 200 else 6
    ax.scatter(
        front.points[:, 0], front.points[:, 1], s=size, color=BLUE, label=f"{counted(len(front), 'solution')}: {status}"
    )
    for axis, name in zip((ax.xaxis, ax.yaxis), front.problem.criteria, strict=True):
        axis.set_label_text(
            f"{name} ({'less' if name in front.problem.minimize else 'more'} is better)", parse_math=False
        )
    ax.ticklabel_format(scilimits=(-6, 10), useOffset=False)
    ax.legend()
    return ax
