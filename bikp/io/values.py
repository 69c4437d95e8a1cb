"""When two cells hold one value: 5 and 5.0, Y and yes, St Anne's and St Anne’s. And when they only look alike."""

import datetime
import html
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

from bikp.io.column import Column, folded, is_slip, text_of
from bikp.io.numbers import reading_of
from bikp.io.table import Table
from bikp.support.errors import InputWarning

YES = {"yes", "y", "x", "true", "t", "1", "1.0", "required", "mandatory", "must", "✓", "✔", "☑"}
YES |= {"ja", "oui", "si", "sí", "sim", "wahr", "vrai"}
NO = {"", "no", "n", "false", "f", "0", "0.0", "optional", "-", "–", "none", "☐"}
NO |= {"nein", "non", "não", "falsch", "faux"}
MAX_SHOWN = 5  # in one warning
MAX_SLIP_LETTERS = 100_000  # of all values; the search for slips needs a string for each letter
_MARKS = str.maketrans(
    dict.fromkeys("‘’‚‛ʼʻ′´`", "'")
    | dict.fromkeys("“”„‟″«»", '"')
    | dict.fromkeys("‐‑‒–—―−", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff", "")  # invisible
)
_MARKUP = re.compile(r"</?[a-z]+ ?/?>|\*\*|\x1b\[[\d;]*m")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[ t](.*))?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
# Such numbers are no codes, as 007 and 1.10 may be.
_ORDINARY = re.compile(r"-?(0|[1-9]\d*)([.,](00?|\d*[1-9]))?")
Key = str | Fraction | datetime.date


def spelling(cell: Any) -> str:
    """The text without its case, and with one kind of quote, dash and space."""
    text = folded(cell)
    return text if text.isascii() and "`" not in text else " ".join(text.translate(_MARKS).split())


def tags_of(cell: Any) -> list[str]:
    return [tag.strip() for tag in re.split("[,;|]", text_of(cell)) if tag.strip()]


def day_of(cell: Any) -> datetime.date | None:
    """Only with the year first, or the month in letters: 01/02/2027 could be either of two days."""
    text = spelling(cell)
    if parts := _YEAR_FIRST.fullmatch(text):
        with suppress(ValueError):
            return datetime.date(int(parts[1]), int(parts[2]), int(parts[3]))
    elif re.fullmatch(r"(\d\d?\W+[a-z]{3,9}|[a-z]{3,9}\W+\d\d?)\W+\d{4}", text):
        for layout in ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
            with suppress(ValueError):
                return datetime.datetime.strptime(re.sub(r"\W+", " ", text), layout).date()
    return None


def label_of(cell: Any) -> Key:
    """What identifies a name or a code. 7.0 is 7, but 007 is not, and 1.10 is not 1.1."""
    text = spelling(cell)
    if not (day := day_of(text)):
        if parts := _YEAR_LAST.fullmatch(text):
            return "/".join(str(int(part)) for part in parts.groups())
        return re.sub(r"^(-?\d+)\.00?$", r"\1", text)
    if not (parts := _YEAR_FIRST.fullmatch(text)) or not parts[4]:
        return day
    with suppress(ValueError):
        time = datetime.time.fromisoformat(re.sub(r"^(?=\d:)", "0", parts[4].upper()))
        return day if time == datetime.time() else datetime.datetime.combine(day, time)
    return f"{day} {parts[4]}"


def _likeness(text: str) -> str:
    """Without markup, accents, gaps and punctuation, except where they tell 1-2 from 12, and A- from A."""
    if reading := reading_of(text):
        return str(Fraction(next(iter(reading.values.values()))))
    text = re.sub(r"^the | and |&", "", _MARKUP.sub("", html.unescape(text)))
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    text = re.sub(r"(?<=\d)\W+(?=\d)", "~", text)
    return re.sub(r"""[\s.,;:'"_()/]|(?<=.)-(?=.)|(?<![\d.~])0+(?=\d)""", "", text)


class Values:
    """The rows that hold each value of a column, or each tag. Among names, numbers are codes and Y is a letter."""

    def __init__(self, table: Table, column: Column, are_names: bool, are_tags: bool) -> None:
        self.name, self.are_names, self.mark = column.name, are_names, table.mark_for(column) or "."
        filled = column.cells
        if table.blank is not None and column.is_numeric and not are_names:
            filled = [float(table.blank) if cell == "" else cell for cell in filled]
        held = [tags_of(cell) if are_tags else [cell] for cell in filled]
        self.are_answers = False  # while the cells are looked at
        self.are_answers = not are_tags and self._are_answers(filled)
        self.holders: dict[Key, list[int]] = {}
        self.spellings: dict[Key, dict[str, Any]] = {}  # the cells, by their text
        self._told: set[Key] = set()
        keys: dict[str, Key] = {}
        for row, cells in enumerate(held):
            for cell in cells:
                if (text := str(cell)) not in keys:
                    keys[text] = self.key(cell)
                    self.spellings.setdefault(keys[text], {})[text] = cell
                self.holders.setdefault(keys[text], []).append(row)
        self.keys = [] if are_tags else [keys[str(cell)] for cell in filled]  # by row

    def _are_answers(self, cells: list[Any]) -> bool:
        """Whether they are mostly yes and no, and not sites X and Y, or the N of North."""
        counts: Counter[str] = Counter()
        for cell, count in Counter(cell for cell in map(text_of, cells) if cell).items():
            counts[str(self.key(cell))] += count
        answers = counts.keys() & (YES | NO)
        if 2 * sum(counts[answer] for answer in answers) < counts.total():
            return False
        if "yes" in answers or "true" in answers:
            return True
        if self.are_names or len(answers) < len(counts):
            return not self.are_names and "y" in answers and bool(answers & {"n", "no"})
        if answers & YES and answers & NO:
            return True
        return answers == {"x"} or answers == {"y"} or not all(re.fullmatch("[a-z-]", answer) for answer in answers)

    def key(self, cell: Any) -> Key:
        """Equal for all spellings of one value."""
        key = label_of(cell)
        if not self.are_names and (reading := reading_of(cell)):
            key = Fraction(reading.values.get(self.mark, next(iter(reading.values.values()))))
        if self.are_answers and key != "":
            return "yes" if str(key) in YES else "no" if str(key) in NO else key
        return key

    def text(self, key: Key) -> str:
        """As the column first spells it."""
        return text_of(next(iter(self.spellings[key].values())))

    @cached_property
    def times(self) -> dict[Key, list[Key]]:
        """The values with a time, by their day."""
        times: dict[Key, list[Key]] = {}
        for key in self.holders:
            if type(key) is not datetime.date and (day := day_of(key)):
                times.setdefault(day, []).append(key)
        return times

    @cached_property
    def lists(self) -> dict[str, Key]:
        """For each tag, the first value that lists it among others."""
        listing = [key for key in reversed(self.holders) if isinstance(key, str) and re.search("[,;|]", key)]
        return {tag: key for key in listing for tag in tags_of(key)}

    @cached_property
    def _alike(self) -> dict[Key, Key]:
        """For each value that could be meant for another, that other."""
        texts = [key for key in self.holders if isinstance(key, str) and key]
        seeks_slips = not self.are_names and sum(map(len, texts)) <= MAX_SLIP_LETTERS
        first: dict[str, str] = {}
        shortened: dict[str, str] = {}
        pairs: list[tuple[Key, Key]] = []
        for text in texts:
            if (like := _likeness(text)) and (other := first.setdefault(like, text)) != text:
                pairs.append((other, text))
            elif seeks_slips and 5 <= len(like) <= 100:
                shorter = [like, *(like[:k] + like[k + 1 :] for k in range(len(like)))]
                others = dict.fromkeys(shortened.setdefault(own, text) for own in shorter)
                pairs += [(other, text) for other in others if other != text and is_slip(text, other)]
        for text in texts:  # A note may follow a value on a second line.
            heads = [self.key(re.split("[\t\r\n]", cell)[0]) for cell in self.spellings[text] if not cell.isprintable()]
            pairs += [(head, text) for head in heads if head not in ("", text) and head in self.holders]
        for text in filter(_YEAR_LAST.fullmatch, texts):
            one, two, year = re.split("[-/.]", text)
            days = (day_of(f"{year}-{one}-{two}"), day_of(f"{year}-{two}-{one}"))
            pairs += [(day, text) for day in days if day and day in self.holders]
        return {a: b for pair in pairs for a, b in (pair, pair[::-1])}

    def _variants(self, key: Key) -> list[str]:
        """Its spellings, if it could surprise that they are one value."""
        cells = self.spellings[key].values()
        kinds = {(folded(cell), *re.findall(r"[^\S \t\r\n]", str(cell))): str(cell) for cell in cells}
        if self.are_answers and key in ("yes", "no"):
            is_evident = len({text[0].lower() for text in kinds.values()}) == 1
        else:
            is_evident = isinstance(key, datetime.date) or all(_ORDINARY.fullmatch(text) for text in kinds.values())
        return [] if is_evident or len(kinds) < 2 else list(kinds.values())

    def point_out(self, keys: Iterable[Key]) -> None:
        """Say, once for each of these values, what else counts as the same, and what only looks so."""
        same, alike = [], {}
        for key in keys:
            if key in self.holders and key not in self._told:
                self._told.add(key)
                if variants := self._variants(key):
                    same.append(variants)
                if key in self._alike:
                    pair = sorted((key, self._alike[key]), key=lambda own: self.holders[own][0])
                    alike[tuple(pair)] = [self.text(own) for own in pair]
        for found, verdict in ((same, "one value"), (list(alike.values()), "different")):
            if found:
                shown = [("both " if len(own) == 2 else "") + " and ".join(map(repr, own)) for own in found[:MAX_SHOWN]]
                more = f"; and {len(found) - MAX_SHOWN:,} more such" * (len(found) > MAX_SHOWN)
                message = f"column {self.name!r} holds {'; '.join(shown)}{more}, which count as {verdict}"
                warnings.warn(message, InputWarning, stacklevel=2)


_INDEXED: WeakKeyDictionary[Column, dict[tuple[bool, bool], Values]] = WeakKeyDictionary()


def values_of(table: Table, column: Column, are_names: bool = False, are_tags: bool = False) -> Values:
    """A column is indexed once, however many rules use it."""
    own, kind = _INDEXED.setdefault(column, {}), (are_names, are_tags)
    if kind not in own:
        own[kind] = Values(table, column, *kind)
    return own[kind]


def group_names(table: Table, column: Column, rows: Sequence[int]) -> list[str]:
    """Each row's name, with one spelling for all that differ in more than case, but are one value."""
    values, names = values_of(table, column, are_names=True), table.names(column, rows)
    values.point_out(values.keys[row] for row in rows)
    firsts = [values.text(values.keys[row]) for row in rows]
    return [name if folded(name) == folded(first) else first for name, first in zip(names, firsts, strict=True)]
