"""Searches above a corner of two criteria by branching, when its band is too large.

A few heavy items leave holes in the front, whose corners lie far below the relaxation. Fixing such an item and pricing
again brings the relaxation down to them. A branch is searched as a band once it is small, so memory stays small too.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.branches import (
    CLOSED,
    FOUND,
    FREE,
    OPEN,
    BranchEffort,
    aimed_at,
    copy_into,
    count_sets,
    divide,
    fix_forced,
    learned_limit,
    pricing_work,
    restricted,
    unrestricted,
)
from bikp.exact.bands.completions import completion_table
from bikp.exact.bands.core import GAP, TOTALS, Core, reduce_to_core
from bikp.exact.bands.listing import Listing, list_band
from bikp.exact.bands.merging import merge_band
from bikp.exact.model import MAX_SCORE, Model, score_of
from bikp.exact.settings import FIRST_BRANCH_SIZE, PROBE, UNEVEN
from bikp.support.kernel import (
    add_step,
    first_at_least,
    inlined_kernel,
    is_raised,
    kernel,
    part_kernel,
    with_room,
)


class _Window(NamedTuple):
    """The steps of a staircase that reach a corner. They divide it into `end - start + 1` smaller ones."""

    stairs: np.ndarray
    start: int
    end: int
    least: np.ndarray


@kernel
def search_corners(
    model: Model,
    corners: np.ndarray,
    direction: np.ndarray,
    reach: np.ndarray,
    effort: BranchEffort,
    known: np.ndarray,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Points that reach the corners, their solutions, what became of each corner, and the work done.

    Only what the `known` staircase does not cover is sought, so one corner can stand for a whole stretch of the front.

    The branches wait on a stack: each is the `states` of the columns, and the `leasts` that its points must reach. The
    top one is priced, and then ruled out, searched as a band, split along the front, or divided on an item.
    """
    criteria, size = model.profits.shape
    points, packed = np.empty((16, criteria), np.int64), np.empty((16, (size + 7) >> 3), np.uint8)
    states, leasts = np.empty((16, size), np.int8), np.empty((16, criteria), np.int64)
    outcomes, stairs = np.zeros(len(corners), np.int64), np.empty((16, 3), np.int64)
    found, steps, work_left, max_sets = np.int64(0), np.int64(len(known)), effort.work, FIRST_BRANCH_SIZE
    stairs = with_room(stairs, found, steps)
    for step in range(steps):
        stairs[step, 0], stairs[step, 1] = known[step, 0], known[step, 1]
    for k in range(len(corners)):
        waiting, found_before = np.int64(1), found
        for column in range(size):
            states[0, column] = FREE
        copy_into(corners[k], leasts[0])
        while waiting and work_left > 0 and found - found_before <= effort.max_found and not is_raised(flag):
            top = waiting = waiting - 1
            states, leasts = with_room(states, top + 1, top + 2), with_room(leasts, top + 1, top + 2)
            window = _window(stairs[:steps], leasts[top])
            branch, columns = restricted(model, states[top])
            forced = fix_forced(branch, columns, window.least, states[top])
            if forced:
                waiting, work_left = waiting + (forced > 0), work_left - size
                continue
            core, is_uneven = _priced(branch, window, direction, reach, flag)
            work_left -= pricing_work(size, branch)
            if core.base[GAP] < 0:
                continue

            sets, found_here = count_sets(core), found
            is_whole = sets <= max_sets
            # A band that is too large is searched only at its top, where new points may make it shallower.
            if is_whole or not is_uneven:
                limit = np.inf if is_whole else max_sets / PROBE
                new_points, new_packed, finished, work = _attempt(core, window, limit, effort, flag)
                work_left -= work
                count = len(new_points)
                points, packed = with_room(points, found, found + count), with_room(packed, found, found + count)
                stairs = with_room(stairs, steps, steps + count)
                for row in range(count):
                    if new_points[row, 0] < corners[k, 0] or new_points[row, 1] < corners[k, 1]:
                        continue
                    steps = add_step(stairs, steps, new_points[row, 0], new_points[row, 1], found) or steps
                    copy_into(new_points[row], points[found])
                    unrestricted(new_packed[row], states[top], columns, packed[found])
                    found += 1
                max_sets = learned_limit(max_sets, sets, finished, 2 * work < effort.attempt_work)
                if finished and is_whole:
                    continue
                if found > found_here:  # The same branch again, under the new staircase.
                    waiting += 1
                    continue

            copy_into(leasts[top], leasts[top + 1])
            if is_uneven:
                middle = (window.start + window.end) >> 1
                for column in range(size):
                    states[top + 1, column] = states[top, column]
                leasts[top, 0], leasts[top + 1, 1] = stairs[middle, 0] + 1, stairs[middle, 1] + 1
                waiting += 2
            else:
                waiting += divide(core, model.starts, columns, states[top], states[top + 1])
        outcomes[k] = CLOSED if not waiting and not is_raised(flag) else FOUND if found > found_before else OPEN
    return points[:found], packed[:found], outcomes, effort.work - work_left


@inlined_kernel
def _priced(
    branch: Model, window: _Window, direction: np.ndarray, reach: np.ndarray, flag: np.ndarray
) -> tuple[Core, bool]:
    """The core of a band aimed at the window's middle that holds all its corners; and whether some lie far deeper."""
    middle, criteria = (window.start + window.end) >> 1, len(reach)
    band, prices = aimed_at(branch, _corner(window, middle), _chord(window, direction, reach), reach, flag)
    middle_floor = band[criteria]
    for step in range(window.start, window.end + 1):
        band[criteria] = min(band[criteria], score_of(band, _corner(window, step)))
    core, _ = reduce_to_core(branch, band, prices, np.int64(len(branch.starts)))
    return core, window.end > window.start and core.base[GAP] > UNEVEN * (core.bound - middle_floor)


@part_kernel
def _attempt(
    core: Core, window: _Window, max_sets: float, effort: BranchEffort, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool, int]:
    """Search the core's band, or as much of its top as has `max_sets` sets of flips."""
    gap = core.base[GAP]
    while max_sets < np.inf and core.base[GAP] > gap >> 10 and count_sets(core) > max_sets:
        core.base[GAP] = core.base[GAP] // 4 * 3
    table = completion_table(core, effort.attempt_work, flag)
    listing = Listing(window.least, effort.max_found, effort.attempt_work, False, True, 0, 1)
    has_one_row = len(core.base) == TOTALS + len(window.least) + 1
    if has_one_row and table.last == len(core.flips):
        points, packed, finished, work = merge_band(core, table, window.stairs, effort.attempt_work, flag)
    else:
        points, packed, finished, work = list_band(core, table, window.stairs, None, listing, flag)
    core.base[GAP] = gap
    return points, packed, finished, work + table.starts[table.last + 1]


@part_kernel
def _window(stairs: np.ndarray, least: np.ndarray) -> _Window:
    end = start = first_at_least(stairs, np.int64(0), len(stairs), least[0])
    while end < len(stairs) and stairs[end, 1] >= least[1]:
        end += 1
    return _Window(stairs, start, end, least)


@part_kernel
def _corner(window: _Window, step: int) -> np.ndarray:
    """The one just before this step."""
    corner = np.empty(len(window.least), np.int64)
    copy_into(window.least, corner)
    if step > window.start:
        corner[0] = window.stairs[step - 1, 0] + 1
    if step < window.end:
        corner[1] = window.stairs[step, 1] + 1
    return corner


@part_kernel
def _chord(window: _Window, otherwise: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """The direction across the window, if there are steps on both sides."""
    stairs, start, end, _ = window
    if start == 0 or end == len(stairs):
        return otherwise
    down, across = float(stairs[start - 1, 1] - stairs[end, 1]), float(stairs[end, 0] - stairs[start - 1, 0])
    direction, stretch = np.empty(2, np.int64), MAX_SCORE / (down * reach[0] + across * reach[1])
    direction[0], direction[1] = int(down * stretch), int(across * stretch)
    return direction
