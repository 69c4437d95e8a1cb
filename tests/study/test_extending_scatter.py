"""The scatter search study on other capacities, files and methods. Its notebooks run in this process."""

import json
import sys
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from in_process import execute
from matplotlib.colors import to_hex

from bikp.scatter import random_instance
from bikp.study import experiment
from bikp.study.report import Report
from bikp.study.scatter import contest, results
from bikp.study.scatter.contest_figures import method_styles, timing_figure
from bikp.study.scatter.inputs import large_instances
from bikp.support.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

METHODS = """
import numpy as np

def sample(problem, seed, effort=20):
    rows = np.random.default_rng(seed).random((effort, len(problem.items))) < 0.3
    return [*rows, np.ones(len(problem.items))]

def nothing(problem):
    return []
"""
SMALL = {"sizes": [15], "runs": 1, "efforts": {"BCSS": [1]}, "reading_iterations": [1], "orders": 1}


@pytest.fixture
def run(repository, tmp_path, monkeypatch):
    """Runs a notebook in an empty project, and notes whether each experiment stayed local."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "my_methods", raising=False)
    (tmp_path / "my_methods.py").write_text(METHODS)

    def in_this_process(function, tasks, checkpoints, workers, local):
        run.local.append(local)
        return [function(**task) for task in tasks]

    def run(name, **parameters):
        execute(repository / "notebooks" / f"scatter_{name}.ipynb", parameters)

    run.local, run.results = [], tmp_path / "scratch/data/results/scatter"
    monkeypatch.setattr(experiment, "parallel_map", in_this_process)
    return run


def write_table(path, index=0, unit=1, **columns):
    problem = random_instance(15, 1, index)
    first, second = problem.profits / unit
    pd.DataFrame({"weight": problem.weights[0], "profit1": first, "profit2": second} | columns).to_csv(
        path, index=False
    )
    return path.name


@pytest.mark.parametrize("ratio", ["0.5", "0.29", "0.99"])
def test_the_ratio_sets_the_capacities_and_nothing_else(ratio):
    problem, default = random_instance(30, 200, capacity_ratio=float(ratio)), random_instance(30, 200)
    assert problem.capacity.tolist() == [int(Fraction(ratio) * int(row.sum())) for row in default.weights]
    assert np.array_equal(problem.profits, default.profits) and np.array_equal(problem.weights, default.weights)


@pytest.mark.parametrize("ratio", [0, 1, -1, 50, np.nan, "half", True])
def test_a_bad_ratio_is_refused(ratio):
    with pytest.raises(InputError, match="capacity_ratio"):
        random_instance(10, 2, capacity_ratio=ratio)


def test_a_row_says_how_it_departs_from_the_paper():
    default, tight = (pd.Series(large_instances({1000: [10]}, 1, r, [])[0] | {"seed": 0}) for r in (0.5, 0.3))
    assert results.whose(default) == results.FRESH and results.whose(default.drop("seed")) == results.AUTHORS
    assert results.whose(tight) == f"{results.FRESH}, capacity_ratio 0.3"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"source": "old"}, "source must be"),
        ({"norm": "3-norm"}, "norm must be"),
        ({"source": "original"}, "no instances with 100 items"),
        ({"source": "original", "sizes": {1000: [10]}, "count": 16}, "15 instances"),
        ({"source": "original", "capacity_ratio": 0.3}, "need source 'fresh'"),
    ],
)
def test_mistakes_in_a_large_run_are_raised_before_anything_runs(run, parameters, message):
    with pytest.raises(InputError, match=message):
        run("large_run", **parameters)
    assert not run.local


def test_added_methods_are_in_every_figure_with_their_own_colours(run, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(contest.CONTENDERS, "BCSS, Rule 1", ({"method": "bcss", "rule": 1}, "iterations"))
    legends = {}

    def note_legend(report, figure, name, caption, alt):
        (legend,) = figure.legends
        colours = [h.get_color() if hasattr(h, "get_color") else h.get_edgecolor()[0] for h in legend.legend_handles]
        legends[name] = {t.get_text().split(":")[0]: to_hex(c) for t, c in zip(legend.texts, colours, strict=True)}

    monkeypatch.setattr(Report, "figure", note_legend)
    files = [write_table(tmp_path / "a.csv"), write_table(tmp_path / "b.csv", index=1)]
    efforts, methods = {"BCSS": [1], "BCSS, Rule 1": [1]}, {"Mine": "my_methods:sample", "Idle": "my_methods:nothing"}
    run("comparison_run", **SMALL | {"efforts": efforts, "methods": methods, "files": files})
    assert all(run.local) and "from sample broke a capacity" in capsys.readouterr().err
    run("comparison_report")
    assert list(legends) == ["fronts_1_a", "fronts_2_b", "timings"]
    for legend in legends.values():
        assert len(set(legend.values())) == len(legend)
        assert all(legend[method] == legends["timings"][method] for method in efforts | methods)
    folder = run.results / "scatter_recipe_report"
    quality = pd.read_csv(folder / "quality.csv").set_index(["file", "method"])
    assert set(quality.index) == {(file, method) for file in files for method in efforts | methods}
    assert quality.hypervolume_ratio["a.csv", "Idle"] == 0 < quality.hypervolume_ratio["a.csv", "Mine"] < 1
    assert all("Mine" in (folder / f"{name}.tex").read_text() for name in ("quality", "table_i"))
    assert set(pd.read_csv(folder / "table_i.csv").whose) == {f"ours, {file}, usual settings" for file in files}


def test_no_line_runs_backwards_when_a_longer_run_is_timed_as_quicker():
    runs = pd.DataFrame({"seconds": [0.2, 0.1, 0.3], "hypervolume_ratio": [0.97, 0.98, 0.99]})
    runs = runs.assign(size=10, method="BCSS", run=0)
    figure = timing_figure(runs, pd.DataFrame({"size": [10], "seconds": [1]}), method_styles(["BCSS"]))
    markers, line, _ = figure.axes[0].lines
    plt.close(figure)
    assert list(line.get_xdata()) == [0.1, 0.2, 0.3]
    assert list(line.get_ydata()) == pytest.approx([2, 2, 1]) and list(markers.get_ydata()) == pytest.approx([2, 3, 1])


def test_many_methods_all_differ_in_colour():
    styles = method_styles([*contest.CONTENDERS, *"abcdefghij"])
    assert len({style["color"] for style in styles.values()}) == len(contest.CONTENDERS) + 10


def test_the_large_study_names_each_file_and_measures_decimals_in_their_units(run, tmp_path):
    files = [write_table(tmp_path / "whole.csv"), write_table(tmp_path / "tenths.csv", unit=10)]
    run("large_run", files=files, capacity_ratio=0.3)
    run("large_report")
    whole, tenths = pd.read_csv(run.results / "scatter_large_report/means.csv").set_index("file")["mean gap"][files]
    assert all(run.local) and whole == pytest.approx(tenths, abs=1e-3) and whole > 0
    assert all(file in (run.results / "scatter_large_report/table_ii.tex").read_text("utf-8") for file in files)
    assert set(pd.read_csv(tmp_path / "scratch/metrics/scatter.csv").series) == set(files)
    assert list(json.loads((tmp_path / "scratch/metrics/scatter.json").read_text())) == ["instances", "gap_percent"]


@pytest.mark.slow
def test_one_instance_gives_no_warning(run, tmp_path):
    run("large_run", sizes={1000: [10]}, count=1, iterations=1)
    run("large_report", picture=[20, 2], formats=["svg"])
    assert (tmp_path / "scratch/figures/scatter/scatter_large_report/figure_11.svg").exists()
    run("experiments", picture=[20, 2])
    run("probes_run", size=30, count=1, capacity_ratio=0.3)
    run("probes_report")
    found = pd.read_csv(run.results / "scatter_probes_report/findings.csv").query("kind == 'experiment'")
    assert set(found.verdict) == {"not testable"}


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"files": ["good.csv", "three.csv"]}, r"three\.csv.*criteria"),
        ({"files": ["missing.csv"]}, r"missing\.csv"),
        ({"files": ["good.csv"], "capacity_ratio": 1e-6}, r"good\.csv.*fits"),
        ({"source": "original", "capacity_ratio": 0.3}, "their own capacities"),
        ({"methods": {"SPEA": "my_methods:sample"}}, "another label"),
        ({"methods": {"Mine": "my_methods:absent"}}, "no function"),
        ({"methods": {"Mine": "my_methods:nothing"}, "efforts": {"Mine": [1, 2]}}, "no parameter called effort"),
        ({"efforts": {"BSCS": [1]}}, "neither in methods"),
    ],
)
def test_mistakes_are_raised_before_anything_runs(run, tmp_path, parameters, message):
    write_table(tmp_path / "good.csv")
    write_table(tmp_path / "three.csv", profit3=1)
    with pytest.raises(InputError, match=message):
        run("comparison_run", **SMALL | parameters)
    assert not run.local
