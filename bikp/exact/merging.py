"""Finds a band's non-dominated points under one constraint, by dynamic programming.

Partial solutions that another one dominates are dropped at every stage, so the work does not grow with the
number of equivalent solutions.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.completions import MAX_ROWS, Table, can_complete
from bikp.exact.core import COST, FIRST, GAP, ITEM, LOSS, SECOND, Core
from bikp.kernel import add_step, inner_kernel, is_covered, is_raised, kernel, with_room

# Columns of a state. TRAIL is its last flip: a row (earlier flip, item) of `trails`, or -1.
_COST, _FIRST, _SECOND, _GAIN, _TRAIL = range(5)


class _Stage(NamedTuple):
    states: np.ndarray
    children: np.ndarray
    stairs: np.ndarray
    trails: np.ndarray


@kernel
def merge_band(reduced: Core, table: Table, known: np.ndarray, flag: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
    """The band's non-dominated points that `known` does not cover, their solutions, and whether it finished."""
    core, base, packed_base = reduced
    room, needed = base[COST], base[COST] - base[GAP]
    states, children = np.zeros((256, 5), np.int64), np.empty((256, 5), np.int64)
    states[0, _FIRST], states[0, _SECOND], states[0, _TRAIL] = base[FIRST], base[SECOND], -1
    count = np.int64(can_complete(table, len(core), room, needed))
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
        trails = with_room(trails, trail_count, trail_count + count + 1)
        completions = table.rows[table.starts[k] : table.starts[k + 1]]
        count, steps, trail_count = _decide(
            core[k], _Stage(states[:count], children, stairs, trails), completions, room, needed, trail_count, flag
        )
        states, children, finished = children, states, not is_raised(flag)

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


@inner_kernel
def _decide(
    flip: np.ndarray,
    stage: _Stage,
    completions: np.ndarray,
    room: int,
    needed: int,
    trail_count: int,
    flag: np.ndarray,
) -> tuple[np.int64, np.int64, int]:
    """One stage: each state with and without the flip. Returns the numbers of children, steps and trails."""
    states, children, stairs, trails = stage
    flip_cost, flip_first, flip_second, flip_gain = flip[COST], flip[FIRST], flip[SECOND], flip[COST] - flip[LOSS]
    count, completion = len(states), len(completions) - 1
    kept = flipped = born = steps = np.int64(0)
    # Both lists rise in cost, so a state can be dominated only by one already on the staircase.
    while kept + flipped < 2 * count and not is_raised(flag):
        # An unsigned index spares numba's check for negative ones.
        one, other = np.uint64(kept - (kept == count)), np.uint64(flipped - (flipped == count))
        lead = states[one, _COST] - states[other, _COST] - flip_cost
        is_ahead = (lead > 0) | ((lead == 0) & (states[other, _GAIN] + flip_gain > states[one, _GAIN]))
        flips = int((kept == count) | ((flipped < count) & is_ahead))
        parent = other if flips else one
        flipped, kept = flipped + flips, kept + 1 - flips
        cost, gain = states[parent, _COST] + flips * flip_cost, states[parent, _GAIN] + flips * flip_gain
        while completion >= 0 and completions[np.uint64(completion), 0] > room - cost:
            completion -= 1
        if completion < 0:
            break
        if gain + completions[np.uint64(completion), 1] < needed:
            continue
        first, second = states[parent, _FIRST] + flips * flip_first, states[parent, _SECOND] + flips * flip_second
        trail = trail_count if flips else states[parent, _TRAIL]
        size = add_step(stairs, steps, first, second, trail)
        if size:
            child, spare = np.uint64(born), np.uint64(trail_count)
            trails[spare, 0], trails[spare, 1] = states[parent, _TRAIL], flip[ITEM]  # It counts only after a flip.
            children[child, _COST], children[child, _FIRST], children[child, _SECOND] = cost, first, second
            children[child, _GAIN], children[child, _TRAIL] = gain, trail
            steps, born, trail_count = size, born + 1, trail_count + flips
    return born, steps, trail_count
