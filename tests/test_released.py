"""What was released keeps working.

Each archive in released/ holds a release's notebooks and params.yaml, and under `stored` the tables that its run
notebooks wrote with their defaults. Version 1 is commit a29a8fa. Version 2 is 917b33f, and also has its `examples`.
Version 3 is 63c9eeb, and also has the findings of three reports. Each only added to the one before.
"""

import ast
import importlib
import inspect
import json
import os
import pkgutil
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import yaml

import bikp
from bikp import cli
from bikp.cli.arguments import parser
from bikp.study.runner import default_parameters
from bikp.support.moved import MOVED

VERSIONS = ["version_1", "version_2", "version_3"]
READERS = "skip_incomplete=False, item=None, sheet=None, decimal=None, encoding=None"
SIGNATURES = {
    "bikp:Knapsack": "profits, weights, capacity, *, rules=(), quantities=None, "
    "items=None, criteria=None, resources=None, minimize=()",
    "bikp:Rule": "coefficients, at_least=None, at_most=None, name=None",
    "bikp:GroupedKnapsack": "weights, groups, rewards, capacities, apart=False, *, "
    "items=None, group_names=None, resources=None",
    "bikp:read_knapsack": "path, capacity=None, criteria=None, weights=None, minimize=(), *, "
    f"rules=(), required=None, needs=None, excludes=None, quantity=None, {READERS}",
    "bikp:read_grouped": f"path, capacities, *, group='group', weight=None, reward=None, apart=False, {READERS}",
    "bikp:solve": "problem, method='exact', all_solutions=False, time_limit=None, seed=0, progress=False, max_gap=0.0",
    "bikp:assign": "problem, method='exact', overflow=False, time_limit=None, progress=False, max_gap=0.0",
    "bikp:tradeoff": "problem, method='exact', max_excess=None, time_limit=None, progress=False",
    "bikp:Front.shortlist": "self, k",
    "bikp:Front.item_shares": "self",
    "bikp:Front.to_html": "self, path",
    "bikp:Front.plot": "self, ax=None",
    "bikp:Plan.plot": "self, ax=None",
    "bikp:Tradeoff.plot": "self, ax=None",
    "bikp:Infeasible": "message, conflict=()",
    "bikp:core_sizes": "problem, solutions",
    "bikp.grouped:approximate": "problem, algorithm, swaps=False",
    "bikp.grouped:solve_relaxation": "problem",
    "bikp.grouped:random_instance": "index, variant='R0', seed=0",
    "bikp.cores:random_instance": "kind, size, index=0, seed=0",
    "bikp.cores:core_sizes": "problem, solutions",
    "bikp.cores:dantzig_solutions": "problem",
    "bikp.cores:efficiency_orders": "problem",
    "bikp.cores:example_1": "",
    "bikp.cores:is_dantzig": "front",
    "bikp.cores:is_supported": "front",
    "bikp.cores:items_changed": "problem, order, solution",
    "bikp.cores:separation": "problem, solution",
    "bikp.cores:sizes_in_order": "order, solutions",
    "bikp.cores:smallest_cores": "orders, solutions",
    "bikp.scatter:diversification_method": "surrogate",
    "bikp.scatter:example_1": "",
    "bikp.scatter:zitzler_thiele_instance": "size, seed=0",
    "bikp.scatter:random_instance": "size, constraints, index=0, seed=0, least=1",
    "bikp.scatter:multiplier_path": "problem, iterations=50, rule=2, norm='2-norm squared'",
    "bikp.scatter:surrogate": "problem, multipliers=None",
    "bikp.scatter.quality:gaps": "points, frontier",
    "bikp.scatter.quality:std_c": "points, frontier, regions=20",
    "bikp.scatter.quality:std_d": "points",
    "bikp.scatter.quality:coverage": "points, others, strictly=False",
    "bikp.scatter.quality:hypervolume": "points",
    "bikp.scatter.quality:epsilon": "points, exact",
}
# What the docs tell a user to run or to extend.
DOCUMENTED = [
    "bikp.study.pipeline",
    "bikp.study.site",
    "bikp.study.verify",
    "bikp.cores.instances:TYPES",
    "bikp.solve:METHODS",
    "bikp.study.papers.scatter:CONTENDERS",
    "bikp.study.report:COLOURS",
]
SETTINGS = {
    "exact": {"threads": 1},
    "core": {"core_size": 2, "weighted_sums": 2},
    "bcss": {"iterations": 1, "reference_size": 2, "multiplier_iterations": 2, "rule": 1, "norm": "2-norm squared"},
    "spea": {"generations": 1, "population": 4, "external": 2, "crossover": 0.5, "mutation": 0.1, "write_back": False},
    "mogls": {"generations": 1, "starts": 4, "elite": 2, "variant": "linear", "crossover": "one-point"},
}
FILE_FLAGS = (
    "--time-limit 1 --output o --plot p --item i --sheet s --decimal , --encoding e --max-gap 1% --skip-incomplete"
)
COMMANDS = [
    f"solve f --capacity 1,2 --criteria a b --weights c,d --minimize a --method bcss --seed 1 {FILE_FLAGS}",
    "solve f --all-solutions --threads 1 --shortlist 2",
    "solve f --rule r --rule s --rules t --rules u --required a --needs b --excludes c --quantity d",
    "assign f --capacities 4x2 --capacities 5,6 --weights a,b --apart",
    "assign --capacities 4 --weight w f",
    f"assign f --capacities 4x2 --group g --weights w --reward r --method lp --overflow {FILE_FLAGS}",
    "assign f --capacities 4 --tradeoff --max-excess 1",
    "run n -p a 1 --parameter b 2 --stage s",
]
OUTPUTS = {
    "solve portfolio.csv --capacity 5000000 --rules portfolio.rules --required required --needs needs "
    "--excludes excludes --max-gap 50%": "benefit,carbon,cost,items,complete",
    "solve boxes.csv --weights weight --criteria volume --capacity 5 --quantity copies": (
        "volume,weight,items,quantities,complete"
    ),
    "assign boxes.csv --weights weight,volume --capacities 5x2 --capacities 4x2 --reward weight": (
        "item,group,weight,volume,knapsack,optimal"
    ),
    "solve projects.csv --capacity 900000": "benefit,risk,cost,items,complete",
    "assign clinic.csv --capacities 480x5": "item,group,weight,knapsack,optimal",
    "assign clinic.csv --capacities 480x5 --tradeoff": "excess,reward,optimal,bound,groups,knapsacks,complete",
}
ONE_PROCESS = {"MPLBACKEND": "Agg", "LOKY_MAX_CPU_COUNT": "1"}
RUN_CELLS = """
import json, pathlib, sys, matplotlib.figure
matplotlib.figure.Figure.savefig = lambda *_, **__: None  # Figures are built. Rendering them would triple the time.
OVERRIDES = {"grouped_guarantees": {"instances": 5}, "scatter_examples": {"trials": 3}}
OVERRIDES["cores_criteria"] = {"criteria": [2, 3, 4]}  # The released summary quotes all three.
for path in sys.argv[2:]:
    scope = {"__name__": "__main__"}
    for cell in json.load(open(path, encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec(compile("".join(cell["source"]), path, "exec"), scope)
        if "parameters" in cell["metadata"].get("tags", []):
            scope |= OVERRIDES.get(pathlib.Path(path).stem, {}) | {"output": sys.argv[1]}
"""


def unpack(version, folder):
    with zipfile.ZipFile(Path(__file__).parent / "released" / f"{version}.zip") as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(params=VERSIONS)
def release(request, tmp_path):
    return unpack(request.param, tmp_path)


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(unpack("version_2", tmp_path) / "examples")
    Path("boxes.csv").write_text("item,weight,volume,copies\na,2,3,2\nb,3,1,1\n")


def code_of(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return ast.parse("\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"))


def run_cells(folder, output, notebooks):
    """In one process, which is much quicker than a kernel for each."""
    call = [sys.executable, "-c", RUN_CELLS, output, *notebooks]
    result = subprocess.run(call, cwd=folder, env=os.environ | ONE_PROCESS, capture_output=True)
    assert result.returncode == 0, result.stderr.decode(errors="replace")[-3000:]


@pytest.mark.parametrize(("place", "arguments"), SIGNATURES.items())
def test_functions_take_their_arguments(place, arguments):
    now = inspect.signature(pkgutil.resolve_name(place)).parameters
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
        assert {"points", "solutions", "complete", "gap", "to_frame", "plot"} <= set(
            dir(bikp.solve(problem, method, **settings))
        )
    names = {"knapsack_of", "chosen", "loads", "reward", "excess", "bound", "optimal", "gap", "cut_short", "to_frame"}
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
def test_output_columns(among_examples, command, columns):
    cli.main([*command.split(), "--output", "out.csv"])
    assert Path("out.csv").read_text("utf-8-sig").partition("\n")[0] == columns


def test_json_and_workbooks_keep_their_form(among_examples):
    command = "solve projects.csv --capacity 900000"
    for name in ("out.json", "out.xlsx"):
        cli.main([*command.split(), "--output", name])
    row, workbook = json.loads(Path("out.json").read_bytes())[0], openpyxl.load_workbook("out.xlsx")
    assert list(row) == list(next(workbook.worksheets[0].values)) == OUTPUTS[command].split(",")
    assert isinstance(row["items"], list)
    assert {"Items", "Settings"} <= set(workbook.sheetnames)


def test_the_rules_file_keeps_its_meaning(among_examples):
    """Without the rule for sites the best is a, b, e; without that for regions, a, c, d."""
    rows = ["a,North,x,10", "b,North,x,9", "c,North,,5", "d,North,,4", "e,South,,1"]
    Path("few.csv").write_text("item,region,site,benefit,cost\n" + "".join(f"{row},900000\n" for row in rows))
    cli.main(["solve", "few.csv", "--capacity", "2700000", "--rules", "portfolio.rules", "--output", "out.json"])
    assert [point["items"] for point in json.loads(Path("out.json").read_bytes())] == [["a", "c", "e"]]


@pytest.mark.parametrize("place", DOCUMENTED)
def test_what_the_docs_name_exists(place):
    module, _, name = place.partition(":")
    assert hasattr(importlib.import_module(module), name or "__file__")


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


def test_every_name_that_a_released_notebook_takes_from_the_study_exists(release):
    for path in release.glob("notebooks/*.ipynb"):
        nodes, names = list(ast.walk(code_of(path))), {}
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                exec(ast.unparse(node), names)
        assigned = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        modules = {name: own for name, own in names.items() if inspect.ismodule(own) and name not in assigned}
        for node in nodes:
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in modules:
                assert hasattr(modules[node.value.id], node.attr), f"{path.name}: {ast.unparse(node)}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "version", [*(pytest.param(old, marks=pytest.mark.compat) for old in VERSIONS[:-1]), VERSIONS[-1]]
)
def test_the_released_notebooks_run(repository, tmp_path, version):
    """Left out are those whose code is still today's, which the suite runs anyway.

    The runs go first, so that the reports read their small results. Without a run they read the committed ones.
    """
    release = unpack(version, tmp_path)
    todays = {ast.dump(code_of(path)) for path in repository.glob("notebooks/*.ipynb")}
    changed = [path for path in sorted(release.glob("notebooks/*.ipynb")) if ast.dump(code_of(path)) not in todays]
    changed.sort(key=lambda path: (path.stem == "replication", not path.stem.endswith("_run")))
    run_cells(release, "scratch", changed)
    if version != "version_3":  # Its first page counts nothing.
        assert json.loads((release / "scratch/data/results/report/replication.json").read_bytes())["reproduced"] > 0


@pytest.mark.slow
def test_todays_reports_open_stored_results(repository, release):
    reports = sorted(repository.glob("notebooks/*_report.ipynb"))
    run_cells(release, "stored", reports)
    assert len(list(release.glob("stored/data/results/*/*_report.json"))) == len(reports)
    assert json.loads((release / "stored/data/results/cores/cores_report.json").read_bytes())["instances"] == 9
