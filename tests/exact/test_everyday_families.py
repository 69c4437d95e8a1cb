"""The families of everyday work: the peers find the same points, and the targets can be missed."""

import itertools

import moocore
import numpy as np
import pandas as pd
import pytest

import bikp
from bikp.rules import Row
from bikp.study.benchmarks import programs
from bikp.study.benchmarks.everyday import first_criterion
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.jobs import JOBS
from bikp.study.benchmarks.measures import sampled_steps
from bikp.study.benchmarks.peers import DoesNotApply, best_reaching, merged_points
from bikp.study.benchmarks.programs import Program, race
from bikp.study.released.everyday import targets

SMALL = {"everyday": ("everyday", 5), "steps": ("steps, 8", 0), "batches": ("batches, 2", 0), "blend": ("blend, 2", 0)}


@pytest.mark.parametrize("family", ["everyday", *JOBS])
def test_highs_agrees_on_a_small_instance(family):
    # This portfolio counts in thousands. With cents, HiGHS's tolerances are wider than a step of one unit.
    problem = load_case(*SMALL.get(family, (f"{family}, 40", 0)))
    front = bikp.solve(problem)
    points = np.unique(front.archive.points, axis=0)
    bounds, ours = sampled_steps(points, 2)
    assert front.complete and points.any()
    assert [best_reaching(problem, bound) for bound in bounds] == [(best, True) for best in ours]
    assert best_reaching(first_criterion(problem), []) == (points[-1, 0], True)


def every_total(problem):
    chosen = np.array(list(itertools.product((0, 1), repeat=problem.instance.size)))
    profits, weights, capacity = problem.instance
    fits = (chosen @ weights.T <= capacity).all(axis=1)
    for items, values, lower, upper in itertools.chain(*problem.rule_rows):
        fits &= (lower <= chosen[:, items] @ values) & (chosen[:, items] @ values <= upper)
    return chosen[fits] @ profits.T


@pytest.mark.parametrize("solver", ["HiGHS", "CP-SAT"])
@pytest.mark.parametrize("has_whole_items", [True, False])
def test_a_solver_finds_the_best_of_each_criterion(solver, has_whole_items):
    rng = np.random.default_rng(0)
    rules = [bikp.Rule([3, -2, 0, 5, 1], 2, 9), bikp.Rule([1, 1, -1, 0, 0], at_most=1)]
    problem = bikp.Knapsack(rng.integers(-9, 30, (3, 5)), [4, 2, 3, 5, 1], 25, rules=rules, quantities=[5, 6, 3, 1, 0])
    if not has_whole_items:
        problem.rule_rows.append([Row(np.array([3]), np.array([1]), 0, 0)])
    totals = every_total(problem)
    for criterion in range(3):
        program = Program.of(problem, criterion=criterion)
        assert (len(program.gains) == 5) == has_whole_items
        assert programs.solvers()[solver](program) == (totals[:, criterion].max(), True)


@pytest.mark.parametrize(
    ("highs", "cp_sat", "winner", "seconds", "beats"),
    [
        ((5, True, 2), (5, True, 1), "CP-SAT", 2, 0),
        ((5, True, 1), (6, False, 0.1), "HiGHS", 2, 1),
        ((None, False, 0), (5, True, 3), "CP-SAT", 6, 0),
        ((4, False, 10), (4, False, 10), "HiGHS", 20, 0),
    ],
)
def test_the_peer_is_the_solver_that_finishes_sooner(monkeypatch, highs, cp_sat, winner, seconds, beats):
    monkeypatch.setattr(programs, "solvers", lambda: {"HiGHS": highs, "CP-SAT": cp_sat})
    monkeypatch.setattr(programs, "timed", lambda outcome, *_: (outcome[:2], outcome[2]))
    result = race(["one", "another"], time_limit=10)
    assert (result.winner, result.columns()["peer_seconds"], result.beats([5, 5])) == (winner, seconds, beats)


@pytest.mark.parametrize("seed", range(6))
def test_merging_finds_the_front_under_a_budget_that_is_a_criterion(seed):
    rng = np.random.default_rng(seed)
    *gains, cost = rng.integers(1, 30, (3, 9)) * [[1], [3], [2]]
    rules = [bikp.Rule(np.arange(9) < 4, seed % 2, 1), bikp.Rule({4: 1, 5: -1}, at_most=0), bikp.Rule({6: 1}, 1)]
    problem = bikp.Knapsack([*gains, -cost], cost, cost.sum() // 2, rules=rules, quantities=[1] * 8 + [3])
    front = moocore.filter_dominated(every_total(problem), maximise=True)
    assert np.array_equal(merged_points(problem), np.unique(front, axis=0))
    assert merged_points(problem, max_states=len(front) - 1) is None
    with pytest.raises(DoesNotApply, match="budget"):
        merged_points(load_case("2 criteria, 40", seed))


def test_mutual_is_a_forest_with_circles():
    forest, mutual = (load_case(f"{family}, 30", 0) for family in ("forest", "mutual"))
    assert all(map(np.array_equal, forest.instance, mutual.instance))
    needs, more = ([rule.items.tolist() for rule in problem.rules] for problem in (forest, mutual))
    assert more[: len(needs)] == needs and len(more) > len(needs)
    for above, item in more[len(needs) :]:
        while item > above:
            item = dict(needs)[item]
        assert item == above


def test_a_quick_run_that_proves_nothing_misses_the_targets():
    run = {"case": "any", "criteria": 2, "seconds": 1, "peer_seconds": 1000, "limit": 100, "max_gap": 0.01}
    good = pd.DataFrame([run | {"complete": True, "gap": 0.0, "peak_memory_mb": 200}])
    bad = good.assign(complete=False, gap=np.inf, peer_seconds=np.nan, peak_memory_mb=3000)
    assert set(targets(1, good, good, good, good, good).verdict) == {"met"}
    assert set(targets(1, bad, bad, bad, bad, bad).verdict) == {"missed"}
