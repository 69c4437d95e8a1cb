"""The worked examples of the 2008 paper, and the claims about Example 1 of the 2004 paper."""

import re
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd

from bikp import cores
from bikp.cores.orders import Orders
from bikp.knapsack import Knapsack
from bikp.scatter import example_1, multiplier_path
from bikp.scatter.multipliers import NORM, NORMS
from bikp.study.claims import LEAST_SAMPLE, Claim, Ledger

RANGES = "Example 1 ranges"


def judge_table(ledger: Ledger, source: str, table: pd.DataFrame) -> None:
    for (row, column), value in table.stack().items():
        ledger.example((source, row, column), value)
    ledger.explain(partial(_last_digits, ledger))


def judge_orders(ledger: Ledger, orders: Orders, efficient: int) -> None:
    counts = {"orders": len(orders.swaps_done), "efficient solutions": efficient}
    crossings = {f"breakpoint {k}": crossing for k, crossing in enumerate(orders.breakpoints[1:-1], 1)}
    judge_table(ledger, "Example 1", pd.Series(counts | crossings, dtype=object).to_frame(""))


def judge_ranges(ledger: Ledger, orders: Orders, sizes: pd.DataFrame) -> None:
    """Where in λ each solution has its smallest core. A printed end stands for the nearest breakpoint."""

    def runs(row: np.ndarray) -> list[int]:
        return np.flatnonzero(np.diff(np.r_[False, row == row.min(), False])).tolist()

    for name, row in sizes.iterrows():
        claim, ours = Claim(RANGES, name, "λ with the smallest core"), runs(row.to_numpy())
        printed = [
            np.abs(orders.breakpoints - float(end)).argmin() for end in re.findall(r"[\d.]+", ledger.published[claim])
        ]
        by_table_1 = runs(np.array([ledger.paper("Table 1", name, order) for order in sizes]))
        text = ", ".join(f"{low:.6g}–{high:.6g}" for low, high in orders.breakpoints[ours].reshape(-1, 2))
        cause = "A misprint: the paper's own Table 1 gives our range." if by_table_1 == ours else ""
        ledger.statement(claim, printed == ours, text, cause)


def _last_digits(ledger: Ledger, claim: Claim) -> str | None:
    error = abs(Fraction(ledger.entries[claim]["ours"]) - Fraction(ledger.published[claim]))
    return f"Last digits: the values are {float(error):.0e} apart." if error < 1e-5 else None


def judge_step_rules(ledger: Ledger, problems: list[Knapsack]) -> pd.DataFrame:
    """Rule 2 against Rule 1, under each norm. Ours was chosen because Rule 1 stagnates with it, as the paper says."""
    ledgers, rows = {norm: Ledger(ledger.study) for norm in NORMS} | {NORM: ledger}, {}
    for norm, own in ledgers.items():
        (first, second), *rest = (
            [multiplier_path(problem, rule=rule, norm=norm)[1].min() for rule in (1, 2)]
            for problem in (example_1(), *problems)
        )
        wins = sum(two < one for one, two in rest)
        claim = ("Section 2", "Rule 2 reaches a lower h(u) than Rule 1 on Example 1")
        own.statement(claim, second < first, f"{second:.2f} against {first:.2f}")
        claim = ("Section 2", "Rule 2 does better than Rule 1 in practice")
        own.statement(claim, 2 * wins > len(rest), f"on {wins} of {len(rest)} instances", "", len(rest) >= LEAST_SAMPLE)
        rows[norm] = {"Rule 1 on Example 1": first, "Rule 2 on Example 1": second, "instances that Rule 2 wins": wins}
    ledger.weigh_readings({f"the {norm}": own for norm, own in ledgers.items() if norm != NORM}, fitted=True)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("norm")


def core_marked(problem: Knapsack, order: np.ndarray, solution: np.ndarray) -> pd.DataFrame:
    """A solution's items in one order, with its core marked."""
    taken, places = solution[order], np.arange(len(order))
    size = cores.sizes_in_order(order, solution[None])[0]
    in_core = (places >= taken.argmin()) & (places < taken.argmin() + size)
    rows = {"taken": taken.astype(int), "core": np.where(in_core, "■", "")}
    return pd.DataFrame(rows, pd.Index(np.array(problem.items)[order], name="item")).T
