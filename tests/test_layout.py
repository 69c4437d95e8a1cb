"""The layout of docs/architecture.md, and the deps of dvc.yaml."""

import ast
import graphlib
import re
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import nbformat
import pytest
import yaml

import bikp
from bikp.solve import METHODS
from bikp.study.paths import PACKAGE, STRAY, own_files

ROOT = Path(__file__).parents[1]
HOMES = vars(bikp)["_HOMES"]
ARCHITECTURE = (ROOT / "docs/architecture.md").read_text("utf-8").split("\n## ")[1]
STAGES = yaml.safe_load((ROOT / "dvc.yaml").read_text("utf-8"))["stages"]
RUNS = [name for name in STAGES if name.endswith("_run")]
# Files go by their path in the package, such as "exact/front.py".
SOURCES = {path.relative_to(PACKAGE).as_posix(): path.read_text("utf-8") for path in own_files(PACKAGE, "**/*.py")}
# A result imports these inside one method, so only code that calls it runs them.
ON_DEMAND = {"drawing/": ".plot(", "explorer/": ".to_html(", "own_rows.py": "front.table("}
# They say where a task runs and where its rows go, or bring in a reader's own files. No committed row rests on them.
BOOKKEEPING = ("io/", "study/inputs.py", "study/parallel.py", "study/cluster.py", "study/paths.py", "study/origin.py")
PAPERS = {"cores": "cores/", "scatter": "scatter/", "grouped": "grouped/paper/"}


def file_of(name):
    """The file that defines a dotted name of the package."""
    parts = name.split(".")[1:]
    if len(parts) == 1 and parts[0] in HOMES:
        parts = HOMES[parts[0]].split(".")[1:]
    stems = ["/".join(parts[:length]) for length in range(len(parts), 0, -1)]
    files = [file for stem in stems for file in (f"{stem}.py", f"{stem}/__init__.py") if file in SOURCES]
    assert files, f"{name} is no module of today's layout"
    return files[0]


@cache
def imported_by(code):
    """The files that the code takes names from, also inside functions and for types alone."""
    names = []
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            names.append(f"{node.value.id}.{node.attr}")
    return {file_of(name) for name in names if name.startswith("bikp.") and not name.startswith("bikp._")}


def imports():
    return [(file, other) for file, code in SOURCES.items() for other in imported_by(code)]


def row_of(file, rows):
    fits = [
        (len(part), row)
        for row, parts in enumerate(rows)
        for part in parts
        if file == f"{part}.py" or (part.endswith("/") and file.startswith(part))
    ]
    assert fits, f"docs/architecture.md has no place for {file}"
    return max(fits)[1]


def files_run_by(stage):
    *program, name = STAGES[stage]["cmd"].split()[:3]
    if program == ["python", "-m"]:
        code = f"import {name}"
    else:
        cells = nbformat.read(ROOT / f"notebooks/{name}.ipynb", 4).cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    unused = tuple(folder for folder, call in ON_DEMAND.items() if call not in code)
    # `solve` imports a paper's method only when it is asked for, or for several constraints under a time limit.
    paper = stage.partition("_")[0]
    others_methods = tuple(folder for own, folder in PAPERS.items() if paper in PAPERS and own != paper)
    reached, waiting = set(), set(imported_by(code))
    while waiting:
        reached.add(file := waiting.pop())
        others = set() if file.startswith(BOOKKEEPING) else imported_by(SOURCES[file])
        if file in ("front.py", "grouped/plan.py"):
            others = {other for other in others if not other.startswith(unused)}
        if file == "solve.py":
            others = others | {file_of(place.partition(":")[0]) for place in METHODS.values()}
            others = {other for other in others if not other.startswith(others_methods)}
        waiting |= others - reached
    return {file for file in reached if not file.startswith(BOOKKEEPING)}


def depends_on(stage, file):
    return any(Path("bikp", file).is_relative_to(dep) for dep in STAGES[stage]["deps"])


def test_the_scanner_sees_every_form_of_import():
    code = "import bikp, bikp.rules\nfrom bikp.exact import tree\nif False:\n    from bikp.cores import x\nbikp.Plan"
    assert imported_by(code) == {"rules.py", "exact/tree.py", "cores/__init__.py", "grouped/plan.py"}


def test_imports_point_down_the_table():
    rows = [re.findall("`(.+?)`", line.split("|")[1]) for line in ARCHITECTURE.splitlines() if line.startswith("| `")]
    assert [part for parts in rows for part in parts if not any(file.startswith(part) for file in SOURCES)] == []
    assert [(file, other) for file, other in imports() if row_of(other, rows) < row_of(file, rows)] == []


def test_the_parts_of_exact_import_in_their_order():
    order = ARCHITECTURE.split("Within `exact/`")[1].split("\n\n")[0]
    rows = [[f"exact/{part}"] for part in re.findall("`(.+?)`", order)]
    inner = [(file, other) for file, other in imports() if file.startswith("exact/") and other.startswith("exact/")]
    assert inner and [(file, other) for file, other in inner if row_of(other, rows) > row_of(file, rows)] == []


def test_no_imports_form_a_circle():
    graphlib.TopologicalSorter({file: imported_by(code) for file, code in SOURCES.items()}).prepare()


def test_grouped_enters_exact_by_one_door():
    doors = {other for file, other in imports() if file.startswith("grouped/") and other.startswith("exact/")}
    assert doors == {"exact/single.py"}


def test_a_kernel_takes_few_arguments():
    functions = [
        node for code in SOURCES.values() for node in ast.parse(code).body if isinstance(node, ast.FunctionDef)
    ]
    kernels = [node for node in functions if any(ast.unparse(mark).endswith("kernel") for mark in node.decorator_list)]
    assert kernels and [node.name for node in kernels if len(node.args.args) > 7] == []


@pytest.mark.parametrize("stage", [name for name in STAGES if not name.startswith("benchmark")])
def test_a_stage_depends_on_all_that_it_imports(stage):
    files = {file for file in files_run_by(stage) if not file.startswith("study/released/")}
    assert files and sorted(file for file in files if not depends_on(stage, file)) == []
    assert [dep for dep in STAGES[stage]["deps"] if dep.startswith("bikp") and not (ROOT / dep).exists()] == []


@pytest.mark.parametrize("stage", RUNS)
def test_no_drawing_chapter_or_verdict_reruns_an_experiment(stage):
    showing = (
        "io/",
        "cli/",
        "explain",
        "own_rows.py",
        "drawing/",
        "explorer/",
        "study/book/",
        "study/verdicts/",
        "study/website/",
    )
    judging = ("study/findings.py", "study/released/", "study/report.py")
    for file, code in SOURCES.items():
        if depends_on(stage, file):
            assert not file.startswith(showing + judging)
            assert not re.search("^(from|import) (matplotlib|bokeh)", code, re.MULTILINE), file


@pytest.mark.parametrize("stage", [*RUNS, "cores_criteria"])
def test_a_papers_method_reruns_its_own_experiments_alone(stage):
    for paper, folder in PAPERS.items():
        is_rerun = any(depends_on(stage, file) for file in SOURCES if file.startswith(folder))
        assert is_rerun == stage.startswith(paper)


def test_a_change_to_the_papers_heuristics_reruns_no_optimum():
    for file in ("grouped/paper/heuristics.py", "grouped/paper/algorithms.py", "study/grouped/measure.py"):
        assert depends_on("grouped_R1_run", file) and not depends_on("grouped_R1_optima_run", file)


def test_the_table_of_public_names_agrees_with_the_imports_for_types():
    block = next(node for node in ast.parse(SOURCES["__init__.py"]).body if isinstance(node, ast.If))
    assert {alias.name: node.module for node in block.body for alias in node.names} == HOMES
    assert sorted(HOMES) == sorted(bikp.__all__)
    assert not hasattr(bikp, "missing") and not hasattr(bikp, "no.such")


def test_the_package_imports_from_a_zip(tmp_path):
    with zipfile.ZipFile(tmp_path / "bikp.zip", "w") as archive:
        for path in own_files(PACKAGE, "**/*"):
            archive.write(path, path.relative_to(PACKAGE.parent))
    code = (
        "import sys; sys.path.insert(0, 'bikp.zip')\n"
        "from bikp import *\n"
        "import bikp\n"
        "assert 'bikp.zip' in bikp.exact.__file__\n"
        "solve(Knapsack([[3, 1], [1, 3]], [1, 1], 1), lambda problem: [[1, 0], [0, 1]]).to_html('page.html')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert "explorer" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize("step", [1, -1])
def test_highs_and_or_tools_load_in_either_order(step):
    modules = ["bikp.support.highs", "ortools.sat.python.cp_model"][::step]
    subprocess.run([sys.executable, "-c", f"import {', '.join(modules)}"], check=True)


def test_dvc_ignores_the_same_stray_files(repository):
    assert [line for line in (repository / ".dvcignore").read_text("utf-8").splitlines() if line[0] != "#"] == STRAY


def test_every_module_imports_without_posix_and_hides_no_function():
    names = ["bikp." + file.removesuffix(".py").replace("/", ".") for file in SOURCES]
    code = (
        "import sys, importlib, joblib, papermill, sphinx.application, myst_nb, IPython.display, bikp\n"
        "sys.modules.update(dict.fromkeys(['resource', 'pwd', 'grp']))\n"
        f"for name in {names}: importlib.import_module(name.removesuffix('.__init__'))\n"
        "print(all(callable(getattr(bikp, name)) for name in bikp.__all__))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "True"


def test_python_calls_no_kernel_that_lacks_an_entry_for_it(repository):
    """Such a call would crash the process."""
    parts, named = set(), set()
    for path in [*repository.glob("bikp/**/*.py"), *repository.glob("tests/**/*.py")]:
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            marks = {ast.unparse(mark) for mark in getattr(node, "decorator_list", [])}
            if marks & {"part_kernel", "inner_kernel"}:
                parts.add((node.name, path if node.name.startswith("_") else None))
            elif not marks & {"kernel", "inlined_kernel"} and getattr(node, "name", "") != "_engine":
                used = {own.id for own in ast.walk(node) if isinstance(own, ast.Name)}
                named |= {(name, path if name.startswith("_") else None) for name in used}
    assert parts and not parts & named
