"""From a file or a DataFrame to a problem: which column plays which role."""

import os
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from bikp.errors import InputError, InputWarning
from bikp.grouped.problem import GroupedKnapsack
from bikp.io import grid
from bikp.io.benchmarks import Benchmark, parse_benchmark
from bikp.io.table import Column, Table, header_row, is_identifier, listed, text_of
from bikp.io.totals import item_rows
from bikp.knapsack import Knapsack, counted
from bikp.scaling import exact

WEIGHT_KEYS = ("weight", "cost", "size")
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
Names = Sequence[str] | str | None


def read_knapsack(
    path: Any,
    capacity: Any = None,
    criteria: Names = None,
    weights: Names = None,
    minimize: Names = (),
    *,
    item: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Knapsack:
    """Read a CSV, TSV or xlsx file or a DataFrame with a row for each item, or a benchmark instance.

    Parameters
    ----------
    capacity : a number for each weight column. For a benchmark instance, it replaces the file's.
    criteria, weights, item : columns by name, where the headers leave their roles unclear.
    minimize : the criteria to minimise.
    sheet, decimal, encoding : needed only if the file leaves them unclear; see docs/files.md.

    >>> import pandas as pd
    >>> table = pd.DataFrame({"project": ["A", "B"], "Cost": [4, 5], "benefit": [3, 9], "risk": [1, 2]})
    >>> problem = read_knapsack(table, capacity=6, minimize="risk")
    >>> problem.items, problem.criteria
    (('A', 'B'), ('benefit', 'risk'))
    """
    with _errors_about(path):
        table = _load(path, _as_list(weights), sheet, decimal, encoding)
        if isinstance(table, Benchmark):
            if criteria or weights or item:
                raise InputError("a benchmark instance has no columns to choose from")
            capacity, items = table.capacity if capacity is None else capacity, range(1, len(table.profits[0]) + 1)
            return Knapsack(table.profits, table.weights, capacity, items=items, minimize=_as_list(minimize))
        resources = _weight_columns(table, _as_list(weights))
        names = table.named(item, "--item") if item else None
        objectives = _criteria_columns(table, _as_list(criteria), [*resources, names])
        names = names or _name_column(table, [*resources, *objectives])
        if capacity is None or np.size(capacity) != len(resources):
            given = "none" if capacity is None else counted(np.size(capacity), "number")
            raise InputError(
                f"--capacity needs one number for each weight column ({listed(resources)}), and has {given}"
            )
        rows = item_rows(table, resources + objectives, names)
        loads = [table.numbers(column, rows) for column in resources]
        return Knapsack(
            [table.numbers(column, rows, signed=True) for column in objectives],
            loads if len(loads) > 1 else loads[0],
            capacity,
            items=_distinct_names(names, rows),
            criteria=[column.name for column in objectives],
            resources=[column.name for column in resources],
            minimize=[table.named(name, "--minimize").name for name in _as_list(minimize)],
        )


def read_grouped(
    path: Any,
    capacities: Any,
    *,
    group: str = "group",
    weight: str | None = None,
    reward: str | None = None,
    item: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> GroupedKnapsack:
    """Read a table with a row for each item: its group and weight, and optionally its name and its group's reward.

    Without a reward column, or if `reward` names the weight column, a group earns its total weight.
    The other keywords are those of `read_knapsack`.

    >>> import pandas as pd
    >>> read_grouped(pd.DataFrame({"group": ["a", "a", "b"], "weight": [3, 4, 5]}), [6, 6]).rewards.tolist()
    [7, 5]
    """
    with _errors_about(path):
        table = _load(path, _as_list(weight), sheet, decimal, encoding)
        if isinstance(table, Benchmark):
            raise InputError("this benchmark instance has two criteria and no groups; use `bikp solve`")
        (weights,), groups = _weight_columns(table, _as_list(weight)), table.named(group, "--group")
        names = table.named(item, "--item") if item else None
        rewards = _reward_column(table, reward, [weights, groups, names]) or weights
        names = names or _name_column(table, [weights, groups, rewards])
        rows = item_rows(table, [weights], groups)
        members, loads = _members(groups, rows), dict(zip(rows, table.numbers(weights, rows), strict=True))
        group_of = {row: number for number, own in enumerate(members.values()) for row in own}
        totals = [sum(exact(loads[row], "a weight") for row in own) for own in members.values()]
        return GroupedKnapsack(
            list(loads.values()),
            [group_of[row] for row in rows],
            totals if rewards is weights else _rewards(table, rewards, members),  # type: ignore[arg-type]
            capacities,
            items=names.names(rows) if names else range(1, len(rows) + 1),
            group_names=list(members),
        )


@contextmanager
def _errors_about(source: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}" if isinstance(source, str | os.PathLike) else str(error)) from None


def _as_list(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else [] if names is None else list(names)


def _load(
    source: Any, weights: list[str], sheet: str | None, decimal: str | None, encoding: str | None
) -> Table | Benchmark:
    """The table is the one whose header names a weight."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        rows = grid.of_frame(source)
        if not rows.rows:
            raise InputError("the DataFrame is empty")
        return Table(rows, 0, decimal)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a DataFrame, not {type(source).__name__}")
    data, keys = grid.file_bytes(os.fspath(source)), [text_of(name).casefold() for name in weights] or WEIGHT_KEYS
    if data.startswith(b"PK\x03\x04"):
        rows = _chosen_sheet(grid.of_workbook(data), sheet, keys)
    elif benchmark := parse_benchmark(text := grid.decoded(data, encoding)):
        if text[-1].isdigit() and not benchmark.published_points:
            warnings.warn(
                "the last line has no ending: check that its number is not cut short", InputWarning, stacklevel=3
            )
        return benchmark
    else:
        rows = grid.of_text(text)
    if not rows.rows:
        raise InputError("there is nothing in it")
    header = header_row(rows, keys)
    if header is None:  # Take the likeliest row, so that the error can list its columns.
        header = int(np.argmax([len(row.cells) - row.cells.count("") for row in rows.rows[:20]]))
    return Table(rows, header, decimal)


def _chosen_sheet(sheets: dict[str, grid.Grid], name: str | None, keys: Sequence[str]) -> grid.Grid:
    filled = [title for title in sheets if sheets[title].rows] or list(sheets)[:1]
    matches = [title for title in filled if header_row(sheets[title], keys) is not None] or filled
    if name is not None:
        matches = [title for title in sheets if title.casefold() == name.casefold()]
    if len(matches) != 1:
        raise InputError(f"the sheets are {', '.join(map(repr, filled))}; give one of them to --sheet")
    return sheets[matches[0]]


def _weight_columns(table: Table, names: list[str]) -> list[Column]:
    columns = [table.named(name, "--weights") for name in names] or table.with_key(*WEIGHT_KEYS)
    if not names and len(columns) != 1:
        problem = (
            f"{listed(columns)} could each be the weight" if columns else "no column is called weight, cost or size"
        )
        raise table.unclear(problem, "choose with --weights")
    return columns


def _free_numeric(table: Table, taken: Sequence[Column | None]) -> list[Column]:
    return [
        column for column in table.columns if column not in taken and not is_identifier(column) and column.is_numeric
    ]


def _criteria_columns(table: Table, names: list[str], taken: Sequence[Column | None]) -> list[Column]:
    columns = [table.named(name, "--criteria") for name in names] or _free_numeric(table, taken)
    if len(columns) != 2 or len({column.name for column in columns}) != 2:
        source = "--criteria names" if names else "the other numeric columns are"
        raise table.unclear(
            f"there must be exactly two criteria, but {source} {listed(columns)}", "choose two with --criteria"
        )
    return columns


def _reward_column(table: Table, name: str | None, taken: Sequence[Column | None]) -> Column | None:
    if name or table.with_key("reward"):
        return table.named(name or "reward", "--reward")
    if others := _free_numeric(table, taken):
        advice = "give --reward a column, or the weight column to reward each group with its total weight"
        raise table.unclear(f"no column is called reward, but {listed(others)} could be it", advice)
    return None


def _name_column(table: Table, taken: Sequence[Column]) -> Column | None:
    """One that is called so; else the first that tells the rows apart, text before numbers."""
    free = [c for c in table.columns if c not in taken and (is_identifier(c) or not c.is_numeric)]
    called = [column for column in free if column.key in ("item", "name")]
    mostly_filled = [
        column for column in free if 2 * column.cells.count("") <= len(column.cells) and column.key not in NOTES
    ]
    ranked = sorted(
        mostly_filled, key=lambda column: (2 * len(set(column.cells)) <= len(column.cells), column.is_numeric)
    )
    return next(iter(called + ranked), None)


def _distinct_names(column: Column | None, rows: list[int]) -> Sequence[Any]:
    if column is None:
        return range(1, len(rows) + 1)
    names = column.names(rows)
    counts = Counter(names)
    return [
        name if counts[name] == 1 else f"{name} (row {column.rows[row].number})"
        for name, row in zip(names, rows, strict=True)
    ]


def _members(column: Column, rows: list[int]) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row, name in zip(rows, column.names(rows), strict=True):
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            raise column.error(row, f"{name!r} differs from {first!r} only in case; make them the same, or rename one")
        members.setdefault(name, []).append(row)
    return members


def _rewards(table: Table, column: Column, members: dict[str, list[int]]) -> list[Any]:
    """A group's reward may stand on one of its rows, or be repeated."""
    stated = [[row for row in rows if column.cells[row] != ""] or rows[:1] for rows in members.values()]
    every = sorted(row for rows in stated for row in rows)
    values = dict(zip(every, table.numbers(column, every), strict=True))
    for name, (first, *rest) in zip(members, stated, strict=True):
        for row in rest:
            if values[row] != values[first]:
                raise column.error(
                    row,
                    f"group {name!r} has two rewards, {column.cells[row]} here and {column.cells[first]} in row "
                    f"{column.rows[first].number}",
                )
    return [values[rows[0]] for rows in stated]
