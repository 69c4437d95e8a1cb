import datetime
import zipfile
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bikp
from bikp.io import grid
from bikp.io.numbers import plain_numbers, reading_of

pytestmark = pytest.mark.filterwarnings("error")
PLAIN = "project,cost,benefit,risk\nCafé,1234567.89,30,0.3\nB,2000,41,1.5\nC,50.5,7,2\n"
ROWS = [
    ["project", "cost", "benefit", "risk"],
    ["Café", 1234567.89, 30, 0.1 + 0.2],
    ["B", 2000, 41, 1.5],
    ["C", 50.5, 7, 2],
]
GROUPED = "group,item,weight,reward\nknee,a,30,5\nhip,b,30,4\nknee,c,60,5\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "input"
        if isinstance(content, dict):
            workbook = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = workbook.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            workbook.save(path)
        else:
            path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return path

    return save


def assert_plain(problem):
    assert problem.items == ("Café", "B", "C")
    assert problem.weights.tolist() == [1234567.89, 2000, 50.5]
    assert problem.profits.tolist() == [[30, 41, 7], [0.3, 1.5, 2]]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", " , "),
        PLAIN.replace("\n", ",,\n,,,,,\n\n"),
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
        "Plans, draft, 2\nCost,500\n\n" + PLAIN,
        PLAIN.replace("project,cost", " Project , COST (€)"),
        PLAIN.replace("1234567.89", '"$1,234,567.89"').replace("2000", '"$2,000"'),
        "project;cost;benefit;risk\nCafé;1.234.567,89 €;30;0,3\nB;2.000 €;41;1,5\nC;50,50 €;7;2\n",
        "project;cost;benefit;risk\nCafé;1\u202f234\u202f567,89;30;30%\nB;2 000;41;150%\nC;50,5;7;200 %\n",
        PLAIN.replace("0.3", "0.30000000000000004").replace("50.5", "50.4999999999999"),
        ",id,project,cost,benefit,risk\n0,7,Café,1234567.89,30,0.3\n1,8,B,2000,41,1.5\n2,9,C,50.5,7,2\n",
    ],
)
def test_the_same_table_however_it_was_saved(saved, text):
    assert_plain(bikp.read_knapsack(saved(text), 10))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(saved, encoding):
    assert_plain(bikp.read_knapsack(saved(PLAIN, encoding), 10))


def test_a_code_page_is_assumed_aloud(saved):
    with pytest.warns(bikp.InputWarning, match="Windows-1252"):
        assert_plain(bikp.read_knapsack(saved(PLAIN, "cp1252"), 10))
    assert bikp.read_knapsack(saved(PLAIN.replace("Café", "Мост"), "cp1251"), 10, encoding="cp1251").items[0] == "Мост"


@pytest.mark.parametrize(
    "ending", ["Total,9,9,9", ",1236618.39,78,3.8", "Total portfolio,1236618,78,1.3", "\nFrom the board,,,"]
)
def test_doubtful_totals_and_footnotes_are_left_out_aloud(saved, ending):
    with pytest.warns(bikp.InputWarning, match="row [56] was left out"):
        assert_plain(bikp.read_knapsack(saved(PLAIN + ending), 10))


def test_an_item_may_have_total_in_its_name(saved):
    assert bikp.read_knapsack(saved(PLAIN + "Total station,5,5,5"), 10).items[-1] == "Total station"
    with pytest.warns(bikp.InputWarning, match="row 5 was read as an item"):
        assert len(bikp.read_knapsack(saved(PLAIN + "Total rebuild,999999,5,5"), 10).items) == 4


def test_workbooks(saved):
    shifted = [["Plans"], [], *([None, *row, datetime.date(2026, 1, 1)] for row in ROWS)]
    assert_plain(bikp.read_knapsack(saved({"about": [["made up"]], "plans": shifted}), 10))
    path = saved({"old": ROWS[:2], "new": ROWS})
    assert_plain(bikp.read_knapsack(path, 10, sheet="New"))
    with pytest.raises(bikp.InputError, match="'old', 'new'; give one of them to `sheet`"):
        bikp.read_knapsack(path, 10)
    with pytest.raises(bikp.InputError, match=r"row 5, column 'cost'.*formula"):
        bikp.read_knapsack(saved({"plans": [*ROWS, ["D", "=B2", 1, 1]]}), 10)
    with pytest.raises(bikp.InputError, match="not a readable xlsx"):
        bikp.read_knapsack(saved(saved({"plans": ROWS}).read_bytes()[:-100]), 10)


def test_data_frames():
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    before = frame.copy()
    for variant in (frame, frame.set_index("project"), frame.convert_dtypes(), frame.astype({"risk": np.float32})):
        assert_plain(bikp.read_knapsack(variant, 10))
    assert frame.equals(before)
    with pytest.raises(bikp.InputError, match="row 1, column 'risk': the cell is empty"):
        bikp.read_knapsack(frame.assign(risk=[1, None, 2]), 10)


def test_roles_by_name(saved):
    path = saved("name,Cost,staff,jobs,year\nA,5,1,9,2020\nA,6,2,8,2021\n")
    problem = bikp.read_knapsack(path, [10, 2], ["JOBS", "cost"], ["cost", "staff"], "cost")
    assert (problem.criteria, problem.resources, problem.minimize) == (("jobs", "Cost"), ("Cost", "staff"), ("Cost",))
    assert problem.items == ("A (row 2)", "A (row 3)")
    assert bikp.solve(problem).points.tolist() == [[0, 0], [9, 5]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('name,cost,a,b\nA,"1,234",1,2\n', "row 2, column 'cost': '1,234' could be 1.234 or 1234"),
        ("name;cost;a;b\nA;1.234;1;2\n", "could be 1.234 or 1234; give decimal='.' or decimal=','"),
        ("name;cost;a;b\nA;1.5;1;2\nB;2,5;1;2\n", "row 3, column 'cost': '2,5' does not use the decimal mark"),
        (PLAIN.replace("2000", "2,000"), "row 3, column 5: the row has 5 cells"),
        (PLAIN.replace("41", ""), "row 3, column 'benefit': the cell is empty"),
        (PLAIN + "D,,,\n", "row 5, column 'cost': the cell is empty"),
        (PLAIN.replace("41", "n/a"), "row 3, column 'benefit': 'n/a' is not a number"),
        (PLAIN.replace("2000", "(2000)"), "row 3, column 'cost'.*negative"),
        (PLAIN.replace("2000", "€2000").replace("50.5", "$50.5"), "row 4, column 'cost'.*another unit"),
        (PLAIN.replace("1.5", "1.5%"), "row 3, column 'risk'.*another unit"),
        (PLAIN.replace("\nB", '\n"B'), "row 3: a quotation mark"),
        (PLAIN + "Yhteensä,1236618.39,78,3.8\n", "row 5, column 'cost': the row is the sum"),
        (PLAIN.replace("cost", "price"), "'project', 'price', 'benefit', 'risk'; choose with `weights`"),
        (PLAIN.replace("risk", "size"), "'cost', 'size' could each be the weight"),
        ("cost,a,b,c\n1,2,3,4\n", r"any of 'a', 'b', 'c'.*criteria=\['a', 'b', 'c'\]"),
        ("cost,a,total cost,c\n1,2,3,4\n", r"criteria=\['a', 'c'\], and add `minimize`"),
        ("cost,a,b\n", "no items"),
        ("", "nothing in it"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a CSV"),
    ],
)
def test_what_is_unclear_is_refused(saved, text, cause):
    with pytest.raises(bikp.InputError, match=cause):
        bikp.read_knapsack(saved(text), 10)


def test_other_cells_or_the_user_settle_the_decimal_mark(saved):
    assert bikp.read_knapsack(saved("cost;a;b\n1,234;1,5;2\n"), 9).weights.tolist() == [1.234]
    assert bikp.read_knapsack(saved("cost;a;b\n1,234;1;2\n"), 9, decimal=".").weights.tolist() == [1234]
    assert bikp.read_knapsack(saved("cost,a,b\n1.234,1,2\n"), 9).weights.tolist() == [1.234]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("CHF 1'234.50", "1234.5"),
        ("−$5", "-5"),
        ("5-", "-5"),
        ("12,34,567", "1234567"),
        ("1.5E+06", "1500000"),
        ("１２", "12"),
        ("100000000000.01", "100000000000.01"),
        ("12²", None),
        ("1-2", None),
        ("1.2.3", None),
        ("5k", None),
        ("(5", None),
    ],
)
def test_numbers(text, value):
    reading = reading_of(text)
    assert (reading and reading.values["."]) == (value and Decimal(value))


def test_all_bad_cells_are_named_at_once_or_skipped(saved):
    text = PLAIN + "D,#N/A,1,1\nE,4,,x\n"
    with pytest.raises(bikp.InputError, match=r"(?s)3 cells.*row 5, column 'cost'.*row 6, .*'benefit'.*'risk'.*skip_"):
        bikp.read_knapsack(saved(text), 10)
    with pytest.warns(bikp.InputWarning, match="left out 2 incomplete rows: 5 and 6"):
        assert_plain(bikp.read_knapsack(saved(text), 10, skip_incomplete=True))
    with pytest.raises(bikp.InputError, match="490 more in column 'benefit'") as caught:
        bikp.read_knapsack(saved(PLAIN + "D,1,,1\n" * 500), 10)
    assert len(str(caught.value)) < 1500
    with pytest.raises(bikp.InputError, match="negative"):
        bikp.read_knapsack(saved(PLAIN + "D,-1,1,1\n"), 10, skip_incomplete=True)
    with pytest.warns(bikp.InputWarning, match="2 and 4"):
        assert bikp.read_grouped(saved(GROUPED.replace("60", "")), [9], skip_incomplete=True).group_names == ("hip",)


@pytest.mark.parametrize("units", [",€,points,%", "name,(thousands),,t CO2e", "Unit,k€,1-10,kg/year"])
def test_a_row_of_units_is_skipped(saved, units):
    with pytest.warns(bikp.InputWarning, match="row 2 was left out as units"):
        assert_plain(bikp.read_knapsack(saved(PLAIN.replace("\n", f"\n{units}\n", 1)), 10))
    with pytest.raises(bikp.InputError, match="row 2, column 'cost': 'tbd'"):
        bikp.read_knapsack(saved(PLAIN.replace("\n", "\nD,tbd,n/a,?\n", 1)), 10)


@pytest.mark.parametrize("day", [lambda k: datetime.date(2026, 1, k), "2026-01-0{}".format, "{}/1/26".format])
def test_dates_do_not_name_the_items(saved, day):
    assert_plain(
        bikp.read_knapsack(saved({"plans": [[day(k) if k else "due", *row] for k, row in enumerate(ROWS)]}), 10)
    )


@given(st.lists(st.decimals(-(10**14), 10**14, places=2) | st.decimals(0, 1, places=14), min_size=1, max_size=4))
def test_the_short_way_reads_what_the_long_way_does(values):
    assert plain_numbers(["1.25", "-3"]) is not None
    for cells in ([f"{value:f}" for value in values], list(map(float, values))):
        if (plain := plain_numbers(cells)) is not None:
            assert list(map(Decimal, map(str, plain))) == [reading_of(cell).values["."] for cell in cells]


def test_limits(saved, tmp_path, monkeypatch):
    with pytest.raises(bikp.InputError, match="limit is 500,000"):
        bikp.read_knapsack(saved("cost,a,b\n" + "1,2,3\n" * 500_001), 1)
    monkeypatch.setattr(grid, "MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet", bytes(2 * 10**6))
    with pytest.raises(bikp.InputError, match="unpacked"):
        bikp.read_knapsack(tmp_path / "packed.xlsx", 1)
    with pytest.raises(bikp.InputError, match="limit of 50 MB"):
        bikp.read_knapsack(saved(b"1" * 50_000_001), 1)


@pytest.mark.parametrize(
    "text",
    [
        GROUPED,
        GROUPED.replace("60,5", "60,"),
    ],
)
def test_grouped_files(saved, text):
    problem = bikp.read_grouped(saved(text), [100])
    assert (problem.items, problem.group_names) == (("a", "b", "c"), ("knee", "hip"))
    assert (problem.groups.tolist(), problem.weights.tolist(), problem.rewards.tolist()) == (
        [0, 1, 0],
        [30, 30, 60],
        [5, 4],
    )


def test_the_default_reward_is_the_groups_weight(saved):
    assert bikp.read_grouped(saved("Group,Size\n1,0.1\n2,4\n1,0.2\n"), [5]).rewards.tolist() == [0.3, 4]
    path = saved("treatment,minutes,room\nx,10,1\nx,20,2\n")
    with pytest.warns(bikp.InputWarning, match="column 'room' is not used"):
        problem = bikp.read_grouped(path, [5], group="treatment", weight="minutes", reward="minutes")
    assert problem.rewards.tolist() == [30]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            GROUPED.replace("60,5", "60,6"),
            "row 4, column 'reward': group 'knee' has two rewards, 6 here and 5 in row 2",
        ),
        (GROUPED.replace("30,4", "30,"), "row 3, column 'reward': the cell is empty"),
        (GROUPED.replace("knee,c", "Knee,c"), "row 4, column 'group'.*only in case"),
        (GROUPED.replace("knee,c", ",c"), "row 4, column 'group': the cell is empty"),
        (GROUPED.replace("reward", "value"), "'value' could be it.*`reward`"),
    ],
)
def test_unclear_grouped_files(saved, text, cause):
    with pytest.raises(bikp.InputError, match=cause):
        bikp.read_grouped(saved(text), [100])
