"""What released notebooks take from `verdicts.scatter`, `verdicts.step_rules` and `book.scatter_large`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp.knapsack import Knapsack
from bikp.scatter.multipliers import NORM
from bikp.study.released.ledger import Ledger
from bikp.study.released.overview import ours_over_theirs
from bikp.study.scatter import figures, findings, results
from bikp.study.scatter.figures import causes_figure, repairs_figure  # noqa: F401
from bikp.study.verdicts import REPRODUCED

PAPER_COUNT = 15
COLUMNS = {"seconds": "seconds"} | results.COLUMNS
SIZE = ["size", "constraints"]


def judge_step_rules(ledger: Ledger, problems: list[Knapsack]) -> pd.DataFrame:
    lowest = findings.step_rules(problems)
    ledger.state("scatter-stagnation", findings.rule_1_stagnates(lowest))
    ledger.state("scatter-rule-2", findings.rule_2_wins(lowest))
    return lowest.agg(["mean"])


def judge_comparison(ledger: Ledger, full: pd.DataFrame, *_: Any) -> dict[str, Ledger]:
    """A ledger of counts for each variant of a method. Those of the plain methods enter `ledger` too."""
    readings = {method: Ledger(ledger.study) for method in full.method if method.startswith(("BCSS", "SPEA", "MOGLS"))}
    for (method, size), runs in full.groupby(["method", "size"]):
        if (cell := ("Table I", f"n = {size}", method.partition(",")[0])) in ledger.published:
            readings[method].statistic(cell, runs.points, 1, comparable=(runs.source == "original").all())
            if method == cell[2]:
                ledger.shown(cell, runs.points.mean(), "Today's chapter on the experiments judges it.")
    return readings


def score(ledgers: Mapping[str, Ledger], source: str, groups: Mapping[str, list[str]]) -> pd.DataFrame:
    def held(ledger: Ledger, columns: list[str]) -> str:
        cells = ledger.frame(source)
        own = cells.verdict[cells.column.isin(columns)]
        return f"{(own == REPRODUCED).sum()} of {len(own)}" if len(own) else ""

    rows = {name: {group: held(own, columns) for group, columns in groups.items()} for name, own in ledgers.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("reading")


def judge_large(ledger: Ledger, runs: pd.DataFrame, *_: Any) -> None:
    rows = results.with_papers_std_c(results.large({"summary": runs}))
    for (row, column), value in rows.groupby("row", sort=False)[list(results.COLUMNS)].mean().stack().items():
        if (cell := ("Table II", f"{row}, average", column)) in ledger.published:
            ledger.shown(cell, value, "Another sample: only a finding judges it.")
    ledger.state("scatter-gaps-fresh", findings.fresh_instances_agree(rows, "mean gap"))


def score_large(readings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each reading's averages over the paper's, as a mean over the sizes."""
    rows = {}
    for name, runs in readings.items():
        means = results.with_papers_std_c(results.large({"summary": runs})).groupby(SIZE)[list(results.COLUMNS)].mean()
        rows[name] = (means / results.paper_averages()).mean()[list(results.COLUMNS)]
    return pd.DataFrame(rows).T.rename_axis("reading")


def judge_probes(ledger: Ledger, repairs: pd.DataFrame, causes: pd.DataFrame) -> None:
    ledger.state("scatter-repair", findings.repair_is_best(repairs[repairs.norm == repairs.norm[0]]))
    for key, finding in findings.PROBES.items():
        ledger.state(key, finding(causes))


def paper_averages(_: Ledger, column: str) -> pd.Series:
    return results.paper_averages()[column]


def gap_curve(runs: pd.DataFrame) -> pd.DataFrame:
    return results.gap_curve(results.large({"summary": runs}))


def table_ii_cells(claims: pd.DataFrame, statistic: str = "") -> pd.DataFrame:
    return claims[(claims.source == "Table II") & (claims.column != "seconds") & claims.row.str.endswith(statistic)]


def table_ii_figure(cells: pd.DataFrame) -> Figure:
    return ours_over_theirs(cells, "items × constraints", "column of Table II")


def gap_figure(_: Ledger, readings: dict[str, pd.DataFrame]) -> Figure:
    """Each line is named by its rows, since the committed `large` no longer has the default step."""
    rows = results.large(*({"summary": runs} for runs in readings.values() if len(runs)))
    return figures.gap_figure(rows.pivot_table("mean gap", SIZE, "whose"))


def seconds_per_point(_: Ledger, runs: pd.DataFrame) -> dict[str, pd.Series]:
    return results.seconds_per_point(runs)


def growth(times: pd.Series) -> pd.Series:
    return times / times.groupby("size").transform("first")


def growth_figure(times: dict[str, pd.Series]) -> Figure:
    return figures.time_figure({name: growth(own) for name, own in times.items()}, "relative time for each point")


def milliseconds_figure(times: dict[str, pd.Series]) -> Figure:
    return figures.time_figure({name: 1000 * own for name, own in times.items()})


def front_figure(_: Ledger, problem: Knapsack, points: np.ndarray) -> Figure:
    return figures.front_figure(problem, points, NORM)


def front_and_gap_figure(problem: Knapsack, points: np.ndarray, title: str) -> Figure:
    return figures.front_figure(problem, points, NORM, title)
