"""The paper's approximation algorithms, and the two heuristics built on them."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from bikp.grouped.cuts import fraction_cuts
from bikp.grouped.linear import LinearSelector
from bikp.grouped.packing import assign_greedily, swap_optimal
from bikp.grouped.problem import GroupedInstance, Outcome, tighter_bound
from bikp.grouped.selection import Selector
from bikp.support.monitor import Monitor

# Each algorithm's number of constraints; the linear relaxation has no integer program.
ALGORITHMS = {"lp": 0, "kp": 1, "2mkp": 2, "3mkp": 3, "100mkp": 100}
# Heuristic 2's total capacities, in percent (Section 9.4).
PERCENTAGES = range(75, 126, 5)

AnySelector = LinearSelector | Selector


def selector_for(instance: GroupedInstance, algorithm: str, monitor: Monitor) -> AnySelector:
    if algorithm == "lp":
        return LinearSelector(instance)
    return Selector(instance, fraction_cuts(instance, ALGORITHMS[algorithm]), monitor)


def guarantee(instance: GroupedInstance, algorithm: str) -> Fraction:
    """The largest excess that an algorithm can give: β of Table 2, times the largest capacity."""
    largest, constraints = int(instance.capacities.max()), ALGORITHMS[algorithm]
    strongest = 3 if instance.capacities.min() == largest else 2
    return Fraction(largest, min(constraints, strongest)) if constraints else Fraction(2 * largest)


def approximate(
    selector: AnySelector, monitor: Monitor, swaps: bool = True, total_capacity: int | None = None
) -> Outcome:
    """Select groups, assign their items greedily, and improve by swaps. Capacities may be exceeded."""
    instance = selector.instance
    packing = assign_greedily(
        instance, selector.select(instance.total_capacity if total_capacity is None else total_capacity)
    )
    if swaps:
        packing = swap_optimal(instance, packing, monitor)
    return _outcome(packing, selector, monitor)


def _outcome(packing: np.ndarray, selector: AnySelector, monitor: Monitor) -> Outcome:
    bound, is_doubted = tighter_bound(selector.instance.reward(packing), selector.bound, selector.doubted_bound)
    return Outcome(packing, bound, selector.cut_short or monitor.stopped, is_doubted)


def heuristic_1(selector: AnySelector, monitor: Monitor) -> Outcome:
    """Bisect on the total capacity, and return the last packing that exceeded no capacity."""
    instance = selector.instance
    left, right, packing = 0, instance.total_capacity, instance.nothing()
    while left <= right and not monitor.stopped:
        total_capacity = (left + right) // 2
        candidate = approximate(selector, monitor, total_capacity=total_capacity)
        if instance.excess(candidate.packing) > 0:
            right = total_capacity - 1
            continue
        left = total_capacity + 1
        if not monitor.stopped or instance.reward(candidate.packing) > instance.reward(packing):
            packing = candidate.packing
    return _outcome(packing, selector, monitor)


def feasible_plans(instance: GroupedInstance, monitor: Monitor) -> Iterator[Outcome]:
    """Heuristic 1 with each algorithm, the quickest and the usually best first."""
    for algorithm in sorted(ALGORITHMS, key=lambda name: name not in ("lp", "2mkp")):
        yield heuristic_1(selector_for(instance, algorithm, monitor), monitor)


def heuristic_2(selector: AnySelector, monitor: Monitor) -> Iterator[Outcome]:
    """A packing for each of the eleven total capacities, the largest first because it often answers the next."""
    for percentage in reversed(PERCENTAGES):
        yield approximate(selector, monitor, total_capacity=selector.instance.total_capacity * percentage // 100)
        if monitor.stopped:
            return


def best_of(instance: GroupedInstance, outcomes: list[Outcome]) -> Outcome:
    """The paper's "Best": the least overload, then the largest reward."""
    packings: list[np.ndarray] = [outcome.packing for outcome in outcomes]
    best = min(packings, key=lambda packing: (max(instance.excess(packing), 0), -instance.reward(packing)))
    bound, is_doubted = min((outcome.bound, outcome.is_doubted) for outcome in outcomes)
    return Outcome(best, bound, any(outcome.cut_short for outcome in outcomes), is_doubted)
