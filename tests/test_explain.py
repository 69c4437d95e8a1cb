"""Every value against brute force, and the command as an analyst uses it."""

import itertools
import json
import math
import re
import signal
import time
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp import cli
from bikp.explaining import questions, solver, words
from bikp.study.benchmarks.explanations import measure_explanation

RULES = {  # Whether counts obey each, with its limit loosened by the share s.
    "count >= 2": lambda t, x, s: x.sum() >= 2 * (1 - s),
    "a <= 40 per set": lambda t, x, s: all((t["a"] * x)[t["set"] == k].sum() <= 40 * (1 + s) for k in "pq"),
    "b < 40": lambda t, x, s: t["b"] @ x < 40 * (1 + s),
    "average b > 20": lambda t, x, s: not x.any() or t["b"] @ x > 20 * (1 - s) * int(x.sum()),
    "share of cost <= 60% where set = p": lambda t, x, s: (
        (t["cost"] * x)[t["set"] == "p"].sum() <= Fraction(3, 5) * (1 + s) * int(t["cost"] @ x)
    ),
}
TABLE = "item,cost,gain,area,last\nA,11,6.5,<b>N</b>,yes\n=B,10,5,<b>N</b>,x\nC,10,3,S,\nD,30,9,S,no\n"


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(list(RULES)), max_size=2), *[st.booleans()] * 3)
def test_every_value_agrees_with_brute_force(seed, rules, has_quantities, is_given, on_highs):
    rng, rules = np.random.default_rng(seed), sorted(rules)
    table = {name: rng.integers(-5 if name == "a" else 1, 35, 5) for name in ("a", "b", "cost")}
    table |= {"set": np.array(list("ppqqp")), "most": rng.integers(0, 4, 5) if has_quantities else np.ones(5, int)}
    criteria, capacity = ["a", "b"][: rng.integers(1, 3)], int(rng.integers(40, 100))
    signs = rng.choice([1, 1, -1], len(criteria))
    minimize = [name for name, sign in zip(criteria, signs, strict=True) if sign < 0]
    frame, quantity = pd.DataFrame(table | {"item": list("ABCDE")}), "most" if has_quantities else None
    problem = bikp.read_knapsack(frame, capacity, criteria, "cost", minimize, rules=rules, quantity=quantity)
    plans = np.array(list(itertools.product(*(range(most + 1) for most in table["most"]))))
    checks = [lambda t, x, s: t["cost"] @ x <= capacity * (1 + s), *(RULES[rule] for rule in rules)]
    holds, loosely = (
        np.array([[check(table, x, share) for x in plans] for check in checks]) for share in (0, Fraction(1, 20))
    )
    plan = plans[rng.integers(len(plans))] if is_given or not holds.all(axis=0).any() else None
    with patch.object(solver, "_has_several_rows", lambda *_: on_highs):
        answer = bikp.explain(problem, plan, threads=int(rng.integers(1, 4)))

    own = (plans == answer.solution).all(axis=1).argmax()
    totals = plans @ np.array([table[name] for name in criteria]).T * signs
    reaches = (totals[:, 1:] >= totals[own, 1:]).all(axis=1)

    def best(*conditions):
        return max(totals[reaches & np.all(conditions, axis=0), 0].tolist(), default=-math.inf)

    top = best(*holds) if best(*holds) > -math.inf else math.nan
    others = [[np.ones(len(plans), bool), *np.delete(holds, k, axis=0)] for k in range(len(checks))]
    losses = [top - best(*holds, (plans[:, j] > 0) != (plans[own, j] > 0)) for j in range(5)]
    np.testing.assert_array_equal(answer.items["loss"], losses)
    np.testing.assert_array_equal(answer.limits["gain_without"], [best(*rest) - top for rest in others])
    more = [best(*rest, loose) - top for rest, loose in zip(others, loosely, strict=True)]
    np.testing.assert_array_equal(answer.limits["gain_with_more"], more)
    assert answer.broken == [name for name, met in zip(["cost", *rules], holds[:, own], strict=True) if not met]
    assert answer.complete and answer.items["proved"].all() and answer.limits["proved"].all()
    assert plan is not None or totals[own, 0] == top


def test_a_city_agrees_with_highs():
    row = measure_explanation("city, 16", 0)["summary"][0]
    assert row["complete"] and row["programs"] > 16 and row["differences"] == 0


@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"max_gap": 0.1}])
def test_an_unproved_value_is_marked_and_within_its_margin(stop, tmp_path):
    gains, weights = np.random.default_rng(0).integers(100, 999, (2, 25))
    problem = bikp.Knapsack([gains], weights, 5000)
    truth = bikp.explain(problem)
    rough = bikp.explain(problem, truth.solution, **stop)
    assert not rough.complete and not rough.items["proved"].all()
    for table, column in (("items", "loss"), ("limits", "gain_without"), ("limits", "gain_with_more")):
        ours, right = getattr(rough, table), getattr(truth, table)
        assert not ((ours[column] - right[column]).abs() > ours["margin"]).any()
    rough.to_html(tmp_path / "plan.html")
    assert re.search(r'"number">(\?|\d+ to \d)', (tmp_path / "plan.html").read_text("utf-8"))


def test_ctrl_c_gives_what_is_known():
    def interrupt(self, item, monitor):
        signal.raise_signal(signal.SIGINT)
        while not monitor.stopped:
            time.sleep(0.01)
        return False

    with patch.object(questions.Questions, "_ask_of_item", interrupt), pytest.raises(bikp.Interrupted) as stop:
        bikp.explain(bikp.Knapsack([[6, 5, 3]], [11, 10, 10], 20), threads=1)
    answer = stop.value.result
    assert answer.limits["gain_without"].tolist() == [6] and not answer.items["proved"].any()


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(TABLE)
    return lambda *flags: cli.main(["explain", "in.csv", "--capacity", "20", *flags])


def test_a_given_plan_is_judged(run, capsys, tmp_path):
    run("--plan", "Last", "--output", "plan.html", "--title", "<i>2027")
    page = (tmp_path / "plan.html").read_text("utf-8")
    for text in (capsys.readouterr().out, page):
        assert all(part in text for part in ("gain 11.50", "BROKEN: 21, at most 20", "Add (1): C.", "Drop (1): A."))
    assert "Spend by area" in page and "&lt;i&gt;2027" in page and "<b>N" not in page


def test_the_spend_is_not_split_by_the_plans_own_column(run, tmp_path):
    (tmp_path / "in.csv").write_text("item,cost,gain,last\nA,11,6,yes\nB,10,5,no\nC,10,3,no\n")
    run("--output", "best.html")
    run("--plan", "Last", "--output", "given.html")
    assert "Spend by last" in (tmp_path / "best.html").read_text("utf-8")
    assert "Spend by last" not in (tmp_path / "given.html").read_text("utf-8")


@pytest.mark.parametrize("ending", ["csv", "xlsx", "json"])
def test_a_table_has_the_input_beside_the_answers(run, tmp_path, ending):
    run("--output", str(path := tmp_path / f"plan.{ending}"))
    if ending == "json":
        table = pd.DataFrame(json.loads(path.read_text("utf-8")))
    else:
        table = pd.read_csv(path) if ending == "csv" else pd.read_excel(path, engine="calamine")
    ours = ["chosen", "loss", "proved", "margin", "loss_at_least", "loss_at_most"]
    assert list(table) == ["item", "cost", "gain", "area", "last", *ours]
    assert table["chosen"].tolist() == [False, True, True, False]
    assert list(map(float, table["loss"])) == [1.5, 1.5, 1.5, math.inf]
    assert table["item"][1] == ("'=B" if ending == "csv" else "=B")


CAPS = ["FY27 <= 2.5M", "FY27 + FY28 <= 5M", "FY27 + FY28 + FY29 <= 7.5M"]
MINIMA = ["share of FY27 + FY28 + FY29 >= 45% where deprived = yes", "average score >= 4"]
CAPITAL = Path(__file__).parents[1] / "data/examples/capital.csv"


def capital(path, rules, *flags):
    typed = [f"--rule={rule}" for rule in rules]
    cli.main(["explain", str(CAPITAL), "--criteria", "benefit", *typed, *flags, "--output", str(path)])


def capital_page(tmp_path, rules, *flags):
    """With a bar between cells."""
    capital(path := tmp_path / "plan.html", rules, *flags)
    return re.sub(r"</t[dh]><t[dh][^>]*>", "|", path.read_text("utf-8"))


def test_without_weights_the_spend_is_the_largest_capped_total(tmp_path):
    page = capital_page(tmp_path, CAPS + MINIMA)
    table = pd.read_csv(CAPITAL)
    chosen = table[[f">{name}|{district}" in page for name, district in table[["project", "district"]].to_numpy()]]
    spent = chosen.loc[chosen["deprived"] == "yes", ["FY27", "FY28", "FY29"]]
    assert "Spend by deprived" in page and "|Items|FY27 + FY28 + FY29|Share" in page
    assert f">yes|{len(spent)}|{spent.sum().sum():,}|" in page
    totals = "|".join(f"{chosen[name].sum():,}" for name in ("FY27", "FY28", "FY29", "benefit"))
    assert f">Total|||{totals}|||<" in page
    assert "Number of items by deprived" in capital_page(tmp_path, ["count <= 5", "FY27 <= 1M where deprived = no"])


def test_totals_count_every_copy(tmp_path):
    bikp.explain(bikp.Knapsack([[5, 1]], [3, 1], 10, quantities=[3, 3])).to_html(path := tmp_path / "plan.html")
    assert re.findall(r">(\d+)<", path.read_text("utf-8").split("Total of all taken")[1]) == ["16", "10", "4"]


def test_limits_are_plain_and_a_minimum_is_no_bar(tmp_path):
    page = capital_page(tmp_path, CAPS + MINIMA)
    assert ">average score at least 4|" in page and "&gt;=" not in page and page.count("<circle") == len(MINIMA)
    assert "benefit gained without it" in page and "taken whole" in page and "not of this one" not in page


def test_a_beaten_plan_shows_changes_and_whose_values_they_are(tmp_path, capsys):
    page = capital_page(tmp_path, CAPS + MINIMA, "--plan", "last plan")
    assert page.count("|drop<") == page.count("|add|") == 5 and re.search(r">Flood wall\|[\d,]+\|add", page)
    for text in (page, capsys.readouterr().out):
        assert "those of the best plan" in text and "Nearest miss" not in text and "Easiest" not in text


def test_a_workbook_names_its_sheets_and_units(tmp_path):
    capital(path := tmp_path / "plan.xlsx", [CAPS[0], MINIMA[0]])
    sheets = pd.read_excel(path, sheet_name=None, engine="calamine")
    assert list(sheets) == ["Items", "Limits", "Summary"] and sheets["Limits"]["unit"].fillna("").tolist() == ["", "%"]


def test_the_words_fit_the_criteria():
    problem = bikp.Knapsack([[6, 5, 3], [4, 2, 3]], [11, 10, 10], 20, criteria=["risk", "jobs"], minimize=["risk"])
    text = words.summary(bikp.explain(problem, [0, 1, 1]))
    assert "no plan that is as good in jobs has less risk" in text and "dropping it saves 0" in text


def test_what_is_unknown_is_said_once():
    gains, weights = np.random.default_rng(0).integers(100, 999, (2, 25))
    problem = bikp.Knapsack([gains], weights, 5000)
    text = words.summary(bikp.explain(problem, bikp.solve(problem).solutions[0], time_limit=0))
    assert text.count("--time-limit") == text.count("?") == 1


def test_a_plan_of_ones_is_no_criterion(run, capsys, tmp_path):
    (tmp_path / "in.csv").write_text("item,cost,gain,last\nA,11,6,1\nB,10,5,0\nC,10,3,0\n")
    run("--plan", "last")
    assert "with 2 more gain: gain 8 (proved best)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--shortlist 3", "explain takes no --shortlist"),
        ("--method bcss", "explain takes no --method"),
        ("--title Plan", "--title needs"),
        ("--plan lats", "the nearest is 'last'"),
        ("--plan area", "'S' for item 'C'"),
        ("--output in.csv", "never overwritten"),
    ],
)
def test_a_refusal_names_its_cause(run, capsys, flags, cause):
    with pytest.raises(SystemExit) as stop:
        run(*flags.split())
    assert cause in f"{stop.value} {capsys.readouterr().err}"
