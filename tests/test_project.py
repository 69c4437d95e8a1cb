"""The repository's files agree with each other."""

import re
import tomllib
from importlib.metadata import version

import nbformat
import pandas as pd
import yaml

from bikp.study.findings import all_findings
from bikp.study.verdicts import DIFFERS, REPRODUCED


def test_conda_pins_the_versions_that_uv_installs(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text("utf-8"))
    requirements = [*project["project"]["dependencies"], *project["dependency-groups"]["dev"]]
    requirements += [item for extra in project["project"]["optional-dependencies"].values() for item in extra]
    names = {re.match(r"[\w-]+", requirement)[0] for requirement in requirements} - {"bikp"}
    pins = yaml.safe_load((repository / "environment.yml").read_text("utf-8"))["dependencies"][-1]["pip"]
    assert {pin for pin in pins if "==" in pin} == {f"{name}=={version(name)}" for name in names}


def test_source_notebooks_hold_no_output_and_each_has_a_stage(repository):
    commands = [
        stage["cmd"].split()
        for stage in yaml.safe_load((repository / "dvc.yaml").read_text("utf-8"))["stages"].values()
    ]
    paths = list(repository.glob("notebooks/*.ipynb"))
    assert {path.stem for path in paths} == {command[2] for command in commands if command[:2] == ["bikp", "run"]}
    for path in paths:
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells), path.name


def test_what_the_readme_says_of_the_papers_is_what_the_book_found(repository):
    found = pd.concat(all_findings(study, repository) for study in ("cores", "scatter", "grouped")).set_index("key")
    for key in ("cores-small", "scatter-gaps", "scatter-spea-dominated", "grouped-guarantees"):
        assert found.verdict[key] == REPRODUCED
    assert found.verdict["cores-type-5"] == found.verdict["grouped-other-rewards"] == DIFFERS
    assert found.ours["cores-type-5"].startswith("25% higher") and "26 of 30" in found.ours["scatter-mogls-dominated"]
    assert "10 of 12 values agree to the printed digit" in found.ours["cores-small"]
    assert "(ours 0.77, the paper's 0.83)" in found.ours["grouped-reward-ratio"]
    assert ".ipynb#" not in (repository / "README.md").read_text("utf-8"), "GitHub ignores anchors in notebooks"


def test_the_docs_repeat_the_benchmarks(repository):
    folder = repository / "data/results/benchmark/benchmark_report"
    sizes, gaps = (pd.read_csv(folder / f"{name}.csv", dtype=str, index_col=0).fillna("") for name in ("sizes", "gaps"))
    page = (repository / "docs" / "benchmarks.md").read_text(encoding="utf-8").split("## Where bikp is slow")[0]
    rows = re.findall(r"^\| `(.+?)` \| .+? \| (.+) \|$", page, re.MULTILINE)
    assert len(rows) > len(gaps)
    for case, cells in rows:
        assert cells.split(" | ") == (gaps if case in gaps.index else sizes).loc[case].tolist()
    readme = " ".join((repository / "README.md").read_text(encoding="utf-8").split())
    assert (
        f"takes {sizes.seconds['2 criteria, 750']} seconds, about {sizes['speed-up']['2 criteria, 750']} times"
        in readme
    )


def test_the_docs_repeat_the_benchmark_of_assign(repository):
    gaps = pd.read_csv(repository / "data/results/benchmark/benchmark_assign/gaps.csv", dtype=str)
    page = (repository / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    for row in gaps.iloc[:, :-1].to_numpy():
        assert f"| {' | '.join(row)} |" in page


def test_links_in_the_docs_resolve(repository):
    for page in (repository / "README.md", *repository.glob("docs/*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_docs_repeat_the_everyday_benchmark(repository):
    folder = repository / "data/results/benchmark"
    page = (repository / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    for row in pd.read_csv(folder / "benchmark_everyday/targets.csv").to_numpy():
        assert f"| {' | '.join(row)} |" in page
    fronts = pd.read_csv(folder / "everyday_fronts/summary.csv")
    speedups = (fronts.peer_seconds / fronts.seconds)[fronts.criteria > 1]
    readme = " ".join((repository / "README.md").read_text(encoding="utf-8").split())
    assert (
        f"takes {fronts.seconds.median():.2g} seconds" in readme and f"{speedups.median():.0f} times faster" in readme
    )
    assert f"{(~fronts.complete).sum()} of the {len(fronts)}" in readme


def test_the_readme_repeats_the_benchmark_of_assign(repository):
    gaps = pd.read_csv(repository / "data/results/benchmark/benchmark_assign/gaps.csv", dtype=str)
    ours, peer = gaps.query("instances == 'public' and seconds == '5'").to_dict("records")
    readme = " ".join((repository / "README.md").read_text(encoding="utf-8").split())
    for row in (ours, peer):
        assert re.search(rf"proves {row['proved']}\b", readme)


def test_the_index_of_tables_and_figures_names_real_stages_and_files(repository):
    stages = yaml.safe_load((repository / "dvc.yaml").read_text("utf-8"))["stages"]
    rows = re.findall(
        r"^\|.*?\| \[(\w+)\].*?\|(.*)\|(.*)\|$", (repository / "notebooks/README.md").read_text("utf-8"), re.M
    )
    assert len(rows) > 15
    for stage, runs, files in rows:
        assert {stage, *re.findall("`(.*?)`", runs)} <= set(stages)
        for file in re.findall("`(.*?)`", files):
            folder = "figures" if file.endswith(".png") else "data/results"
            assert (repository / folder / stage.split("_")[0] / stage / file).exists()
