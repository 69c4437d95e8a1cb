"""From a file or a DataFrame to a knapsack problem."""

import copy
import os
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from bikp.io import roles
from bikp.io.column import Column, listed, text_of
from bikp.io.grid import Row
from bikp.io.item_columns import ItemColumns
from bikp.io.links import linked_rules, quantities_in
from bikp.io.names import Names, as_list, distinct_names
from bikp.io.source import errors_about, load
from bikp.io.totals import item_rows
from bikp.io.typed_rules import parse_rule, rules_of
from bikp.knapsack import Knapsack, Origin, counted
from bikp.rules import Rule
from bikp.support.errors import InputError, InputWarning


def read_knapsack(
    path: Any,
    capacity: Any = None,
    criteria: Names = None,
    weights: Names = None,
    minimize: Names = (),
    *,
    rules: Sequence[str | Rule] | str | None = (),
    required: str | None = None,
    needs: str | None = None,
    excludes: str | None = None,
    quantity: str | None = None,
    skip_incomplete: bool = False,
    item: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Knapsack:
    """Read a CSV or TSV file, a workbook or a DataFrame with a row for each item, or a benchmark instance.

    Parameters
    ----------
    capacity : a number for each weight column; optional with a rule or a minimised criterion. For a benchmark
        instance, it replaces the file's.
    criteria, weights, item : columns by name, where the headers leave their roles unclear.
    minimize : the criteria to minimise.
    rules : each as TOTAL <= NUMBER [where COLUMN = VALUE] [per COLUMN], with <=, >= or =; or a `Rule`, whose
        positions count all of the table's items, the incomplete ones too.
    required, needs, excludes, quantity : the columns that say so for each item. Needs and excludes list names.
    skip_incomplete : leave out the rows that lack a value, with a warning that lists them.
    sheet, decimal, encoding : needed only if the file leaves them unclear; see docs/files.md.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"project": ["A", "B"], "Cost": [4, 5], "benefit": [3, 9], "risk": [1, 2]})
    >>> problem = read_knapsack(table, capacity=6, minimize="risk", rules=["count >= 1"])
    >>> problem.items, problem.criteria, problem.rules_in_words()
    (('A', 'B'), ('benefit', 'risk'), ['at least 1 item'])
    """
    criteria, weights, minimize, rules = map(as_list, (criteria, weights, minimize, rules))
    links = {"required": required, "needs": needs, "excludes": excludes, "quantity": quantity}
    with errors_about(path):
        is_unlimited = capacity is None and bool(rules or minimize or excludes)
        headers = weights or [*roles.WEIGHT_KEYS, *([*criteria, *minimize] if is_unlimited else [])]
        source = load(path, headers, sheet, decimal, encoding)
        if source.is_benchmark and (criteria or weights or item or any(links.values())):
            raise InputError("a benchmark instance has no columns to choose from")
        table, capacity, item = source.table, source.capacity if capacity is None else capacity, item or source.item
        criteria, weights = criteria or list(source.criteria), weights or list(source.weights)
        is_unlimited = capacity is None and (is_unlimited or bool(source.rules))
        numbered = Column("item", 0, [Row(row.number, [k]) for k, row in enumerate(table.rows, 1)])
        resources = roles.weight_columns(table, weights, is_unlimited)
        linked = {role: table.named(name, f"--{role}") for role, name in links.items() if name}
        names = table.named(item, "--item") if item else None
        named = [table.named(name, "--criteria") for name in criteria]
        names = names or roles.name_column(table, [*resources, *named, *linked.values()])
        typed = [parse_rule(rule, table, names or numbered) for rule in rules if not isinstance(rule, Rule)]
        ruled = [column for rule in typed for column in (rule.total, rule.where, rule.per)]
        roles.point_out_flags(table, links.keys() - linked, [*resources, *named, *ruled, *linked.values()])
        roles.point_out_lookalikes([column for rule in typed for column in (rule.where, rule.per)])
        minimised = [table.named(name, "--minimize") for name in minimize]
        objectives = roles.criteria_columns(table, criteria, minimised, typed, [*resources, names, *linked.values()])
        if not is_unlimited and (capacity is None or np.size(capacity) != len(resources)):
            given = "none" if capacity is None else counted(np.size(capacity), "number")
            raise InputError(
                f"--capacity needs one number for each weight column ({listed(resources)}), and has {given}"
            )
        every_row = list(range(len(table.rows)))
        if source.is_spreadsheet:
            every_row = item_rows(table, resources + objectives, names, [*ruled, *linked.values()], names)
        by_position = [*source.rules, *(rule for rule in rules if isinstance(rule, Rule))]
        if hasattr(path, "columns") and len(path) > len(every_row) and any(rule.size is None for rule in by_position):
            message = f"a Rule's positions count the {len(every_row):,} items, not the DataFrame's {len(path):,} rows"
            warnings.warn(message, InputWarning, stacklevel=2)
        for number, row in enumerate(every_row, 1):  # Items keep their numbers when others are skipped.
            numbered.cells[row] = number

        def arguments(rows: list[int]) -> dict[str, Any]:
            labels = distinct_names(table, names, rows) if names else [numbered.cells[row] for row in rows]
            loads = [table.numbers(column, rows) for column in resources]
            profits = [table.numbers(column, rows, signed=True) for column in objectives]
            quantities = quantities_in(table, linked["quantity"], rows) if quantity else None
            made = [rule for own in typed for rule in rules_of(own, table, rows, labels, names or numbered)]
            made += linked_rules(table, linked | {"item": names or numbered}, rows, labels, quantities)
            return {
                "profits": profits,
                "weights": loads[0] if len(loads) == 1 else loads or None,
                "rules": made + [_on_kept_items(rule, every_row, rows) for rule in by_position],
                "quantities": quantities,
                "items": labels,
            }

        rows, gathered = table.gather(lambda rows: (rows, arguments(rows)), every_row, skip_incomplete)
        problem = Knapsack(
            **gathered,
            capacity=capacity,
            criteria=[column.name for column in objectives],
            resources=[column.name for column in resources],
            minimize=[column.name for column in minimised],
        )
    problem.columns = ItemColumns(table, rows)
    if isinstance(path, str | os.PathLike) and len(typed) == len(rules):
        flags: dict[str, Any] = {} if source.is_benchmark else {"criteria": problem.criteria, "weights": weights}
        limits = ",".join(map(text_of, np.atleast_1d(capacity))) if capacity is not None else None
        flags |= {"capacity": limits, "minimize": problem.minimize, **links}
        flags |= {"item": item, "sheet": sheet, "decimal": decimal, "encoding": encoding}
        words = [word for flag, value in flags.items() if value for word in (f"--{flag}", *as_list(value))]
        words += [word for rule in typed for word in ("--rule", rule.text)] + ["--skip-incomplete"] * skip_incomplete
        problem.origin = Origin(
            [os.fspath(path), *words], (names or numbered).name, [table.rows[k].number for k in rows]
        )
    return problem


def _on_kept_items(rule: Rule, every_row: list[int], rows: list[int]) -> Rule:
    """The rule on the same items, when only `rows` are left. An item that is left out is never taken."""
    if len(rows) == len(every_row) or rule.size == len(rows):
        return rule
    subject = f"rule {rule.name!r}" if rule.name else "a rule"
    if rule.size not in (None, len(every_row)):
        raise InputError(f"{subject} has {rule.size} coefficients, but the table has {len(every_row)} items")
    if rule.items.max(initial=-1) >= len(every_row):
        raise InputError(f"{subject} names position {rule.items.max()}, but the table has {len(every_row)} items")
    own_rows = np.array(every_row)[rule.items]
    is_kept = np.isin(own_rows, rows)
    if len(own_rows) and not is_kept.any() and ((rule.at_least or 0) > 0 or (rule.at_most or 0) < 0):
        raise InputError(f"{subject} cannot be met: all of its items were left out as incomplete")
    moved = copy.copy(rule)
    moved.items, moved.values, moved.size = np.searchsorted(rows, own_rows[is_kept]), rule.values[is_kept], None
    return moved
