"""SPEA, the Strength Pareto Evolutionary Algorithm of Zitzler and Thiele (1999)."""

import numpy as np

from bikp.scatter.genetic import by_size, check_rate, mutations, point_of
from bikp.scatter.greedy import drop_until_feasible, ratios, room_left
from bikp.support.archive import Archive, non_dominated
from bikp.support.instance import Instance
from bikp.support.kernel import kernel, squared
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_count


def spea_front(
    instance: Instance,
    monitor: Monitor,
    *,
    seed: int = 0,
    generations: int = 500,
    population: int | None = None,
    external: int | None = None,
    crossover: float = 0.8,
    mutation: float = 0.01,
    write_back: bool = True,
) -> tuple[Archive, bool]:
    """Every non-dominated point that a run meets. The two set sizes grow with the number of items by default.

    Without `write_back`, a repair only serves to evaluate a member, which then breeds as it was.
    """
    population = by_size(instance.size, (120, 160, 200)) if population is None else population
    external = by_size(instance.size, (30, 40, 50)) if external is None else external
    check_count(generations, "generations", least=0)
    check_count(population, "population", least=2)
    check_count(external, "external")
    check_rate(crossover, "crossover")
    check_rate(mutation, "mutation")
    rng, weights, best_first = np.random.default_rng(seed), instance.weights_by_item(), repair_order(instance)
    members = rng.random((population, instance.size)) < 0.5
    archive = elite = Archive.empty_knapsack(instance)
    for generation in range(generations + 1):
        monitor.progress = generation / (generations + 1)
        repaired = members if write_back else members.copy()
        points = repair_all(instance.profits, weights, instance.capacity, repaired, best_first)
        archive = non_dominated([archive, Archive(points, np.packbits(repaired, axis=1))])
        elite = non_dominated([elite, Archive(points, np.packbits(members, axis=1))])
        if monitor.stopped:
            break
        elite = elite.take(cluster_centres(elite.points.astype(float), external))
        fitness = strength_fitness(points, elite.points)
        first, second = rng.integers(len(fitness), size=(2, population))
        winners = np.where(fitness[first] <= fitness[second], first, second)
        members = np.concatenate((members, elite.solutions(instance.size)))[winners]
        pairs = population // 2
        _cross_pairs(members, rng.integers(1, max(instance.size, 2), pairs) * (rng.random(pairs) < crossover))
        members ^= mutations(rng, (population, instance.size), mutation)
    return archive, False


def repair_order(instance: Instance) -> np.ndarray:
    """Items by their falling best ratio. As in the original, criterion k goes with constraint k if there are two."""
    profits, weights, _ = instance
    paired = ratios(profits, weights) if len(weights) == 2 else ratios(profits, weights.sum(axis=0))
    return np.argsort(-paired.max(axis=0), kind="stable")


@kernel
def repair_all(
    profits: np.ndarray, weights: np.ndarray, capacity: np.ndarray, members: np.ndarray, best_first: np.ndarray
) -> np.ndarray:
    """Make each member feasible, in place, and return the points."""
    points = np.empty((len(members), 2), np.int64)
    for k in range(len(members)):
        drop_until_feasible(weights, members[k], room_left(weights, capacity, members[k]), best_first)
        points[k, 0], points[k, 1] = point_of(profits, members[k])
    return points


def strength_fitness(points: np.ndarray, elite: np.ndarray) -> np.ndarray:
    """Fitness, lower being better, of the population and then of the external set."""
    covers = (elite[:, :1] >= points[:, 0]) & (elite[:, 1:] >= points[:, 1])
    covered = covers.sum(axis=1)
    return np.concatenate((len(points) + 1 + covered @ covers, covered)) / (len(points) + 1)


@kernel
def cluster_centres(points: np.ndarray, clusters: int) -> np.ndarray:
    """The rows that remain after average-linkage clustering: from each cluster, the one nearest to the rest."""
    count = len(points)
    distance = np.empty((count, count))
    for a in range(count):
        for b in range(count):
            distance[a, b] = np.sqrt(squared(points[a, 0] - points[b, 0]) + squared(points[a, 1] - points[b, 1]))
    linkage, cluster_of, sizes = distance.copy(), np.arange(count), np.ones(count)
    for _ in range(count - clusters):
        least, kept, merged = np.inf, 0, 0
        for a in range(count):
            for b in range(a + 1, count if sizes[a] else 0):
                if sizes[b] and linkage[a, b] < least:
                    least, kept, merged = linkage[a, b], a, b
        for other in range(count):
            total = sizes[kept] * linkage[kept, other] + sizes[merged] * linkage[merged, other]
            linkage[kept, other] = linkage[other, kept] = total / (sizes[kept] + sizes[merged])
            if cluster_of[other] == merged:
                cluster_of[other] = kept
        sizes[kept], sizes[merged] = sizes[kept] + sizes[merged], 0
    centres, spreads = np.full(count, -1), np.full(count, np.inf)
    for a in range(count):
        spread = 0.0
        for b in range(count):
            spread += distance[a, b] * (cluster_of[a] == cluster_of[b])
        if spread < spreads[cluster_of[a]]:
            centres[cluster_of[a]], spreads[cluster_of[a]] = a, spread
    return centres[centres >= 0]


@kernel
def _cross_pairs(members: np.ndarray, cuts: np.ndarray) -> None:
    for pair in range(len(cuts)):
        for item in range(min(cuts[pair], members.shape[1])):
            members[2 * pair, item], members[2 * pair + 1, item] = members[2 * pair + 1, item], members[2 * pair, item]
