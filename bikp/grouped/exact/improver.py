"""Good plans without a proof: a greedy one at once, then simulated annealing on the choice of groups.

A move exchanges a few groups, mostly near the greedy choice's edge. It stands if reshuffling can still pack them all.
"""

import math
from typing import NamedTuple

import numpy as np

from bikp.grouped.exact.reshuffle import Cargo, move_item, put_in, relieve
from bikp.grouped.problem import GroupedInstance
from bikp.support.kernel import inner_kernel, is_raised, kernel, next_random
from bikp.support.monitor import Monitor

# A step does this much work, in moves of reshuffling. It takes some hundredths of a second.
STEP_WORK = 30_000
# The heat falls between these shares of a chosen group's mean reward, over ever more steps.
HOT, COLD, FIRST_STEPS, MAX_STEPS = 0.1, 0.002, 6, 200
MAX_EXCHANGED = 64


class _Ranked(NamedTuple):
    """The eligible groups, by falling reward for their weight."""

    groups: np.ndarray
    rewards: np.ndarray
    totals: np.ndarray


class Improver:
    def __init__(self, instance: GroupedInstance, cargo: Cargo, monitor: Monitor) -> None:
        self.instance, self.cargo, self.flag = instance, cargo, monitor.flag
        groups, totals = np.flatnonzero(instance.eligible()), cargo.totals()
        sizes = (totals[groups] / np.maximum(cargo.capacities.sum(axis=0), 1)).sum(axis=1)
        groups = groups[np.argsort(sizes / instance.rewards[groups], kind="stable")]
        self.ranked = _Ranked(groups, instance.rewards[groups], totals[groups])
        self.state, self.steps, self.cycle = np.ones(1, np.uint64), 0, FIRST_STEPS
        self.packing, room = instance.least(), cargo.capacities.copy()
        np.subtract.at(room, self.packing[self.packing >= 0], cargo.weights[self.packing >= 0])
        _add_greedily(cargo, groups, self.packing, room, self.flag)

    def step(self, best: np.ndarray) -> np.ndarray:
        """The best plan of one more step. Each cycle of steps starts from `best`."""
        if self.steps == self.cycle:
            self.packing, self.steps, self.cycle = best, 0, min(self.cycle * 3 // 2, MAX_STEPS)
        self.steps += 1
        mean = self.instance.reward(best) / max(self.instance.chosen(best).sum(), 1)
        heat = mean * HOT * (COLD / HOT) ** (self.steps / self.cycle)
        self.packing, found = _anneal(self.cargo, self.ranked, self.packing.copy(), heat, self.state, self.flag)
        return found


@kernel
def _add_greedily(cargo: Cargo, groups: np.ndarray, places: np.ndarray, room: np.ndarray, flag: np.ndarray) -> None:
    for group in groups:
        if not is_raised(flag):
            put_in(cargo, group, places, room, np.bool_(True))


@inner_kernel
def _near(edge: int, count: int, state: np.ndarray) -> int:
    """A rank, with every scale of distance from the edge about as likely."""
    reach = 2 << next_random(state, math.frexp(count)[1])
    low, high = max(edge - reach, 0), min(edge + reach, count)
    return low + next_random(state, high - low)


@kernel
def _anneal(
    cargo: Cargo, ranked: _Ranked, places: np.ndarray, heat: float, state: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The last plan, and the best."""
    count, resources, out = len(ranked.groups), cargo.capacities.shape[1], np.int64(-1)
    room, best, taken = cargo.capacities.copy(), places.copy(), np.zeros(count, np.bool_)
    spare, left, changed = (
        np.zeros(resources, np.int64),
        np.zeros(resources, np.int64),
        np.empty(MAX_EXCHANGED, np.int64),
    )
    for resource in range(resources):
        for item in range(len(places)):
            if places[item] >= 0:
                room[places[item], resource] -= cargo.weights[item, resource]
        for knapsack in range(len(room)):
            spare[resource] += room[knapsack, resource]
    edge = behind = 0
    for rank in range(count):
        taken[rank] = places[cargo.members[cargo.starts[ranked.groups[rank]]]] >= 0
        edge += taken[rank]

    work = 0.0
    while work < STEP_WORK and edge < count and not is_raised(flag):
        least = heat * math.log((next_random(state, 1 << 30) + 1) / (1 << 30))
        adds, drops, size, gain, fits = 1 + next_random(state, 2), min(next_random(state, 3), edge), 0, 0, False
        for resource in range(resources):
            left[resource] = spare[resource]
        for _ in range(8 * MAX_EXCHANGED):
            rank, entering, work = _near(edge, count, state), size < adds, work + 0.02
            is_new = taken[rank] != entering
            for k in range(size):
                is_new &= changed[k] != rank
            if not is_new:
                adds = min(adds, count - edge)
                continue
            changed[size], size, sign = rank, size + 1, 1 if entering else -1
            gain, fits = gain + sign * ranked.rewards[rank], size >= adds + drops
            for resource in range(resources):
                left[resource] -= sign * ranked.totals[rank, resource]
                fits &= left[resource] >= 0
            if fits or gain < least or size == MAX_EXCHANGED:
                break
        if not fits or gain < least:
            continue
        trial, trial_room = places.copy(), room.copy()
        for rank in changed[:size][::-1]:
            group = ranked.groups[rank]
            if not taken[rank]:
                put_in(cargo, group, trial, trial_room, np.bool_(False))
                continue
            for item in cargo.members[cargo.starts[group] : cargo.starts[group + 1]]:
                move_item(cargo, item, out, trial, trial_room)
        # Most attempts are short. One for a record gets longer.
        moves = len(room) * (8 if gain > behind else 1) << next_random(state, 4)
        work += moves + len(places) / 100
        if relieve(cargo, trial, trial_room, moves, state, flag):
            places, room, behind = trial, trial_room, behind - gain
            for rank in changed[:size]:
                taken[rank], edge = not taken[rank], edge + 1 - 2 * taken[rank]
            for resource in range(resources):
                spare[resource] = left[resource]
            if behind < 0:
                best, behind = places, 0
    return places, best
