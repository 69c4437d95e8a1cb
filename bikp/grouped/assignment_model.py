"""The paper's integer program (Definition 1), with a variable for each item in each knapsack."""

import numpy as np

from bikp.grouped.linear import LinearSelector
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.monitor import Monitor


def solve_assignment_model(instance: GroupedInstance, monitor: Monitor) -> Outcome:
    """IP-GMKP on HiGHS, as the paper states it. A solution that fails the check in integers is discarded."""
    from bikp.highs import Model

    weights, groups, rewards, capacities = instance
    size, count = len(weights), len(capacities)
    # Columns: x_ij, knapsack by knapsack, then z_l. Rows: constraints (2), then (3).
    knapsacks, items = np.indices((count, size)).reshape(2, -1)
    places = np.arange(count * size)
    rows = np.concatenate((knapsacks, count + items, count + np.arange(size)))
    columns = np.concatenate((places, places, len(places) + groups))
    values = np.concatenate((weights[items], np.ones(len(places)), -np.ones(size)))
    lower, upper = np.append(np.full(count, -np.inf), np.zeros(size)), np.append(capacities, np.zeros(size))
    model = Model(np.append(np.zeros(len(places)), rewards), 1, (rows, columns, values), lower, upper)
    solution, packing = model.maximise(monitor), instance.nothing()
    if solution is not None:
        placed = solution[: len(places)] > 0.5
        packing[items[placed]] = knapsacks[placed]
    if instance.excess(packing) > 0:
        packing = instance.nothing()
    bound = min(model.bound, LinearSelector(instance).bound)
    return Outcome(packing, bound, instance.reward(packing) < bound)
