"""Good solutions to start from under several constraints, where thin bands often hold no feasible solution."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from bikp.archive import Archive, non_dominated
from bikp.exact.bands import direction_of
from bikp.exact.prices import dual_prices
from bikp.greedy import fill, ratios
from bikp.knapsack import Instance
from bikp.monitor import Monitor

# Directions priced by a linear program, as shares of the first criterion. The steps between them are interpolated.
ANCHORS = np.linspace(0, 1, 9)
MAX_STEPS = 128

Heuristic = Callable[[Instance, Monitor], Archive]


def starting_points(
    instance: Instance,
    reach: np.ndarray,
    monitor: Monitor,
    map_tasks: Callable[..., Iterator[Any]],
    heuristic: Heuristic | None,
) -> Archive:
    """Greedy solutions in many directions. Under a time limit the heuristic runs first, so nothing is worse."""
    methods = [lambda: _greedy(instance, reach, monitor)]
    if heuristic and monitor.deadline < math.inf:
        methods.insert(0, lambda: heuristic(instance, monitor))
    return non_dominated(map_tasks(lambda method: method(), methods))


def _greedy(instance: Instance, reach: np.ndarray, monitor: Monitor) -> Archive:
    profits, weights, capacity = instance
    anchors = []
    for share in ANCHORS:
        direction = np.array(direction_of(share / reach[0], (1 - share) / reach[1], reach))
        prices = dual_prices(profits, weights, capacity, direction, monitor.flag)
        anchors.append(np.array([direction @ profits, prices @ weights], dtype=float))
    by_item, found = instance.weights_by_item(), [Archive.empty_knapsack(instance)]
    for along in np.linspace(0, 1, min(2 + instance.size // len(ANCHORS), MAX_STEPS)):
        if monitor.stopped:
            break
        solutions = np.zeros((len(anchors) - 1, instance.size), bool)
        for solution, (before, after) in zip(solutions, pairwise(anchors), strict=True):
            scores, costs = before + along * (after - before)
            fill(
                by_item,
                solution,
                capacity.copy(),
                np.argsort(-ratios(scores, costs), kind="stable")[: (scores > 0).sum()],
            )
        found.append(Archive.of(instance, solutions))
    return non_dominated(found)
