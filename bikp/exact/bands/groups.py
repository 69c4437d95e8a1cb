"""Branches above a group of corners at once, for any number of criteria.

Neighbouring corners need much the same branches. So a branch is priced for its deepest corner, and the others ride
along: each drops out where a bound rules it out. Those that the prices suit far worse get a branch of their own.
"""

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
from bikp.exact.bands.core import bound_of, reduce_to_core
from bikp.exact.bands.listing import Listing, list_band
from bikp.exact.model import NO_LIMIT, Model, score_of
from bikp.exact.settings import FIRST_BRANCH_SIZE, MAX_GROUP, RIDING
from bikp.support.kernel import appended, inner_kernel, is_raised, kernel, part_kernel, with_room


def grouped(corners: np.ndarray, direction: np.ndarray, least: int = 1) -> list[np.ndarray]:
    """The positions of the corners in at least so many groups, cut across the criterion in which they vary most."""
    widest = np.argmax(np.ptp(corners, axis=0) * direction.astype(float))
    count = min(max(-(-len(corners) // MAX_GROUP), least), len(corners))
    return np.array_split(np.argsort(corners[:, widest], kind="stable"), count)


@kernel
def search_group(
    model: Model, corners: np.ndarray, direction: np.ndarray, reach: np.ndarray, effort: BranchEffort, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Points that reach the corners, their solutions, what became of each corner, and the work done.

    The branches wait on a stack: each is the `states` of the columns, the corners that are `live` in it, and the
    direction of its parent.
    """
    criteria, size = model.profits.shape
    points, packed = np.empty((16, criteria), np.int64), np.empty((16, (size + 7) >> 3), np.uint8)
    states, live = np.full((16, size), FREE, np.int8), np.ones((16, len(corners)), np.int8)
    directions, hits = np.empty((16, criteria), np.int64), np.zeros(len(corners), np.int64)
    copy_into(direction, directions[0])
    waiting, found, work_left, max_sets = np.int64(1), np.int64(0), effort.work, FIRST_BRANCH_SIZE
    while waiting and work_left > 0 and not is_raised(flag):
        top = waiting = waiting - 1
        states, live = with_room(states, top + 1, top + 3), with_room(live, top + 1, top + 3)
        directions = with_room(directions, top + 1, top + 3)
        deepest = _deepest(corners, live[top], hits, effort.max_found, directions[top])
        if deepest < 0:
            continue
        branch, columns = restricted(model, states[top])
        forced = fix_forced(branch, columns, _lowest(_taken(corners, live[top])), states[top])
        if forced:
            waiting, work_left = waiting + (forced > 0), work_left - size
            continue
        band, prices = aimed_at(branch, corners[deepest], directions[top], reach, flag)
        work_left -= pricing_work(size, branch) + len(corners)
        if _divide_corners(corners, band, bound_of(branch, band, prices), live[top], live[top + 1]):
            copy_into(states[top], states[top + 1])
            top = waiting = top + 1
        else:
            copy_into(live[top + 1], live[top])
        own = _taken(corners, live[top])
        if not len(own):
            continue
        core, _ = reduce_to_core(branch, band, prices, np.int64(len(branch.starts)))
        sets = count_sets(core)
        if sets <= max_sets:
            allowed = effort.attempt_work * int(np.sqrt(float(len(own))))
            table = completion_table(core, allowed, flag)
            most = effort.max_found + len(own) - 1
            listing = Listing(_lowest(own), most, allowed, effort.equivalents, True, 0, 1)
            new_points, new_packed, finished, work = list_band(core, table, None, own, listing, flag)
            work += table.starts[table.last + 1]
            work_left -= work
            if finished or not effort.equivalents:  # Else its branches list them again.
                points, packed = appended(points, found, new_points), with_room(packed, found, found + len(new_points))
                for row in range(len(new_points)):
                    unrestricted(new_packed[row], states[top], columns, packed[found])
                    _count_hits(corners, new_points[row], hits)
                    found += 1
            if finished or len(new_points) <= most:
                max_sets = learned_limit(max_sets, sets, finished, 2 * work < allowed)
            if finished:
                continue
        copy_into(live[top], live[top + 1])
        copy_into(band[:criteria], directions[top])
        copy_into(band[:criteria], directions[top + 1])
        waiting += divide(core, model.starts, columns, states[top], states[top + 1])
    outcomes = _outcomes(live[:waiting], hits, effort.max_found, is_raised(flag))
    return points[:found], packed[:found], outcomes, effort.work - work_left


@inner_kernel
def _deepest(corners: np.ndarray, live: np.ndarray, hits: np.ndarray, max_found: int, direction: np.ndarray) -> int:
    """The live corner with the least score, or -1. A corner that has had its points is no longer live."""
    deepest, least = -1, NO_LIMIT
    for k in range(len(corners)):
        live[k] &= hits[k] <= max_found
        if live[k] and score_of(direction, corners[k]) < least:
            deepest, least = k, score_of(direction, corners[k])
    return deepest


@inner_kernel
def _divide_corners(corners: np.ndarray, band: np.ndarray, bound: int, live: np.ndarray, riding: np.ndarray) -> bool:
    """Drop the corners beyond the bound. Those not far below the band's floor move to `riding`, and the floor to them.

    Returns whether any stay in `live`.
    """
    criteria, has_others = corners.shape[1], False
    depth = int(bound - band[criteria])
    lowest = band[criteria] - int(max(depth, 0) * RIDING)
    for k in range(len(corners)):
        score = score_of(band, corners[k]) if live[k] else NO_LIMIT
        riding[k] = lowest <= score <= bound
        live[k] = score < lowest and score <= bound
        has_others |= live[k] > 0
        if riding[k]:
            band[criteria] = min(band[criteria], score)
    return has_others


@part_kernel
def _taken(corners: np.ndarray, live: np.ndarray) -> np.ndarray:
    taken, count = np.empty_like(corners), 0
    for k in range(len(corners)):
        if live[k]:
            copy_into(corners[k], taken[count])
            count += 1
    return taken[:count]


@part_kernel
def _lowest(corners: np.ndarray) -> np.ndarray:
    lowest = np.empty(corners.shape[1], np.int64)
    for criterion in range(len(lowest)):
        lowest[criterion] = corners[0, criterion]
        for k in range(len(corners)):
            lowest[criterion] = min(lowest[criterion], corners[k, criterion])
    return lowest


@inner_kernel
def _count_hits(corners: np.ndarray, point: np.ndarray, hits: np.ndarray) -> None:
    for k in range(len(corners)):
        reaches = True
        for criterion in range(len(point)):
            reaches &= point[criterion] >= corners[k, criterion]
        hits[k] += reaches


@part_kernel
def _outcomes(waiting: np.ndarray, hits: np.ndarray, max_found: int, was_stopped: int) -> np.ndarray:
    """A corner is closed if all the points that reach it were listed."""
    outcomes = np.empty(len(hits), np.int64)
    for k in range(len(hits)):
        is_left = was_stopped > 0 or hits[k] > max_found
        for branch in range(len(waiting)):
            is_left |= waiting[branch, k] > 0
        outcomes[k] = CLOSED if not is_left else FOUND if hits[k] else OPEN
    return outcomes
