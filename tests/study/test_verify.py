import shutil

import pandas as pd

from bikp.study.cores.measure import measure_cores
from bikp.study.experiment import Experiment, Workspace
from bikp.study.verify import altered_results, recompute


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


def test_a_change_outside_the_sample_is_caught_too(repository, tmp_path):
    shutil.copytree(repository / "data" / "results", tmp_path / "data" / "results")
    shutil.copy(repository / "dvc.lock", tmp_path)
    assert list(altered_results(tmp_path)) == []
    summary = tmp_path / "data" / "results" / "cores" / "sizes" / "summary.csv"
    summary.write_bytes(summary.read_bytes()[:-1] + b"0\n")
    assert list(altered_results(tmp_path)) == ["data/results/cores/sizes is not what dvc.lock records"]
