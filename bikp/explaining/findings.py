"""The answers in the user's units: what the summary, the page and the tables show."""

import math
from typing import Any, NamedTuple

import numpy as np

from bikp.explaining.limits import Limit
from bikp.explaining.questions import Questions, can_bind
from bikp.explaining.solver import Answer
from bikp.support.scaling import read_only
from bikp.support.trust import DOUBT


class Value(NamedTuple):
    amount: float  # by the best plans found; NaN if there is none, or it has no meaning
    least: float  # The true amount lies between these two. They are NaN if it has no meaning.
    most: float
    margin: float = 0.0  # the further of them from `amount`

    @property
    def is_proved(self) -> bool:
        return self.margin == 0

    @property
    def is_unknown(self) -> bool:
        return (self.least, self.most) == (0, math.inf)


MEANINGLESS, UNKNOWN = Value(math.nan, math.nan, math.nan), Value(math.nan, 0.0, math.inf, math.inf)


class Verdict(NamedTuple):
    limit: Limit
    without: Value
    with_more: Value


class Findings:
    def __init__(self, questions: Questions, counts: np.ndarray, is_given: bool, plan_column: str | None) -> None:
        problem, best = questions.problem, questions.best
        self.problem, self.is_given, self.plan_column, self._best = problem, is_given, plan_column, best
        self.solution = read_only(counts > 0 if problem.quantities is None else counts)
        self.totals = self._totals_of(counts)
        self.broken = [limit.name for limit in questions.limits if limit.use.is_broken]
        self.best_solution = self.best_totals = None
        if best.plan is not None:
            best_counts = problem.pieces.gathered(best.plan)
            self.best_solution = read_only(best_counts.astype(self.solution.dtype))
            self.best_totals = self._totals_of(best_counts)
        self.best_margin = 0.0 if best.is_exact else (best.bound - best.value) / problem.profit_scales[0]
        self._rivals = questions.rivals
        self.losses = [self._loss(answer) for answer in questions.reversed]
        self.verdicts = [
            Verdict(limit, self._gain(limit, without), self._gain(limit, more) if limit.loosened else MEANINGLESS)
            for limit, without, more in zip(questions.limits, questions.without, questions.with_more, strict=True)
        ]

    def _totals_of(self, counts: np.ndarray) -> dict[str, Any]:
        problem = self.problem
        point = problem.points_in_units(problem.instance.profits @ problem.pieces.scattered(counts))
        return dict(zip(problem.criteria, (point + 0).tolist(), strict=True))

    def _value(self, amount: float, least: float, most: float) -> Value:
        amount, least, most = max(amount, 0), max(least, 0), max(most, 0)
        scale = self.problem.profit_scales[0]
        return Value(amount / scale, least / scale, most / scale, max(amount - least, most - amount) / scale)

    def _loss(self, answer: Answer) -> Value:
        best = self._best
        if best.plan is None:
            return UNKNOWN if self.best_margin else MEANINGLESS
        if answer.bound == -math.inf:
            return Value(math.inf, math.inf, math.inf)
        if answer.value == -math.inf:
            return UNKNOWN._replace(least=max(best.value - answer.bound, 0) / self.problem.profit_scales[0])
        return self._value(best.value - answer.value, best.value - answer.bound, best.bound - answer.value)

    def _gain(self, limit: Limit, answer: Answer) -> Value:
        best = self._best
        if best.plan is None:
            return UNKNOWN if self.best_margin else MEANINGLESS
        if not any(map(can_bind, limit.rows)):
            return Value(0.0, 0.0, 0.0)
        return self._value(answer.value - best.value, answer.value - best.bound, answer.bound - best.value)

    def changes_for(self, item: int) -> np.ndarray | None:
        """How the other items' counts change, from the best plan to the best one found that reverses this item."""
        if self._rivals[item] is None or self.best_solution is None:
            return None
        plan = np.unpackbits(np.frombuffer(self._rivals[item], np.uint8), count=self.problem.instance.size)
        changes = self.problem.pieces.gathered(plan.view(bool)).astype(np.int64) - self.best_solution
        changes[item] = 0
        return changes

    def _values(self) -> list[Value]:
        gains = [value for verdict in self.verdicts for value in (verdict.without, verdict.with_more)]
        return [value for value in (*self.losses, *gains) if not (math.isnan(value.amount) and value.is_proved)]

    def is_near(self, margin: float) -> bool:
        """Whether a margin is only that of "best, to within a millionth", on the largest total that was compared."""
        scale = self.problem.profit_scales[0]
        amounts = (value.amount for value in self._values() if math.isfinite(value.amount))
        return (
            margin <= 1.001 * DOUBT * (abs(self._best.value) / scale + max(amounts, default=0)) + 1 / scale < math.inf
        )

    @property
    def complete(self) -> bool:
        return not self.best_margin and all(value.is_proved for value in self._values())

    @property
    def is_beaten(self) -> bool:
        """Whether losses and gains are those of another plan than this one."""
        return self.best_solution is not None and bool((self.best_solution != self.solution).any())

    def count_unknown(self) -> int:
        return sum(value.is_unknown for value in self._values())

    def status(self) -> str:
        """What is proved, in words."""
        if self.complete:
            return "every value is proved"
        margins = [value.margin for value in self._values()]
        unproved = f"{np.count_nonzero(margins):,} of {len(margins):,} values are not proved"
        if self.is_near(max(self.best_margin, *margins)):
            return f"{unproved}, but hold to within a millionth of the total"
        return f"{unproved}: they rest on the best plans found before the search stopped"

    def columns(self) -> dict[str, list[Any]]:
        """The user's own, or else the problem's numbers."""
        problem = self.problem
        if problem.columns is not None:
            return dict(problem.columns)
        numbers = zip((*problem.criteria, *problem.resources), (*problem.profits, *self.weights()), strict=True)
        return {"item": list(problem.items)} | {str(name): row.tolist() for name, row in numbers}

    def weights(self) -> np.ndarray:
        return np.atleast_2d(self.problem.weights)

    def item_table(self) -> dict[str, list[Any]]:
        return {
            "item": list(self.problem.items),
            "chosen": self.solution.tolist(),
            "loss": [loss.amount for loss in self.losses],
            "proved": [loss.is_proved for loss in self.losses],
            "margin": [loss.margin for loss in self.losses],
        } | _ranges("loss", self.losses)

    def limit_table(self) -> dict[str, list[Any]]:
        uses = [verdict.limit.use for verdict in self.verdicts]
        margins = [max(verdict.without.margin, verdict.with_more.margin) for verdict in self.verdicts]
        columns: dict[str, list[Any]] = {
            "limit": [verdict.limit.name for verdict in self.verdicts],
            "used": [math.nan if use.used is None else float(use.used) for use in uses],
            "allowed": [use.allowed for use in uses],
            "gain_without": [verdict.without.amount for verdict in self.verdicts],
            "gain_with_more": [verdict.with_more.amount for verdict in self.verdicts],
            "proved": [margin == 0 for margin in margins],
            "margin": margins,
            "part": [use.part for use in uses],
        }
        columns |= _ranges("gain_without", [verdict.without for verdict in self.verdicts])
        return columns | _ranges("gain_with_more", [verdict.with_more for verdict in self.verdicts])


def _ranges(name: str, values: list[Value]) -> dict[str, list[Any]]:
    return {f"{name}_at_least": [own.least for own in values], f"{name}_at_most": [own.most for own in values]}
