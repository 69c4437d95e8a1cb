"""Recognises the needs among the rows, and lays them out as a forest or as a network."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bikp.exact.model import NO_LIMIT, Model
from bikp.rules import Row


class Forest(NamedTuple):
    """Each column needs at most one other, its parent. A node is a place in `order`, and its subtree follows it."""

    order: np.ndarray  # the columns
    parents: np.ndarray  # of each node, or -1
    ends: np.ndarray  # the node after each subtree


class Network(NamedTuple):
    """Column j has the links from `starts[j]` up to `starts[j + 1]`. A need is a link at each of its two columns."""

    starts: np.ndarray
    others: np.ndarray  # the column at the link's other end
    needs: np.ndarray  # the number of its need
    is_needed: np.ndarray  # whether this column needs the other, and not the reverse


class Closures(NamedTuple):
    """A network with two totals: both criteria, or the only one and the room that is left of the row."""

    network: Network
    totals: np.ndarray  # of each column
    origin: np.ndarray
    reach: np.ndarray
    lowest: np.ndarray  # A selection is feasible if it has this much of both.
    ceiling: int  # More of the second is of no use.


def needs_of(model: Model, pairs: np.ndarray, reach: np.ndarray) -> Forest | Closures | None:
    """How to search plain columns under these needs, which make no circle, and the model's one row; or None."""
    size, weights, capacity = model.profits.shape[1], model.weights[0], int(model.capacity[0])
    if len(np.unique(pairs[:, 0])) == len(pairs) and weights.min() >= 0:
        return _forest(pairs, size)
    closures = Closures(_network(pairs, size), model.profits, model.origin, reach, -reach, NO_LIMIT)
    if not weights.any():
        return closures
    if not model.profits[1].any() and not model.origin[1]:
        return Closures(
            closures.network,
            np.array([model.profits[0], -weights]),
            np.array([model.origin[0], capacity]),
            np.array([reach[0], np.abs(weights).sum() + abs(capacity) + 1]),
            np.array([-reach[0], 0]),
            0,
        )
    for k, profits in enumerate(model.profits):  # A budget for a cost that is a criterion is a floor for that.
        unit = max(int(np.gcd.reduce(profits)), 1)
        if np.array_equal(profits // unit, -weights):
            return closures._replace(lowest=np.where(np.arange(2) == k, model.origin - unit * capacity, -reach))
    return None


def split_needs(rows: Sequence[Row]) -> tuple[np.ndarray, list[Row]]:
    """The pairs (item, the item that it needs), and the other rows. Rows must be in their lowest terms."""
    pairs, others = [], []
    for row in rows:
        values = row.values.tolist() if len(row.items) == 2 else []
        if sorted(values) == [-1, 1] and (row.lower, row.upper) in ((-1, 0), (0, 1)):
            is_first = (values[0] > 0) == (row.upper == 0)
            pairs.append(row.items.tolist()[:: 1 if is_first else -1])
        else:
            others.append(row)
    return np.array(sorted(set(map(tuple, pairs))), np.int64).reshape(-1, 2), others


def circles_in(pairs: np.ndarray, size: int) -> list[np.ndarray]:
    """The sets of items that all need each other."""
    if not _has_circle(pairs, size):  # scipy takes longer to load than most problems take to solve.
        return []
    from scipy.sparse import coo_array, csgraph

    needs = coo_array((np.ones(len(pairs)), pairs.T.astype(np.int32)), (size, size))
    _, labels = csgraph.connected_components(needs, connection="strong")
    parts = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    return [items for items in parts if len(items) > 1]


def _has_circle(pairs: np.ndarray, size: int) -> bool:
    needed, waiting = [list[int]() for _ in range(size)], np.bincount(pairs[:, 1], minlength=size).tolist()
    for column, other in pairs.tolist():
        needed[column].append(other)
    unneeded = [column for column in range(size) if not waiting[column]]
    for column in unneeded:
        for other in needed[column]:
            waiting[other] -= 1
            if not waiting[other]:
                unneeded.append(other)
    return len(unneeded) < size


def _forest(pairs: np.ndarray, size: int) -> Forest:
    needed, children = np.full(size, -1), [list[int]() for _ in range(size)]
    needed[pairs[:, 0]] = pairs[:, 1]
    for child, parent in pairs.tolist():
        children[parent].append(child)
    order, waiting = [], np.flatnonzero(needed < 0).tolist()
    while waiting:
        order.append(waiting.pop())
        waiting += children[order[-1]]
    nodes = np.append(np.argsort(order), -1)
    parents, ends = nodes[needed[order]].tolist(), list(range(1, size + 1))
    for node in reversed(range(size)):
        if parents[node] >= 0:
            ends[parents[node]] = max(ends[parents[node]], ends[node])
    return Forest(np.array(order), np.array(parents), np.array(ends))


def _network(pairs: np.ndarray, size: int) -> Network:
    columns, others = pairs.T.ravel(), pairs[:, ::-1].T.ravel()
    links = np.argsort(columns, kind="stable")
    starts = np.searchsorted(columns[links], np.arange(size + 1))
    return Network(starts, others[links], links % len(pairs), links < len(pairs))
