import re
import zipfile

import openpyxl
import pytest

import bikp

pytestmark = pytest.mark.filterwarnings("error")
ROWS = [["group", "item", "weight"], ["knee", "a", 3], [None, "b", 4], ["hip", "c", 5]]


def xlsx(path, rows, merged="A2:A3", rewrite=None):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.active.merge_cells(merged)
    workbook.save(path)
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, re.sub(rb"<v ?/>|<v></v>", rewrite, data) if rewrite else data)
    return path


def ods(path, rows):
    def cell(value):
        if value is None:
            return "<table:covered-table-cell/>"
        if str(value).startswith("="):
            return f'<table:table-cell table:formula="of:{value}"/>'
        kind = f'"float" office:value="{value}"' if isinstance(value, int) else '"string"'
        spans = ' table:number-rows-spanned="2"' * (value == "knee")
        return f"<table:table-cell office:value-type={kind}{spans}><text:p>{value}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    sheet = f'<table:table table:name="plans">{table}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return path


def xls(path, rows):
    import xlwt

    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("plans")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            if value is not None:
                sheet.write_merge(number, number + (value == "knee"), column, column, value)
    workbook.save(path)
    return path


@pytest.mark.parametrize("save", [xlsx, ods, xls])
def test_merged_cells_hold_their_value_in_every_row(tmp_path, save):
    problem = bikp.read_grouped(save(tmp_path / "book", ROWS), [9])
    assert (problem.items, problem.groups.tolist(), problem.weights.tolist()) == (("a", "b", "c"), [0, 0, 1], [3, 4, 5])


@pytest.mark.parametrize("save", [xlsx, ods, lambda *given: xlsx(*given, rewrite=b"<v>0</v>")])
@pytest.mark.parametrize("place", [1, 3, 4])
def test_a_row_of_formulas_without_values_never_vanishes(tmp_path, save, place):
    rows = [["group", "item", "weight"], ["a", "a", 3], ["b", "b", 4], ["c", "c", 6]]
    path = save(
        tmp_path / "book", [*rows[:place], ["=A1", "=B1", "=1+1"], *rows[place:]], *["E1:E2"] * (save is not ods)
    )
    with pytest.raises(bikp.InputError, match=f"row {place + 1}, column 'weight': the formula has no saved value"):
        bikp.read_grouped(path, [9])


def test_saved_values_and_errors_are_read(tmp_path):
    path = xlsx(tmp_path / "book", [*ROWS, ["eye", "d", "=1+1"]], rewrite=b"<v>2</v>")
    assert bikp.read_grouped(path, [9]).weights.tolist() == [3, 4, 5, 2]
    with pytest.raises(bikp.InputError, match="row 5, column 'weight': '#N/A' is not a number"):
        bikp.read_grouped(xlsx(tmp_path / "book", [*ROWS, ["#N/A"] * 3]), [9])


def test_a_stray_cell_far_away_is_refused(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD900000"] = 1
    workbook.save(tmp_path / "book")
    with pytest.raises(bikp.InputError, match="row 900,000 and column XFD"):
        bikp.read_knapsack(tmp_path / "book", 1)
