"""The choice beside the user's own rows, in Python and in files; and docs/results.md as printed."""

import datetime
import json
import pickle
import re
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import subsets

import bikp
from bikp.io.write import write_result

pytestmark = pytest.mark.filterwarnings("ignore::bikp.support.errors.InputWarning")

# Within a cost of 8 the best are the second A and D, for 13.
MESSY = """Next year

name,cost,gain,zip,urgent,chosen
,EUR,points,,,
A,4,3,01234,TRUE,old
B,,50,20000,FALSE,

A,5,9,30000,FALSE,=1+1
D,3,4,40000,TRUE,
Total,12,66,,,
"""
# P2 is incomplete. P1 fills Mon, and P3 fits only Tue.
SESSIONS = "item,group,weight,room,knapsack\na,P1,6,r1,x\nb,P2,,r2,y\nc,P2,1,r3,\nd,P3,4,,z\ne,P4,9,r5,\n"


def messy_frame():
    columns = {
        "name": ["A", "B", None, "A", " D ", "Total"],
        "cost": pd.array([4, None, None, 5, 3, 12], "Int16"),
        "gain": np.array([3, 50, np.nan, 9, 4, 66], "float32"),
        "area": pd.Categorical(["n", "s", None, "n", "s", None]),
        "due": pd.to_datetime(["2027-01-02", None, None, "2027-03-04", None, None]),
    }
    return pd.DataFrame(columns)


def solved(source, **settings):
    return bikp.solve(bikp.read_knapsack(source, 8, "gain", "cost", skip_incomplete=True, **settings))


@pytest.fixture
def messy(tmp_path):
    (tmp_path / "in.csv").write_text(MESSY)
    return solved(tmp_path / "in.csv")


@pytest.fixture
def sessions(tmp_path):
    (tmp_path / "in.csv").write_text(SESSIONS)
    return bikp.assign(bikp.read_grouped(tmp_path / "in.csv", {"Mon": 6, "Tue": 4}, skip_incomplete=True))


def sheets(result, path):
    write_result(result, path)
    return {sheet.title: list(map(list, sheet.values)) for sheet in openpyxl.load_workbook(path)}


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(6),
        pd.Index([7, 7, 3, 3, 7, 1]),
        pd.date_range("2027", periods=6),
        pd.MultiIndex.from_arrays([["x", "x", None, "y", "y", None], ["p", "p", None, "q", "q", None]]),
    ],
)
def test_a_frame_comes_back_as_it_was_read(index):
    rows, before = messy_frame().set_axis(index), messy_frame().set_axis(index)
    front = solved(rows, item="name")
    rows.iloc[0, 1] = 99
    rows["later"] = 1
    edited = front.table(0)
    edited.iloc[0, 1] = 98
    expected = before.assign(chosen=[False, False, False, True, True, False])
    for own in (front, pickle.loads(pickle.dumps(front))):
        pd.testing.assert_frame_equal(own.table(0), expected)
    pd.testing.assert_frame_equal(before.assign(chosen=front.table(-1).chosen), expected)


def test_a_frame_with_a_row_of_units():
    rows = pd.DataFrame({"cost": ["EUR", 9, 5], "gain": ["points", 1, 1]})
    assert solved(rows).table().chosen.tolist() == [False, False, True]


def test_every_row_of_a_front_a_shortlist_and_a_part_adds_up_to_its_point():
    rows = pd.DataFrame(np.random.default_rng(0).integers(1, 9, (7, 4)), columns=["cost", "a", "b", "stock"])
    rows.loc[2, "a"] = None
    problem = bikp.read_knapsack(rows, 14, ["a", "b"], minimize="a", quantity="stock", skip_incomplete=True)
    front = bikp.solve(problem)
    for own in (front, front.shortlist(3), front.part([4, 1])):
        for k in np.arange(-len(own), len(own)):
            table = own.table(k)
            assert (table.chosen @ table[["a", "b"]].fillna(1000)).tolist() == own.points[k].tolist()
    assert front.table(-1).chosen.max() > 1


def test_a_file_keeps_its_skipped_rows_and_its_own_chosen(messy):
    table = messy.table()
    assert table.astype(object).where(table.notna(), None).to_dict("list") == {
        "name": [None, "A", "B", "A", "D", "Total"],
        "cost": ["EUR", 4, None, 5, 3, 12],
        "gain": ["points", 3, 50, 9, 4, 66],
        "zip": [None, "01234", "20000", "30000", "40000", None],
        "urgent": [None, True, False, False, True, None],
        "chosen_": [None, "old", None, "=1+1", None, None],
        "chosen": [False, False, False, True, True, False],
    }


def test_a_plain_file_is_what_pandas_reads(repository):
    path = repository / "data/examples/projects.csv"
    table = bikp.solve(bikp.read_knapsack(path, 100_000, "benefit")).table()
    pd.testing.assert_frame_equal(table.drop(columns="chosen"), pd.read_csv(path))


def test_a_table_can_be_read_again_and_again():
    table = pd.DataFrame({"cost": [9, 5], "gain": [1, 1], "chosen": ["mine", "too"]})
    table = solved(solved(table).table()).table()
    assert table.iloc[1].to_dict() == {"cost": 5, "gain": 1, "chosen_": "too", "chosen__": True, "chosen": True}


def test_arrays_give_their_own_numbers_and_names():
    problem = bikp.Knapsack([[3, 9], [4, 5]], [4, 5], 5, items="AB", criteria=["chosen", "weight"])
    expected = {"item": ["A", "B"], "chosen_": [3, 9], "weight": [4, 5], "chosen": [False, True]}
    assert bikp.solve(problem).table().to_dict("list") == expected
    assert list(bikp.solve(bikp.Knapsack([1], None, None)).table()) == ["item", "profit 1", "chosen"]


def test_a_benchmark_gives_its_own_numbers_and_names(tmp_path):
    (tmp_path / "in.txt").write_text("n 2\ni 4 3 1\ni 5 9 2\nW 5\n")
    expected = {"item": [1, 2], "profit 1": [3, 9], "profit 2": [1, 2], "weight": [4, 5], "chosen": [False, True]}
    assert bikp.solve(bikp.read_knapsack(tmp_path / "in.txt")).table().to_dict("list") == expected


@pytest.mark.parametrize("k", [1, -2, 0.0, "Best", True, None, [0]])
def test_a_bad_k_is_refused(messy, k):
    with pytest.raises(bikp.InputError, match="with 1 solution, k must be a whole number from -1 to 0"):
        messy.table(k)


def test_an_empty_front_has_no_table(messy):
    with pytest.raises(bikp.InputError, match="no solution is listed"):
        messy.part([]).table()


def test_a_plan_from_arrays_has_indices_or_names():
    def table(capacities):
        return bikp.assign(bikp.GroupedKnapsack([6, 9, 4], [0, 1, 2], [1, 1, 1], capacities)).table()

    assert list(table([6, 4])) == ["item", "group", "weight", "group reward", "knapsack"]
    assert table([6, 4]).knapsack.tolist() == [0, pd.NA, 1]
    assert table({"Mon": 6, "Tue": 4}).knapsack.fillna("").tolist() == ["Mon", "", "Tue"]


def test_a_plan_keeps_its_rows(sessions, tmp_path):
    rows = pd.read_csv(tmp_path / "in.csv")
    assert sessions.table().knapsack.fillna("").tolist() == ["Mon", "", "", "Tue", ""]
    pd.testing.assert_frame_equal(sessions.table().iloc[:, :-1], rows.rename(columns={"knapsack": "knapsack_"}))
    rows.index = [5, 5, 1, 1, 0]
    plan = pickle.loads(pickle.dumps(bikp.assign(bikp.read_grouped(rows, [6, 4], skip_incomplete=True))))
    assert rows.assign(day=plan.table().knapsack).day.tolist() == [0, pd.NA, pd.NA, 1, pd.NA]


def test_a_fronts_workbook_has_the_users_columns_and_skipped_rows(messy, tmp_path):
    book = sheets(messy, tmp_path / "out.xlsx")
    assert book["Items"][0] == [
        *("item", "chosen", "share of the solutions", "gain", "cost"),
        *("name", "zip", "urgent", "chosen_"),
    ]
    assert book["Items"][2] == ["A (row 8)", "always", 1, 9, 5, "A", "30000", "FALSE", "=1+1"]
    assert book["All rows"][0] == ["name", "cost", "gain", "zip", "urgent", "chosen_", "chosen", "skipped", "row"]
    assert [[row[0], *row[-3:]] for row in book["All rows"][2:]] == [
        ["A", "never", False, 5],
        ["B", None, True, 6],
        ["A", "always", False, 8],
        ["D", "always", False, 9],
        ["Total", None, True, 10],
    ]


def test_dates_stay_dates_in_a_workbook(tmp_path):
    items = sheets(solved(messy_frame()), tmp_path / "out.xlsx")["Items"]
    assert [row[-1] for row in items] == ["due", datetime.datetime(2027, 1, 2), datetime.datetime(2027, 3, 4), None]


def test_a_plans_files_have_names_and_the_users_columns(sessions, tmp_path):
    write_result(sessions, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines()[:2] == [
        "item,group,weight,knapsack,optimal",
        "a,P1,6,Mon,True",
    ]
    book = sheets(sessions, tmp_path / "out.xlsx")
    assert book["Sheet"] == [
        ["item", "group", "weight", "knapsack", "optimal", "room", "knapsack_"],
        ["a", "P1", 6, "Mon", True, "r1", "x"],
        ["d", "P3", 4, "Tue", True, None, "z"],
        ["e", "P4", 9, None, True, "r5", None],
    ]
    assert [row[-3] for row in book["All rows"]] == ["knapsack", "Mon", None, None, "Tue", None]


def test_odd_cells_reach_a_workbook(tmp_path):
    rows = pd.DataFrame({"weight": [1], "reward": 1, "far": np.inf, "ok": True, "on": pd.Timestamp("2027-01-02 03:04")})
    header, row = sheets(bikp.assign(bikp.read_grouped(rows, [1], reward="reward")), tmp_path / "out.xlsx")["Sheet"]
    assert header[-3:] == ["far", "ok", "on"] and row[-3:] == ["inf", True, pd.Timestamp("2027-01-02 03:04")]


def test_a_tradeoffs_file_has_names(sessions, tmp_path):
    write_result(bikp.tradeoff(sessions.problem, max_excess=0), tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())[-1]["knapsacks"] == ["Mon", "Tue", None]


def test_a_plan_goes_to_its_own_page(sessions, tmp_path, monkeypatch):
    monkeypatch.setattr(bikp.Plan, "to_html", lambda plan, path: path.write_text(repr(plan)))
    write_result(sessions, tmp_path / "out.HTML")
    assert (tmp_path / "out.HTML").read_text() == repr(sessions)


def test_the_manual_as_printed(repository, tmp_path, monkeypatch):
    shutil.copytree(repository / "data/examples", tmp_path / "data/examples")
    monkeypatch.chdir(tmp_path)
    page, made = (repository / "docs/results.md").read_text("utf-8"), {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), made)

    items = made["rows"].dropna()
    choices = subsets(len(items))
    choices = choices[choices @ items.cost.to_numpy() <= 900_000]
    points = choices @ items[["benefit", "risk"]].to_numpy()

    def front_of(some):
        return sorted(
            {
                (b, r)
                for b, r in some
                if ((some[:, 0] >= b) & (some[:, 1] <= r) & (some != (b, r)).any(axis=1)).sum() == 0
            }
        )

    assert made["funded"].benefit.sum() == points[points[:, 1] <= 20, 0].max()
    assert made["marked"].chosen.equals(pd.read_csv("choice.csv", index_col="project").chosen)
    is_other = (choices != items.index.isin(made["funded"].index)).any(axis=1)
    assert list(map(tuple, made["others"].points)) == front_of(points[is_other]) != front_of(points)
    assert list(map(tuple, made["without"].points)) == front_of(points[choices @ (items.index == "Web shop") == 0])
    assert made["minutes"].to_dict() == dict(zip(("Mon", "Tue"), made["plan"].loads, strict=True))
