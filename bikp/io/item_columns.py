"""The user's own columns, kept with a problem so that results can show them."""

from collections.abc import Iterator, Mapping
from typing import Any

from bikp.io.column import Column
from bikp.io.table import Table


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
        column = self.named[name]
        cells = [column.cells[row] for row in self.rows]
        if column.is_identifier or column.is_boolean or not column.is_numeric:
            return cells
        self.table.faults = []
        numbers = self.table.numbers(column, self.rows, signed=True)
        unread = {fault.row for fault in self.table.faults}
        return [
            cell if row in unread or cell == "" else int(number) if number == int(number) else float(number)
            for row, cell, number in zip(self.rows, cells, numbers, strict=True)
        ]
