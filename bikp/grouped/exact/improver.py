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
DRAW_WORK = 0.02  # of drawing one group
# The heat falls between these shares of a chosen group's mean reward, over ever more steps.
HOT, COLD, FIRST_STEPS, MAX_STEPS = 0.1, 0.002, 6, 200
MAX_EXCHANGED = 64


class _Ranked(NamedTuple):
    """The eligible groups, by falling reward for their weight."""

    groups: np.ndarray
    rewards: np.ndarray
    totals: np.ndarray


class _Choice(NamedTuple):
    """The groups of a plan, without their places."""

    taken: np.ndarray  # for each rank
    spare: np.ndarray  # what is left of each resource, over all knapsacks


class _Exchange(NamedTuple):
    """Groups that enter the plan or leave it."""

    ranks: np.ndarray  # those that enter come first
    spare: np.ndarray  # as in `_Choice`, after the exchange


class Improver:
    def __init__(self, instance: GroupedInstance, cargo: Cargo, monitor: Monitor) -> None:
        self.instance, self.cargo, self.flag = instance, cargo, monitor.flag
        groups, totals = np.flatnonzero(instance.eligible()), cargo.totals()
        sizes = (totals[groups] / np.maximum(cargo.capacities.sum(axis=0), 1)).sum(axis=1)
        groups = groups[np.argsort(sizes / instance.rewards[groups], kind="stable")]
        self.ranked = _Ranked(groups, instance.rewards[groups], totals[groups])
        self.state, self.steps, self.cycle = np.ones(1, np.uint64), 0, FIRST_STEPS
        self.packing = instance.least()
        _add_greedily(cargo, groups, self.packing, cargo.room_beside(self.packing), self.flag)

    def step(self, best: np.ndarray) -> np.ndarray:
        """The best plan of one more step. Each cycle of steps starts from `best`."""
        if self.steps == self.cycle:
            self.packing, self.steps, self.cycle = best, 0, min(self.cycle * 3 // 2, MAX_STEPS)
        self.steps += 1
        mean = self.instance.reward(best) / max(self.instance.chosen(best).sum(), 1)
        heat = mean * HOT * (COLD / HOT) ** (self.steps / self.cycle)
        cargo, places = self.cargo, self.packing.copy()
        room, taken = cargo.room_beside(places), places[cargo.members[cargo.starts[self.ranked.groups]]] >= 0
        choice = _Choice(taken, room.sum(axis=0))
        self.packing, found = _anneal(cargo, self.ranked, choice, (places, room), heat, self.state, self.flag)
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


@inner_kernel
def _draw(
    exchange: _Exchange, ranked: _Ranked, choice: _Choice, edge: int, least: float, work: float, state: np.ndarray
) -> tuple[int, int, float]:
    """Add one or two groups, then drop some until the totals fit.

    Returns the exchange's size, its gain, and the work so far. The size is 0 unless it fits and gains `least`.
    """
    count, size, gain = len(ranked.groups), 0, 0
    adds, drops = 1 + next_random(state, np.int64(2)), min(next_random(state, np.int64(3)), edge)
    for resource in range(len(choice.spare)):
        exchange.spare[resource] = choice.spare[resource]
    for _ in range(8 * MAX_EXCHANGED):
        rank, is_entering, work = _near(edge, count, state), size < adds, work + DRAW_WORK
        is_new = choice.taken[rank] != is_entering
        for k in range(size):
            is_new &= exchange.ranks[k] != rank
        if not is_new:
            adds = min(adds, count - edge)
            continue
        exchange.ranks[size], size, sign = rank, size + 1, 1 if is_entering else -1
        gain, fits = gain + sign * ranked.rewards[rank], size >= adds + drops
        for resource in range(len(choice.spare)):
            exchange.spare[resource] -= sign * ranked.totals[rank, resource]
            fits &= exchange.spare[resource] >= 0
        if fits and gain >= least:
            return size, gain, work
        if gain < least or size == MAX_EXCHANGED:
            break
    return 0, 0, work


@inner_kernel
def _take_out(cargo: Cargo, group: int, places: np.ndarray, room: np.ndarray) -> None:
    for k in range(cargo.starts[group], cargo.starts[group + 1]):
        move_item(cargo, cargo.members[k], np.int64(-1), places, room)


@inner_kernel
def _accept(exchange: _Exchange, size: int, choice: _Choice) -> int:
    """Returns by how many groups the choice grew."""
    growth = 0
    for k in range(size):
        rank = exchange.ranks[k]
        choice.taken[rank] = not choice.taken[rank]
        growth += 1 if choice.taken[rank] else -1
    for resource in range(len(choice.spare)):
        choice.spare[resource] = exchange.spare[resource]
    return growth


@kernel
def _anneal(
    cargo: Cargo,
    ranked: _Ranked,
    choice: _Choice,
    packed: tuple[np.ndarray, np.ndarray],
    heat: float,
    state: np.ndarray,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The last plan, and the best. `packed` is the first plan's places, and the room that they leave."""
    places, room = packed
    edge = 0  # counts the groups taken, so a greedy choice would end at this rank
    for is_taken in choice.taken:
        edge += 1 if is_taken else 0
    exchange = _Exchange(np.empty(MAX_EXCHANGED, np.int64), np.empty(len(choice.spare), np.int64))
    best, behind, work = places.copy(), 0, 0.0  # `behind` is how much less the plan earns than the best
    while work < STEP_WORK and edge < len(ranked.groups) and not is_raised(flag):
        least = heat * math.log((next_random(state, np.int64(1 << 30)) + 1) / (1 << 30))
        size, gain, work = _draw(exchange, ranked, choice, edge, least, work, state)
        if size == 0:
            continue
        trial, trial_room = places.copy(), room.copy()
        for k in range(size - 1, -1, -1):  # Those that leave make room first.
            rank = exchange.ranks[k]
            if choice.taken[rank]:
                _take_out(cargo, ranked.groups[rank], trial, trial_room)
            else:
                put_in(cargo, ranked.groups[rank], trial, trial_room, np.bool_(False))
        # Most attempts are short. One for a record gets longer.
        moves = len(room) * (8 if gain > behind else 1) << next_random(state, np.int64(4))
        work += moves + len(places) / 100
        if relieve(cargo, trial, trial_room, moves, state, flag):
            places, room, behind = trial, trial_room, behind - gain
            edge += _accept(exchange, size, choice)
            if behind < 0:
                best, behind = trial, 0
    return places, best
