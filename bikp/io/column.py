"""A column of a table: its header, and what each of its cells could stand for."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from bikp.io.grid import Row, is_broken
from bikp.io.numbers import POINT_CURRENCIES, Reading, plain_numbers, reading_of, truth_of
from bikp.support.errors import InputError

_DATE = re.compile(
    r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d\d(\d\d)?)([ T][\d:.]+)?|\d{4}-\d\d"
)
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width letters, digits and signs


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).split())


def folded(cell: Any) -> str:
    """What is compared when a user names a cell: not its case, its spaces, or how its letters are encoded."""
    text = text_of(cell).removesuffix(" 00:00:00").casefold()
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_NARROW))


def key_of(name: Any) -> str:
    """What identifies a header: not its case, its padding or a unit in brackets."""
    text = folded(name)
    if text[-1:].isalnum() and text[0] != "#":
        return text
    return re.sub(r"\s*(\([^()]*\)|\[[^][]*\]|[:*$€£])$", "", text.removeprefix("# ")) or text


def nearest(wanted: Any, spellings: Iterable[str]) -> str:
    """Advice to append to a message, if `wanted` is a slip for just one of these."""
    text = folded(wanted)
    matches = {folded(spelling): spelling for spelling in spellings if is_slip(text, folded(spelling))}
    return f"; the nearest is {matches.popitem()[1]!r}" if len(matches) == 1 else ""


def is_slip(typed: str, meant: str) -> bool:
    """Whether the two differ only in the gaps between words, or by one letter or one swap in a longer word.

    Any more may mean something else: "average cost", "cost/2", "unpaid", "FY28" and "Site B".
    """
    first, second = _words(typed), _words(meant)
    if "".join(first) == "".join(second) and first and (first == second or "".join(first).isalpha()):
        return True
    differing = [(a, b) for a, b in zip(first, second, strict=False) if a != b]
    if len(first) != len(second) or len(differing) != 1:
        return False
    a, b = differing[0]
    if not (a + b).isalpha() or min(len(a), len(b)) < 3:
        return False
    same = next((k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[same:], b[same:]
    return a[1:] in (b, b[1:]) or a == b[1:] or a == b[:2][::-1] + b[2:]


def _words(text: str) -> list[str]:
    """Runs of letters, runs of digits, and signs. An underscore counts as a space."""
    return re.findall(r"[^\W\d_]+|\d+|[^\s_]", text)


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
        return [reading_of(truth_of(cell) if self.is_boolean else cell) for cell in self.cells]

    @cached_property
    def is_boolean(self) -> bool:
        """Whether it holds TRUE and FALSE, which count as 1 and 0, and no number."""
        if self.plain is not None or all(truth_of(cell) is None for cell in self.cells):
            return False
        return not any(map(reading_of, self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        """Half is enough, so that a bad cell is reported and does not turn the column into names."""
        filled = len(self.cells) - self.cells.count("")
        return 2 * (filled if self.plain is not None else sum(map(bool, self.readings))) >= max(filled, 1)

    @cached_property
    def broken(self) -> int:
        """How many of its cells are formulas with an error or without a value."""
        return 0 if self.plain is not None else sum(map(is_broken, self.cells))

    @cached_property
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

    @cached_property
    def mark_of_money(self) -> str | None:
        """The decimal mark under which £127,502 has no three decimals. A price such as €1,459 may well have them."""
        readings = [] if self.plain is not None else list(zip(self.cells, self.readings, strict=True))
        unclear = [(cell, reading.unit) for cell, reading in readings if reading and reading.ambiguous]
        money = [(cell, unit) for cell, unit in unclear if unit not in ("", "%")]
        marks = {"." if "," in cell else "," for cell, _ in unclear}
        if not money or len(marks) > 1:
            return None
        is_customary = marks == {"."} and all(unit in POINT_CURRENCIES and cell[-1] != unit[-1] for cell, unit in money)
        has_thousands = any(reading and min(map(abs, reading.values.values())) >= 1000 for _, reading in readings)
        return marks.pop() if is_customary or has_thousands else None

    def place(self, index: int) -> str:
        return f"row {self.rows[index].number}, column {self.name!r}"

    def error(self, index: int, problem: str) -> InputError:
        return InputError(f"{self.place(index)}: {problem}")


def listed(columns: list[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns[:30]) + (", …" if len(columns) > 30 else "") or "none"
