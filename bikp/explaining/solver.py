"""The most of one criterion under some rows, with whatever is known beforehand put to use."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bikp.exact import exact_front, settings
from bikp.exact.presolve import presolve
from bikp.exact.sparse import Matrix
from bikp.knapsack import Knapsack
from bikp.rules import Row
from bikp.support.archive import Result
from bikp.support.errors import SearchTooLarge
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import MAX_TOTAL
from bikp.support.trust import is_trusted


class Answer(NamedTuple):
    """In the instance's whole numbers, which floats hold exactly."""

    value: float = -math.inf  # of the best plan known
    bound: float = math.inf  # No plan is better. It is -inf if there is none.
    plan: np.ndarray | None = None  # which pieces it takes

    @property
    def is_exact(self) -> bool:
        return self.value == self.bound

    def joined(self, other: "Answer") -> "Answer":
        best = other if other.value > self.value else self
        return best._replace(bound=max(min(self.bound, other.bound), best.value))


def answer_of(result: Result, size: int) -> Answer:
    if not len(result.archive.points):
        return Answer(bound=-math.inf if result.complete else math.inf)
    value = bound = float(result.archive.points[-1, 0])
    if result.gap == math.inf:
        bound = math.inf
    elif result.gap:
        bound += max(math.ceil(result.gap * abs(value)), 1)
    return Answer(value, bound, result.archive.solutions(size)[-1])


def reduced(row: Row) -> Row:
    """The same row in its largest unit, since HiGHS's proofs count only on small numbers."""
    unit = max(int(np.gcd.reduce(row.values)), 1)
    if unit == 1:
        return row
    # A side without a limit must stay one: as a huge number it would reach a solver's matrix.
    lower = row.lower if row.lower < -MAX_TOTAL else -(-row.lower // unit)
    upper = row.upper if row.upper > MAX_TOTAL else row.upper // unit
    return Row(row.items, row.values // unit, lower, upper)


class Solver:
    """For many problems that differ a little from the one of these `rows`."""

    def __init__(self, problem: Knapsack, rows: Sequence[Row], max_gap: float) -> None:
        self.gains, self.max_gap = problem.instance.profits[0], max_gap
        self.pieces = None if problem.quantities is None else problem.pieces
        self.unit = max(int(np.gcd.reduce(self.gains)), 1)
        # Then every answer is exact, whichever plans were known before.
        self.can_prove = not max_gap and is_trusted(self.gains // self.unit, *(row.values for row in rows))
        self.suits_highs = self.can_prove and self.pieces is None and _has_several_rows(self.gains, rows)

    def best(
        self, rows: list[Row], known: Answer, monitor: Monitor, note: Callable[[np.ndarray], None] = lambda plan: None
    ) -> Answer:
        """`note` is told of each plan that is found."""
        if self.suits_highs and not (known.is_exact or monitor.stopped) and is_trusted(*(row.values for row in rows)):
            known = self._on_highs(Matrix.of(rows, len(self.gains)), known, monitor, note)
        if not (known.is_exact or monitor.stopped):
            found = self.search(rows, monitor)
            if found.plan is not None:
                note(found.plan)
            known = known.joined(found)
        return known

    def search(self, rows: list[Row], monitor: Monitor, threads: int = 1) -> Answer:
        """By the exact method, from scratch."""
        size = len(self.gains)
        instance = Instance(self.gains[None], np.zeros((0, size), np.int64), np.zeros(0, np.int64))
        try:
            result = exact_front(
                instance, monitor, rows=rows, pieces=self.pieces, max_gap=self.max_gap, threads=threads
            )
        except SearchTooLarge as error:
            result = error.result
        return answer_of(result, size)

    def _on_highs(self, matrix: Matrix, known: Answer, monitor: Monitor, note: Callable[[np.ndarray], None]) -> Answer:
        """From the best plan known. With a plan to beat, HiGHS's own heuristics only cost time."""
        from bikp.support.highs import Model

        if (matrix.lower > matrix.upper).any():
            return known.joined(Answer(bound=-math.inf))

        def take(values: np.ndarray | None, _: int = 0) -> None:
            nonlocal known
            if values is not None and not matrix.broken_by(plan := values > 0.5).any():
                known = known.joined(Answer(float(self.gains @ plan), plan=plan))
                note(plan)

        model = Model(self.gains // self.unit, 1, (matrix.rows, matrix.columns, matrix.values), *matrix.limits())
        model.keep_it_simple()
        model.setOptionValue("presolve", "on")
        model.setOptionValue("mip_allow_restart", False)
        model.setOptionValue("mip_allow_cut_separation_at_nodes", False)
        if known.plan is not None:
            model.start_from(known.plan)
        above = None if known.value == -math.inf else int(known.value) // self.unit
        take(model.maximise(monitor, above, known.bound / self.unit, watch=take))
        if model.infeasible and above is None:
            return known.joined(Answer(bound=-math.inf))
        return known.joined(Answer(bound=float(model.bound * self.unit) if model.bound < 2**62 else math.inf))


def _has_several_rows(gains: np.ndarray, rows: Sequence[Row]) -> bool:
    """On a small problem with several rows the exact method ends by calling HiGHS, which then starts from nothing."""
    if len(gains) > settings.FEW_CHOICES:
        return False
    problem = presolve(np.array([gains, 0 * gains]), rows)
    return problem is not None and not problem.is_relaxed and len(problem.model.capacity) > settings.FEW_ROWS
