"""Lists a band's solutions one by one, depth first, under any number of constraints."""

from typing import NamedTuple

import numpy as np

from bikp.exact.completions import Table, can_complete
from bikp.exact.core import COST, FIRST, GAP, ITEM, LOSS, SECOND, WEIGHT, Core
from bikp.kernel import add_step, first_at_least, inner_kernel, is_covered, is_raised, kernel, with_room


class Listing(NamedTuple):
    equivalents: bool
    max_found: int
    max_nodes: int
    # Only every `parts`-th of the root's branches is searched, so that threads can divide a band.
    part: int = 0
    parts: int = 1


class _Path(NamedTuple):
    nodes: np.ndarray
    last_flip: np.ndarray
    next_flip: np.ndarray
    twin_of_next: np.ndarray


@kernel
def list_band(
    reduced: Core, table: Table, known: np.ndarray, listing: Listing, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Points, their solutions, and whether the search finished.

    With `equivalents` they are all the solutions that give a `known` point. Otherwise they include one for each
    of the band's non-dominated points that `known` does not cover.
    """
    core, base, packed_base = reduced
    equivalents, max_found, max_nodes, part, parts = listing
    columns = len(base)
    # A node is a set of flips, by falling core index. Its row is the base's row after them: GAP is what is left.
    nodes = np.empty((len(core) + 1, columns), np.int64)
    for column in range(columns):
        nodes[0, column] = base[column]
    last_flip, next_flip = np.empty(len(core) + 1, np.int64), np.empty(len(core) + 1, np.int64)
    last_flip[0], next_flip[0] = len(core), -1
    twin_of_next = np.zeros(len(core), np.bool_)
    for k in range(0 if equivalents else len(core) - 1):
        twin_of_next[k] = True
        for column in range(LOSS, columns):
            twin_of_next[k] &= core[k, column] == core[k + 1, column]
    points, packed = np.empty((64, 2), np.int64), np.empty((64, len(packed_base)), np.uint8)
    stairs = np.empty((64, 3), np.int64)
    found = steps = depth = np.int64(0)
    path = _Path(nodes, last_flip, next_flip, twin_of_next)

    while True:
        depth, max_nodes = _next_feasible(core, table, path, depth, max_nodes, (part, parts), flag)
        if depth < 0 or is_raised(flag) or found > max_found or max_nodes < 0:
            return points[:found].copy(), packed[:found].copy(), bool(depth < 0)
        first, second = nodes[depth, FIRST], nodes[depth, SECOND]
        if equivalents:
            step = first_at_least(known, np.int64(0), len(known), first)
            wanted = step < len(known) and known[step, 0] == first and known[step, 1] == second
        else:
            wanted = not (is_covered(known, len(known), first, second) or is_covered(stairs, steps, first, second))
            if wanted:
                stairs = with_room(stairs, steps, steps + 1)
                steps = add_step(stairs, steps, first, second, found)
        if wanted:
            points, packed = with_room(points, found, found + 1), with_room(packed, found, found + 1)
            points[found, 0], points[found, 1] = first, second
            for byte in range(len(packed_base)):
                packed[found, byte] = packed_base[byte]
            for level in range(1, depth + 1):
                item = core[last_flip[level], ITEM]
                packed[found, item >> 3] ^= 128 >> (item & 7)
            found += 1


@inner_kernel
def _next_feasible(
    core: np.ndarray,
    table: Table,
    path: _Path,
    depth: int,
    max_nodes: int,
    share: tuple[int, int],
    flag: np.ndarray,
) -> tuple[int, int]:
    """Search on to the next solution in the band. Returns its depth, or -1 at the end, and the nodes left."""
    nodes, last_flip, next_flip, twin_of_next = path
    while depth >= 0:
        parent, k = np.uint64(depth), next_flip[depth]
        if k < 0:  # The node itself comes before its children.
            k = 0 if depth else share[0]
            next_flip[parent], max_nodes = k, max_nodes - 1
            is_solution = nodes[parent, COST] <= nodes[parent, GAP]
            for column in range(WEIGHT, nodes.shape[1]):
                is_solution &= nodes[parent, column] >= 0
            if is_solution or max_nodes < 0 or is_raised(flag):
                break
        stride = 1 if depth else share[1]
        end, spare, left = last_flip[parent], nodes[parent, GAP], nodes[parent, COST]
        while k < end and core[np.uint64(k), LOSS] <= spare:
            room, gap = left - core[np.uint64(k), COST], spare - core[np.uint64(k), LOSS]
            # Among equal items only the number flipped matters.
            if not (twin_of_next[np.uint64(k)] and k + 1 < end) and can_complete(table, k, room, room - gap):
                child, flip = np.uint64(depth + 1), np.uint64(k)
                next_flip[parent], last_flip[child], next_flip[child] = k + stride, k, -1
                nodes[child, COST], nodes[child, GAP] = room, gap
                nodes[child, FIRST] = nodes[parent, FIRST] + core[flip, FIRST]
                nodes[child, SECOND] = nodes[parent, SECOND] + core[flip, SECOND]
                for column in range(WEIGHT, nodes.shape[1]):
                    nodes[child, column] = nodes[parent, column] - core[flip, column]
                depth += 1
                break
            k += stride
        else:
            depth -= 1
    return depth, max_nodes
