"""What a user would do without bikp, for the benchmarks and as independent checks."""

import numpy as np

from bikp.highs import Model
from bikp.knapsack import Knapsack


def epsilon_step(problem: Knapsack, least_second: int) -> int | None:
    """One step of the ε-constraint method on HiGHS: the best first criterion with the second at least this."""
    profits, weights, capacity = problem._instance
    lower = np.append(np.full(len(capacity), -np.inf), least_second)
    model = Model(profits[0], 1, np.vstack((weights, profits[1])), lower, np.append(capacity, np.inf))
    model.run()
    return int(profits[0] @ model.values.round()) if model.solved else None
