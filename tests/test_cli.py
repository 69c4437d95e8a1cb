import _thread
import csv
import json
import os
import shlex
import subprocess
import sys
import threading

import numba
import numpy as np
import openpyxl
import pandas as pd
import pytest

import bikp
from bikp import cli
from bikp.cli import commands
from bikp.cli.arguments import parser
from bikp.cores import random_instance
from bikp.io import write


@pytest.fixture
def run(repository, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for example in repository.glob("data/examples/*"):
        (tmp_path / example.name).write_bytes(example.read_bytes())

    def run(command):
        """The exit status, the standard output and the messages."""
        try:
            cli.main(shlex.split(command))
            status = 0
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return (1, out, err + status) if isinstance(status, str) else (status, out, err)

    return run


@pytest.mark.parametrize(("ending", "read"), [("csv", pd.read_csv), ("xlsx", pd.read_excel), ("json", pd.read_json)])
def test_solve_writes_a_row_for_each_point(run, tmp_path, ending, read):
    status, out, _ = run(f"solve projects.csv --capacity 900000 --minimize risk --output out.{ending} --plot out.png")
    table, projects = read(f"out.{ending}"), pd.read_csv("projects.csv", index_col=0)
    assert status == 0 and f"{len(table)} points; the front is complete" in out and "Balanced" in out
    assert table.columns.tolist() == ["benefit", "risk", "cost", "items", "complete"] and table.complete.all()
    for _, row in table[1:].iterrows():
        names = row["items"] if ending == "json" else row["items"].split("; ")
        assert np.allclose(projects.loc[names].sum(), row[projects.columns].astype(float)) and row.cost <= 900000
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_assign_says_where_each_item_goes(run):
    status, out, _ = run("assign clinic.csv --capacities 480x4,240 --output plan.csv --plot plan.svg")
    plan = pd.read_csv("plan.csv")
    loads = plan.groupby("knapsack").weight.sum()
    assert status == 0 and ": proved best" in out and f"Knapsack 5, load {loads[5]} of 240" in out
    assert (loads <= [480] * 4 + [240]).all() and plan.optimal.all()
    assert "not proved best; the best is at most" in run("assign clinic.csv --capacities 480x5 --method lp")[1]
    assert "over capacity" in run("assign clinic.csv --capacities 480x5 --method lp --overflow")[1]
    run("assign clinic.csv --capacities 480x5 --tradeoff --max-excess 30 --output plans.xlsx --plot plans.pdf")
    assert pd.read_excel("plans.xlsx").excess.between(0, 30).all()


def test_assign_keeps_a_groups_items_apart(run):
    status, out, _ = run("assign clinic.csv --capacities 480x5 --apart --max-gap 1% --output plan.csv")
    plan = pd.read_csv("plan.csv").dropna(subset="knapsack")
    assert status == 0 and "no two items of a group share" in out
    assert len(plan) and not plan.duplicated(["group", "knapsack"]).any()


@pytest.mark.parametrize("columns", ["--weight weight volume boxes.csv", "boxes.csv --weights weight,volume"])
def test_assign_limits_several_resources(run, tmp_path, columns):
    (tmp_path / "boxes.csv").write_text("item,weight,volume,reward\na,4,1,5\nb,4,5,9\nc,4,1,6\n")
    status, out, _ = run(f"assign {columns} --capacities 8 --capacities 5 --output plan.csv --plot plan.png")
    assert status == 0 and "Reward 11: proved best" in out and "weight 8 of 8, volume 2 of 5" in out
    assert pd.read_csv("plan.csv").dropna().volume.tolist() == [1, 1]


def test_rules_are_repeated_in_words_and_in_the_workbook(run):
    links = "--required required --needs needs --excludes excludes"
    status, out, _ = run(f"solve portfolio.csv --capacity 5e6 --rules portfolio.rules {links} --output out.xlsx")
    sheets = pd.read_excel("out.xlsx", sheet_name=None)
    assert status == 0 and list(sheets) == ["Sheet", "Items", "Settings"]
    for words in (
        "at most 1 item for each site",
        "total cost at least 900,000 for each region",
        "flood wall is required",
    ):
        assert words in out and sheets["Settings"].value.str.contains(words).any()
    items, lists = sheets["Items"].set_index("item"), sheets["Sheet"]["items"].str.split("; ")
    assert np.allclose(
        items["share of the solutions"], [np.mean([name in own for own in lists]) for name in items.index]
    )
    assert f"In every solution ({(items.chosen == 'always').sum()}): " in out
    assert f"In none ({(items.chosen == 'never').sum()}): " in out


def test_one_criterion_with_quantities(run, tmp_path):
    (tmp_path / "in.csv").write_text("name,cost,gain,stock\nA,2,5,3\nB,3,6,1\n")
    _, out, _ = run("solve in.csv --capacity 6 --quantity stock --output out.csv --plot out.png")
    assert "The best choice; proved best.\nBest: gain 15\n  3 × A" in out
    assert (tmp_path / "out.csv").read_text() == "gain,cost,items,quantities,complete\n15,6,A,3,True\n"


@pytest.mark.parametrize("flags", ["--max-gap 5%", "--shortlist 4"])
def test_fewer_points_come_with_their_gap(run, flags):
    _, out, _ = run(f"solve projects.csv --capacity 900000 --minimize risk {flags} --output out.csv")
    table = pd.read_csv("out.csv")
    whole = bikp.solve(bikp.read_knapsack("projects.csv", 900000, minimize="risk"))
    assert "nothing is more than" in out and len(table) < len(whole) and not table.complete.any()


@pytest.mark.parametrize(("ending", "read"), [("csv", pd.read_csv), ("xlsx", pd.read_excel)])
def test_lists_of_names_can_be_split_again(tmp_path, ending, read):
    names = ["a; b", "a", "b", '"c" d', "e;", "é, f"]
    write.write_table(bikp.solve(bikp.Knapsack([1] * 6, None, None, items=names)), tmp_path / f"out.{ending}")
    assert next(csv.reader(read(tmp_path / f"out.{ending}")["items"], delimiter=";", skipinitialspace=True)) == names


def test_large_outputs_are_announced_or_refused_after_the_summary(run, tmp_path, monkeypatch):
    monkeypatch.setattr(write, "LARGE_FILE", 100)
    monkeypatch.setattr(write, "MAX_SHEET_ROWS", 5)
    command = "solve projects.csv --capacity 900000 --minimize risk --output out."
    status, out, err = run(command + "xlsx")
    assert status and "Balanced" in out and "too much for a workbook" in err and not list(tmp_path.glob("*.xlsx"))
    assert "--shortlist" in run(command + "csv")[2]
    whole = (tmp_path / "out.csv").read_text()
    monkeypatch.setattr("bikp.front.BLOCK", 100)
    assert run(command + "csv")[0] == 0 and (tmp_path / "out.csv").read_text() == whole


def test_a_formula_stays_text(run, tmp_path):
    (tmp_path / "in.csv").write_text("name,cost,@a,items\n=1+1,1,1,1\n")
    for ending in ("csv", "xlsx", "json"):
        run(f"solve in.csv --capacity 1 --output out.{ending}")
    assert (tmp_path / "out.csv").read_text() == "'@a,items,cost,items_,complete\n1,1,1,'=1+1,True\n"
    cell = openpyxl.load_workbook("out.xlsx").active["D2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert json.loads((tmp_path / "out.json").read_text())[0]["items_"] == ["=1+1"]


def test_a_long_list_of_names_is_not_cut(tmp_path):
    names = [f"project number {j}" for j in range(3000)]
    front = bikp.solve(bikp.Knapsack(np.ones((2, 3000), int), np.ones(3000, int), 3000, items=names))
    write.write_table(front, tmp_path / "out.xlsx")
    row = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)[1]
    assert (row[3] + row[5]).split("; ") == names


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve missing.csv --capacity 1", "missing.csv: cannot be read"),
        ("solve projects.csv", "--capacity needs one number"),
        ("solve projects.csv --capacity 1,000", "no sign or separators"),
        ("solve projects.csv --capacity 5 --criteria benefit,risk --minimize cost", "cannot minimize 'cost'"),
        ("solve projects.csv --capacity 5 --max-gap 2", "as in 2%"),
        ("solve projects.csv --capacity 5 --shortlist 0", "at least 1"),
        ("solve projects.csv --capacity 5 --rules none.txt", "none.txt: cannot be read"),
        ("solve projects.csv --capacity 5 --minimize risk --rule count>=2 --output out.csv", "cannot hold together"),
        ("solve projects.csv --capacity 5 --minimize risk --rule count<=2 --method bcss", "without rules"),
        ("assign clinic.csv --capacities 480 --tradeoff --output out.html", "must end in .csv"),
        ("solve projects.csv --capacity 5 --criteria benefit,fun", "no column 'fun'"),
        ("solve projects.csv --capacity 5 --output ./projects.csv", "never overwritten"),
        ("solve projects.csv --capacity 5 --output out.txt", "must end in .csv"),
        ("solve projects.csv --capacity 5 --plot clinic.csv/out.png", "cannot be written"),
        ("assign clinic.csv --capacities 480x0", "the count must be"),
        ("assign clinic.csv --capacities 480 --overflow", "never overflows"),
        ("assign clinic.csv --capacities 480 --time-limit -1", "time_limit"),
        ("assign clinic.csv --capacities 480 --capacities 9", "once for each weight column"),
        ("assign clinic.csv --capacities 480 --apart --method kp", "apart"),
        ("assign clinic.csv --capacities 480 --tradeoff --max-gap 1%", "cannot go with"),
        ("run nothing", "no notebook 'nothing'"),
    ],
)
def test_an_error_is_one_line_and_writes_nothing(run, tmp_path, command, cause):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    status, out, err = run(command)
    lines = [line for line in err.splitlines() if not line.endswith("looking for those that conflict")]
    assert status and not out and cause in err and len(lines) == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_criterion_that_nobody_wants_gets_a_notice(run):
    assert "add --minimize 'risk'" in run("solve projects.csv --capacity 900000")[2]


@pytest.mark.parametrize("can_cache", [True, False])
def test_compiling_happens_once_only_with_a_cache(run, monkeypatch, can_cache):
    def compiling_solve(problem, **settings):
        numba.njit(lambda: 1)()
        return bikp.solve(problem, **settings)

    monkeypatch.setattr(commands, "solve", compiling_solve)
    monkeypatch.setattr(commands, "can_cache", lambda: can_cache)
    err = run("solve projects.csv --capacity 5")[2]
    assert ("happens once" in err, "NUMBA_CACHE_DIR" in err) == (can_cache, not can_cache)


def test_ctrl_c_writes_what_was_found(run, monkeypatch):
    def interrupted_solve(_, **settings):
        endless = random_instance(2, 10_000)
        bikp.solve(endless, time_limit=0.01)
        threading.Timer(0.1, _thread.interrupt_main).start()
        return bikp.solve(endless, **settings)

    monkeypatch.setattr(commands, "solve", interrupted_solve)
    status, out, _ = run("solve projects.csv --capacity 5 --output out.csv")
    assert status == 130 and "incomplete" in out and pd.read_csv("out.csv").complete.unique().tolist() == [False]


def test_help_and_version(run):
    assert run("--version")[1].startswith("bikp 0.")
    for command in ("", "solve", "assign", "run"):
        assert f"examples:\n  bikp {command}" in run(f"{command} --help")[1]


def test_a_closed_pipe_is_no_error_message(repository):
    reader, writer = os.pipe()
    os.close(reader)
    command = ["assign", repository / "data/examples/clinic.csv", "--capacities", "480x5"]
    call = [sys.executable, "-c", "import bikp.cli; bikp.cli.main()", *command]
    ended = subprocess.run(call, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert ended.returncode == 1 and "pipe" not in ended.stderr.lower()


def test_amounts_take_the_suffixes_of_rules():
    options = parser().parse_args(["solve", "a.csv", "--capacity", "2.5MX2,900k,1e3"])
    assert options.capacity == [2_500_000, 2_500_000, 900_000, 1000]
