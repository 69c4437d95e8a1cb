"""From a file or a DataFrame to rows of cells."""

import codecs
import csv
import io
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from bikp.io.numbers import reading_of
from bikp.knapsack import enumerated
from bikp.support.errors import InputError, InputWarning

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 300_000_000
MAX_ROWS = 500_000
UNSAVED = "(a formula without a saved value)"
DELIMITERS = "\t;|,"  # A tie goes to the first: the comma may be a decimal mark.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ERROR = re.compile(r"#(N/A|NV|GETTING_DATA|DIV/0!|[A-Z_]{3,}!|NAME\?)|Err:\d{3}")
_PADDING = re.compile(r"^[\s\ufeff\u200b-\u200f]+|(?<![\s\ufeff\u200b-\u200f])[\s\ufeff\u200b-\u200f]+$")


class Row(NamedTuple):
    number: Any  # as a spreadsheet shows it, or a DataFrame's index label
    cells: list[Any]  # text without padding, or a typed value; "" if empty
    merged: Sequence[int] = ()  # the positions of the cells that are merged with those above


class Grid(NamedTuple):
    rows: list[Row]  # without the empty ones
    delimiter: str = ""
    frame: Any = None  # a copy of the DataFrame that it was made from
    places: Sequence[int] = ()  # each row's position in that frame; the header's is -1


def is_broken(cell: Any) -> bool:
    """Whether the cell is a formula that has an error, such as #REF!, or no saved value."""
    return isinstance(cell, str) and (cell == UNSAVED or _ERROR.fullmatch(cell) is not None)


def notice(rows: Sequence[Row], fate: str) -> None:
    """Tell the user what became of these rows, if there are any."""
    if len(rows) == 1:
        warnings.warn(f"row {rows[0].number} was {fate}", InputWarning, stacklevel=3)
    elif rows:
        numbers = enumerated((str(row.number) for row in rows), most=50)
        warnings.warn(f"rows {numbers} were each {fate}", InputWarning, stacklevel=3)


def file_bytes(path: str | Path) -> bytes:
    try:
        with Path(path).expanduser().open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_BYTES // 10**6} MB")
    return data


def decoded(data: bytes, encoding: str | None) -> str:
    """The text, with every line ending as \\n."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    wide = ("utf-16-be" if even > odd else "utf-16-le") if abs(even - odd) > len(data[:2000]) / 8 else None
    try:
        text = data.decode(marked or encoding or wide or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}") from None
    except UnicodeError as error:
        if marked or encoding or wide:
            raise InputError(f"the text is damaged, or in another encoding: {error}") from None
        text = data.decode("cp1252", "replace")
        if "\0" not in text:
            message = "the file is not Unicode, so it was read as Windows-1252; if names look wrong, give --encoding"
            warnings.warn(message, InputWarning, stacklevel=2)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} holds binary data; this is not a CSV, TSV, workbook or benchmark file")
    return re.sub(r"\r\r?\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def of_text(text: str) -> Grid:
    check_row_count(text.count("\n") - 1)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max(DELIMITERS, key=lambda candidate: _numbers_found(text[:100_000], candidate))
    # Padding after a closing quote is harmless, but a quote that never closes would swallow rows.
    text = re.sub(rf'" ++(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        cause = f"a quotation mark is unclosed or out of place ({error})"
        if "field limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters"
            cause += ", or a quotation mark is unclosed" * ('"' in text)
        raise InputError(f"row {len(rows) + 1}: {cause}") from None
    grid = Grid(filled(enumerate(rows, 1)), delimiter)
    if '"' in text:
        swallowing = [row for row in grid.rows if _holds_a_row(row.cells, delimiter)]
        notice(swallowing, "read as one row, though its quotation marks enclose what looks like another")
    return grid


def _holds_a_row(cells: list[str], delimiter: str) -> bool:
    """Two stray quotation marks make one cell of all that is between them."""
    return any("\n" in cell and cell.count(delimiter) >= max(len(cells) - 1, 1) for cell in cells)


def _numbers_found(text: str, delimiter: str) -> tuple[int, int]:
    """How many numbers, and how many cells, a delimiter sets apart in the first rows."""
    rows = islice(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 200)
    cells = [cell.strip() for row in rows if len(row) > 1 for cell in row]
    found = sum(reading_of(cell) is not None for cell in cells)
    return found, 0 if found else len(cells)


def of_frame(frame: Any) -> Grid:
    """An index of text, or one with a name, counts as a column."""
    check_row_count(len(frame))
    labels, original = ["header", *frame.index.tolist()], frame.copy()
    if any(frame.index.names) or frame.index.dtype.kind == "O":
        frame = frame.reset_index(allow_duplicates=True)
    # Going through each column's own array keeps the digits of 32-bit floats and of large integers.
    columns = [
        ["" if missing else cell for cell, missing in zip(column.array, column.isna(), strict=True)]
        for _, column in frame.items()
    ]
    rows = filled(enumerate([frame.columns, *zip(*columns, strict=True)]))
    places = [row.number - 1 for row in rows]
    return Grid([Row(labels[row.number], row.cells) for row in rows], frame=original, places=places)


def check_row_count(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"there are {count:,} rows, and the limit is {MAX_ROWS:,}")


def filled(rows: Iterable[tuple[Any, Sequence[Any]]]) -> list[Row]:
    cleaned = (Row(number, [_cleaned(cell) for cell in cells]) for number, cells in rows)
    return [row for row in cleaned if row.cells.count("") < len(row.cells)]


def _cleaned(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip() if cell.isascii() else _PADDING.sub("", cell)
    return "" if cell is None else cell
