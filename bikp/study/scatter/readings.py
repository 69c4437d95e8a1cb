"""Rival readings of what the paper leaves open, each of which changes one thing, on the authors' own instances."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from bikp.scatter import bcss, original_instance, quality
from bikp.scatter.moves import combination_moves
from bikp.scatter.multipliers import PAPERS_NORM, Norm, Surrogate, best_surrogate
from bikp.study.experiment import Experiment, Tables
from bikp.study.parallel import Task
from bikp.study.scatter.inputs import shuffled
from bikp.study.scatter.measure import ITERATIONS, MULTIPLIER_ITERATIONS, REFERENCE_SIZE, table_ii_columns
from bikp.support.archive import Archive, joined
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice, check_count


def improve_both_roundings(instance: Instance, surrogate: Surrogate) -> Archive:
    return bcss.improvement_method(instance, surrogate, bcss.diversification_method(surrogate), Monitor())


def improve_in_a_chain(instance: Instance, surrogate: Surrogate) -> Archive:
    """The fractional item joins the solution that was already refilled, as the listing can be read."""
    filled = bcss.improvement_method(instance, surrogate, iter(surrogate.frontier.solutions), Monitor())
    trials = filled.solutions(instance.size) | (
        np.arange(instance.size) == surrogate.frontier.break_items.repeat(2)[:, None]
    )
    again = bcss.improvement_method(instance, surrogate, iter(trials), Monitor())
    rows = np.arange(len(trials))
    return joined([filled, again.take(2 * rows + rows % 2)])  # Each keeps to its criterion.


def select_from_equal_groups(archive: Archive, size: int) -> Archive:
    """The groups have exactly one size, so the furthest solutions are in none."""
    order = np.argsort(np.bitwise_count(archive.packed ^ archive.packed[0]).sum(axis=1), kind="stable")
    width = max(len(order) // size, 1)
    return archive.take(order[width // 2 :: width][:size])


def select_from_the_other_end(archive: Archive, size: int) -> Archive:
    return bcss.reference_set_update_method(archive.take(np.arange(len(archive.points))[::-1]), size)


def combine_one_way(*arguments: object) -> Iterator[Archive]:
    yield next(bcss.combination_method(*arguments))  # type: ignore[arg-type]


def combine_as_listed(
    instance: Instance, weights: np.ndarray, richest_first: np.ndarray, pair: Archive, monitor: Monitor, inserts: bool
) -> Iterator[Archive]:
    """The listing's second loop does nothing, or, if it `inserts`, keeps its arg max: the richest item leaves."""
    moves, solutions = partial(combination_moves, weights, instance.capacity), pair.solutions(instance.size)
    for row, (start, guide) in enumerate((solutions, solutions[::-1])):
        yield bcss.exchanged(instance, pair, row, moves(richest_first, start, start & guide, monitor.flag))
        if inserts:
            reverse = richest_first[:, ::-1].copy()
            yield bcss.exchanged(instance, pair, row, moves(reverse, start, start | guide, monitor.flag))


def scaled_std_c(points: np.ndarray, frontier: np.ndarray) -> float:
    """The root of the squared deviations over the number of points, where the text implies the 20 regions."""
    return quality.std_c(points, frontier) / np.sqrt(len(points) / 20)


def spacing(points: np.ndarray) -> float:
    """Schott's measure, which the paper cites: it takes each point's nearest neighbour in the 1-norm."""
    steps = np.abs(np.diff(points, axis=0)).sum(axis=1)
    return float(np.minimum(np.r_[np.inf, steps], np.r_[steps, np.inf]).std())


class Reading(NamedTuple):
    """The defaults are the settled reading."""

    norm: Norm = PAPERS_NORM
    steps: int = MULTIPLIER_ITERATIONS
    improve: Callable[[Instance, Surrogate], Archive] = improve_both_roundings
    select: Callable[[Archive, int], Archive] = bcss.reference_set_update_method
    combine: Callable[..., Iterator[Archive]] = bcss.combination_method
    std_c: Callable[[np.ndarray, np.ndarray], float] = scaled_std_c
    std_d: Callable[[np.ndarray], float] = quality.std_d


SETTLED = "settled"
RIVALS = {
    SETTLED: Reading(),
    "step: over ‖g‖₂², bikp's default": Reading(norm="2-norm squared"),
    # From u = (1, …, 1), only the first step is m times smaller, since u sums to 1 after it.
    "step: over ‖g‖₂², from u = 1": Reading(norm=lambda g, u: (g**2).sum() * (len(u) if np.ptp(u) == 0 else 1)),
    "step: over ‖g‖₂², multiplying u": Reading(norm=lambda g, u: (g**2).sum() / np.maximum(u, 1e-12)),
    "step: over ‖g‖₁²": Reading(norm="1-norm squared"),
    "step: over ‖g‖₂": Reading(norm="2-norm"),
    "step: none": Reading(steps=1),
    "improvement: in a chain": Reading(improve=improve_in_a_chain),
    "reference set: equal groups": Reading(select=select_from_equal_groups),
    "reference set: from the best z₁": Reading(select=select_from_the_other_end),
    "combination: one way": Reading(combine=combine_one_way),
    "combination: no second loop": Reading(combine=partial(combine_as_listed, inserts=False)),
    "combination: the richest leaves": Reading(combine=partial(combine_as_listed, inserts=True)),
    "STD-C: as the text says": Reading(std_c=quality.std_c),
    "STD-C: over the points' own range": Reading(std_c=lambda points, frontier: scaled_std_c(points, points)),
    "STD-D: Schott's spacing": Reading(std_d=spacing),
}


def reading_tasks(size: int, constraints: int, count: int, readings: list[str], orders: int) -> list[Task]:
    """The settled reading in each order of the items, and these others in the authors' order."""
    original_instance(size, constraints, count - 1)  # Raises before anything runs.
    check_count(orders, "orders")
    for reading in readings:
        check_choice(reading, "each reading", RIVALS)
    runs = [(SETTLED, order) for order in range(orders)] + [(name, 0) for name in readings if name != SETTLED]
    return [
        {"size": size, "constraints": constraints, "index": index, "reading": reading, "order": order}
        for reading, order in runs
        for index in range(count)
    ]


def measure_reading(size: int, constraints: int, index: int, reading: str, order: int) -> Tables:
    instance, own = shuffled(original_instance(size, constraints, index), 0, order).instance, RIVALS[reading]
    surrogate = best_surrogate(instance, own.steps, norm=own.norm)
    initial, frontier = own.improve(instance, surrogate), surrogate.frontier.points
    points = bcss.search(instance, initial, ITERATIONS, REFERENCE_SIZE, Monitor(), None, own.select, own.combine).points
    spreads = {"std_c": own.std_c(points, frontier), "std_d": own.std_d(points)}
    return {"summary": [table_ii_columns(points, frontier) | spreads]}


EXPERIMENT = Experiment("rival_readings", measure_reading)
EXPERIMENTS = [EXPERIMENT]
