"""What follows `where` in a typed rule, such as "risk >= 8 and region = North or South", and the rows that meet it."""

import datetime
import operator
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from bikp.io.column import Column, nearest, text_of
from bikp.io.scanner import SIGN, SIGNS, SIGNS_IN_WORDS, Place, Scanner, spelling, unquoted
from bikp.io.table import Table
from bikp.knapsack import enumerated
from bikp.support.scaling import exact

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DATES_IN_WORDS = {"<": "before", "<=": "on or before", ">": "after", ">=": "on or after"}
_TEST = rf"{SIGN}|(?<= )has\b"
_AFTER_VALUE = r" (?:and|or|per|where)\b(?!\S)|$"
# What tells apart two items of one name.
_PLACE_IN_NAME = re.compile(r"( \((row|item) [^()]*\))+$")


class Value(NamedTuple):
    text: str
    amount: Fraction | datetime.date | None  # if it is a number, or a date in a comparison
    place: Place


class Condition(NamedTuple):
    column: Column
    test: str  # "has", or one of SIGNS' values
    values: list[Value]  # any of which will do; for != none

    @property
    def words(self) -> str:
        texts = [value.text or "empty" for value in self.values]
        if self.test in _ORDERS:
            orders = _DATES_IN_WORDS if isinstance(self.values[0].amount, datetime.date) else SIGNS_IN_WORDS
            return f"{self.column.name} is {orders[self.test]} {texts[0]}"
        if self.test == "!=" and len(texts) > 1:
            return f"{self.column.name} is neither {' nor '.join(texts)}"
        verb = {"=": "is", "!=": "is not", "has": "has"}[self.test]
        return f"{self.column.name} {verb} {' or '.join(texts)}"


def parse_conditions(scanner: Scanner, special: Mapping[str, Column]) -> list[Condition]:
    conditions = [_condition(scanner, special)]
    while scanner.take(r"and\b"):
        conditions.append(_condition(scanner, special))
    return conditions


def _condition(scanner: Scanner, special: Mapping[str, Column]) -> Condition:
    if not re.search(_TEST, scanner.rest, re.IGNORECASE):
        form = "a column, then =, !=, <, <=, >, >= or has, then a value"
        raise scanner.ahead(scanner.rest).error(f"a condition is {form}; values are joined by or")
    column, test = _column_and_test(scanner, special)
    if test in _ORDERS:
        condition = Condition(column, test, [_bound(scanner, column)])
        if scanner.peek(r"or\b"):
            raise scanner.ahead("or").error("or joins the values after =, != or has; conditions are joined by and")
        return condition
    known = {key for cell in column.cells for key in _keys(cell, test)}
    values = [_value(scanner, column, known, special)]
    while scanner.take(r"or\b"):
        start = scanner.at
        is_condition = not _known_phrase(scanner, known, special) and _starts_condition(scanner, special)
        # "position = GK or position = DEF" is only the long way to list two values.
        if is_condition and (_column_and_test(scanner, special) != (column, test) or test == "!="):
            problem = "or joins values of one column, as in 'position = GK or DEF', and not conditions"
            raise scanner.since(start).error(problem)
        values.append(_value(scanner, column, known, special))
    return Condition(column, test, values)


def _starts_condition(scanner: Scanner, special: Mapping[str, Column]) -> bool:
    phrase = scanner.header(_TEST) or scanner.phrases(_TEST)[0]
    return phrase != scanner.rest and bool(scanner.called(phrase) or spelling(phrase) in special)


def _column_and_test(scanner: Scanner, special: Mapping[str, Column]) -> tuple[Column, str]:
    column = scanner.column(_TEST, special)
    place = scanner.accept(test := scanner.peek(_TEST).lower())
    if test != "has" and test not in SIGNS:
        raise place.error("expected =, !=, <, <=, >, >= or has here")
    return column, SIGNS.get(test, test)


def _keys(cell: Any, test: str) -> list[str]:
    """The values that pick this cell."""
    text = spelling(cell)
    return [tag.strip() for tag in re.split("[,;|]", text) if tag.strip()] if test == "has" else [text]


def _known_phrase(scanner: Scanner, known: set[str], special: Mapping[str, Column]) -> str:
    """The longest that the column holds. A final `per COLUMN` is never part of it."""
    longest = ""
    for phrase in scanner.phrases(_AFTER_VALUE):
        key = spelling(unquoted(phrase))
        if key in known or _PLACE_IN_NAME.sub("", key) in known:
            longest = phrase
        keyword, _, name = scanner.rest[len(phrase) + 1 :].partition(" ")
        if longest and keyword.lower() == "per" and (scanner.called(name) or spelling(name) in special):
            break
    return longest


def _value(scanner: Scanner, column: Column, known: set[str], special: Mapping[str, Column]) -> Value:
    phrase = _known_phrase(scanner, known, special) or scanner.phrases(_AFTER_VALUE)[0]
    if not phrase:
        raise scanner.ahead("").error('a value is missing here; write "" for an empty cell')
    text = text_of(unquoted(phrase))
    number = scanner.number(phrase) if column.is_numeric and spelling(text) not in known else None
    if number:
        number.check_beside([column], scanner.table)
    return Value(text, number.value if number else None, scanner.accept(phrase))


def _bound(scanner: Scanner, column: Column) -> Value:
    phrase = scanner.phrases(_AFTER_VALUE)[0]
    number, place = scanner.number(phrase), scanner.accept(phrase)
    if column.is_dates:
        if len(text := unquoted(phrase)) != len("2027-03-31") or not (day := _day(text)):
            raise place.error(f"column {column.name!r} holds dates; compare it with one such as 2027-03-31")
        return Value(text, day, place)
    if not column.is_numeric:
        raise place.error(f"column {column.name!r} holds neither numbers nor dates, so it takes only =, != or has")
    if not number:
        raise place.error(f"{phrase!r} is not a number" if phrase else "a number is missing here")
    number.check_beside([column], scanner.table)
    number.check_percent([column], is_like_a_cell=True)
    return Value(phrase, number.value, place)


def _day(cell: Any) -> datetime.date | None:
    """Only with the year first: 01/02/2027 could be either of two days."""
    if parts := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)([ T].*)?", text_of(cell)):
        with suppress(ValueError):
            return datetime.date(int(parts[1]), int(parts[2]), int(parts[3]))
    return None


def matching(
    conditions: Sequence[Condition], table: Table, rows: list[int], names: Sequence[Any], items: Column
) -> list[int]:
    """The positions in `rows` that meet all the conditions. `names` are those of the items in the column `items`."""
    members = list(range(len(rows)))
    # Comparisons come last, so that they need a number only in the rows that the others leave.
    for condition in sorted(conditions, key=lambda condition: condition.test in _ORDERS):
        if condition.test in _ORDERS:
            holds = _compared(condition, table, [rows[k] for k in members])
            members = [k for k, is_met in zip(members, holds, strict=True) if is_met]
        else:
            table.reject_broken(condition.column, rows)
            picked = _picked(condition, table, rows, names if condition.column is items else [])
            members = [k for k in members if (k in picked) != (condition.test == "!=")]
    return members


def _compared(condition: Condition, table: Table, rows: list[int]) -> list[bool]:
    column, order = condition.column, _ORDERS[condition.test]
    bound: Any = condition.values[0].amount
    amounts: list[Any]
    if isinstance(bound, datetime.date):
        amounts = [_day(column.cells[row]) for row in rows]
        for row, day in zip(rows, amounts, strict=True):
            if not day:
                text = text_of(column.cells[row])
                problem = f"{text!r} is not a date such as 2027-03-31" if text else "the cell is empty"
                table.reject(column, row, problem, is_missing=not re.search(r"\d", text) or text.startswith("#"))
    else:
        amounts = [exact(value, column.name, signed=True) for value in table.numbers(column, rows, signed=True)]
    return [amount is not None and order(amount, bound) for amount in amounts]


def _picked(condition: Condition, table: Table, rows: list[int], names: Sequence[Any]) -> set[int]:
    """The positions that hold one of the values. A value that none holds is most likely a slip."""
    column, test = condition.column, condition.test
    holders: dict[str, list[int]] = {}
    for k, row in enumerate(rows):
        for key in _keys(column.cells[row], test):
            holders.setdefault(key, []).append(k)
    lists = [] if names or test == "has" else [key for key in holders if re.search("[,;|]", key)]
    picked: set[int] = set()
    for value in condition.values:
        wanted = spelling(value.text)
        matches = holders.get(wanted) or [k for k, name in enumerate(names) if spelling(name) == wanted]
        if not matches and value.amount is not None:
            mark, readings = table.mark_for(column) or ".", [column.readings[row] for row in rows]
            matches = [k for k, own in enumerate(readings) if own and own.values.get(mark) == value.amount]
        advice = ""
        if not column.is_numeric and (among := [key for key in lists if wanted in _keys(key, "has")]):
            cell = text_of(column.cells[rows[holders[among[0]][0]]])
            advice = f"{test} compares whole cells, and {cell!r} only lists {value.text!r}; "
            advice += f"to pick such cells too, write {column.name} has {value.place.phrase}"
        if not matches and (wanted or test != "!="):
            raise value.place.error(advice or _nobody_has(condition, value, rows))
        if advice and not table.faults:
            value.place.warn(advice)
        picked.update(matches)
    return picked


def _nobody_has(condition: Condition, value: Value, rows: list[int]) -> str:
    column, test = condition.column, condition.test
    wanted = f"the tag {value.text!r} in {column.name}" if test == "has" else f"{column.name} = {value.text!r}"
    if any(spelling(value.text) in _keys(cell, test) for cell in column.cells):
        return f"every row with {wanted} was left out"
    cells = [column.cells[row] for row in rows if column.cells[row] != ""]
    held = list(
        dict.fromkeys([tag for cell in cells for tag in _keys(cell, test)] if test == "has" else map(text_of, cells))
    )
    advice = nearest(value.text, held) or f"; it holds {enumerated(map(repr, held), 10)}"
    return f"no row has {wanted}{advice}"
