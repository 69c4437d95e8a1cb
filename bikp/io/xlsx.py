"""Streams rows into a workbook, with all their text."""

import datetime
import math
import numbers
import re
import tempfile
import traceback
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

MAX_CELL_LENGTH = 32_767  # in UTF-16 units, of which an emoji takes two
# What XML cannot hold, and an underscore that a reader could take for the start of an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff_](?:(?<!_)|(?=x[0-9a-fA-F]{4}))")


class _Page(Worksheet):
    @staticmethod
    def _escape_control_characters(data: Any) -> str:
        """XlsxWriter's own misses escapes that share an underscore, as in _x1920_x1080_."""
        return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", str(data))


def write_workbook(pages: Mapping[str, Iterable[list[Any]]], path: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="bikp-", ignore_cleanup_errors=True) as scratch:
        workbook = Workbook(path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True})
        try:
            day, moment = (workbook.add_format({"num_format": f"yyyy-mm-dd{time}"}) for time in ("", " hh:mm:ss"))
            for title, rows in pages.items():
                page = workbook.add_worksheet(title, _Page)
                for number, row in enumerate(rows):
                    _write_row(page, number, row, day, moment)
            workbook.close()
        except BaseException as error:
            cause = error.args[0] if isinstance(error, FileCreateError) else error
            _abandon(workbook, cause)
            raise cause from None


def _write_row(page: Worksheet, number: int, row: list[Any], day: Format, moment: Format) -> None:
    """Text is never a formula or a link. What is too long for one cell goes on after the last column."""
    overflow = []
    for column, cell in enumerate(row):
        if isinstance(cell, bool):
            page.write_boolean(number, column, cell)
        elif isinstance(cell, int | float | numbers.Real):
            if math.isfinite(cell):
                page.write_number(number, column, cell)
        elif isinstance(cell, datetime.date) and cell.year > 1900 and not getattr(cell, "tzinfo", None):
            has_time = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
            if column not in page.col_info:  # A date that does not fit is shown as ####.
                page.set_column(column, column, 19)
            page.write_datetime(number, column, cell, moment if has_time else day)
        elif cell is not None and (text := str(cell)):
            first, *rest = _cell_sized(text)
            page.write_string(number, column, first)
            overflow += rest
    for column, text in enumerate(overflow, len(row)):
        page.write_string(number, column, text)


def _cell_sized(text: str) -> list[str]:
    text = text.encode(errors="backslashreplace").decode()  # A lone surrogate is no character, so it is spelled out.
    parts, start = [], 0
    while start < len(text):
        units = text[start : start + MAX_CELL_LENGTH].encode("utf-16-le")[: 2 * MAX_CELL_LENGTH]
        parts.append(units.decode("utf-16-le", "ignore"))  # Half of a pair waits for the next cell.
        start += len(parts[-1])
    return parts


def _abandon(workbook: Workbook, error: BaseException) -> None:
    """Close what XlsxWriter leaves open: Windows could not delete it, and the archive would print a traceback later."""
    held = (value for frame, _ in traceback.walk_tb(error.__traceback__) for value in frame.f_locals.values())
    files = [value for value in held if isinstance(value, ZipFile)]
    for file in files + [page.row_data_fh for page in workbook.worksheets()]:
        with suppress(OSError, ValueError):
            file.close()
