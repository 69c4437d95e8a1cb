"""The paper's worked examples, as tables in its shape."""

import re

import numpy as np
import pandas as pd

from bikp import cores
from bikp.cores.orders import Orders
from bikp.knapsack import Knapsack
from bikp.study import verdicts
from bikp.study.cores.probes import TIE
from bikp.study.verdicts import Claim, Outcome

RANGES, SEQUENCES = "Example 1 ranges", "Example 2 sequences"


def breakpoints(orders: Orders, efficient: int) -> pd.DataFrame:
    counts = {"orders": len(orders.swaps_done), "efficient solutions": efficient}
    crossings = {f"breakpoint {k}": crossing for k, crossing in enumerate(orders.breakpoints[1:-1], 1)}
    return pd.Series(counts | crossings, dtype=object).to_frame("")


def sequences(problem: Knapsack, solutions: dict[str, np.ndarray]) -> pd.DataFrame:
    """Example 2's orders at our own best λ. Tied items stand as they do just above it, as in the paper's Step 4."""
    orders, rows = cores.efficiency_orders(problem), {}
    for name, solution in solutions.items():
        share = cores.separation(problem, solution)[1]
        order = orders.at(int(np.searchsorted(orders.breakpoints[:-1], share + TIE)) - 1)
        rows[name] = (
            " ".join(str(problem.items[item]) for item in order),
            "".join(map(str, solution[order].astype(int))),
        )
    return pd.DataFrame(rows, ["order", "values"]).T


def ranges(orders: Orders, sizes: pd.DataFrame) -> pd.DataFrame:
    """Where in λ each solution of Table 1, `sizes`, has its smallest core: by the paper's text, its table, and ours.

    A printed end stands for the nearest breakpoint.
    """

    def least(row: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.diff(np.r_[False, row == row.min(), False]))

    def as_text(ends: np.ndarray) -> str:
        return ", ".join(f"{low:.3f}–{high:.3f}" for low, high in orders.breakpoints[ends].reshape(-1, 2))

    rows = {}
    for name, row in sizes.iterrows():
        printed = verdicts.published("cores")[Claim(RANGES, name, "λ with the smallest core")]
        ends = np.array([np.abs(orders.breakpoints - float(end)).argmin() for end in re.findall(r"[\d.]+", printed)])
        table_1 = np.array([verdicts.paper_value("cores", "Table 1", name, order) for order in sizes])
        rows[name] = [as_text(own) for own in (ends, least(table_1), least(row.to_numpy()))]
    return pd.DataFrame(rows, ["the paper's text", "by its Table 1", "ours"]).T.rename_axis("solution")


def ranges_agree(table: pd.DataFrame) -> Outcome:
    """`table` is that of `ranges`."""
    outcome = verdicts.parts((table.ours == table["the paper's text"]).to_dict(), "ranges")
    if outcome.verdict != verdicts.REPRODUCED and (table.ours == table["by its Table 1"]).all():
        others = " and ".join(table.index[table.ours != table["the paper's text"]])
        return Outcome(verdicts.MISPRINT, f"For {others} the text contradicts the paper's Table 1, which gives ours.")
    return outcome
