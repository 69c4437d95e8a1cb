"""Puts chosen items into knapsacks: the paper's greedy assignment and swaps, and our own harder search."""

import numpy as np

from bikp.grouped.problem import GroupedInstance
from bikp.kernel import is_raised, kernel, next_random
from bikp.monitor import Monitor

SHUFFLED_ITEMS = 8


def _heaviest_first(instance: GroupedInstance, packed: np.ndarray) -> np.ndarray:
    items = np.flatnonzero(packed)
    return items[np.argsort(-instance.weights[items], kind="stable")]


def assign_greedily(instance: GroupedInstance, chosen: np.ndarray) -> np.ndarray:
    """Algorithm 0's assignment: heaviest item first, each to the knapsack with most room, the lowest on ties."""
    items, packing = _heaviest_first(instance, chosen[instance.groups]), instance.nothing()
    packing[items] = _greedy(instance.weights[items], instance.capacities.copy())
    return packing


def swap_optimal(instance: GroupedInstance, packing: np.ndarray, monitor: Monitor) -> np.ndarray:
    """Jump and swap items until no such move relieves any of the fullest knapsacks (Section 8)."""
    items, improved = _heaviest_first(instance, packing >= 0)[::-1], packing.copy()
    improved[items] = _swap(
        instance.weights[items], packing[items], instance.loads(packing) - instance.capacities, monitor.flag
    )
    return improved


def reshuffle(instance: GroupedInstance, packing: np.ndarray, moves: int, monitor: Monitor) -> np.ndarray:
    """Try to remove all excess, by sharing out again a few items of two knapsacks at a time."""
    items, improved = np.flatnonzero(packing >= 0), packing.copy()
    excess = instance.loads(packing) - instance.capacities
    improved[items] = _reshuffle(instance.weights[items], packing[items], excess, moves, monitor.flag)
    return improved


@kernel
def _greedy(weights: np.ndarray, room: np.ndarray) -> np.ndarray:
    places = np.empty(len(weights), np.int64)
    for item in range(len(weights)):
        roomiest = 0
        for knapsack in range(1, len(room)):
            if room[knapsack] > room[roomiest]:
                roomiest = knapsack
        places[item] = roomiest
        room[roomiest] -= weights[item]
    return places


@kernel
def _swap(weights: np.ndarray, places: np.ndarray, excess: np.ndarray, flag: np.ndarray) -> np.ndarray:
    """Each step makes the move that most lowers one fullest knapsack and its partner. `weights` must rise."""
    members = np.empty(len(weights), np.int64)
    source = failures = 0
    while failures < len(excess) and not is_raised(flag):
        source, failures = (source + 1) % len(excess), failures + 1
        worst, roomiest = excess[0], 0
        for knapsack in range(len(excess)):
            worst = max(worst, excess[knapsack])
            roomiest = knapsack if excess[knapsack] < excess[roomiest] else roomiest
        if excess[source] < worst or worst - excess[roomiest] < 2:
            continue
        count = 0
        for item in range(len(weights)):
            if places[item] == source:
                members[count] = item
                count += 1
        best, leaving, entering = worst, -1, -1
        for partner in range(-1, len(weights) if count else -1):  # Partner -1 is no item: a jump.
            target, weight = (roomiest, 0) if partner < 0 else (places[partner], weights[partner])
            # The best member to give in return is one of the two around the weight that would level the pair.
            level, low, high = 2 * weight + worst - excess[target], 0, count
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if 2 * weights[members[middle]] < level else (low, middle)
            for member in members[max(low - 1, 0) : min(low + 1, count)]:
                moved = weights[member] - weight
                if max(worst - moved, excess[target] + moved) < best:
                    best, leaving, entering = max(worst - moved, excess[target] + moved), member, partner
        if leaving >= 0:
            target, moved = roomiest, weights[leaving]
            if entering >= 0:
                target, moved = places[entering], moved - weights[entering]
                places[entering] = source
            places[leaving] = target
            excess[source] -= moved
            excess[target] += moved
            failures = 0
    return places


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
