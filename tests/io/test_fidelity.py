"""The problem that is read is the user's: nothing moves, vanishes or doubles unsaid, and advice keeps the meaning."""

import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt

import bikp
from bikp.io.column import nearest
from bikp.rules import Exclusion

pytestmark = pytest.mark.filterwarnings("error")
HEADER = ["item", "cost", "gain"]
ROWS = [HEADER, ["a", 4, 5], ["b", 5, 6]]
GAPPED = pd.DataFrame({"item": list("ABCD"), "cost": [1, None, 1, 1], "gain": [1, 2, 3, 9]})


def frame(text):
    return pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)


def xlsx(path, sheets, merged=(), edits=()):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    workbook.save(packed := io.BytesIO())
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(path, "w") as archive:
        for name in source.namelist():
            data = source.read(name)
            for old, new in edits:
                data = re.sub(old, new, data)
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize(
    ("rule", "best"),
    [
        (bikp.Rule({2: 1}, at_most=0), 10),
        (bikp.Rule({3: 1}, at_most=0), 4),
        (bikp.Rule([0, 0, 1, 0], at_most=0), 10),
        (bikp.Rule([0, 1, 0], at_most=0), 10),
        (bikp.Rule({1: 1}, at_most=0), 13),
        (bikp.Rule({2: 1, 1: -1}, at_most=0), 10),
        (Exclusion(2, 3, "not both"), 10),
        (Exclusion(1, 3, "not both"), 13),
    ],
)
def test_a_rule_stays_with_its_items_when_others_are_skipped(rule, best):
    before = rule.items.tolist()
    with pytest.warns(bikp.InputWarning, match="left out 1 incomplete row"):
        problem = bikp.read_knapsack(GAPPED, 200, skip_incomplete=True, rules=[rule])
    assert bikp.solve(problem).points.tolist() == [[best]]
    assert rule.items.tolist() == before


@pytest.mark.parametrize(("position", "cause"), [(1, "all of its items were left out"), (4, "names position 4")])
def test_a_rule_that_needs_a_missing_item_is_refused(position, cause):
    with pytest.warns(bikp.InputWarning), pytest.raises(bikp.InputError, match=cause):
        bikp.read_knapsack(GAPPED, 200, skip_incomplete=True, rules=[bikp.Rule({position: 1}, at_least=1)])


def test_positions_are_explained_where_a_frame_has_other_rows():
    with pytest.warns(bikp.InputWarning, match="count the 2 items, not the DataFrame's 3 rows"):
        bikp.read_knapsack(frame("item,cost,gain\na,1,1\n,,\nb,1,1"), 9, rules=bikp.Rule({1: 1}, at_most=0))


@pytest.mark.parametrize("name", ["Soma", "Sum", "Median", "Mean", "Knee total"])
@pytest.mark.parametrize("above", ["Tram,100,1", "Tram,60,1\nBus,40,3"])
def test_an_item_with_the_name_of_a_total_is_kept(name, above):
    table = frame(f"item,cost,reward\n{above}\n{name},100,99\nPark,30,2")
    for read, capacity in ((bikp.read_knapsack, 200), (bikp.read_grouped, [200])):
        with pytest.warns(bikp.InputWarning, match="read as an item"):
            assert read(table, capacity).items == tuple(table["item"])


@pytest.mark.parametrize(
    ("rows", "left_out"),
    [
        ("a,4,5\nb,6,7\nTotal:,10,", "row 2 was"),
        ("a,4,5\nb,6,7\nSoma,10,12", "row 2 was"),
        ("a,4,5\nb,6,7\nSum,10,6\nAverage,5,6", "rows 2 and 3 were"),
        ("a,4,5\nSubtotal,4,5\nb,6,7\nSum,6,7\nGRAND TOTAL,10,12", "rows 1, 3 and 4 were"),
        ("Sum,10,12\na,4,5\nb,6,7", "row 0 was"),
        ("a,4,5\nb,6,7\n* draft,,\nc,,", "rows 2 and 3 were"),
    ],
)
def test_every_total_is_left_out_aloud(rows, left_out):
    with pytest.warns(bikp.InputWarning, match=f"{left_out}.* left out"):
        assert bikp.read_knapsack(frame(f"item,cost,gain\n{rows}"), 9).items == ("a", "b")


@pytest.mark.parametrize("rows", ["hip,b,30,4\nTotal,,60,9", "hip,b,30,4\n,Total,60,", "knee Total,,30,\nhip,b,30,4"])
def test_totals_of_groups_are_left_out_aloud(rows):
    with pytest.warns(bikp.InputWarning, match="left out as a total"):
        problem = bikp.read_grouped(frame(f"group,item,weight,reward\nknee,a,30,5\n{rows}"), [100])
    assert (problem.items, problem.rewards.tolist()) == (("a", "b"), [5, 4])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("c,1,2\nitem,cost,gain\na,4,5\nb,6,7\n", "row 1 was left out, being above the header"),
        ('item,cost,gain\n"a,4,5\nc 12",1,2\nb,6,7\n', "row 2 was read as one row"),
        ("c,1\na,4\nb,6\n", "row 1 was read as the header"),
    ],
)
def test_an_item_outside_the_rows_is_pointed_out(tmp_path, text, said):
    (path := tmp_path / "items.csv").write_text(text)
    with pytest.warns(bikp.InputWarning, match=said):
        assert len(bikp.read_knapsack(path, rules="count <= 1").items) == 2


def test_a_free_item_with_the_name_of_a_total_is_kept():
    with pytest.warns(bikp.InputWarning, match="read as an item"):
        assert bikp.read_knapsack(frame("item,cost,gain\na,4,5\nSoma,0,7"), 9).items == ("a", "Soma")


def test_a_header_with_an_empty_cell_is_still_the_header(tmp_path):
    (path := tmp_path / "items.csv").write_text(",name,gain\n0,a,4\n1,b,6\n")
    assert bikp.read_knapsack(path, rules="count <= 1").items == ("a", "b")


def test_items_that_share_name_and_label_stay_apart():
    table = pd.DataFrame({"item": ["a", "a"], "weight": [3, 4]}, index=[0, 0])
    with pytest.warns(bikp.InputWarning, match="its own group"):
        assert bikp.read_grouped(table, [9]).rewards.tolist() == [3, 4]


def test_merged_items(tmp_path):
    rows = [[*HEADER, "note"], ["a", 4, 5, "one"], [None, None, None, "b"], ["b", 5, 6, None]]
    path = xlsx(tmp_path / "book", {"plans": rows}, ["A2:A3", "B2:B3", "C2:C3"])
    with pytest.warns(bikp.InputWarning, match="row 3 was left out as the rest of a merged row"):
        assert bikp.read_knapsack(path, 9).items == ("a", "b")
    with pytest.warns(bikp.InputWarning, match=r"rest of a merged row|'note' is not used"):
        assert bikp.read_grouped(path, [9], reward="gain").weights.tolist() == [4, 5]
    with pytest.raises(bikp.InputError, match="row 3, column 'note': the item is merged"):
        bikp.read_knapsack(path, 9, needs="note")
    with pytest.warns(bikp.InputWarning, match="row 3 was read as a further item"):
        assert bikp.read_knapsack(xlsx(path, {"plans": ROWS}, ["B2:B3"]), 9).weights.tolist() == [4, 4]


@pytest.mark.parametrize(
    ("row", "cause"),
    [(["c", 1, 1, None], "row 4, column 'must': '#REF!'"), ([None] * 4, "row 4, column 'cost': '#REF!'")],
)
def test_errors_in_xls_are_refused(tmp_path, row, cause):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("plans")
    for number, cells in enumerate([[*HEADER, "must"], *ROWS[1:], row]):
        for column, cell in enumerate(cells):
            if cell is None:
                sheet.row(number).set_cell_error(column, "#REF!")
            else:
                sheet.write(number, column, cell)
    workbook.save(tmp_path / "book")
    with pytest.raises(bikp.InputError, match=cause):
        bikp.read_knapsack(tmp_path / "book", 9, required="must")


def test_a_set_is_not_split_by_its_spelling_unsaid():
    def table(other):
        return frame(f"item,cost,reward,group\na,1,1,Café\nb,1,1,{other}")

    for other in ("\uff23afé", "Cafe\u0301"):
        assert "(1 set)" in bikp.read_knapsack(table(other), 9, rules="count <= 1 per group").rules_in_words()[0]
        with pytest.raises(bikp.InputError, match="only in case or encoding"):
            bikp.read_grouped(table(other), [9])
    with pytest.warns(bikp.InputWarning, match=r"both 'Café' and 'Café\.'"):
        bikp.read_knapsack(table("Café."), 9, rules="count <= 1 per group")
    with pytest.warns(bikp.InputWarning, match=r"both 'Café' and 'Café\.'"):
        bikp.read_grouped(table("Café."), [9])


def test_an_error_is_no_name_of_a_set():
    table = frame("item,cost,reward,group\na,1,1,x\nb,1,1,#N/A\nc,1,1,y")
    for rule in ("count <= 1 per group", "count = 0 where group = x"):
        with pytest.raises(bikp.InputError, match="row 1, column 'group': the cell holds the error #N/A"):
            bikp.read_knapsack(table, 9, "reward", rules=rule)
    with pytest.raises(bikp.InputError, match="holds the error"):
        bikp.read_grouped(table, [9])


@pytest.mark.parametrize("error", [b"#SPILL!", b"#CALC!", b"#REF!"])
def test_an_error_matters_only_in_a_column_in_use(tmp_path, error):
    rows = [[*HEADER, "extra"], ["a", 4, 5, "#N/A"], ["b", 5, 6]]
    path = xlsx(tmp_path / "book", {"plans": rows, "other": [["#N/A"]]}, edits=[(b"#N/A", error)])
    assert bikp.read_knapsack(path, 9, "gain").profits.tolist() == [[5, 6]]
    with pytest.warns(bikp.InputWarning, match="column 'extra' is not used"):
        assert bikp.read_knapsack(path, 9).criteria == ("gain",)
    with pytest.raises(bikp.InputError, match=f"row 2, column 'extra': '{error.decode()}'"):
        bikp.read_knapsack(path, 9, "extra")


@pytest.mark.parametrize("flag", [b'"1"', b'"true"', b"'true'"])
def test_zeros_that_await_calculation_are_refused(tmp_path, flag):
    edits = [(rb"<v ?/>|<v></v>", b"<v>0</v>"), (b'fullCalcOnLoad="1"', b"fullCalcOnLoad=" + flag)]
    with pytest.raises(bikp.InputError, match="no saved value"):
        bikp.read_knapsack(xlsx(tmp_path / "book", {"plans": [*ROWS, ["c", "=1+1", 1]]}, edits=edits), 9)


@pytest.mark.parametrize(
    ("limit", "value"), [("grid.MAX_ROWS", 100), ("grid.MAX_UNPACKED_BYTES", 50_000), ("workbook.MAX_CELLS", 1000)]
)
def test_a_huge_sheet_does_not_block_another(tmp_path, monkeypatch, limit, value):
    path = xlsx(tmp_path / "book", {"log": [[1] * 30] * 200, "plans": ROWS})
    monkeypatch.setattr(f"bikp.io.{limit}", value)
    assert bikp.read_knapsack(path, 9, sheet="plans").items == ("a", "b")
    with pytest.warns(bikp.InputWarning, match="sheet 'log' was passed over"):
        assert bikp.read_knapsack(path, 9).items == ("a", "b")
    with pytest.raises(bikp.InputError, match="sheet 'log': "):
        bikp.read_knapsack(path, 9, sheet="log")


@pytest.mark.parametrize("nobody", ["NA", "N/A", "NaN", "NULL"])
def test_a_missing_link_is_no_link(nobody):
    table = frame(f"id,below,habitat,cost\nA,{nobody},1,50\nB,A,9,30\nC,{nobody},6,60\nD,C,2,20")
    assert bikp.read_knapsack(table, 80, needs="below").rules_in_words() == ["B needs A", "D needs C"]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("max Score <= 4", "only a total"),
        ("Score max 3", "a rule is"),
        ("count != 3", "a rule is"),
        ("count <= 3 except club", "not a number"),
        ("count <= 3 if club = Reds", "no column"),
        ("count <= 3 where club is not Reds", "a condition is"),
        ("count <= 3 where club = not Reds", "it holds 'Reds' and 'Blues'"),
        ("FY28 <= 3", "The columns are"),
        ("club <= 3", "holds no numbers"),
    ],
)
def test_advice_never_changes_the_meaning(rule, cause):
    with pytest.raises(bikp.InputError, match=cause) as caught:
        bikp.read_knapsack(frame("club,cost,Score,FY27\nReds,1,4,1\nBlues,2,5,1"), 9, "Score", rules=rule)
    assert "nearest" not in str(caught.value)


def test_only_a_slip_is_corrected():
    known = ["cost", "Home Club", "paid", "Site A", "Phase 1", "bold", "cold"]
    for typed, meant in [("cots", "cost"), ("csot", "cost"), ("costs", "cost"), ("home_club", "Home Club")]:
        assert nearest(typed, known) == f"; the nearest is {meant!r}"
    for typed in ("unpaid", "Site B", "Phase 2", "-cost", "net cost", "gold", ""):
        assert nearest(typed, known) == ""
