"""The study of grouped items on a researcher's files and methods, and its reuse of optima."""

import pandas as pd
import pytest

from bikp import InputError
from bikp.grouped.paper import instances as generator
from bikp.study.experiment import Workspace
from bikp.study.grouped import figures, inputs, optima, results
from bikp.study.grouped.inputs import instance_tasks, own_instances
from bikp.study.grouped.measure import METHODS, experiments, measure_frontier
from bikp.study.report import COLOURS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TASK = {"variant": "R0", "index": 0, "seed": 0, "max_nodes": 1000}
# In two knapsacks of 1, the best plan takes a and c. Taking a and b earns more, and overflows by 0.2.
ITEMS = "group,weight,reward\na,0.6,5.25\na,0.6,5.25\nb,0.6,3.5\nc,0.3,1.25\n"


@pytest.fixture
def file(tmp_path):
    (tmp_path / "items.csv").write_text(ITEMS)
    return str(tmp_path / "items.csv")


OWN = """
def greedy(problem):
    return [0, 1, 0, -1]

def careful(problem, overflow, seed):
    return [0, 1, 0, 0] if overflow else [0, 1, -1, -1]

def needy(problem, effort):
    return []
"""


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    (tmp_path / "packers.py").write_text(OWN)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    return Workspace("grouped", "test", str(tmp_path))


def run(workspace, tasks, methods=None):
    return workspace.run(experiments("R0", True, methods, workspace.results)[0], tasks)


def test_results_name_the_file_and_are_in_its_units(file, workspace):
    task = TASK | own_instances([file], [1, 1])[0]
    run(workspace, [task])
    instances, runs, plans = results.load(workspace, "R0", "R1")
    assert instances[["file", "best_reward", "bound"]].to_numpy().tolist() == [[file, 6.5, 6.5]]
    assert runs.set_index("method").loc["KP", ["reward", "excess"]].tolist() == [8.75, 0.2]
    assert plans.beyond_line.tolist() == pytest.approx((plans.reward / 6.5 - 1 - plans.excess).tolist())
    assert measure_frontier(**task, max_excess=1)["points"][-1] == {"excess": 0.2, "reward": 10}


def test_own_methods_join_the_papers_but_not_their_best(file, workspace):
    methods = {"Greedy": "packers:greedy", "BCSS": "packers:careful"}
    run(workspace, [TASK | own_instances([file], [1, 1])[0]], methods)
    runs = results.load(workspace, "R0").runs
    own = runs.set_index("method").loc[list(methods), ["greedy_excess", "excess", "reward", "heuristic_reward"]]
    assert own.to_numpy().tolist() == [[0.2, 0.2, 8.75, 0], [0.5, 0.2, 10, 5.25]]
    seconds = results.by_method(runs, "seconds", "sum")
    assert list(seconds) == [*METHODS, "Best", *methods] and seconds.Best.item() == seconds[METHODS].sum(axis=1).item()
    assert len({figures.colours(seconds)[label] for label in methods} - set(COLOURS.values())) == 2


@pytest.mark.parametrize(
    ("methods", "message"),
    [
        ({"Best": "packers:greedy"}, "another label"),
        ({"1": "packers:greedy"}, "starts with a letter"),
        ({"Mine": "packers:needy"}, "effort"),
        ({"Mine": "packers:missing"}, "no function"),
    ],
)
def test_unsuitable_methods_are_refused(workspace, methods, message):
    with pytest.raises(InputError, match=message):
        run(workspace, [TASK], methods)


def test_only_missing_optima_are_computed(workspace, repository, capsys):
    tasks = [TASK | {"index": 1, "max_nodes": 2000}]
    committed = pd.read_csv(repository / "data/results/grouped/R0_optima/timings.csv").seconds[1]
    assert run(workspace, tasks)["timings"].seconds[0] == committed and "1 of 1" in capsys.readouterr().out
    for other in ({"seed": 1}, {"max_gap": 0.1}, {"max_nodes": 10}, {"file": "a.csv", "digest": "sha1"}):
        assert optima.saved_optima("R0", [tasks[0] | other], workspace.results) == {}
    for reused in (0, 1):
        run(workspace, [tasks[0] | {"max_nodes": 10}])
        assert f"{reused} of 1" in capsys.readouterr().out


def test_an_edited_generator_marks_its_run_and_reuses_nothing(monkeypatch):
    assert not any(inputs.edit_mark(variant) for variant in generator.VARIANTS)
    monkeypatch.setattr(inputs, "checksum", inputs.checksum.__wrapped__)
    monkeypatch.setattr(generator, "CAPACITY", 110)
    assert optima.measure_optimum("R0", 1, 0, 10)["summary"][0]["edited"]
    assert optima.saved_optima("R0", [TASK | {"max_nodes": 2000}], None) == {}


@pytest.mark.parametrize("variant", generator.VARIANTS)
def test_the_committed_runs_hold_a_true_copy_of_the_optima(variant):
    found, copied = (Workspace("grouped", "test", ".").load(name)["summary"] for name in (f"{variant}_optima", variant))
    assert found.equals(copied[list(found)])


def test_more_instances_than_the_design_has_are_refused():
    with pytest.raises(InputError, match="3000"):
        instance_tasks("R0", 3001, 0)


def test_an_edited_file_is_another_task(file, tmp_path):
    before = own_instances([file], [1, 1])
    (tmp_path / "items.csv").write_text(ITEMS + "d,0.1,1\n")
    assert own_instances([file], [1, 1]) != before


@pytest.mark.parametrize(
    ("capacities", "example", "message"),
    [
        ([], 0, "files needs capacities"),
        ([0.1], 0, r"items\.csv: no group"),
        ([[1, 1], [1, 1]], 0, "a list for each weight column"),
        ([1, 1], 1, "example counts the files from 0 to 0"),
    ],
)
def test_unsuitable_settings_are_refused(file, capacities, example, message):
    with pytest.raises(InputError, match=message):
        own_instances([file], capacities, example)


def test_a_missing_file_and_idle_capacities_are_refused(file, tmp_path):
    with pytest.raises(InputError, match=r"missing\.csv"):
        own_instances([file, str(tmp_path / "missing.csv")], [1, 1])
    with pytest.raises(InputError, match="files is empty"):
        own_instances([], [1, 1])
