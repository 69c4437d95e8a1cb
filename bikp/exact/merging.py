"""Finds a band's non-dominated points under one constraint, by dynamic programming.

Partial solutions that another one dominates are dropped at every stage, so the work does not grow with the
number of equivalent solutions.
"""

import numpy as np

from bikp.exact.completions import MAX_ROWS, can_complete
from bikp.exact.core import COST, FIRST, GAP, ITEM, LOSS, SECOND
from bikp.kernel import add_step, is_covered, is_raised, kernel, with_room

# Columns of a state. TRAIL is its last flip: a row (earlier flip, item) of `trails`, or -1.
_COST, _FIRST, _SECOND, _GAIN, _TRAIL = range(5)


@kernel
def merge_band(
    core: np.ndarray,
    base: np.ndarray,
    packed_base: np.ndarray,
    table: np.ndarray,
    starts: np.ndarray,
    known: np.ndarray,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The band's non-dominated points that `known` does not cover, their solutions, and whether it finished."""
    room, needed = base[COST], base[COST] - base[GAP]
    states, children = np.zeros((256, 5), np.int64), np.empty((256, 5), np.int64)
    states[0, _FIRST], states[0, _SECOND], states[0, _TRAIL] = base[FIRST], base[SECOND], -1
    count = np.int64(can_complete(table, starts, len(core), room, needed))
    trails, stairs = np.empty((1024, 2), np.int64), np.empty((256, 3), np.int64)
    none = np.int64(0)
    trail_count, steps = none, count
    stairs[0, 0], stairs[0, 1], stairs[0, 2] = base[FIRST], base[SECOND], -1
    finished = True

    for k in range(len(core) - 1, -1, -1):
        if 4 * count + trail_count > MAX_ROWS:
            finished = False
        if count == 0 or not finished:
            break
        children = with_room(children, none, 2 * count)
        stairs = with_room(stairs, none, 2 * count + 1)
        trails = with_room(trails, trail_count, trail_count + count)
        flip_cost, flip_first, flip_second = core[k, COST], core[k, FIRST], core[k, SECOND]
        flip_gain = flip_cost - core[k, LOSS]
        kept = flipped = born = steps = none
        lowest, completion = starts[k], starts[k + 1] - 1
        # Both lists rise in cost, so a state can be dominated only by one already on the staircase.
        while flipped < count or kept < count:
            flip = kept == count
            if not flip and flipped < count:
                lead = states[kept, _COST] - states[flipped, _COST] - flip_cost
                flip = lead > 0 or (lead == 0 and states[flipped, _GAIN] + flip_gain > states[kept, _GAIN])
            parent = flipped if flip else kept
            flipped += flip
            kept += not flip
            cost, gain = states[parent, _COST] + flip * flip_cost, states[parent, _GAIN] + flip * flip_gain
            while completion >= lowest and table[completion, 0] > room - cost:
                completion -= 1
            if completion < lowest:
                break
            if gain + table[completion, 1] < needed:
                continue
            first, second = states[parent, _FIRST] + flip * flip_first, states[parent, _SECOND] + flip * flip_second
            if is_covered(stairs, steps, first, second):
                continue
            if is_raised(flag):
                finished = False
                break
            trail = states[parent, _TRAIL]
            if flip:
                trails[trail_count, 0], trails[trail_count, 1] = trail, core[k, ITEM]
                trail = trail_count
                trail_count += 1
            steps = add_step(stairs, steps, first, second, trail)
            children[born, _COST], children[born, _FIRST], children[born, _SECOND] = cost, first, second
            children[born, _GAIN], children[born, _TRAIL] = gain, trail
            born += 1
        states, children, count = children, states, born

    points, packed = np.empty((steps, 2), np.int64), np.empty((steps, len(packed_base)), np.uint8)
    found = 0
    for step in range(steps if finished else 0):
        if not is_covered(known, len(known), stairs[step, 0], stairs[step, 1]):
            points[found, 0], points[found, 1] = stairs[step, 0], stairs[step, 1]
            for byte in range(len(packed_base)):
                packed[found, byte] = packed_base[byte]
            trail = stairs[step, 2]
            while trail >= 0:
                trail, item = trails[trail, 0], trails[trail, 1]
                packed[found, item >> 3] ^= 128 >> (item & 7)
            found += 1
    return points[:found].copy(), packed[:found].copy(), finished
