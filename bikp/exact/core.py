"""Reduces a band to its core: the few items whose choice can vary inside it.

Given prices for the constraints, the base solution takes the items that score more than they cost, and the
Lagrangian bound caps every score. A solution falls short of the bound by the losses (absolute reduced costs) of
the items it flips, plus the price of the room it leaves. Inside a band that shortfall is at most the gap, so an
item with a larger loss is fixed. All of this holds for any prices that are not negative.
"""

from typing import NamedTuple

import numpy as np

from bikp.kernel import kernel

# Columns of a core: what flipping the item changes. COST is the change in priced (surrogate) weight.
ITEM, LOSS, COST, FIRST, SECOND, WEIGHT = range(6)
# The same row for the base solution holds its totals, and the room it leaves in place of cost and weights.
GAP = LOSS


class Core(NamedTuple):
    flips: np.ndarray  # a row for each item, by rising loss
    base: np.ndarray
    packed_base: np.ndarray


@kernel
def reduce_to_core(
    profits: np.ndarray, weights: np.ndarray, capacity: np.ndarray, band: np.ndarray, prices: np.ndarray, max_core: int
) -> tuple[Core, int]:
    """The core, and the floor that it can prove.

    A core of more than `max_core` items is cut short and its gap narrowed to match, which proves a higher floor.
    """
    constraints, size = weights.shape
    cost = np.zeros(size, np.int64)
    base = np.zeros(WEIGHT + constraints, np.int64)
    for i in range(constraints):
        for item in range(size):
            cost[item] += prices[i] * weights[i, item]
    reduced = np.empty(size, np.int64)
    packed = np.zeros((size + 7) >> 3, np.uint8)
    for item in range(size):
        reduced[item] = band[0] * profits[0, item] + band[1] * profits[1, item] - cost[item]
        taken = np.int64(reduced[item] > 0)
        base[FIRST] += taken * profits[0, item]
        base[SECOND] += taken * profits[1, item]
        packed[item >> 3] |= taken << (7 - (item & 7))
    for i in range(constraints):
        room = capacity[i]
        for item in range(size):
            room -= weights[i, item] * (reduced[item] > 0)
        base[WEIGHT + i] = room
        base[COST] += prices[i] * room
    bound = band[0] * base[FIRST] + band[1] * base[SECOND] + base[COST]
    gap, floor = bound - band[2], band[2]

    # Insertion keeps equal items next to each other, and is quick because few items qualify.
    nearest = np.empty(min(max_core, size) + 2, np.int64)
    count, limit = 0, gap
    for item in range(size):
        loss = abs(reduced[item])
        if loss <= limit:
            place = count
            while place and abs(reduced[nearest[place - 1]]) > loss:
                nearest[place] = nearest[place - 1]
                place -= 1
            nearest[place] = item
            count = min(count + 1, max_core + 1)
            if count > max_core:
                gap = abs(reduced[nearest[max_core]])
                limit, floor = gap - 1, bound - gap + 1
    base[GAP] = gap

    core = np.empty((min(count, max_core), len(base)), np.int64)
    for k in range(len(core)):
        item = nearest[k]
        sign = -1 if reduced[item] > 0 else 1
        core[k, ITEM], core[k, LOSS], core[k, COST] = item, abs(reduced[item]), sign * cost[item]
        core[k, FIRST], core[k, SECOND] = sign * profits[0, item], sign * profits[1, item]
        for i in range(constraints):
            core[k, WEIGHT + i] = sign * weights[i, item]
    return Core(core, base, packed), floor
