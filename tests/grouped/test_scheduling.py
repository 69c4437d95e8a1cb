"""`assign` on users' numbers: several resources, items kept apart, gaps, and plans that come at once."""

import itertools
import threading

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bikp
from bikp import GroupedKnapsack, assign, grouped, read_grouped, tradeoff
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.exact import proof
from bikp.grouped.exact.improver import Improver
from bikp.grouped.exact.incumbent import Incumbent
from bikp.grouped.exact.patterns import Patterns
from bikp.grouped.exact.reshuffle import Cargo
from bikp.support.highs import Model
from bikp.support.monitor import Monitor


@st.composite
def problems(draw, most_resources=3):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    size, count, resources = rng.integers(1, 8), rng.integers(1, 4), rng.integers(1, most_resources + 1)
    unit = draw(st.sampled_from([1, 100_003, 10**13])) if most_resources > 1 else 1
    groups = np.unique(rng.integers(6, size=size), return_inverse=True)[1]
    weights = rng.integers(0, 9 * unit, (resources, size))
    capacities = rng.integers(5 * unit, 14 * unit, (resources, draw(st.sampled_from([1, count]))))
    capacities = np.broadcast_to(capacities, (resources, count))
    return GroupedKnapsack(weights, groups, rng.integers(0, 30, groups.max() + 1), capacities, draw(st.booleans()))


def judged(problem, places):
    """For each row of knapsacks: whether it keeps groups whole and apart, its excess, and its reward."""
    membership = problem.groups[:, None] == np.arange(len(problem.rewards))
    weights, capacities = np.atleast_2d(problem.weights), np.atleast_2d(problem.capacities)
    inside = np.array([places == knapsack for knapsack in range(capacities.shape[1])], dtype=int)
    packed = inside.sum(axis=0) @ membership
    allowed = ((packed == 0) | (packed == membership.sum(axis=0))).all(axis=1)
    allowed &= (inside @ membership).max(axis=(0, 2)) * problem.apart <= 1
    return allowed, (inside @ weights.T - capacities.T[:, None]).max(axis=(0, 2)), (packed > 0) @ problem.rewards


def optimum(problem, max_excess=0):
    places = itertools.product(range(-1, len(problem.instance.capacities)), repeat=len(problem.items))
    allowed, excess, rewards = judged(problem, np.array(list(places)))
    return rewards[allowed & (excess <= max_excess)].max()


def reward_of(problem, packing, max_excess=0):
    (allowed,), (excess,), (reward,) = judged(problem, packing[None])
    assert allowed and excess <= max_excess
    return reward


@given(problems(), st.sampled_from([proof.MAX_PRICED, 0]))
def test_exact_equals_brute_force_with_and_without_patterns(problem, max_priced):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "MAX_PRICED", max_priced)
        plan = assign(problem)
    assert plan.optimal and plan.gap == 0
    assert plan.reward == plan.bound == reward_of(problem, plan.knapsack_of) == optimum(problem)


@given(problems())
def test_patterns_alone_prove_the_optimum_and_their_cut_keeps_it(problem):
    instance, best = problem.instance, optimum(problem)
    if instance.eligible().any():
        patterns = Patterns(Cargo.of(instance), instance.rewards * instance.eligible(), Monitor())
        incumbent = Incumbent(instance, int(instance.rewards.sum()))
        patterns.relax(incumbent)
        assert incumbent.bound >= best
        if not incumbent.is_enough:
            patterns.solve(incumbent, 10_000)
        assert incumbent.bound == reward_of(problem, incumbent.packing) == best
        cut = patterns.cut(np.empty(0, int))
        assert cut.values @ instance.chosen(incumbent.packing) <= cut.limit


@given(problems())
def test_the_improver_keeps_every_rule(problem):
    improver = Improver(problem.instance, Cargo.of(problem.instance), Monitor())
    first = improver.packing
    assert reward_of(problem, first) <= reward_of(problem, improver.step(first)) <= optimum(problem)


@given(problems(), st.sampled_from([0.02, 0.3]))
def test_max_gap_keeps_its_promise(problem, max_gap):
    plan = assign(problem, max_gap=max_gap)
    assert plan.gap <= max_gap and not plan.cut_short
    assert reward_of(problem, plan.knapsack_of) * (1 + plan.gap) + 1e-9 >= plan.bound >= optimum(problem)


@given(problems(most_resources=1), st.integers(0, 6))
def test_the_tradeoff_keeps_items_apart(problem, max_excess):
    best = [optimum(problem, allowed) for allowed in range(max_excess + 1)]
    plans = tradeoff(problem, max_excess=max_excess)
    found = [(max(plan.excess, 0), reward_of(problem, plan.knapsack_of, plan.excess)) for plan in plans]
    assert plans.complete and found == [(best.index(reward), reward) for reward in sorted(set(best))]


@pytest.mark.parametrize("seed", range(6))
def test_larger_problems_agree_with_the_plain_model_on_highs(seed):
    rng, resources = np.random.default_rng(seed), 1 + seed % 2
    weights, groups = rng.integers(1000, 9000, (resources, 18)), np.arange(18) % 12
    capacities = rng.integers(8000, 16000, (resources, 4))
    problem = GroupedKnapsack(weights, groups, rng.integers(50, 100, 12), capacities, apart=seed > 2)
    plan, outcome = assign(problem), solve_assignment_model(problem.instance, Monitor())
    assert plan.optimal and not outcome.cut_short
    assert reward_of(problem, plan.knapsack_of) == reward_of(problem, outcome.packing)


def test_a_plan_comes_while_the_proof_hangs(monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(proof.Proof, "run", lambda *_: release.wait())
    rng = np.random.default_rng(0)
    weights, capacities = rng.integers(10**5, 10**6, 200), rng.integers(2 * 10**6, 4 * 10**6, 10)
    try:
        plan = assign(GroupedKnapsack(weights, range(200), rng.integers(10, 1000, 200), capacities), max_gap=0.02)
    finally:
        release.set()
    assert plan.gap <= 0.02 and reward_of(plan.problem, plan.knapsack_of) == plan.reward


def test_a_model_that_highs_refuses_proves_nothing():
    model = Model(np.ones(2), 1, np.array([[10**15, 10**15]]), -np.inf, np.array([10**15]))
    assert model.maximise(Monitor()) is None and not model.solved and model.bound >= 1


@pytest.mark.parametrize("seed", range(5))
def test_huge_rewards_get_a_true_bound(seed):
    rng = np.random.default_rng(seed)
    problem = GroupedKnapsack(rng.integers(25, 75, 7), range(7), 10**15 + rng.integers(0, 9, 7), [100, 100])
    plan = assign(problem)
    assert plan.reward <= optimum(problem) <= plan.bound and plan.gap < 1e-6


def test_a_file_without_groups_is_a_multiple_knapsack():
    table = pd.DataFrame({"item": list("abc"), "weight": [4, 4, 4], "volume": [1, 5, 1], "reward": [5, 9, 6]})
    plan = assign(read_grouped(table, [8]))
    assert plan.reward == 15 and plan.to_frame().group.tolist() == list("abc")
    plan = assign(read_grouped(table, [[8], [5]], weight=["weight", "volume"]))
    assert plan.reward == 11 and plan.loads.tolist() == [[8], [2]]
    assert list(plan.to_frame()) == ["item", "group", "weight", "volume", "knapsack"]
    assert "capacity: volume (stack 2)" in plan.plot().get_legend_handles_labels()[1]


def test_a_column_that_looks_like_groups_is_pointed_out():
    table = pd.DataFrame({"item": list("abc"), "patient": list("xxy"), "weight": [4, 4, 4]})
    with pytest.warns(bikp.InputWarning, match="group='patient'"):
        read_grouped(table, [8])
    with pytest.raises(bikp.InputError, match="apart=True needs groups"):
        read_grouped(table, [8], apart=True)


TWO = GroupedKnapsack([[1, 2], [2, 1]], [0, 0], [1], [[5, 5], [5, 5]])
APART = GroupedKnapsack([1, 2], [0, 0], [1], [5, 5], apart=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: assign(TWO, "2mkp"), "several resources"),
        (lambda: assign(APART, "best"), "apart"),
        (lambda: tradeoff(TWO), "several resources"),
        (lambda: tradeoff(APART, "kp"), "apart"),
        (lambda: grouped.approximate(APART, "kp"), "apart"),
        (lambda: grouped.solve_relaxation(TWO), "several resources"),
        (lambda: assign(APART, max_gap=-1), "max_gap"),
        (lambda: assign(GroupedKnapsack([1], [0], [1], [5]), "kp", max_gap=0.1), "needs the exact method"),
        (lambda: GroupedKnapsack([[1], [2]], [0], [1], [5, 5]), "2 resources, but capacities has 1"),
        (lambda: GroupedKnapsack([1], [0], [1], [5], apart="no"), "True or False"),
    ],
)
def test_what_is_not_supported_is_refused(call, message):
    with pytest.raises(bikp.InputError, match=message):
        call()
