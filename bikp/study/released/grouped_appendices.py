"""The names that released notebooks on the grouped guarantees and trade-off use, over `bikp.study.grouped`."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from bikp.study.findings import markdown
from bikp.study.grouped import guarantees, propositions, theorem_figures
from bikp.study.grouped.theorem_figures import draw_checks  # noqa: F401
from bikp.study.grouped.tradeoff_analysis import (  # noqa: F401
    correlation_table,
    headline_table,
    instance_losses,
    proof_table,
    thirds_table,
)


def judge_guarantees(ledger: Any, instances: int, seed: int) -> pd.DataFrame:
    checks = guarantees.checks(instances, seed)
    numbers = {guarantees.NAMES[name]: number for number, name in guarantees.NUMBERED.items()}
    for (name, case), row in checks.to_dict("index").items():  # type: ignore[misc]
        ledger.statement(("Table 2", numbers[name], case), not row["violations"], f"{row['largest excess']:.2f}")
    ledger.state("grouped-guarantees", guarantees.hold(checks[checks["β"] != "0"]))
    ledger.state("grouped-exact-cases", guarantees.hold(checks[checks["β"] == "0"]))
    return checks


def by_name(checks: pd.DataFrame) -> pd.DataFrame:
    return checks.rename_axis(["algorithm", "case"])


def judge_propositions(ledger: Any, instances: int, sizes: list[int], seed: int) -> None:
    problems = propositions.small_problems(instances, seed)
    ledger.state("grouped-relaxation", propositions.greedy_is_optimal(problems))
    ledger.state("grouped-cuts", propositions.cuts_suffice(problems, sizes))
    ledger.state("grouped-extreme-point", propositions.extreme_point())
    ledger.state("grouped-first-cut", propositions.first_cut())


def judge_tight_examples(ledger: Any, sizes: list[int]) -> pd.DataFrame:
    excesses = propositions.tight_excesses(sizes)
    ledger.state("grouped-tight", propositions.are_tight(excesses))
    return excesses


def draw_examples(_: Any, size: int) -> Figure:
    return theorem_figures.draw_examples(size)


def draw_growth(excesses: pd.DataFrame, _: list[int]) -> Figure:
    return theorem_figures.draw_growth(excesses)


def growth_table(excesses: pd.DataFrame, _: list[int]) -> pd.DataFrame:
    return excesses.pivot_table("excess", ["example", "β"], "size", sort=False)


def answer(variant: str, _: pd.DataFrame, headlines: pd.DataFrame, __: pd.DataFrame) -> str:
    return markdown(headlines.loc[[variant]].round(1).reset_index())


def tradeoff_answer(_: pd.DataFrame, frontier: pd.DataFrame) -> str:
    return markdown(headline_table(frontier).round(1).reset_index())
