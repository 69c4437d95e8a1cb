"""Groups that every plan must hold."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bikp
from bikp import GroupedKnapsack, assign, grouped, read_grouped, tradeoff
from bikp.grouped.exact import proof


def drawn(seed, most_resources=2, unit=1, reward_unit=1):
    rng = np.random.default_rng(seed)
    size, count, resources = rng.integers(4, 8), rng.integers(2, 4), rng.integers(1, most_resources + 1)
    groups = np.unique(rng.integers(7, size=size), return_inverse=True)[1]
    weights = rng.integers(2 * unit, 9 * unit, (resources, size))
    capacities = rng.integers(7 * unit, 12 * unit, (resources, count))
    rewards = rng.integers(1, 30 * reward_unit, groups.max() + 1) * (rng.random(groups.max() + 1) < 0.8)
    return GroupedKnapsack(
        weights, groups, rewards, capacities, seed % 3 == 0, required=rng.random(len(rewards)) < 0.45
    )


def every_plan(problem):
    """The places, groups, excess and reward of every packing that keeps groups whole, and apart if it must."""
    weights, capacities = np.atleast_2d(problem.weights), np.atleast_2d(problem.capacities)
    places = np.array(list(itertools.product(range(-1, capacities.shape[1]), repeat=len(problem.items))))
    membership = problem.groups[:, None] == np.arange(len(problem.rewards))
    inside = np.array([places == knapsack for knapsack in range(capacities.shape[1])], dtype=int)
    packed = inside.sum(axis=0) @ membership
    allowed = ((packed == 0) | (packed == membership.sum(axis=0))).all(axis=1)
    allowed &= (inside @ membership).max(axis=(0, 2)) * problem.apart <= 1
    excess = (inside @ weights.T - capacities.T[:, None]).max(axis=(0, 2))
    return places[allowed], packed[allowed] > 0, excess[allowed], (packed[allowed] > 0) @ problem.rewards


def check_against_brute_force(problem, max_gap=0.0):
    places, chosen, excess, rewards = every_plan(problem)

    def holding(groups):
        return chosen[:, groups].all(axis=1) & (excess <= 0)

    if not (feasible := holding(problem.required)).any():
        with pytest.raises(bikp.Infeasible) as error:
            assign(problem, max_gap=max_gap)
        conflict = [int(name) for name in error.value.conflict]
        assert problem.required[conflict].all() and not holding(conflict).any()
        if error.value.minimal:
            assert all(holding([other for other in conflict if other != group]).any() for group in conflict)
        return None
    plan, best = assign(problem, max_gap=max_gap), rewards[feasible].max()
    assert rewards[feasible & (places == plan.knapsack_of).all(axis=1)].tolist() == [plan.reward]
    assert plan.reward <= best <= plan.bound
    assert plan.gap <= max(max_gap, 1e-6) * 1.0001 and (plan.reward == best or not plan.optimal)
    return plan


@pytest.mark.parametrize("max_priced", [proof.MAX_PRICED, 0], ids=["patterns", "no patterns"])
@pytest.mark.parametrize(("unit", "reward_unit"), [(1, 1), (100_003, 3000)])
def test_the_plan_is_proved_best_or_the_conflict_is_real(monkeypatch, max_priced, unit, reward_unit):
    monkeypatch.setattr(proof, "MAX_PRICED", max_priced)
    plans = [check_against_brute_force(drawn(seed, 2, unit, reward_unit)) for seed in range(40)]
    assert None in plans and all(plan.optimal for plan in plans if plan)


@pytest.mark.parametrize(("reward_unit", "max_gap"), [(1, 0.2), (10**9, 0.0)])
def test_bounds_hold_with_a_gap_and_with_large_rewards(reward_unit, max_gap):
    plans = [check_against_brute_force(drawn(seed, reward_unit=reward_unit), max_gap) for seed in range(25)]
    assert any(plans)


def test_the_gap_is_a_share_of_the_whole_reward():
    problem = GroupedKnapsack([1, 6, 5, 5], range(4), [1000, 7, 5, 5], [11], required=[True, False, False, False])
    assert assign(problem).reward == 1010
    plan = assign(problem, max_gap=0.01)
    assert (plan.reward, plan.bound, plan.gap) == (1007, 1011, 4 / 1007)


@pytest.mark.parametrize("seed", range(20))
def test_the_tradeoff_starts_where_the_required_groups_fit(seed):
    problem = drawn(seed, most_resources=1)
    _, chosen, excess, rewards = every_plan(problem)
    holds = chosen[:, problem.required].all(axis=1)
    best = [rewards[holds & (excess <= allowed)].max(initial=-1) for allowed in range(4)]
    if best[-1] < 0:
        with pytest.raises(bikp.Infeasible, match="even with an excess of 3"):
            tradeoff(problem, max_excess=3)
        return
    plans = tradeoff(problem, max_excess=3)
    assert plans.complete and all(plan.chosen[problem.required].all() for plan in plans)
    assert best == [max((plan.reward for plan in plans if plan.excess <= k), default=-1) for k in range(4)]


def test_a_conflict_names_only_the_groups_that_cause_it():
    problem = GroupedKnapsack([6, 6, 6, 1], range(4), [1] * 4, [10, 10], required=[True] * 4, group_names="ABCD")
    with pytest.raises(bikp.Infeasible, match="groups 'A', 'B' and 'C' cannot fit together") as error:
        assign(problem)
    assert error.value.conflict == ("A", "B", "C") and error.value.minimal
    assert [(plan.excess, plan.reward) for plan in tradeoff(problem)] == [(2, 4)]
    with pytest.raises(bikp.Infeasible, match=r"required weight is 1\.2, and the knapsacks hold 1"):
        assign(GroupedKnapsack([0.6, 0.6], [0, 1], [1, 1], [1], required=[True, True]))


@pytest.mark.parametrize("search", [assign, tradeoff])
def test_a_search_that_stops_without_a_plan_claims_nothing(monkeypatch, search):
    monkeypatch.setattr(proof.Proof, "run", lambda *_: None)
    with pytest.raises(bikp.InputError, match="There may still be one") as error:
        search(GroupedKnapsack([9, 10, 11], range(3), [1] * 3, [15, 15], required=[True] * 3), time_limit=0.1)
    assert not isinstance(error.value, bikp.Infeasible)


@pytest.mark.parametrize(
    "run",
    [
        lambda p: assign(p, "kp"),
        lambda p: tradeoff(p, "best"),
        lambda p: grouped.approximate(p, "kp"),
        grouped.solve_relaxation,
    ],
)
def test_the_papers_methods_refuse(run):
    with pytest.raises(bikp.InputError, match="does not support required groups"):
        run(GroupedKnapsack([1, 2], [0, 1], [1, 2], [2], required=[True, False]))


@pytest.mark.parametrize("answers", [[0, 1], [True], "yes", [True, None]])
def test_required_is_true_or_false_for_each_group(answers):
    with pytest.raises(bikp.InputError, match="required must be"):
        GroupedKnapsack([1, 2], [0, 1], [1, 2], [2], required=answers)


def test_a_column_requires_groups_only_with_its_keyword():
    table = pd.DataFrame({"weight": [60, 50, 50, 40], "reward": [10, 50, 50, 30], "required": [1, 0, 0, 0]})
    plan = assign(read_grouped(table, [100], required="required"))
    assert (plan.reward, plan.chosen.tolist(), plan.optimal) == (40, [True, False, False, True], True)
    with pytest.warns(bikp.InputWarning, match="add required='required'"):
        assert assign(read_grouped(table, [100])).reward == 100


def test_one_row_requires_its_group_which_is_never_skipped():
    table = pd.DataFrame({"group": list("aabb"), "weight": [1, 2, 3, None], "must": ["no", "x", "", ""]})
    with pytest.warns(bikp.InputWarning, match="left out 2"):
        assert read_grouped(table, [9], required="must", skip_incomplete=True).required.tolist() == [True]
    for answers, cause in ((["", "", "yes", ""], "required group cannot be left out"), (["?", *"nnn"], "neither yes")):
        with pytest.raises(bikp.InputError, match=cause):
            read_grouped(table.assign(must=answers), [9], required="must", skip_incomplete=True)
