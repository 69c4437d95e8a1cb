"""What the board's page, the summary and the files say of ranges, near misses and impossible items."""

import html
import itertools
import math
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp.explaining import page, words
from bikp.explaining.findings import Value
from bikp.explaining.reasons import Reasons
from bikp.explaining.tables import write_explanation


def text_of(answer, tmp_path):
    """With a bar between cells."""
    answer.to_html(path := tmp_path / "plan.html")
    return html.unescape(re.sub(r"</t[dh]><t[dh][^>]*>", "|", path.read_text("utf-8")))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Value(0, 0, 1.8, 1.8), "0.00 to 1.80"),
        (Value(0.8, 0.8, math.inf, math.inf), "at least 0.80"),
        (Value(math.nan, 3, math.inf, math.inf), "at least 3"),
        (Value(0, 0, math.inf, math.inf), "?"),
        (Value(1, 2 / 3, 4 / 3, 1 / 3), "0.6666 to 1.3334"),
        (Value(0, 0, 0), "0"),
    ],
)
def test_an_unproved_value_is_its_range(value, text):
    assert words.value_in_words(value) == text


@pytest.mark.parametrize("stop", [{"time_limit": 0}, {"max_gap": 0.1}])
def test_every_output_has_ranges_that_hold_the_truth(stop, tmp_path):
    gains, weights = np.random.default_rng(0).integers(100, 999, (2, 25))
    problem = bikp.Knapsack([gains], weights, 5000)
    truth = bikp.explain(problem)
    rough = bikp.explain(problem, truth.solution, **stop)
    write_explanation(rough, path := tmp_path / "plan.xlsx")
    sheets = pd.read_excel(path, sheet_name=None, engine="calamine")
    for table, column in (("items", "loss"), ("limits", "gain_without"), ("limits", "gain_with_more")):
        for ours in (getattr(rough, table), sheets[table.title()]):
            least, most = (ours[f"{column}_at_{end}"].astype(float) for end in ("least", "most"))
            assert getattr(truth, table)[column].between(least, most).all()
    for text in (words.summary(rough), text_of(rough, tmp_path)):
        assert "~" not in text and ("time_limit" in stop or re.search(r"\d to \d", text))


def test_a_near_miss_has_its_cost_its_loss_and_what_it_displaces(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MISSES", 1)
    gains, costs = [[12, 9, 8, 2, 1, 50]], [14, 10, 10, 6, 19, 21]
    problem = bikp.Knapsack(gains, costs, 20, items="ABCDEF", criteria=["jobs"], resources=["cost"])
    text = text_of(bikp.explain(problem), tmp_path)
    assert "Left out|cost|jobs lost if forced in|It would displace|and bring in" in text
    assert ">A|14|3|B and C|D<" in text and "jobs lost if left out" in text
    assert "leaves out 4 items: 1 shown here, 1 impossible to take and 2 not shown." in text
    assert '>F|Every plan with it breaks "cost".' in text


def test_a_reason_follows_links_and_names_no_bystander(tmp_path):
    table = pd.DataFrame({"item": list("ABCDE"), "cost": [6, 6, 1, 1, 1], "gain": 1, "needs": ["B", "", "", "", ""]})
    table = table.assign(required=["", "", "yes", "", ""], excludes=["", "", "", "C", ""])
    links = {name: name for name in ("needs", "required", "excludes")}
    answer = bikp.explain(bikp.read_knapsack(table, 10, "gain", rules="count <= 3", **links))
    names, reasons = answer.limits["limit"].tolist(), Reasons(answer)
    for item, causes in ((0, ["cost", "needs"]), (2, ["required"]), (3, ["required", "excludes"])):
        named = re.findall('"(.*?)"', reasons.of(item))
        assert len(named) == len(causes) and set(named) <= set(names)
        assert all(any(cause in name for name in named) for cause in causes)
    assert "Impossible to leave out" in text_of(answer, tmp_path)


def test_another_criterion_is_named_as_the_reason():
    problem = bikp.Knapsack([[5, 4], [3, 1]], [1, 1], 1, criteria=["gain", "jobs"])
    assert Reasons(bikp.explain(problem)).of(1) == "Every plan with it that keeps the limits is worse in jobs."


@settings(max_examples=30, derandomize=True)
@given(st.integers(0, 10**6))
def test_swaps_and_reasons_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    gains, rows = rng.integers(1, 20, (rng.integers(1, 3), 5)), rng.integers(-4, 9, (3, 5))
    most = rng.integers(0, 4, 5) if seed % 2 else np.ones(5, int)
    plans = np.array(list(itertools.product(*map(range, most + 1))))
    limits = rows @ plans[rng.integers(len(plans))] + rng.integers(0, 3, 3)
    rules = [bikp.Rule(row, at_most=int(limits[k]), name=f"rule {k}") for k, row in enumerate(rows)]
    answer = bikp.explain(bikp.Knapsack(gains, None, None, rules=rules, quantities=most), threads=1)
    holds, reasons = plans @ rows.T <= limits, Reasons(answer)
    is_as_good = (plans @ gains[1:].T >= gains[1:] @ answer.solution).all(axis=1)
    for item, loss in enumerate(answer.items["loss"]):
        reverses = (plans[:, item] > 0) != (answer.solution[item] > 0)
        if loss < math.inf:
            others = np.delete(plans - answer.best_solution - answer.changes_for(item), item, axis=1)
            fits = reverses & holds.all(axis=1) & is_as_good & ~others.any(axis=1)
            assert (plans[fits] @ gains[0]).max() == gains[0] @ answer.best_solution - loss
            continue
        reason = reasons.of(item)
        if "keeps the limits" in reason:
            assert (reverses & holds.all(axis=1)).any()
        else:
            named = [int(k) for k in re.findall(r"rule (\d)", reason)]
            assert not (reverses & holds[:, named].all(axis=1) & (is_as_good | ("worse" not in reason))).any()
