"""Columns that state rules item by item: required, needs, excludes and quantity."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bikp.io.column import Column, folded, nearest, text_of
from bikp.io.table import Table
from bikp.io.values import NO, YES, Key, label_of
from bikp.rules import Exclusion, Rule

NOBODY = {"", "-", "–", "none", "no", "0", "—", "n/a", "na", "n.a.", "<na>", "nan", "null"}
_OR = re.compile(r"((?:^| )or(?: |$))", re.IGNORECASE)


def quantities_in(table: Table, column: Column, rows: list[int]) -> list[int]:
    values = table.numbers(column, rows)
    for row, value in zip(rows, values, strict=True):
        if value != int(value):
            table.reject(column, row, f"a quantity must be a whole number, not {value}")
    return [int(value) for value in values]


def required_rows(table: Table, column: Column, rows: list[int]) -> list[int]:
    for row in rows:
        if (answer := label_of(column.cells[row])) not in YES and answer not in NO:
            table.reject(column, row, f"{text_of(column.cells[row])!r} is neither yes nor no")
    return [row for row in rows if label_of(column.cells[row]) in YES]


def linked_rules(
    table: Table, columns: Mapping[str, Column], rows: list[int], names: Sequence[str], quantities: list[int] | None
) -> list[Rule]:
    """The rules of the columns "required", "needs" and "excludes", on the positions of `rows`."""
    rules, position_of = [], {row: k for k, row in enumerate(rows)}
    if column := columns.get("required"):
        for row in {fault.row for fault in table.faults if label_of(column.cells[fault.row]) in YES}:
            table.reject(column, row, "a required item cannot be left out as incomplete")
        for row in required_rows(table, column, rows):
            rules.append(Rule({position_of[row]: 1}, at_least=1, name=f"{names[position_of[row]]} is required"))
    if column := columns.get("needs"):
        for row, choice in _links(table, column, rows, names, columns["item"]):
            a, options = position_of[row], [position_of[other] for other in choice if other in position_of]
            if not options:
                numbers = " or ".join(str(table.rows[other].number) for other in choice)
                cause = f"row {numbers}, which {'was' if len(choice) == 1 else 'were'} left out"
                table.reject(column, row, f"the item needs {cause}", is_missing=True)
            elif a not in options:
                coefficients = {a: 1} | dict.fromkeys(options, -quantities[a] if quantities else -1)
                name = f"{names[a]} needs {' or '.join(str(names[b]) for b in options)}"
                rules.append(Rule(coefficients, at_most=0, name=name))
            elif len(choice) > 1:
                table.reject(column, row, "the item is one of its own alternatives")
    if column := columns.get("excludes"):
        for row, (other, *alternatives) in _links(table, column, rows, names, columns["item"]):
            if alternatives:
                table.reject(
                    column, row, "'or' is only for needs; to exclude each of these items, put ';' between them"
                )
            elif other == row:
                table.reject(column, row, "the item excludes itself")
            elif other in position_of:
                a, b = position_of[row], position_of[other]
                rules.append(Exclusion(a, b, f"{names[a]} excludes {names[b]}"))
    for rule in rules:
        rule.words = str(rule.name)
    return rules


class _Owners:
    """The rows that a name stands for: as it is spelled or, failing that, as another spelling of the same."""

    def __init__(self, table: Table, rows: list[int], names: Sequence[str], items: Column) -> None:
        self.exact: dict[str, list[int]] = {folded(name): [row] for name, row in zip(names, rows, strict=True)}
        for labels in [*(other for other in table.columns if other.is_identifier), items]:
            found = defaultdict(list)
            for row, cell in enumerate(labels.cells):
                found[folded(cell)].append(row)
            self.exact |= {key: own for key, own in found.items() if key and (labels is items or key not in self.exact)}
        self.respelled: dict[Key, dict[int, None]] = defaultdict(dict)
        for name, own in self.exact.items():
            self.respelled[label_of(name)] |= dict.fromkeys(own)
        self.most_pieces = max((len(_OR.split(name)) for name in self.exact), default=1)

    def of(self, name: str) -> list[int]:
        return self.exact.get(folded(name)) or list(self.respelled.get(label_of(name), ()))


def _links(
    table: Table, column: Column, rows: list[int], names: Sequence[str], items: Column
) -> Iterator[tuple[int, list[int]]]:
    """Each row with each choice of rows that it lists: by name or, failing that, by a column of ids."""
    owners = _Owners(table, rows, names, items)

    def complaint(name: str) -> str:
        if matches := owners.of(name):
            spellings = " or ".join(repr(names[rows.index(match)]) for match in matches if match in rows)
            return f"several items are called {name!r}; write {spellings}"
        if not name:
            return "'or' needs an item on each side"
        if len(name) > 200:
            return f"there is no item {name[:40] + '…'!r} of {len(name):,} characters"
        return f"there is no item {name!r}{nearest(name, names) if len(table.faults) < 20 else ''}"

    for row in rows:
        try:
            choices = _listed(text_of(column.cells[row]), owners)
        except _Ambiguous as error:
            table.reject(column, row, str(error))
            continue
        except csv.Error:
            table.reject(column, row, "the cell is too long to be a list of items")
            continue
        for choice in choices:
            unclear = [name for name in choice if len(owners.of(name)) != 1]
            if not unclear:
                yield row, list(dict.fromkeys(owners.of(name)[0] for name in choice))
            elif len(choice) > 1 or owners.of(choice[0]) or label_of(choice[0]) not in NOBODY:
                table.reject(column, row, complaint(unclear[0]))


class _Ambiguous(Exception):
    pass


def _listed(text: str, known: _Owners, separators: str = ";,|") -> list[list[str]]:
    """Each entry's alternatives. Split as little as is needed to find the names, which may hold separators or "or"."""
    choice = _alternatives(text, known)
    if all(map(known.of, choice)) or not separators or not text:
        return [choice]
    parts = next(csv.reader([text], delimiter=separators[0], skipinitialspace=True))
    choices = [choice for part in parts for choice in _listed(part.strip(), known, separators[1:])]
    if separators[0] == "," and len(parts) > 1 and len(choices[0]) == 1 and len(choices[-1]) > 1:
        raise _Ambiguous(f"{text!r} could mean two things; put 'or' between all alternatives, and ';' between entries")
    return choices


def _alternatives(text: str, known: _Owners) -> list[str]:
    """The names between the words "or", each as long as a known name can be."""
    pieces, names = _OR.split(text), []  # The words stand at the odd places.
    start = 0
    while start < len(pieces):
        ends = range(min(start + known.most_pieces, len(pieces)), start, -2)
        runs = ((end, "".join(pieces[start:end])) for end in ends)
        spellings = ((end, name) for end, run in runs for name in (run, run.strip('"')))
        end, name = next((own for own in spellings if known.of(own[1])), (start + 1, pieces[start]))
        names.append(name)
        start = end + 1
    return names
