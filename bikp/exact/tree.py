"""A k-d tree that finds the points which are at least as large as a given one in every coordinate."""

from typing import NamedTuple

import numpy as np

from bikp.exact.settings import LEAF
from bikp.support.kernel import inner_kernel, kernel


class Tree(NamedTuple):
    """Node i has the children 2i and 2i + 1, and the leaves share the points evenly."""

    points: np.ndarray  # in the tree's order
    rows: np.ndarray  # where each of them stood
    highest: np.ndarray  # for each node, the largest value of each coordinate below it


@kernel
def tree_of(points: np.ndarray) -> Tree:
    count, width = points.shape
    leaves = 1
    while leaves * LEAF < count:
        leaves *= 2
    rows, highest = np.arange(count), np.empty((2 * leaves, width), np.int64)
    level, axis = 1, 0
    while level < leaves:
        for node in range(level):
            start, end = node * count // level, (node + 1) * count // level
            _select(points, rows, axis, start, (2 * node + 1) * count // (2 * level), end)
        level, axis = 2 * level, (axis + 1) % width
    ordered = np.empty((count, width), np.int64)
    for node in range(2 * leaves - 1, 0, -1):
        for k in range(width):
            most = max(highest[2 * node, k], highest[2 * node + 1, k]) if node < leaves else -(2**63) + 1
            for place in range(max(node - leaves, 0) * count // leaves, max(node - leaves + 1, 0) * count // leaves):
                ordered[place, k] = points[rows[place], k]
                most = max(most, ordered[place, k])
            highest[node, k] = most
    return Tree(ordered, rows, highest)


@inner_kernel
def _select(points: np.ndarray, rows: np.ndarray, axis: int, start: int, middle: int, end: int) -> None:
    """Hoare's selection: move the rows with the largest values before `middle`."""
    low, high = start, end - 1
    while low < high:
        pivot, left, right = points[rows[middle], axis], low, high
        while left <= right:
            while points[rows[left], axis] > pivot:
                left += 1
            while points[rows[right], axis] < pivot:
                right -= 1
            if left <= right:
                rows[left], rows[right] = rows[right], rows[left]
                left, right = left + 1, right - 1
        low, high = left if right < middle else low, right if middle < left else high


@inner_kernel
def find_reaching(tree: Tree, least: np.ndarray, found: np.ndarray) -> int:
    """Write the rows of the points that reach `least` until `found` is full, and return how many there are."""
    points, rows, highest = tree
    leaves, node, count = len(highest) >> 1, 1, 0
    while node:
        reaches = True
        for k in range(len(least)):
            reaches &= highest[np.uint64(node), k] >= least[k]
        if reaches and node < leaves:
            node *= 2
            continue
        if reaches:
            for place in range((node - leaves) * len(rows) // leaves, (node - leaves + 1) * len(rows) // leaves):
                reaches = True
                for k in range(len(least)):
                    reaches &= points[np.uint64(place), k] >= least[k]
                if reaches:
                    found[count], count = rows[place], count + 1
                    if count == len(found):
                        return count
        while node & 1:
            node >>= 1
        node += node > 0
    return count


@kernel
def are_reached(tree: Tree, corners: np.ndarray) -> np.ndarray:
    """For each corner, whether some point reaches it."""
    is_reached, hit = np.empty(len(corners), np.bool_), np.empty(1, np.int64)
    for k in range(len(corners)):
        is_reached[k] = find_reaching(tree, corners[k], hit) > 0
    return is_reached
