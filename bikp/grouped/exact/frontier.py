"""The exact trade-off: the best reward for each excess."""

from collections import deque

import numpy as np

from bikp.grouped.exact.proof import Heuristics
from bikp.grouped.exact.required import NoPlan, best_plan_with
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.support.monitor import Monitor

# Against the clock, one hard excess may take only this share of the time that is left.
TIME_SHARE = 1 / 3


def exact_frontier(
    instance: GroupedInstance,
    max_excess: int,
    monitor: Monitor,
    heuristics: Heuristics,
    required: np.ndarray | None = None,
) -> tuple[dict[int, Outcome], bool]:
    """The best plan within each of some excesses, and whether those are proved to hold the whole frontier.

    The best reward never falls as the excess grows, so a range with equal rewards at its ends needs no search.
    The frontier starts where the required groups fit. If they were not packed at any excess, this raises `NoPlan`.
    """
    found: dict[int, Outcome] = {}
    failures: dict[int, NoPlan] = {}

    def solve(excess: int) -> tuple[int, int]:
        """The excess that the best plan really uses, and its reward: -1 if there is no plan."""
        if excess not in found and excess not in failures:
            widened = instance._replace(capacities=instance.capacities + excess)
            part = monitor.for_part(TIME_SHARE if max_excess else 1)
            try:
                found[excess] = best_plan_with(required, widened, part, heuristics)
            except NoPlan as failure:
                failures[excess] = failure
        if excess in failures:
            return excess, -1
        packing = found[excess].packing
        return instance.excess(packing), instance.reward(packing)

    # A range runs from an excess that was allowed to one that was used.
    ranges = deque([(0, solve(0)[1], *solve(max_excess))])
    if not found:
        raise failures[max_excess]
    while ranges and not monitor.stopped:
        low, low_reward, high, high_reward = ranges.popleft()
        if high - low > 1 and high_reward > low_reward:
            middle = (low + high) // 2
            used, reward = solve(middle)
            ranges += [(low, low_reward, used, reward), (middle, reward, high, high_reward)]
        monitor.progress = 1 - sum(max(end - start, 0) for start, _, end, _ in ranges) / max(max_excess, 1)
    are_proved = all(instance.reward(own.packing) == own.bound and not own.is_doubted for own in found.values())
    return found, not ranges and are_proved and all(failure.is_proved for failure in failures.values())
