"""Expressions, averages, shares and conditions, against their plain meaning."""

import datetime
import itertools
import operator
import shlex
import warnings
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp.cli import main
from bikp.io.summary import summary
from bikp.rules import Measure

pytestmark = pytest.mark.filterwarnings("error::bikp.InputWarning")
ORDERS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
UNSIGNED = {"a": lambda r: r["a"], "count": lambda r: 1, "a / 3 + 2 * count": lambda r: r["a"] / 3 + 2}
TOTALS = UNSIGNED | {"b": lambda r: r["b"], "(1 - a) * b": lambda r: (1 - r["a"]) * r["b"]}
TOTALS |= {"-(a - 0.001k*b)": lambda r: r["b"] - r["a"], "2*a": lambda r: 2 * r["a"]}
CONDITIONS = {
    "": lambda r: True,
    " where b >= 0": lambda r: r["b"] >= 0,
    " where a < 1 and zone != N": lambda r: r["a"] < 1 and r["zone"] != "N",
    " where zone = N or S": lambda r: r["zone"] in ("N", "S"),
    " where tags has x": lambda r: "x" in r["tags"].split(";"),
}


def tenths(least):
    return st.sampled_from([F(k, 10) for k in (-10, -1, 0, 1, 2, 3, 5, 10, 20) if k >= least])


@settings(max_examples=150, deadline=None)
@given(st.data(), st.sampled_from(["total", "average", "share"]), st.sampled_from(list(ORDERS)), st.booleans())
def test_a_rule_allows_exactly_what_it_says(data, kind, sign, per):
    rows = [
        {"a": data.draw(tenths(0)), "b": data.draw(tenths(-10)), "most": data.draw(st.integers(0, 2))} | rest
        for rest in ({"zone": z, "tags": t} for z, t in zip(["N", "S", "N", ""], ["x;y", "x", "xy", ""], strict=True))
    ]
    lefts = {"total": list(TOTALS), "share": list(UNSIGNED), "average": [key for key in TOTALS if key != "count"]}
    left = data.draw(st.sampled_from(lefts[kind]))
    right = data.draw(st.sampled_from(["", *TOTALS])) if kind == "total" else ""
    where = data.draw(st.sampled_from(list(CONDITIONS)[kind == "share" and not per :]))
    limit = data.draw(st.sampled_from([F(0), F(1, 3), F(1, 2), F(1), F(3, 10)]))
    prefix = {"total": "", "average": "average ", "share": "share of "}[kind]
    text = f"{prefix}{left} {sign} {limit}{f' + {right}' if right else ''}{where}{' per zone' if per else ''}"
    table = pd.DataFrame(rows).astype({"a": float, "b": float}).assign(name=list("PQRS"), gain=1)
    with warnings.catch_warnings(action="ignore"):
        problem = bikp.read_knapsack(table, criteria="gain", rules=text, quantity="most")

    for counts in itertools.product(*(range(row["most"] + 1) for row in rows)):
        chosen = [row for row, count in zip(rows, counts, strict=True) for _ in range(count)]
        pieces = problem.pieces.scattered(np.array(counts))
        for zone, rule, linear in zip(["N", "S"] if per else [None], problem.rules, problem.rule_rows, strict=True):
            own = [row for row in chosen if CONDITIONS[where](row) and zone in (None, row["zone"])]
            total = F(sum(map(TOTALS[left], own)) - (sum(map(TOTALS[right], own)) if right else 0))
            divisor = {"total": 1, "average": len(own), "share": sum(map(TOTALS[left], chosen))}[kind]
            holds = divisor == 0 or ORDERS[sign](total / divisor, limit)
            assert all(row.lower <= row.values @ pieces[row.items] <= row.upper for row in linear) == holds, text
            amount, measure = rule.measure.amount(np.array(counts)), rule.measure
            stated = measure.at_most if measure.at_least is None else measure.at_least
            assert (amount is None or ORDERS[sign](amount, stated)) == holds, text
            if not right and divisor:
                assert amount == total / divisor * (100 if kind == "share" else 1)


TABLE = pd.DataFrame(
    {
        "name": ["A", "a", "O'Neil", "Parks and Rec"],
        "a": [1, 2, 3, 4],
        "b": [10, 20, 30, 40],
        "a + b": [5, 6, 7, 8],
        "Average age": [3, 1, 4, 1],
        "cost per case": [2, 7, 1, 8],
        "2027": [9, 8, 7, 6],
        "3": [1, 1, 1, 1],
        "rate": ["10%", "20%", "30%", "40%"],
        "komma": ["1,5", "2,5", "0,5", "1"],
        "gaps": [1, None, 3, 4],
        "team": ["Health and Safety", "Health", "OR", "<18"],
        "themes": ["art, sport", "sport", "e-sport|art", ""],
        "start": [datetime.date(2027, month, 1) for month in (1, 4, 7, 10)],
    }
)


def read(rule):
    return bikp.read_knapsack(TABLE, criteria="b", rules=rule, item="name")


@pytest.mark.parametrize(
    ("rule", "values", "at_most"),
    [
        ("a + b <= 2027", [5, 6, 7, 8], 2027),
        ("a+b <= 34M", [11, 22, 33, 44], 34_000_000),
        ("'a' + \"b\" <= $1.5k", [11, 22, 33, 44], 1500),
        ("average AGE <= (12)", [3, 1, 4, 1], -12),
        ("2 * cost per case - 2027 <= 1e-1", [-5, 6, -5, 10], F(1, 10)),
        ("50% * b <= 1 000", [5, 10, 15, 20], 1000),
        ("rate * b <= 30% * 10", [1, 4, 9, 16], 3),
        ("1,5 * komma <= 2,5", [2.25, 3.75, 0.75, 1.5], 2.5),
        ("4 > count", [1, 1, 1, 1], 3),
    ],
)
def test_the_amounts_of_an_expression(rule, values, at_most):
    (made,) = read(rule).rules
    assert (made.values.tolist(), made.at_least, made.at_most) == (values, None, at_most)


@pytest.mark.parametrize(
    ("condition", "items"),
    [
        ("team = Health and Safety", [0]),
        ("team = health and a > 1", [1]),
        ("team = Health and Safety or OR or <18", [0, 2, 3]),
        ("team = Health or team = OR", [1, 2]),
        ("team != Health or OR", [0, 3]),
        ("item = 'O''Neil' or Parks and Rec", [2, 3]),
        ("row number = 1", [1]),
        ("themes has ART", [0, 2]),
        ("themes has sport and themes has art", [0]),
        ('themes = ""', [3]),
        ('gaps >= 3 and gaps != ""', [2, 3]),
        ("rate > 20% and rate <= 0.3", [2]),
        ("komma >= 1,5", [0, 1]),
        ("a = 2.0", [1]),
        ("start >= 2027-04-01 and start < 2027-10-01", [1, 2]),
    ],
)
def test_the_rows_of_a_condition(condition, items):
    assert read(f"count = 0 where {condition}").rules[0].items.tolist() == items


@pytest.mark.parametrize(
    ("rule", "place", "cause"),
    [
        ("a + cots per case <= 3", "cots per case", "the nearest is 'cost per case'"),
        ("b / a >= 4", "a", "only a number can divide"),
        ("b / (1 - 1) >= 4", "(1 - 1)", "by zero"),
        ("2 * (a - b <= 4", "(", "not closed"),
        ("a * count <= 4", "a * count", "only by a number"),
        ("a + 5 <= 9", "5", "once, or for each item"),
        ("b >= a + 10%", "10%", "of what"),
        ("b >= 4 a", "4 a", r"write 4 \* a"),
        ("b <= 4m", "4m", "M for millions"),
        ("3 * a <= 4", "3", "a column or a number"),
        ("1 <= count <= 2", "<=", "two rules"),
        ("count where a = 1 <= 2", "where", "limit comes before"),
        ("average a >= b", "b", "must be a number"),
        ("average rate <= 30", "30", "in percent"),
        ("share of b >= 30 where a = 1", "30", "between 0% and 100%"),
        ("share of b >= 30%", "", "whose share"),
        ("count = 0 where a = 1 or b = 10", "b =", "not conditions"),
        ("count = 0 where team = Health or Helth", "Helth", "the nearest is 'Health'"),
        ("count = 0 where team > 3", "3", "neither numbers nor dates"),
        ("count = 0 where start > 01/02/2027", "01/02/2027", "such as 2027-03-31"),
        ("count = 0 where themes has spo", "spo", "no row has the tag"),
        ("count = 0 where themes = art", "art", "write themes has art"),
    ],
)
def test_an_error_points_at_its_place(rule, place, cause):
    with pytest.raises(bikp.InputError, match=cause) as caught:
        read(rule)
    *_, text, carets = str(caught.value).splitlines()
    assert text.strip() == rule and text[carets.index("^") : len(carets)] == place


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("count = 0 where gaps > 1", "row 1, column 'gaps': the cell is empty"),
        ("gaps * a <= 1", "row 1, column 'gaps': the cell is empty"),
        ("share of a - 2 * count <= 50% per team", "row 0, column 'a': a - 2 . count is -1, but cannot be negative"),
    ],
)
def test_a_cell_that_a_rule_cannot_use(rule, cause):
    with pytest.raises(bikp.InputError, match=cause):
        read(rule)


@pytest.mark.parametrize(
    ("rule", "notice"),
    [
        ("count = 0 where themes = sport", "write themes has sport"),
        ("count = 0 where a > 9", "no row meets"),
        ("share of b >= 30% per team", "4 sets would make 120%"),
    ],
)
def test_a_rule_that_hardly_means_what_it_says_gets_a_notice(rule, notice):
    with pytest.warns(bikp.InputWarning, match=notice):
        read(rule)


def test_a_suffix_beside_a_column_in_millions_gets_a_notice():
    with pytest.warns(bikp.InputWarning, match="34M is 34,000,000"):
        bikp.read_knapsack(pd.DataFrame({"cost ($M)": [1], "gain": [2]}), rules="cost <= 34M")


@pytest.mark.parametrize(
    ("amount", "shown"),
    [("31.14", "31.1"), ("29.96", "29.96"), ("30.0004", "30.0004"), ("30", "30"), ("0.012", "0.012"), ("0", "0")],
)
def test_a_rounded_figure_stays_on_its_side_of_the_limit(amount, shown):
    measure = Measure(np.array([0]), np.array([F(amount)]), np.array([1]), 30, None, unit="%")
    assert measure.in_words(np.array([1])) == f"{shown}%, at least 30%"


def test_the_summary_says_how_each_rule_stands():
    rules = ["share of b >= 30% where a > 3", "average a > 2", "b >= 4 * a", "a <= 4 per team"]
    assert summary(bikp.solve(read(rules))).splitlines()[-5:-1] == [
        "  share of b >= 30% where a > 3: 40% of the b, at least 30%",
        "  average a > 2: 2.5 on average, more than 2",
        "  b >= 4 * a: 10 times the a, at least 4",
        "  a <= 4 per team: 4, at most 4 (the closest set is team <18)",
    ]


def test_expressions_as_criteria_and_weights(tmp_path):
    (path := tmp_path / "cases.csv").write_text(
        "Plan,for,next,year,only\n\nitem,gain,price,cases\nV,0.5,2,1000.5\nS,9,300,20\nT,0.1,1,4000\nTotal,9.6,303,5020.5\n"
    )
    with pytest.warns(bikp.InputWarning, match="left out as a total"):
        problem = bikp.read_knapsack(path, 5000, ["gain*cases", "Count", "-price"], "price*cases", "count")
    assert (problem.criteria, problem.minimize) == (("gain*cases", "count", "-price"), ("count",))
    assert bikp.solve(problem).points.tolist() == [[0, 0, 0], [400, 1, -1], [500.25, 1, -2]]
    with warnings.catch_warnings(action="ignore"):
        main([*shlex.split(problem.origin.command)[1:], "--output", str(tmp_path / "out.csv")])
    assert pd.read_csv(tmp_path / "out.csv")["gain*cases"].tolist() == [0, 400, 500.25]
    assert bikp.read_knapsack(TABLE, 9, "a*b", "count", "b * a").minimize == ("a*b",)
    with pytest.raises(bikp.InputError, match="put quotes around an expression"):
        bikp.read_knapsack(TABLE, 9, "b", ["a", "+", "b"])
    with pytest.raises(bikp.InputError, match=r"write 10 \* count"):
        bikp.read_knapsack(TABLE, 9, "10 - a", "b")
    with pytest.raises(bikp.InputError, match="a - b is -9, but cannot be negative"):
        bikp.read_knapsack(TABLE, 9, "a", "a - b")


def test_a_limit_with_a_column_in_it_is_reported_as_one_total():
    table = pd.DataFrame({"FY27": [3, 1], "FY28": [2, 5], "gain": [1, 1]})
    (rule,) = bikp.read_knapsack(table, criteria="gain", rules="FY28 <= 20 - 2 * FY27").rules
    assert rule.measure.in_words(np.array([1, 1])) == "15 as FY28 + 2 * FY27, at most 20"


def test_a_limit_that_lacks_its_suffix_gets_a_notice():
    table = pd.DataFrame({"FY27": [0, 300_000, 900_000, 120_000], "gain": [1, 2, 3, 4]})
    with pytest.warns(bikp.InputWarning, match="is a k or an M missing"):
        bikp.read_knapsack(table, criteria="gain", rules="FY27 <= 2.5")
