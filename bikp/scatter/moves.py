"""Kernels that add, remove and exchange items. `weights` has a row for each item; `room` is the capacity left."""

import numpy as np

from bikp.kernel import is_raised, kernel


@kernel
def room_left(weights: np.ndarray, capacity: np.ndarray, solution: np.ndarray) -> np.ndarray:
    room = capacity.copy()
    for item in range(len(solution)):
        for i in range(len(room)):
            room[i] -= weights[item, i] * solution[item]
    return room


@kernel
def _flip(weights: np.ndarray, solution: np.ndarray, room: np.ndarray, item: int) -> None:
    for i in range(len(room)):
        room[i] += weights[item, i] if solution[item] else -weights[item, i]
    solution[item] = not solution[item]


@kernel
def _fits(weights: np.ndarray, room: np.ndarray, entering: int, leaving: int) -> bool:
    """Whether the room suffices after one item enters and one leaves. Either may be -1, for none."""
    for i in range(len(room)):
        if (weights[entering, i] if entering >= 0 else 0) > room[i] + (weights[leaving, i] if leaving >= 0 else 0):
            return False
    return True


@kernel
def drop_until_feasible(weights: np.ndarray, solution: np.ndarray, room: np.ndarray, best_first: np.ndarray) -> None:
    """Remove items from the end of an order until the solution fits."""
    none = np.int64(-1)
    for place in range(len(best_first) - 1, -1, -1):
        if solution[best_first[place]]:
            if _fits(weights, room, none, none):
                return
            _flip(weights, solution, room, best_first[place])


@kernel
def fill(weights: np.ndarray, solution: np.ndarray, room: np.ndarray, best_first: np.ndarray) -> int:
    """Add, in order, every item that fits. Return the place in the order of the last one added, or -1."""
    last, none = -1, np.int64(-1)
    for place in range(len(best_first)):
        if not solution[best_first[place]] and _fits(weights, room, best_first[place], none):
            _flip(weights, solution, room, best_first[place])
            last = place
    return last


@kernel
def remove_items(
    weights: np.ndarray, capacity: np.ndarray, solution: np.ndarray, room: np.ndarray, worst_first: np.ndarray
) -> None:
    """Procedure Remove_Items. Row i of `worst_first` orders the items by their ratio in constraint i."""
    places = np.zeros(len(room), np.int64)
    while True:
        tightest, violation = -1, 0.0
        for i in range(len(room)):
            if -room[i] / max(capacity[i], 1) > violation:
                tightest, violation = i, -room[i] / max(capacity[i], 1)
        if tightest < 0:
            return
        while not solution[worst_first[tightest, places[tightest]]]:
            places[tightest] += 1
        _flip(weights, solution, room, worst_first[tightest, places[tightest]])


@kernel
def add_items(
    profits: np.ndarray, weights: np.ndarray, solution: np.ndarray, room: np.ndarray, best_first: np.ndarray
) -> None:
    """Procedure Add_Items: fill, then exchange the last item added for the most profitable later one that fits."""
    place = fill(weights, solution, room, best_first)
    if place < 0:
        return
    best = last = best_first[place]
    for item in best_first[place + 1 :]:
        if not solution[item] and profits[item] > profits[best] and _fits(weights, room, item, last):
            best = item
    _flip(weights, solution, room, last)
    _flip(weights, solution, room, best)


@kernel
def combination_moves(
    weights: np.ndarray,
    capacity: np.ndarray,
    richest_first: np.ndarray,
    start: np.ndarray,
    guide: np.ndarray,
    flag: np.ndarray,
) -> np.ndarray:
    """Procedure Combination_Method: rows (entering, leaving) that each take `start` one item toward `guide`.

    Row k of `richest_first` orders the items by falling profit in criterion k.
    """
    room = room_left(weights, capacity, start)
    moves = np.empty((2 * len(start), 2), np.int64)
    count = 0
    for item in range(len(start)):
        if start[item] == guide[item] or is_raised(flag):
            continue
        for criterion in range(2):
            for place in range(len(start)):
                partner = richest_first[criterion, place if start[item] else len(start) - 1 - place]
                entering, leaving = (partner, item) if start[item] else (item, partner)
                if start[partner] != start[item] and _fits(weights, room, entering, leaving):
                    moves[count, 0], moves[count, 1] = entering, leaving
                    count += 1
                    break
    return moves[:count]
