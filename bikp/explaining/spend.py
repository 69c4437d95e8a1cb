"""Which amounts count as spend, and which columns it makes sense to add up."""

import numbers
import re
from typing import Any

import numpy as np

from bikp.explaining.findings import Findings
from bikp.io.column import folded
from bikp.knapsack import Knapsack

MAX_AMOUNTS = 4
# The words of a typed rule that caps a plain total. Only they hold the total's name.
CAP = re.compile(r"(total (.+?)) (?:at most|less than|exactly) [\d,.]+(?: where .*| for each .*)?", re.IGNORECASE)


def is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _capped(problem: Knapsack) -> dict[str, np.ndarray]:
    """The plain totals that rules cap, by name. An item that no such rule covers has NaN."""
    totals: dict[str, np.ndarray] = {}
    for rule in problem.rules:
        if match := CAP.fullmatch(rule.words):
            name = match[1] if match[1] in (problem.columns or {}) else match[2]
            amounts = totals.setdefault(name, np.full(len(problem.items), np.nan))
            amounts[rule.measure.items] = rule.measure.values.astype(float)
    return totals


def spend(findings: Findings, columns: dict[str, list[Any]]) -> dict[str, np.ndarray]:
    """The resources, or the column that adds them up; or else the largest capped total; or else what is minimised."""
    problem, weights = findings.problem, findings.weights()
    if len(weights) > 1:
        for name, cells in columns.items():
            if all(map(is_number, cells)) and np.allclose(cells, weights.sum(axis=0), rtol=1e-12, atol=0):
                return {name: np.array(cells)}
    amounts = list(zip(problem.resources, weights, strict=True))
    if not amounts and (capped := [own for own in _capped(problem).items() if not np.isnan(own[1]).any()]):
        amounts = [max(capped, key=lambda own: own[1].sum())]
    amounts = amounts or [
        own for own in zip(problem.criteria, problem.profits, strict=True) if own[0] in problem.minimize
    ]
    return dict(amounts[:MAX_AMOUNTS])


def addable(findings: Findings, columns: dict[str, list[Any]]) -> set[str]:
    """The columns that a criterion, a weight, the spend or a capped total is, or is the sum of."""
    problem = findings.problem
    totals = map(str, (*problem.criteria, *problem.resources, *spend(findings, columns), *_capped(problem)))
    terms = {folded(term.strip(" \"'")) for total in totals for term in (total, *total.split("+"))}
    return {name for name in columns if folded(name) in terms}
