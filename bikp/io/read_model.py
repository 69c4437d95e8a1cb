"""From an LP, MPS or MOP file to a knapsack problem: each variable is an item, and its upper bound the quantity."""

import math
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from bikp.io import grid
from bikp.io.column import Column
from bikp.io.constants import rules_with_constants
from bikp.io.linear_rules import rules_of
from bikp.io.lp import parse_lp
from bikp.io.model import ONLY_WHOLE, Constraint, Model, Objective, decimal_text, model_ending
from bikp.io.mps import parse_mps
from bikp.io.table import Table
from bikp.io.typed_rules import parse_rule
from bikp.knapsack import Knapsack, check_criteria, enumerated
from bikp.rules import Rule
from bikp.support.errors import InputError, InputWarning
from bikp.support.scaling import MAX_TOTAL, in_words

LOOSE = 10**6  # A bound above this probably stands for none, and the rows may give a better one.


def read_model(path: str | os.PathLike[str], rules: Sequence[str | Rule], encoding: str | None) -> Knapsack:
    text, ending = grid.decoded(grid.file_bytes(os.fspath(path)), encoding), model_ending(path)
    model = parse_lp(text) if ending == ".lp" else parse_mps(text, ending == ".mop")
    _check(model)
    _bound(model)
    names, objectives = list(model.variables), model.objectives
    position_of = {name: k for k, name in enumerate(names)}
    resources = [row for row in model.constraints if _is_capacity(row, len(names))]
    own_rules = [
        Rule({position_of[name]: value for name, value in row.terms.items() if value}, row.lower, row.upper, row.name)
        for row in model.constraints
        if not _is_capacity(row, len(names)) and (row.lower, row.upper) != (-math.inf, math.inf)
    ]
    for name, variable in model.variables.items():
        if variable.lower > 0:
            own_rules.append(rule := Rule({position_of[name]: 1}, variable.lower, name=f"{name} >= {variable.lower}"))
            rule.words = str(rule.name)
    quantities = [int(variable.upper) for variable in model.variables.values()]
    typed = [rule for rule in rules if not isinstance(rule, Rule)]
    own_rules += _typed_rules(typed, model, resources, quantities) if typed else []
    weights = [_dense(row, names) for row in resources]
    return Knapsack(
        [_dense(objective, names) for objective in objectives],
        weights[0] if len(weights) == 1 else weights or None,
        [row.upper for row in resources] or None,
        rules=[*own_rules, *(rule for rule in rules if isinstance(rule, Rule))],
        quantities=None if set(quantities) == {1} else quantities,
        items=names,
        criteria=[objective.name for objective in objectives],
        resources=[row.name for row in resources],
        minimize=[] if model.is_maximised else [objective.name for objective in objectives],
        constants=np.array([objective.constant for objective in objectives], object),
    )


def _dense(row: Objective | Constraint, names: list[str]) -> list[Any]:
    return [row.terms.get(name, 0) for name in names]


def _is_capacity(row: Constraint, size: int) -> bool:
    """A weight is stored for every item, so a short row stays a rule. The exact method treats both alike."""
    is_cap = row.lower == -math.inf and 0 <= row.upper < math.inf
    return is_cap and 2 * len(row.terms) > size and min(row.terms.values()) >= 0


def _refuse(names: list[str], fault: str, advice: str = ONLY_WHOLE) -> None:
    if names:
        others = f" (likewise {enumerated(map(repr, names[1:]), 3)})" if names[1:] else ""
        raise InputError(f"variable {names[0]!r} {fault}{others}; {advice}")


def _check(model: Model) -> None:
    if not model.variables:
        raise InputError("the model has no variables")
    check_criteria(len(model.objectives), "the model has")
    for name, count in Counter(row.name for row in model.constraints).most_common(1):
        if count > 1:
            raise InputError(f"there are {count} rows {name!r}")
    for row in model.constraints:
        if row.lower == math.inf or row.upper == -math.inf:
            raise InputError(f"row {row.name!r} has an infinite limit that nothing can meet")
    for variable in model.variables.values():  # Modelling tools write a constant as a variable that is fixed.
        variable.is_whole |= variable.lower == variable.upper and variable.lower % 1 == 0
    variables = model.variables.items()
    _refuse([name for name, own in variables if not own.is_whole], "is continuous")
    _refuse([name for name, own in variables if own.lower == math.inf], "has an infinite lower bound")
    _refuse([name for name, own in variables if own.upper < 0], "has a negative upper bound", "bikp counts from 0")


def _bound(model: Model) -> None:
    """Leaves each variable with whole bounds, from zero up."""
    variables = model.variables.items()
    for _, variable in variables:
        variable.lower = variable.lower if variable.lower == -math.inf else math.ceil(variable.lower)
        variable.upper = variable.upper if variable.upper == math.inf else math.floor(variable.upper)
    implied = _imply_bounds(model)
    advice = "bikp counts from 0, so give it a lower bound of 0 or more, or shift it in the model"
    _refuse([name for name, own in variables if own.lower < 0], "can be negative", advice)
    unbounded = [name for name, own in variables if own.upper > MAX_TOTAL]
    _refuse(unbounded, "has no upper bound that bikp can find", "give it one under Bounds")
    if implied:
        message = (
            f"bounds were taken from the rows, and explain keeps them when it drops a row: {enumerated(implied, 3)}"
        )
        warnings.warn(message, InputWarning, stacklevel=3)


def _imply_bounds(model: Model) -> list[str]:
    """Give each variable that lacks a bound one that a single row implies. Returns those, in words."""
    variables, implied = model.variables, []
    # A variable with the direction in which it lacks one.
    lacking = {(name, 1) for name, own in variables.items() if own.upper > LOOSE}
    lacking |= {(name, -1) for name, own in variables.items() if own.lower < 0}
    rows_with = defaultdict(list)
    for k, row in enumerate(model.constraints if lacking else ()):
        for name in row.terms:
            rows_with[name].append(k)
    waiting = {k for name, _ in lacking for k in rows_with[name]}
    while waiting and lacking:
        found: dict[tuple[str, int], int] = {}
        for k in waiting:
            for key, bound in _bounds_from(model.constraints[k], model):
                if key in lacking:
                    found[key] = min(bound, found.get(key, bound))
        waiting = set()
        for (name, direction), bound in sorted(found.items()):
            variable = variables[name]
            if direction == 1 and bound < variable.upper:
                variable.upper = max(bound, 0)  # If it is less, the row shows that nothing is feasible.
                implied.append(f"{name} <= {in_words(variable.upper)}")
            elif direction == -1 and bound <= 0:
                variable.lower = 0
                implied.append(f"{name} >= 0")
            else:
                continue
            lacking.remove((name, direction))
            waiting.update(rows_with[name])
    return implied


def _bounds_from(row: Constraint, model: Model) -> list[tuple[tuple[str, int], int]]:
    """Each as `direction * variable <= bound`, from the least that the row's other terms can be."""
    bounds = []
    for sign, limit in ((1, row.upper), (-1, -row.lower)):
        if limit == math.inf:
            continue
        terms: dict[str, Any] = {name: sign * value for name, value in row.terms.items() if value}
        ends = {
            name: model.variables[name].lower if v > 0 else model.variables[name].upper for name, v in terms.items()
        }
        least = {name: terms[name] * end for name, end in ends.items() if abs(end) < math.inf}
        endless, room = terms.keys() - least.keys(), limit - sum(least.values())
        for name in () if len(endless) > 1 else endless or terms:
            bounds.append(((name, 1 if terms[name] > 0 else -1), int((room + least.get(name, 0)) // abs(terms[name]))))
    return bounds


def _typed_rules(texts: list[str], model: Model, resources: list[Constraint], quantities: list[int]) -> list[Rule]:
    """They see a table with a column for the item, for each objective and for each capacity."""
    names = list(model.variables)
    totals: list[Objective | Constraint] = [*model.objectives, *resources]
    columns = [["item", *names], *([own.name, *map(decimal_text, _dense(own, names))] for own in totals)]
    table = Table(grid.Grid([grid.Row(k, list(cells)) for k, cells in enumerate(zip(*columns, strict=True))]), 0, ".")
    items, *others = table.columns
    numbers = Column("row number", 0, [grid.Row(row.number, [row.number]) for row in table.rows])
    constants = {column: objective.constant for column, objective in zip(others, model.objectives, strict=False)}
    parsed = [parse_rule(text, table, {"row number": numbers}) for text in texts]

    def read(rows: list[int]) -> list[Rule]:
        return [
            rule
            for typed in parsed
            for rule in rules_with_constants(
                typed, constants, lambda own: rules_of(own, table, rows, names, items, quantities)
            )
        ]

    return table.gather(read, list(range(len(names))), False)
