"""What is feasible beyond a point: at least what a search finds, and at most what the exact method's prices prove."""

from typing import NamedTuple

import numpy as np

from bikp.exact.single import SingleCriterion
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor

STEPS = 40  # between the two criteria; even, so that one direction weighs them alike
# The search frees this many items, and one more for each priced constraint.
CORE = 30


class Bounds(NamedTuple):
    """For each direction, no feasible point z has `direction @ z` above the limit. Proved in whole numbers."""

    directions: np.ndarray
    limits: np.ndarray
    duals: np.ndarray  # of the linear relaxation, a row for each direction

    @classmethod
    def of(cls, instance: Instance) -> "Bounds":
        directions = np.column_stack((np.arange(STEPS + 1), np.arange(STEPS, -1, -1)))
        relaxations = [
            SingleCriterion(profits, instance.weights, instance.capacity, Monitor())
            for profits in directions @ instance.profits
        ]
        duals = [relaxation.prices / relaxation.scale for relaxation in relaxations]
        return cls(directions, np.array([relaxation.bound for relaxation in relaxations]), np.array(duals))

    def room(self, points: np.ndarray) -> np.ndarray:
        """How much each point (a row) could gain in both criteria at once, by each limit (a column)."""
        return (self.limits - points @ self.directions.T) / STEPS

    def shortfall(self, points: np.ndarray) -> float:
        """By how many percent a front's best weighted sum misses the limit, on average over the directions."""
        return float(100 * np.mean(STEPS * self.room(points).min(axis=0) / self.limits))


def gains(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each point, the most by which one of the others beats it in both criteria at once.

    >>> gains(np.array([[1, 1], [9, 0]]), np.array([[3, 8], [5, 4]])).tolist()
    [3, 0]
    """
    return np.array([(others - point).min(axis=1).max(initial=0) for point in points])


def solution_beyond(instance: Instance, bounds: Bounds, point: np.ndarray, max_nodes: int) -> np.ndarray:
    """A feasible solution far along the point's diagonal, by an integer program on a core; else the empty one."""
    from bikp.support.highs import Model

    nearest = bounds.room(point).argmin()
    duals = bounds.duals[nearest]
    reduced = (bounds.directions[nearest] @ instance.profits - duals @ instance.weights).round(4)
    core = np.argsort(np.abs(reduced), kind="stable")[: CORE + np.count_nonzero(duals)]
    solution = reduced > 0
    solution[core] = False
    rows = np.vstack((instance.weights, -instance.profits))
    # The last variable is the gain. It starts from a point so low that every solution reaches it.
    gain = np.append(np.zeros(len(instance.capacity)), [1, 1])
    program = Model(
        np.append(np.zeros(len(core), np.int64), 1),
        np.append(np.ones(len(core)), np.inf),
        np.column_stack((rows[:, core], gain)),
        -np.inf,
        np.append(instance.capacity, point.max() - point) - rows @ solution,
    )
    program.keep_it_simple()
    if (values := program.maximise(Monitor(), max_nodes=max_nodes)) is not None:
        solution[core] = values[:-1] > 0.5
    return solution if (instance.weights @ solution <= instance.capacity).all() else np.zeros_like(solution)
