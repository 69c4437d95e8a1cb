"""The linear relaxation, solved greedily (Algorithm 5)."""

import numpy as np

from bikp.grouped.problem import GroupedInstance


class LinearSelector:
    """Algorithm 0's selection: every group that the relaxation takes, even in part."""

    cut_short = False
    doubted_bound: int | None = None

    def __init__(self, instance: GroupedInstance) -> None:
        self.instance = instance
        eligible = np.flatnonzero(instance.eligible())
        weights = instance.by_group(instance.weights)[eligible]
        order = np.argsort(-instance.rewards[eligible] / np.maximum(weights, 1e-30), kind="stable")
        self.order, self.weights = eligible[order], weights[order]
        self.filled = np.cumsum(self.weights)

    def shares(self, total_capacity: int) -> np.ndarray:
        """z: the share of each group that is taken. At most one is fractional (Corollary 4)."""
        room = total_capacity - (self.filled - self.weights)
        shares = np.zeros(len(self.instance.rewards))
        shares[self.order] = np.where(
            self.filled <= total_capacity, 1, np.maximum(room, 0) / np.maximum(self.weights, 1)
        )
        return shares

    def pour(self) -> np.ndarray:
        """x: the share of each item in each knapsack, m×n, when the groups fill one knapsack after another."""
        weights, groups, _, capacities, *_ = self.instance
        shares = self.shares(self.instance.total_capacity)[groups]
        rank = np.zeros(len(self.instance.rewards), np.int64)
        rank[self.order] = np.arange(len(self.order))
        items, ends = np.argsort(rank[groups], kind="stable"), np.zeros(len(weights))
        ends[items] = np.cumsum((shares * weights)[items])
        brims = np.cumsum(capacities)[:, None]
        overlap = np.minimum(ends, brims) - np.maximum(ends - shares * weights, brims - capacities[:, None])
        poured = np.maximum(overlap, 0) / np.maximum(weights, 1)
        poured[0, weights == 0] = shares[weights == 0]
        return poured

    def select(self, total_capacity: int) -> np.ndarray:
        return (self.shares(total_capacity) > 0) | self.instance.required

    @property
    def bound(self) -> int:
        """The relaxation's value, rounded down. It is computed from the dual, which no rounding can make too low."""
        total, rewards = self.instance.total_capacity, self.instance.rewards[self.order].astype(object)
        place = np.searchsorted(self.filled, total, "right")
        if place == len(self.order):
            return int(rewards.sum())
        reward, weight = rewards[place], int(self.weights[place])
        return (reward * total + np.maximum(rewards * weight - reward * self.weights.astype(object), 0).sum()) // weight
