"""Results as CSV, xlsx or JSON tables, and as pictures."""

import csv
import io
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from bikp.errors import InputError
from bikp.front import Front
from bikp.grouped.plan import Plan, Tradeoff
from bikp.io.atomic import replacing

Result = Front | Plan | Tradeoff
TABLE_ENDINGS = (".csv", ".xlsx", ".json")
PICTURE_ENDINGS = (".png", ".svg", ".pdf")
MAX_SHEET_ROWS, MAX_CELL_LENGTH = 1_048_575, 32_767  # Excel's limits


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


def write_table(result: Result, path: Path) -> None:
    frame = _frame(result)
    rows = [_distinct(frame.columns.tolist()), *frame.astype(object).to_numpy().tolist()]
    with replacing(path) as temporary:
        {".csv": _write_csv, ".xlsx": _write_xlsx, ".json": _write_json}[path.suffix.lower()](rows, temporary)


def write_picture(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure((8, 5), layout="constrained")
    result.plot(figure.subplots())
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=120)


def _frame(result: Result) -> Any:
    """The last column says what is proved. Knapsacks count from 1, as in the summary and the picture."""
    frame = result.to_frame()
    if isinstance(result, Plan):
        places = np.where(result.knapsack_of < 0, np.array(None), result.knapsack_of + 1)
        return frame.assign(knapsack=places, optimal=result.optimal)
    if isinstance(result, Tradeoff):
        frame["knapsacks"] = [[k + 1 if k >= 0 else None for k in plan.knapsack_of.tolist()] for plan in result]
    frame.insert(frame.shape[1], "complete", result.complete, allow_duplicates=True)
    return frame


def _distinct(names: list[str]) -> list[str]:
    """A user's column may be called "items" too."""
    return [name + "_" * names[:position].count(name) for position, name in enumerate(names)]


def _flat(cell: Any) -> Any:
    return "; ".join("" if part is None else str(part) for part in cell) if isinstance(cell, list) else cell


def _write_json(rows: list[list[Any]], path: Path) -> None:
    records = (json.dumps(dict(zip(rows[0], row, strict=True)), ensure_ascii=False) for row in rows[1:])
    path.write_text("[\n" + ",\n".join(records) + "\n]\n", encoding="utf-8")


def _write_csv(rows: list[list[Any]], path: Path) -> None:
    def inert(cell: Any) -> Any:
        """A spreadsheet would run such text as a formula, also where it splits the line at semicolons."""
        return re.sub(r"(^|;)(?=[=+\-@])", r"\1'", cell) if isinstance(cell, str) else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([inert(_flat(cell)) for cell in row] for row in rows)
    # Excel needs the byte-order mark to recognise UTF-8.
    path.write_text(text.getvalue(), encoding="ascii" if text.getvalue().isascii() else "utf-8-sig")


def _write_xlsx(rows: list[list[Any]], path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if len(rows) > MAX_SHEET_ROWS:
        raise InputError(f"{len(rows) - 1:,} rows are too many for a sheet; write CSV or JSON")
    workbook = Workbook()
    for number, row in enumerate(rows, 1):
        cells, overflow = [_flat(cell) for cell in row], []
        for position, cell in enumerate(cells):
            if isinstance(cell, str):  # Text that is too long for one cell goes on after the last column.
                text = ILLEGAL_CHARACTERS_RE.sub("\ufffd", cell)
                cells[position] = text[:MAX_CELL_LENGTH]
                overflow += [
                    text[at : at + MAX_CELL_LENGTH] for at in range(MAX_CELL_LENGTH, len(text), MAX_CELL_LENGTH)
                ]
        for position, value in enumerate(cells + overflow, 1):
            written = workbook.worksheets[0].cell(number, position, value)
            if isinstance(value, str):
                written.data_type = "s"  # Never a formula.
    workbook.save(path)
