"""The best few plans for one criterion."""

import heapq
import math
import warnings
from collections.abc import Iterator
from itertools import count

import numpy as np

from bikp.exact import exact_front
from bikp.exact.conflicts import infeasible
from bikp.explaining.solver import Answer, answer_of
from bikp.knapsack import Knapsack, enumerated
from bikp.ranking import Ranking
from bikp.rules import Row, Rule
from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.monitor import Monitor, check_time_limit, supervise
from bikp.support.scaling import check_count, check_gap


def best_plans(
    problem: Knapsack,
    k: int,
    time_limit: float | None = None,
    max_gap: float = 0.0,
    threads: int | None = None,
    progress: bool = False,
) -> Ranking:
    """The `k` best different plans for one criterion, best first; fewer if there are no more.

    The other arguments and the errors are those of `solve`. A search that is stopped returns the plans that it has.

    >>> ranking = best_plans(Knapsack([5, 4, 3], [3, 2, 2], 5, items="ABC"), 3)
    >>> ranking.points.ravel().tolist(), ranking.complete, ranking.changes(1)
    ([9, 8, 7], True, (['C'], ['B']))
    """
    if not isinstance(problem, Knapsack):
        raise InputError(f"best_plans needs a Knapsack, not {type(problem).__name__}")
    if len(problem.criteria) > 1:
        criteria = enumerated(map(repr, problem.criteria))
        raise InputError(
            f"plans can be ranked by one criterion, not by {criteria}; name one with --criteria, and no --near"
        )
    check_count(k, "the number of plans")
    check_time_limit(time_limit)
    check_gap(max_gap)

    def finished(ranking: Ranking) -> Ranking:
        ranking.max_gap, ranking.time_limit = float(max_gap), time_limit
        return ranking

    try:
        ranking = supervise(lambda monitor: _rank(problem, k, monitor, float(max_gap), threads), time_limit, progress)
    except Interrupted as stop:
        raise Interrupted(finished(stop.result)) from None
    if not len(ranking):
        message = "nothing that obeys the rules was found in time, but there may be something"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return finished(ranking)


def _rank(problem: Knapsack, k: int, monitor: Monitor, max_gap: float, threads: int | None) -> Ranking:
    """The plans not yet listed lie in parts, each set off by rows. List the best of all parts, and split its own."""
    plans: list[np.ndarray] = []
    arrival = count()
    # The most promising first: a part that is solved by its plan's value, and any other by its bound.
    parts = [(-math.inf, next(arrival), [row for own in problem.rule_rows for row in own], Answer())]
    undecided: list[Answer] = []
    while parts and len(plans) < k:
        *_, rows, answer = heapq.heappop(parts)
        if answer.plan is not None:
            plans.append(answer.plan)
            monitor.progress = len(plans) / k
            for more in _all_but(problem, answer.plan):
                heapq.heappush(parts, (-answer.bound, next(arrival), rows + more, Answer(bound=answer.bound)))
            continue
        if not (monitor.stopped and plans):
            answer = answer.joined(_best(problem, rows, monitor.for_part(), max_gap, threads))
        if answer.plan is None:
            undecided.append(answer)
        else:
            heapq.heappush(parts, (-answer.value, next(arrival), rows, answer))
    bound = max((answer.bound for answer in [*undecided, *(part[-1] for part in parts)]), default=-math.inf)
    if bound == -math.inf and not plans:
        raise infeasible(problem, monitor)
    return Ranking(problem, plans, k, bound)


def _best(problem: Knapsack, rows: list[Row], monitor: Monitor, max_gap: float, threads: int | None) -> Answer:
    pieces = None if problem.quantities is None else problem.pieces
    max_gap *= not problem.offsets.any()  # It would be a share of totals that lack their constant.
    try:
        result = exact_front(problem.instance, monitor, rows=rows, pieces=pieces, max_gap=max_gap, threads=threads)
    except SearchTooLarge as error:
        warnings.warn(str(error), RuntimeWarning, stacklevel=2)
        result = error.result
    return answer_of(result, problem.instance.size)


def _all_but(problem: Knapsack, plan: np.ndarray) -> Iterator[list[Row]]:
    """Parts that share no plan, and together hold every plan but this one.

    One row says that some item leaves its least or its most. An item between those needs a part for each side.
    """
    most = np.ones(len(problem.items), np.int64) if problem.quantities is None else problem.quantities
    taken = problem.pieces.gathered(plan)

    def rows(rule: Rule) -> list[Row]:
        return rule.rows("another plan", most, problem.pieces, str)[0]

    same: list[Row] = []
    for item in np.flatnonzero((taken > 0) & (taken < most)).tolist():
        yield same + rows(Rule({item: 1}, at_most=taken[item] - 1))
        yield same + rows(Rule({item: 1}, at_least=taken[item] + 1))
        same = same + rows(Rule({item: 1}, taken[item], taken[item]))
    outwards = (taken == 0).astype(np.int64) - (taken == most)
    yield same + rows(Rule(outwards, at_least=outwards @ taken + 1))
