"""A table inside a grid: its header, and its cells as names or as exact numbers. Bad cells are reported together."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import numpy as np

from bikp.io.column import Column, folded, key_of, listed, nearest, text_of
from bikp.io.grid import UNSAVED, Grid, is_broken, notice
from bikp.io.numbers import CURRENCY, MARKS, reading_of
from bikp.knapsack import counted, enumerated
from bikp.support.errors import InputError, InputWarning
from bikp.support.scaling import exact

HEADER_WITHIN = 100  # rows
MAX_FAULTS = 10  # More are gathered by column.
_UNIT = re.compile(
    rf"[(\[].*[)\]]|(in )?([kmb]n? ?)?({CURRENCY}|%|k?g|t|tonnes?|tons?|t ?co[2₂]e?|[kmc]?m[23²³]?|[kmg]?wh?|l"
    r"|h|hrs?|hours|min(ute)?s?|days|weeks|years|fte|pts|points|score|units?|people|euros?|dollars)"
    r"( ?[km])?( ?(/|per ).*)?|\d+ ?(-|–|to) ?\d+",
    re.IGNORECASE,
)
Result = TypeVar("Result")


class Fault(NamedTuple):
    row: int
    column: Column
    problem: str
    is_missing: bool  # rather than wrong
    is_blank: bool = False  # empty, where a number is needed


class Table:
    """`decimal` is the decimal mark, and `blank` the number that an empty cell stands for, if the user gave them."""

    def __init__(self, grid: Grid, header: int, decimal: str | None, blank: Any = None) -> None:
        if decimal not in (None, *MARKS):
            raise InputError(f"the decimal mark must be '.' or ','; got {decimal!r}")
        if isinstance(blank, bool | str):
            raise InputError(f"--blank must be a number, such as 0; got {blank!r}")
        self.blank = None if blank is None else exact(blank, "--blank")
        self.decimal, self.delimiter = decimal, grid.delimiter
        self.faults: list[Fault] = []
        self.head = grid.rows[: header + 1]
        names, self.rows = grid.rows[header].cells, grid.rows[header + 1 :]
        if not self.rows:
            raise InputError(f"there are no items below the header in row {grid.rows[header].number}")
        if grid.delimiter:
            self._check_widths(len(names))
        self.units = [self.rows.pop(0)] if self._starts_with_units() else []
        notice(self.units, "left out as units")
        self.frame, self.places = grid.frame, grid.places[-len(self.rows) :]
        used = {position for row in grid.rows[header:] for position, cell in enumerate(row.cells) if cell != ""}
        self.columns = [Column(text_of(names[k]) if k < len(names) else "", k, self.rows) for k in sorted(used)]

    def _check_widths(self, width: int) -> None:
        """An unquoted delimiter inside a cell would shift the rest of its row."""
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        for row in self.rows:
            if len(row.cells) > width and (any(row.cells[width:]) or len(row.cells) > usual):
                raise InputError(
                    f"row {row.number}, column {width + 1}: the row has {len(row.cells)} cells, but the header has "
                    f"{width}; put quotes around a cell that holds {self.delimiter!r}"
                )

    def _starts_with_units(self) -> bool:
        """Whether the first row has no number, and a unit above one of the second row's."""
        first, second = self.rows[0].cells, self.rows[1].cells if len(self.rows) > 1 else []
        above_numbers = [str(cell) for cell, below in zip(first, second, strict=False) if reading_of(below)]
        return not any(map(reading_of, first)) and any(
            _UNIT.fullmatch(cell) for cell in above_numbers if cell != UNSAVED
        )

    def unclear(self, problem: str, advice: str) -> InputError:
        return InputError(f"{problem}. The columns are {listed(self.columns)}; {advice}")

    def called(self, name: Any) -> list[Column]:
        exactly = [column for column in self.columns if folded(column.name) == folded(name)]
        return exactly or self.with_key(folded(name))

    def named(self, name: Any, flag: str) -> Column:
        if not (matches := self.called(name)):
            advice = nearest(name, (column.name for column in self.columns))
            raise self.unclear(f"there is no column {name!r}{advice}", f"give one of them to {flag}")
        if len(matches) > 1:
            raise self.unclear(f"there are several columns {name!r}", "give the whole header, or rename one")
        return matches[0]

    def with_key(self, *keys: str) -> list[Column]:
        return [column for column in self.columns if column.key in keys]

    def reject(self, column: Column, row: int, problem: str, is_missing: bool = False) -> None:
        if column.cells[row] == UNSAVED:
            problem, is_missing = "the formula has no saved value; open the workbook and save it again", True
        self.faults.append(Fault(row, column, problem, is_missing))

    def reject_broken(self, column: Column, rows: Sequence[int]) -> None:
        """A formula's error is no name: the rows that share one do not belong together."""
        for row in rows:
            if is_broken(cell := column.cells[row]):
                self.reject(column, row, f"the cell holds the error {cell}", is_missing=True)

    def names(self, column: Column, rows: Sequence[int]) -> list[str]:
        self.reject_broken(column, rows)
        names = [text_of(column.cells[row]) for row in rows]
        for row, name in zip(rows, names, strict=True):
            if not name:
                self.reject(column, row, "the cell is empty", is_missing=True)
        return names

    def numbers(self, column: Column, rows: Sequence[int], signed: bool = False) -> list[Any]:
        """The exact value of each of these cells, or zero for one that is rejected."""
        mark = self.mark_for(column)
        if column.plain is not None and (mark == "." or not any(isinstance(c, str) and "." in c for c in column.cells)):
            plain = column.plain[np.array(rows, int)]
            if (plain >= (-np.inf if signed else 0)).all():
                return plain.tolist()
        values: list[Any] = []
        value: Any
        units: dict[str, int] = {}
        for row in rows:
            cell, reading, value, problem = column.cells[row], column.readings[row], 0, ""
            if cell == "":
                value = self.blank or 0
                if self.blank is None:
                    self.faults.append(Fault(row, column, "the cell is empty", is_missing=True, is_blank=True))
            elif reading is None:
                problem = f"{text_of(cell)[:40]!r} is not a number"
            elif mark is not None and mark not in reading.values:
                source = "--decimal" if self.decimal else f"row {self.rows[column.marks[mark]].number}"
                problem = f"{cell!r} does not use the decimal mark {mark!r}, as {source} does"
            # Where commas separate the cells, a bare 1.234 is the standard way to write a decimal.
            elif (
                mark is None and reading.ambiguous and (self.delimiter != "," or "," in cell or reading.unit not in "%")
            ):
                problem = f"{cell!r} could be {reading.both}; give --decimal . or --decimal ,"
            elif (value := reading.values[mark or "."]) < 0 and not signed:
                problem = f"it is {text_of(cell)}, but cannot be negative"
            elif value:
                seen = units.keys() | {reading.unit}
                # A currency sign may stand on the first row alone, but 5 beside 5% is unclear.
                if len(seen - {""}) > 1 or ("%" in seen and len(seen) > 1):
                    problem = f"{cell!r} has another unit than {column.cells[min(units.values())]!r} above"
                else:
                    units.setdefault(reading.unit, row)
            if problem:
                self.reject(column, row, problem, is_missing=reading is None)
            values.append(0 if problem else value)
        return values

    def mark_for(self, column: Column) -> str | None:
        """The decimal mark that the user gave, the column shows, all other columns agree on, or money suggests."""
        if self.decimal or column.marks:
            return self.decimal or min(column.marks, key=column.marks.__getitem__)
        others = {
            mark for other in self.columns if not other.is_identifier and other.is_numeric for mark in other.marks
        }
        return others.pop() if len(others) == 1 else column.mark_of_money

    def gather(
        self, read: Callable[[list[int]], Result], rows: list[int], skip: bool, together: Iterable[list[int]] = ()
    ) -> Result:
        """Run `read`, and name all the cells that it rejects. With `skip`, run it again without the incomplete rows.

        Each list in `together` is left out whole or not at all.
        """
        self.faults = []
        result = read(rows)
        wrong = {fault.row for fault in self.faults if not fault.is_missing}
        if skip and not wrong and (incomplete := {fault.row for fault in self.faults}):
            incomplete |= set(chain(*(own for own in together if incomplete.intersection(own))))
            if len(incomplete) == len(rows):
                raise InputError(f"every row is incomplete: {self._faults_in_words()}{self._advice(skip)}")
            left_out = enumerated((str(self.rows[row].number) for row in sorted(incomplete)), most=len(rows))
            warnings.warn(
                f"left out {counted(len(incomplete), 'incomplete row')}: {left_out}", InputWarning, stacklevel=2
            )
            return self.gather(read, [row for row in rows if row not in incomplete], skip)
        if self.faults:
            raise InputError(self._faults_in_words() + self._advice(skip))
        return result

    def _advice(self, skip: bool) -> str:
        """What keeps every row comes first."""
        advice = ". If an empty cell means zero, add --blank 0" * any(fault.is_blank for fault in self.faults)
        can_skip = not skip and any(fault.is_missing for fault in self.faults)
        return advice + ". To leave out incomplete rows, add --skip-incomplete" * can_skip

    def _faults_in_words(self) -> str:
        faults = [fault for _, fault in sorted({(f.row, f.column.position): f for f in self.faults[::-1]}.items())]
        lines = [f"{fault.column.place(fault.row)}: {fault.problem}" for fault in faults[:MAX_FAULTS]]
        for column in self.columns:
            if rest := [str(self.rows[fault.row].number) for fault in faults[MAX_FAULTS:] if fault.column is column]:
                lines.append(f"{len(rest):,} more in column {column.name!r}: row {enumerated(rest, MAX_FAULTS)}")
        return lines[0] if len(faults) == 1 else "\n  ".join([f"{len(faults):,} cells cannot be used:", *lines])


def _words(text: str) -> set[str]:
    return set(re.findall(r"\b(?:[^\W\d]\w*|(?:19|20)\d\d\b)", text))


def header_row(grid: Grid, keys: Sequence[str]) -> int | None:
    """The first row that has one of these headers and is not part of a title, such as "Cost, 500"."""
    found = None
    # An expression is at home in the row that has all of its words.
    expressions = [_words(key) - {"count"} for key in keys if re.search("[-+*/×\"']", key)]
    for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
        cells = [cell for cell in row.cells if cell != ""]
        numbers = sum(reading_of(cell) is not None for cell in cells)
        is_named = any(key_of(cell) in keys or folded(cell) in keys for cell in cells)
        if expressions and not is_named and numbers < len(cells):
            words = _words(" ".join(map(folded, cells)))
            is_named = any(own and own <= words for own in expressions)
        if is_named and len(cells) - numbers > 1 and not (found is not None and numbers):
            found = index
        elif found is not None:
            break
    return found
