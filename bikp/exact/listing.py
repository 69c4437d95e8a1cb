"""Lists a band's solutions one by one, depth first, under any number of constraints."""

import numpy as np

from bikp.exact.completions import can_complete
from bikp.exact.core import COST, FIRST, GAP, ITEM, LOSS, SECOND, WEIGHT
from bikp.kernel import add_step, first_at_least, is_covered, is_raised, kernel, with_room


@kernel
def list_band(
    core: np.ndarray,
    base: np.ndarray,
    packed_base: np.ndarray,
    table: np.ndarray,
    starts: np.ndarray,
    known: np.ndarray,
    equivalents: bool,
    max_found: int,
    max_nodes: int,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Points, their solutions, and whether the search finished.

    With `equivalents` they are all the solutions that give a `known` point. Otherwise they include one for each
    of the band's non-dominated points that `known` does not cover.
    """
    columns = len(base)
    # A node is a set of flips, by falling core index. Its row is the base's row after them: GAP is what is left.
    nodes = np.empty((len(core) + 1, columns), np.int64)
    for column in range(columns):
        nodes[0, column] = base[column]
    last_flip, next_flip = np.empty(len(core) + 1, np.int64), np.zeros(len(core) + 1, np.int64)
    last_flip[0] = len(core)
    twin_of_next = np.zeros(len(core), np.bool_)
    for k in range(0 if equivalents else len(core) - 1):
        twin_of_next[k] = True
        for column in range(LOSS, columns):
            twin_of_next[k] &= core[k, column] == core[k + 1, column]
    points, packed = np.empty((64, 2), np.int64), np.empty((64, len(packed_base)), np.uint8)
    stairs = np.empty((64, 3), np.int64)
    found = steps = depth = np.int64(0)

    while depth >= 0:
        max_nodes -= 1
        if is_raised(flag) or found > max_found or max_nodes < 0:
            return points[:found].copy(), packed[:found].copy(), False
        first, second = nodes[depth, FIRST], nodes[depth, SECOND]
        wanted = nodes[depth, COST] <= nodes[depth, GAP]
        for column in range(WEIGHT, columns):
            wanted &= nodes[depth, column] >= 0
        if wanted and equivalents:
            step = first_at_least(known, np.int64(0), len(known), first)
            wanted = step < len(known) and known[step, 0] == first and known[step, 1] == second
        elif wanted:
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

        while depth >= 0:
            k = next_flip[depth]
            if k == last_flip[depth] or core[k, LOSS] > nodes[depth, GAP]:
                depth -= 1
                continue
            next_flip[depth] += 1
            if twin_of_next[k] and k + 1 < last_flip[depth]:
                continue  # Among equal items only the number flipped matters.
            room, gap = nodes[depth, COST] - core[k, COST], nodes[depth, GAP] - core[k, LOSS]
            if can_complete(table, starts, k, room, room - gap):
                depth += 1
                last_flip[depth], next_flip[depth] = k, 0
                nodes[depth, COST], nodes[depth, GAP] = room, gap
                nodes[depth, FIRST] = nodes[depth - 1, FIRST] + core[k, FIRST]
                nodes[depth, SECOND] = nodes[depth - 1, SECOND] + core[k, SECOND]
                for column in range(WEIGHT, columns):
                    nodes[depth, column] = nodes[depth - 1, column] - core[k, column]
                break
    return points[:found].copy(), packed[:found].copy(), True
