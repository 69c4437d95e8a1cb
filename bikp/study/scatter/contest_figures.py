"""The figures that compare BCSS with its rivals, for whichever instances and methods were run."""

import re
from collections.abc import Iterable, Iterator
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from bikp.scatter.quality import gaps
from bikp.study.report import COLOURS
from bikp.study.verdicts import paper_value

Styles = dict[str, dict[str, Any]]
MARKERS = {"MOGLS linear": "v", "MOGLS hybrid": "x", "MOGLS": "s", "SPEA": "^", "BCSS": "o"}  # The last is on top.
READINGS = ("SPEA, no write-back", "MOGLS, one-point", "MOGLS, no refill")
# From Paul Tol's muted scheme, and darker than any colour that the study's own methods have.
SPARE_COLOURS = ["#332288", "#882255", "#999933", "#117733"]
PAPER_FIGURES = {250: 7, 500: 8, 750: 9}  # by the number of items
PANELS_IN_A_ROW = 2
Z1, Z2 = "first criterion, $z_1$", "second criterion, $z_2$"


def instance_key(runs: pd.DataFrame) -> str:
    """The column that tells the comparison's instances apart."""
    return "file" if "file" in runs else "size"


def instance_name(instance: Any) -> str:
    return instance if isinstance(instance, str) else f"{instance} items"


def added_methods(methods: Iterable[str]) -> list[str]:
    """Those that a researcher brought, by `methods` or by a line in `CONTENDERS`."""
    return [method for method in dict.fromkeys(methods) if method not in (*MARKERS, *READINGS)]


def method_styles(methods: Iterable[str]) -> Styles:
    """A colour and a marker for each method, in the order in which they are drawn."""
    present = list(dict.fromkeys(methods))
    styles = {name: {"color": COLOURS[name], "marker": marker} for name, marker in MARKERS.items() if name in present}
    others = added_methods(present) + [method for method in READINGS if method in present]
    more = plt.get_cmap("turbo")(np.linspace(0.1, 0.9, max(len(others) - len(SPARE_COLOURS), 0)))
    colours = [*SPARE_COLOURS, *(to_hex(0.7 * colour[:3]) for colour in more)]
    for method, colour, marker in zip(others, colours, cycle("DP*X<>p")):
        styles[method] = {"color": colour, "marker": marker}
    return styles


def front_figures(
    points: pd.DataFrame, references: pd.DataFrame, styles: Styles, beside_paper: bool = False
) -> Iterator[tuple[Figure, str, Any]]:
    """For each instance: its fronts and how far they lie below the exact one, the figure's name, and the instance.

    With `beside_paper`, the legend sets each method's count beside that of Table I.
    """
    key = instance_key(references)
    for number, (instance, own) in enumerate(references.groupby(key, sort=False), 1):
        lines = {name: line[["z1", "z2"]].to_numpy() for name, line in own.groupby("line")}
        counts = {name: paper_value("scatter", "Table I", f"n = {instance}", name) for name in styles if beside_paper}
        figure = _fronts(points[points[key] == instance], lines, styles, counts)
        figure.suptitle(instance_name(instance))
        name = f"{number}_{re.sub(r'[^A-Za-z0-9]+', '_', Path(instance).stem)}" if key == "file" else instance
        yield figure, f"fronts_{name}", instance


def _fronts(points: pd.DataFrame, lines: dict[str, np.ndarray], styles: Styles, counts: dict[str, float]) -> Figure:
    figure, (whole, below) = plt.subplots(1, 2, figsize=(7, 4.2))
    whole.plot(*lines["surrogate"].T, color=COLOURS["relaxation"], linewidth=0.8, label="surrogate frontier")
    for method, style in styles.items():
        if method in (*READINGS, "MOGLS linear"):  # They would hide the methods that they resemble.
            continue
        found = points[points.method == method][["z1", "z2"]].to_numpy(float)
        label = f"{method}: {len(found):,} {'point' if len(found) == 1 else 'points'}"
        if method in counts:
            label += f" (the paper: {counts[method]:.0f})"
        style = style | {"s": 4 if method == "BCSS" else 10, "label": label}
        if method not in MARKERS:  # Hollow, so that a point that another method shares stays in sight.
            style |= {"s": 30, "facecolors": "none"}
        below.scatter(found[:, 0], gaps(found, lines["exact"]), **style)
        if method != "MOGLS hybrid":
            whole.scatter(*found.T, **style)
    whole.set(xlabel=Z1, ylabel=Z2)
    below.set_yscale("symlog", linthresh=0.1)
    below.set(xlabel=Z1, ylabel="below the exact front (%)")
    below.set_ylim(-0.005, max(1.3 * below.dataLim.y1, 0.1))
    below.yaxis.set_major_formatter("{x:g}")
    for ax in (whole, below):
        ax.locator_params("x", nbins=3)
    legend_below(figure)
    return figure


def timing_figure(runs: pd.DataFrame, exact: pd.DataFrame, styles: Styles) -> Figure:
    """Quality against time for the first seed, with a panel for each instance. `exact` has that method's seconds.

    A longer run is sometimes timed as the quicker one, so each line follows the best result within a time.
    """
    key, first = instance_key(runs), runs[runs.run == 0]
    columns, rows = min(len(exact), PANELS_IN_A_ROW), -(-len(exact) // PANELS_IN_A_ROW)
    figure, axes = plt.subplots(rows, columns, figsize=(7, 2.7 * rows + 1), sharey=True, squeeze=False)
    missed = 100 * (1 - first.hypervolume_ratio)
    for ax, instance, seconds in zip(axes.flat, exact[key], exact.seconds, strict=False):
        for method, style in styles.items():
            steps = first[(first[key] == instance) & (first.method == method)].sort_values("seconds")
            if len(steps) > 1 or method not in READINGS:
                ax.plot(steps.seconds, missed[steps.index], linestyle="", markersize=5, label=method, **style)
                ax.step(steps.seconds, missed[steps.index].cummin(), where="post", color=style["color"], linewidth=1)
        ax.axvline(seconds, color=COLOURS["exact"], linestyle="--", label="exact, complete")
        ax.set(title=instance_name(instance), xlabel="seconds", xscale="log")
        low, high = ax.get_xlim()
        ax.set_xlim(min(low, high / 10), high)  # A power of ten, the only tick with a label, is always in sight.
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter("")
    for ax in axes.flat[len(exact) :]:
        ax.remove()
    for ax in axes[:, 0]:
        ax.set_ylabel("hypervolume missed (%)")
    if missed.min() > 0:
        axes[0, 0].set_yscale("log")
    else:  # A logarithmic axis would lose a method that misses nothing.
        axes[0, 0].set_yscale("symlog", linthresh=0.01)
        axes[0, 0].set_ylim(-0.002, max(2 * missed.max(), 0.01))
    axes[0, 0].yaxis.set_major_formatter("{x:g}")
    legend_below(figure, columns=3)
    return figure


def legend_below(figure: Figure, columns: int = 2) -> None:
    """One legend for all panels, where it can cover no point."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, labels = ax.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns, frameon=False)
