"""From an xlsx, xls or ods workbook to rows of cells.

calamine reads the values. It shows an error, or a formula without a saved value, as an empty cell, so those are looked
up in the workbook's XML: a row of them must not pass for an empty row.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from bikp.errors import InputError
from bikp.io import grid

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_CELLS = 30_000_000  # in the rectangle from A1 to the last filled cell
_CELL = re.compile(rb'<(?:\w+:)?c ([^>]*\br="([A-Z]+)(\d+)"[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?[vt](?: [^>]*)?>([^<]+)<")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
Place = tuple[int, int]


class _Unseen(NamedTuple):
    """What calamine does not show of a sheet."""

    cells: dict[Place, str]
    merged: list[tuple[Place, Place]]


def of_workbook(data: bytes) -> dict[str, grid.Grid]:
    """Each visible sheet, with the values that its formulas had when it was saved."""
    import python_calamine as calamine

    try:
        unseen = _unseen(data) if data.startswith(SIGNATURES[0]) else {}
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            sheet.name: _grid(workbook.get_sheet_by_name(sheet.name), unseen.get(sheet.name, _Unseen({}, [])))
            for sheet in workbook.sheets_metadata
            if (sheet.visible, sheet.typ) == (calamine.SheetVisibleEnum.Visible, calamine.SheetTypeEnum.WorkSheet)
        }
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A damaged workbook can make its parsers raise almost anything, even a panic.
        message = f"this is not a readable xlsx, xls or ods workbook; it may be damaged or have a password ({error})"
        raise InputError(message) from None


def _grid(sheet: Any, unseen: _Unseen) -> grid.Grid:
    grid.check_row_count(sheet.height - 1)
    rows = sheet.to_python(skip_empty_area=False)

    def put(row: int, column: int, value: Any) -> None:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value

    for place, text in unseen.cells.items():
        put(*place, text)
    for (top, left), (bottom, _) in [*(sheet.merged_cell_ranges or []), *unseen.merged]:
        for row in range(top + 1, min(bottom + 1, len(rows))):
            if left < len(rows[top]) and any(cell != "" for cell in rows[row]):
                put(row, left, rows[top][left])
    return grid.Grid(grid.filled(enumerate(rows, 1)))


def _unseen(data: bytes) -> dict[str, _Unseen]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > grid.MAX_UNPACKED_BYTES:
            raise InputError(
                f"unpacked, the workbook is larger than the limit of {grid.MAX_UNPACKED_BYTES // 10**6} MB"
            )
        if "content.xml" in archive.namelist():
            return dict(_unseen_in_ods(archive.read("content.xml")))
        book, links = (
            archive.read("xl/workbook.xml"),
            ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")),
        )
        files = {link.get("Id"): "xl/" + re.sub("^/xl/", "", link.attrib["Target"]) for link in links}
        sheets = map(_attributes, ElementTree.fromstring(book).iterfind(".//{*}sheet"))
        is_stale = b'fullCalcOnLoad="1"' in book
        return {
            sheet["name"]: _Unseen(_unseen_in_xlsx(archive.read(files[sheet["id"]]), is_stale), [])
            for sheet in sheets
            if sheet.get("state", "visible") == "visible"
        }


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _unseen_in_xlsx(xml: bytes, is_stale: bool) -> dict[Place, str]:
    if wide := set(re.findall(rb' r="([A-Z]{2,})\d+"[^>/]*>', xml)):
        last = max(map(int, re.findall(rb' r="[A-Z]+(\d+)"[^>/]*>', xml)))
        if last * _column(far := max(wide, key=_column)) > MAX_CELLS:
            raise InputError(
                f"a sheet reaches row {last:,} and column {far.decode()}; delete what is outside the table"
            )
    errors, formulas = {}, {}
    for attributes, letters, row, body in _CELL.findall(xml) if b't="e"' in xml or _FORMULA.search(xml) else []:
        is_error, is_formula = b't="e"' in attributes, _FORMULA.search(body)
        if is_error or is_formula:
            place, value = (int(row) - 1, _column(letters)), _VALUE.search(body)
            if is_error and value:
                errors[place] = value[1].decode()
            elif value or b't="str"' not in attributes:  # A formula's value may be the empty text.
                formulas[place] = value and value[1]
    # Some programs save a zero for every formula, and leave the calculation to whoever opens the file.
    all_unsaved = is_stale and set(formulas.values()) <= {None, b"0"}
    return errors | {place: grid.UNSAVED for place, value in formulas.items() if all_unsaved or value is None}


def _unseen_in_ods(xml: bytes) -> Iterator[tuple[str, _Unseen]]:
    if b"formula=" not in xml and b"number-rows-spanned" not in xml:
        return
    for table in ElementTree.fromstring(xml).iterfind(".//{*}table"):
        unseen, row = _Unseen({}, []), 0
        for line in table.iterfind(".//{*}table-row"):
            column = 0
            for cell in line:
                own, text = _attributes(cell), "".join(cell.itertext())
                if own.get("value-type") == "error" or ("formula" in own and "value-type" not in own and not len(cell)):
                    unseen.cells[row, column] = text or grid.UNSAVED
                if "number-rows-spanned" in own:
                    unseen.merged.append(((row, column), (row + int(own["number-rows-spanned"]) - 1, column)))
                column += int(own.get("number-columns-repeated", 1))
            row += int(_attributes(line).get("number-rows-repeated", 1))
        yield _attributes(table)["name"], unseen
