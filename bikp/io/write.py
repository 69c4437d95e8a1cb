"""Writes results as CSV, xlsx or JSON tables, and as pictures. Tables are streamed."""

import csv
import json
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from bikp.errors import InputError
from bikp.front import Front
from bikp.io.atomic import replacing
from bikp.io.sheets import Result, Sheet, further_sheets, main_sheet

TABLE_ENDINGS = (".csv", ".xlsx", ".json")
PICTURE_ENDINGS = (".png", ".svg", ".pdf")
# Excel's limits. It does not open a sheet of more than about two gigabytes either.
MAX_SHEET_ROWS, MAX_CELL_LENGTH, MAX_SHEET_CHARACTERS = 1_048_575, 32_767, 2_000_000_000
LARGE_FILE = 100_000_000


def check_destination(path: Path, endings: Sequence[str], source: Path) -> None:
    """Fail now, not after a long search."""
    if path.exists() and source.exists() and path.samefile(source):
        raise InputError(f"{path} is the input file, which is never overwritten")
    if path.suffix.lower() not in endings:
        raise InputError(f"{path} must end in {', '.join(endings[:-1])} or {endings[-1]}")
    target = Path(os.path.realpath(path))
    folder = next(parent for parent in target.parents if parent.exists())
    for is_wrong, cause in (
        (target.is_dir(), "it is a folder"),
        (target.exists() and not os.access(target, os.W_OK), "it is read-only"),
        (not (folder.is_dir() and os.access(folder, os.W_OK)), f"{folder} is no writable folder"),
    ):
        if is_wrong:
            raise InputError(f"{path} cannot be written: {cause}")


def write_table(result: Result, path: Path, progress: bool = False) -> None:
    ending = path.suffix.lower()
    sheet = main_sheet(result, None if ending == ".json" else _inert if ending == ".csv" else str)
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
    with replacing(path) as temporary:
        if ending == ".xlsx":
            _write_xlsx(sheet, further_sheets(result) if isinstance(result, Front) else {}, temporary)
        else:
            (_write_csv if ending == ".csv" else _write_json)(sheet, temporary)


def write_picture(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 5), layout="constrained")
    result.plot(figure.subplots())
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=120)


def _write_json(sheet: Sheet, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write("[\n")
        for number, row in enumerate(sheet.rows):
            file.write(",\n" * bool(number) + json.dumps(dict(zip(sheet.header, row, strict=True)), ensure_ascii=False))
        file.write("\n]\n")


def _inert(text: str) -> str:
    """A spreadsheet would run such text as a formula, also where it splits the line at semicolons."""
    return re.sub(r"(^|;)(?=[=+\-@])", r"\1'", text)


def _write_csv(sheet: Sheet, path: Path) -> None:
    # Excel needs the byte-order mark to recognise UTF-8.
    with path.open("w", encoding="ascii" if sheet.is_ascii else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(sheet.header)
        writer.writerows(sheet.rows)


def _write_xlsx(sheet: Sheet, further: dict[str, list[list[Any]]], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(page, ILLEGAL_CHARACTERS_RE.sub("\ufffd", text))
        cell.data_type = "s"  # Never a formula.
        return cell

    workbook = Workbook(write_only=True)
    pages: dict[str, Iterable[list[Any]]] = {"Sheet": chain([sheet.header], sheet.rows), **further}
    for title, rows in pages.items():
        page = workbook.create_sheet(title)
        for row in rows:
            # Text that is too long for one cell goes on after the last column.
            texts = [cell for cell in row if isinstance(cell, str)]
            overflow = [
                text[at : at + MAX_CELL_LENGTH]
                for text in texts
                for at in range(MAX_CELL_LENGTH, len(text), MAX_CELL_LENGTH)
            ]
            page.append(
                [text_cell(cell[:MAX_CELL_LENGTH]) if isinstance(cell, str) else cell for cell in row + overflow]
            )
    workbook.save(path)
