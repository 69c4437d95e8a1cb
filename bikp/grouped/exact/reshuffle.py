"""A harder search for a packing than the paper's swaps, which also knows several resources and `apart`."""

from typing import NamedTuple

import numpy as np

from bikp.grouped.problem import GroupedInstance
from bikp.support.kernel import inner_kernel, is_raised, kernel, next_random
from bikp.support.monitor import Monitor

SHUFFLED_ITEMS = 8


class Cargo(NamedTuple):
    """An instance for kernels. The resources are scaled to about the same total, so that overloads can be added."""

    weights: np.ndarray  # n×r
    capacities: np.ndarray  # m×r
    groups: np.ndarray
    members: np.ndarray  # the items, group by group and heaviest first
    starts: np.ndarray  # of each group among those
    apart: bool

    @classmethod
    def of(cls, instance: GroupedInstance) -> "Cargo":
        weights, capacities = (np.column_stack(part) for part in zip(*instance.resources, strict=True))
        totals = np.maximum(weights.sum(axis=0) + capacities.sum(axis=0), 1)
        scales = min(8 * totals.max(), 2**54) // totals if instance.further else 1
        members = np.lexsort((-(weights * scales).sum(axis=1), instance.groups))
        starts = np.searchsorted(instance.groups[members], np.arange(len(instance.rewards) + 1))
        return cls(weights * scales, capacities * scales, instance.groups, members, starts, instance.apart)

    def totals(self) -> np.ndarray:
        """Each group's weights, k×r."""
        totals = np.zeros((len(self.starts) - 1, self.weights.shape[1]), np.int64)
        np.add.at(totals, self.groups, self.weights)
        return totals

    def room_beside(self, packing: np.ndarray) -> np.ndarray:
        """What a packing leaves of each capacity, m×r."""
        room, packed = self.capacities.copy(), np.flatnonzero(packing >= 0)
        for left, weights in zip(room.T, self.weights.T, strict=True):
            np.subtract.at(left, packing[packed], weights[packed])
        return room


class _Contents(NamedTuple):
    """A linked list of items for each knapsack. It ends in -1."""

    heads: np.ndarray
    following: np.ndarray


class _Pool(NamedTuple):
    """The items of two knapsacks. Two that must stay apart can only change places: one is listed, with its mate."""

    items: np.ndarray
    is_listed: np.ndarray  # for each group
    mates: np.ndarray  # for each group, or -1


def spread(cargo: Cargo, chosen: np.ndarray) -> np.ndarray:
    """A packing of these groups that keeps items apart where it must, and may be overloaded."""
    packing, room = np.full(len(cargo.groups), -1), cargo.capacities.copy()
    for group in np.flatnonzero(chosen):
        put_in(cargo, group, packing, room, False)
    return packing


def reshuffle(cargo: Cargo, packing: np.ndarray, moves: int, monitor: Monitor) -> np.ndarray:
    """Try to remove all excess, by sharing out again a few items of two knapsacks at a time."""
    improved = packing.copy()
    relieve(cargo, improved, cargo.room_beside(packing), moves, np.ones(1, np.uint64), monitor.flag)
    return improved


@inner_kernel
def move_item(cargo: Cargo, item: int, target: int, places: np.ndarray, room: np.ndarray) -> None:
    """Move an item to a knapsack, or out with -1."""
    for resource in range(room.shape[1]):
        if places[item] >= 0:
            room[places[item], resource] += cargo.weights[item, resource]
        if target >= 0:
            room[target, resource] -= cargo.weights[item, resource]
    places[item] = target


@kernel
def put_in(cargo: Cargo, group: int, places: np.ndarray, room: np.ndarray, tightly: bool) -> bool:
    """Put each item where most room is left, even if that is negative. Or `tightly`: where it just fits, if all do."""
    members, taken = cargo.members[cargo.starts[group] : cargo.starts[group + 1]], np.zeros(len(room), np.bool_)
    for item in members:
        target, best = -1, 0
        for knapsack in range(len(room)):
            left = room[knapsack, 0] - cargo.weights[item, 0]
            for resource in range(1, room.shape[1]):
                left = min(left, room[knapsack, resource] - cargo.weights[item, resource])
            is_better = target < 0 or (left < best if tightly else left > best)
            if is_better and not taken[knapsack] and (left >= 0 or not tightly):
                target, best = knapsack, left
        if target < 0:
            for member in members:
                move_item(cargo, member, target, places, room)
            return False
        taken[target] = cargo.apart
        move_item(cargo, item, target, places, room)
    return True


@inner_kernel
def _overload(room: np.ndarray, knapsack: int) -> int:
    total = 0
    for resource in range(room.shape[1]):
        total += max(-room[knapsack, resource], 0)
    return total


@inner_kernel
def _two_knapsacks(room: np.ndarray, from_overloaded: bool, state: np.ndarray) -> tuple[int, int]:
    count = len(room)
    one = next_random(state, count)
    while from_overloaded and _overload(room, one) == 0:
        one = (one + 1) % count
    return one, (one + 1 + next_random(state, count - 1)) % count


@inner_kernel
def _empty_into(pool: _Pool, contents: _Contents, cargo: Cargo, pair: tuple[int, int]) -> int:
    """Take the items of both knapsacks off their lists, and return how many the pool lists."""
    size = 0
    for knapsack in pair:
        item, contents.heads[knapsack] = contents.heads[knapsack], -1
        while item >= 0:
            group = cargo.groups[item]
            if cargo.apart and pool.is_listed[group]:
                pool.mates[group] = item
            else:
                pool.items[size], pool.is_listed[group], size = item, True, size + 1
            item = contents.following[item]
    return size


@inner_kernel
def _refill_from(pool: _Pool, size: int, contents: _Contents, cargo: Cargo, places: np.ndarray) -> None:
    """Put each item of the pool on the list of the knapsack where it now is."""
    for k in range(size):
        group = cargo.groups[pool.items[k]]
        for item in (pool.items[k], pool.mates[group]):
            if item >= 0:
                contents.following[item], contents.heads[places[item]] = contents.heads[places[item]], item
        pool.is_listed[group], pool.mates[group] = False, -1


@inner_kernel
def _move_with_mate(
    cargo: Cargo, pool: _Pool, k: int, target: int, opposite: int, places: np.ndarray, room: np.ndarray
) -> None:
    move_item(cargo, pool.items[k], target, places, room)
    mate = pool.mates[cargo.groups[pool.items[k]]]
    if mate >= 0:
        move_item(cargo, mate, opposite, places, room)


@inner_kernel
def _weigh_subsets(
    cargo: Cargo, pool: _Pool, free: int, pair: tuple[int, int], room: np.ndarray, sums: np.ndarray, overs: np.ndarray
) -> None:
    """Set `overs` to the pair's overload if a subset of the first `free` items moves from its second to its first."""
    sums[0] = 0  # of each subset's weights, in one resource
    for subset in range(1 << free):
        overs[subset] = 0
    for resource in range(room.shape[1]):
        for k in range(free):
            mate = pool.mates[cargo.groups[pool.items[k]]]
            weight = cargo.weights[pool.items[k], resource] - (cargo.weights[mate, resource] if mate >= 0 else 0)
            for subset in range(1 << k):
                sums[np.uint64((1 << k) + subset)] = sums[subset] + weight
        here, there = room[pair[0], resource], room[pair[1], resource]
        for subset in range(1 << free):
            overs[subset] += max(sums[subset] - here, 0) + max(-sums[subset] - there, 0)


@inner_kernel
def _best_subset(overs: np.ndarray, free: int, state: np.ndarray) -> int:
    """One with the least overload. Ties are broken at random."""
    least, tried, scramble = overs[0], 0, next_random(state, 1 << free)
    for subset in range(1 << free):
        least = min(least, overs[subset])
    while overs[tried ^ scramble] > least:
        tried += 1
    return tried ^ scramble


@kernel
def relieve(
    cargo: Cargo, places: np.ndarray, room: np.ndarray, moves: int, state: np.ndarray, flag: np.ndarray
) -> bool:
    """Reshuffle in place, and say whether everything fits."""
    contents = _Contents(np.full(len(room), -1), np.empty(len(places), np.int64))
    pool = _Pool(np.empty(len(places), np.int64), np.zeros(len(cargo.starts), np.bool_), np.full(len(cargo.starts), -1))
    sums, overs = np.empty(1 << SHUFFLED_ITEMS, np.int64), np.empty(1 << SHUFFLED_ITEMS, np.int64)
    for item in range(len(places)):
        if places[item] >= 0:
            contents.following[item], contents.heads[places[item]] = contents.heads[places[item]], item
    overload = 0
    for knapsack in range(len(room)):
        overload += _overload(room, knapsack)

    for move in range(moves if len(room) > 1 else 0):
        if overload == 0 or is_raised(flag):
            break
        # Every other move starts from an overloaded knapsack; the rest stir the others.
        one, other = pair = _two_knapsacks(room, move % 2 == 1, state)
        overload -= _overload(room, one) + _overload(room, other)
        size = _empty_into(pool, contents, cargo, pair)
        # A few random items go to the other knapsack, and the best subset of them comes back.
        free = min(size, SHUFFLED_ITEMS)
        for k in range(free):
            pick = k + next_random(state, size - k)
            pool.items[k], pool.items[pick] = pool.items[pick], pool.items[k]
            _move_with_mate(cargo, pool, k, other, one, places, room)
        _weigh_subsets(cargo, pool, free, pair, room, sums, overs)
        best = _best_subset(overs, free, state)
        for k in range(free):
            if best >> k & 1:
                _move_with_mate(cargo, pool, k, one, other, places, room)
        overload += overs[best]
        _refill_from(pool, size, contents, cargo, places)
    return overload == 0
