"""A problem's capacities and rules, as the limits that a plan uses and that could be dropped or loosened."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bikp.exact.presolve import capacity_rows
from bikp.knapsack import Knapsack
from bikp.rules import Exclusion, Measure, Row, Rule
from bikp.support.scaling import exact

MORE = Fraction(5, 100)


class Use(NamedTuple):
    """What a plan makes of a capacity, or of one part of a rule."""

    measure: Measure
    part: str
    counts: np.ndarray
    used: Fraction | None  # A ratio has none while its divisor is zero.
    is_broken: bool

    def _sides(self) -> list[tuple[float, Fraction]]:
        """Each stated limit, after the share of it that is left."""
        sides = []
        for sign, limit in ((1, self.measure.at_most), (-1, self.measure.at_least)):
            if limit is not None:
                limit = Fraction(exact(limit, "a limit", signed=True))
                left = math.inf if self.used is None else sign * (limit - self.used) / (abs(limit) or 1)
                sides.append((float(left), limit))
        return sides or [(math.inf, Fraction(0))]

    @property
    def room(self) -> float:
        return min(self._sides())[0]

    @property
    def allowed(self) -> float:
        """Of two limits, the nearer one."""
        is_endless = self.measure.at_most is None and self.measure.at_least is None
        return math.inf if is_endless else float(min(self._sides())[1])

    @property
    def is_minimum(self) -> bool:
        """Whether the nearer limit is one to reach, and not one to stay under."""
        at_least, at_most = self.measure.at_least, self.measure.at_most
        return at_least is not None and at_least != at_most and self.allowed == float(at_least)


class Loosened:
    """A rule's rows with 5% more room. Exact fractions are slow, so each part is made when it is first reached.

    That raises InputError if the new numbers are too large for exact arithmetic.
    """

    def __init__(self, problem: Knapsack, name: str, measures: list[Measure]) -> None:
        self.problem, self.name, self.measures = problem, name, measures
        self.parts: list[list[Row]] = []

    def __iter__(self) -> Iterator[Row]:
        problem = self.problem
        most = np.ones(len(problem.items), np.int64) if problem.quantities is None else problem.quantities
        for k, measure in enumerate(self.measures):
            if k == len(self.parts):
                rules = _loosened(measure, most)
                self.parts.append([row for rule in rules for row in rule.rows(self.name, most, problem.pieces, str)[0]])
            yield from self.parts[k]


class Limit(NamedTuple):
    name: str
    words: str  # plainer than the name, where the rule has some
    rows: list[Row]
    loosened: list[Row] | Loosened | None  # by 5%, where that has a meaning
    use: Use  # of its tightest part
    parts: int
    is_link: bool  # It requires, needs or excludes items, so its numbers say little.


def obeys(rows: list[Row], pieces: np.ndarray) -> bool:
    return all(row.lower <= row.values @ pieces[row.items] <= row.upper for row in rows)


def limits_of(problem: Knapsack, counts: np.ndarray) -> list[Limit]:
    """The capacities, and then the rules. Rules of one name are one limit."""
    named: dict[str, list[tuple[Rule, list[Row]]]] = {}
    for name, rule, rows in zip(problem.rule_names, problem.rules, problem.rule_rows, strict=True):
        named.setdefault(name, []).append((rule, rows))
    pieces, at_most_one = problem.pieces.scattered(counts), np.minimum(counts, 1)
    rules = [_of_rule(problem, name, parts, counts, at_most_one, pieces) for name, parts in named.items()]
    return [*_of_capacities(problem, counts, pieces), *rules]


def _of_capacities(problem: Knapsack, counts: np.ndarray, pieces: np.ndarray) -> list[Limit]:
    if problem.capacity is None:
        return []
    limits, capacities, weights = [], np.atleast_1d(problem.capacity).tolist(), np.atleast_2d(problem.weights)
    for k, row in enumerate(capacity_rows(problem.instance)):
        capacity, scale = exact(capacities[k], "a capacity"), problem.weight_scales[k]
        more = min(math.floor(capacity * (1 + MORE) * scale), int(row.values.sum()))
        measure = Measure(np.arange(len(counts)), weights[k], None, None, capacity)
        used = Fraction(int(row.values @ pieces[row.items]), scale)
        use = Use(measure, "", counts, used, not obeys([row], pieces))
        name = problem.resources[k]
        limits.append(Limit(name, name, [row], [row._replace(upper=max(more, row.upper))], use, 1, False))
    return limits


def _of_rule(
    problem: Knapsack,
    name: str,
    parts: list[tuple[Rule, list[Row]]],
    counts: np.ndarray,
    at_most_one: np.ndarray,
    pieces: np.ndarray,
) -> Limit:
    uses = []
    for rule, rows in parts:
        measure, own = rule.measure, at_most_one if isinstance(rule, Exclusion) else counts
        uses.append(Use(measure, rule.part, own, measure.amount(own), not obeys(rows, pieces)))
    # A column of links has no longer words for a rule than its name.
    is_link = all(isinstance(rule, Exclusion) or rule.words == name for rule, _ in parts)
    loosened = None
    if not is_link and any(use.measure.at_least or use.measure.at_most for use in uses):
        loosened = Loosened(problem, name, [use.measure for use in uses])
    tightest = uses[0] if len(uses) == 1 else min(uses, key=lambda use: (not use.is_broken, use.room))
    wordings = {rule.words or name for rule, _ in parts}
    words = wordings.pop() if len(wordings) == 1 else name
    return Limit(name, words, [row for _, rows in parts for row in rows], loosened, tightest, len(parts), is_link)


def _loosened(measure: Measure, most: np.ndarray) -> list[Rule]:
    """A rule for each stated limit, moved outward by 5% of its size."""

    def fractions(values: np.ndarray) -> np.ndarray:
        return np.array([Fraction(exact(value, "a value", signed=True)) for value in values], object)

    rules = []
    for sign, stated in ((1, measure.at_most), (-1, measure.at_least)):
        if stated is None:
            continue
        # Both sides become `values @ x <= limit`.
        values, limit = sign * fractions(measure.values), sign * Fraction(exact(stated, "a limit", signed=True))
        limit += MORE * abs(limit)
        divisors = None if measure.divisors is None else fractions(measure.divisors)
        if divisors is not None:
            values, limit = values - limit * divisors, Fraction(0)
        if measure.is_strict:
            step = Fraction(1, math.lcm(limit.denominator, *(value.denominator for value in values)))
            if divisors is None:
                limit -= step
            else:  # This takes off at most one step, and nothing while there is nothing to measure.
                values = values + divisors * step / (np.abs(divisors) @ most[measure.items].astype(object) or 1)
        rules.append(Rule(dict(zip(measure.items.tolist(), values, strict=True)), at_most=limit))
    return rules
