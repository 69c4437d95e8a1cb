"""What was released keeps working.

released/version_1.zip holds that release's notebooks and params.yaml, and under `stored` the tables that its run
notebooks wrote with their defaults.
"""

import importlib
import inspect
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

import bikp
from bikp import cli
from bikp.arguments import parser
from bikp.moved import MOVED
from bikp.study.runner import default_parameters

READERS = "*, item=None, sheet=None, decimal=None, encoding=None"
SIGNATURES = {
    "bikp:Knapsack": "profits, weights, capacity, *, items=None, criteria=None, resources=None, minimize=()",
    "bikp:GroupedKnapsack": "weights, groups, rewards, capacities, *, items=None, group_names=None",
    "bikp:read_knapsack": f"path, capacity=None, criteria=None, weights=None, minimize=(), {READERS}",
    "bikp:read_grouped": f"path, capacities, {READERS}, group='group', weight=None, reward=None",
    "bikp:solve": "problem, method='exact', all_solutions=False, time_limit=None, seed=0, progress=False",
    "bikp:assign": "problem, method='exact', overflow=False, time_limit=None, progress=False",
    "bikp:tradeoff": "problem, method='exact', max_excess=None, time_limit=None, progress=False",
    "bikp:core_sizes": "problem, solutions",
    "bikp.grouped:approximate": "problem, algorithm, swaps=False",
    "bikp.grouped:solve_relaxation": "problem",
    "bikp.grouped:random_instance": "index, variant='R0', seed=0",
    "bikp.cores:random_instance": "kind, size, index=0, seed=0",
    "bikp.scatter:random_instance": "size, constraints, index=0, seed=0, least=1",
    "bikp.scatter:multiplier_path": "problem, iterations=50, rule=2",
    "bikp.scatter:surrogate": "problem, multipliers=None",
    "bikp.scatter.quality:gaps": "points, frontier",
    "bikp.scatter.quality:std_c": "points, frontier, regions=20",
    "bikp.scatter.quality:std_d": "points",
    "bikp.scatter.quality:coverage": "points, others, strictly=False",
    "bikp.scatter.quality:hypervolume": "points",
    "bikp.scatter.quality:epsilon": "points, exact",
}
SETTINGS = {
    "exact": {"threads": 1},
    "core": {"core_size": 2, "weighted_sums": 2},
    "bcss": {"iterations": 1, "reference_size": 2, "multiplier_iterations": 2, "rule": 1},
    "spea": {"generations": 1, "population": 4, "external": 2, "crossover": 0.5, "mutation": 0.1},
    "mogls": {"generations": 1, "starts": 4, "elite": 2, "variant": "linear"},
}
FILE_FLAGS = "--time-limit 1 --output o --plot p --item i --sheet s --decimal , --encoding e"
COMMANDS = [
    f"solve f --capacity 1,2 --criteria a b --weights c,d --minimize a --method bcss --seed 1 {FILE_FLAGS}",
    "solve f --all-solutions",
    f"assign f --capacities 4x2 --group g --weights w --reward r --method lp --overflow {FILE_FLAGS}",
    "assign f --capacities 4 --tradeoff --max-excess 1",
    "run n -p a 1 --parameter b 2 --stage s",
]
OUTPUTS = {
    "solve projects.csv --capacity 900000": "benefit,risk,cost,items,complete",
    "assign clinic.csv --capacities 480x5": "item,group,weight,knapsack,optimal",
    "assign clinic.csv --capacities 480x5 --tradeoff": "excess,reward,optimal,bound,groups,knapsacks,complete",
}
RUN_CELLS = """
import json, sys
for path in sys.argv[2:]:
    scope = {"__name__": "__main__"}
    for cell in json.load(open(path, encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), path, "exec"), scope)
            scope["output"] = sys.argv[1]
"""


@pytest.fixture
def release(tmp_path):
    zipfile.ZipFile(Path(__file__).parent / "released" / "version_1.zip").extractall(tmp_path)
    return tmp_path


def run_cells(folder, output, notebooks):
    """In one process, which is much quicker than a kernel for each."""
    call = [sys.executable, "-c", RUN_CELLS, output, *notebooks]
    result = subprocess.run(call, cwd=folder, env=os.environ | {"MPLBACKEND": "Agg"}, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")[-3000:]


@pytest.mark.parametrize(("place", "arguments"), SIGNATURES.items())
def test_functions_take_their_arguments(place, arguments):
    module, name = place.split(":")
    now = inspect.signature(getattr(importlib.import_module(module), name)).parameters
    then = inspect.signature(eval(f"lambda {arguments}: None")).parameters
    for position, old in enumerate(then.values()):
        assert old.default in (old.empty, now[old.name].default)
        assert old.kind == old.KEYWORD_ONLY or (list(now)[position], now[old.name].kind) == (old.name, old.kind)
    assert all(
        new.default is not new.empty or new.kind == new.VAR_KEYWORD for new in now.values() if new.name not in then
    )


def test_methods_and_results_keep_their_names():
    problem, week = bikp.cores.example_1(), bikp.GroupedKnapsack([1], [0], [1], [1])
    for method, settings in SETTINGS.items():
        assert {"points", "solutions", "complete", "to_frame", "plot"} <= set(
            dir(bikp.solve(problem, method, **settings))
        )
    names = {"knapsack_of", "chosen", "loads", "reward", "excess", "bound", "optimal", "cut_short", "to_frame", "plot"}
    for method in ("exact", "lp", "kp", "2mkp", "3mkp", "100mkp", "best"):
        assert names <= set(dir(bikp.assign(week, method)))
    assert {"complete", "to_frame", "plot"} <= set(dir(bikp.tradeoff(week)))
    assert {"Front", "Plan", "Tradeoff", "InputError", "InputWarning", "Interrupted", "SearchTooLarge"} <= set(
        dir(bikp)
    )


@pytest.mark.parametrize("command", COMMANDS)
def test_flags(command):
    assert parser().parse_args(command.split()).command == command.split()[0]


@pytest.mark.parametrize(("command", "columns"), OUTPUTS.items())
def test_output_columns(repository, tmp_path, monkeypatch, command, columns):
    monkeypatch.chdir(repository / "data" / "examples")
    cli.main([*command.split(), "--output", str(tmp_path / "out.csv")])
    assert (tmp_path / "out.csv").read_text("utf-8-sig").partition("\n")[0] == columns


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_the_same_module(old, new):
    assert importlib.import_module(old) is importlib.import_module(new)


def test_stages_and_their_parameters(repository, release):
    stages = yaml.safe_load((repository / "dvc.yaml").read_text("utf-8"))["stages"]
    for name, parameters in yaml.safe_load((release / "params.yaml").read_text("utf-8")).items():
        notebook = f"notebooks/{stages[name]['cmd'].split()[2]}.ipynb"
        now, then = default_parameters(repository / notebook), default_parameters(release / notebook)
        assert set(parameters) <= set(now) and all(type(now[key]) is type(then[key]) for key in then)
    assert {"site", "verify"} <= set(stages)


def test_the_released_notebooks_run(release):
    """The runs first, so that the reports read their small results."""
    paths = sorted(
        release.glob("notebooks/*.ipynb"), key=lambda path: (path.stem == "replication", "report" in path.stem)
    )
    run_cells(release, "scratch", paths)
    assert json.loads((release / "scratch/data/results/report/replication.json").read_bytes())["reproduced"] > 0


def test_todays_reports_open_stored_results(repository, release):
    reports = sorted(repository.glob("notebooks/*_report.ipynb"))
    run_cells(release, "stored", reports)
    assert len(list(release.glob("stored/data/results/*/*_report.json"))) == len(reports)
    assert json.loads((release / "stored/data/results/cores/cores_report.json").read_bytes())["instances"] == 9
