"""The user's own columns, kept with a problem so that results can show them."""

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from bikp.io.column import Column
from bikp.io.numbers import truth_of
from bikp.io.table import Table

if TYPE_CHECKING:
    import pandas as pd

# As a number, a postcode would lose its first zero, and a card's number its last digits.
_CODE = re.compile(r"0\d+|\d{16,}")


class ItemColumns(Mapping[str, list[Any]]):
    """For each header, in the table's order, a cell for each item. They are read when they are asked for.

    In a numeric column, what is plainly a number is one. All other cells are as they were, and an empty one is "".
    """

    def __init__(self, table: Table, rows: list[int]) -> None:
        self.table, self.rows = table, rows
        self.named: dict[str, Column] = {}
        for column in table.columns:
            self.named[column.name if column.name not in self.named else f"{column.name} ({column.position + 1})"] = (
                column
            )

    def __iter__(self) -> Iterator[str]:
        return iter(self.named)

    def __len__(self) -> int:
        return len(self.named)

    def __getitem__(self, name: str) -> list[Any]:
        return self._read(self.named[name], self.rows)

    @property
    def is_users(self) -> bool:
        """A benchmark instance has no table of its own. The one made for it counts from 0, as no file does."""
        return self.table.head[-1].number != 0

    @property
    def places(self) -> list[int]:
        """Each item's position among the rows of `whole`."""
        return [len(self.table.units) + row for row in self.rows]

    def whole(self) -> dict[str, list[Any]]:
        """With a cell for every row below the header that is not empty, skipped or not. An empty cell is None."""
        skipped = sorted(set(range(len(self.table.rows))).difference(self.rows))
        columns = {}
        for name, column in self.named.items():
            # The two are read apart, so that a unit in a skipped row cannot make an item's number unclear.
            read = dict(zip(self.rows + skipped, self[name] + self._read(column, skipped), strict=True))
            cells = Column(name, column.position, self.table.units).cells + [read[row] for row in sorted(read)]
            columns[name] = [_typed(cell, column) for cell in cells]
        return columns

    def frame(self) -> tuple["pd.DataFrame", list[int]]:
        """The whole input as a new DataFrame, and each item's position in it."""
        import pandas as pd

        if self.table.frame is None:
            return pd.DataFrame(self.whole()), self.places
        return self.table.frame.copy(), [self.table.places[row] for row in self.rows]

    def _read(self, column: Column, rows: list[int]) -> list[Any]:
        cells = [column.cells[row] for row in rows]
        if column.is_identifier or column.is_boolean or not column.is_numeric:
            return cells
        if any(isinstance(cell, str) and _CODE.fullmatch(cell) for cell in column.cells):
            return cells
        self.table.faults = []
        numbers = self.table.numbers(column, rows, signed=True)
        unread = {fault.row for fault in self.table.faults}
        return [
            cell if row in unread or cell == "" else int(number) if number == int(number) else float(number)
            for row, cell, number in zip(rows, cells, numbers, strict=True)
        ]


def _typed(cell: Any, column: Column) -> Any:
    if column.is_boolean and (truth := truth_of(cell)) is not None:
        return bool(truth)
    if isinstance(cell, float) and cell.is_integer():  # A workbook has no integers.
        return int(cell)
    return None if cell == "" else cell
