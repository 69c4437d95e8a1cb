"""Rules as people type them, such as "count <= 3 per club". They are parsed, never evaluated."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Literal, NamedTuple

from bikp.io import grid
from bikp.io.column import Column, is_slip
from bikp.io.conditions import Condition, parse_conditions
from bikp.io.expressions import OPERATOR, Expression, Total, columns_of
from bikp.io.scanner import QUOTED, SIGN, SIGNS, SIGNS_IN_WORDS, Place, Scanner
from bikp.io.table import Table
from bikp.support.errors import InputError

FORM = "[average | share of] TOTAL <= LIMIT [where CONDITION] [per COLUMN], with <=, >=, =, < or >"
_CLAUSE = r" (?:per|where)\b(?!\S)|$"
_MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<", "=": "="}
Kind = Literal["total", "average", "share"]


class TypedRule(NamedTuple):
    place: Place  # all of its text
    kind: Kind
    total: Total
    sign: str
    limit: Total  # a constant; for the kind "total", perhaps with terms too
    is_percent: bool  # whether the limit is to be shown so
    conditions: list[Condition]
    per: Column | None

    @property
    def text(self) -> str:
        return self.place.text

    @property
    def totalled(self) -> list[Column]:
        return columns_of([self.total, self.limit])

    @property
    def capped(self) -> list[Column]:
        """The columns of which more can break the rule."""
        terms = self.total.plus(self.limit.scaled(-1)).terms
        direction = -1 if self.sign in (">", ">=") else 1
        return [c for product, factor in terms.items() if self.sign == "=" or direction * factor > 0 for c in product]

    @property
    def sorting(self) -> list[Column]:
        """The columns that sort the items into sets."""
        columns = [condition.column for condition in self.conditions]
        return [*columns, self.per] if self.per else columns


def rules_in_file(path: str | os.PathLike[str]) -> list[str]:
    """One on each line. A comment starts with # at the start of a line, or after a space unless it is a value."""
    try:
        lines = grid.decoded(grid.file_bytes(os.fspath(path)), None).split("\n")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    comment = re.compile(rf"((?<![^\s=(*+])(?:{QUOTED})|=\s*#)|(?:^|\s)#.*")
    return [text for line in lines if (text := comment.sub(lambda found: found[1] or "", line).strip())]


def parse_rule(text: str, table: Table, special: Mapping[str, Column]) -> TypedRule:
    """`special` says what "item" and "row number" mean if no column is called so."""
    if not isinstance(text, str):
        raise InputError(f"a rule must be text, such as 'count <= 3 per club', or a bikp.Rule; got {text!r}")
    scanner = Scanner(text, table, "rule")
    try:
        return _parsed(scanner, special)
    except InputError:
        meant = None
        if (respelled := _respelled(scanner.typed)) != scanner.typed:
            with suppress(InputError):
                meant = _parsed(Scanner(respelled, table, "rule"), special)
        if not meant:
            raise
    same = next((k for k, (a, b) in enumerate(zip(scanner.typed, respelled, strict=False)) if a != b), 0)
    raise Place("rule", scanner.typed, same, same + 1).error(f"a rule is {FORM}; the nearest is {respelled!r}")


def _parsed(scanner: Scanner, special: Mapping[str, Column]) -> TypedRule:
    whole, form = scanner.ahead(scanner.text), f"a rule is {FORM}, as in 'count <= 3 per club'"
    if not re.search(SIGN, scanner.text):
        raise whole.error(form)
    kind = _kind(scanner)
    left = Expression(scanner, f"{SIGN}| (?:per|where) ")
    if clause := scanner.peek(r"(?:per|where)\b"):
        raise scanner.ahead(clause).error(f"the limit comes before {clause}: {form}")
    place = scanner.accept(typed_sign := scanner.peek(SIGN))
    if (sign := SIGNS.get(typed_sign, "")) not in SIGNS_IN_WORDS:
        raise place.error(form)
    right = Expression(scanner, f"{_CLAUSE}|{SIGN}", is_limit=True)
    if second := scanner.peek(SIGN):
        raise scanner.ahead(second).error("a rule has one limit; for a range, write two rules")
    if kind == "total" and right.total.terms and not left.total.terms:
        left, sign, right = right, _MIRRORED[sign], left
    _check_sides(kind, left, right, scanner.table)

    per = scanner.column(_CLAUSE, special) if scanner.take(r"per\b") else None
    conditions = parse_conditions(scanner, special) if scanner.take(r"where\b") else []
    if not per and scanner.take(r"per\b"):
        per = scanner.column(_CLAUSE, special)
    if scanner.rest:
        raise scanner.ahead(scanner.rest).error(f"the rule should end before this. A rule is {FORM}")
    if kind == "share" and not (conditions or per):
        raise scanner.ahead("").error(
            "whose share? Add where or per, as in 'share of cost >= 30% where region = North'"
        )
    total, limit = left.total, right.total
    if total.constant:  # of an average
        total = total.plus(Total({(): total.constant}, -total.constant))._replace(name=total.name)
    is_percent = kind == "share" or (not limit.terms and any(number.is_percent for number in right.addends))
    return TypedRule(whole, kind, total, sign, limit, is_percent, conditions, per)


def _kind(scanner: Scanner) -> Kind:
    """A column called "Average score" is a column."""
    keyword = scanner.peek(r"(?:(?:average|avg|mean)(?: of\b)?|share of)(?=[ (])")
    if not keyword or len(scanner.header(f"{OPERATOR}|{SIGN}")) >= len(keyword):
        return "total"
    scanner.accept(keyword)
    return "share" if keyword.lower() == "share of" else "average"


def _check_sides(kind: Kind, left: Expression, right: Expression, table: Table) -> None:
    columns = columns_of([left.total, right.total])
    for number in left.numbers + right.numbers:
        number.check_beside(columns, table)
    if kind != "average":
        left.check_for_each_item("" if kind == "share" else "; for once, move it to the limit")
    elif not left.total.columns:
        raise left.place.error("an average needs a column")
    if kind != "total" and right.total.terms:
        raise right.place.error(f"the limit of {'a share' if kind == 'share' else 'an average'} must be a number")
    if right.unclear:
        right.unclear.warn(
            f"the number inside {right.unclear.phrase} counts once, not for each item. For each item, multiply it by "
            "count, as in 2 * (10 * count - risk); for once, write it outside the brackets, as in 20 - 2 * risk"
        )
    if kind != "share":
        for number in left.addends + right.addends:
            number.check_percent(columns, is_like_a_cell=kind == "average" and bool(left.total.column))
    elif not 0 <= right.total.constant <= 1:
        raise right.place.error("a share lies between 0% and 100%; write it as 30%, or as 0.3")


def _respelled(text: str) -> str:
    """The rule as it may have been meant, as advice. Only words that can mean nothing else are replaced."""

    def keyword(typed: str) -> str:
        return next((word for word in ("per", "where") if is_slip(typed.lower(), word)), typed)

    signs = {words: sign for sign, words in SIGNS_IN_WORDS.items()}
    in_words = rf"^([^<>=≤≥]+?) (?:is )?({'|'.join(signs)}) (?=\S*\d)"
    fixed = re.sub(in_words, lambda found: f"{found[1]} {signs[found[2].lower()]} ", text, flags=re.I)
    limit = r"^([^<>=≤≥]+[<>=≤≥]+ ?\S*\d[%kM]?)"
    fixed = re.sub(rf"{limit} (?:for each|for every|in each) ", r"\1 per ", fixed)
    fixed = re.sub(rf"{limit} ([A-Za-z]+)(?= )", lambda found: f"{found[1]} {keyword(found[2])}", fixed)
    return re.sub(r"( where [^<>=≤≥]+?) is (?=[^\s<>=]+(?: per |$))", r"\1 = ", fixed)
