"""The core study with another capacity, and on a researcher's files."""

import pandas as pd
import pytest

from bikp import InputError
from bikp.cores import example_1, random_instance
from bikp.cores.instances import capacity_for
from bikp.study.cores import results
from bikp.study.cores.measure import ORIGINAL, OWN_FILES, core_tasks, measure_cores, own_tasks, paper_tasks, plan

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def run(tasks):
    measured = [(task, measure_cores(**task)) for task in tasks]
    return {
        name: pd.DataFrame([task | row for task, tables in measured for row in tables[name]])
        for name in ("summary", "histogram")
    }


def write(path, problem):
    pd.DataFrame({"a": problem.profits[0], "b": problem.profits[1], "weight": problem.weights}).to_csv(
        path, index=False
    )
    return str(path)


def test_the_ratio_changes_only_the_capacity():
    half, third = random_instance(1, 31), random_instance(1, 31, capacity_ratio=0.3)
    assert (half.profits == third.profits).all() and (half.weights == third.weights).all()
    assert half.capacity == half.weights.sum() // 2 and third.capacity == half.weights.sum() * 3 // 10
    assert capacity_for(pd.Series([60, 40]).to_numpy(), 0.29) == 29


@pytest.mark.parametrize("ratio", [0, 1, -0.5, 50, float("nan"), "0.3", None, True])
def test_a_bad_ratio_is_refused_before_anything_runs(ratio):
    with pytest.raises(InputError, match="capacity_ratio must be"):
        core_tasks({"type_1": {10: 1}}, 0, ratio)


def test_only_another_ratio_is_saved():
    assert core_tasks({"type_1": {10: 1}}, 0, 0.5) == [{"kind": 1, "size": 10, "index": 0, "seed": 0}]
    assert core_tasks({"type_1": {10: 1}}, 0, 0.3)[0]["capacity_ratio"] == 0.3


def test_each_sample_says_whose_it_is():
    tasks = [[{"kind": 4, "size": 60, "index": 0}], core_tasks({"type_4": {60: 1, 9: 1}}, 0)]
    runs, histogram = results.together(*map(run, [*tasks, core_tasks({"type_4": {60: 1}}, 0, 0.2)]))
    assert runs[["whose", "is_own"]].to_numpy().tolist() == [
        ["ours, authors' instances", False],
        ["ours, fresh instances", False],
        ["ours, fresh instances", True],
        ["ours, fresh instances, capacity 0.2", True],
    ]
    assert (histogram.supported + histogram.non_supported).sum() == runs.solutions.sum()
    assert results.added_columns(runs.assign(mine=1.5)) == ["mine"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 7}, "are fixed"),
        ({"capacity_ratio": 0.3}, "are fixed"),
        ({"instances": {"type_5": {40: 1}}}, "not recovered"),
        ({"instances": {"type_1": {100: 31}}}, "from 0 to 29"),
        ({"instances": {"type_9": {100: 1}}}, "type_9"),
        ({"instances": {"type_1": 100}}, "must map items"),
        ({"instances": {"type_1": {100: -1}}}, "number of instances"),
        ({"source": "theirs"}, "source"),
    ],
)
def test_no_override_of_the_authors_run_is_ignored(change, words):
    settings = {"source": "original", "instances": {"type_1": {100: 2}}, "files": [], "seed": 0, "capacity_ratio": 0.5}
    assert plan(**settings)[0] is ORIGINAL
    with pytest.raises(InputError, match=words):
        plan(**settings | change)


def test_a_probe_takes_the_authors_instances_only_if_nothing_else_is_asked():
    assert "seed" not in paper_tasks({"type_3": {100: 30}}, 0)[0]
    assert paper_tasks({"type_3": {100: 31}}, 0)[0]["seed"] == 0
    assert paper_tasks({"type_3": {100: 1}}, 7)[0]["seed"] == 7


def test_a_file_measures_as_the_instance_that_it_holds(tmp_path):
    problem = random_instance(1, 20, capacity_ratio=0.3)
    own = measure_cores(**own_tasks([write(tmp_path / "a.csv", problem)], 0.3)[0])
    assert int(own["summary"][0].pop("capacity")) == problem.capacity
    assert own == measure_cores(1, 20, 0, 0, 0.3) and OWN_FILES.local


def test_files_are_named_and_stand_in_the_tables_of_type_1(tmp_path):
    files = [write(tmp_path / "a.csv", example_1()), write(tmp_path / "b.csv", random_instance(1, 100))]
    runs, _ = results.together(run(own_tasks(files)))
    assert list(runs.whose) == [f"ours, {file}" for file in files] and set(runs.type) == {1}


def test_an_edited_file_is_another_task(tmp_path):
    before = own_tasks([write(tmp_path / "a.csv", random_instance(1, 9))])
    assert own_tasks([write(tmp_path / "a.csv", random_instance(1, 9, 1))]) != before


@pytest.mark.parametrize("text", ["a,b,c,weight\n1,2,3,4\n3,2,1,4\n", "a,weight\n1,2\n3,4\n", "a,b\n1,2\n2,1\n", ""])
def test_an_unsuitable_file_is_named(tmp_path, text):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=r"bad\.csv"):
        own_tasks([write(tmp_path / "good.csv", example_1()), str(tmp_path / "bad.csv")])
