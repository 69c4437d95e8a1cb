"""Pictures for the chapter that goes from a spreadsheet to a decision."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp.drawing import BLUE, GREY


def prices_figure(prices: pd.Series) -> Figure:
    """A bar for the benefit that dropping each rule would add, in percent."""
    ranked = prices.sort_values()
    figure, ax = plt.subplots(figsize=(7, 2.8))
    ax.bar_label(ax.barh(ranked.index, ranked, color=BLUE), fmt="{:.1f}%", padding=3)
    ax.set(xlabel="benefit gained by dropping the rule, %", ylabel="rule", xlim=(0, max(1.15 * ranked.max(), 1)))
    ax.grid(False, axis="y")
    return figure


def losses_figure(items: pd.DataFrame) -> Figure:
    """A bar for each item of an explanation whose decision can be reversed."""
    ranked = items[np.isfinite(items.loss)].sort_values(["chosen", "loss"], ascending=[True, False])
    figure, ax = plt.subplots(figsize=(7, 4))
    for is_chosen, label, colour in ((False, "left out: forced in", GREY), (True, "chosen: forced out", BLUE)):
        own = ranked[ranked.chosen == is_chosen]
        ax.barh(own["item"], own.loss / 1000, color=colour, label=label)
    ax.set(xlabel="benefit lost, thousands", ylabel="project")
    ax.grid(False, axis="y")
    figure.legend(loc="outside upper center", ncols=2)
    return figure
