"""The repository's files agree with each other."""

import re
import tomllib
from importlib.metadata import version

import nbformat
import yaml


def test_conda_pins_the_versions_that_uv_installs(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())
    requirements = [*project["project"]["dependencies"], *project["dependency-groups"]["dev"]]
    requirements += [item for extra in project["project"]["optional-dependencies"].values() for item in extra]
    names = {re.match(r"[\w-]+", requirement)[0] for requirement in requirements} - {"bikp"}
    pins = yaml.safe_load((repository / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert {pin for pin in pins if "==" in pin} == {f"{name}=={version(name)}" for name in names}


def test_source_notebooks_hold_no_output_and_each_has_a_stage(repository):
    commands = [
        stage["cmd"].split() for stage in yaml.safe_load((repository / "dvc.yaml").read_text())["stages"].values()
    ]
    paths = list(repository.glob("notebooks/*.ipynb"))
    assert {path.stem for path in paths} == {command[2] for command in commands if command[:2] == ["bikp", "run"]}
    for path in paths:
        assert not any(cell.get("outputs") for cell in nbformat.read(path, 4).cells), path.name
