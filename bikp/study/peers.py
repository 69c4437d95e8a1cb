"""What a user would do without bikp, for the benchmarks and as independent checks."""

from typing import Any

import numpy as np

from bikp.highs import Model
from bikp.knapsack import Knapsack
from bikp.scatter.spea import repair_all, repair_order


def epsilon_step(problem: Knapsack, least_second: int) -> int | None:
    """One step of the ε-constraint method on HiGHS: the best first criterion with the second at least this."""
    profits, weights, capacity = problem._instance
    lower = np.append(np.full(len(capacity), -np.inf), least_second)
    model = Model(profits[0], 1, np.vstack((weights, profits[1])), lower, np.append(capacity, np.inf))
    model.run()
    return int(profits[0] @ model.values.round()) if model.solved else None


def nsga2_points(problem: Knapsack, generations: int, seed: int, population: int = 200) -> np.ndarray:
    """The last front of pymoo's NSGA-II. It gets our compiled greedy repair, the same as SPEA's."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.operators.crossover.ux import UniformCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    instance = problem._instance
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
