"""What released notebooks take from `verdicts.examples`."""

import numpy as np
import pandas as pd

from bikp import cores
from bikp.cores.orders import Orders
from bikp.knapsack import Knapsack
from bikp.study import verdicts
from bikp.study.cores import examples
from bikp.study.cores.examples import RANGES, SEQUENCES
from bikp.study.released.ledger import Ledger
from bikp.study.released.scatter import judge_step_rules  # noqa: F401
from bikp.study.report import Report

EXAMPLES = {
    "cores-example-1": ("Example 1", "Example 1 solutions"),
    "cores-table-1": ("Table 1",),
    "cores-ranges": (RANGES,),
    "cores-example-2": ("Example 2", SEQUENCES),
    "cores-example-3": ("Example 3",),
}


def judge_table(ledger: Ledger, source: str, table: pd.DataFrame) -> None:
    for (row, column), value in table.stack().items():
        ledger.example((source, row, column), value)


def judge_orders(ledger: Ledger, orders: Orders, efficient: int) -> None:
    judge_table(ledger, "Example 1", examples.breakpoints(orders, efficient))


def judge_sequences(ledger: Ledger, problem: Knapsack, solutions: dict[str, np.ndarray]) -> None:
    judge_table(ledger, SEQUENCES, examples.sequences(problem, solutions))


def judge_ranges(ledger: Ledger, orders: Orders, sizes: pd.DataFrame) -> None:
    table = examples.ranges(orders, sizes)
    for name, row in table.iterrows():
        ledger.statement((RANGES, name, "λ with the smallest core"), row.ours == row["the paper's text"], row.ours)
    ledger.state("cores-ranges", examples.ranges_agree(table))


def find_examples(ledger: Ledger) -> None:
    for key in EXAMPLES.keys() - {"cores-ranges"}:
        cells = ledger.frame(*EXAMPLES[key])
        ledger.state(key, verdicts.worked_example(cells.assign(agrees=cells.verdict == verdicts.REPRODUCED)))


def show_other_cells(report: Report) -> None:
    report.verdicts("Example 1", RANGES, SEQUENCES)
    report.compare("Table 1")


def core_marked(problem: Knapsack, order: np.ndarray, solution: np.ndarray) -> pd.DataFrame:
    """A solution's items in one order, with its core marked."""
    taken, places = solution[order], np.arange(len(order))
    size = cores.sizes_in_order(order, solution[None])[0]
    in_core = (places >= taken.argmin()) & (places < taken.argmin() + size)
    rows = {"taken": taken.astype(int), "core": np.where(in_core, "■", "")}
    return pd.DataFrame(rows, pd.Index(np.array(problem.items)[order], name="item")).T
