"""A rule means the same however its cells are spelled, and whichever side comes first."""

import datetime
import itertools
import warnings
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp.io import conditions, links, scanner, values
from bikp.io.source import load
from bikp.io.summary import summary

pytestmark = pytest.mark.filterwarnings("error::bikp.InputWarning")
# For each kind of column, its values, each with its spellings.
KINDS = [
    [["5", "5.0", "5.00", 5, 5.0, "05", "+5", "5e0"], ["2.5", "2.50", 2.5], ["-1", "−1", -1.0]],
    [["yes", "Y", "TRUE", True, "x", 1, "1.0", "✓"], ["no", "N", False, "0", "nein"]],
    [
        ["2027-03-01", "2027/3/1", "1 Mar 2027", "March 1, 2027", datetime.datetime(2027, 3, 1), "2027-03-01T00:00"],
        ["2027-01-03", datetime.date(2027, 1, 3), "03-Jan-2027"],
    ],
    [["St Anne's", "ST ANNE’S", "St\u00a0Anne`s"], ["North-East", "North–East", "North\u200b-East"], ["Other"]],
]


def frame(cells, name="kind"):
    names = [f"P{k}" for k in range(len(cells))]
    return pd.DataFrame({"item": names, "gain": 1, name: pd.Series(cells, dtype=object)})


def sets(cells, rule, name="kind"):
    problem = bikp.read_knapsack(frame(cells, name), criteria="gain", rules=f"count <= 1 {rule}")
    return [rule.items.tolist() for rule in problem.rules]


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.data(), st.sampled_from(KINDS))
def test_respelled_cells_give_the_same_sets(data, kind):
    meant = [*range(len(kind)), *data.draw(st.lists(st.integers(0, len(kind) - 1), max_size=4))]
    cells = [data.draw(st.sampled_from(kind[value])) for value in meant]
    wanted = data.draw(st.sampled_from(meant))
    typed = data.draw(st.sampled_from(kind[wanted]))
    holders = [[k for k, own in enumerate(meant) if own == value] for value in range(len(kind))]
    with warnings.catch_warnings(action="ignore"):
        assert sets(cells, "per kind") == holders
        assert sets(cells, f"where kind = {typed}") == [holders[wanted]]
        assert sets(cells, f"where kind != {typed}") == [[k for k, own in enumerate(meant) if own != wanted]]


SIDES = {
    "a": lambda a, b: a,
    "(1 - a) * (3 - b)": lambda a, b: (1 - a) * (3 - b),
    "2 * (a + 1) * (b - 1) / 4": lambda a, b: (a + 1) * (b - 1) / 2,
    "(1 - a) * (1 - b) * (2 + a)": lambda a, b: (1 - a) * (1 - b) * (2 + a),
    "b - (2 * (1 - a)) * (1 + b) + count": lambda a, b: b - 2 * (1 - a) * (1 + b) + 1,
}
HALVES = st.integers(-4, 6).map(lambda k: F(k, 2))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.permutations(list(SIDES)), st.lists(st.tuples(HALVES, HALVES), min_size=3, max_size=3), st.booleans())
def test_a_product_is_computed_row_by_row_on_either_side(sides, rows, is_strict):
    left, right = sides[:2]
    table = pd.DataFrame(rows, columns=["a", "b"], dtype=float).assign(gain=1)
    equal = "" if is_strict else "="
    problem = bikp.read_knapsack(table, criteria="gain", rules=[f"{left} <{equal} {right}", f"{right} >{equal} {left}"])
    for chosen in itertools.product([0, 1], repeat=3):
        room = sum(SIDES[right](*row) - SIDES[left](*row) for row in itertools.compress(rows, chosen))
        for (row,) in problem.rule_rows:
            holds = row.lower <= row.values @ np.array(chosen)[row.items] <= row.upper
            assert holds == (room > 0 if is_strict else room >= 0)


SPELLING = "item,cost,benefit,risk\nA,1,10,5\nB,1,20,5.0\nC,1,1,2.5"
BRACKETS = "item,cost,benefit,risk,waste\nA,10,1,0.5,20\nB,20,2,0.1,30\nC,30,3,0.2,50"


def solved(tmp_path, text, rule):
    (path := tmp_path / "items.csv").write_text(text, "utf-8")
    return bikp.solve(bikp.read_knapsack(path, 100, "benefit", rules=rule))


@pytest.mark.parametrize(
    ("text", "rule", "best"),
    [
        (SPELLING, "count = 0 where risk = 5", 1),
        (SPELLING, "count = 0 where risk != 5", 30),
        (SPELLING, "count <= 1 per risk", 21),
        (BRACKETS, "cost <= (1 - risk) * (100 - waste)", 6),
        (BRACKETS, "(1 - risk) * (100 - waste) >= cost", 6),
        ("item,cost,benefit,early\nA,50,9,Y\nB,50,8,No\nC,50,2,Yes", "count >= 1 where early = yes", 17),
    ],
)
def test_the_best_total(tmp_path, text, rule, best):
    assert solved(tmp_path, text, rule).points.tolist() == [[best]]


def test_one_school_spelled_two_ways_is_one_set_of_the_summary(tmp_path):
    text = "item,cost,benefit,school\nA,10,9,St Anne's\nB,10,8,St Anne’s\nC,5,2,Northfield"
    with pytest.warns(bikp.InputWarning, match="""both "St Anne's" and 'St Anne’s', which count as one value"""):
        front = solved(tmp_path, text, "cost <= 12 per school")
    assert front.points.tolist() == [[11]]
    assert summary(front).splitlines()[-1] == "    St Anne's: 10; Northfield: 5"


def test_a_number_that_counts_once_inside_a_product_is_pointed_out(tmp_path):
    with pytest.warns(bikp.InputWarning, match="counts once, not for each item"):
        assert solved(tmp_path, BRACKETS, "cost <= 50 * (1 - risk)").points.tolist() == [[3]]
    assert solved(tmp_path, BRACKETS, "cost <= 50 * (count - risk)").points.tolist() == [[6]]


@pytest.mark.parametrize(
    "cells",
    [
        ["St Anne's", "St. Annes"],
        ["North East", "North-East"],
        ["Zürich", "Zurich"],
        ["Arts & Crafts", "Arts and Crafts"],
        ["Northfield", "Northfeild"],
        ["North", "<b>North</b>&nbsp;"],
        ["North", "**North**"],
        ["North", "North\nsince May"],
        ["Ward 01", "Ward 1"],
        ["2027-03-31", "31/03/2027"],
    ],
)
def test_values_that_are_merely_alike_stay_apart_with_a_warning(cells):
    for rule, expected in (("per kind", [[0], [1]]), (f"where kind = {cells[0]}", [[0]])):
        with pytest.warns(bikp.InputWarning, match="which count as different"):
            assert sets(cells, rule) == expected


@pytest.mark.parametrize(
    "cells",
    ["X Y", "X Y Z", "N F", "N S E W", "A A- A+", "1-2 12", "<18 >18", "FY2027 FY2028", "North South", "NO SI DE"],
)
def test_different_values_stay_apart_in_silence(cells):
    assert sets(cells.split(), "per kind") == [[k] for k in range(len(cells.split()))]


def test_a_rule_per_an_empty_column_is_pointed_out():
    table = frame(["", ""])
    with pytest.warns(bikp.InputWarning, match="limits nothing"):
        bikp.read_knapsack(table, 1, "gain", "count", rules="count <= 1 per kind")


def test_codes_are_not_numbers():
    with pytest.warns(bikp.InputWarning, match="'1.1' and '1.10', which count as different"):
        assert sets(["1.1", "1.10", "2", "2.0"], "per code", "code") == [[0], [1], [2, 3]]
    with pytest.warns(bikp.InputWarning, match="'1.1' and '1.10', which count as one value"):
        assert sets(["1.1", "1.10"], "per kind") == [[0, 1]]
    assert sets(["007", "008"], "where code = 7", "code") == [[0]]


def test_an_empty_cell_is_no_but_not_zero_or_north():
    assert sets(["x", ""], "where kind = no") == [[1]]
    with pytest.warns(bikp.InputWarning, match="empty cells of kind count as no"):
        assert sets(["yes", "", "no"], "where kind = no") == [[1, 2]]
    assert sets(["yes", "", "no"], 'where kind = ""') == [[1]]
    assert sets([1, "", 0], "where kind = 0") == [[2]]
    assert sets(["N", ""], "where kind = N") == [[0]]


def test_a_day_has_all_its_times():
    cells = ["2027-03-01 09:00", "2027/3/1 9:00:00", "2027-03-01 14:00", "2027-03-02"]
    assert sets(cells, "where kind = 2027-03-01") == [[0, 1, 2]]
    assert sets(cells, "per kind") == [[0, 1], [2], [3]]


def test_needs_and_excludes_find_a_respelled_name():
    table = pd.DataFrame({"item": ["St Anne's", "A-1", "7"], "gain": 1})
    table = table.assign(needs=["A–1 or 7.0", "", "0.0"], excludes=["", "St Anne’s", ""])
    problem = bikp.read_knapsack(table, criteria="gain", needs="needs", excludes="excludes")
    assert [rule.name for rule in problem.rules] == ["St Anne's needs A-1 or 7", "A-1 excludes St Anne's"]


def test_groups_get_one_spelling():
    table = load(frame(["O'Neil", "O’Neil", "5", "5.0", "X", "Y"]), ["gain"], None, None, None).table
    with pytest.warns(bikp.InputWarning, match="one value"):
        assert values.group_names(table, table.columns[2], range(6)) == ["O'Neil", "O'Neil", "5", "5", "X", "Y"]


@pytest.mark.parametrize("shape", ["rules", "needs", "sum"])
def test_work_follows_the_length_of_the_rules(monkeypatch, shape):
    work, folded = [], values.folded
    for module in (values, links, scanner):
        monkeypatch.setattr(module, "folded", lambda cell: work.append(len(str(cell))) or folded(cell))
    monkeypatch.setattr(conditions, "bisect_left", lambda rows, row: work.append(1) or rows.index(row))

    def letters(size):
        names = [f"P{k}" for k in range(100, 100 + size)]
        table, options = pd.DataFrame({"item": names, "gain": 1}), {"rules": "count <= 1"}
        if shape == "rules":
            options = {"rules": [f"count <= 1 where item = {a} or {b}" for a, b in itertools.pairwise(names)]}
        elif shape == "needs":
            table["needs"], options["needs"] = [" or ".join(names[1:])] + [""] * (size - 1), "needs"
        else:
            table, options = pd.DataFrame(1, range(2), ["gain", *names]), {"rules": " + ".join(names) + " <= 9"}
        work.clear()
        bikp.read_knapsack(table, criteria="gain", **options)
        return sum(work)

    assert letters(160) < 2.5 * letters(80)


@pytest.mark.parametrize("cell", ["x" * 140_000, "x " * 50_000], ids=["longer than a field", "shorter"])
def test_a_huge_cell_of_needs_is_refused_in_few_words(cell):
    with pytest.raises(bikp.InputError, match="column 'kind'") as error:
        bikp.read_knapsack(frame([cell, ""]), 1, "gain", "count", needs="kind")
    assert len(str(error.value)) < 300


HUGE = "1e99 * 1e99 * 1e99"


@pytest.mark.parametrize(
    "rule",
    [
        f"gain <= {HUGE} * 1e99",
        f"gain / ({HUGE}) / 1e99 <= 1",
        f"{HUGE} * 1000 * count + {HUGE} * 1000 * count <= 1",
        f"{HUGE} * kind <= 1",
    ],
)
def test_a_number_beyond_floats_is_refused(rule):
    with pytest.raises(bikp.InputError, match="1e300"):
        bikp.read_knapsack(frame([1e30, 1]), criteria="gain", rules=rule)


def test_a_huge_cell_in_a_file_is_named_as_such(tmp_path):
    (tmp_path / "in.csv").write_text(f"item,gain,needs\nA,1,{'x' * 140_000}\nB,2,\n")
    with pytest.raises(bikp.InputError, match=r"row 2: a cell is longer than 131,072 characters$"):
        bikp.read_knapsack(tmp_path / "in.csv", 1, "gain", "count", needs="needs")
