"""MOGLS, the multiple-objective genetic local search of Jaszkiewicz (2002)."""

from typing import NamedTuple

import numpy as np

from bikp.archive import Archive, non_dominated
from bikp.errors import InputError
from bikp.greedy import drop_until_feasible, fill, ratios, room_left
from bikp.kernel import is_raised, kernel
from bikp.knapsack import Instance
from bikp.monitor import Monitor
from bikp.scaling import check_count
from bikp.scatter.genetic import by_size, mutations, point_of

# Weights are drawn from this many even levels, so that the items are sorted once for each level, not at each step.
LEVELS = 501
LINEAR_MUTATION = 0.01


class _Items(NamedTuple):
    profits: np.ndarray
    weights: np.ndarray
    capacity: np.ndarray
    orders: np.ndarray
    worthwhile: np.ndarray


class _CurrentSet(NamedTuple):
    solutions: np.ndarray
    points: np.ndarray
    accepted: int
    ideal: np.ndarray


class _Draws(NamedTuple):
    uniform: np.ndarray
    from_first: np.ndarray
    mutated: np.ndarray


def mogls_front(
    instance: Instance,
    monitor: Monitor,
    *,
    seed: int = 0,
    generations: int = 500,
    starts: int | None = None,
    elite: int = 20,
    variant: str = "tchebycheff",
) -> tuple[Archive, bool]:
    """Every non-dominated point met in `generations` × `starts` steps.

    Each step draws weights, crosses two of the `elite` best solutions under them, and repairs and refills the child
    greedily. The "tchebycheff" variant uses Tchebycheff functions and uniform crossover; "linear" uses weighted
    sums, one-point crossover and mutation.
    """
    starts = by_size(instance.size, (150, 200, 250)) if starts is None else starts
    check_count(generations, "generations", least=0)
    check_count(starts, "starts")
    check_count(elite, "elite", least=2)
    if variant not in ("tchebycheff", "linear"):
        raise InputError(f"variant must be 'tchebycheff' or 'linear'; got {variant!r}")
    rng, size, weights = np.random.default_rng(seed), instance.size, instance.weights_by_item()
    archive = Archive.empty_knapsack(instance)
    orders, worthwhile = np.empty((LEVELS, size), np.int64), np.empty(LEVELS, np.int64)
    total_weights = instance.weights.sum(axis=0)
    for level, share in enumerate(np.linspace(0, 1, LEVELS)):
        if monitor.stopped:
            return archive, False
        scores = share * instance.profits[0] + (1 - share) * instance.profits[1]
        orders[level], worthwhile[level] = np.argsort(-ratios(scores, total_weights), kind="stable"), (scores > 0).sum()

    # The current set is a queue of the latest solutions to have been accepted.
    current, points, accepted = np.zeros((elite * starts, size), bool), np.zeros((2, elite * starts)), 0
    for generation in range(generations + 1):
        monitor.progress = generation / (generations + 1)
        if variant == "linear":
            from_first = np.arange(size) < rng.integers(1, max(size, 2), (starts, 1))
            mutated = mutations(rng, (starts, size), LINEAR_MUTATION * (generation > 0))
        else:
            from_first, mutated = rng.integers(2, size=(starts, size), dtype=bool), np.zeros((starts, size), bool)
        children, child_points, accepted = _steps(
            _Items(instance.profits, weights, instance.capacity, orders, worthwhile),
            _CurrentSet(current, points, accepted, archive.points.max(axis=0)),
            _Draws(rng.random((starts, 3)), from_first, mutated),
            elite if generation else 0,
            variant == "linear",
            monitor.flag,
        )
        archive = non_dominated([archive, Archive(child_points, np.packbits(children, axis=1))])
        if monitor.stopped:
            break
    return archive, False


@kernel
def _steps(
    items: _Items,
    current_set: _CurrentSet,
    chance: _Draws,
    elite: int,
    linear: bool,
    flag: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, int]:
    """A step for each row of `draws`. With no `elite`, each builds a starting solution greedily from nothing."""
    profits, weights, capacity, orders, worthwhile = items
    current, points, accepted, ideal = current_set
    draws, from_first, mutated = chance
    children, child_points = np.zeros(mutated.shape, np.bool_), np.zeros((len(draws), 2), np.int64)
    best, regrets = np.empty(elite + 1, np.int64), np.empty(len(current))
    for step in range(len(draws)):
        if is_raised(flag):
            break
        level = int(draws[step, 0] * len(orders))
        share, child = level / (len(orders) - 1), children[step]
        count = 0
        if elite:
            for k in range(min(accepted, len(current))):
                regrets[k] = _regret(points[0, k], points[1, k], ideal[0], ideal[1], share, linear)
            count = _least(regrets[: min(accepted, len(current))], best)
            first = int(draws[step, 1] * count)
            second = (first + 1 + int(draws[step, 2] * (count - 1))) % count
            mother, father = current[best[first]], current[best[second]]
            for item in range(len(child)):
                inherited = (from_first[step, item] & mother[item]) | (~from_first[step, item] & father[item])
                child[item] = inherited ^ mutated[step, item]
        room = room_left(weights, capacity, child)
        drop_until_feasible(weights, child, room, orders[level])
        fill(weights, child, room, orders[level, : worthwhile[level]])
        z1, z2 = child_points[step, 0], child_points[step, 1] = point_of(profits, child)
        accept = (
            count < elite or not elite or _regret(z1, z2, ideal[0], ideal[1], share, linear) < regrets[best[count - 1]]
        )
        for k in best[:count]:
            accept &= points[0, k] != z1 or points[1, k] != z2
        if accept:
            slot = accepted % len(current)
            current[slot], points[0, slot], points[1, slot] = child, z1, z2
            accepted += 1
        ideal[0], ideal[1] = max(ideal[0], z1), max(ideal[1], z2)
    return children, child_points, accepted


@kernel
def _regret(first: float, second: float, best_first: int, best_second: int, share: float, linear: bool) -> float:
    a, b = share * (best_first - first), (1 - share) * (best_second - second)
    return a + b if linear else max(a, b)


@kernel
def _least(values: np.ndarray, best: np.ndarray) -> int:
    """Fill all but the last place of `best` with the indices of the least values, and return how many there are."""
    count, limit = 0, np.inf
    for k in range(len(values) - 1, -1, -1):  # Later solutions are better, so the limit tightens early.
        if values[k] < limit:
            place = count
            while place and values[best[place - 1]] > values[k]:
                best[place] = best[place - 1]
                place -= 1
            best[place] = k
            count = min(count + 1, len(best) - 1)
            if count == len(best) - 1:
                limit = values[best[count - 1]]
    return count
