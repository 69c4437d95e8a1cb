"""Sums and products of columns and numbers, such as "FY27 + FY28", and their exact amount for each row."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from bikp.io.column import Column, folded, listed
from bikp.io.numbers import reading_of
from bikp.io.scanner import Number, Place, Scanner, unquoted
from bikp.io.table import Table
from bikp.support.errors import InputError
from bikp.support.scaling import exact, in_words

PLUS, MINUS, TIMES, OVER = r"\+", "[-−–]", "[*×]", "[/÷]"
OPERATOR = f"{PLUS}|{MINUS}|{TIMES}|{OVER}"
MAX_DEPTH, MAX_TERMS = 50, 10_000
_SMALLEST, _LARGEST = Fraction(1, 10**300), 10**300  # Messages and results need floats.
_NO_TOTAL = re.compile(r"\b(average|avg|mean|median|max|maximum|min|minimum|share|ratio|each|every)\b")

# The factor of each product of columns. The empty product is `count`, which is 1 in every row.
Terms = dict[tuple[Column, ...], Fraction]


class Total(NamedTuple):
    """An amount for each item, to be added up over the chosen ones; and a constant, which belongs to no item."""

    terms: Terms
    constant: Fraction = Fraction(0)
    name: str = ""

    @classmethod
    def of(cls, column: Column) -> "Total":
        return cls({(column,): Fraction(1)}, name=column.name)

    @property
    def columns(self) -> list[Column]:
        return list(dict.fromkeys(column for product in self.terms for column in product))

    @property
    def column(self) -> Column | None:
        """The column that it is, if nothing is computed."""
        columns = self.columns
        return columns[0] if columns and self.terms == {(columns[0],): 1} else None

    @property
    def is_count(self) -> bool:
        return self.terms == {(): 1}

    def spelled(self) -> str:
        """Its terms as an expression, without the constant."""
        words = []
        for product, factor in self.terms.items():
            factors = [column.name for column in product] or ["count"]
            if abs(factor) != 1:
                factors.insert(0, in_words(abs(factor)))
            words += ["+" if factor > 0 else "-", " * ".join(factors)]
        return " ".join(words).removeprefix("+ ")

    def plus(self, *others: "Total") -> "Total":
        terms = dict(self.terms)
        for other in others:
            terms |= {key: terms.get(key, 0) + factor for key, factor in other.terms.items()}
        return Total(terms, self.constant + sum(other.constant for other in others))

    def scaled(self, factor: Fraction | int) -> "Total":
        return Total({key: own * factor for key, own in self.terms.items()}, self.constant * factor)

    def times(self, other: "Total") -> "Total":
        """Where both have columns, all of the product belongs to each row: also the 1 of (1 - a) * (1 - b)."""

        def parts(total: Total) -> list[tuple[tuple[Column, ...], Fraction]]:
            return [*total.terms.items(), ((), total.constant)] if total.constant else [*total.terms.items()]

        if not self.terms or not other.terms:
            return self.scaled(other.constant) if self.terms else other.scaled(self.constant)
        terms: Terms = {}
        for first, a in parts(self):
            for second, b in parts(other):
                key = tuple(sorted(first + second, key=lambda column: column.position))
                terms[key] = terms.get(key, 0) + a * b
        return Total(terms)

    def amounts(self, table: Table, rows: Sequence[int], signed: bool = True) -> list[Any]:
        """Exact, and without the constant. The table notes each cell that cannot be used."""
        if column := self.column:
            return table.numbers(column, rows, signed)
        if self.is_count:
            return [1] * len(rows)
        cells = {
            column: [exact(value, column.name, signed=True) for value in table.numbers(column, rows, signed=True)]
            for column in self.columns
        }
        amounts: list[Any] = [
            sum(factor * math.prod(cells[column][k] for column in product) for product, factor in self.terms.items())
            for k in range(len(rows))
        ]
        for k, row in enumerate(rows):
            if abs(amounts[k]) > _LARGEST:
                table.reject(self.columns[0], row, f"{self.name} is above 1e300")
                amounts[k] = 0
        if not signed and cells:
            unread = {fault.row for fault in table.faults}
            for row, amount in zip(rows, amounts, strict=True):
                if amount < 0 and row not in unread:
                    table.reject(self.columns[0], row, f"{self.name} is {in_words(amount)}, but cannot be negative")
        return amounts


def columns_of(totals: Sequence[Total]) -> list[Column]:
    return list(dict.fromkeys(column for total in totals for column in total.columns))


def named_total(table: Table, name: Any, flag: str) -> Total:
    """A criterion or a weight: a column, `count`, or an expression, which is named as it was typed."""
    is_computed = isinstance(name, str) and re.search(rf"{OPERATOR}|^\s*([(\"'“]|count\s*$)", name, re.IGNORECASE)
    if table.called(name) or not is_computed:
        return Total.of(table.named(name, flag))
    if re.fullmatch(OPERATOR, name):
        raise InputError(f'{flag} has {name} on its own; put quotes around an expression, as in "FY27 {name} FY28"')
    scanner = Scanner(name, table, flag)
    expression = Expression(scanner, "$")
    if scanner.rest:
        raise scanner.ahead(scanner.rest).error("expected +, -, * or / here")
    expression.check_for_each_item("")
    for number in expression.numbers:
        number.check_beside(expression.total.columns, table)
    return expression.total


class Expression:
    """Reads an expression from the scanner, up to something that matches `end`.

    sum = product {(+|-) product};  product = factor {(*|/) factor};  factor = name | number | (sum) | -factor
    """

    def __init__(self, scanner: Scanner, end: str, is_limit: bool = False) -> None:
        self.scanner, self.end, self.follow = scanner, end, rf"{OPERATOR}|\)|{end}"
        self.is_limit, self.start = is_limit, scanner.at
        self.numbers: list[Number] = []
        self.addends: list[Number] = []  # the numbers that stand alone, outside all products and brackets
        self.unclear: Place | None = None  # a product with a number that counts once, as in 2 * (10 - risk)
        self._last_count = self._last_scaled = -1  # where the word stood, and where such a product began
        # A limit of 2027 is a number even beside a column of that name, and (12) is negative as in a cell.
        if is_limit and (number := scanner.number(scanner.phrases(end)[0])):
            total = self._accepted(number)
            self.addends.append(number)
        else:
            total = self._sum(0)
        self.place = scanner.since(self.start)
        _check_size(total, self.place)
        name = self.place.phrase
        if not total.constant and (total.column or total.is_count):
            name = total.column.name if total.column else "count"
        self.total = total._replace(name=name)

    def check_for_each_item(self, alternative: str) -> None:
        if not self.total.terms:
            raise self.place.error("this needs a column, or count")
        if constant := abs(self.total.constant):
            place = self.addends[0].place if self.addends else self.place
            raise place.error(
                f"{in_words(constant)} could count once, or for each item; "
                f"for each item, write {float(constant):.15g} * count{alternative}"
            )

    def _sum(self, depth: int) -> Total:
        products = [self._product(depth)]
        while sign := self.scanner.take(f"{PLUS}|{MINUS}"):
            products.append(self._product(depth).scaled(1 if sign == "+" else -1))
        return Total({}).plus(*products)

    def _product(self, depth: int) -> Total:
        scanner, start = self.scanner, self.scanner.at
        total = self._factor(depth)
        is_number = bool(self.numbers) and self.numbers[-1].place == scanner.since(start)
        if is_number and depth == 0 and not scanner.peek(f"{TIMES}|{OVER}"):
            self.addends.append(self.numbers[-1])
        while sign := scanner.take(f"{TIMES}|{OVER}"):
            middle = scanner.at
            other = self._factor(depth)
            if any(own.terms and own.constant for own in (total, other)):
                self._last_scaled = start
            if re.match(OVER, sign):
                total = total.scaled(1 / _divisor(other, scanner.since(middle)))
            elif total.terms and other.terms and self._last_count >= start:
                raise scanner.since(start).error("count can be multiplied only by a number")
            elif len(total.terms) * len(other.terms) > MAX_TERMS:
                raise scanner.since(start).error("the product has too many terms")
            else:
                total = total.times(other)
            _check_size(total, scanner.since(start))
        if depth == 0 and total.constant and self._last_scaled >= start:
            self.unclear = scanner.since(start)
        return total

    def _factor(self, depth: int) -> Total:
        scanner = self.scanner
        if depth > MAX_DEPTH:
            raise scanner.ahead("").error("there are too many brackets")
        if header := scanner.header(self.follow):
            return self._column(header)
        if sign := scanner.take(f"{PLUS}|{MINUS}"):
            return self._factor(depth + 1).scaled(1 if sign == "+" else -1)
        if scanner.peek(r"\("):
            bracket = scanner.accept("(")
            total = self._sum(depth + 1)
            if not scanner.take(r"\)"):
                raise bracket.error("this bracket is not closed")
            return total
        if not scanner.rest or scanner.peek(self.follow) or scanner.peek(r"(per|where)\b"):
            raise scanner.ahead("").error("a column or a number is missing here")
        phrases = scanner.phrases(self.follow)
        if folded(unquoted(phrases[0])) == "count":
            self._last_count = scanner.accept(phrases[0]).start
            return Total({(): Fraction(1)})
        if number := next(filter(None, map(scanner.number, phrases)), None):
            return self._accepted(number)
        raise scanner.no_column(self.follow, ["count"], self._hint(phrases[0]))

    def _accepted(self, number: Number) -> Total:
        self.scanner.accept(number.place.phrase)
        self.numbers.append(number)
        return Total({}, number.value)

    def _column(self, header: str) -> Total:
        scanner, place = self.scanner, self.scanner.ahead(header)
        column = scanner.column(self.follow, {})
        if folded(header) == "count":
            advice = 'write "count" in quotes for the column, or rename it'
            raise place.error(f"count could be the column or the number of items; {advice}")
        is_alone = place.start == self.start and not scanner.peek(OPERATOR)
        if reading_of(header) and not is_alone and not re.fullmatch(r"(19|20)\d\d", header):
            advice = f'write "{header}" in quotes for the column, or the number with another decimal'
            raise place.error(f"{header} could be a column or a number; {advice}")
        if not column.is_numeric:
            numeric = [other for other in scanner.table.columns if other.is_numeric]
            raise place.error(f"column {column.name!r} holds no numbers. Those that do are {listed(numeric)}")
        return Total.of(column)

    def _hint(self, phrase: str) -> str:
        if (parts := re.fullmatch(r"([\d.,]+%?) ?(?:x |of |times )?(.+)", phrase)) and self.scanner.called(parts[2]):
            return f"; for a product, write {parts[1]} * {parts[2]}"
        if re.fullmatch(r".*\d ?(m|mn|bn?|thousand|million|billion)", phrase, re.IGNORECASE):
            return "; a number may end in k for thousands, or in M for millions"
        if _NO_TOTAL.search(folded(phrase)):
            return "; only a total can stand here, and only a rule's first words can be 'average' or 'share of'"
        return f", and {phrase!r} is not a number" if self.is_limit else ""


def _check_size(total: Total, place: Place) -> None:
    if any(own and not _SMALLEST <= abs(own) <= _LARGEST for own in (total.constant, *total.terms.values())):
        raise place.error("this is too large or too small; numbers go from 1e-300 to 1e300")


def _divisor(total: Total, place: Place) -> Fraction:
    if total.terms:
        examples = "'benefit >= 4 * cost' limits a ratio of totals, and 'average cost <= 5' an average"
        raise place.error(f"only a number can divide; in a rule, {examples}")
    if not total.constant:
        raise place.error("this divides by zero")
    return total.constant
