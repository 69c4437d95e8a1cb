"""The simplex method for choices against `linprog`, and the warm start against brute force."""

import json
from pathlib import Path

import numpy as np
import pytest
from oracles import subsets, undominated
from scipy.optimize import linprog

from bikp.exact.bands.choice_prices import choice_duals
from bikp.exact.front import exact_front
from bikp.exact.model import Model
from bikp.exact.presolve import capacity_rows, presolve
from bikp.support.archive import Archive
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor


def random_model(rng, least):
    starts = np.cumsum([0, *rng.integers(1, 6, rng.integers(1, 15))])
    rows, most = rng.integers(1, 7), rng.choice([4, 100, 10**6])
    profits, weights = (rng.integers(int(least * most), most, (count, starts[-1])) for count in (2, rows))
    capacity = rng.integers(-most // 2, most * len(starts) // 3, rows)
    return Model(profits, weights, capacity, np.zeros(2, np.int64), starts)


def relaxation(model):
    in_choice = np.repeat(np.eye(len(model.starts) - 1), np.diff(model.starts), axis=1)
    limits = np.append(model.capacity, np.ones(len(in_choice)))
    return linprog(-model.profits[0], np.vstack((model.weights, in_choice)), limits)


def lagrangian_bound(model, scores, duals):
    reduced = np.split(scores - duals @ model.weights, model.starts[1:-1])
    return duals @ model.capacity + sum(own.max(initial=0) for own in reduced)


@pytest.mark.parametrize("least", [0, -0.5], ids=["no negative entries", "negative entries"])
def test_choice_duals_prove_what_linprog_finds(least):
    rng, outcomes = np.random.default_rng(0), []
    for _ in range(200):
        model = random_model(rng, least)
        duals, feasible = choice_duals(model.profits[0], model, Monitor().flag)
        expected = relaxation(model)
        assert feasible == expected.success
        assert duals.min() >= -1e-9 * max(duals.max(), 1e-6)
        if feasible:
            assert lagrangian_bound(model, model.profits[0], duals) == pytest.approx(-expected.fun, abs=1e-6)
        else:  # Even the lightest options exceed the capacity, at these prices.
            assert lagrangian_bound(model, 0, duals) < 0
        outcomes.append(feasible)
    assert 10 < sum(outcomes) < 190


def random_instance(rng, is_joined):
    """An instance and all its feasible solutions. Presolve joins short rows into choices."""
    size = 10 if is_joined else 17
    profits, weights = rng.integers(-3, 20, (2, size)) * [[3], [1]], rng.integers(5, 10, (3, size))
    if is_joined:
        weights[1:] *= rng.random((2, size)) < 0.4
    capacity = weights.sum(axis=1) // 2
    weights[0, -1] = capacity[0] + 1  # An item that presolve removes.
    if not is_joined:
        capacity = np.minimum(capacity, 30)
    solutions = subsets(size)
    return Instance(profits, weights, capacity), solutions[(solutions @ weights.T <= capacity).all(axis=1)]


@pytest.mark.parametrize("is_joined", [False, True], ids=["plain items", "choices"])
def test_every_feasible_solution_has_its_columns(is_joined):
    rng = np.random.default_rng(1)
    for _ in range(10):
        instance, feasible = random_instance(rng, is_joined)
        problem, known = presolve(instance.profits, capacity_rows(instance)), Archive.of(instance, feasible)
        model, translated = problem.model, problem.in_columns(known)
        chosen = translated.solutions(model.starts[-1]).astype(int)
        assert model.is_plain != is_joined
        assert np.add.reduceat(chosen, model.starts[:-1], axis=1).max() == 1
        assert (chosen @ model.weights.T <= model.capacity).all()
        assert np.array_equal(chosen @ model.profits.T + model.origin, translated.points)
        assert all(map(np.array_equal, problem.original(translated), known))


@pytest.mark.parametrize("is_joined", [False, True], ids=["plain items", "choices"])
@pytest.mark.parametrize("stops", [False, True], ids=["finished", "stopped"])
def test_a_warm_start_leads_to_the_true_front(is_joined, stops):
    """A search that is stopped at once has the whole front only because the heuristic gave it."""
    rng = np.random.default_rng(2)
    for _ in range(5):
        instance, feasible = random_instance(rng, is_joined)
        given = [Archive.of(instance, feasible if stops else feasible[rng.random(len(feasible)) < 0.3])]

        def heuristic(_, monitor, given=given):
            if stops:
                monitor.stop()
            return given.pop()

        result = exact_front(instance, Monitor(time_limit=3600), heuristic=heuristic)
        points, solutions = result.archive.points, result.archive.solutions(instance.size)
        assert not given
        assert result.complete or stops
        assert sorted(map(tuple, points.tolist())) == sorted(undominated(feasible @ instance.profits.T))
        assert np.array_equal(solutions @ instance.profits.T, points)
        assert (solutions @ instance.weights.T <= instance.capacity).all()


def test_opposite_rows_do_not_lead_to_a_pivot_on_rounding_noise():
    """A branch of an everyday problem with an exact count. Such a pivot ends in a read beyond an array."""
    case = {
        name: np.array(own)
        for name, own in json.loads((Path(__file__).parent / "opposite_rows.json").read_text()).items()
    }
    model = Model(case["scores"][None], case["weights"], case["capacity"], np.zeros(1, np.int64), case["starts"])
    ray, is_feasible = choice_duals(case["scores"], model, Monitor().flag)
    assert not is_feasible and not relaxation(model._replace(profits=0 * model.profits)).success
    assert model.over_choices(np.minimum, ray @ model.weights) > ray @ model.capacity
