"""The ladder's gaps against brute force, with bands that get nowhere, so that the ladder alone does the proving."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import true_points
from test_wild_numbers import check_claims, search_by, wild_knapsacks

import bikp
from bikp.exact import front, settings
from bikp.exact.bands.batch import Bands
from bikp.exact.search import Step
from bikp.exact.steps.ladder import Ladder


def solve_by_ladder(problem, lift, **options):
    """Stops after the one rung at `lift`."""

    class Stop(Step):
        def take_turn(self, this):
            self.workers.monitor.stop()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(front, "STEPS", (Ladder, Stop))
        patch.setattr(settings, "WORK_BEFORE_LADDER", -1e15)
        patch.setattr(settings, "FIRST_LIFT", lift)
        patch.setattr(settings, "LAST_LIFT", lift)
        patch.setattr(settings, "LIFT_OVER_GAP", 0)
        patch.setattr(settings, "LIFTED_WORK", 1)
        return bikp.solve(problem, **options)


@given(wild_knapsacks(criteria=(2, 4)), st.sampled_from([0.01, 0.16]), st.sampled_from([0, 0.01]))
def test_a_rung_is_a_true_gap(problem, lift, max_gap):
    if points := true_points(problem):
        result = solve_by_ladder(problem, lift, max_gap=max_gap)
        assert result.gap <= lift + max_gap + lift * max_gap
        check_claims(result, points)


@pytest.mark.parametrize("criteria", [2, 3])
def test_the_ladder_fills_holes_alike_on_any_number_of_threads(criteria):
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 1000, (4, 14))
    problem = bikp.Knapsack(rng.integers(1, 1000, (criteria, 14)), weights, weights.sum(axis=1) // 2)
    one, three = (solve_by_ladder(problem, 0.01, threads=threads) for threads in (1, 3))
    assert one.gap <= 0.01 and np.array_equal(one.solutions, three.solutions)
    check_claims(one, true_points(problem))


def test_a_wide_gap_calls_the_ladder_although_no_band_fails(monkeypatch):
    class WorkInVain(Step):
        def take_turn(self, this):
            this.before_bands, this.failed = (self.workers.work, self.front.size()), Bands(*np.empty((3, 0)))
            self.workers.work += settings.LONG_SEARCH
            if self.workers.work > 2 * settings.LONG_SEARCH:
                self.workers.monitor.stop()

    rng = np.random.default_rng(1)
    weights = rng.integers(1, 1000, 14)
    problem = bikp.Knapsack(rng.integers(1, 1000, (3, 14)), weights, weights.sum() // 3)
    monkeypatch.setattr(front, "STEPS", (Ladder, WorkInVain))
    hole, filled = settings.HOLE, bikp.solve(problem)
    monkeypatch.setattr(settings, "HOLE", np.inf)
    assert filled.gap <= hole < bikp.solve(problem).gap
    check_claims(filled, true_points(problem))


def test_a_step_after_branching_may_still_add_points(monkeypatch):
    class AddNothing(Step):
        def take_turn(self, this):
            this.found.append(self.workers.nothing)

    monkeypatch.setattr(front, "STEPS", (*front.STEPS, AddNothing))
    for seed in range(10):
        profits, weights = np.random.default_rng(seed).integers(1, 1000, (2, 2, 12))
        problem = bikp.Knapsack(profits, weights, weights.sum(axis=1) // 2)
        with search_by("branching"):
            assert bikp.solve(problem).points.tolist() == true_points(problem)
