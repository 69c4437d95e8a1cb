"""From a file or a DataFrame to a problem with grouped items."""

import warnings
from typing import Any

from bikp.grouped.problem import GroupedKnapsack, named_capacities
from bikp.io import roles
from bikp.io.column import Column, folded, listed, text_of
from bikp.io.item_columns import ItemColumns
from bikp.io.links import required_rows
from bikp.io.names import Names, as_list, distinct_names
from bikp.io.only import Knapsacks, point_out_only
from bikp.io.source import errors_about, load
from bikp.io.table import Table
from bikp.io.totals import item_rows
from bikp.io.values import group_names
from bikp.knapsack import counted, enumerated
from bikp.support.errors import InputError, InputWarning
from bikp.support.scaling import exact
from bikp.support.wording import either


def read_grouped(
    path: Any,
    capacities: Any,
    *,
    group: str = "group",
    weight: Names = None,
    reward: str | None = None,
    apart: bool = False,
    required: str | None = None,
    only: str | None = None,
    blank: Any = None,
    skip_incomplete: bool = False,
    item: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> GroupedKnapsack:
    """Read a table with a row for each item: its group and weight, and optionally its name and its group's reward.

    Without a group column each item is its own group. Without a reward column, or if `reward` names the weight column,
    a group earns its total weight. With `reward="count"` each group earns 1, unless a column has that name.
    `capacities` is a list, or a mapping from names to numbers; with several `weight` columns it has one for each.
    A cell of the column `only` lists the knapsacks that the item may go in: by name or, without names, by number
    from 1. An empty cell allows any.
    A group is required if any of its rows says yes in the column `required`. `skip_incomplete` leaves out the whole
    group of an incomplete row, unless it is required. The other keywords are those of `read_knapsack`.

    >>> import pandas as pd
    >>> read_grouped(pd.DataFrame({"group": ["a", "a", "b"], "weight": [3, 4, 5]}), [6, 6]).rewards.tolist()
    [7, 5]
    """
    with errors_about(path):
        source = load(path, as_list(weight) or roles.WEIGHT_KEYS, sheet, decimal, encoding, blank)
        table = source.table
        if source.is_benchmark:
            raise InputError(f"this benchmark instance has no groups; use `{either('bikp solve', 'read_knapsack')}`")
        if source.limits:
            message = f"with groups, these are not applied: {enumerated(limit.name for limit in source.limits)}"
            warnings.warn(message, InputWarning, stacklevel=2)
        flag = either("--weights", "`weight`")
        resources = roles.weight_columns(table, as_list(weight), flag=flag)
        if len(set(resources)) < len(resources):
            raise table.unclear(f"{flag} names a column twice", "name each resource once")
        knapsack_names, sizes = named_capacities(capacities)
        if (lists := len(sizes)) != len(resources):
            need = either("must be given once", "needs a list")
            raise InputError(
                f"--capacities {need} for each weight column ({listed(resources)}), and has {counted(lists, 'list')}"
            )
        groups = table.named(group, "--group") if group != "group" or table.with_key("group") else None
        item, reward = item or source.item, reward or next(iter(source.criteria), None)
        names = table.named(item, "--item") if item else None
        musts = table.named(required, "--required") if required else None
        if not musts:
            roles.point_out_flags(table, ["required"], [*resources, groups, names, *table.called(reward or "reward")])
        knapsacks = Knapsacks(knapsack_names, sizes.shape[1])
        places = table.named(only, "--only") if only else None
        rewards = roles.reward_column(table, reward, resources, [groups, names, musts, places])
        taken = [*resources, groups, names, rewards, musts, places]
        free = [column for column in table.columns if column not in taken and column.key not in ("item", "name")]
        unread = [] if places else list(filter(knapsacks.are_listed_in, free))
        taken += unread
        names = names or roles.name_column(table, taken)
        amounts = resources if groups or not rewards or rewards in resources else [*resources, rewards]
        every_row = list(range(len(table.rows)))
        if source.is_spreadsheet:
            every_row = item_rows(table, amounts, names, [groups, rewards, musts, places], groups or names)
        number_of = {row: number for number, row in enumerate(every_row, 1)}
        if not groups:
            roles.point_out_groups(table, every_row, [*resources, rewards, musts, places, *unread], apart)
        point_out_only(unread)
        roles.point_out_unused(table, [*taken, names])

        def arguments(rows: list[int]) -> dict[str, Any]:
            labels: list[Any] = [number_of[row] for row in rows]
            labels = (table.names(names, rows) if groups else distinct_names(table, names, rows)) if names else labels
            members = (
                _members(table, groups, rows) if groups else {k: [row] for k, row in zip(labels, rows, strict=True)}
            )
            loads = {own: dict(zip(rows, table.numbers(own, rows), strict=True)) for own in resources}
            group_of = {row: number for number, own in enumerate(members.values()) for row in own}
            earned: list[Any] = [1] * len(members)
            if rewards in loads:
                earned = [sum(exact(loads[rewards][row], "a weight") for row in own) for own in members.values()]
            elif rewards:
                earned = _rewards(table, rewards, members)
            return {
                "weights": [list(own.values()) for own in loads.values()],
                "groups": [group_of[row] for row in rows],
                "rewards": earned,
                "required": _required(table, musts, members) if musts else None,
                "only": knapsacks.allowed(table, places, rows) if places else None,
                "items": labels,
                "group_names": list(members),
            }

        whole_groups = _members(table, groups, every_row).values() if groups and skip_incomplete else ()
        rows, found = table.gather(lambda rows: (rows, arguments(rows)), every_row, skip_incomplete, whole_groups)
        problem = GroupedKnapsack(
            **found, capacities=capacities, apart=apart, resources=[column.name for column in resources]
        )
    problem.columns = ItemColumns(table, rows)
    return problem


def _members(table: Table, column: Column, rows: list[int]) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row, name in zip(rows, group_names(table, column, rows), strict=True):
        if (first := spellings.setdefault(folded(name), name)) != name:
            table.reject(
                column,
                row,
                f"{name!r} differs from {first!r} only in case or encoding; make them the same, or rename one",
            )
        members.setdefault(name, []).append(row)
    return members


def _required(table: Table, column: Column, members: dict[str, list[int]]) -> list[bool]:
    """Call this once the other cells are read, so that it knows which groups are incomplete."""
    incomplete = {fault.row for fault in table.faults if fault.is_missing}
    marked = set(required_rows(table, column, sorted(row for rows in members.values() for row in rows)))
    for rows in members.values():
        if incomplete.intersection(rows) and marked.intersection(rows):
            table.reject(column, min(marked.intersection(rows)), "a required group cannot be left out as incomplete")
    return [not marked.isdisjoint(rows) for rows in members.values()]


def _rewards(table: Table, column: Column, members: dict[str, list[int]]) -> list[Any]:
    """A group's reward may stand on one of its rows, or be repeated."""
    stated = [[row for row in rows if column.cells[row] != ""] or rows[:1] for rows in members.values()]
    every = sorted(row for rows in stated for row in rows)
    values = dict(zip(every, table.numbers(column, every), strict=True))
    rejected = {fault.row for fault in table.faults}
    for name, (first, *rest) in zip(members, stated, strict=True):
        for row in rest:
            if values[row] != values[first] and not rejected & {row, first}:
                here, there = (text_of(column.cells[k]) for k in (row, first))
                problem = f"group {name!r} has two rewards, {here} here and {there} in row {table.rows[first].number}"
                table.reject(column, row, problem)
    return [values[rows[0]] for rows in stated]
