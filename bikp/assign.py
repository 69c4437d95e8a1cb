"""One call for every method on grouped items."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numpy as np

from bikp.grouped.exact.frontier import exact_frontier
from bikp.grouped.exact.required import NoPlan, best_plan_with, infeasible
from bikp.grouped.exact.search import best_plan
from bikp.grouped.optimum import try_optimum
from bikp.grouped.own_packing import checked_plan
from bikp.grouped.paper.heuristics import (
    ALGORITHMS,
    approximate,
    best_of,
    feasible_plans,
    heuristic_1,
    heuristic_2,
    selector_for,
)
from bikp.grouped.plan import Plan, Tradeoff
from bikp.grouped.problem import GroupedKnapsack
from bikp.support.errors import InputError, Interrupted
from bikp.support.monitor import Monitor, check_time_limit, interruptibly, supervise
from bikp.support.scaling import check_count, check_gap, exact

Result = TypeVar("Result")
METHODS = ("exact", *ALGORITHMS, "best")


def assign(
    problem: GroupedKnapsack,
    method: str | Callable[..., Any] = "exact",
    overflow: bool = False,
    time_limit: float | None = None,
    progress: bool = False,
    max_gap: float = 0.0,
    **settings: Any,
) -> Plan:
    """Choose groups, and a knapsack for each of their items.

    Parameters
    ----------
    method : "exact" proves the best plan; on numbers above 100,000 units perhaps only to within a millionth.
        "lp", "kp", "2mkp", "3mkp" and "100mkp" are the algorithms of Castillo-Zunino and Keskinocak (2021), and
        "best" runs all five. Or your own `function(problem, **settings)`, which returns each item's knapsack, or -1.
        It gets `overflow` and `time_limit` if it has such parameters. Its plan is checked, and gets the `bound` of
        the linear relaxation.
    overflow : let those algorithms exceed capacities, for at least the best feasible reward.
        Otherwise they run inside Heuristic 1, and every load fits.
    time_limit : seconds, compilation apart. At the limit the best plan so far is returned, with a true `bound`.
    progress : show a bar on stderr.
    max_gap : with "exact", stop once `gap` is proved to be at most this, such as 0.01 for 1%.
    **settings : for your own function. "exact" has `threads`: it uses two, unless that is 1.

    Raises
    ------
    Infeasible : if it is proved that the required groups cannot fit. Its `conflict` names some of them.
    InputError : if the search stops with neither that proof nor a plan that holds them; or if your own
        method's plan breaks a rule.
    Interrupted : on Ctrl-C. Its `result` is the plan so far. Before there is one, a plain KeyboardInterrupt.

    >>> plan = assign(GroupedKnapsack([6, 5, 4, 7], [0, 0, 1, 2], [11, 4, 7], [10, 5]))
    >>> plan.chosen.tolist(), plan.reward, plan.optimal
    ([True, True, False], 15, True)
    >>> assign(plan.problem, lambda problem: [-1, -1, 1, 0])
    Plan(reward 11, excess -1, bound 15)
    """
    check_gap(max_gap)
    if callable(method):
        _check_problem(problem)
        check_time_limit(time_limit)
        if max_gap:
            raise InputError("max_gap needs the exact method, not your own")
        return checked_plan(method, problem, settings, overflow, time_limit)
    algorithms = _algorithms(problem, method)
    threads = settings.pop("threads", None)
    if settings:
        raise InputError(f"method {method!r} has no setting {next(iter(settings))!r}; only your own function takes any")
    if max_gap and algorithms:
        raise InputError(f"max_gap needs the exact method, not {method!r}")
    if overflow and not algorithms:
        raise InputError("the exact method never overflows: choose another, or ask for the trade-off against excess")
    instance, run = problem.instance, approximate if overflow else heuristic_1

    def work(monitor: Monitor) -> Plan:
        if not algorithms:
            gap, scale = float(max_gap), problem.reward_scale
            return Plan(problem, best_plan_with(problem.required, instance, monitor, feasible_plans, gap, scale))
        outcomes = [run(selector_for(instance, algorithm, monitor), monitor) for algorithm in algorithms]
        return Plan(problem, best_of(instance, outcomes))

    return _supervised(work, problem, 0, time_limit, progress, threads)


def tradeoff(
    problem: GroupedKnapsack,
    method: str = "exact",
    max_excess: Any = None,
    time_limit: float | None = None,
    progress: bool = False,
    threads: int | None = None,
) -> Tradeoff:
    """The plans that trade reward against excess, by rising excess.

    "exact" gives the best reward for each excess from 0 to `max_excess`, by default a quarter of the largest
    capacity. The other methods of `assign` run Heuristic 2, and leave out plans beyond `max_excess` if it is given.
    With required groups it starts at the least excess that lets them fit, and fails as `assign` does if none is found.

    >>> plans = tradeoff(GroupedKnapsack([6, 5, 4, 7], [0, 0, 1, 2], [11, 4, 7], [10, 5]), max_excess=2)
    >>> [(plan.excess, plan.reward) for plan in plans]
    [(0, 15), (2, 18)]
    """
    algorithms = _algorithms(problem, method)
    problem.require_plain("tradeoff", apart=True, required=True, only=True)
    instance = problem.instance
    limit = int(instance.weights.sum()) if algorithms else int(instance.capacities.max()) // 4
    if max_excess is not None:
        limit = min(math.floor(exact(max_excess, "max_excess") * problem.weight_scale), int(instance.weights.sum()))

    def work(monitor: Monitor) -> Tradeoff:
        if not algorithms:
            found, complete = exact_frontier(instance, limit, monitor, feasible_plans, problem.required)
            return Tradeoff((Plan(problem, outcome, excess) for excess, outcome in found.items()), complete)
        outcomes = (o for name in algorithms for o in heuristic_2(selector_for(instance, name, monitor), monitor))
        return Tradeoff(Plan(problem, outcome) for outcome in outcomes if instance.excess(outcome.packing) <= limit)

    return _supervised(work, problem, limit, time_limit, progress, threads)


def _check_problem(problem: GroupedKnapsack) -> None:
    if not isinstance(problem, GroupedKnapsack):
        raise InputError(f"the problem must be a GroupedKnapsack, not {type(problem).__name__}")


def _algorithms(problem: GroupedKnapsack, method: str) -> list[str]:
    """The paper's algorithms that a method runs: none for "exact"."""
    _check_problem(problem)
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if method != "exact":
        problem.require_plain(f"method {method!r}")
    return [algorithm for algorithm in ALGORITHMS if method in (algorithm, "best")]


def _supervised(
    work: Callable[[Monitor], Result],
    problem: GroupedKnapsack,
    excess: int,
    time_limit: float | None,
    progress: bool,
    threads: int | None,
) -> Result:
    """Run a search that allows at most this excess."""

    def attempt(monitor: Monitor) -> Result | None:
        monitor.threads = threads
        try:
            return work(monitor)
        except NoPlan as failure:
            if failure.is_proved:
                raise infeasible(problem, excess, monitor, feasible_plans) from None
            return None

    check_time_limit(time_limit)
    if threads is not None:
        check_count(threads, "threads")
    if time_limit is not None:
        interruptibly(_compile)
    try:
        result = supervise(attempt, time_limit, progress)
    except Interrupted as stop:
        if stop.result is None:
            raise KeyboardInterrupt from None
        raise
    if result is None:
        message = "no plan that holds the required groups was found before the search stopped. There may still be one"
        raise InputError(message if time_limit is None else f"{message}: allow more time")
    return result


@cache
def _compile() -> None:
    """Run every kernel on a toy, so that compilation does not use up the time limit."""
    monitor = Monitor()
    best_plan(GroupedKnapsack([3, 3, 3], [0, 1, 2], [3, 3, 3], [4, 4]).instance, monitor, feasible_plans)
    for size in (3, 30):  # The larger has enough ties for a walk.
        ones = np.ones(size, np.int64)
        try_optimum(ones, np.array([ones]), np.array([2]), ones < 0, size, monitor)
