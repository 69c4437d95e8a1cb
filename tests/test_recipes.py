"""Runs the commands of docs/extending.md, as printed, in a copy of the repository."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from in_process import run_commands

from bikp.study.checksums import altered_results

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="the recipes are for a POSIX shell")]


@pytest.fixture(scope="module")
def copy(repository, tmp_path_factory):
    root = tmp_path_factory.mktemp("checkout")
    for name in ("bikp", "data", "figures", "metrics", "notebooks", ".dvc/plots"):
        shutil.copytree(repository / name, root / name, ignore=shutil.ignore_patterns("external"))
    for name in (".dvc/config", ".dvc/.gitignore", ".dvcignore", ".gitignore", "dvc.yaml", "dvc.lock", "params.yaml"):
        (root / name).parent.mkdir(exist_ok=True)
        shutil.copy(repository / name, root / name)
    shell(
        root,
        "git init -q; git config user.name test; git config user.email test@example.invalid; git add .; git commit -qm "
        "copy",
    )
    return root


def shell(root, script):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PYTHONPATH": str(root), "PATH": path, "LOKY_MAX_CPU_COUNT": "1"}
    result = subprocess.run(["bash", "-ec", script], cwd=root, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture
def follow(repository, copy, monkeypatch):
    def follow(heading, in_process=False):
        """A recipe that edits the package needs a new Python to see the edit."""
        sections = (repository / "docs" / "extending.md").read_text(encoding="utf-8").split("\n## ")
        (section,) = (section for section in sections if section.startswith(heading))
        for line in re.findall(r"```python\n(.*?)```", section, re.DOTALL):
            with (copy / re.search(r"`(bikp/\S+\.py)`", section)[1]).open("a") as source:
                source.write(line)
        script = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL))
        return run_commands(script) if in_process else shell(copy, script)

    monkeypatch.chdir(copy)
    yield follow
    shell(copy, "git stash --include-untracked")


def verdicts(folder):
    return {verdict for path in folder.glob("data/results/*/*/claims.csv") for verdict in pd.read_csv(path).verdict}


def test_changing_sizes_and_seeds(follow, copy):
    (own := copy / "data" / "mine.csv").write_text("my own file")
    assert re.search(r"metrics/scatter.json +instances +165\S* +2\b", follow("Change sizes"))
    assert "gap_percent" in (copy / "dvc_plots" / "index.html").read_text()
    assert max(map(len, shell(copy, "dvc metrics show").splitlines())) < 100
    results = copy / "data" / "results" / "scatter"
    assert set(pd.read_csv(results / "large" / "summary.csv").seed) == {7}
    table = (results / "scatter_large_report/table_ii.tex").read_text("utf-8")
    assert "2000×5, average & ours, fresh instances & 1 &" in table
    follow("Go back")
    assert shell(copy, "git status --short") == "?? data/mine.csv\n" and own.read_text() == "my own file"
    shell(copy, "git stash pop")
    assert set(pd.read_csv(results / "large" / "summary.csv").seed) == {7}


def stale_stages(copy):
    return set(json.loads(shell(copy, "dvc status --json"))) - {"site", "verify"}


def test_stray_files_change_no_stage(copy):
    before = stale_stages(copy)
    strays = []
    for folder in ("bikp/exact", "data/examples", "data/results/cores/sizes", "figures/cores/cores_report"):
        for name in (".DS_Store", ".ipynb_checkpoints/a-checkpoint.py", "Thumbs.db", "~$summary.csv", "a.py~", "#a#"):
            strays.append(copy / folder / name)
            strays[-1].parent.mkdir(exist_ok=True)
            strays[-1].write_text("stray")
    try:
        assert stale_stages(copy) == before and not list(altered_results(copy))
    finally:
        for path in strays:
            path.unlink()


def test_running_into_another_folder(follow, copy):
    follow("Run one notebook", in_process=True)
    assert len(pd.read_csv(copy / "mine/data/results/cores/sizes/summary.csv")) == 3
    assert pd.read_csv(copy / "plain/data/results/cores/sizes/summary.csv").kind.tolist() == [2, 2]
    tables = copy / "mine/data/results/cores/cores_report"
    assert all("40 & ours, fresh instances & 3 &" in (tables / f"table_{k}.tex").read_text("utf-8") for k in (2, 7, 12))
    assert all(len(pd.read_csv(path.with_suffix(".csv"))) for path in tables.glob("*.tex"))
    assert pd.read_csv(tables / "findings.csv", index_col="key").verdict["cores-small-fresh"] == "not testable"
    assert shell(copy, "git status --short data figures notebooks") == ""


@pytest.mark.parametrize(
    ("heading", "file", "words"),
    [
        ("Change the capacity", "tight/data/results/cores/cores_report/table_7.tex", "capacity 0.25"),
        ("Find the cores of your own", "own_cores/data/results/cores/cores_report/table_7.tex", "items.csv"),
        ("Run the grouped study", "clinic/data/results/grouped/grouped_R0_report/files.tex", "clinic.csv"),
        ("Try your own packing", "packed/data/results/grouped/grouped_R0_report/reward_ratio.tex", "Best fit"),
        ("Compare your own", "greedy_run/data/results/scatter/scatter_recipe_report/table_i.tex", "Greedy"),
        ("Run scatter search on other", "five/data/results/scatter/scatter_large_report/table_ii.tex", "five.csv"),
    ],
)
def test_bringing_your_own(follow, copy, heading, file, words):
    follow(heading, in_process=True)
    assert words in (copy / file).read_text("utf-8")
    assert "cores" in file or "table_ii" in file or verdicts(copy / Path(file).parts[0]) <= {"not testable"}


def test_a_column_added_to_the_measurement_or_the_statistics_reaches_the_tables(follow, copy):
    for name, line in {"cores_run": 'summary[\\"items_taken', "cores_report": '\\"90%'}.items():
        path = copy / "notebooks" / f"{name}.ipynb"
        assert f"# {line}" in path.read_text("utf-8")
        path.write_text(path.read_text("utf-8").replace(f"# {line}", line), "utf-8")
    follow("Add a column", in_process=True)
    tables = copy / "wider/data/results/cores/cores_report"
    assert pd.read_csv(tables / "table_2.csv").items_taken.dropna().between(15, 35).tolist() == [True]
    assert pd.read_csv(tables / "table_7.csv")["all 90%"].notna().sum() == 4


def test_adding_an_experiment_with_a_finding(follow, copy):
    follow("Add an experiment")
    found = pd.read_csv(copy / "scratch/data/results/cores/my_experiment/findings.csv")
    assert found[["key", "verdict"]].to_numpy().tolist() == [["cores-half-taken", "reproduced"]]


def test_adding_an_instance_type(follow, copy):
    follow("Add an instance type")
    assert "mean_core_percent_type_6" in (copy / "correlated/data/results/cores/cores_report.json").read_text()


def test_adding_a_method(follow, copy):
    follow("Add a method")
    assert "BCSS, Rule 1" in (copy / "rules/data/results/scatter/scatter_recipe_report/table_i.tex").read_text()
    assert not verdicts(copy / "rules") - {"not testable"}
