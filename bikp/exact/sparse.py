"""Rows as one list of their entries, so that time and memory follow the numbers that are not zero."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bikp.exact.settings import LINK_LENGTH
from bikp.rules import Row
from bikp.support.kernel import kernel


class Matrix(NamedTuple):
    """`lower <= matrix @ x <= upper`, for x of zeros and ones. No limit lies beyond what its row can total."""

    rows: np.ndarray  # of each entry, ascending
    columns: np.ndarray
    values: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    width: int

    @classmethod
    def of(cls, rows: Sequence[Row], width: int) -> "Matrix":
        nothing = np.empty(0, np.int64)
        matrix = cls(
            np.arange(len(rows)).repeat([len(row.items) for row in rows]),
            np.concatenate([nothing, *(row.items for row in rows)]),
            np.concatenate([nothing, *(row.values for row in rows)]),
            np.array([row.lower for row in rows], np.int64),
            np.array([row.upper for row in rows], np.int64),
            width,
        )
        least, most = matrix.ranges()
        return matrix._replace(lower=np.maximum(matrix.lower, least), upper=np.minimum(matrix.upper, most))

    def totals(self, values: np.ndarray) -> np.ndarray:
        """For each row, of a whole number for each entry."""
        totals = np.zeros(len(self.lower), np.int64)
        np.add.at(totals, self.rows, values)
        return totals

    def ranges(self) -> tuple[np.ndarray, np.ndarray]:
        return self.totals(np.minimum(self.values, 0)), self.totals(np.maximum(self.values, 0))

    def largest(self) -> np.ndarray:
        """The size of each row's largest entry, and at least one."""
        sizes = np.ones(len(self.lower), np.int64)
        np.maximum.at(sizes, self.rows, np.abs(self.values))
        return sizes

    def limits(self) -> tuple[np.ndarray, np.ndarray]:
        """As floats, with infinity for a side that cannot bind."""
        least, most = self.ranges()
        return np.where(self.lower > least, self.lower, -np.inf), np.where(self.upper < most, self.upper, np.inf)

    def is_settled(self) -> np.ndarray:
        """Which rows have only ones and minus ones, can bind, and yet decide no item."""
        least, most = self.ranges()
        is_plain = self.totals(np.abs(self.values) != 1) == 0
        binds = (self.lower > least) | (self.upper < most)
        return is_plain & binds & (self.lower <= self.upper) & (self.upper > least) & (self.lower < most)

    def broken_by(self, chosen: np.ndarray) -> np.ndarray:
        totals = self.totals(self.values * chosen[self.columns])
        return (totals < self.lower) | (totals > self.upper)

    def with_floors(self, dense: np.ndarray, floors: np.ndarray) -> "Matrix":
        rows, columns = np.nonzero(dense)
        return self._replace(
            rows=np.append(self.rows, len(self.lower) + rows),
            columns=np.append(self.columns, columns),
            values=np.append(self.values, dense[rows, columns]),
            lower=np.append(self.lower, floors),
            upper=np.append(self.upper, np.maximum(dense, 0).sum(axis=1)),
        )

    def narrowed(self, slack: np.ndarray) -> "Matrix":
        least, most = self.ranges()
        return self._replace(
            lower=self.lower + slack * (self.lower > least), upper=self.upper - slack * (self.upper < most)
        )

    def coarsened(self, largest: int, copies: np.ndarray | None = None) -> "Matrix":
        """Each row in a unit in which no entry exceeds `largest`. It allows all that it did, and a little more.

        A column that stands for several `copies` is rounded copy by copy, so that it stays a multiple of one of them.
        """
        units = -(-self.largest() // largest)
        counts = 1 if copies is None else np.maximum(copies, 1)[self.columns]
        values, remainders = (counts * own for own in np.divmod(self.values // counts, units[self.rows]))
        lower = -((self.totals(remainders) - self.lower) // units)
        return self._replace(values=values, lower=lower, upper=self.upper // units)


def fill_in_order(matrix: Matrix, start: np.ndarray, order: np.ndarray) -> np.ndarray:
    """A solution with each of these items added that breaks no row. An item may have to wait for what it needs."""
    chosen, entries = start.copy(), np.argsort(matrix.columns, kind="stable")
    of_items = np.searchsorted(matrix.columns[entries], np.arange(matrix.width + 1))
    of_rows = np.searchsorted(matrix.rows, np.arange(len(matrix.lower) + 1))
    _fill(matrix, entries, of_items, of_rows, matrix.totals(matrix.values * chosen[matrix.columns]), order, chosen)
    return chosen


@kernel
def _fill(
    matrix: Matrix,
    entries: np.ndarray,
    of_items: np.ndarray,
    of_rows: np.ndarray,
    totals: np.ndarray,
    order: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """`entries` are in the order of their items; `of_items` and `of_rows` say where each one's start."""
    rows, columns, values, lower, upper, width = matrix
    is_waiting, stack = np.zeros(width, np.bool_), np.empty(width, np.int64)
    for first in order:
        stack[0], count = first, 1
        while count:
            count -= 1
            item = stack[count]
            own = entries[of_items[item] : of_items[item + 1]]
            for entry in own:
                is_waiting[item] |= not lower[rows[entry]] <= totals[rows[entry]] + values[entry] <= upper[rows[entry]]
            if chosen[item] or is_waiting[item]:
                continue
            chosen[item] = True
            for entry in own:
                row = rows[entry]
                totals[row] += values[entry]
                if of_rows[row + 1] - of_rows[row] <= LINK_LENGTH:
                    for other in columns[of_rows[row] : of_rows[row + 1]]:
                        if is_waiting[other]:
                            is_waiting[other], stack[count], count = False, other, count + 1
