"""Empty cells, Booleans, money and sizes are read as they are meant, and messages suit whoever reads them."""

import ast
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import bikp
from bikp.cli import main
from bikp.support.wording import FLAGS, for_caller

YEARS = "item,year 1,year 2,score\nA,5,,9\nB,5,5,4\nC,5,5,3\n"
ROLES = {"weights": ["year 1", "year 2"], "capacity": [10, 5], "criteria": "score"}


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(text):
        Path("in.csv").write_text(text, "utf-8")
        return "in.csv"

    return saved


def best(*arguments, **settings):
    return bikp.solve(bikp.read_knapsack(*arguments, **settings)).points.item()


def test_blank_keeps_the_item_and_is_repeated_in_the_command(saved, capsys):
    problem = bikp.read_knapsack(saved(YEARS), **ROLES, blank=0)
    assert bikp.solve(problem).points.item() == 13 and problem.columns["year 2"] == ["", 5, 5]
    main([*shlex.split(problem.origin.command)[1:], "--output", "out.html"])
    assert "score 13" in capsys.readouterr().out and "--blank" in Path("out.html").read_text("utf-8")


def test_blank_is_advised_first_in_the_callers_terms(saved):
    with pytest.raises(SystemExit, match=r"add --blank 0. .* add --skip-incomplete$"):
        main(["solve", saved(YEARS), "--weights", "year 1,year 2", "--capacity", "10,5"])
    with pytest.raises(bikp.InputError, match=r"add blank=0. .* add skip_incomplete=True$"):
        bikp.read_knapsack("in.csv", **ROLES)


@pytest.mark.parametrize("blank", [None, 0])
def test_text_is_never_blank(saved, blank):
    with pytest.raises(bikp.InputError, match=r"'tbc' is not a number. To leave out"):
        bikp.read_knapsack(saved(YEARS.replace(",,", ",tbc,")), **ROLES, blank=blank)


@pytest.mark.parametrize("blank", [True, "0", -1, float("nan"), []])
def test_blank_is_an_amount(saved, blank):
    with pytest.raises(bikp.InputError, match="`blank`"):
        bikp.read_knapsack(saved(YEARS), **ROLES, blank=blank)


@pytest.mark.parametrize("zero", ["", "0"])
@pytest.mark.parametrize(("test", "score"), [("= 0", 4), ("<= 0", 4), ("!= 0", 12), ("> 0", 12)])
def test_a_blank_meets_conditions_as_its_number_does(saved, zero, test, score):
    path = saved(f"item,risk,score\nA,,9\nB,5,4\nC,{zero},3\n")
    assert best(path, criteria="score", rules=f"count = 0 where risk {test}", blank=0) == score


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (YEARS.replace("B,", "Roads,,,\nB,"), "row 3 was read as an item, though it has no amounts"),
        (YEARS.removesuffix(",3\n"), "row 4 was filled up with blanks"),
        (re.sub(r"\d\n", "\n", YEARS), "column 'score' is empty in every row"),
    ],
)
def test_unlikely_blanks_are_pointed_out(saved, text, notice):
    with pytest.warns(bikp.InputWarning, match=notice):
        bikp.read_knapsack(saved(text), **ROLES, blank=0)


def test_assign_takes_blank_and_names_the_columns_that_it_ignores(saved):
    path = saved("group,weight,reward,only on\na,3,5,\na,,,Mon\nb,2,,\n")
    with pytest.warns(bikp.InputWarning, match="column 'only on' is not used"):
        problem = bikp.read_grouped(path, [5], blank=0)
    assert (problem.weights.tolist(), problem.rewards.tolist()) == ([3, 0, 2], [5, 0])
    with pytest.raises(bikp.InputError, match="give one of them to `weight`"):
        bikp.read_grouped(path, [5], weight="hours")


@pytest.mark.parametrize("kind", ["bool", "boolean", "object", "csv"])
def test_booleans_count_as_0_and_1_but_are_not_guessed_to_be_criteria(saved, kind):
    table = pd.DataFrame({"item": [*"ABCD"], "cost": 1, "gain": [1, 5, 4, 2], "green": [True, False, False, True]})
    source = saved(table.to_csv(index=False)) if kind == "csv" else table.astype({"green": kind})
    assert best(source, 2) == 9
    assert best(source, 2, rules="green >= 1") == 7
    assert best(source, 2, criteria="gain * green") == 3
    assert best(source, 0, criteria="gain", weights="green") == 9
    assert best(source, criteria="green", rules="count <= 3") == 2


@pytest.mark.parametrize(
    ("cells", "costs"),
    [
        ("112016;£127,502", [112016, 127502]),
        ("$1,200;350", [1200, 350]),
        ("£1,200;2,500", [1200, 2500]),
        ("127.502 €;96546", [127502, 96546]),
        ("£1.459;£1.5", [1.459, 1.5]),
        ("£1.459;2", None),
        ("€1,459;2", None),
        ("1,459 $;2", None),
        ("£1,200;£1.200", None),
        ("127,502;96546", None),
    ],
)
def test_money_has_three_decimals_only_where_it_could(saved, cells, costs):
    path = saved("item;cost;gain\nA;{};1\nB;{};2\n".format(*cells.split(";")))
    if costs:
        assert bikp.read_knapsack(path, 1).weights.tolist() == costs
    else:
        with pytest.raises(bikp.InputError, match="could be"):
            bikp.read_knapsack(path, 1)


def test_without_a_capacity_a_size_need_not_be_a_weight(saved):
    assert best(saved("item,size,gain\nA,-2,5\nB,3,4\nC,1,1\n"), criteria="gain", rules="size <= 1") == 9
    with pytest.raises(bikp.InputError, match="cannot be negative"):
        bikp.read_knapsack("in.csv", 1)
    assert best(saved("item,size,gain\nA,S,5\nB,S,4\nC,M,1\n"), rules="count <= 1 per size") == 6


@pytest.mark.parametrize("message", ["no column '--item'", "in--item.csv", "x\n  a --item\n    ^^", "--items"])
def test_the_users_own_text_is_not_respelled(message):
    assert str(bikp.InputError(message)) == message


def test_every_flag_that_a_reader_names_is_respelled():
    files = set((Path(bikp.__file__).parent / "io").glob("*.py"))
    writers = ("summary", "write", "sheets")  # They print commands, whose flags must stay flags.
    trees = [ast.parse(file.read_text("utf-8")) for file in files if file.stem not in writers]
    texts = [str(node.value) for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    flags = {flag for text in texts for flag in re.findall(r"--([a-z][a-z-]+)", text)}
    assert flags and flags <= set(FLAGS) and not any("--" in for_caller(f"add --{flag}") for flag in flags)
