"""The multiple knapsack problem with grouped items (GMKP)."""

import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bikp.errors import InputError
from bikp.knapsack import counted, names_or
from bikp.scaling import as_array, in_units, read_only, to_integers


class GroupedInstance(NamedTuple):
    """A problem as the algorithms see it, in 64-bit integers. A packing is a knapsack for each item, or -1."""

    weights: np.ndarray  # n
    groups: np.ndarray  # n
    rewards: np.ndarray  # k
    capacities: np.ndarray  # m

    @property
    def total_capacity(self) -> int:
        return int(self.capacities.sum())

    def by_group(self, values: np.ndarray) -> np.ndarray:
        """Each group's total of a value for each item."""
        totals = np.zeros(len(self.rewards), np.int64)
        np.add.at(totals, self.groups, values.astype(np.int64, copy=False))
        return totals

    def eligible(self) -> np.ndarray:
        """The groups that earn something and meet the paper's assumptions: each item fits alone, and all in total."""
        oversized = self.by_group(self.weights > self.capacities.max())
        return (self.rewards > 0) & (oversized == 0) & (self.by_group(self.weights) <= self.total_capacity)

    def nothing(self) -> np.ndarray:
        return np.full(len(self.weights), -1)

    def chosen(self, packing: np.ndarray) -> np.ndarray:
        return self.by_group(packing >= 0) > 0

    def reward(self, packing: np.ndarray) -> int:
        return int(self.rewards[self.chosen(packing)].sum())

    def loads(self, packing: np.ndarray) -> np.ndarray:
        loads = np.zeros(len(self.capacities) + 1, np.int64)
        np.add.at(loads, packing, self.weights)
        return loads[:-1]

    def excess(self, packing: np.ndarray) -> int:
        return int((self.loads(packing) - self.capacities).max())


class Outcome(NamedTuple):
    """What a method returns."""

    packing: np.ndarray
    bound: int  # no feasible packing earns more
    cut_short: bool  # a limit stopped the method, or one of its integer programs


class GroupedKnapsack:
    """Assign whole groups of items to knapsacks, for the largest reward. A group may span knapsacks.

    Parameters
    ----------
    weights : a number for each of n items.
    groups : each item's group, from 0 to k − 1.
    rewards : a number for each of the k groups (the paper's p).
    capacities : a number for each knapsack.
    items, group_names : names for the items and the groups.

    >>> GroupedKnapsack([6, 5, 4], [0, 0, 1], [11, 4], [10, 5])
    GroupedKnapsack(3 items, 2 groups, 2 knapsacks)
    """

    def __init__(
        self,
        weights: ArrayLike,
        groups: ArrayLike,
        rewards: ArrayLike,
        capacities: ArrayLike,
        *,
        items: Sequence[Any] | None = None,
        group_names: Sequence[Any] | None = None,
    ) -> None:
        weights, groups = _vector(weights, "weights"), _vector(groups, "groups")
        rewards, capacities = _vector(rewards, "rewards"), _vector(capacities, "capacities")
        size = len(weights)
        if len(groups) != size:
            raise InputError(f"weights has {counted(size, 'item')}, but groups has {len(groups)}")
        if len(capacities) == 0:
            raise InputError("capacities is empty: there must be at least one knapsack")
        self.items = names_or(items, range(size), "items")
        self.group_names = names_or(group_names, range(len(rewards)), "group_names")
        members = self._checked_groups(groups)

        def owner(j: int) -> str:
            return f"item {self.items[j]!r}" if j < size else f"knapsack {j - size}"

        # One scale serves weights and capacities, so that the excess is exact too.
        both = np.fromiter([*_entries(weights), *_entries(capacities)], dtype=object)
        amounts, self.weight_scale, _ = to_integers(both, "weight or capacity", owner)
        gains, self.reward_scale, _ = to_integers(rewards, "reward", lambda k: f"group {self.group_names[k]!r}")
        self.instance = GroupedInstance(amounts[:size].copy(), members, gains, amounts[size:].copy())
        self.weights = read_only(in_units(amounts[:size], [self.weight_scale]))
        self.capacities = read_only(in_units(amounts[size:], [self.weight_scale]))
        self.rewards = read_only(in_units(gains, [self.reward_scale]))
        self.groups = read_only(members.copy())

    def _checked_groups(self, groups: np.ndarray) -> np.ndarray:
        count = len(self.group_names)
        for item, group in zip(self.items, groups.tolist(), strict=True):
            is_number = type(group) is int or isinstance(group, numbers.Real)
            if not (is_number and 0 <= group < count and group % 1 == 0):
                raise InputError(
                    f"item {item!r} is in group {group!r}, but with {counted(count, 'reward')} "
                    f"a group is a whole number from 0 to {count - 1}"
                )
        members = groups.astype(np.int64)
        for group in np.flatnonzero(np.bincount(members, minlength=count) == 0):
            raise InputError(f"group {self.group_names[group]!r} has a reward but no items")
        return members

    def __repr__(self) -> str:
        counts = zip(map(len, (self.items, self.rewards, self.capacities)), ("item", "group", "knapsack"), strict=True)
        return f"GroupedKnapsack({', '.join(counted(*pair) for pair in counts)})"


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    array = as_array(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers; its shape is {array.shape}")
    return array


def _entries(array: np.ndarray) -> list[Any]:
    """Plain integers where possible, for speed. A 32-bit float must stay one to keep its decimal digits."""
    return array.tolist() if array.dtype.kind in "iu" else list(array)
