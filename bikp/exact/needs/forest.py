"""Searches a band of a forest of needs under one row, by dynamic programming over subtrees.

With the row priced, the best selection of a forest takes one pass, and so does the loss of changing each node. The
nodes that lose little are the core, which is a forest again. List its nodes with each subtree before its root. Then a
partial selection either takes the next node, after the one before it, or skips that node's whole subtree. A first
program of this kind finds the best scores from the left. A second one, from the right, keeps both criteria, and only
the partial selections that the first can complete within the band.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.model import MAX_SCORE, Model
from bikp.exact.needs.graph import Forest
from bikp.support.archive import Archive, non_dominated
from bikp.support.kernel import add_step, first_at_least, is_covered, is_raised, kernel, with_room

# Columns of a state. SOURCE is twice the state that it came from, plus one if it took the stage's node.
WEIGHT, FIRST, SECOND, SOURCE = range(4)
# Columns of a stage: what its node adds; the stage before the node's subtree; the most that a state may weigh; the
# least score less cost that it needs; the least score, with a completion; and where its completions start and end.
SKIP, ROOM, LEAST_VALUE, LEAST_SCORE, START, END = range(3, 9)


class Outcome(NamedTuple):
    found: Archive
    proved: int  # the floor down to which the band is searched
    work: int
    is_finished: bool
    is_cut_short: bool = False


def search_forest(
    model: Model, forest: Forest, band: np.ndarray, thickness: int, max_core: int, max_states: int, flag: np.ndarray
) -> Outcome:
    """The band's non-dominated points, down to `thickness` below its best score at most. No weight is negative."""
    direction, wanted_floor, capacity = band[:2], int(band[2]), int(model.capacity[0])
    items = np.vstack((model.weights, model.profits))[:, forest.order]
    scores = direction @ items[1:]
    price = _price(scores, items[0], capacity, forest.parents)
    to_take, to_drop = _losses(scores - price * items[0], forest.parents)
    losses, is_base = to_take + to_drop, to_drop > 0
    bound = int(direction @ model.origin + scores @ is_base) + price * (capacity - int(items[0] @ is_base))
    floor, nothing = wanted_floor, Archive(np.empty((0, 2), np.int64), np.empty((0, (len(scores) + 7) >> 3), np.uint8))
    if max_core < len(losses):
        floor = max(floor, bound - int(np.partition(losses, max_core)[max_core]) + 1)
    if floor > bound:
        return Outcome(nothing, bound + 1, len(losses), True, wanted_floor <= bound)

    core = np.flatnonzero(losses <= bound - floor)
    is_base[core] = False
    room, origin = capacity - int(items[0] @ is_base), model.origin + items[1:] @ is_base
    if room < 0:
        return Outcome(nothing, floor, len(losses), True, floor > wanted_floor)
    base_score, own, ends = int(direction @ origin), items[:, core], np.searchsorted(core, forest.ends[core])
    # What each node's ancestors add up to, and how many they are.
    above = _over_ancestors(np.vstack((own[0], scores[core], np.ones(len(core), np.int64))), ends)
    firsts, nodes = np.arange(len(core)) - above[2], np.arange(len(core))

    order = np.lexsort((-nodes, ends))
    stages = _stages(np.vstack((own[0], scores[core], 0 * core))[:, order], firsts[order], room - above[0, order])
    by_score = np.array([1, 0, price])
    table, starts = _run(stages, by_score, floor - base_score - price * room, nothing.points, max_states, flag)
    work = len(losses) + len(table)
    if len(starts) < len(core) + 2:
        return Outcome(nothing, bound + 1, work, False)
    if starts[-2] == starts[-1] or (top := base_score + int(table[-1, FIRST])) < floor:
        return Outcome(nothing, floor, work, True, floor > wanted_floor)
    is_cut_short, floor = floor > max(wanted_floor, top - thickness), max(floor, top - thickness)

    stages = _stages(own[:, ::-1], len(core) - ends[::-1], room - above[0, ::-1])
    stages[:, LEAST_SCORE] = floor - base_score - above[1, ::-1]
    stages[:, START], stages[:, END] = starts[firsts[::-1]], starts[firsts[::-1] + 1]
    completions, least = table[:, :2].copy(), floor - base_score - price * room
    states, starts = _run(stages, np.append(direction, price), least, completions, max_states, flag)
    if len(starts) < len(core) + 2:
        return Outcome(nothing, bound + 1, work + len(states), False)
    last = np.arange(starts[-2], starts[-1])
    points, last = non_dominated([Archive(states[last, FIRST:SOURCE], last)])
    solutions = np.zeros((len(last), len(losses)), bool)
    solutions[:, forest.order[is_base]] = True
    solutions[:, forest.order[core[::-1]]] = _taken(states, stages, last)
    found = Archive(points + origin, np.packbits(solutions, axis=1))
    return Outcome(found, floor, work + len(states), True, is_cut_short)


def _price(scores: np.ndarray, weights: np.ndarray, capacity: int, parents: np.ndarray) -> int:
    """Where the best selections that fit and that do not are level, by Newton's method. Any price is safe."""
    price, highest = 0, int(2 * MAX_SCORE / (int(weights.sum()) + abs(capacity) + 1))
    light, heavy = (0, 0), None  # score and weight
    while True:
        is_taken = _losses(scores - price * weights, parents)[1] > 0
        best = int(scores @ is_taken), int(weights @ is_taken)
        if best == heavy or (best[1] <= capacity and (heavy is None or best == light)):
            return price
        light, heavy = (best, heavy) if best[1] <= capacity else (light, best)
        assert heavy is not None
        price = min(max((heavy[0] - light[0]) // (heavy[1] - light[1]), 0), highest)


@kernel
def _losses(values: np.ndarray, parents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What the best selection loses if it must take each node, and if it must drop it."""
    to_take, to_drop = np.zeros(len(values), np.int64), np.zeros(len(values), np.int64)
    for node in range(len(values) - 1, -1, -1):
        subtree = values[node] + to_drop[node]
        to_take[node], to_drop[node] = max(-subtree, 0), max(subtree, 0)
        if parents[node] >= 0:
            to_drop[parents[node]] += to_drop[node]
    for node, parent in enumerate(parents):
        if parent >= 0:
            to_take[node], to_drop[node] = to_take[node] + to_take[parent], min(to_drop[node], to_drop[parent])
    return to_take, to_drop


def _over_ancestors(values: np.ndarray, ends: np.ndarray) -> np.ndarray:
    changes = np.zeros((len(ends) + 1, len(values)), np.int64)
    changes[1:] = values.T
    np.subtract.at(changes, ends, values.T)
    return changes.cumsum(axis=0)[:-1].T


def _stages(items: np.ndarray, skips: np.ndarray, rooms: np.ndarray) -> np.ndarray:
    stages = np.zeros((len(skips), END + 1), np.int64)
    stages[:, :SKIP], stages[:, SKIP], stages[:, ROOM] = items.T, skips, rooms
    return stages


@kernel
def _run(
    stages: np.ndarray, rates: np.ndarray, least: int, completions: np.ndarray, max_states: int, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The undominated states after 0, 1, 2, … stages, each by rising weight, and where they start. It may end early.

    `rates` are the direction and the price. A whole selection needs the value `least`.
    """
    a, b, price = rates[0], rates[1], rates[2]
    for k in range(len(stages)):
        stages[k, LEAST_VALUE] = least if k == len(stages) - 1 else 2**62
    for k in range(len(stages) - 1, 0, -1):
        value, skip = a * stages[k, FIRST] + b * stages[k, SECOND] - price * stages[k, WEIGHT], stages[k, SKIP]
        stages[k - 1, LEAST_VALUE] = min(stages[k - 1, LEAST_VALUE], stages[k, LEAST_VALUE] - value)
        if skip:
            stages[skip - 1, LEAST_VALUE] = min(stages[skip - 1, LEAST_VALUE], stages[k, LEAST_VALUE])

    states, stairs, starts = (
        np.zeros((64, 4), np.int64),
        np.empty((64, 3), np.int64),
        np.zeros(len(stages) + 2, np.int64),
    )
    starts[1] = count = np.int64(1)
    for k, stage in enumerate(stages):
        if count > max_states or is_raised(flag):
            return states[:count], starts[: k + 1]
        taking, taking_end, skipping, skipping_end = starts[k], count, starts[stage[SKIP]], starts[stage[SKIP] + 1]
        most, steps = taking_end - taking + skipping_end - skipping, np.int64(0)
        states, stairs = with_room(states, count, count + most), with_room(stairs, steps, most + 1)
        for _ in range(most):
            takes = skipping == skipping_end
            if (
                taking < taking_end and not takes
            ):  # Of equal weights the better score goes first, to dominate the other.
                lead = states[skipping, WEIGHT] - states[taking, WEIGHT] - stage[WEIGHT]
                gain = a * (states[taking, FIRST] + stage[FIRST] - states[skipping, FIRST])
                gain += b * (states[taking, SECOND] + stage[SECOND] - states[skipping, SECOND])
                takes = lead > 0 or (lead == 0 and gain > 0)
            source = taking if takes else skipping
            taking, skipping = taking + takes, skipping + 1 - takes
            for column in range(SOURCE):
                states[count, column] = states[source, column] + takes * stage[column]
            weight, first, second = states[count, WEIGHT], states[count, FIRST], states[count, SECOND]
            if weight > stage[ROOM] or a * first + b * second - price * weight < stage[LEAST_VALUE]:
                continue
            if len(completions):
                beyond = first_at_least(completions, stage[START], stage[END], stage[ROOM] - weight + 1)
                if beyond == stage[START] or a * first + b * second + completions[beyond - 1, 1] < stage[LEAST_SCORE]:
                    continue
            if not is_covered(stairs, steps, first, second):
                steps = add_step(stairs, steps, first, second, count)
                states[count, SOURCE], count = 2 * source + takes, count + 1
        starts[k + 2] = count
    return states[:count], starts


@kernel
def _taken(states: np.ndarray, stages: np.ndarray, last: np.ndarray) -> np.ndarray:
    """For each of these final states, which stages' nodes it took."""
    taken = np.zeros((len(last), len(stages)), np.bool_)
    for row, state in enumerate(last):
        done = len(stages)
        while done:
            state, took = divmod(states[state, SOURCE], 2)
            taken[row, done - 1] = took
            done = done - 1 if took else stages[done - 1, SKIP]
    return taken
