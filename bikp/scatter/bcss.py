"""BCSS, the bi-criteria scatter search of Section 3, with a function for each of its five components."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from bikp.scatter.greedy import ratios, room_left
from bikp.scatter.moves import add_items, combination_moves, remove_items
from bikp.scatter.multipliers import NORM, Surrogate, best_surrogate
from bikp.support.archive import Archive, non_dominated
from bikp.support.errors import InputError
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice, check_count

# The repairs of Section 3.2: what an item's profit is divided by, for each constraint or for all alike.
REPAIRS: dict[str, Callable[[Instance, Surrogate], np.ndarray]] = {
    "most violated": lambda instance, surrogate: instance.weights,
    "surrogate": lambda instance, surrogate: surrogate.weights,
    "maximum ratio": lambda instance, surrogate: instance.weights.min(axis=0),
}
REPAIR = "most violated"


def bcss_front(
    instance: Instance,
    monitor: Monitor,
    *,
    iterations: int = 30,
    reference_size: int = 30,
    multiplier_iterations: int = 50,
    rule: int = 2,
    norm: str = NORM,
    repair: str = REPAIR,
    on_iteration: Callable[[int, np.ndarray], object] | None = None,
) -> tuple[Archive, bool]:
    """Procedure Overall_Scatter_Search_MDKP, with the settings of Table II. It draws no random numbers."""
    check_count(iterations, "iterations", least=0)
    check_count(reference_size, "reference_size", least=2)
    check_count(multiplier_iterations, "multiplier_iterations")
    check_choice(repair, "repair", REPAIRS)
    if not (on_iteration is None or callable(on_iteration)):
        raise InputError(f"on_iteration must be a function of the iteration and the points; got {on_iteration!r}")
    surrogate = best_surrogate(instance, multiplier_iterations, rule, monitor, norm)
    initial = improvement_method(instance, surrogate, diversification_method(surrogate), monitor, repair)
    return search(instance, initial, iterations, reference_size, monitor, on_iteration), False


def search(
    instance: Instance,
    initial: Archive,
    iterations: int,
    reference_size: int,
    monitor: Monitor,
    on_iteration: Callable[[int, np.ndarray], object] | None = None,
    select: Callable[[Archive, int], Archive] | None = None,
    combine: Callable[..., Iterator[Archive]] | None = None,
) -> Archive:
    """The main loop of Section 3.6. `select` and `combine` stand in for the methods of Sections 3.3 and 3.5."""
    select, combine = select or reference_set_update_method, combine or combination_method
    archive = non_dominated([Archive.empty_knapsack(instance), initial])
    weights, richest_first = instance.weights_by_item(), np.argsort(-instance.profits, axis=1, kind="stable")
    tabu_list: set[bytes] = set()
    if on_iteration is not None:
        on_iteration(0, archive.points)
    for iteration in range(iterations):
        monitor.progress = iteration / iterations
        found: list[Archive] = []
        for pair in subset_generation_method(select(archive, reference_size), tabu_list):
            if monitor.stopped:
                break
            found.extend(combine(instance, weights, richest_first, pair, monitor))
        if not found:
            break  # Every pair is tabu, so no later iteration could differ.
        archive = non_dominated([archive, *found])
        if on_iteration is not None:
            on_iteration(iteration + 1, archive.points)
    return archive


def diversification_method(surrogate: Surrogate) -> Iterator[np.ndarray]:
    """Section 3.1: each extreme point of the surrogate frontier, without and then with its fractional item.

    >>> from bikp import scatter
    >>> trials = diversification_method(scatter.surrogate(scatter.example_1(), [1, 1, 1, 1]))
    >>> [np.flatnonzero(next(trials)).tolist() for _ in range(2)]
    [[2, 5, 6, 9], [2, 4, 5, 6, 9]]
    """
    for solution, item in zip(surrogate.frontier.solutions, surrogate.frontier.break_items, strict=True):
        yield solution
        if item >= 0:
            yield solution | (np.arange(len(solution)) == item)


def improvement_method(
    instance: Instance, surrogate: Surrogate, trials: Iterator[np.ndarray], monitor: Monitor, repair: str = REPAIR
) -> Archive:
    """Section 3.2: repair and refill each trial solution, once for each criterion."""
    weights, capacity = instance.weights_by_item(), instance.capacity
    burdens = np.broadcast_to(REPAIRS[repair](instance, surrogate), instance.weights.shape)
    criteria = []
    for profits in instance.profits:
        worst_first = np.argsort(ratios(profits, burdens), axis=1, kind="stable")
        best_first = np.argsort(-ratios(profits, surrogate.weights), kind="stable")[: (profits >= 0).sum()]
        criteria.append((profits, worst_first, best_first))
    points, packed = [], []
    for trial in trials:
        trial_room = room_left(weights, capacity, trial)
        for profits, worst_first, best_first in criteria:
            solution, room = trial.copy(), trial_room.copy()
            remove_items(weights, capacity, solution, room, worst_first)
            add_items(profits, weights, solution, room, best_first)
            points.append(instance.profits @ solution)
            packed.append(np.packbits(solution))
        if monitor.stopped:
            break
    return Archive(np.array(points), np.array(packed))


def reference_set_update_method(archive: Archive, size: int) -> Archive:
    """Section 3.3: group the solutions by Hamming distance from the best in z2, and take the middle of each group."""
    distances = np.bitwise_count(archive.packed ^ archive.packed[0]).sum(axis=1)
    groups = np.array_split(np.argsort(distances, kind="stable"), min(size, len(distances)))
    return archive.take(np.array([group[len(group) // 2] for group in groups]))


def subset_generation_method(reference_set: Archive, tabu_list: set[bytes]) -> Iterator[Archive]:
    """Section 3.4: the consecutive pairs whose points are not on the tabu list, which they then join."""
    for rows in pairwise(range(len(reference_set.points))):
        pair = reference_set.take(np.array(rows))
        if pair.points.tobytes() not in tabu_list:
            tabu_list.add(pair.points.tobytes())
            yield pair


def combination_method(
    instance: Instance, weights: np.ndarray, richest_first: np.ndarray, pair: Archive, monitor: Monitor
) -> Iterator[Archive]:
    """Section 3.5: the best single exchanges from each solution of a pair toward the other."""
    solutions = pair.solutions(instance.size)
    for start, guide in ((0, 1), (1, 0)):
        moves = combination_moves(
            weights, instance.capacity, richest_first, solutions[start], solutions[guide], monitor.flag
        )
        yield exchanged(instance, pair, start, moves)


def exchanged(instance: Instance, archive: Archive, row: int, moves: np.ndarray) -> Archive:
    """A solution of the archive after each of these moves, which are rows (entering, leaving)."""
    points, packed = (np.repeat(rows[row : row + 1], len(moves), axis=0) for rows in archive)
    for items, sign in zip(moves.T, (1, -1), strict=True):
        points += sign * instance.profits[:, items].T
        packed[np.arange(len(moves)), items >> 3] ^= (128 >> (items & 7)).astype(np.uint8)
    return Archive(points, packed)
