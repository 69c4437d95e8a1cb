"""`assign` with a user's own function."""

from itertools import product

import numpy as np
import pytest

from bikp import GroupedKnapsack, InputError, assign

NAMES = {"items": list("abcd"), "group_names": ["Ann", "Bob", "Cy"]}


def week(**rules):
    return GroupedKnapsack([6, 5, 4, 7.5], [0, 0, 1, 2], [11, 4, 7], [11, 5], **NAMES, **rules)


def reward_by_hand(problem, packing, overflow):
    """None for a packing that breaks a rule."""
    reward = 0
    for group, required in enumerate(problem.required):
        places = [place for place, own in zip(packing, problem.groups, strict=True) if own == group]
        if -1 in places and (required or max(places) >= 0):
            return None
        if -1 not in places:
            reward += problem.rewards[group]
            if problem.apart and len(set(places)) < len(places):
                return None
    for weights, capacities in zip(problem.weights, problem.capacities, strict=True):
        for knapsack, capacity in enumerate(capacities):
            if not overflow and weights[np.array(packing) == knapsack].sum() > capacity:
                return None
    return reward


@pytest.mark.parametrize("overflow", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_every_packing_is_judged_as_by_hand(seed, overflow):
    rng = np.random.default_rng(seed)
    problem = GroupedKnapsack(
        rng.integers(0, 7, (2, 5)),
        [0, 0, 1, 2, 2],
        rng.integers(0, 9, 3),
        rng.integers(5, 14, (2, 2)),
        apart=seed % 2 == 1,
        required=[False, seed % 3 == 0, False],
    )
    packings = list(product((-1, 0, 1), repeat=5))
    best = max(reward_by_hand(problem, packing, False) or 0 for packing in packings)
    for packing in packings:
        reward = reward_by_hand(problem, packing, overflow)
        if reward is None:
            with pytest.raises(InputError):
                assign(problem, lambda _, places: places, overflow, places=packing)
            continue
        plan = assign(problem, lambda _, places: places, overflow, places=packing)
        assert plan.reward == reward and plan.bound >= best and plan.knapsack_of.tolist() == list(packing)
        assert not plan.optimal or (reward == best and plan.excess <= 0)


@pytest.mark.parametrize(
    ("returned", "rules", "message"),
    [
        (None, {}, "must return 4 numbers.*None"),
        ([0, 0], {}, r"shape \(2,\)"),
        ([0, [0, 1], 0, 0], {}, "different lengths"),
        ([0, 0, 2, -1], {}, "item 'c' in knapsack 2"),
        ([0, 0, 0.5, -1], {}, "item 'c' in knapsack 0.5"),
        ([0, 0, np.nan, -1], {}, "item 'c' in knapsack nan"),
        ([0, 0, None, -1], {}, "item 'c' in knapsack None"),
        ([True, True, False, False], {}, "item 'a' in knapsack True"),
        ([0, -1, -1, -1], {}, "part of group 'Ann'.*item 'b'"),
        ([0, 0, -1, -1], {"required": [False, True, False]}, "group 'Bob', which is required"),
        ([0, 0, -1, -1], {"apart": True}, "items 'a' and 'b'.*group 'Ann'"),
        ([-1, -1, -1, 1], {}, r"knapsack 1: its weight is 7\.5"),
    ],
)
def test_an_error_names_its_cause(returned, rules, message):
    with pytest.raises(InputError, match=message):
        assign(week(**rules), lambda problem: returned)


def test_a_function_gets_what_it_names_and_no_claim_of_its_own_counts():
    def method(problem, overflow, time_limit=None, name="exact"):
        seen.append((overflow, time_limit))
        return assign(problem, name)

    seen, problem = [], GroupedKnapsack([6, 6, 6], [0, 1, 2], [6, 6, 6], [10, 10])
    plan = assign(problem, method, time_limit=3)
    assert (plan.reward, plan.bound, plan.optimal) == (12, 18, False)
    assign(problem, method, overflow=True, name="kp")
    assert seen == [(False, 3), (True, None)]
    for function, settings, message in [
        (method, {"effort": 1}, "effort"),
        (method, {"max_gap": 0.1}, "max_gap"),
        (lambda problem: [], {"time_limit": 1}, "time_limit"),
        ("kp", {"effort": 1}, "no setting 'effort'"),
    ]:
        with pytest.raises(InputError, match=message):
            assign(problem, function, **settings)
