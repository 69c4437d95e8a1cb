"""What a user would do without bikp, for the benchmarks and as independent checks."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import moocore
import numpy as np

from bikp.exact.presolve import capacity_rows, presolve
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.knapsack import Knapsack
from bikp.scatter.spea import repair_all, repair_order
from bikp.study.benchmarks.programs import Answer, Program, on_highs
from bikp.support.monitor import Monitor
from bikp.support.scaling import MAX_TOTAL


def best_reaching(problem: Knapsack, least: Sequence[int], time_limit: float | None = None) -> Answer:
    """HiGHS's best first criterion when the others reach `least`, checked in integers; and whether it finished.

    Totals are those of `problem.instance`: whole, and maximised.
    """
    return on_highs(Program.of(problem, least), time_limit or math.inf)


class DoesNotApply(Exception):
    """A peer cannot take this kind of problem."""


def merged_points(problem: Knapsack, max_states: int = 100_000) -> np.ndarray | None:
    """The front by plain merging, ascending, in the totals of `problem.instance`; None past `max_states`.

    Keep the undominated totals of the choices so far, add the next choice's options, and filter.
    """
    origin, choices, least = _as_choices(problem)
    totals = origin[None]
    for options in choices:
        totals = (totals[:, None] + _undominated(options)).reshape(-1, len(origin))
        totals = _undominated(totals[(totals >= least).all(axis=1)])
        if len(totals) > max_states:
            return None
    return np.unique(totals, axis=0)


def _undominated(points: np.ndarray) -> np.ndarray:
    return points[moocore.is_nondominated(points, maximise=True)] if len(points) else points


def _as_choices(problem: Knapsack) -> tuple[np.ndarray, list[np.ndarray], np.ndarray]:
    """A first total, what each choice's options add to it, and the least total that budgets allow in each criterion."""
    profits, weights, capacity = problem.instance
    least, rows = np.full(len(profits), -MAX_TOTAL), [row for rows in problem.rule_rows for row in rows]
    for weight, limit, row in zip(weights, capacity, capacity_rows(problem.instance), strict=True):
        is_same = (profits == -weight).all(axis=1)
        least[is_same] = np.maximum(least[is_same], -limit)
        if not is_same.any():
            rows.append(row)
    presolved = presolve(profits, rows)
    if presolved is None:
        raise DoesNotApply("the rules have no solution")
    if presolved.is_relaxed or presolved.model.weights.any():
        raise DoesNotApply("merging needs rules that become choices, and any budget must be a criterion")
    model = presolved.model
    columns = np.split(model.profits.T * presolved.units, model.starts[1:-1])
    choices = [np.vstack((np.zeros_like(least), own)) for own in columns]
    # Each choice counts from its best in every criterion, so that totals only fall and one below `least` stays there.
    bests = [options.max(axis=0) for options in choices]
    origin = model.origin * presolved.units + np.sum(bests, axis=0)
    return origin, [options - best for options, best in zip(choices, bests, strict=True)], least


def cp_sat_plan(instance: GroupedInstance, monitor: Monitor) -> Outcome:
    """The paper's model of grouped items on CP-SAT. It gets two threads, and the time to build the model is free."""
    from ortools.sat.python import cp_model

    solver, model = cp_model.CpSolver(), cp_model.CpModel()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = monitor.seconds_left, 2
    chosen = [model.new_bool_var("") for _ in instance.rewards]
    places = np.array([[model.new_bool_var("") for _ in instance.capacities] for _ in instance.weights])
    for row, group in zip(places, instance.groups, strict=True):
        model.add_exactly_one([*row, ~chosen[group]])
    for column, capacity in zip(places.T, instance.capacities.tolist(), strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(column.tolist(), instance.weights.tolist()) <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(chosen, instance.rewards.tolist()))
    status, packing = solver.solve(model), instance.nothing()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(packing, int(instance.rewards.sum()), True)
    items, knapsacks = np.nonzero(np.reshape(list(solver.response_proto.solution)[len(chosen) :], places.shape))
    packing[items] = knapsacks
    return Outcome(packing, int(solver.best_objective_bound + 1e-6), status != cp_model.OPTIMAL)


def nsga_points(problem: Knapsack, generations: int, seed: int, population: int = 200) -> np.ndarray:
    """The last front of pymoo's NSGA-II, or of NSGA-III beyond two criteria. It gets our compiled greedy repair."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.moo.nsga3 import NSGA3
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize
    from pymoo.util.ref_dirs import get_reference_directions

    instance = problem.instance
    weights, order = instance.weights_by_item(), repair_order(instance)

    class Profits(Problem):
        def _evaluate(self, members: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
            out["F"] = -(members @ instance.profits.T)

    class DropWorst(Repair):
        def _do(self, _: Any, members: np.ndarray, **__: Any) -> np.ndarray:
            members = np.array(members, dtype=bool, order="C")
            repair_all(instance.profits, weights, instance.capacity, members, order)
            return members

    # Removing duplicates would take most of its time on strings this long.
    method, criteria = NSGA2, len(instance.profits)
    if criteria > 2:
        steps = max(k for k in range(1, population) if math.comb(k + criteria - 1, k) <= population)
        method = partial(NSGA3, get_reference_directions("das-dennis", criteria, n_partitions=steps))
    algorithm = method(
        pop_size=population,
        sampling=BinaryRandomSampling(),
        crossover=UniformCrossover(),
        mutation=BitflipMutation(),
        repair=DropWorst(),
        eliminate_duplicates=False,
    )
    model = Profits(n_var=instance.size, n_obj=criteria, xl=0, xu=1, vtype=bool)
    return -minimize(model, algorithm, ("n_gen", generations), seed=seed).F
