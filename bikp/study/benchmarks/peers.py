"""What a user would do without bikp, for the benchmarks and as independent checks."""

from typing import Any

import numpy as np

from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.knapsack import Knapsack
from bikp.monitor import Monitor
from bikp.scatter.spea import repair_all, repair_order


def epsilon_step(problem: Knapsack, least_second: int, time_limit: float | None = None) -> tuple[int | None, bool]:
    """A step of the ε-constraint method: HiGHS's best z1 with z2 at least this, and whether it finished."""
    from bikp.highs import Model

    profits, weights, capacity = problem.instance
    lower = np.append(np.full(len(capacity), -np.inf), least_second)
    model = Model(profits[0], 1, np.vstack((weights, profits[1])), lower, np.append(capacity, np.inf))
    model.setOptionValue("time_limit", time_limit or np.inf)
    model.run()
    solution = model.values.round().astype(np.int64)
    fits = (weights @ solution <= capacity).all() and profits[1] @ solution >= least_second
    return int(profits[0] @ solution) if fits else None, model.solved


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


def nsga2_points(problem: Knapsack, generations: int, seed: int, population: int = 200) -> np.ndarray:
    """The last front of pymoo's NSGA-II. It gets our compiled greedy repair, the same as SPEA's."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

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
    algorithm = NSGA2(
        population,
        sampling=BinaryRandomSampling(),
        crossover=UniformCrossover(),
        mutation=BitflipMutation(),
        repair=DropWorst(),
        eliminate_duplicates=False,
    )
    model = Profits(n_var=instance.size, n_obj=2, xl=0, xu=1, vtype=bool)
    return -minimize(model, algorithm, ("n_gen", generations), seed=seed).F
