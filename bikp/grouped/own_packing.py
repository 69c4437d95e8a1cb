"""A user's own method for grouped items: nothing that it returns is taken on trust."""

import inspect
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bikp.grouped.linear import LinearSelector
from bikp.grouped.plan import Plan
from bikp.grouped.problem import GroupedKnapsack, Outcome
from bikp.support.errors import InputError


def checked_plan(
    function: Callable[..., Any],
    problem: GroupedKnapsack,
    settings: dict[str, Any],
    overflow: bool,
    time_limit: float | None,
) -> Plan:
    """Score the packing that `function` returns. It gets `overflow` and `time_limit` if it names them."""
    name, signature = getattr(function, "__name__", "the method"), inspect.signature(function)
    keywords = settings | ({"overflow": overflow} if "overflow" in signature.parameters else {})
    if time_limit is not None:
        if "time_limit" not in signature.parameters:
            raise InputError(f"{name} has no parameter called time_limit, and cannot be stopped from outside")
        keywords["time_limit"] = time_limit
    try:
        signature.bind(problem, **keywords)
    except TypeError as error:
        raise InputError(f"{name} cannot be called with a problem and these settings: {error}") from None
    packing = _as_packing(function(problem, **keywords), problem, name)
    _check_groups(packing, problem, name)
    plan = Plan(problem, Outcome(packing, LinearSelector(problem.instance).bound, cut_short=False))
    if not overflow:
        _check_loads(plan, name)
    return plan


def _as_packing(returned: Any, problem: GroupedKnapsack, name: str) -> np.ndarray:
    size, last = len(problem.items), len(problem.instance.capacities) - 1
    returned = getattr(returned, "knapsack_of", returned)  # A `Plan` will do.
    wanted = f"{name} must return {size} numbers: each item's knapsack, or -1"
    try:
        places = np.array(list(returned) if isinstance(returned, Iterator) else returned)
    except ValueError:
        raise InputError(f"{wanted}; it returned rows of different lengths") from None
    if places.shape != (size,):
        raise InputError(f"{wanted}; it returned {f'the shape {places.shape}' if places.ndim else repr(returned)}")
    for item, place in zip(problem.items, places.tolist(), strict=True):
        # True and False would pass for knapsacks 1 and 0.
        if isinstance(place, bool) or place not in range(-1, last + 1):
            raise InputError(
                f"{name} puts item {item!r} in knapsack {place!r}, but that must be a whole number from 0 to {last}, "
                "or -1 to leave it out"
            )
    return places.astype(np.int64)


def _check_groups(packing: np.ndarray, problem: GroupedKnapsack, name: str) -> None:
    chosen, groups, items = problem.instance.chosen(packing), problem.group_names, problem.items
    for item in np.flatnonzero(chosen[problem.groups] & (packing < 0)).tolist():
        group = groups[problem.groups[item]]
        raise InputError(f"{name} takes only part of group {group!r}: it leaves out item {items[item]!r}")
    for missing in np.flatnonzero(problem.required & ~chosen):
        raise InputError(f"{name} leaves out group {groups[missing]!r}, which is required")
    for item in np.flatnonzero(packing >= 0).tolist():
        if problem.only is not None and not problem.only[item, packing[item]]:
            place = problem.knapsack_in_words(packing[item])
            raise InputError(f"{name} puts item {items[item]!r} in {place}, where it may not go")
    first_in: dict[tuple[int, int], int] = {}
    for item in np.flatnonzero(packing >= 0).tolist() if problem.apart else ():
        other = first_in.setdefault((problem.groups[item], packing[item]), item)
        if other != item:
            raise InputError(
                f"{name} puts items {items[other]!r} and {items[item]!r} in knapsack {packing[item]}, but the items "
                f"of group {groups[problem.groups[item]]!r} must be apart"
            )


def _check_loads(plan: Plan, name: str) -> None:
    problem = plan.problem
    loads, limits = np.atleast_2d(plan.loads), np.atleast_2d(problem.capacities)
    for resource, (_, capacities) in enumerate(problem.instance.resources[: len(problem.resources)]):
        for knapsack in np.flatnonzero(problem.instance.loads(plan.knapsack_of, resource) > capacities):
            raise InputError(
                f"{name} overloads knapsack {knapsack}: its {problem.resources[resource]} is "
                f"{loads[resource, knapsack]}, and its capacity {limits[resource, knapsack]}. "
                "overflow=True allows that"
            )
