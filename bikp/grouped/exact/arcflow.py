"""The arc-flow model of packing.

A node is a load and an arc adds one item's weight, so a path from load 0 is one knapsack's content. Its size depends
on the capacity and the number of distinct weights, not on the numbers of items and knapsacks.
"""

from typing import Any, NamedTuple

import numpy as np

from bikp.grouped.cuts import Cut
from bikp.grouped.problem import GroupedInstance
from bikp.grouped.selection import identical_columns
from bikp.support.monitor import Monitor

MAX_ARCS = 40_000
# Prices are mostly simple fractions of a knapsack. With this many divisors they stay exact, and ties stay ties.
PRICE_SCALE = 3_603_600


class Graph(NamedTuple):
    sizes: np.ndarray  # the distinct positive weights
    loads: np.ndarray  # the nodes
    tails: np.ndarray
    heads: np.ndarray
    kinds: np.ndarray  # each arc's index in `sizes`; -1 for unused room


def build_graph(weights: np.ndarray, capacities: np.ndarray) -> Graph | None:
    """The graph for these items, taken heaviest first along any path; None if it would be too large."""
    sizes, supplies = np.unique(weights[weights > 0], return_counts=True)
    reached, arcs = {0}, []
    largest = int(capacities.max())
    for kind, size, supply in reversed(list(zip(range(len(sizes)), sizes.tolist(), supplies.tolist(), strict=True))):
        starts = fresh = {load for load in reached if load + size <= largest}
        while (supply := supply - 1) and fresh and len(starts) <= MAX_ARCS:
            fresh = {load + size for load in fresh if load + 2 * size <= largest} - starts
            starts.update(fresh)
        arcs += [(load, load + size, kind) for load in sorted(starts)]
        if len(arcs) > MAX_ARCS:
            return None
        reached.update(load + size for load in starts)
    brims = np.unique(capacities)
    loads = np.union1d(list(reached), brims)
    arcs += [(load, brims[np.searchsorted(brims, load, "right")], -1) for load in loads[:-1]]
    tails, heads, kinds = np.array(arcs, dtype=np.int64).reshape(-1, 3).T
    return Graph(sizes, loads, np.searchsorted(loads, tails), np.searchsorted(loads, heads), kinds)


def price_cut(instance: GroupedInstance, graph: Graph, prices: np.ndarray) -> Cut:
    """For any price of each size: the items are worth no more than each knapsack's most valuable path."""
    prices = np.append(np.maximum(prices, 0), 0)
    whole = np.rint(prices * PRICE_SCALE / (_path_values(graph, prices).max() or 1)).astype(np.int64)
    values = whole[np.searchsorted(graph.sizes, instance.weights)] * np.isin(instance.weights, graph.sizes)
    return Cut(
        instance.by_group(values), _path_values(graph, whole)[np.searchsorted(graph.loads, instance.capacities)].sum()
    )


def _path_values(graph: Graph, prices: np.ndarray) -> np.ndarray:
    """The value of the best path to each node."""
    values, before = np.zeros(len(graph.loads), prices.dtype), None
    while before is None or (before < values).any():
        before = values.copy()
        np.maximum.at(values, graph.heads, before[graph.tails] + prices[graph.kinds])
    return values


class _Flows:
    """A model with a row for each size and then each node, and some columns of its own before those of the arcs."""

    def __init__(
        self, instance: GroupedInstance, graph: Graph, gains: np.ndarray, upper: np.ndarray, own: tuple[np.ndarray, ...]
    ) -> None:
        from bikp.support.highs import Model

        self.instance, self.graph, self.first_arc = instance, graph, len(gains)
        sizes, loads, tails, heads, kinds = graph
        arcs, carrying, ones = len(gains) + np.arange(len(kinds)), kinds >= 0, np.ones(len(kinds))
        supply = kinds[carrying], arcs[carrying], -ones[carrying]
        blocks = [own, supply, (len(sizes) + heads, arcs, ones), (len(sizes) + tails, arcs, -ones)]
        rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
        balance = np.bincount(np.searchsorted(loads, instance.capacities), minlength=len(loads))
        balance[0] -= len(instance.capacities)
        self.model = Model(
            np.append(gains, 0 * ones),
            np.append(upper, len(instance.capacities) * ones + len(instance.weights)),
            (rows, columns, values),
            np.append(np.full(len(sizes), -np.inf), balance),
            np.append(np.zeros(len(sizes)), balance),
            integer=False,
        )
        self.model.keep_it_simple()

    def require_whole(self, flows: bool) -> None:
        """Make the model's own columns whole, and perhaps the flows too."""
        whole = np.append(np.ones(self.first_arc), np.full(len(self.graph.kinds), flows))
        self.model.changeColsIntegrality(len(whole), np.arange(len(whole), dtype=np.int32), whole.astype(np.uint8))

    def prices(self) -> np.ndarray:
        """The dual price of each size, after a linear program."""
        return np.array(self.model.getSolution().row_dual[: len(self.graph.sizes)])

    def _along_paths(self, chosen: np.ndarray, values: np.ndarray) -> np.ndarray:
        """Pack the groups along the whole paths of a flow. Items left over go where there is most room."""
        instance, (sizes, loads, tails, heads, kinds) = self.instance, self.graph
        packing, room = instance.nothing(), instance.capacities.copy()
        items = np.flatnonzero(chosen[instance.groups])
        waiting = [items[instance.weights[items] == size].tolist() for size in sizes]
        flow = values[self.first_arc :][: len(kinds)].copy()
        entering: list[list[int]] = [[] for _ in loads]
        for arc in np.flatnonzero(flow > 1e-6):
            entering[heads[arc]].append(arc)
        for knapsack, node in enumerate(np.searchsorted(loads, instance.capacities)):
            path = []
            while node > 0 and entering[node]:
                path.append(max(entering[node], key=flow.__getitem__))
                node = tails[path[-1]]
            if node == 0 and flow[path].min(initial=1) > 0.5:
                flow[path] -= 1
                for kind in kinds[path]:
                    if kind >= 0 and waiting[kind]:
                        packing[waiting[kind].pop()] = knapsack
                        room[knapsack] -= sizes[kind]
        for item in sorted(items[packing[items] < 0], key=lambda item: -instance.weights[item]):
            packing[item] = room.argmax()
            room[packing[item]] -= instance.weights[item]
        return packing


class FlowModel(_Flows):
    """The whole problem: choose among some groups, and send a path for each knapsack to carry their items."""

    def __init__(self, instance: GroupedInstance, graph: Graph, groups: np.ndarray) -> None:
        items = np.flatnonzero(np.isin(instance.groups, groups) & (instance.weights > 0))
        demand = np.zeros((len(graph.sizes), len(groups)), np.int64)
        np.add.at(
            demand,
            (np.searchsorted(graph.sizes, instance.weights[items]), np.searchsorted(groups, instance.groups[items])),
            1,
        )
        columns, self.kind_of, self.copy_number = identical_columns(np.vstack((instance.rewards[groups], demand)))
        sizes, kinds = np.nonzero(columns[1:])
        super().__init__(
            instance, graph, columns[0], np.bincount(self.kind_of), (sizes, kinds, columns[1:][sizes, kinds])
        )
        self.groups = groups
        # Only required groups earn nothing, so no other is of their kinds.
        for kind, count in zip(*np.unique(self.kind_of[instance.required[groups]], return_counts=True), strict=True):
            self.model.changeColBounds(int(kind), int(count), int(count))

    def chosen(self, values: np.ndarray) -> np.ndarray:
        """The groups of a solution, rounded down."""
        chosen = np.zeros(len(self.instance.rewards), bool)
        chosen[self.groups] = self.copy_number + 1 <= values[self.kind_of] + 1e-5
        return chosen

    def packing(self, values: np.ndarray) -> np.ndarray:
        """A packing of those groups, perhaps overloaded."""
        return self._along_paths(self.chosen(values), values)


class PackingTest(_Flows):
    """How much of an extra knapsack a given selection needs."""

    def __init__(self, instance: GroupedInstance, graph: Graph) -> None:
        ends = len(graph.sizes) + np.array([0, len(graph.loads) - 1])
        super().__init__(instance, graph, -np.ones(1), np.full(1, np.inf), (ends, np.zeros(2, int), np.array([1, -1])))

    def carries(self, chosen: np.ndarray, monitor: Monitor, **limits: Any) -> bool:
        """Whether a flow was found that needs no extra knapsack. If there is no fractional one, `prices` say why."""
        weights, count = self.instance.weights[chosen[self.instance.groups]], len(self.graph.sizes)
        demand = np.bincount(np.searchsorted(self.graph.sizes, weights[weights > 0]), minlength=count)
        for row, needed in enumerate(demand.tolist()):
            self.model.changeRowBounds(row, -np.inf, -needed)
        values = self.model.maximise(monitor, **limits)
        self.values = np.ones(1) if values is None else values
        return bool(self.values[0] < 1e-7)

    def packing(self, chosen: np.ndarray) -> np.ndarray:
        """A packing, perhaps overloaded, of the groups last tested."""
        return self._along_paths(chosen, self.values)
