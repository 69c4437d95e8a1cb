"""The findings on the cores paper: each can fail, and none is judged on a run unlike the paper's."""

import numpy as np
import pandas as pd
import pytest

from bikp import cores
from bikp.cores.instances import TYPES
from bikp.study import verdicts
from bikp.study.cores import examples, findings, results
from bikp.study.cores.measure import edit_mark, measure_cores
from bikp.study.cores.probes import measure_margins, measure_propositions, measure_rounding

FINDS = {
    "propositions": findings.propositions_hold,
    "margins": findings.type_3_is_greedy,
    "capacities": findings.half_gives_most,
    "one_criterion": findings.like_one_criterion,
    "approximation": findings.approximation_is_close,
}


@pytest.fixture
def read(repository):
    return lambda name, table="summary": pd.read_csv(repository / f"data/results/cores/{name}/{table}.csv")


def sample(read, query="size > 0", **columns):
    """The committed sample that is as large as the paper's."""
    summary = read("replicates").query(query).assign(**columns)
    return results.together({"summary": summary, "histogram": read("replicates", "histogram")})


@pytest.mark.parametrize(
    ("query", "columns"), [("index < 5", {}), ("size > 0", {"edited": 1}), ("size > 0", {"capacity_ratio": 0.3})]
)
def test_a_small_or_altered_run_is_not_testable(read, query, columns):
    runs, histogram = sample(read, query, **columns)
    outcomes = [
        findings.fresh_counts(runs, 1),
        findings.fresh_cores(histogram, 5),
        findings.type_order(runs, histogram),
    ]
    outcomes += [find(histogram) for find in (findings.supported_smaller, findings.share_falls, findings.shape)]
    assert set(outcomes) == {verdicts.UNTESTED}


def test_only_an_edited_type_is_marked(monkeypatch):
    assert [edit_mark(kind, 0) for kind in range(1, 6)] == [{}] * 5
    monkeypatch.setitem(TYPES, 4, (100, lambda first, second, weights: (first, weights + 11, weights)))
    assert measure_cores(4, 10, 0, 0)["summary"][0]["edited"] == 1
    assert "edited" not in measure_cores(1, 10, 0, 0)["summary"][0] | measure_cores(4, 60, 0)["summary"][0]


def test_claims_in_words_fail_on_rows_that_say_the_opposite(read):
    runs, histogram = sample(read)
    swapped = histogram.rename(columns={"supported": "non_supported", "non_supported": "supported"})
    with np.errstate(divide="ignore", invalid="ignore"):
        assert findings.supported_smaller(swapped).verdict == "differs"
    assert findings.share_falls(histogram.assign(core=histogram.core * histogram["size"] ** 3)).verdict == "differs"
    assert (
        "Fails: most solutions in type 5" in findings.type_order(runs.assign(solutions=9 - runs.kind), histogram).ours
    )


@pytest.mark.parametrize(
    ("name", "spoil", "verdict"),
    [
        ("propositions", lambda runs: runs, "reproduced"),
        ("propositions", lambda runs: runs.assign(orders=runs.orders + (runs.index == 0)), "differs"),
        ("propositions", lambda runs: runs.assign(extreme=runs.extreme + 1), "differs"),
        ("propositions", lambda runs: runs.assign(positive=runs.positive + 1), "differs"),
        ("propositions", lambda runs: runs.head(3), "not testable"),
        ("margins", lambda runs: runs, "depends on the reading"),
        ("margins", lambda runs: runs.assign(others_separable=1), "holds in 1 of 2 parts"),
        ("margins", lambda runs: runs.assign(seed=0, edited=1), "not testable"),
        ("capacities", lambda runs: runs.assign(solutions=runs.percent), "differs"),
        ("capacities", lambda runs: runs.assign(size=20), "not testable"),
        ("one_criterion", lambda runs: runs.assign(two_criteria=runs.one_criterion * 3), "differs"),
        ("approximation", lambda runs: runs.assign(true_points=runs.exact_points // 2), "differs"),
        ("approximation", lambda runs: runs.assign(size=40), "not testable"),
    ],
)
def test_each_claim_can_fail(read, name, spoil, verdict):
    assert FINDS[name](spoil(read(name))).verdict == verdict


def test_enumeration_gives_the_counts_of_the_papers_example(monkeypatch):
    monkeypatch.setattr(cores, "random_instance", lambda *_: cores.example_1())
    [row] = measure_propositions(1, 7, 0, 0)["summary"]
    assert (row["orders"], row["extreme"], row["positive"], row["negative"], row["tied"]) == (14, 5, 3, 4, 0)


def test_the_margin_tells_equal_weights_from_others():
    equal, unequal = (measure_margins(kind, 30, 0, others=10, seed=0)["summary"][0] for kind in (3, 1))
    assert (equal["supported_separable"], equal["others_separable"]) == (equal["supported"], 0)
    assert unequal["supported_separable"] < unequal["supported"]


def test_the_authors_capacity_is_one_of_the_two_roundings():
    for index in range(4):
        assert (
            measure_cores(4, 60, index)["summary"][0]["solutions"]
            in measure_rounding(4, 60, index)["summary"][0].values()
        )


def test_the_sequences_of_example_2():
    solutions = {"x1": np.array([0, 0, 0, 1, 1, 1, 1]), "x2": np.array([1, 0, 0, 1, 0, 0, 1])}
    cells = verdicts.beside("cores", examples.SEQUENCES, examples.sequences(cores.example_1(), solutions))
    assert list(cells.agrees) == [True] * 4
