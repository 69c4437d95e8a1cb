"""What follows `where` in a typed rule, such as "risk >= 8 and region = North or South", and the rows that meet it."""

import datetime
import operator
import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from bikp.io.column import Column, nearest, text_of
from bikp.io.scanner import SIGN, SIGNS, SIGNS_IN_WORDS, Place, Scanner, unquoted
from bikp.io.table import Table
from bikp.io.values import Key, Values, day_of, label_of, spelling, tags_of, values_of
from bikp.knapsack import enumerated
from bikp.support.scaling import exact

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DATES_IN_WORDS = {"<": "before", "<=": "on or before", ">": "after", ">=": "on or after"}
_TEST = rf"{SIGN}|(?<= )has\b"
_AFTER_VALUE = r" (?:and|or|per|where)\b(?!\S)|$"
# What tells apart two items of one name.
_PLACE_IN_NAME = re.compile(r"( \((row|item) [^()]*\))+$")
_KNOWN: WeakKeyDictionary[Column, dict[bool, set[str]]] = WeakKeyDictionary()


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
    known = _known(column, test == "has")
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


def _known(column: Column, are_tags: bool) -> set[str]:
    """The column's spellings, found once for all rules."""
    own = _KNOWN.setdefault(column, {})
    if are_tags not in own:
        own[are_tags] = {spelling(text) for cell in column.cells for text in (tags_of(cell) if are_tags else [cell])}
    return own[are_tags]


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
        if type(day := label_of(text := unquoted(phrase))) is not datetime.date:
            raise place.error(f"column {column.name!r} holds dates; compare it with one such as 2027-03-31")
        return Value(text, day, place)
    if not column.is_numeric:
        raise place.error(f"column {column.name!r} holds neither numbers nor dates, so it takes only =, != or has")
    if not number:
        raise place.error(f"{phrase!r} is not a number" if phrase else "a number is missing here")
    number.check_beside([column], scanner.table)
    number.check_percent([column], is_like_a_cell=True)
    return Value(phrase, number.value, place)


def matching(
    conditions: Sequence[Condition], table: Table, rows: list[int], names: Sequence[Any], items: Column
) -> list[int]:
    """The positions in `rows` that meet all the conditions. `names` are those of the items in the column `items`."""
    members: Sequence[int] = range(len(rows))
    # Comparisons come last, so that they need a number only in the rows that the others leave.
    for condition in sorted(conditions, key=lambda condition: condition.test in _ORDERS):
        if condition.test in _ORDERS:
            holds = _compared(condition, table, [rows[k] for k in members])
            members = [k for k, is_met in zip(members, holds, strict=True) if is_met]
            continue
        if condition.column.broken:
            table.reject_broken(condition.column, rows)
        picked = _picked(condition, table, rows, names if condition.column is items else [])
        if condition.test == "!=":
            members = [k for k in members if k not in picked]
        else:
            members = sorted(picked if len(members) == len(rows) else picked.intersection(members))
    return list(members)


def _compared(condition: Condition, table: Table, rows: list[int]) -> list[bool]:
    column, order = condition.column, _ORDERS[condition.test]
    bound: Any = condition.values[0].amount
    amounts: list[Any]
    if isinstance(bound, datetime.date):
        amounts = [day_of(column.cells[row]) for row in rows]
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
    picked: set[int] = set()
    for value in condition.values:
        values = values_of(table, column, bool(names) or column.is_identifier, test == "has")
        wanted = spelling(value.text)
        if not (keys := _keys(value, values)) and value.amount is not None:  # 7 for the code 007
            values = values_of(table, column, False, test == "has")
            keys = _keys(value, values)
        values.point_out(keys)
        if keys == ["no", ""] and not table.faults:
            value.place.warn(f"the empty cells of {column.name} count as no")
        matches = _positions(values, keys, rows)
        if names and not matches:
            namesakes = _positions(values, [values.key(_PLACE_IN_NAME.sub("", wanted))], rows)
            matches = [k for k in namesakes if spelling(names[k]) == wanted]
        advice = ""
        is_listed = not (names or test == "has" or column.is_numeric) and wanted in values.lists
        if is_listed:
            advice = f"{test} compares whole cells, and {values.text(values.lists[wanted])!r} only lists {value.text!r}"
            advice += f"; to pick such cells too, write {column.name} has {value.place.phrase}"
        if not matches and (wanted or test != "!="):
            raise value.place.error(advice or _nobody_has(condition, value, values, rows))
        if advice and not table.faults:
            value.place.warn(advice)
        picked.update(matches)
    return picked


def _keys(value: Value, values: Values) -> list[Key]:
    """Those of the column's values that the typed one stands for. A day has all its times, and no the empty cells."""
    key = values.key(value.text)
    if value.amount is not None and not values.are_names and not values.are_answers:
        key = value.amount
    keys = [key, *values.times.get(key, [])] if isinstance(key, datetime.date) else [key]
    if values.are_answers and key == "no" and not value.text[0].isdigit():
        keys.append("")
    return [key for key in keys if key in values.holders]


def _positions(values: Values, keys: list[Key], rows: list[int]) -> list[int]:
    holders = [row for key in keys for row in values.holders.get(key, [])]
    return [k for row in holders if (k := bisect_left(rows, row)) < len(rows) and rows[k] == row]


def _nobody_has(condition: Condition, value: Value, values: Values, rows: list[int]) -> str:
    column, test = condition.column, condition.test
    wanted = f"the tag {value.text!r} in {column.name}" if test == "has" else f"{column.name} = {value.text!r}"
    if _keys(value, values):
        return f"every row with {wanted} was left out"
    held = [values.text(key) for key in values.holders if key != "" and _positions(values, [key], rows)]
    advice = nearest(value.text, held) or f"; it holds {enumerated(map(repr, held), 10)}"
    return f"no row has {wanted}{advice}"
