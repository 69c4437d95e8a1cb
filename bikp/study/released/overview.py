"""What released first pages take from `overview`."""

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from bikp.drawing import BLACK, BLUE
from bikp.study import tables


def ours_against_theirs(claims: pd.DataFrame, labels: pd.Series, quantity: str) -> Figure:
    """A row for each claim: our value and its interval, and the paper's value."""
    figure, ax = plt.subplots(figsize=(6.4, 1.3 + 0.22 * len(claims)))
    rows = range(len(claims))
    ends = claims.interval.str.extract(r"(.*) to (.*)").astype(float)
    if ends.notna().any(axis=None):
        ax.hlines(rows, ends[0], ends[1], color=BLUE, linewidth=5, alpha=0.3, label="95% interval")
    ax.plot(pd.to_numeric(claims.ours, errors="coerce"), rows, "o", color=BLUE, markersize=5, label="ours")
    ax.plot(claims.paper.astype(float), rows, "x", color=BLACK, label="the paper")
    ax.set_yticks(rows, labels)
    ax.set(xlabel=quantity, ylim=(len(claims) - 0.5, -0.5))
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def ours_over_theirs(claims: pd.DataFrame, rows: str, columns: str) -> Figure:
    """A large table as a picture: each cell is our value divided by the paper's. The two names label the axes."""
    ratios = claims.assign(ratio=pd.to_numeric(claims.ours, "coerce") / pd.to_numeric(claims.paper, "coerce"))
    table = ratios.pivot(index="row", columns="column", values="ratio").loc[claims.row.unique(), claims.column.unique()]
    figure, ax = plt.subplots(figsize=(3.4 + 0.75 * table.shape[1], 1.8 + 0.28 * len(table)))
    scale = {"label": "ours divided by the paper's"}
    sns.heatmap(table, vmin=0.5, vmax=1.5, cmap="PuOr_r", annot=True, fmt=".2f", cbar_kws=scale, ax=ax)
    ax.set(xlabel=columns, ylabel=rows)
    return figure


def verdict_map(claims: pd.DataFrame) -> Figure:
    """A bar for each table or section, divided by verdict."""
    counts = pd.crosstab(claims.study + ", " + claims.source, claims.verdict)
    figure, ax = plt.subplots(figsize=(7, 2.4 + 0.21 * len(counts)))
    counts.plot.barh(stacked=True, xlabel="published values", ylabel="", ax=ax)
    return figure


def every_claim(claims: pd.DataFrame) -> str:
    """HTML, with each table's claims behind a fold."""
    parts = []
    for (study, source, notebook), own in claims.groupby(["study", "source", "notebook"], sort=False):
        where = f'<p>In <a href="{notebook}.ipynb">{notebook}</a>.</p>'
        parts.append(
            tables.folded(
                f"{study}, {source}",
                where + own.set_index(["row", "column"])[["paper", "ours", "verdict"]].to_html(border=0),
            )
        )
    return "\n".join(parts)
