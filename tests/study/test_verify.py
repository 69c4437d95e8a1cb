import json
import shutil

import pandas as pd
import pytest
import yaml

from bikp.study import origin, repro
from bikp.study.checksums import altered_results
from bikp.study.cores.measure import ORIGINAL, measure_cores
from bikp.study.experiment import Experiment, Workspace
from bikp.study.report import Report
from bikp.study.verify import recompute


def test_recomputing_catches_an_altered_row(tmp_path):
    experiment, workspace = Experiment("sizes", measure_cores), Workspace("cores", "test", str(tmp_path))
    workspace.run(experiment, [{"kind": 1, "size": 20, "index": index, "seed": 5} for index in range(2)])
    folder = workspace.results / "sizes"
    assert recompute(experiment, folder) == (2, [])
    histogram = pd.read_csv(folder / "histogram.csv")
    histogram.loc[0, "supported"] += 1
    histogram.to_csv(folder / "histogram.csv", index=False)
    (disagreement,) = recompute(experiment, folder)[1]
    assert "histogram.csv" in disagreement and "'index': '0'" in disagreement


def test_an_exact_replication_is_solved_again_in_full(tmp_path):
    workspace = Workspace("cores", "test", str(tmp_path))
    workspace.run(ORIGINAL, [{"kind": 4, "size": 60, "index": index} for index in range(3)])
    assert recompute(ORIGINAL, workspace.results / "original") == (3, [])


@pytest.fixture
def results(repository, tmp_path):
    for folder in ("data/results", "figures/benchmark", "notebooks/executed"):
        shutil.copytree(repository / folder, tmp_path / folder)
    for name in ("dvc.lock", "dvc.yaml"):
        shutil.copy(repository / name, tmp_path)
    assert list(altered_results(tmp_path)) == []
    return tmp_path


def damage(path):
    path.write_bytes(path.read_bytes()[:-1] + b"0\n")


def test_a_change_outside_the_sample_is_caught_even_if_dvc_has_recorded_it(results):
    damage(results / "data/results/cores/sizes/summary.csv")
    lock = yaml.safe_load((results / "dvc.lock").read_text())
    lock["stages"]["cores_run"]["outs"][0]["md5"] = "whatever dvc commit wrote"
    (results / "dvc.lock").write_text(yaml.safe_dump(lock))
    assert list(altered_results(results)) == ["data/results/cores/sizes/summary.csv is not what its run wrote"]


@pytest.mark.parametrize(
    "file",
    [
        "data/results/benchmark/everyday_fronts/summary.csv",
        "data/results/benchmark/everyday_unit/origin.json",
        "data/results/benchmark/benchmark_everyday/targets.csv",
        "figures/benchmark/benchmark_everyday/times.png",
    ],
)
def test_dvc_does_not_start_on_a_frozen_stage_that_is_damaged(results, monkeypatch, capsys, file):
    damage(results / file)
    monkeypatch.delattr("subprocess.Popen")
    assert repro.reproduce(results) == 1 and file.rpartition("/")[0] in capsys.readouterr().err


def test_a_run_records_its_origin_and_a_report_says_when_the_code_has_moved_on(tmp_path, capsys):
    report = Report("cores", "test", str(tmp_path))
    tasks = [{"kind": 1, "size": size, "index": index, "seed": 5} for size in (8, 9) for index in range(4)]
    report.run(Experiment("sizes", measure_cores, workers=1), tasks)
    found = origin.read_origin(folder := report.results / "sizes")
    assert found["parameters"] == {"kind": 1, "size": [8, 9], "index": "0 to 3", "seed": 5}
    assert "bikp/cores" in found["code"]["paths"] and "bikp/scatter" not in found["code"]["paths"]
    assert {"python", "numba"} <= found["versions"].keys() and found["processor"] and origin.is_current(found)
    report.load("sizes")
    assert "older" not in capsys.readouterr().out
    found["code"]["digest"] = "of other code"
    (folder / origin.NAME).write_text(json.dumps(found))
    report.load("sizes")
    assert "older than the code" in capsys.readouterr().out


def test_a_result_is_older_once_its_parameters_have_changed(repository):
    params = yaml.safe_load((repository / "params.yaml").read_text("utf-8"))["cores_run"]
    found = {"code": origin.code_of("cores", "sizes"), "stage": {"name": "cores_run", "params": params}}
    assert origin.is_current(found) and not origin.is_current(None)
    params["seed"] += 1
    assert not origin.is_current(found)


def test_the_digest_follows_code_and_not_a_notebooks_prose(tmp_path, monkeypatch):
    monkeypatch.setattr(origin, "PACKAGE", tmp_path / "bikp")
    monkeypatch.setattr(origin, "shipped", tmp_path.joinpath)
    (tmp_path / "bikp").mkdir()

    def digest(module, code, prose):
        cells = [{"cell_type": "code", "source": [code]}, {"cell_type": "markdown", "source": [prose]}]
        (tmp_path / "run.ipynb").write_text(json.dumps({"cells": cells}))
        (tmp_path / "bikp/a.py").write_text(module)
        return origin.digest_of_code(["bikp", "run.ipynb"])

    assert digest("a", "b", "c") == digest("a", "b", "z")
    assert len({digest("a", "b", "c"), digest("z", "b", "c"), digest("a", "z", "c")}) == 3
