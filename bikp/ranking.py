"""The best few plans for one criterion."""

import heapq
import math
import warnings
from collections.abc import Iterator
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from bikp.exact import exact_front
from bikp.exact.conflicts import infeasible
from bikp.explaining.solver import Answer, answer_of
from bikp.front import Front
from bikp.knapsack import Knapsack, counted, enumerated
from bikp.rules import Row, Rule
from bikp.support.archive import Archive
from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.monitor import Monitor, check_time_limit, supervise
from bikp.support.scaling import check_count, check_gap, percent

if TYPE_CHECKING:
    import pandas as pd


class Ranking(Front):
    """Different plans for one criterion, best first. It has all that a `Front` has.

    Attributes
    ----------
    proved : how many of the first plans are proved to be at least as good as every plan that is not listed.
    complete : True when all are, and there are as many as were asked for or as exist.
    gap : no plan that is not listed beats the last one here by more than this share.
    """

    def __init__(self, problem: Knapsack, plans: list[np.ndarray], wanted: int, bound: float) -> None:
        """No plan but these is worth more than `bound`."""
        archive = Archive.of(problem.instance, np.array(plans, bool).reshape(len(plans), problem.instance.size))
        archive = archive.take(np.argsort(-archive.points[:, 0], kind="stable"))
        values, bound = (archive.points[:, 0] + problem.offsets).tolist(), bound + problem.offsets.item()
        self.proved, self.wanted = sum(value >= bound for value in values), wanted
        gap = math.inf
        if values and self.proved == len(values):
            gap = 0.0
        elif values and values[-1]:
            gap = (bound - values[-1]) / abs(values[-1]) * (1 + 1e-9)
        super().__init__(problem, archive, self.proved == wanted or bound == -math.inf, gap)

    def __repr__(self) -> str:
        return f"Ranking({counted(len(self), 'plan')}, {self.proved} proved)"

    def status(self) -> str:
        """What is proved, in words."""
        if self.complete:
            return "proved the best" if len(self) == self.wanted else "there are no others"
        words = "none is" if not self.proved else "the first is" if self.proved == 1 else f"the first {self.proved} are"
        words = f"{words} proved the best"
        if 0 < self.gap < math.inf:
            words += f", and no other is more than {percent(self.gap)} better than the last"
        return f"the search stopped short of {self.wanted:,}; {words}" if len(self) < self.wanted else words

    def changes(self, k: int) -> tuple[list[str], list[str]]:
        """What plan `k` has that the first lacks, and the reverse. Several copies read as "2 × name"."""
        first, other = self.solutions[[0, k]].astype(np.int64)

        def names(copies: np.ndarray) -> list[str]:
            return [
                f"{copies[j]:,} × " * bool(copies[j] > 1) + str(self.problem.items[j])
                for j in np.flatnonzero(copies > 0)
            ]

        return names(other - first), names(first - other)

    def to_frame(self) -> "pd.DataFrame":
        """As for a `Front`, and what goes `in` and `out` against the first plan."""
        frame, changes = super().to_frame(), [self.changes(k) for k in range(len(self))]
        for side, title in enumerate(("in", "out")):
            frame.insert(frame.shape[1], title, [own[side] for own in changes], allow_duplicates=True)
        return frame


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
        raise InputError(f"plans can be ranked by one criterion, not by {criteria}; choose one with --criteria")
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
