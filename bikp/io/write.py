"""Writes results as CSV, xlsx or JSON tables, and as pictures. Tables are streamed."""

import csv
import json
import re
import warnings
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.grouped.plan import Plan
from bikp.io.atomic import replacing
from bikp.io.sheets import Result, Sheet, further_sheets, main_sheet
from bikp.support.errors import InputError

TABLE_ENDINGS = (".csv", ".xlsx", ".json")
PICTURE_ENDINGS = (".png", ".svg", ".pdf")
# Excel's limits. It does not open a sheet of more than about two gigabytes either.
MAX_SHEET_ROWS, MAX_SHEET_CHARACTERS = 1_048_575, 2_000_000_000
LARGE_FILE = 100_000_000

Pages = dict[str, list[list[Any]]]


def write_result(result: Result, path: Path, progress: bool = False) -> None:
    """As a picture, an explorer or a table, by the ending."""
    if path.suffix.lower() in PICTURE_ENDINGS:
        write_picture(result, path)
    elif path.suffix.lower() == ".html" and isinstance(result, Front | Plan):
        result.to_html(path)
    else:
        write_table(result, path, progress)


def write_table(result: Result, path: Path, progress: bool = False) -> None:
    ending = path.suffix.lower()
    sheet = main_sheet(result, None if ending == ".json" else _inert if ending == ".csv" else str, ending == ".xlsx")
    size, fewer = (
        f"about {sheet.characters // 10**6:,} MB",
        "--shortlist 100 writes only 100 points" if isinstance(result, Front) else "ask for less",
    )
    if ending == ".xlsx" and (sheet.length > MAX_SHEET_ROWS or sheet.characters > MAX_SHEET_CHARACTERS):
        raise InputError(
            f"{sheet.length:,} rows with {size} of text are too much for a workbook; write CSV, or {fewer}"
        )
    if sheet.characters > LARGE_FILE:
        warnings.warn(f"{path} will hold {size} of text; {fewer}", RuntimeWarning, stacklevel=2)
    if progress:
        from tqdm import tqdm

        sheet = sheet._replace(
            rows=tqdm(sheet.rows, f"writing {path.name}", sheet.length, leave=False, delay=0.5, unit=" rows")
        )
    _write_sheet(sheet, path, further_sheets(result) if ending == ".xlsx" else {})


def write_rows(rows: list[list[Any]], path: Path, name: str, further: Pages) -> None:
    """A small table, with its header first. Only a workbook holds its name and the further sheets."""
    if path.suffix.lower() == ".csv":
        rows = [[_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    texts = [str(cell) for row in rows for cell in row]
    sheet = Sheet(rows[0], rows[1:], len(rows) - 1, sum(map(len, texts)), all(map(str.isascii, texts)))
    _write_sheet(sheet, path, further, name)


def _write_sheet(sheet: Sheet, path: Path, further: Pages, name: str = "Sheet") -> None:
    ending = path.suffix.lower()
    with replacing(path) as temporary:
        if ending == ".xlsx":
            from bikp.io.xlsx import write_workbook

            write_workbook({name: chain([sheet.header], sheet.rows), **further}, temporary)
        else:
            (_write_csv if ending == ".csv" else _write_json)(sheet, temporary)


def write_picture(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 5), layout="constrained")
    result.plot(figure.subplots())
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=120)


def _write_json(sheet: Sheet, path: Path) -> None:
    def plain(name: Any) -> Any:
        return name.item() if isinstance(name, np.integer | np.floating) else str(name)

    # UTF-8 cannot hold a lone surrogate. Python's escape for one is also JSON's.
    with path.open("w", encoding="utf-8", errors="backslashreplace") as file:
        file.write("[\n")
        for number, row in enumerate(sheet.rows):
            if number:
                file.write(",\n")
            file.write(json.dumps(dict(zip(sheet.header, row, strict=True)), ensure_ascii=False, default=plain))
        file.write("\n]\n")


def _inert(text: str) -> str:
    """A spreadsheet would run such text as a formula, also where it splits the line at semicolons."""
    return re.sub(r"(^|;)(?=[=+\-@])", r"\1'", text)


def _write_csv(sheet: Sheet, path: Path) -> None:
    # Excel needs the byte-order mark to recognise UTF-8.
    encoding = "utf-8" if sheet.is_ascii else "utf-8-sig"
    with path.open("w", encoding=encoding, errors="backslashreplace", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(sheet.header)
        writer.writerows(sheet.rows)
