import inspect

import numpy as np
import pandas as pd
import pytest

from bikp import Knapsack, core_sizes, solve
from bikp.cores import random_instance
from bikp.cores.approximate import core_front
from bikp.cores.overlap import sizes_by_overlap
from bikp.study.cores import beyond as growth
from bikp.study.cores import growth_fit, growth_laws
from bikp.support.errors import InputError


@pytest.mark.parametrize("kind", [1, 2, 3, 4, 5])
def test_overlap_agrees_with_the_orders_on_fronts(kind):
    problem = random_instance(kind, 30)
    solutions = solve(problem, threads=1).solutions[::5]
    assert sizes_by_overlap(problem.instance, solutions).tolist() == core_sizes(problem, solutions).tolist()


@pytest.mark.parametrize("offset", [0, 10**9])
def test_overlap_agrees_with_the_orders_on_ties_weightless_items_and_huge_numbers(offset):
    rng = np.random.default_rng(0)
    for _ in range(40):
        first, second, weights = rng.integers(0, 4, (3, 8)) + offset
        problem = Knapsack([first, second], weights, weights.sum())
        solutions = rng.random((12, 8)) < np.linspace(0, 1, 12)[:, None]
        assert sizes_by_overlap(problem.instance, solutions).tolist() == core_sizes(problem, solutions).tolist()


def test_a_sample_larger_than_the_front_measures_every_point():
    problem = random_instance(1, 41, 1, 2)
    cores = np.sort(core_sizes(problem, solve(problem, threads=1).solutions))
    [row] = growth.measure_growth(41, 1, 2, 0.5, 10**6, True)["summary"]
    assert (row["sampled"], row["mean"]) == (len(cores), pytest.approx(cores.mean()))
    assert row["p90"] == cores[int(np.ceil(0.9 * len(cores))) - 1]
    assert growth.measure_growth(41, 1, 2, 0.5, 5, True)["summary"][0]["sampled"] == 5


def test_only_a_large_core_finds_every_point():
    tables = growth.measure_rule(40, 0, 0, 0.5, 20, 1)
    default, rule, twice = (trial["true_points"] for trial in tables["trials"])
    assert default == rule < twice == tables["summary"][0]["points"]
    assert inspect.signature(core_front).parameters["core_size"].default == growth.DEFAULT_CORE_SIZE


def following(law):
    rows = [(size, law(size) + noise) for size in (100, 300, 1000, 10_000) for noise in (-0.1, 0, 0, 0.1)]
    return pd.DataFrame(rows, columns=["size", "mean"]).eval("fitted = size <= 1000").eval("p90 = 2 * mean")


@pytest.mark.parametrize(
    ("name", "law", "formula"),
    [
        ("logarithm", lambda n: 4 * np.log(n) - 9, "4.00 ln n − 9.00"),
        ("squared logarithm", lambda n: np.log(n) ** 2 / 2 + 1, "0.500 (ln n)² + 1.00"),
        ("power", lambda n: 3 * n**0.25, "3.00 n^0.250"),
        ("square root", lambda n: n**0.5 + 2, "1.000 √n + 2.00"),
    ],
)
def test_the_true_law_alone_survives(name, law, formula):
    laws = growth_laws.ranked_laws(following(law))
    assert (laws.index[0], laws.formula.iloc[0]) == (name, formula)
    assert laws["sizes that reject it"].tolist() == [0, 1, 1, 1]


def test_held_out_sizes_move_neither_laws_nor_rule():
    summary = following(np.log)
    summary.loc[~summary.fitted, ["mean", "p90"]] += 50
    assert growth_laws.law_errors(summary).error["logarithm", 10_000] == pytest.approx(-50)
    assert growth_fit.rule_size(summary, 10_000) == 19


def test_one_instance_rejects_no_law():
    assert not growth_laws.ranked_laws(following(np.log).drop_duplicates("size"))["sizes that reject it"].any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fitted": {20: 2, 30: 0}}, "two sizes"),
        ({"held_out": {}}, "held_out"),
        ({"held_out": {"30": 1}}, "30 items is in both"),
        ({"held_out": {"many": 1}}, "number of items"),
        ({"held_out": {50: -1}}, "instances of 50 items"),
        ({"capacity_ratio": 50}, "capacity_ratio"),
        ({"sample": 0}, "sample"),
    ],
)
def test_bad_parameters_are_named(change, message):
    parameters = {"fitted": {20: 2, 30: 2}, "held_out": {50: 2}, "seed": 0, "capacity_ratio": 0.5, "sample": 5}
    with pytest.raises(InputError, match=message):
        growth.growth_tasks(**parameters | change)
