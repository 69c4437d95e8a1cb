"""Numbers from 1 to 10**14 side by side, against brute force. Every value is drawn, so that a failure shrinks."""

import itertools
import math
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import event, example, given
from hypothesis import settings as profile
from hypothesis import strategies as st
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from oracles import check_front, check_gap, true_points

import bikp
from bikp.exact import search, settings
from bikp.grouped.exact.improver import Improver
from bikp.grouped.exact.reshuffle import Cargo
from bikp.grouped.exact.search import best_plan
from bikp.grouped.paper.heuristics import feasible_plans
from bikp.relaxation import relax
from bikp.support.interpreter import interpret
from bikp.support.monitor import Monitor

MAGNITUDES = st.builds(lambda digits, power: digits * 10**power // 10**6, st.integers(10**6, 10**7), st.integers(0, 13))
NUMBERS = st.one_of(st.integers(0, 20), MAGNITUDES)


def rows(size, signed=False):
    values = st.one_of(NUMBERS, NUMBERS.map(lambda value: -value)) if signed else NUMBERS
    near_ties = st.builds(np.add, MAGNITUDES, st.lists(st.integers(0, 3), min_size=size, max_size=size))
    return st.one_of(st.lists(values, min_size=size, max_size=size).map(np.array), near_ties)


@st.composite
def wild_knapsacks(draw, criteria=(1, 5), max_rules=2):
    has_quantities = draw(st.booleans())
    size = draw(st.integers(2, 5 if has_quantities else 10))
    most = draw(st.lists(st.integers(0, 6), min_size=size, max_size=size)) if has_quantities else [1] * size

    def limit(row):
        """The total of some choice, or next to it: there a rounding error would show."""
        return int(row @ [draw(st.integers(0, own)) for own in most]) + draw(st.integers(-1, 1))

    weights = [draw(rows(size)) for _ in range(draw(st.integers(1, 3)))]
    profits = [draw(rows(size, signed=True) | st.sampled_from(weights)) for _ in range(draw(st.integers(*criteria)))]
    rules = []
    for _ in range(draw(st.integers(0, max_rules))):
        row, sides = draw(rows(size, signed=True)), draw(st.sets(st.sampled_from(["at_least", "at_most"]), min_size=1))
        rules.append(bikp.Rule(row, **dict.fromkeys(sides, limit(row))))
    minimize = [f"profit {k + 1}" for k in range(len(profits)) if draw(st.booleans())]
    capacity, quantities = [max(limit(row), 0) for row in weights], most if has_quantities else None
    return bikp.Knapsack(profits, weights, capacity, rules=rules, quantities=quantities, minimize=minimize)


EAGER_MERGE = {"MERGE_SHARE": 10**9, "WORK_PER_MERGE": 0}
NO_MERGE = {"MERGE_SHARE": 0, "MERGE_HEAD_START": (0, 0)}


@contextmanager
def search_by(path, stop_after=None):
    """Force a small problem down a path that is meant for hard ones, and perhaps stop it after some rounds."""
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (EAGER_MERGE if path == "merging" else NO_MERGE).items():
            patch.setattr(settings, name, value)
        if path == "branching":
            patch.setattr(settings, "WORK_BEFORE_HIGHS", 0)
        if path == "stuck":
            for name, value in (("ROWS_FOR_ASKING", 0), ("WORK_BEFORE_ASKING", 0), ("WORK_FOR_A_CORNER", 1)):
                patch.setattr(settings, name, value)
        if path in ("branching", "stuck"):
            patch.setattr(settings, "BAND_WORK", 1)
            patch.setattr(settings, "CORNER_WORK", 1)
        if path in ("highs", "highs alone"):
            patch.setattr(settings, "MANY_ROWS", 0)
            patch.setattr(settings, "SPARSE", 1)
            patch.setattr(settings, "MAX_JOINED", 0)
        if path == "highs alone":
            patch.setattr(settings, "MAX_SPARSE_ROWS", 0)
        count, one_round = itertools.count(), search.play_round

        def counted_round(state, steps):
            number = next(count)
            assert number < 20_000, "the rounds do not end"
            if number == stop_after:
                state.workers.monitor.stop()
            return one_round(state, steps)

        patch.setattr(search, "play_round", counted_round)
        yield


PATHS = st.sampled_from(["bands", "merging", "branching", "stuck", "highs", "highs alone"])


@given(wild_knapsacks(), PATHS, st.sampled_from([0, 0, 1e-9, 0.01, 0.2, 2]))
def test_a_finished_search_is_right(problem, path, max_gap):
    points = true_points(problem)
    event(f"{path}, {'feasible' if points else 'infeasible'}")
    try:
        with search_by(path):
            front = bikp.solve(problem, max_gap=max_gap)
    except bikp.Infeasible:
        assert not points
        return
    except bikp.SearchTooLarge:  # Alone, HiGHS can neither find nor rule out every solution on such numbers.
        assert path == "highs alone"
        event("HiGHS alone found nothing")
        return
    if path != "highs alone":
        assert front.gap <= max_gap or (front.gap == 1e-6 and path != "bands")
    check_claims(front, points)


@given(wild_knapsacks(), PATHS, st.sampled_from([0, 0.01]), st.integers(0, 4), st.sampled_from([None, 0, 0.002, 60]))
def test_a_stopped_search_claims_only_what_is_true(problem, path, max_gap, stop_after, time_limit):
    points = true_points(problem)
    with search_by(path, stop_after), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "nothing that obeys the rules was found")
        warnings.filterwarnings("ignore", "HiGHS found no solution")
        try:
            front = bikp.solve(problem, max_gap=max_gap, time_limit=time_limit)
        except bikp.Infeasible:
            assert not points
            return
        except bikp.SearchTooLarge as error:
            assert path == "highs alone"
            front = error.result
    event("complete" if front.complete else "with a gap" if front.gap < np.inf else "nothing proved")
    if len(front):
        check_claims(front, points)
    else:
        assert front.gap == np.inf and not front.complete


def check_claims(front, points):
    check_front(front.problem, front)
    check_gap(front, points)
    assert not front.complete or front.points.tolist() == points


@st.composite
def wild_groups(draw):
    size = draw(st.integers(1, 6))
    weights = draw(rows(size))
    groups = np.unique(draw(st.lists(st.integers(0, 3), min_size=size, max_size=size)), return_inverse=True)[1]
    loads = st.lists(st.booleans(), min_size=size, max_size=size).map(lambda taken: int(weights @ taken))
    capacities = draw(st.lists(loads | NUMBERS, min_size=1, max_size=3))
    return bikp.GroupedKnapsack(weights, groups, draw(rows(len(set(groups)))), capacities)


@given(wild_groups(), st.sampled_from(["exact", "lp", "kp", "2mkp", "3mkp", "100mkp"]), st.sampled_from([None, 0]))
def test_a_plan_fits_and_its_bound_is_true(problem, method, time_limit):
    places = np.array(list(itertools.product(range(-1, len(problem.capacities)), repeat=len(problem.weights))))
    members = problem.groups == np.arange(len(problem.rewards))[:, None]
    placed = (places >= 0).astype(int) @ members.T
    is_feasible = ((placed == 0) | (placed == members.sum(axis=1))).all(axis=1)
    for knapsack, capacity in enumerate(problem.capacities):
        is_feasible &= (places == knapsack) @ problem.weights <= capacity
    best = ((placed[is_feasible] > 0) @ problem.rewards).max()
    plan = bikp.assign(problem, method, time_limit=time_limit)
    assert is_feasible[(places == plan.knapsack_of).all(axis=1)].all() and plan.reward <= best <= plan.bound
    assert not plan.optimal or plan.reward == best


@given(st.integers(1, 12).flatmap(lambda size: st.tuples(*[rows(size)] * 3)), st.floats(0.1, 0.9), st.booleans())
def test_the_relaxation_ends_with_optimal_points(drawn, share, follows_weights):
    first, second, weights = drawn
    weights = weights + 1
    profits = np.array([weights if follows_weights else first, second])
    capacity = share * weights.sum()
    relaxation = relax(profits, weights / 3, capacity / 3)
    for direction in ([1, 0], [0.5, 0.5], [0, 1]):
        scores = direction @ profits
        order = np.argsort(-scores / weights)
        filled = np.cumsum(weights[order])
        best = scores[order] @ np.clip(1 - (filled - capacity) / weights[order], 0, 1)
        assert (relaxation.points @ direction).max() == pytest.approx(best, abs=1e-6 * profits.sum())


FEWER = profile(max_examples=profile().max_examples // 5)  # Interpreting is slow.


def check_that_interpreting_changes_nothing(run):
    """Neither in the result, nor in the types that any kernel is given. A call that gives up fails the test."""

    def outcome(call):
        signatures = set()

        def recorded(kernel, *arguments):
            with global_compiler_lock:
                signatures.add((kernel, *map(kernel.typeof_pyval, arguments)))
                return call(kernel, *arguments)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(CPUDispatcher, "__call__", recorded)
            try:
                return run(), signatures
            except (bikp.Infeasible, bikp.SearchTooLarge) as error:
                return str(error), signatures

    compiled = outcome(CPUDispatcher.__call__)
    np.testing.assert_equal(outcome(lambda kernel, *arguments: interpret(kernel, arguments, math.inf)), compiled)


@FEWER
@given(wild_knapsacks(), PATHS, st.sampled_from([0, 0.01]))
def test_interpreted_kernels_find_the_same_front_by_the_same_work(problem, path, max_gap):
    def run():
        rounds = []
        with search_by(path), pytest.MonkeyPatch.context() as patch:
            patch.setattr(search.logger, "isEnabledFor", lambda _: True)
            patch.setattr(search.logger, "debug", rounds.append)
            front = bikp.solve(problem, max_gap=max_gap, threads=1)
        return front.points, front.solutions, front.gap, rounds

    check_that_interpreting_changes_nothing(run)


@FEWER
@given(st.tuples(*[rows(8)] * 3), st.sampled_from(["core", "bcss", "spea", "mogls", "forest", "network"]))
def test_interpreted_kernels_agree_in_the_papers_methods_and_along_needs(drawn, kind):
    *profits, weights = drawn
    pairs = [
        (item, item - step) for step in {"forest": [2], "network": [2, 3]}.get(kind, []) for item in range(step, 8)
    ]
    needs = [bikp.Rule({item: 1, other: -1}, at_most=0) for item, other in pairs]
    if kind == "network":
        problem = bikp.Knapsack([profits[0] - weights, profits[1] - profits[0]], None, None, rules=needs)
    else:
        problem = bikp.Knapsack(profits, weights + 1, weights.sum() // 2 + 1, rules=needs)
    brief = {"bcss": {"iterations": 1}, "spea": {"generations": 1}, "mogls": {"generations": 1, "starts": 25}}

    def run():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(settings, "MAX_JOINED", 0)
            return bikp.solve(problem, "exact" if needs else kind, **brief.get(kind, {})).solutions

    check_that_interpreting_changes_nothing(run)


@FEWER
@given(wild_groups(), st.sampled_from(["lp", "kp", "2mkp", "100mkp"]))
def test_interpreted_kernels_find_the_same_plans(problem, method):
    instance = problem.instance

    def run():
        """The two sides of the exact method's race run apart, as timing decides which of them wins."""
        proved = best_plan(instance, Monitor(max_nodes=1000), feasible_plans)
        return proved.packing, bikp.assign(problem, method).knapsack_of

    check_that_interpreting_changes_nothing(run)


@pytest.mark.slow
@profile(max_examples=profile().max_examples // 200)  # A step takes seconds.
@given(wild_groups())
@example(bikp.GroupedKnapsack([10**14, 7, 10**13, 10**14 + 1, 3], [0, 0, 1, 2, 3], [5, 10**14, 6, 1], [10**14 + 4] * 2))
def test_interpreted_annealing_takes_the_same_step(problem):
    def run():
        improver = Improver(problem.instance, Cargo.of(problem.instance), Monitor())
        return improver.step(improver.packing), improver.packing, improver.state

    check_that_interpreting_changes_nothing(run)
