"""The criterion `changes`: how many items are chosen otherwise than in a given plan."""

import warnings
from typing import NamedTuple

from bikp.io.column import Column
from bikp.io.grid import Row
from bikp.io.links import required_rows
from bikp.io.table import Table
from bikp.io.values import YES, label_of
from bikp.knapsack import enumerated
from bikp.support.errors import InputError, InputWarning


def _name(table: Table) -> str:
    """One that no column has."""
    for name in ("changes", "plan changes"):
        if not table.called(name):
            return name
    raise InputError("--near adds a criterion 'changes' or 'plan changes', but both are columns; rename one")


class Near(NamedTuple):
    """Choosing nothing changes each item of the plan. From there, one of them is a change less, any other one more."""

    plan: Column
    changes: Column

    @classmethod
    def of(cls, table: Table, plan: Column) -> "Near":
        steps = [-1 if label_of(cell) in YES else 1 for cell in plan.cells]
        rows = [Row(row.number, [step]) for row, step in zip(table.rows, steps, strict=True)]
        return cls(plan, Column(_name(table), 0, rows))

    def planned(self, rows: list[int]) -> list[int]:
        return [row for row in rows if self.changes.cells[row] == -1]

    def check(self, table: Table, rows: list[int], quantities: list[int] | None) -> None:
        for row, quantity in zip(rows, quantities or (), strict=False):
            if quantity > 1:
                raise InputError(
                    f"--near needs items that are taken once or not at all, but row {table.rows[row].number} has the "
                    f"quantity {quantity:,}; give each copy a row of its own"
                )
        required_rows(table, self.plan, rows)  # It rejects what is neither yes nor no.

    def point_out_skipped(self, table: Table, every_row: list[int], rows: list[int]) -> None:
        if skipped := sorted(set(self.planned(every_row)) - set(rows)):
            numbers = enumerated(str(table.rows[row].number) for row in skipped)
            message = f"each row of the plan {self.plan.name!r} that was left out counts as a change: {numbers}"
            warnings.warn(message, InputWarning, stacklevel=3)
