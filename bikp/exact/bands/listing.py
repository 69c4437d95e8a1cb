"""Lists a band's solutions one by one, depth first, for any number of criteria and rows."""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.completions import Table, can_complete
from bikp.exact.bands.core import BEFORE, COST, GAP, LEAST, LOSS, TOTALS, Core, apply_flip
from bikp.exact.model import score_of
from bikp.exact.settings import NODES_PER_EQUIVALENT
from bikp.exact.tree import find_reaching, tree_of
from bikp.support.kernel import add_step, inner_kernel, is_covered, is_raised, kernel, part_kernel, with_room


class Listing(NamedTuple):
    least: np.ndarray  # solutions below this in any criterion are not wanted
    max_found: int
    max_nodes: int
    equivalents: bool = False  # also list solutions that differ only among equal items
    by_reach: bool = True  # prune on what the remaining flips can do for each criterion and row
    # Only every `parts`-th of the root's branches is searched, so that threads can divide a band.
    part: int = 0
    parts: int = 1


class _Path(NamedTuple):
    """A node is a set of flips, by falling index. Its row is the base's row after them, with the gap that is left."""

    nodes: np.ndarray
    last_flip: np.ndarray
    next_flip: np.ndarray
    twin_of_next: np.ndarray
    reach: np.ndarray  # for each k and total: the most that the first k flips can add to it,
    rates: np.ndarray  # and the most for each unit of loss


@kernel
def list_band(
    core: Core, table: Table, known: np.ndarray | None, corners: np.ndarray | None, listing: Listing, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool, int]:
    """Points, their solutions, whether the search finished, and its nodes.

    Given the staircase of two criteria that is `known`, they include each non-dominated point that it does not cover.
    Given `corners` instead, they are all that reach a corner.
    """
    criteria, packed_base, path = len(listing.least), core.packed_base, _start(core, listing)
    points, packed = np.empty((16, criteria), np.int64), np.empty((16, len(packed_base)), np.uint8)
    stairs, point = np.empty((16, 3), np.int64), np.empty(criteria, np.int64)
    if corners is not None:
        # Most solutions lie near the floor, where only the deepest corners can be below them. So the score counts too.
        mirrored, query, hit = (
            np.empty((len(corners), criteria + 1), np.int64),
            np.empty(criteria + 1, np.int64),
            np.empty(1, np.int64),
        )
        for row in range(len(mirrored)):
            mirrored[row, 0] = -score_of(core.band, corners[row])
            for k in range(criteria):
                mirrored[row, k + 1] = -corners[row, k]
        tree = tree_of(mirrored)
    found = steps = depth = np.int64(0)
    nodes_left = listing.max_nodes

    while True:
        depth, nodes_left = _next_feasible(core.flips, table, path, depth, nodes_left, listing, flag)
        if depth < 0 or is_raised(flag) or found > listing.max_found or nodes_left < 0:
            return points[:found], packed[:found], bool(depth < 0), listing.max_nodes - nodes_left
        for k in range(criteria):
            point[k] = path.nodes[depth, TOTALS + k] + listing.least[k]
        wanted = True
        if known is not None:
            wanted = not (
                is_covered(known, len(known), point[0], point[1]) or is_covered(stairs, steps, point[0], point[1])
            )
            if wanted:
                stairs = with_room(stairs, steps, steps + 1)
                steps = add_step(stairs, steps, point[0], point[1], found)
        if corners is not None:
            query[0] = 0
            for k in range(criteria):
                query[0] -= core.band[k] * point[k]
                query[k + 1] = -point[k]
            wanted = find_reaching(tree, query, hit) > 0
        if wanted:
            points, packed = with_room(points, found, found + 1), with_room(packed, found, found + 1)
            for k in range(criteria):
                points[found, k] = point[k]
            for byte in range(len(packed_base)):
                packed[found, byte] = packed_base[byte]
            for level in range(1, depth + 1):
                apply_flip(packed[found], core.flips[path.last_flip[level]])
            found += 1
            if listing.equivalents:
                nodes_left += NODES_PER_EQUIVALENT


@part_kernel
def _start(core: Core, listing: Listing) -> _Path:
    flips, count, columns = core.flips, len(core.flips), len(core.base)
    nodes = np.empty((count + 1, columns), np.int64)
    for column in range(columns):
        nodes[0, column] = core.base[column]
    for k in range(len(listing.least)):
        nodes[0, TOTALS + k] -= listing.least[k]  # So no total of a wanted solution is negative.
    last_flip, next_flip = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    last_flip[0], next_flip[0] = count, -1
    twin_of_next = np.zeros(count, np.bool_)
    if not listing.equivalents:
        for k in range(count - 1):  # Twins are equal flips, each the only one of its choice.
            twin_of_next[k] = flips[k, BEFORE] == k and flips[k + 1, BEFORE] == k + 1
            twin_of_next[k] &= k + 2 == count or flips[k + 2, BEFORE] == k + 2
            for column in range(LOSS, columns):
                twin_of_next[k] &= flips[k, column] == flips[k + 1, column]
    reach = np.zeros((count + 1, columns if listing.by_reach else 0), np.int64)
    rates = np.zeros((count + 1, columns if listing.by_reach else 0))
    for k in range(count):
        for column in range(TOTALS, reach.shape[1]):
            reach[k + 1, column] = max(reach[k, column], reach[flips[k, BEFORE], column] + flips[k, column])
            # The margin keeps rounding from making a rate too low, which would prune a solution.
            rates[k + 1, column] = max(rates[k, column], (1 + 1e-9) * flips[k, column] / (flips[k, LOSS] + 1e-9))
    return _Path(nodes, last_flip, next_flip, twin_of_next, reach, rates)


@inner_kernel
def _next_feasible(
    flips: np.ndarray, table: Table, path: _Path, depth: int, nodes_left: int, listing: Listing, flag: np.ndarray
) -> tuple[int, int]:
    """Search on to the next solution in the band. Returns its depth, or -1 at the end, and the nodes left."""
    nodes, last_flip, next_flip, twin_of_next, reach, rates = path
    while depth >= 0:
        parent, k = np.uint64(depth), next_flip[np.uint64(depth)]
        end = flips[np.uint64(last_flip[parent]), BEFORE] if depth else len(flips)
        spare, left = nodes[parent, GAP], nodes[parent, COST]
        if k < 0:  # The node itself comes before its children.
            k = 0 if depth else listing.part
            if depth and end > table.last and not can_complete(table, table.last, left, left - spare):
                k = table.last  # Beyond the table, one look at it settles all the flips that it holds.
            next_flip[parent], nodes_left = k, nodes_left - 1
            is_solution = left <= spare and (depth > 0 or listing.part == 0)
            for column in range(TOTALS, nodes.shape[1]):
                is_solution &= nodes[parent, column] >= 0
            if is_solution or nodes_left < 0 or is_raised(flag):
                break
        stride = 1 if depth else listing.parts
        while k < end and flips[np.uint64(k), LEAST] <= spare:
            flip, child = np.uint64(k), np.uint64(depth + 1)
            room, gap, before = left - flips[flip, COST], spare - flips[flip, LOSS], flips[flip, BEFORE]
            # Among equal items only the number flipped matters.
            is_live = gap >= 0 and not (twin_of_next[flip] and k + 1 < end)
            if is_live and can_complete(table, before, room, room - gap):
                for column in range(TOTALS, nodes.shape[1]):
                    nodes[child, column] = nodes[parent, column] + flips[flip, column]
                for column in range(TOTALS, reach.shape[1]):
                    lacking, stage = -nodes[child, column], np.uint64(before)
                    is_live &= (lacking <= reach[stage, column]) & (lacking <= (gap + 1) * rates[stage, column])
                if is_live:
                    next_flip[parent], last_flip[child], next_flip[child] = k + stride, k, -1
                    nodes[child, COST], nodes[child, GAP] = room, gap
                    depth += 1
                    break
            k += stride
        else:
            depth -= 1
    return depth, nodes_left
