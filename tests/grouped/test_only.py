"""Items that are kept to some knapsacks, named knapsacks, and one thread."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp


def drawn(seed, resources=1):
    rng = np.random.default_rng(seed)
    size, knapsacks = rng.integers(1, 7), rng.integers(1, 4)
    groups = np.unique(rng.integers(0, 4, size), return_inverse=True)[1]
    return bikp.GroupedKnapsack(
        rng.integers(0, 10, (resources, size)),
        groups,
        rng.integers(0, 20, groups.max() + 1),
        rng.integers(0, 16, (resources, knapsacks)),
        apart=bool(rng.random() < 0.3),
        required=rng.random(groups.max() + 1) < 0.1,
        only=rng.random((size, knapsacks)) < 0.6,
    )


def obeys(problem, places, excess=0):
    weights, capacities = np.atleast_2d(problem.weights), np.atleast_2d(problem.capacities)
    placed = [(item, place) for item, place in enumerate(places) if place >= 0]
    groups = {problem.groups[item] for item, _ in placed}
    return (
        all(problem.only[pair] for pair in placed)
        and all((place >= 0) == (group in groups) for group, place in zip(problem.groups, places, strict=True))
        and groups >= set(np.flatnonzero(problem.required))
        and not (problem.apart and len({(problem.groups[item], place) for item, place in placed}) < len(placed))
        and all((weights @ (np.array(places) == k) <= own + excess).all() for k, own in enumerate(capacities.T))
    )


def best_reward(problem, excess=0):
    plans = product(range(-1, problem.only.shape[1]), repeat=len(problem.items))
    chosen = (set(problem.groups[np.array(places) >= 0]) for places in plans if obeys(problem, places, excess))
    return max((sum(problem.rewards[group] for group in groups) for groups in chosen), default=None)


@settings(max_examples=80)
@given(st.integers(0, 10**6), st.integers(1, 2), st.sampled_from([None, 1]))
def test_the_best_plan_is_that_of_brute_force(seed, resources, threads):
    problem = drawn(seed, resources)
    if (best := best_reward(problem)) is None:
        with pytest.raises(bikp.Infeasible):
            bikp.assign(problem, threads=threads)
    else:
        plan = bikp.assign(problem, threads=threads)
        assert plan.optimal and plan.reward == best and obeys(problem, plan.knapsack_of)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_no_excess_lifts_a_ban(seed):
    problem = drawn(seed)
    if best_reward(problem, 3) is not None:
        plans = bikp.tradeoff(problem, max_excess=3, threads=1)
        assert plans.complete and all(obeys(problem, plan.knapsack_of, 3) for plan in plans)
        for excess in range(4):
            within = [plan.reward for plan in plans if plan.excess <= excess]
            assert max(within, default=None) == best_reward(problem, excess)


def test_what_cannot_keep_a_ban_says_so():
    problem = bikp.GroupedKnapsack([1], [0], [1], {"Mon": 1, "Tue": 1}, only=[[True, False]])
    assert problem.knapsack_names == ("Mon", "Tue")
    with pytest.raises(bikp.InputError, match="kept to some knapsacks"):
        bikp.assign(problem, "3mkp")
    with pytest.raises(bikp.InputError, match="knapsack 'Tue', where it may not go"):
        bikp.assign(problem, lambda problem: [1], overflow=True)
    with pytest.raises(bikp.InputError, match="True or False for each of 2 knapsacks"):
        bikp.GroupedKnapsack([1], [0], [1], [1, 1], only=[[0, 1]])
    with pytest.raises(bikp.InputError, match="the same knapsacks"):
        bikp.GroupedKnapsack([[1], [1]], [0], [1], [{"Mon": 1}, {"Tue": 1}])


def test_one_thread_starts_no_race(monkeypatch):
    monkeypatch.delattr("bikp.grouped.exact.search._race")
    problem = bikp.GroupedKnapsack([6, 5, 4, 7], [0, 0, 1, 2], [11, 4, 7], [10, 5])
    assert bikp.assign(problem, threads=1).reward == 15
    with pytest.raises(bikp.InputError, match="threads"):
        bikp.assign(problem, threads=0)
