"""The true trade-off: its bounds against enumeration, and its analysis on tables small enough to work out."""

import itertools

import numpy as np
import pandas as pd
import pytest

from bikp.assign import tradeoff
from bikp.grouped.paper.instances import random_instance
from bikp.grouped.problem import GroupedKnapsack
from bikp.study.grouped import tradeoff_analysis as analysis
from bikp.study.grouped.tradeoff import frontier_bounds, measure_tradeoff, tasks
from bikp.support.errors import InputError
from bikp.support.monitor import Monitor

GROUPS = np.array([0, 0, 1, 2, 2, 3, 4])


def enumerated(weights, rewards, capacities, max_excess):
    places = np.array(list(itertools.product(range(-1, len(capacities)), repeat=len(weights))))
    chosen = (places >= 0)[:, np.unique(GROUPS, return_index=True)[1]]
    whole = (chosen[:, GROUPS] == (places >= 0)).all(axis=1)
    excess = np.max([(places == k) @ weights - capacity for k, capacity in enumerate(capacities)], axis=0)
    return np.array([(chosen @ rewards)[whole & (excess <= allowed)].max() for allowed in range(max_excess + 1)])


@pytest.mark.parametrize("max_gap", [0.0, 0.3])
@pytest.mark.parametrize("seed", range(8))
def test_bounds_hold_the_enumerated_frontier(seed, max_gap):
    rng = np.random.default_rng(seed)
    weights, rewards, capacities = rng.integers(3, 16, 7), rng.integers(1, 30, 5), rng.integers(8, 15, 2)
    instance = GroupedKnapsack(weights, GROUPS, rewards, capacities).instance
    found, bounds = frontier_bounds(instance, 8, Monitor(max_nodes=1000), max_gap)
    best = enumerated(weights, rewards, capacities, 8)
    assert (found <= best).all()
    assert (best <= bounds).all()
    assert (bounds <= found * (1 + max_gap)).all()


def test_the_heuristic_is_the_solvers():
    plans = tradeoff(random_instance(2991), "2mkp", max_excess=10)
    rows = pd.DataFrame(measure_tradeoff("R0", 2991, 0, 10, 100, 0.01)["frontier"])
    assert list(rows.heuristic) == [max((p.reward for p in plans if p.excess <= e), default=0) for e in range(11)]
    assert list(rows.excess[rows.own == 1]) == [plan.excess for plan in plans if plan.excess >= 0] != []


@pytest.fixture
def frontier():
    """An instance with an open gap, one where the heuristic starts without a plan, and one where nothing fits."""
    rows = [(0, 0, 80, 100, 60, 1), (0, 1, 120, 120, 60, 0), (1, 0, 10, 10, 0, 0), (1, 1, 20, 20, 20, 1)]
    rows += [(2, 0, 0, 0, 0, 0), (2, 1, 0, 0, 0, 0)]
    columns = ["index", "excess", "reward", "bound", "heuristic", "own"]
    return pd.DataFrame(rows, columns=columns).assign(variant="R0", max_excess=1, max_gap=0.01)


def test_losses_and_gains_have_both_ends(frontier):
    lost, gained = analysis.losses(frontier), analysis.gains(frontier)
    assert (list(lost.least), list(lost.most)) == ([25, 50, 100, 0, 0, 0], [40, 50, 100, 0, 0, 0])
    assert (list(gained.least), list(gained.most)) == ([0, 20, 0, 100, 0, 0], [0, 50, 0, 100, 0, 0])


def test_tables_count_each_instance_once(frontier):
    table = analysis.headline_table(frontier).loc["R0"]
    assert list(table.loc["mean loss"])[:3] == pytest.approx([3, 87.5 / 3, 95 / 3])
    assert list(table.loc["mean loss at its own plans"])[:3] == [2, 12.5, 20]
    assert list(analysis.proof_table(frontier).loc["R0"]) == pytest.approx([3, 2, 6, 5, 1, 20 / 6, 20])


def test_the_feature_behind_a_loss_is_found():
    rising = np.arange(9.0)
    instances = pd.DataFrame(dict.fromkeys(analysis.FEATURES, 1) | {"knapsacks": -rising, "least": rising})
    instances = instances.assign(variant="R0", most=rising + 1)
    assert list(analysis.correlation_table(instances).correlation) == pytest.approx([0, 0, -1, 0, 0])
    thirds = analysis.thirds_table(instances)
    assert list(thirds.xs("knapsacks", level="feature").least) == [7, 4, 1]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("variants", "R0"),
        ("variants", ["R0", "R0"]),
        ("variants", ["R9"]),
        ("count", 0),
        ("count", 3001),
        ("seed", -1),
        ("max_excess", -1),
        ("max_nodes", 0),
        ("max_gap", -0.1),
    ],
)
def test_a_bad_parameter_is_named(name, value):
    settings = {"variants": ["R0"], "count": 1, "seed": 0, "max_excess": 1, "max_nodes": 1, "max_gap": 0}
    with pytest.raises(InputError, match=name):
        tasks(**settings | {name: value})
