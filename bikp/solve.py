"""One call for every method."""

import importlib
import inspect
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

from bikp.archive import Archive
from bikp.errors import InputError, Interrupted, SearchTooLarge
from bikp.front import Front
from bikp.knapsack import Instance, Knapsack
from bikp.monitor import Monitor, check_time_limit, interruptibly, supervise
from bikp.scaling import check_count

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
    method: str = "exact",
    all_solutions: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    progress: bool = False,
    **settings: Any,
) -> Front:
    """Find the non-dominated points of a bi-criteria knapsack problem.

    Parameters
    ----------
    method : "exact" proves the whole front; the others approximate it.
    all_solutions : with "exact", return every efficient solution, so that points repeat.
    time_limit : seconds, compilation apart. At the limit the points found so far are returned, not `complete`.
    seed : for the methods that draw random numbers.
    progress : show a bar on stderr.
    **settings : the method's own; docs/api.md lists them.

    Raises
    ------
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
    run = _method(method, all_solutions, seed, settings)
    instance = problem.instance
    if time_limit is not None:
        interruptibly(lambda: _compile(method, min(len(problem.resources), 2), all_solutions))
    try:
        return Front(problem, *supervise(lambda monitor: run(instance, monitor), time_limit, progress))
    except Interrupted as interruption:
        raise Interrupted(Front(problem, *interruption.result)) from None
    except SearchTooLarge as error:
        front = Front(problem, error.result, complete=False)
        if time_limit is None:
            raise SearchTooLarge(str(error), front) from None
        warnings.warn(str(error), RuntimeWarning, stacklevel=2)
        return front


def _method(name: str, all_solutions: bool, seed: int, settings: dict[str, Any]) -> Callable[..., tuple[Archive, bool]]:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    module, function_name = METHODS[name].split(":")
    function = getattr(importlib.import_module(module), function_name)
    accepted = list(inspect.signature(function).parameters)[2:]
    if all_solutions and "all_solutions" not in accepted:
        raise InputError(f"all_solutions needs the exact method, not {name!r}")
    common = {"all_solutions": all_solutions, "seed": seed, "heuristic": _scatter_search}
    own = [setting for setting in accepted if setting not in common]
    for setting in settings:
        if setting not in own:
            raise InputError(f"method {name!r} has no setting {setting!r}; it has {', '.join(own)}")
    keywords = {key: value for key, value in common.items() if key in accepted} | settings
    return lambda instance, monitor: function(instance, monitor, **keywords)


def _scatter_search(instance: Instance, monitor: Monitor) -> Archive:
    from bikp.scatter.bcss import bcss_front

    return bcss_front(instance, monitor)[0]


@cache
def _compile(method: str, constraints: int, all_solutions: bool) -> None:
    """Solve a toy of the same kind, so that compilation does not use up the time limit."""
    toy = Knapsack([[5, 4, 3, 1], [1, 3, 4, 5]], [[2, 3, 2, 3]] * constraints, [6] * constraints)
    brief = {"generations": 1} if method in ("spea", "mogls") else {}
    _method(method, all_solutions, 0, brief)(toy.instance, Monitor(time_limit=3600))
