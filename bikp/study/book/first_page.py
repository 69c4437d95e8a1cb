"""The first page's pictures, one for each paper, and the values that its text quotes."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from bikp.study.beside import AUTHORS
from bikp.study.cores.figures import mean_cores
from bikp.study.cores.results import FRESH
from bikp.study.findings import all_claims, metrics
from bikp.study.grouped.variant_figures import quoted_ratios
from bikp.study.scatter.figures import gap_figure


def cores_picture(root: Path) -> Figure:
    cells = all_claims("cores", root).query("column == 'all mean'")
    kinds = cells.source.str.removeprefix("Table ").astype(int) - 6  # Tables 7 to 11 hold types 1 to 5.
    index = [kinds, cells.row.str.removeprefix("n = ").astype(int), (kinds < 5).map({True: AUTHORS, False: FRESH})]
    return mean_cores(cells.set_index(index).ours.astype(float))


def scatter_picture(root: Path) -> Figure:
    cells = all_claims("scatter", root)
    cells = cells[(cells.column == "mean gap") & cells.row.str.endswith("average")]
    sizes = pd.MultiIndex.from_frame(cells.row.str.extract(r"(\d+)×(\d+)").astype(int))
    return gap_figure(cells.set_index(sizes).ours.astype(float).to_frame(AUTHORS))


def grouped_picture(root: Path) -> Figure:
    return quoted_ratios(all_claims("grouped", root).query("row == 'Reward ratio'"))


def quoted(study: str, condition: str, root: Path) -> pd.DataFrame:
    """Ours and the paper's, by source, for the published values that meet the condition."""
    return all_claims(study, root).query(condition).set_index("source")[["ours", "paper"]].astype(float)


def what_is_new(root: Path) -> str:
    """Only the first page of an earlier release calls this."""
    growth, gap = metrics("cores/cores_growth_report", root), metrics("scatter/scatter_gap_report", root)
    loss = metrics("grouped/grouped_tradeoff_report", root)
    return (
        f"- **Cores stay small in far larger problems.** At our largest size the mean core is "
        f"{growth['mean_core_at_largest']:.0f} items.\n"
        f"- **BCSS's gap has two parts.** Over all our large instances together, at least "
        f"{gap['search_share']:.0%} of it is the search's own error, and at least {gap['merging_share']:.0%} is the "
        "looseness of the bound. The rest is undecided.\n"
        "- **The true trade-off for grouped items** is known to within proved bounds. In the main study the paper's "
        f"heuristic for it earns {loss['R0_least_loss_percent']:.1f}% to {loss['R0_most_loss_percent']:.1f}% less "
        "reward, on average, than is possible with the same excess."
    )
