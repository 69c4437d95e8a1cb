"""A clinic's file, from its columns to the summary, the picture and the page."""

import re
import warnings
from html.parser import HTMLParser
from io import StringIO

import pandas as pd
import pytest
from matplotlib.figure import Figure

import bikp
from bikp.io.summary import summary

pytestmark = pytest.mark.filterwarnings("ignore::bikp.InputWarning")
DAYS = """session,patient,minutes,only on
Swim,P1,60,Tue
Walk,P1,30,
Swim,P2,60,Tue
Stretch,P3,50,Mon; Tue
Talk,P3,40,Mon
"""
SESSIONS = "Patient,Type,Minutes\nP1,Physio,60\nP1,Physio,60\nP2,Physio,50\nP3,Physio,50\n"
WEEK = {"Mon": 180, "Tue": 60}


def read(text=DAYS, capacities=WEEK, **roles):
    return bikp.read_grouped(pd.read_csv(StringIO(text)), capacities, group="patient", weight="minutes", **roles)


def notices(*arguments, **roles):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read(*arguments, **roles)
    return [str(own.message) for own in caught]


def allowed(cell, capacities):
    return bikp.read_grouped(pd.DataFrame({"weight": [1], "on": [cell]}), capacities, only="on").only[0].tolist()


def test_sessions_keep_to_their_days():
    problem = read(only="only on")
    plan = bikp.assign(problem)
    assert (plan.reward, plan.chosen.tolist(), plan.knapsack_of.tolist()) == (180, [1, 0, 1], [1, 0, -1, 0, 0])
    assert [(own.excess, own.reward) for own in bikp.tradeoff(problem, max_excess=90)] == [(0, 180), (60, 240)]
    assert bikp.assign(read()).reward == 240
    assert problem.columns["minutes"] == [60, 30, 60, 50, 40]


def test_count_serves_the_most_groups():
    problem = read(SESSIONS, [60, 60], reward="count")
    assert bikp.assign(problem).chosen.tolist() == [False, True, True]
    assert [(own.excess, own.reward) for own in bikp.tradeoff(problem, max_excess=60)] == [(-10, 2), (50, 3)]
    assert read("patient,minutes,Count\nA,5,7\n", reward="count").rewards.tolist() == [7]
    assert bikp.read_grouped(pd.DataFrame({"weight": [4, 5]}), [9], reward="count").rewards.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("cell", "names", "expected"),
    [
        *(
            (cell, "Mon/Tue/Wed", [1, 0, 1])
            for cell in ("Mon;Wed", "wed, MON", "Mon | Wed;", "Mon or Wed", '"Mon",Wed')
        ),
        ("Mon, Tue, or Wed", "Mon/Tue/Wed/Thu", [1, 1, 1, 0]),
        (None, "Mon/Tue", [1, 1]),
        ("Mon, am; Tue", "Mon/am/Mon, am/Tue", [0, 0, 1, 1]),
        ("OR 1 or OR 2", "OR 1/OR 2/OR 3", [1, 1, 0]),
        ("st anne’s", "St Anne's/Bay", [1, 0]),
        ("a", "A/a", [0, 1]),
        (pd.Timestamp("2027-03-02"), "2027-03-01/2 Mar 2027", [0, 1]),
        (1, "2/1", [0, 1]),
        (2.0, None, [0, 1, 0]),
        ("1,3", None, [1, 0, 1]),
    ],
)
def test_how_a_cell_lists_knapsacks(cell, names, expected):
    assert allowed(cell, dict.fromkeys(names.split("/"), 5) if names else [5] * 3) == expected


@pytest.mark.parametrize(
    ("cell", "capacities", "message"),
    [
        ("Mon; Tues", WEEK, "column 'on': there is no knapsack 'Tues'; the nearest is 'Tue'. .* 'Mon' and 'Tue'"),
        ("none", WEEK, "an empty cell allows any"),
        (1, WEEK, "no knapsack '1'"),
        (0, [5, 5], "numbered from 1 to 2"),
        ("AM", {"am": 5, "Am": 5}, "several knapsacks could be 'AM'"),
    ],
)
def test_an_unknown_knapsack_is_refused(cell, capacities, message):
    with pytest.raises(bikp.InputError, match=f"row .*{message}"):
        allowed(cell, capacities)


def test_a_notice_names_a_column_of_knapsacks():
    (notice,) = notices()
    assert "'only on' is not used, but names knapsacks" in notice and "only='only on'" in notice
    assert notices(only="only on") == []
    assert notices(DAYS, [180, 60]) == ["column 'only on' is not used"]
    assert "names knapsacks" in notices("patient,minutes,day\nA,5,Mon\nB,5,Tue\n")[0]
    assert "names knapsacks" in notices("patient,minutes,only\nA,5,1\n", [9, 9], reward="count")[0]
    assert notices("patient,minutes,rank\nA,5,1\n", [9, 9], reward="count") == ["column 'rank' is not used"]


def test_the_summary_has_the_names_and_the_rule():
    lines = summary(bikp.assign(read(only="only on"))).splitlines()
    assert lines[1:3] == ["Rule: only in Mon (1): Talk (P3)", "Rule: only in Tue (2): Swim (P1), Swim (P2)"]
    assert lines[-1] == "Tue, load 60 of 60: Swim (P1)"
    numbered = read(DAYS.replace("Mon", "1").replace("Tue", "2"), [180, 60], only="only on")
    assert "Rule: only in knapsack 2 (2)" in summary(bikp.tradeoff(numbered))


def test_the_picture_has_the_labels_that_fit():
    problem = read("session,patient,minutes\nSwim,$a^$,170\nChat,B,1\n", {"$Mon^$": 180, "Tue": 0})
    ax = bikp.assign(problem).plot(Figure().subplots())
    ax.figure.draw_without_rendering()
    assert [tick.get_text() for tick in ax.get_xticklabels()] == [r"\$Mon^\$", "Tue"]
    assert [label.get_text() for label in ax.texts] == ["\\$a^\\$\nSwim", ""]


def page_of(plan, folder):
    """The texts below each heading."""
    plan.to_html(folder / "plan.html")
    parser, sections = HTMLParser(), {}

    def keep(text):
        if parser.lasttag in ("h1", "h2"):
            sections[text] = []
        elif sections and text.strip():
            sections[next(reversed(sections))].append(text)

    parser.handle_data = keep
    parser.feed((folder / "plan.html").read_text("utf-8"))
    return sections


def test_the_page_has_every_row_once(tmp_path):
    text = DAYS.replace("Swim", "<b>Swim</b> &amp;") + "Run,P4,,\n"
    page = page_of(bikp.assign(read(text, only="only on", skip_incomplete=True)), tmp_path)
    header = ["session", "patient", "minutes", "only on"]
    assert list(page) == ["Schedule", "Mon", "Tue", "Left out", "Skipped rows"]
    assert page["Schedule"][0] == "Reward 180: proved best."
    assert page["Mon"][0] == "minutes: 120 of 180" and {"Walk", "Stretch", "Talk"} < set(page["Mon"])
    assert page["Tue"] == ["minutes: 60 of 60", *header, "<b>Swim</b> &amp;", "P1", "60", "Tue"]
    assert page["Left out"] == [*header, "<b>Swim</b> &amp;", "P2", "60", "Tue"]
    assert page["Skipped rows"][-2:] == ["Run", "P4"]


def test_a_page_without_columns_has_each_resource(tmp_path):
    problem = bikp.GroupedKnapsack([[3, 9], [0.5, 1]], [0, 1], [2, 5], [[4, 0], [1, 0]], resources=["kg", "m³"])
    page = page_of(bikp.assign(problem), tmp_path)
    assert page["Knapsack 1"] == ["kg: 3 of 4", "m³: 0.5 of 1", "item", "group", "kg", "m³", "0", "0", "3", "0.5"]
    assert page["Knapsack 2"][-1] == "Nothing."


def test_the_page_claims_only_what_is_proved(tmp_path):
    page = page_of(bikp.tradeoff(read(only="only on"), max_excess=60)[-1], tmp_path)
    assert page["Schedule"][0] == "Reward 240: over capacity by up to 60, and proved best for that excess."
    assert page["Tue"][0] == "minutes: 120 of 60, over capacity"
    problem = bikp.GroupedKnapsack([4, 4, 4], [0, 1, 2], [4, 4, 4], [6, 6])
    over = bikp.assign(problem, "lp", overflow=True)
    assert "over capacity by up to 2; no plan that fits earns more" in page_of(over, tmp_path)["Schedule"][0]
    assert "not proved best" in page_of(bikp.assign(problem, lambda _: [0, -1, -1]), tmp_path)["Schedule"][0]


def test_the_python_in_the_docs(repository, tmp_path, monkeypatch):
    doc = (repository / "docs" / "schedules.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "scratch").mkdir()
    (tmp_path / "scratch" / "week.csv").write_text(re.search(r"<<END\n(.*?)END", doc, re.DOTALL)[1])
    exec(re.search(r"```python\n(.*?)```", doc, re.DOTALL)[1], {})
    assert "Reward 180: proved best" in (tmp_path / "scratch" / "week.html").read_text("utf-8")
    assert "Reward 240: over capacity by up to 60" in (tmp_path / "scratch" / "overtime.html").read_text("utf-8")
