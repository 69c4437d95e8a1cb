"""MOGLS, the multiple-objective genetic local search of Jaszkiewicz (2002)."""

from typing import NamedTuple

import numpy as np

from bikp.scatter.genetic import by_size, mutations, point_of
from bikp.scatter.greedy import drop_until_feasible, fill, ratios, room_left
from bikp.scatter.tchebycheff import Aim, refill, regret, repair
from bikp.support.archive import Archive, non_dominated
from bikp.support.instance import Instance
from bikp.support.kernel import is_covered, is_raised, kernel
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice, check_count

# Weights are drawn from this many even levels, so that the items are sorted once for each level, not at each step.
LEVELS = 501
# The author's library puts the reference point this share of the front's range beyond its best values.
MARGIN = 0.1


class _Variant(NamedTuple):
    linear_selection: bool
    linear_repair: bool
    crossover: str
    mutation: float
    generations: int
    greedy: bool = True  # whether it builds its starts and refills its children


VARIANTS = {
    "tchebycheff": _Variant(False, False, "uniform", 0.01, 50),
    "no refill": _Variant(False, False, "uniform", 0.01, 500, greedy=False),
    "hybrid": _Variant(False, True, "uniform", 0.0, 500),
    "linear": _Variant(True, True, "one-point", 0.01, 500),
}


class _Rules(NamedTuple):
    """The flags of a variant that a step needs."""

    linear_selection: bool
    linear_repair: bool
    greedy: bool


class _Items(NamedTuple):
    profits: np.ndarray
    weights: np.ndarray
    capacity: np.ndarray
    orders: np.ndarray  # for each level, by falling linear ratio
    worthwhile: np.ndarray  # for each level, how many items gain anything


class _CurrentSet(NamedTuple):
    """A queue of the latest solutions to have been accepted, and the non-dominated points so far."""

    solutions: np.ndarray
    points: np.ndarray
    accepted: int
    front: np.ndarray


class _Draws(NamedTuple):
    uniform: np.ndarray  # for the weights and the two parents
    from_first: np.ndarray
    mutated: np.ndarray


def mogls_front(
    instance: Instance,
    monitor: Monitor,
    *,
    seed: int = 0,
    generations: int | None = None,
    starts: int | None = None,
    elite: int = 20,
    variant: str = "tchebycheff",
    crossover: str | None = None,
) -> tuple[Archive, bool]:
    """Every non-dominated point met in `generations` × `starts` steps.

    Each step draws weights, crosses two of the `elite` best solutions under them, and repairs and refills the child
    greedily. The "tchebycheff" variant does all of that by Tchebycheff functions, as the 2004 paper describes.
    "hybrid" selects by them but repairs and refills by weighted sums, and "linear" uses weighted sums throughout.
    "no refill" is the Tchebycheff variant that only repairs, and starts from random solutions.
    """
    check_choice(variant, "variant", VARIANTS)
    settings = VARIANTS[variant]
    generations = settings.generations if generations is None else generations
    starts = by_size(instance.size, (150, 200, 250)) if starts is None else starts
    check_choice(crossover := crossover or settings.crossover, "crossover", ("uniform", "one-point"))
    check_count(generations, "generations", least=0)
    check_count(starts, "starts")
    check_count(elite, "elite", least=2)
    rng, size = np.random.default_rng(seed), instance.size
    archive = Archive.empty_knapsack(instance)
    orders, worthwhile = np.empty((LEVELS, size), np.int64), np.empty(LEVELS, np.int64)
    items = _Items(instance.profits, instance.weights_by_item(), instance.capacity, orders, worthwhile)
    total_weights = instance.weights.sum(axis=0)
    for level, share in enumerate(np.linspace(0, 1, LEVELS)):
        if monitor.stopped:
            return archive, False
        scores = share * instance.profits[0] + (1 - share) * instance.profits[1]
        orders[level], worthwhile[level] = np.argsort(-ratios(scores, total_weights), kind="stable"), (scores > 0).sum()
    if settings.greedy and not settings.linear_repair:  # Its first reference point needs the best of each criterion.
        ends = np.zeros((2, size), bool)
        for solution, level in zip(ends, (0, -1), strict=True):
            fill(items.weights, solution, instance.capacity.copy(), orders[level, : worthwhile[level]])
        archive = non_dominated([archive, Archive.of(instance, ends)])

    current, points, accepted = np.zeros((elite * starts, size), bool), np.zeros((2, elite * starts)), 0
    for generation in range(generations + 1):
        monitor.progress = generation / (generations + 1)
        if crossover == "one-point":
            from_first = np.arange(size) < rng.integers(1, max(size, 2), (starts, 1))
        else:
            from_first = rng.integers(2, size=(starts, size), dtype=bool)
        start_rate = 0.0 if settings.greedy else 0.5
        mutated = mutations(rng, (starts, size), settings.mutation if generation else start_rate)
        children, child_points, accepted = _steps(
            items,
            _CurrentSet(current, points, accepted, archive.points),
            _Draws(rng.random((starts, 3)), from_first, mutated),
            elite if generation else 0,
            _Rules(settings.linear_selection, settings.linear_repair, settings.greedy),
            monitor.flag,
        )
        archive = non_dominated([archive, Archive(child_points, np.packbits(children, axis=1))])
        if monitor.stopped:
            break
    return archive, False


@kernel
def _steps(
    items: _Items, known: _CurrentSet, chance: _Draws, elite: int, rules: _Rules, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray, int]:
    """A step for each row of the draws. With no `elite`, each makes a starting solution from its mutations."""
    profits, weights, capacity, orders, worthwhile = items
    current, points, accepted, front = known
    draws, from_first, mutated = chance
    linear, linear_repair, greedy = rules
    children, child_points = np.zeros(mutated.shape, np.bool_), np.zeros((len(draws), 2), np.int64)
    best, regrets = np.empty(elite + 1, np.int64), np.empty(len(current))
    best_first, best_second = float(front[-1, 0]), float(front[0, 1])
    for step in range(len(draws)):
        if is_raised(flag):
            break
        level = int(draws[step, 0] * len(orders))
        share, child = level / (len(orders) - 1), children[step]
        aim = Aim(best_first, best_second, share, 1 - share)
        if not linear_repair:
            wide, high = max(best_first - front[0, 0], 1.0), max(best_second - front[-1, 1], 1.0)
            margin = MARGIN if elite else 0.0
            aim = Aim(best_first + margin * wide, best_second + margin * high, share / wide, (1 - share) / high)
        count = 0
        if elite:
            for k in range(min(accepted, len(current))):
                regrets[k] = regret(aim, points[0, k], points[1, k], linear)
            count = _least(regrets[: min(accepted, len(current))], best)
            first = int(draws[step, 1] * count)
            second = (first + 1 + int(draws[step, 2] * (count - 1))) % count
            mother, father = current[best[first]], current[best[second]]
            for item in range(len(child)):
                inherited = (from_first[step, item] & mother[item]) | (~from_first[step, item] & father[item])
                child[item] = inherited ^ mutated[step, item]
        else:
            for item in range(len(child)):
                child[item] = mutated[step, item]
        room = room_left(weights, capacity, child)
        if linear_repair:
            drop_until_feasible(weights, child, room, orders[level])
            fill(weights, child, room, orders[level, : worthwhile[level]])
        else:
            repair(profits, weights, child, room, aim)
            if greedy:
                refill(profits, weights, child, room, aim)
        z1, z2 = child_points[step, 0], child_points[step, 1] = point_of(profits, child)
        accept = count < elite or not elite or regret(aim, z1, z2, linear) < regrets[best[count - 1]]
        accept |= not (linear_repair or is_covered(front, len(front), z1, z2))
        for k in best[:count]:
            accept &= points[0, k] != z1 or points[1, k] != z2
        if accept:
            slot = accepted % len(current)
            current[slot], points[0, slot], points[1, slot] = child, z1, z2
            accepted += 1
        best_first, best_second = max(best_first, float(z1)), max(best_second, float(z2))
    return children, child_points, accepted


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
