"""Lists of names from a caller, and names that tell the items apart."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from bikp.io.column import Column
from bikp.io.table import Table
from bikp.rules import Rule

Names = Sequence[str] | str | None


def as_list(values: Any) -> list[Any]:
    return [values] if isinstance(values, str | Rule) else [] if values is None else list(values)


def distinct_names(table: Table, column: Column, rows: list[int]) -> list[str]:
    names = _told_apart(table.names(column, rows), [f"row {table.rows[row].number}" for row in rows])
    while len(set(names)) < len(names):  # The rows of a DataFrame may share their label too.
        names = _told_apart(names, [f"item {k + 1}" for k in range(len(rows))])
    return names


def _told_apart(names: list[str], places: list[str]) -> list[str]:
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({place})" for name, place in zip(names, places, strict=True)]
