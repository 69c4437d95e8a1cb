"""One call for every method."""

import importlib
import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.own_method import checked_front
from bikp.rules import Pieces, Row
from bikp.support.archive import Archive, Result
from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor, check_time_limit, supervise
from bikp.support.scaling import check_count, check_gap

# Each method is imported when asked for, so that importing bikp is quick and no study depends on another's code.
METHODS = {
    "exact": "bikp.exact:exact_front",
    "core": "bikp.cores.approximate:core_front",
    "bcss": "bikp.scatter.bcss:bcss_front",
    "spea": "bikp.scatter.spea:spea_front",
    "mogls": "bikp.scatter.mogls:mogls_front",
}


def solve(
    problem: Knapsack,
    method: str | Callable[..., Any] = "exact",
    all_solutions: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
    max_gap: float = 0.0,
    **settings: Any,
) -> Front:
    """Find the non-dominated points of a knapsack problem.

    Parameters
    ----------
    method : "exact" proves the whole front; the others approximate it, for two criteria and no rules.
        Or your own `function(problem, **settings)`, which returns a row for each solution. Those that are infeasible
        are dropped with a warning, and the rest are filtered. It gets `seed` and `time_limit` if it names them.
    all_solutions : with "exact", return every efficient solution, so that points repeat.
    time_limit : seconds, compilation apart. At the limit the points found so far are returned, with their `gap`.
    seed : for the methods that draw random numbers.
    progress : show a bar on stderr.
    max_gap : with "exact", stop once `gap` is proved to be at most this, such as 0.01 for 1%.
    **settings : the method's own; docs/api.md lists them.

    Raises
    ------
    Infeasible : if nothing obeys the rules. It names some that conflict.
    Interrupted : on Ctrl-C. Its `result` is the front so far.
    SearchTooLarge : at a memory limit, likewise. Under a time limit it is a warning, and that front is returned.

    >>> front = solve(Knapsack([[3, 1, 2], [1, 3, 2]], [1, 1, 1], 2))
    >>> front.points.tolist(), front.complete
    ([[3, 5], [4, 4], [5, 3]], True)
    """
    if not isinstance(problem, Knapsack):
        raise InputError(f"solve needs a Knapsack, not {type(problem).__name__}")
    check_time_limit(time_limit)
    check_count(seed, "seed", least=0)
    check_gap(max_gap)

    has_constants = method == "exact" and problem.offsets.any()

    def front_of(archive: Archive, complete: bool, gap: float = math.inf) -> Front:
        front = Front(problem, _without_constants(problem, archive) if has_constants else archive, complete, gap)
        front.max_gap, front.time_limit = float(max_gap), time_limit
        return front

    if callable(method):
        if all_solutions or max_gap:
            raise InputError(f"{'max_gap' if max_gap else 'all_solutions'} needs the exact method, not your own")
        return front_of(checked_front(method, problem, settings, {"seed": seed, "time_limit": time_limit}), False)
    rows = [row for own in problem.rule_rows for row in own]
    common = {"all_solutions": all_solutions, "max_gap": float(max_gap), "seed": seed, "rows": rows}
    common["pieces"] = None if problem.quantities is None else problem.pieces
    if has_constants:
        rows.append(Row(np.array([problem.instance.size]), np.ones(1, np.int64), 1, 1))
        common["pieces"] = None if problem.quantities is None else Pieces.of(np.append(problem.quantities, 1))
    if callable(watcher := settings.get("on_iteration")):
        settings["on_iteration"] = lambda iteration, points: watcher(iteration, _users_points(problem, points))
    run = _method(method, common | {"heuristic": _scatter_search}, settings)
    instance = problem.instance if method == "exact" else problem.as_in_the_papers(f"method {method!r}")
    if has_constants:
        instance = _with_constants(problem)

    def search(monitor: Monitor) -> Result:
        result = Result(*run(instance, monitor))
        if result.complete and not len(result.archive.points):
            from bikp.exact.conflicts import infeasible

            raise infeasible(problem, monitor)
        return result

    try:
        front = front_of(*supervise(search, time_limit, progress))
    except Interrupted as interruption:
        raise Interrupted(front_of(*interruption.result)) from None
    except SearchTooLarge as error:
        front = front_of(*error.result)
        if time_limit is None:
            raise SearchTooLarge(str(error), front) from None
        warnings.warn(str(error), RuntimeWarning, stacklevel=2)
    if not len(front):
        warnings.warn(
            "nothing that obeys the rules was found in time, but there may be something", RuntimeWarning, stacklevel=2
        )
    return front


def _with_constants(problem: Knapsack) -> Instance:
    """A gap is relative to the true totals, so the exact method gets the constants as a last item that it must take."""
    instance = problem.instance
    profits, weights = np.column_stack((instance.profits, problem.offsets)), np.pad(instance.weights, ((0, 0), (0, 1)))
    return Instance(np.ascontiguousarray(profits), np.ascontiguousarray(weights), instance.capacity)


def _without_constants(problem: Knapsack, archive: Archive) -> Archive:
    own_items = np.packbits(np.ones(problem.instance.size, bool))
    return Archive(archive.points - problem.offsets, archive.packed[:, : len(own_items)] & own_items)


def _users_points(problem: Knapsack, points: np.ndarray) -> np.ndarray:
    """A copy in the units, senses and order of `Front.points`."""
    no_items = np.zeros((len(points), 0), np.uint8)
    return Front(problem, Archive(points.copy(), no_items), False).points


def _method(name: str, common: dict[str, Any], settings: dict[str, Any]) -> Callable[..., tuple[Any, ...]]:
    if not isinstance(name, str) or name not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}, or give a function")
    module, function_name = METHODS[name].split(":")
    function = getattr(importlib.import_module(module), function_name)
    accepted = list(inspect.signature(function).parameters)[2:]
    for setting in ("all_solutions", "max_gap"):
        if common[setting] and setting not in accepted:
            raise InputError(f"{setting} needs the exact method, not {name!r}")
    own = [setting for setting in accepted if setting not in common]
    for setting in settings:
        if setting not in own:
            raise InputError(f"method {name!r} has no setting {setting!r}; it has {', '.join(own)}")
    keywords = {key: value for key, value in common.items() if key in accepted} | settings
    return lambda instance, monitor: function(instance, monitor, **keywords)


def _scatter_search(instance: Instance, monitor: Monitor) -> Archive:
    from bikp.scatter.bcss import bcss_front

    return bcss_front(instance, monitor)[0]
