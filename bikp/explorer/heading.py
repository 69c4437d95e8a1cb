"""A page's heading. It names the rules that filters become, so that a narrowed front is not taken for the whole."""

import numpy as np

from bikp.knapsack import Knapsack, enumerated
from bikp.rules import Measure

MAX_NAMES = 5


def heading(problem: Knapsack) -> str:
    present, absent, bounds = [], [], []
    for rule in problem.rules:
        measure = rule.measure
        # A column of links, or a `per`, is part of the question and no filter.
        if rule.part or rule.words == rule.name or measure.divisors is not None:
            continue
        if len(measure.items) != 1:
            bounds += [f"{name} {measure.limits_in_words}" for name in _criteria_of(problem, measure)]
        elif not _allows(measure, 0):
            present.append(str(problem.items[measure.items[0]]))
        elif not _allows(measure, float(measure.values[0])):
            absent.append(str(problem.items[measure.items[0]]))
    parts = [
        f"{word} {enumerated(dict.fromkeys(names), MAX_NAMES)}"
        for word, names in (("with", present), ("without", absent), ("with", bounds))
        if names
    ]
    return f"Choose among solutions {'; '.join(parts)}" if parts else "Choose a solution"


def _allows(measure: Measure, amount: float) -> bool:
    sides = ((1, measure.at_most), (-1, measure.at_least))
    room = min((sign * (float(limit) - amount) for sign, limit in sides if limit is not None), default=1)
    return room > 0 if measure.is_strict else room >= 0


def _criteria_of(problem: Knapsack, measure: Measure) -> list[str]:
    """Those whose total it is."""
    values = np.zeros(len(problem.items))
    values[measure.items] = measure.values
    named = zip(problem.criteria, problem.profits, strict=True)
    return [name for name, row in named if values.any() and np.allclose(values, row, rtol=1e-9, atol=0)]
