"""`assign` takes HiGHS's word as a proof only under the package's one rule."""

import itertools

import numpy as np
import pytest
from hypothesis import event, example, given
from hypothesis import strategies as st

from bikp import GroupedKnapsack, assign, tradeoff
from bikp.grouped import selection
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.exact import proof
from bikp.grouped.exact.incumbent import Incumbent
from bikp.grouped.exact.patterns import Patterns
from bikp.grouped.exact.reshuffle import Cargo
from bikp.grouped.plan import Plan
from bikp.io.summary import summary
from bikp.support.highs import Model
from bikp.support.monitor import Monitor
from bikp.support.trust import DOUBT, MAX_TRUSTED, coarsened, with_doubt


def optimum(problem):
    places = np.array(list(itertools.product(range(-1, len(problem.capacities)), repeat=len(problem.weights))))
    members = problem.groups == np.arange(len(problem.rewards))[:, None]
    placed = (places >= 0).astype(int) @ members.T
    fits = ((placed == 0) | (placed == members.sum(axis=1))).all(axis=1)
    for knapsack, capacity in enumerate(problem.capacities):
        fits &= (places == knapsack) @ problem.weights <= capacity
    return ((placed[fits] > 0) @ problem.rewards).max()


def drawn(seed, weight_unit, reward_unit):
    """Near ties, and capacities at or just below some load: there a rounding error would show."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(3, 10, 7) * weight_unit + rng.integers(0, 3, 7)
    rewards = rng.integers(1, 6, 5) * reward_unit + rng.integers(0, 3, 5)
    capacities = [rng.choice(weights, 2, replace=False).sum() - rng.integers(2) for _ in range(2)]
    return GroupedKnapsack(weights, np.arange(7) % 5, rewards, capacities)


def leave_it_to_highs(patch, path):
    if path in ("selection", "model"):
        patch.setattr(selection, "MAX_TABLE", 0)
        patch.setattr(selection.Selector, "_by_bands", lambda *_: None)
    if path == "flows":
        patch.setattr(proof, "MAX_PRICED", 0)
        patch.setattr(proof.Proof, "cut_off_unpackable", lambda *_: None)
    if path == "model":
        patch.setattr(proof, "MAX_PRICED", 0)
        patch.setattr(proof, "build_graph", lambda *_: None)


UNITS = st.sampled_from([1, 10**5, 10**7, 10**13])
PROBLEMS = st.builds(drawn, st.integers(0, 2**32), UNITS, UNITS)
PATHS = st.sampled_from(["usual", "selection", "flows", "model"])


@given(PROBLEMS, PATHS, st.sampled_from(["exact", "exact", "3mkp"]), st.sampled_from([0, 0, 0.05]))
def test_big_numbers_against_brute_force(problem, path, method, max_gap):
    with pytest.MonkeyPatch.context() as patch:
        leave_it_to_highs(patch, path)
        plan, best = assign(problem, method, max_gap=max_gap if method == "exact" else 0), optimum(problem)
    event(f"{method}, {path}: {'proved' if plan.optimal else 'a millionth' if plan.gap <= DOUBT else 'a gap'}")
    assert plan.excess <= 0 and plan.reward <= best <= plan.bound
    assert not plan.optimal or plan.reward == best
    if method == "exact" and path != "model":  # That model alone cannot separate loads that its rounding merges.
        assert plan.gap <= max(max_gap, DOUBT) and not plan.cut_short


@given(PROBLEMS, PATHS, st.sampled_from(["exact", "3mkp"]))
def test_a_wrong_bound_beyond_the_rule_is_never_a_proof(problem, path, method):
    maximise = Model.maximise

    def stop_at_the_first_plan(model, monitor, above=None, *arguments, **limits):
        """As if rounding had hidden everything that is better than what is known."""
        largest = max(np.abs(model.getLp().a_matrix_.value_).max(), max(model.getLp().col_cost_) * model.unit)
        if largest <= MAX_TRUSTED:
            return maximise(model, monitor, above, *arguments, **limits)
        model.bound = above or 0

    with pytest.MonkeyPatch.context() as patch:
        leave_it_to_highs(patch, path)
        patch.setattr(Model, "maximise", stop_at_the_first_plan)
        patch.setattr("bikp.grouped.exact.search.PATIENCE", 0)
        plan = assign(problem, method)
    assert not plan.optimal or plan.reward == optimum(problem)


def one_in_each(rewards):
    """Three items fit the total capacity, but only two can be packed."""
    return GroupedKnapsack([6, 6, 6, 7], range(4), rewards, [10, 10])


def test_beyond_the_rule_the_search_ends_within_a_millionth(monkeypatch):
    leave_it_to_highs(monkeypatch, "flows")
    for unit in (10**5, 10**9):
        problem = one_in_each([5 * unit + 1, 4 * unit, 3 * unit, unit])
        plan = assign(problem)
        assert (plan.reward, plan.bound) == (9 * unit + 1, with_doubt(9 * unit + 1))
        assert (plan.optimal, plan.gap, plan.cut_short) == (False, 1e-6, False)
        assert summary(plan).splitlines()[0] == f"Reward {plan.reward:,}: best, to within a millionth."
        assert not tradeoff(problem, max_excess=0).complete


@pytest.mark.parametrize("path", ["flows", "model"])
def test_a_common_divisor_brings_rewards_within_the_rule(monkeypatch, path):
    leave_it_to_highs(monkeypatch, path)
    plan = assign(one_in_each(np.array([MAX_TRUSTED, 7, 3, 1]) * 10**6))
    assert plan.optimal and plan.reward == plan.bound == (MAX_TRUSTED + 7) * 10**6 and plan.gap == 0
    assert not assign(one_in_each([MAX_TRUSTED + 1, 7, 3, 1])).optimal


def test_our_own_cuts_prove_a_plan_at_any_size():
    plan = assign(one_in_each([5 * 10**9 + 1, 4 * 10**9, 3 * 10**9, 10**9]))
    assert plan.optimal and plan.reward == 9 * 10**9 + 1


@pytest.mark.parametrize(("spare", "is_proved"), [(-1000, True), (-1, False)])
def test_rounded_weights_give_a_proof_unless_their_best_plan_overflows(spare, is_proved):
    problem = GroupedKnapsack([6_000_001, 5_000_003, 3_000_000], range(3), [9, 8, 1], [11_000_004 + spare])
    plan = Plan(problem, solve_assignment_model(problem.instance, Monitor()))
    assert plan.optimal == is_proved and plan.reward <= 10 <= plan.bound


def test_whether_all_groups_pack_is_proved_for_any_gains():
    instance = GroupedKnapsack([6, 6, 6], range(3), [10**8 + 1, 10**8, 10**8], [10, 10]).instance
    total = int(instance.rewards.sum())
    test, patterns = (
        Incumbent(instance, total, floor=total - 1),
        Patterns(Cargo.of(instance), instance.rewards, Monitor()),
    )
    patterns.solve(test, 100, patterns.by_weight._replace(bound=2.0 * total))
    assert test.proved_bound == total - 1


@given(st.lists(st.integers(0, 10**14), min_size=1, max_size=6), st.integers(0, 10**14), st.sampled_from([1, 10**5]))
@example([2], 0, 1)
@example([10**5 + 1, 10**5 - 1, 1], 10**5, 10**5)
def test_a_coarse_row_allows_all_that_the_row_did(weights, limit, largest):
    coarse, (coarse_limit,) = coarsened(np.array(weights), np.array([limit]), largest)
    choices = np.array(list(itertools.product([0, 1], repeat=len(weights))))
    assert coarse.max() <= largest and (choices[choices @ weights <= limit] @ coarse <= coarse_limit).all()


def test_a_weight_beyond_every_limit_stays_beyond_them():
    weights, limits = coarsened(np.array([9 * 10**13, 10**13 + 1, 7]), np.array([6 * 10**13 + 5]), 1000)
    assert weights[0] > limits[0] >= weights[1:].sum() and weights.max() <= 1000
