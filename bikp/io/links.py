"""Columns that state rules item by item: required, needs, excludes and quantity."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from bikp.io.column import Column, folded, nearest, text_of
from bikp.io.table import Table
from bikp.rules import Exclusion, Rule

YES = {"yes", "y", "x", "true", "t", "1", "1.0", "required", "mandatory", "must", "✓", "✔", "☑"}
YES |= {"ja", "oui", "si", "sí", "sim", "wahr", "vrai"}
NO = {"", "no", "n", "false", "f", "0", "0.0", "optional", "-", "–", "none", "☐"}
NO |= {"nein", "non", "não", "falsch", "faux"}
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
        if (answer := folded(column.cells[row])) not in YES and answer not in NO:
            table.reject(column, row, f"{text_of(column.cells[row])!r} is neither yes nor no")
    return [row for row in rows if folded(column.cells[row]) in YES]


def linked_rules(
    table: Table, columns: Mapping[str, Column], rows: list[int], names: Sequence[str], quantities: list[int] | None
) -> list[Rule]:
    """The rules of the columns "required", "needs" and "excludes", on the positions of `rows`."""
    rules, position_of = [], {row: k for k, row in enumerate(rows)}
    if column := columns.get("required"):
        for row in {fault.row for fault in table.faults if folded(column.cells[fault.row]) in YES}:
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


def _links(
    table: Table, column: Column, rows: list[int], names: Sequence[str], items: Column
) -> Iterator[tuple[int, list[int]]]:
    """Each row with each choice of rows that it lists: by name or, failing that, by a column of ids."""
    owners: dict[str, list[int]] = {folded(name): [row] for name, row in zip(names, rows, strict=True)}
    for labels in [*(other for other in table.columns if other.is_identifier), items]:
        found = defaultdict(list)
        for row, cell in enumerate(labels.cells):
            found[folded(cell)].append(row)
        owners |= {label: own for label, own in found.items() if label and (labels is items or label not in owners)}

    def complaint(name: str) -> str:
        if matches := owners.get(folded(name)):
            spellings = " or ".join(repr(names[rows.index(match)]) for match in matches if match in rows)
            return f"several items are called {name!r}; write {spellings}"
        if not name:
            return "'or' needs an item on each side"
        return f"there is no item {name!r}{nearest(name, names) if len(table.faults) < 20 else ''}"

    for row in rows:
        try:
            choices = _listed(text_of(column.cells[row]), owners)
        except _Ambiguous as error:
            table.reject(column, row, str(error))
            continue
        for choice in choices:
            unclear = [name for name in choice if len(owners.get(folded(name), [])) != 1]
            if not unclear:
                yield row, list(dict.fromkeys(owners[folded(name)][0] for name in choice))
            elif len(choice) > 1 or folded(choice[0]) in owners or folded(choice[0]) not in NOBODY:
                table.reject(column, row, complaint(unclear[0]))


class _Ambiguous(Exception):
    pass


def _listed(text: str, known: Mapping[str, object], separators: str = ";,|") -> list[list[str]]:
    """Each entry's alternatives. Split as little as is needed to find the names, which may hold separators or "or"."""
    choice = _alternatives(text, known)
    if all(folded(name) in known for name in choice) or not separators or not text:
        return [choice]
    parts = next(csv.reader([text], delimiter=separators[0], skipinitialspace=True))
    choices = [choice for part in parts for choice in _listed(part.strip(), known, separators[1:])]
    if separators[0] == "," and len(parts) > 1 and len(choices[0]) == 1 and len(choices[-1]) > 1:
        raise _Ambiguous(f"{text!r} could mean two things; put 'or' between all alternatives, and ';' between entries")
    return choices


def _alternatives(text: str, known: Mapping[str, object]) -> list[str]:
    """The names between the words "or", each as long as a known name can be."""
    pieces, names = _OR.split(text), []  # The words stand at the odd places.
    while pieces:
        runs = ((end, "".join(pieces[:end])) for end in range(len(pieces), 0, -2))
        spellings = ((end, name) for end, run in runs for name in (run, run.strip('"')))
        end, name = next((own for own in spellings if folded(own[1]) in known), (1, pieces[0]))
        names.append(name)
        del pieces[: end + 1]
    return names
