"""Walks through a typed rule or expression, and points at the place of an error.

No grammar alone can say where a name ends: "cost per case", "CO2-saved" and "Health and Safety" hold keywords and
signs. So the parsers ask the table, and take the longest phrase that it knows.
"""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from bikp.io.column import Column, folded, listed, nearest, text_of
from bikp.io.numbers import CURRENCY, Reading, reading_of
from bikp.io.table import Table
from bikp.io.values import spelling
from bikp.support.errors import InputError, InputWarning
from bikp.support.scaling import in_words

QUOTED = r'"(?:[^"]|"")*"' + r"|'(?:[^']|'')*'"
SIGN = r"[<>=!≤≥≠]+"
SIGNS = {"<=": "<=", "≤": "<=", "=<": "<=", ">=": ">=", "≥": ">=", "=>": ">=", "=": "=", "==": "="}
SIGNS |= {"<": "<", ">": ">", "!=": "!=", "≠": "!=", "<>": "!="}
SIGNS_IN_WORDS = {"<=": "at most", ">=": "at least", "=": "exactly", "<": "less than", ">": "more than"}
MAX_PHRASES = 30  # No name holds more signs and keywords.
_STRAIGHT = str.maketrans("“”", '""')
_SUFFIXES = {"k": 1000, "K": 1000, "M": 1_000_000}
_SCALED_UNIT = re.compile(
    rf"[(\[](in )?{CURRENCY}? ?(k|m(?= ?{CURRENCY})|(?<=[$€£])m|(?-i:M)|mn|mio\.?|thousands?|millions?|'?000s?)"
    rf" ?{CURRENCY}?[)\]]$",
    re.IGNORECASE,
)


class Place(NamedTuple):
    """Some of a rule's text, or an expression's."""

    subject: str
    text: str
    start: int
    end: int

    @property
    def phrase(self) -> str:
        return self.text[self.start : self.end]

    def error(self, problem: str) -> InputError:
        carets = " " * _width(self.text[: self.start]) + "^" * max(_width(self.phrase), 1)
        return InputError(f"{self.subject} {self.text!r}: {problem}\n  {self.text}\n  {carets}")

    def warn(self, problem: str) -> None:
        warnings.warn(f"{self.subject} {self.text!r}: {problem}", InputWarning, stacklevel=2)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text if not unicodedata.combining(c))


def unquoted(phrase: str) -> str:
    return phrase[1:-1].replace(phrase[0] * 2, phrase[0]) if re.fullmatch(QUOTED, phrase) else phrase


def has_percents(column: Column) -> bool:
    return column.plain is None and any(reading and reading.unit == "%" for reading in column.readings)


class Number(NamedTuple):
    reading: Reading
    factor: int  # of its suffix
    place: Place

    @property
    def value(self) -> Fraction:
        """As on the command line, a point is the decimal mark wherever it can be."""
        return Fraction(self.reading.values["." if "." in self.reading.values else ","]) * self.factor

    @property
    def is_percent(self) -> bool:
        return self.reading.unit == "%"

    def check_beside(self, columns: Iterable[Column], table: Table) -> None:
        """What a number seems to say can depend on the columns that it is used with."""
        text, columns = self.place.phrase, list(columns)
        if self.reading.ambiguous and ("," in text or any(table.mark_for(column) == "," for column in columns)):
            advice = "write it with no separators, or with another decimal"
            raise self.place.error(f"{text!r} could be {self.reading.both}; {advice}")
        if self.factor > 1 and (scaled := [column for column in columns if _SCALED_UNIT.search(column.name)]):
            self.place.warn(f"{text} is {in_words(self.value)}, but {listed(scaled)} may be in thousands or millions")

    def check_percent(self, columns: Iterable[Column], is_like_a_cell: bool) -> None:
        """For a number that is compared with these columns: with their total, or with what one cell might hold."""
        text, in_percent = self.place.phrase, [has_percents(column) for column in columns]
        if self.is_percent and not any(in_percent):
            example = "'share of cost >= 30% where region = North'"
            raise self.place.error(f"{text} of what? Write the amount itself, a product, or a share as in {example}")
        if is_like_a_cell and in_percent == [True] and not self.is_percent and abs(self.value) > 1:
            raise self.place.error(f"the column is in percent, so {text} would be {in_words(100 * self.value)}%; add %")


class Scanner:
    """`subject` is what errors call the text. A `follow` is a pattern for what may come after a phrase."""

    def __init__(self, text: str, table: Table, subject: str) -> None:
        self.typed, self.table, self.subject = text_of(text), table, subject
        self.text = self.typed.translate(_STRAIGHT)
        self.at = 0
        self._headers: dict[str, list[Column]] = {}
        for column in table.columns:
            for header in {spelling(column.name), spelling(column.key)}:
                self._headers.setdefault(header, []).append(column)

    @property
    def rest(self) -> str:
        return self.text[self.at :]

    def ahead(self, phrase: str) -> Place:
        return Place(self.subject, self.typed, self.at, self.at + len(phrase))

    def since(self, start: int) -> Place:
        return Place(self.subject, self.typed, start, len(self.text[: self.at].rstrip()))

    def peek(self, pattern: str) -> str:
        found = re.compile(pattern, re.IGNORECASE).match(self.text, self.at)
        return found[0] if found else ""

    def take(self, pattern: str) -> str:
        if phrase := self.peek(pattern):
            self.accept(phrase)
        return phrase

    def accept(self, phrase: str) -> Place:
        place = self.ahead(phrase)
        self.at = place.end + 1 if self.text.startswith(" ", place.end) else place.end
        return place

    def phrases(self, follow: str) -> list[str]:
        """What the next name or value could be, the shortest first."""
        shortest = len(self.peek(rf"(?:{QUOTED})(?!\w)")) or 1
        ends = re.compile(f"(?={follow})", re.IGNORECASE).finditer(self.text, self.at + shortest)
        return [self.text[self.at : end.start()].rstrip() for end in islice(ends, MAX_PHRASES)] or [self.rest]

    def called(self, phrase: str) -> list[Column]:
        """As `Table.called`; failing that, with other kinds of quotes or dashes."""
        columns, name = self._headers.get(spelling(unquoted(phrase)), []), folded(unquoted(phrase))
        return [c for c in columns if folded(c.name) == name] or [c for c in columns if c.key == name] or columns

    def header(self, follow: str) -> str:
        """The longest phrase ahead that names a column, if any does."""
        return next((phrase for phrase in reversed(self.phrases(follow)) if phrase and self.called(phrase)), "")

    def column(self, follow: str, special: Mapping[str, Column]) -> Column:
        """`special` names count only where no column is called so."""
        if phrase := self.header(follow):
            place, matches = self.accept(phrase), self.called(phrase)
            if len(matches) > 1:
                raise place.error(f"{phrase!r} could be {listed(matches)}; give the whole header, or rename one")
            return matches[0]
        phrase = self.phrases(follow)[0]
        if column := special.get(folded(unquoted(phrase))):
            self.accept(phrase)
            return column
        raise self.no_column(follow, special)

    def no_column(self, follow: str, special: Iterable[str], hint: str = "") -> InputError:
        phrases, names = self.phrases(follow), [*special, *(column.name for column in self.table.columns)]
        if not phrases[0]:
            return self.ahead("").error("a column is missing here")
        phrase = next((phrase for phrase in phrases if nearest(unquoted(phrase), names)), phrases[0])
        advice = nearest(name := unquoted(phrase), names) or hint
        return self.ahead(phrase).error(
            f"there is no column {name!r}{advice}. The columns are {listed(self.table.columns)}"
        )

    def number(self, phrase: str) -> Number | None:
        """The phrase ahead, if it is a number as a cell may hold it, or one with a suffix: 34M, $1.5k."""
        if reading := reading_of(phrase):
            return Number(reading, 1, self.ahead(phrase))
        parts = re.fullmatch(rf"(.*\d) ?([kKM])( ?{CURRENCY})?", phrase)
        if parts and (reading := reading_of(parts[1] + (parts[3] or ""))):
            return Number(reading, _SUFFIXES[parts[2]], self.ahead(phrase))
        return None
