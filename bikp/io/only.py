"""The column that keeps each item to some of the knapsacks."""

import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

from bikp.io.column import Column, folded, nearest, text_of
from bikp.io.table import Table
from bikp.io.values import label_of
from bikp.knapsack import enumerated
from bikp.support.errors import InputWarning

_SEPARATOR = re.compile(r"([;,|]|(?<= )or(?= ))", re.IGNORECASE)
SAMPLE = 200  # The first filled cells show what a column holds.


class Knapsacks:
    """Finds knapsacks by name or, if they have none, by their number from 1."""

    def __init__(self, names: Sequence[Any] | None, count: int) -> None:
        self.names = [text_of(name) for name in names or range(1, count + 1)]
        self.known = enumerated(map(repr, self.names), 40) if names else f"numbered from 1 to {count}"
        self.most_pieces = max((len(_SEPARATOR.split(f" {name} ")) for name in self.names), default=1)
        self.spellings: dict[Any, dict[Any, list[int]]] = {text_of: {}, folded: {}, label_of: {}}
        for spell, found in self.spellings.items():
            for index, name in enumerate(self.names):
                found.setdefault(spell(name), []).append(index)

    def called(self, name: str) -> list[int]:
        """As it is spelled or, failing that, as another spelling of the same."""
        return next((found[key] for spell, found in self.spellings.items() if (key := spell(name)) in found), [])

    def names_in(self, cell: Any) -> Iterator[str]:
        """Each is as long as a known name can be, since a name may hold a separator."""
        pieces, start = _SEPARATOR.split(text_of(cell)), 0  # The separators stand at the odd places.
        while start < len(pieces):
            ends = range(min(start + self.most_pieces, len(pieces)), start, -2)
            runs = ((end, "".join(pieces[start:end]).strip()) for end in ends)
            spellings = ((end, name) for end, run in runs for name in (run, run.strip('"')))
            end, name = next((own for own in spellings if self.called(own[1])), (start + 1, pieces[start].strip()))
            if name:
                yield name
            start = end + 1

    def allowed(self, table: Table, column: Column, rows: list[int]) -> list[list[bool]]:
        """For each row, whether it may go in each knapsack."""
        table.reject_broken(column, rows)
        broken = {fault.row for fault in table.faults if fault.column is column}
        answers = []
        for row in rows:
            listed = set()
            for name in () if row in broken else self.names_in(column.cells[row]):
                listed.update(matches := self.called(name))
                if len(matches) != 1:
                    problem = "several knapsacks could be" if matches else "there is no knapsack"
                    advice = f"The knapsacks are {self.known}; an empty cell allows any"
                    table.reject(column, row, f"{problem} {name[:60]!r}{nearest(name, self.names)}. {advice}")
            answers.append([index in listed or not listed for index in range(len(self.names))])
        return answers

    def are_listed_in(self, column: Column) -> bool:
        """Whether most filled cells name knapsacks. A bare number may be anything, unless the header hints."""
        cells = [cell for cell in column.cells if cell != ""][:SAMPLE]
        lists = [names for cell in cells if all(map(self.called, names := list(self.names_in(cell)))) and names]
        is_hinted = bool(re.search(r"\b(only|allowed)\b", column.key.replace("_", " ")))
        has_more_than_numbers = any(not re.fullmatch(r"[\d.,]*", text_of(cell)) for cell in cells)
        return 2 * len(lists) > len(cells) and (is_hinted or has_more_than_numbers)


def point_out_only(columns: list[Column]) -> None:
    for column in columns:
        advice = f"to keep each item to those that it lists, add --only {column.name!r}"
        warnings.warn(f"column {column.name!r} is not used, but names knapsacks; {advice}", InputWarning, stacklevel=2)
