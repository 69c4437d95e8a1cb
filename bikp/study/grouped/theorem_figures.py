"""The figures of the appendix on the grouped algorithms' guarantees."""

from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from bikp.drawing import BLACK, GREY
from bikp.grouped import approximate
from bikp.grouped.paper.tight import tight_example
from bikp.study.grouped.figures import legend_below
from bikp.study.grouped.propositions import EXAMPLES
from bikp.study.report import COLOURS
from bikp.study.verdicts import Claim, published

SHARE = "excess / largest capacity"


def draw_checks(checks: pd.DataFrame) -> Figure:
    """Each cell of Table 2: the largest excess found, the paper's bound, and the control's largest excess."""
    figure, ax = plt.subplots(figsize=(7, 4.8))
    rows = np.arange(len(checks))
    colours = [COLOURS.get(algorithm, GREY) for algorithm, _ in checks.index]
    ax.barh(rows, checks["largest excess"], 0.6, color=colours, label="ours (bars)")
    bounds = [float(Fraction(beta)) for beta in checks["β"]]
    ax.plot(bounds, rows, "|", color=BLACK, markersize=16, markeredgewidth=2.5, label="the paper's β")
    ax.plot(checks["control's excess"], rows, "x", color=BLACK, label="the control")
    ax.set_yticks(rows, [f"{algorithm}: {case}" for algorithm, case in checks.index])
    ax.set(xlabel=f"largest {SHARE}", xlim=(-0.08, None), ylim=(len(checks) - 0.4, -0.6))
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def draw_examples(size: int) -> Figure:
    """Each tight example as its algorithm packs it, with the load that the paper's formula predicts."""
    figure, axes = plt.subplots(3, 2, figsize=(7, 7.4))
    for ax, (theorem, (source, name)) in zip(axes.flat, EXAMPLES.items(), strict=True):
        example = tight_example(theorem, size)
        plan = approximate(example.problem, example.algorithm)
        plan.plot(ax).legend().remove()
        capacities = example.problem.capacities
        fullest = int(np.argmax(plan.loads - capacities))
        predicted = capacities[fullest] + float(example.excess)
        ax.plot(fullest + 1, predicted, "D", color=BLACK, markerfacecolor="white", label="the paper's formula")
        formula = published("grouped")[Claim("Figures 7–11", f"Theorem {theorem}", "excess")]
        ax.set(title=f"{source}: {name}\nexcess {plan.excess:.3f}; paper {formula}", ylim=(0, 1.1 * predicted))
        ax.grid(False)
    return legend_below(figure, 5)


def draw_growth(excesses: pd.DataFrame) -> Figure:
    """Each example's excess against its size, over the paper's formula and under its β."""
    figure, axes = plt.subplots(2, 3, figsize=(7, 4.4), sharex=True)
    for ax, (example, own) in zip(axes.flat, excesses.groupby("example", sort=False), strict=True):
        ax.axhline(own["β"].max(), color=BLACK, linestyle="--", label="the paper's β")
        ax.plot("size", "formula", data=own.sort_values("size"), color=GREY, label="the paper's formula")
        ax.plot("size", "excess", "o", data=own, color=COLOURS["ours"], label="ours")
        ax.set(title=example, xscale="log", ylim=(0, 1.12 * own["β"].max()))
        ax.set_xticks(own["size"], own["size"].astype(str))
        ax.xaxis.set_minor_locator(NullLocator())
    axes[1, 1].set_xlabel("size of the example (logarithmic)")
    figure.supylabel(SHARE, fontsize="medium")
    return legend_below(figure)
