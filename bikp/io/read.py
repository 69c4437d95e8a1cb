"""From a file or a DataFrame to a knapsack problem."""

import copy
import os
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from bikp.io import roles
from bikp.io.column import Column, text_of
from bikp.io.constants import rules_with_constants
from bikp.io.expressions import Total, columns_of, named_total
from bikp.io.grid import Row
from bikp.io.item_columns import ItemColumns
from bikp.io.linear_rules import rules_of
from bikp.io.links import linked_rules, quantities_in
from bikp.io.model import model_ending
from bikp.io.names import Names, as_list, distinct_names
from bikp.io.near import Near
from bikp.io.pabulib_limits import Limit
from bikp.io.read_model import read_model
from bikp.io.source import errors_about, load
from bikp.io.table import Table
from bikp.io.totals import item_rows
from bikp.io.typed_rules import TypedRule, parse_rule
from bikp.knapsack import MAX_CRITERIA, Knapsack, Origin, counted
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
    near: str | None = None,
    blank: Any = None,
    skip_incomplete: bool = False,
    item: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Knapsack:
    """Read a CSV or TSV file, a workbook or a DataFrame with a row for each item, or a benchmark instance.

    A model (.lp, .mps or .mop) states its own criteria and limits, and takes only `rules` and `encoding`.

    Parameters
    ----------
    capacity : a number for each weight column; optional with a rule or a minimised criterion. For a benchmark
        instance, it replaces the file's.
    criteria, weights, item : columns by name, where the headers leave their roles unclear. A criterion or a weight
        may also be "count", or an expression such as "price * units".
    minimize : the criteria to minimise.
    rules : each as text, such as "count <= 3 per club" or "share of cost >= 30% where deprived = yes" (see
        docs/files.md); or a `Rule`, whose positions count all of the table's items, the incomplete ones too.
    required, needs, excludes, quantity : the columns that say so for each item. Needs and excludes list names.
    near : the column of an earlier plan. It adds the minimised criterion `changes`: the items chosen otherwise.
    blank : what an empty cell counts as where a number is needed, such as 0.
    skip_incomplete : leave out the rows that lack a value, with a warning that lists them.
    sheet, decimal, encoding : needed only if the file leaves them unclear; see docs/files.md.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"project": ["A", "B"], "Cost": [4, 5], "benefit": [3, 9], "risk": [1, 2]})
    >>> problem = read_knapsack(table, capacity=6, minimize="risk", rules=["count >= 1"])
    >>> problem.items, problem.criteria, problem.rules_in_words()
    (('A', 'B'), ('benefit', 'risk'), ['at least 1 item'])
    """
    criteria, weights, minimize, rules = map(as_list, (criteria, weights, minimize, rules))
    links = {"required": required, "needs": needs, "excludes": excludes, "quantity": quantity, "near": near}
    if model_ending(path):
        unfit = {"capacity": capacity, "criteria": criteria or None, "weights": weights or None, **links}
        unfit |= {"minimize": minimize or None, "blank": blank, "skip-incomplete": skip_incomplete or None}
        return _from_model(path, rules, encoding, unfit | {"item": item, "sheet": sheet, "decimal": decimal})
    with errors_about(path):
        is_unlimited = capacity is None and bool(rules or minimize or excludes)
        headers = weights or [*roles.WEIGHT_KEYS, *([*criteria, *minimize] if is_unlimited else [])]
        source = load(path, [*headers, *criteria] if headers == ["count"] else headers, sheet, decimal, encoding, blank)
        if source.is_benchmark and (criteria or weights or item or any(links.values())):
            raise InputError("a benchmark instance has no columns to choose from")
        table, capacity, item = source.table, source.capacity if capacity is None else capacity, item or source.item
        criteria, weights = criteria or list(source.criteria), weights or list(source.weights)
        is_unlimited = capacity is None and (is_unlimited or bool(source.rules))
        typed = [rule for rule in rules if not isinstance(rule, Rule)]
        layout = _layout(table, criteria, weights, minimize, typed, links, item, is_unlimited)
        if not is_unlimited:
            _check_capacity(capacity, layout.resources)
        every_row = _item_rows(table, layout) if source.is_spreadsheet else list(range(len(table.rows)))
        by_position = [*source.rules, *(rule for rule in rules if isinstance(rule, Rule))]
        if hasattr(path, "columns") and len(path) > len(every_row) and any(rule.size is None for rule in by_position):
            message = f"a Rule's positions count the {len(every_row):,} items, not the DataFrame's {len(path):,} rows"
            warnings.warn(message, InputWarning, stacklevel=2)
        constants = {layout.near.changes: len(layout.near.planned(every_row))} if layout.near else {}
        if not layout.names:
            for number, row in enumerate(every_row, 1):  # Items keep their numbers when others are skipped.
                layout.items.cells[row] = number
        rows, arguments = table.gather(
            lambda rows: (rows, _arguments(table, layout, source.limits, constants, rows)), every_row, skip_incomplete
        )
        if layout.near:
            layout.near.point_out_skipped(table, every_row, rows)
        arguments["rules"] += [_on_kept_items(rule, every_row, rows) for rule in by_position]
        problem = Knapsack(**arguments, capacity=capacity)
    problem.columns = ItemColumns(table, rows)
    if isinstance(path, str | os.PathLike) and len(typed) == len(rules):
        own = slice(-1 if near else None)  # --near adds the last criterion itself.
        flags: dict[str, Any] = {} if source.is_benchmark else {"criteria": problem.criteria[own], "weights": weights}
        limits = ",".join(map(text_of, np.atleast_1d(capacity))) if capacity is not None else None
        flags |= {"capacity": limits, "minimize": problem.minimize[own], **links}
        flags |= {"item": item, "sheet": sheet, "decimal": decimal, "encoding": encoding}
        flags["blank"] = None if blank is None else text_of(blank)
        words = [os.fspath(path), *_command_words(flags, [rule.text for rule in layout.rules], skip_incomplete)]
        problem.origin = Origin(words, layout.items.name, [table.rows[k].number for k in rows])
    return problem


def _from_model(path: Any, rules: list[Any], encoding: str | None, unfit: dict[str, Any]) -> Knapsack:
    with errors_about(path):
        for flag, value in unfit.items():
            if value is not None:
                raise InputError(f"--{flag} is for tables; a model states its own criteria and limits")
        problem = read_model(path, rules, encoding)
    if not any(isinstance(rule, Rule) for rule in rules):
        words = [os.fspath(path), *_command_words({"encoding": encoding}, rules, False)]
        problem.origin = Origin(words, "item", range(1, len(problem.items) + 1))
    return problem


class _Layout(NamedTuple):
    """What the columns of a table are used for."""

    criteria: list[Total]
    minimised: list[Total]
    resources: list[Total]
    rules: list[TypedRule]
    linked: dict[str, Column]  # by flag
    names: Column | None
    items: Column  # the names, or else numbers
    near: Near | None


def _layout(
    table: Table,
    criteria: list[str],
    weights: list[str],
    minimize: list[str],
    rules: list[str],
    links: dict[str, str | None],
    item: str | None,
    is_unlimited: bool,
) -> _Layout:
    resources = [named_total(table, name, "--weights") for name in weights]
    resources = resources or [Total.of(column) for column in roles.weight_columns(table, [], is_unlimited)]
    linked = {role: table.named(name, f"--{role}") for role, name in links.items() if name}
    near, ruled_table = Near.of(table, linked["near"]) if "near" in linked else None, table
    if near:  # Rules may limit the changes, and it does no harm to name them among the criteria.
        ruled_table = copy.copy(table)
        ruled_table.columns = [*table.columns, near.changes]
        criteria = [name for name in criteria if name != near.changes.name] or criteria
        minimize = [name for name in minimize if name != near.changes.name]
    names = table.named(item, "--item") if item else None
    named = [named_total(table, name, "--criteria") for name in criteria]
    used = [*columns_of(resources + named), *linked.values()]
    names = names or roles.name_column(table, used)
    items = names or Column("item", 0, [Row(row.number, [k]) for k, row in enumerate(table.rows, 1)])
    special = {"item": items}
    if rules:
        special["row number"] = Column("row number", 0, [Row(row.number, [row.number]) for row in table.rows])
    typed = [parse_rule(rule, ruled_table, special) for rule in rules]
    roles.point_out_flags(table, links.keys() - linked, [*used, *_ruled(typed)])
    minimised = [named_total(table, name, "--minimize") for name in minimize]
    objectives = roles.criteria_of(table, named, minimised, typed, [*used, names])
    # "a*b" and "a * b" are one criterion.
    minimised = [next((own for own in objectives if own.terms == total.terms), total) for total in minimised]
    if near:
        if len(objectives) == MAX_CRITERIA:
            raise InputError("--near adds a criterion, and bikp solves problems with one to six; name five at most")
        objectives, minimised = [*objectives, Total.of(near.changes)], [*minimised, Total.of(near.changes)]
    return _Layout(objectives, minimised, resources, typed, linked, names, items, near)


def _ruled(rules: list[TypedRule]) -> list[Column]:
    return [column for rule in rules for column in (*rule.totalled, *rule.sorting)]


def _check_capacity(capacity: Any, resources: list[Total]) -> None:
    if capacity is None or np.size(capacity) != len(resources):
        given = "none" if capacity is None else counted(np.size(capacity), "number")
        weights = ", ".join(repr(total.name) for total in resources[:30]) + (", …" if len(resources) > 30 else "")
        raise InputError(f"--capacity needs one number for each weight column ({weights}), and has {given}")


def _item_rows(table: Table, layout: _Layout) -> list[int]:
    # Where items are only counted, any column of amounts can tell a total from an item.
    amounts = [c for total in layout.resources + layout.criteria for c in total.columns if not c.is_boolean]
    amounts = [column for column in amounts if column in table.columns]
    amounts = amounts or [c for c in table.columns if c.is_numeric and not (c.is_identifier or c.is_boolean)][:1]
    if not amounts:
        return list(range(len(table.rows)))
    others = [column for column in (*_ruled(layout.rules), *layout.linked.values()) if column in table.columns]
    return item_rows(table, amounts, layout.names, others, layout.names)


def _arguments(
    table: Table, layout: _Layout, limits: Sequence[Limit], constants: dict[Column, int], rows: list[int]
) -> dict[str, Any]:
    """For `Knapsack`, all but the capacity."""
    items, linked = layout.items, layout.linked
    labels = distinct_names(table, items, rows) if layout.names else [items.cells[row] for row in rows]
    loads = [total.amounts(table, rows, signed=False) for total in layout.resources]
    profits = [total.amounts(table, rows) for total in layout.criteria]
    quantities = quantities_in(table, linked["quantity"], rows) if "quantity" in linked else None
    if layout.near:
        layout.near.check(table, rows, quantities)
    linear = partial(rules_of, table=table, rows=rows, names=labels, items=items, quantities=quantities)
    rules = [rule for typed in layout.rules for rule in rules_with_constants(typed, constants, linear)]
    rules += [limit.rule(table, rows) for limit in limits]
    return {
        "profits": profits,
        "weights": loads[0] if len(loads) == 1 else loads or None,
        "rules": rules + linked_rules(table, linked | {"item": items}, rows, labels, quantities),
        "quantities": quantities,
        "items": labels,
        "criteria": [total.name for total in layout.criteria],
        "resources": [total.name for total in layout.resources],
        "minimize": [total.name for total in layout.minimised],
        "constants": [*[0] * (len(profits) - 1), *constants.values()] if constants else None,
    }


def _command_words(flags: dict[str, Any], rules: list[str], skip_incomplete: bool) -> list[str]:
    def unlike_a_flag(word: Any) -> Any:
        return f" {word}" if str(word).startswith("-") else word

    words = []
    for flag, value in [*flags.items(), *(("rule", rule) for rule in rules)]:
        if value:
            words += [f"--{flag}", *(as_list(value) if flag == "sheet" else map(unlike_a_flag, as_list(value)))]
    return [*words, "--skip-incomplete"] if skip_incomplete else words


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
    if stated := rule.stated:
        own_rows = np.array(every_row)[stated.items]
        is_kept = np.isin(own_rows, rows)
        moved.stated = stated._replace(
            items=np.searchsorted(rows, own_rows[is_kept]),
            values=stated.values[is_kept],
            divisors=None if stated.divisors is None else stated.divisors[is_kept],
        )
    return moved
