"""A column of a table: its header, and what each of its cells could stand for."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from bikp.errors import InputError
from bikp.io.grid import Row
from bikp.io.numbers import Reading, plain_numbers, reading_of

_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d\d(\d\d)?)([ T][\d:.]+)?|\d{4}-\d\d"
)


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).split())


def folded(cell: Any) -> str:
    """What is compared when a user names a cell: not its case, its spaces or the encoding of its accents."""
    text = text_of(cell).removesuffix(" 00:00:00").casefold()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def key_of(name: Any) -> str:
    """What identifies a header: not its case, its padding or a unit in brackets."""
    text = folded(name)
    if text[-1:].isalnum() and text[0] != "#":
        return text
    return re.sub(r"\s*(\([^()]*\)|\[[^][]*\]|[:*$€£])$", "", text.removeprefix("# ")) or text


def nearest(wanted: Any, spellings: Iterable[str]) -> str:
    """Advice to append to a message."""
    known = {folded(spelling): spelling for spelling in spellings if spelling}
    matches = difflib.get_close_matches(folded(wanted), known, n=1, cutoff=0.0)
    return f"; the nearest is {known[matches[0]]!r}" if matches else ""


class Column:
    def __init__(self, name: str, position: int, rows: list[Row]) -> None:
        self.name, self.position, self.rows = name or f"column {position + 1}", position, rows
        self.key = key_of(name)
        self.cells = [row.cells[position] if position < len(row.cells) else "" for row in rows]

    @cached_property
    def plain(self) -> np.ndarray | None:
        """The cells as floats, with NaN for the empty ones, if all others are short numbers such as -12.5."""
        return plain_numbers(self.cells)

    @cached_property
    def readings(self) -> list[Reading | None]:
        return [reading_of(cell) for cell in self.cells]

    @cached_property
    def is_numeric(self) -> bool:
        """Half is enough, so that a bad cell is reported and does not turn the column into names."""
        filled = len(self.cells) - self.cells.count("")
        return 2 * (filled if self.plain is not None else sum(map(bool, self.readings))) >= max(filled, 1)

    @property
    def is_identifier(self) -> bool:
        """Whether the header says that the column labels its rows, even if with numbers."""
        is_unnamed_first = self.position == 0 and self.key in ("", "unnamed: 0")
        return is_unnamed_first or bool(
            re.fullmatch(r"(.*[ _-])?(id|no\.?|nr\.?|#|code|name)|item|index|key|number", self.key)
        )

    @property
    def is_dates(self) -> bool:
        sample = [cell for cell in self.cells[:50] if cell != ""]
        dates = [isinstance(cell, datetime.date | datetime.time) or bool(_DATE.fullmatch(str(cell))) for cell in sample]
        return 2 * sum(dates) > len(sample)

    @cached_property
    def marks(self) -> dict[str, int]:
        """Each decimal mark that some cell requires, and the first such cell."""
        marks: dict[str, int] = {}
        for index, cell in enumerate(self.cells):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                reading = reading_of(cell) if self.plain is not None else self.readings[index]
                if reading and len(reading.values) == 1:
                    marks.setdefault(next(iter(reading.values)), index)
                    if self.plain is not None:
                        break
        return marks

    def place(self, index: int) -> str:
        return f"row {self.rows[index].number}, column {self.name!r}"

    def error(self, index: int, problem: str) -> InputError:
        return InputError(f"{self.place(index)}: {problem}")


def listed(columns: list[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns[:30]) + (", …" if len(columns) > 30 else "") or "none"
