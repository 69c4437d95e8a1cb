"""A harder search for a packing than the paper's swaps."""

import numpy as np

from bikp.grouped.problem import GroupedInstance
from bikp.kernel import is_raised, kernel, next_random
from bikp.monitor import Monitor

SHUFFLED_ITEMS = 8


def reshuffle(instance: GroupedInstance, packing: np.ndarray, moves: int, monitor: Monitor) -> np.ndarray:
    """Try to remove all excess, by sharing out again a few items of two knapsacks at a time."""
    items, improved = np.flatnonzero(packing >= 0), packing.copy()
    excess = instance.loads(packing) - instance.capacities
    improved[items] = _reshuffle(instance.weights[items], packing[items], excess, moves, monitor.flag)
    return improved


@kernel
def _reshuffle(weights: np.ndarray, places: np.ndarray, excess: np.ndarray, moves: int, flag: np.ndarray) -> np.ndarray:
    count, state = len(excess), np.ones(1, np.uint64)
    heads, following = np.full(count, -1), np.empty(len(weights), np.int64)  # a linked list of items for each knapsack
    overload = 0
    for item in range(len(weights)):
        following[item], heads[places[item]] = heads[places[item]], item
    for knapsack in range(count):
        overload += max(excess[knapsack], 0)
    pool, sums = np.empty(len(weights), np.int64), np.zeros(1 << SHUFFLED_ITEMS, np.int64)

    for move in range(moves if count > 1 else 0):
        if overload == 0 or is_raised(flag):
            break
        # Every other move starts from an overloaded knapsack; the rest stir the others.
        one = next_random(state, count)
        while move % 2 and excess[one] <= 0:
            one = (one + 1) % count
        other = (one + 1 + next_random(state, count - 1)) % count
        size = 0
        for knapsack in (one, other):
            while heads[knapsack] >= 0:
                pool[size], heads[knapsack] = heads[knapsack], following[heads[knapsack]]
                size += 1
        overload -= max(excess[one], 0) + max(excess[other], 0)
        free = min(size, SHUFFLED_ITEMS)
        for k in range(free):
            pick = k + next_random(state, size - k)
            pool[k], pool[pick] = pool[pick], pool[k]
            excess[places[pool[k]]] -= weights[pool[k]]
            for subset in range(1 << k):
                sums[(1 << k) + subset] = sums[subset] + weights[pool[k]]
        total, scramble = sums[(1 << free) - 1], next_random(state, 1 << free)
        least, best = np.int64(2**62), 0
        for k in range(1 << free):
            subset = k ^ scramble
            over = max(excess[one] + sums[subset], 0) + max(excess[other] + total - sums[subset], 0)
            if over < least:
                least, best = over, subset
        overload += least
        for k in range(size):
            item = pool[k]
            if k < free:
                places[item] = one if best >> k & 1 else other
                excess[places[item]] += weights[item]
            following[item], heads[places[item]] = heads[places[item]], item
    return places
