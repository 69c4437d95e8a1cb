"""A table inside a grid: its header, its columns, and their cells as names or as exact numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from bikp.errors import InputError
from bikp.io.grid import Grid, Row
from bikp.io.numbers import MARKS, Reading, reading_of

HEADER_WITHIN = 100  # rows


def text_of(cell: Any) -> str:
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def key_of(name: Any) -> str:
    """What identifies a header: not its case, its padding or a unit in brackets."""
    text = text_of(name).casefold()
    return re.sub(r"\s*(\([^()]*\)|\[[^][]*\]|[:*$€£])$", "", text.removeprefix("# ")) or text


class Column:
    def __init__(self, name: str, position: int, rows: list[Row]) -> None:
        self.name, self.position, self.rows = name or f"column {position + 1}", position, rows
        self.key = key_of(name)
        self.cells = [row.cells[position] if position < len(row.cells) else "" for row in rows]

    @cached_property
    def readings(self) -> list[Reading | None]:
        return [reading_of(cell) for cell in self.cells]

    @cached_property
    def is_numeric(self) -> bool:
        """Half is enough, so that a bad cell is reported and does not turn the column into names."""
        return 2 * sum(reading is not None for reading in self.readings) >= max(
            len(self.cells) - self.cells.count(""), 1
        )

    def error(self, index: int, problem: str) -> InputError:
        return InputError(f"row {self.rows[index].number}, column {self.name!r}: {problem}")

    def names(self, indices: Sequence[int]) -> list[str]:
        for index in indices:
            if self.cells[index] == "":
                raise self.error(index, "the cell is empty")
        return [text_of(self.cells[index]) for index in indices]

    @cached_property
    def marks(self) -> dict[str, int]:
        """Each decimal mark that some cell requires, and the first such cell."""
        decided = [(i, reading) for i, reading in enumerate(self.readings) if reading and len(reading.values) == 1]
        return {next(iter(reading.values)): i for i, reading in reversed(decided)}


class Table:
    """`decimal` is the decimal mark, if the user gave it."""

    def __init__(self, grid: Grid, header: int, decimal: str | None) -> None:
        if decimal not in (None, *MARKS):
            raise InputError(f"the decimal mark must be '.' or ','; got {decimal!r}")
        self.decimal, self.delimiter = decimal, grid.delimiter
        names, self.rows = grid.rows[header].cells, grid.rows[header + 1 :]
        if not self.rows:
            raise InputError(f"there are no items below the header in row {grid.rows[header].number}")
        if grid.delimiter:
            self._check_widths(len(names))
        used = {position for row in grid.rows[header:] for position, cell in enumerate(row.cells) if cell != ""}
        self.columns = [Column(text_of(names[k]) if k < len(names) else "", k, self.rows) for k in sorted(used)]

    def _check_widths(self, width: int) -> None:
        """An unquoted delimiter inside a cell would shift the rest of its row."""
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        for row in self.rows:
            if any(row.cells[width:]) or len(row.cells) > max(usual, width):
                raise InputError(
                    f"row {row.number}, column {width + 1}: the row has {len(row.cells)} cells, but the header has "
                    f"{width}; put quotes around a cell that holds {self.delimiter!r}"
                )

    def unclear(self, problem: str, advice: str) -> InputError:
        return InputError(f"{problem}. The columns are {listed(self.columns)}; {advice}")

    def named(self, name: Any, flag: str) -> Column:
        exactly = [column for column in self.columns if column.name.casefold() == text_of(name).casefold()]
        matches = exactly or [column for column in self.columns if column.key == text_of(name).casefold()]
        if len(matches) != 1:
            problem = f"there {'are several columns' if matches else 'is no column'} {name!r}"
            raise self.unclear(problem, "rename one" if matches else f"give one of them to {flag}")
        return matches[0]

    def with_key(self, *keys: str) -> list[Column]:
        return [column for column in self.columns if column.key in keys]

    def numbers(self, column: Column, indices: Sequence[int], signed: bool = False) -> list[Any]:
        """The exact value of each of these cells."""
        mark, values = self.mark_for(column), []
        units: dict[str, int] = {}
        for index in indices:
            cell, reading = column.cells[index], column.readings[index]
            if cell == "":
                raise column.error(index, "the cell is empty, or a formula that was saved without its value")
            if reading is None:
                raise column.error(index, f"{text_of(cell)[:40]!r} is not a number")
            if mark is not None and mark not in reading.values:
                source = "--decimal" if self.decimal else f"row {self.rows[column.marks[mark]].number}"
                raise column.error(index, f"{cell!r} does not use the decimal mark {mark!r}, as {source} does")
            # Where commas separate the cells, a bare 1.234 is the standard way to write a decimal.
            if mark is None and reading.ambiguous and (self.delimiter != "," or "," in cell or reading.unit not in "%"):
                low, high = sorted(f"{value.normalize():f}" for value in reading.values.values())
                raise column.error(index, f"{cell!r} could be {low} or {high}; give --decimal . or --decimal ,")
            values.append(reading.values[mark or "."])
            if values[-1] < 0 and not signed:
                raise column.error(index, f"it is {cell}, but cannot be negative")
            if values[-1]:
                units.setdefault(reading.unit, index)
            # A currency sign may stand on the first row alone, but 5 beside 5% is unclear.
            if len(units.keys() - {""}) > 1 or ("%" in units and len(units) > 1):
                raise column.error(index, f"{cell!r} has another unit than {column.cells[min(units.values())]!r} above")
        return values

    def mark_for(self, column: Column) -> str | None:
        """The decimal mark that the user gave, or the column shows, or else all other numeric columns agree on."""
        if self.decimal or column.marks:
            return self.decimal or min(column.marks, key=column.marks.__getitem__)
        others = {
            mark for other in self.columns if other.is_numeric and not is_identifier(other) for mark in other.marks
        }
        return others.pop() if len(others) == 1 else None


def is_identifier(column: Column) -> bool:
    """Whether the header says that the column labels its rows, even if with numbers."""
    unnamed_first = column.position == 0 and column.key in ("", "unnamed: 0")
    return (
        unnamed_first
        or re.fullmatch(r"(.*[ _-])?(id|no\.?|nr\.?|#|code|name)|item|index|key|number", column.key) is not None
    )


def header_row(grid: Grid, keys: Sequence[str]) -> int | None:
    """The first row that has one of these headers and is not part of a title, such as "Cost, 500"."""
    found = None
    for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
        cells = [cell for cell in row.cells if cell != ""]
        numbers = sum(reading_of(cell) is not None for cell in cells)
        is_named = any(key_of(cell) in keys or text_of(cell).casefold() in keys for cell in cells)
        if is_named and len(cells) - numbers > 1 and not (found is not None and numbers):
            found = index
        elif found is not None:
            break
    return found


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns[:30]) + (", …" if len(columns) > 30 else "") or "none"
