"""The multiple knapsack problem with grouped items (GMKP)."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bikp.knapsack import counted, names_or, warn_of_rounding
from bikp.support.errors import InputError
from bikp.support.scaling import Scaled, as_array, exact, in_units, read_only, to_integers
from bikp.support.trust import is_met, with_doubt


class GroupedInstance(NamedTuple):
    """A problem as the algorithms see it, in 64-bit integers. A packing is a knapsack for each item, or -1."""

    weights: np.ndarray  # n
    groups: np.ndarray  # n
    rewards: np.ndarray  # k
    capacities: np.ndarray  # m
    further: tuple[tuple[np.ndarray, np.ndarray], ...] = ()  # the weights and capacities of each further resource
    apart: bool = False
    # A feasible packing of the groups that every plan must hold, in any knapsacks. Their rewards must be zero.
    required_packing: np.ndarray | None = None

    @property
    def resources(self) -> tuple[tuple[np.ndarray, np.ndarray], ...]:
        return (self.weights, self.capacities), *self.further

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem."""
        return not (self.further or self.apart)

    @property
    def total_capacity(self) -> int:
        """What is left to select for, beside the required groups."""
        reserved = 0 if self.required_packing is None else self.weights[self.required_packing >= 0].sum()
        return int(self.capacities.sum() - reserved)

    @property
    def required(self) -> np.ndarray:
        if self.required_packing is None:
            return np.zeros(len(self.rewards), bool)
        return self.chosen(self.required_packing)

    def by_group(self, values: np.ndarray) -> np.ndarray:
        """Each group's total of a value for each item."""
        totals = np.zeros(len(self.rewards), np.int64)
        np.add.at(totals, self.groups, values.astype(np.int64, copy=False))
        return totals

    def eligible(self) -> np.ndarray:
        """The groups that earn something and meet the paper's assumptions: each item fits alone, and all in total."""
        eligible = self.rewards > 0
        for weights, capacities in self.resources:
            eligible &= (self.by_group(weights > capacities.max()) == 0) & (self.by_group(weights) <= capacities.sum())
        return eligible & (np.bincount(self.groups, minlength=len(eligible)) * self.apart <= len(self.capacities))

    def nothing(self) -> np.ndarray:
        return np.full(len(self.weights), -1)

    def least(self) -> np.ndarray:
        """A feasible packing that holds no more than it must."""
        return self.nothing() if self.required_packing is None else self.required_packing.copy()

    def chosen(self, packing: np.ndarray) -> np.ndarray:
        return self.by_group(packing >= 0) > 0

    def reward(self, packing: np.ndarray) -> int:
        return int(self.rewards[self.chosen(packing)].sum())

    def loads(self, packing: np.ndarray, resource: int = 0) -> np.ndarray:
        loads = np.zeros(len(self.capacities) + 1, np.int64)
        np.add.at(loads, packing, self.resources[resource][0])
        return loads[:-1]

    def excess(self, packing: np.ndarray, resource: int = 0) -> int:
        return int((self.loads(packing, resource) - self.resources[resource][1]).max())

    def fits(self, packing: np.ndarray) -> bool:
        """Whether groups are whole, within every capacity, and present and apart if they must be."""
        places = (self.groups * len(self.capacities) + packing)[packing >= 0]
        return (
            np.array_equal(self.chosen(packing)[self.groups], packing >= 0)
            and not (packing < 0)[self.least() >= 0].any()
            and all(self.excess(packing, resource) <= 0 for resource in range(len(self.resources)))
            and not (self.apart and len(np.unique(places)) < len(places))
        )


def relative_gap(reward: int, bound: int) -> float:
    """By what share of a plan's reward the best may be better."""
    return 0.0 if bound <= reward else (bound - reward) / reward if reward else math.inf


class Outcome(NamedTuple):
    """What a method returns."""

    packing: np.ndarray
    bound: int  # no feasible packing earns more
    cut_short: bool  # a limit stopped the method, or one of its integer programs
    is_doubted: bool = False  # the bound is HiGHS's on numbers too large for a proof, and includes the margin for that


def tighter_bound(reward: int, proved: int, doubted: int | None) -> tuple[int, bool]:
    """The bound to report beside a reward, and whether it is the doubted one."""
    if doubted is None:
        return proved, False
    if is_met(doubted, reward):
        doubted = min(doubted, with_doubt(reward))
    return min(proved, doubted), doubted < proved


class GroupedKnapsack:
    """Assign whole groups of items to knapsacks, for the largest reward. A group may span knapsacks.

    Parameters
    ----------
    weights : a number for each of n items; or r×n, with a row for each resource, such as weight and volume.
    groups : each item's group, from 0 to k − 1.
    rewards : a number for each of the k groups (the paper's p).
    capacities : a number for each of m knapsacks; or r×m. A mapping from names to numbers gives the knapsacks names.
    apart : no two items of a group may share a knapsack.
    required : True or False for each group: whether every plan must hold it.
    only : n×m, True where an item may go in a knapsack; by default everywhere.
    items, group_names, resources : names for the items, the groups and the resources.

    >>> GroupedKnapsack([6, 5, 4], [0, 0, 1], [11, 4], [10, 5])
    GroupedKnapsack(3 items, 2 groups, 2 knapsacks)
    """

    columns: Mapping[str, list[Any]] | None = None  # of the table that it was read from, with a cell for each item

    def __init__(
        self,
        weights: ArrayLike,
        groups: ArrayLike,
        rewards: ArrayLike,
        capacities: ArrayLike | Mapping[Any, Any] | Sequence[Mapping[Any, Any]],
        apart: bool = False,
        *,
        required: ArrayLike | None = None,
        only: ArrayLike | None = None,
        items: Sequence[Any] | None = None,
        group_names: Sequence[Any] | None = None,
        resources: Sequence[Any] | None = None,
    ) -> None:
        groups, rewards = _vector(groups, "groups"), _vector(rewards, "rewards")
        self.knapsack_names, capacities = named_capacities(capacities)
        weights = _rows(weights, "weights")
        size = weights.shape[1]
        if len(groups) != size:
            raise InputError(f"weights has {counted(size, 'item')}, but groups has {len(groups)}")
        if capacities.size == 0:
            raise InputError("capacities is empty: there must be at least one knapsack")
        if len(weights) != len(capacities):
            raise InputError(
                f"weights has {counted(len(weights), 'resource')}, but capacities has {len(capacities)}: "
                "each resource needs a list with a number for each knapsack"
            )
        if not isinstance(apart, bool | np.bool_):
            raise InputError(f"apart must be True or False; got {apart!r}")
        self.apart, several = bool(apart), len(weights) > 1
        self.items = names_or(items, range(size), "items")
        self.group_names = names_or(group_names, range(len(rewards)), "group_names")
        defaults = [f"weight {k + 1}" if several else "weight" for k in range(len(weights))]
        self.resources = names_or(resources, defaults, "resources")
        members = self._checked_groups(groups)
        self.required = read_only(_checked_required(required, len(rewards)))
        self.only = None if only is None else read_only(_checked_only(only, size, capacities.shape[1]))

        def owner(j: int) -> str:
            return f"item {self.items[j]!r}" if j < size else self.knapsack_in_words(j - size)

        scaled = [
            _scaled(own, limits, name, owner)
            for own, limits, name in zip(weights, capacities, self.resources, strict=True)
        ]
        self.weight_scales = [own.scale for own in scaled]
        self.weight_scale = self.weight_scales[0]
        gains, self.reward_scale, places = to_integers(
            rewards, "reward", lambda k: f"group {self.group_names[k]!r}", rounding=round
        )
        decimals = zip([*self.resources, "reward"], [*(own.decimals for own in scaled), places], strict=True)
        self.rounded = {name: places for name, places in decimals if places is not None}
        warn_of_rounding(self.rounded, any(own.decimals is not None for own in scaled))
        first, *further = ((own.whole[:size].copy(), own.whole[size:].copy()) for own in scaled)
        bans = () if self.only is None else _as_resources(self.only)
        self.instance = GroupedInstance(first[0], members, gains, first[1], (*further, *bans), self.apart)
        self.weights, self.capacities = map(self.in_units, zip(first, *further, strict=True))
        self.rewards = read_only(in_units(gains, [self.reward_scale]))
        self.groups = read_only(members.copy())

    def knapsack_in_words(self, index: int) -> str:
        return f"knapsack {index if self.knapsack_names is None else repr(self.knapsack_names[index])}"

    def in_units(self, rows: Sequence[np.ndarray]) -> np.ndarray:
        """Whole amounts of each resource in the user's units: one row for each, or flat if there is only one."""
        amounts = in_units(np.column_stack(rows), self.weight_scales).T
        return read_only(amounts if len(rows) > 1 else amounts[0])

    def require_plain(self, subject: str, apart: bool = False, required: bool = False, only: bool = False) -> None:
        """Refuse several resources; and `apart`, required groups and `only`, unless they are supported."""
        for rule, is_used in (
            ("several resources", len(self.resources) > 1),
            ("items that are kept to some knapsacks", self.only is not None and not (only or self.only.all())),
            ("apart", self.apart and not apart),
            ("required groups", self.required.any() and not required),
        ):
            if is_used:
                raise InputError(f"{subject} does not support {rule}; assign with the exact method does")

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
        counts = zip(
            map(len, (self.items, self.rewards, self.capacities.T)), ("item", "group", "knapsack"), strict=True
        )
        rules = [counted(len(self.resources), "resource")] * (len(self.resources) > 1) + ["apart"] * self.apart
        if self.required.any():
            rules.append(f"{self.required.sum():,} required")
        return f"GroupedKnapsack({', '.join([*(counted(*pair) for pair in counts), *rules])})"


def named_capacities(capacities: Any) -> tuple[tuple[Any, ...] | None, np.ndarray]:
    """The knapsacks' names, if they are given as a mapping or as one for each resource; and the numbers, r×m."""
    rows = list(capacities) if isinstance(capacities, list | tuple) else [capacities]
    named = [row for row in rows if isinstance(row, Mapping)]
    if not named:
        return None, _rows(capacities, "capacities")
    if any(row.keys() != named[0].keys() for row in named):
        raise InputError("the capacities of each resource must name the same knapsacks")
    numbers = [[row[name] for name in named[0]] if isinstance(row, Mapping) else row for row in rows]
    return tuple(named[0]), _rows(numbers, "capacities")


def _as_resources(only: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """A ban is one more resource: the banned items need some, and the knapsacks that ban them have none.

    Knapsacks that ban the same items share a resource, so that they stay interchangeable.
    """
    resources = []
    for is_allowed in np.unique(only, axis=1).T:
        if banned := int((~is_allowed).sum()):
            has_ban = (only == is_allowed[:, None]).all(axis=0)
            resources.append(((~is_allowed).astype(np.int64), np.where(has_ban, 0, banned).astype(np.int64)))
    return resources


def _checked_only(only: ArrayLike, items: int, knapsacks: int) -> np.ndarray:
    rows = as_array(only, "only")
    if rows.shape != (items, knapsacks) or not all(isinstance(cell, bool | np.bool_) for cell in rows.flat):
        raise InputError(
            f"only must have a row for each of {counted(items, 'item')}, "
            f"with True or False for each of {counted(knapsacks, 'knapsack')}"
        )
    return rows.astype(bool)


def _scaled(weights: np.ndarray, capacities: np.ndarray, name: str, owner: Callable[[int], str]) -> Scaled:
    """One scale serves both, so that the excess is exact too. Any rounding is to the safe side."""
    row = np.fromiter([*_entries(weights), *_entries(capacities)], dtype=object)
    scaled = to_integers(row, f"{name} or capacity", owner, rounding=math.ceil)
    if scaled.decimals is not None:
        scaled.whole[len(weights) :] = [math.floor(exact(own, name) * scaled.scale) for own in row[len(weights) :]]
    return scaled


def _checked_required(required: ArrayLike | None, count: int) -> np.ndarray:
    """Numbers are refused, since [0, 1] could be answers or positions."""
    answers = [False] * count if required is None else list(_vector(required, "required"))
    if len(answers) != count or not all(isinstance(answer, bool | np.bool_) for answer in answers):
        raise InputError(f"required must be True or False for each group, and there are {counted(count, 'group')}")
    return np.array(answers, bool)


def _vector(values: ArrayLike, name: str) -> np.ndarray:
    array = as_array(values, name)
    if array.ndim != 1:
        raise InputError(f"{name} must be a flat list of numbers; its shape is {array.shape}")
    return array


def _rows(values: ArrayLike, name: str) -> np.ndarray:
    array = as_array(values, name)
    if array.ndim not in (1, 2):
        raise InputError(f"{name} must be a list of numbers, or one for each resource; its shape is {array.shape}")
    return np.atleast_2d(array)


def _entries(array: np.ndarray) -> list[Any]:
    """Plain integers where possible, for speed. A 32-bit float must stay one to keep its decimal digits."""
    return array.tolist() if array.dtype.kind in "iu" else list(array)
