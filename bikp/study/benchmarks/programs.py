"""A problem as integer programs, for HiGHS and CP-SAT. The faster of the two on an instance is its peer."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from bikp.exact.presolve import capacity_rows
from bikp.knapsack import Knapsack
from bikp.rules import Pieces, Row
from bikp.study.experiment import timed
from bikp.support.scaling import MAX_TOTAL

Answer = tuple[int | None, bool]  # the best value found, if its solution fits; and whether the solver finished


class Program(NamedTuple):
    """Maximise `gains @ x` over whole `0 <= x <= most`, with each row's total from `lower` to `upper`."""

    gains: np.ndarray
    most: np.ndarray
    rows: np.ndarray  # with `columns` and `values`, the entries of a sparse matrix, row by row
    columns: np.ndarray
    values: np.ndarray
    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, problem: Knapsack, least: Sequence[int] = (), criterion: int = 0) -> "Program":
        """The best of one criterion when the others reach `least`, if given, in the totals of `problem.instance`."""
        profits = problem.instance.profits
        others = zip(np.delete(profits, criterion, axis=0), least, strict=False)
        limits = [
            *(row._replace(lower=-MAX_TOTAL) for row in capacity_rows(problem.instance)),
            *(Row(np.flatnonzero(row), row[row != 0], floor, MAX_TOTAL) for row, floor in others),
            *(row for rows in problem.rule_rows for row in rows),
        ]
        program = cls(
            profits[criterion],
            np.ones(profits.shape[1], np.int64),
            np.arange(len(limits)).repeat([len(row.items) for row in limits]),
            np.concatenate([np.arange(0), *(row.items for row in limits)]),
            np.concatenate([np.arange(0), *(row.values for row in limits)]),
            np.array([row.lower for row in limits], np.int64),
            np.array([row.upper for row in limits], np.int64),
        )
        return program if problem.quantities is None else program._joined(problem.pieces, problem.quantities)

    def _joined(self, pieces: Pieces, quantities: np.ndarray) -> "Program":
        """One whole variable for each item suits a solver better than its pieces, unless a row tells those apart."""
        items = np.searchsorted(pieces.starts, self.columns, side="right") - 1
        is_first = self.columns == pieces.starts[items]
        rows, items, values = self.rows[is_first], items[is_first], self.values[is_first]
        columns, entries = pieces.of_items(items)
        split_again = (rows[entries], columns, values[entries] * pieces.copies[columns])
        if not np.array_equal(split_again, (self.rows, self.columns, self.values)):
            return self
        return Program(self.gains[pieces.starts[:-1]], quantities, rows, items, values, self.lower, self.upper)

    def _totals(self, terms: np.ndarray) -> np.ndarray:
        totals = np.zeros(len(self.lower), np.int64)
        np.add.at(totals, self.rows, terms)
        return totals

    def extremes(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the largest total that each row can have."""
        terms = self.values * self.most[self.columns]
        return self._totals(np.minimum(terms, 0)), self._totals(np.maximum(terms, 0))

    def checked_value(self, solution: np.ndarray) -> int | None:
        """In integers, without a solver's tolerances."""
        if len(solution) != len(self.gains):
            return None
        totals = self._totals(self.values * solution[self.columns])
        return int(self.gains @ solution) if ((self.lower <= totals) & (totals <= self.upper)).all() else None


def on_highs(program: Program, time_limit: float = math.inf, max_gap: float = 0.0) -> Answer:
    from bikp.support.highs import Model

    least, largest = program.extremes()
    lower = np.where(program.lower > least, program.lower, -np.inf)
    upper = np.where(program.upper < largest, program.upper, np.inf)
    model = Model(program.gains, program.most, (program.rows, program.columns, program.values), lower, upper)
    model.setOptionValue("time_limit", time_limit)
    model.setOptionValue("mip_rel_gap", max_gap)
    model.run()
    return program.checked_value(model.values.round().astype(np.int64)), model.solved


def on_cp_sat(program: Program, time_limit: float = math.inf, max_gap: float = 0.0) -> Answer:
    """It gets two threads, as bikp does."""
    from ortools.sat.python import cp_model

    solver, model, total = cp_model.CpSolver(), cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, 2
    solver.parameters.relative_gap_limit = max_gap
    counts = np.array([model.new_int_var(0, most, "") for most in program.most.tolist()])
    starts = np.searchsorted(program.rows, np.arange(len(program.lower) + 1))
    for row, (lower, upper) in enumerate(zip(program.lower.tolist(), program.upper.tolist(), strict=True)):
        own = slice(starts[row], starts[row + 1])
        terms = total(counts[program.columns[own]].tolist(), program.values[own].tolist())
        model.add_linear_constraint(terms, lower, upper)
    model.maximize(total(counts.tolist(), program.gains.tolist()))
    status = solver.solve(model)
    return program.checked_value(np.array(list(solver.response_proto.solution), np.int64)), status == cp_model.OPTIMAL


@cache
def solvers() -> dict[str, Callable[[Program, float, float], Answer]]:
    """HiGHS, and CP-SAT if the `peers` group is installed. Each has run once, so that no time includes loading it."""
    found: dict[str, Callable[[Program, float, float], Answer]] = {"HiGHS": on_highs}
    if find_spec("ortools"):
        found["CP-SAT"] = on_cp_sat
    for solver in found.values():
        solver(Program.of(Knapsack([[1]], [1], 1)), math.inf, 0.0)
    return found


class Race(NamedTuple):
    """The solvers on the same programs. One that is not finished counts as long as its time limit."""

    winner: str
    answers: list[Answer]  # the winner's
    seconds: dict[str, float]  # in all, for HiGHS and for the winner
    bests: list[int | None]  # of any solver

    def beats(self, ours: Sequence[int]) -> int:
        """In how many programs a solver found more than we did."""
        return sum(best is not None and best > own for best, own in zip(self.bests, ours, strict=True))

    def columns(self, scale: float = 1) -> dict[str, Any]:
        """For a table. The times are multiplied by `scale`."""
        return {
            "peers": " and ".join(solvers()),
            "peer": self.winner,
            "peer_seconds": round(scale * self.seconds[self.winner], 5),
            "highs_seconds": round(scale * self.seconds["HiGHS"], 5),
        }


def race(programs: Sequence[Program], time_limit: float, max_gap: float = 0.0) -> Race:
    """Each program has `time_limit`. A solver is stopped once it has taken longer in all than one before it."""
    answers: dict[str, list[Answer]] = {}
    seconds: dict[str, float] = {}
    for name, solver in solvers().items():
        answers[name], spent, to_beat = [], 0.0, min(seconds.values(), default=math.inf)
        for program in programs:
            if spent < to_beat:
                (best, finished), taken = timed(solver, program, min(time_limit, to_beat - spent), max_gap)
                answers[name].append((best, finished))
                spent += taken if finished else time_limit
        if spent < to_beat:
            winner, seconds[name] = name, spent
    found = zip_longest(*([best for best, _ in own] for own in answers.values()))
    bests = [max((best for best in own if best is not None), default=None) for own in found]
    return Race(winner, answers[winner], seconds, bests)
