"""Groups that every plan must hold: first a packing of those alone, then the best of the others around them.

They earn nothing during the search, which keeps every number as small as the user's own.
"""

import numpy as np

from bikp.grouped.exact.proof import Heuristics
from bikp.grouped.exact.search import best_plan
from bikp.grouped.problem import GroupedInstance, GroupedKnapsack, Outcome
from bikp.knapsack import enumerated
from bikp.support.errors import Infeasible
from bikp.support.monitor import Monitor
from bikp.support.scaling import in_units

# While only the required groups are packed, each earns its size, on a scale up to this.
LARGEST_SIZE = 1000
# For narrowing down which of them conflict.
CONFLICT_SECONDS = 3.0


class NoPlan(Exception):
    """No packing of the required groups was found. `is_proved`: there is none."""

    def __init__(self, is_proved: bool) -> None:
        self.is_proved = is_proved


def best_plan_with(
    required: np.ndarray | None,
    instance: GroupedInstance,
    monitor: Monitor,
    heuristics: Heuristics,
    max_gap: float = 0.0,
    scale: int = 1,
) -> Outcome:
    """`best_plan` among the plans that hold the required groups. Raises `NoPlan` without one."""
    if required is None or not required.any():
        return best_plan(instance, monitor, heuristics, max_gap, scale)
    earned = int(instance.rewards[required].sum())
    start = _packing_of(required, instance, monitor, heuristics)
    rest = instance._replace(rewards=instance.rewards * ~required, required_packing=start)
    outcome = best_plan(rest, monitor, heuristics, max_gap, scale, earned=earned)
    return outcome._replace(bound=outcome.bound + earned)


def _sizes(instance: GroupedInstance) -> np.ndarray:
    """Each group's share of all capacity, summed over the resources."""
    shares = [instance.by_group(weights) / max(capacities.sum(), 1) for weights, capacities in instance.resources]
    return np.sum(shares, axis=0)


def _packing_of(groups: np.ndarray, instance: GroupedInstance, monitor: Monitor, heuristics: Heuristics) -> np.ndarray:
    sizes = _sizes(instance) * groups
    rewards = (1 + LARGEST_SIZE * sizes / (sizes.max() or 1)).astype(np.int64) * groups
    alone, everything = instance._replace(rewards=rewards), int(rewards.sum())
    if _overfilled(instance, groups) or not alone.eligible()[groups].all():
        raise NoPlan(is_proved=True)
    outcome = best_plan(alone, monitor, heuristics, floor=everything - 1, status="packing the required groups")
    if alone.reward(outcome.packing) < everything:
        raise NoPlan(is_proved=outcome.bound < everything and not outcome.is_doubted)
    return np.where(groups[instance.groups], outcome.packing, -1)


def _overfilled(instance: GroupedInstance, groups: np.ndarray) -> list[tuple[int, int, int]]:
    """Each resource of which the groups need more than all knapsacks have, with those two totals."""
    totals = [(weights[groups[instance.groups]].sum(), rooms.sum()) for weights, rooms in instance.resources]
    return [(resource, need, room) for resource, (need, room) in enumerate(totals) if need > room]


def infeasible(problem: GroupedKnapsack, excess: int, monitor: Monitor, heuristics: Heuristics) -> Infeasible:
    """The error for required groups that are proved not to fit, even with this excess."""
    instance = problem.instance._replace(capacities=problem.instance.capacities + excess)
    conflict, minimal = _conflict(problem.required, instance, monitor.for_part(seconds=CONFLICT_SECONDS), heuristics)
    names = tuple(str(problem.group_names[group]) for group in np.flatnonzero(conflict))
    message = f"the required group {names[0]!r} cannot fit"
    if len(names) > 1:
        message = f"the required groups {enumerated(map(repr, names))} cannot fit together"
    if problem.apart:
        message += ", with a group's items kept apart"
    if problem.rounded:
        message += f" (after rounding {enumerated(map(repr, problem.rounded))})"
    if excess:
        message += f", even with an excess of {_amount(excess, problem.weight_scale)}"
    if problem.only is not None:
        message += ", with each item in a knapsack that it may go in"
    overfilled = [own for own in _overfilled(instance, problem.required) if own[0] < len(problem.resources)]
    for resource, *totals in overfilled[:1]:
        need, room = (_amount(total, problem.weight_scales[resource]) for total in totals)
        message += f". In all, the required {problem.resources[resource]} is {need}, and the knapsacks hold {room}"
    return Infeasible(message, names, minimal)


def _amount(whole: int, scale: int) -> str:
    return f"{in_units(np.array([whole]), [scale]).item():,}"


def _conflict(
    required: np.ndarray, instance: GroupedInstance, monitor: Monitor, heuristics: Heuristics
) -> tuple[np.ndarray, bool]:
    """Some required groups that cannot fit together, and whether it is proved that any fewer of them can."""
    for group in np.flatnonzero(required & ~instance._replace(rewards=required.astype(np.int64)).eligible()):
        return np.arange(len(required)) == group, True
    conflict, minimal = required.copy(), True
    for group in np.flatnonzero(required)[np.argsort(_sizes(instance)[required], kind="stable")]:
        if monitor.stopped:
            return conflict, False
        conflict[group] = False
        try:
            _packing_of(conflict, instance, monitor, heuristics)
            conflict[group] = True
        except NoPlan as failure:
            conflict[group] = not failure.is_proved
            minimal &= failure.is_proved
    return conflict, minimal
