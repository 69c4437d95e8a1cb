"""The user's rows as a sparse program for HiGHS. Every solution that it returns is checked in integers."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bikp.exact.presolve import Presolved
from bikp.exact.sparse import Matrix, fill_in_order
from bikp.rules import Pieces
from bikp.support.archive import Archive
from bikp.support.monitor import Monitor
from bikp.support.trust import DOUBT, MAX_TRUSTED, MAX_UNTRUSTED, is_trusted

if TYPE_CHECKING:
    from bikp.support.highs import Model as Program

# Times that a program is solved again with less room, when its solution overshoots by HiGHS's tolerances.
RETRIES = 8

Watch = Callable[[np.ndarray | None, int], object]


class Question(NamedTuple):
    """What is the most of one criterion, among the solutions that reach the corner in the others?"""

    criterion: int
    corner: np.ndarray

    @property
    def key(self) -> tuple[int, bytes]:
        """What tells one program from another."""
        return self.criterion, np.delete(self.corner, self.criterion).tobytes()

    def is_everywhere(self, reach: np.ndarray) -> bool:
        return self.key == Question(self.criterion, -reach).key


class Answer(NamedTuple):
    found: Archive  # one point or none
    bound: float  # HiGHS's, on the objective: inf if it has none, and -inf if it found that there is no solution
    is_exact: bool  # whether that bound counts as proved; else it does only with DOUBT added

    @property
    def safe_bound(self) -> float:
        return self.bound if self.is_exact or math.isinf(self.bound) else self.bound + DOUBT * abs(self.bound)


class Programs:
    """A whole variable stands for all the pieces of a quantity, where the rows allow that: HiGHS is far quicker so."""

    def __init__(self, problem: Presolved, pieces: Pieces | None = None) -> None:
        self.problem, self.given_pieces = problem, pieces

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix.of(self.problem.rows, len(self.problem.reference))

    @property
    def item_count(self) -> int:
        return len(self.problem.reference) if self.given_pieces is None else len(self.given_pieces.starts) - 1

    @property
    def has_quantities(self) -> bool:
        return self.item_count < len(self.problem.reference)

    @cached_property
    def pieces(self) -> Pieces:
        single, pieces = Pieces.of(np.ones(self.matrix.width, np.int64)), self.given_pieces
        if pieces is None:
            return single
        rows, columns = self.matrix.rows, self.matrix.columns
        counts = np.zeros(len(pieces.copies), np.int64)
        counts[pieces.starts[:-1]] = np.diff(pieces.starts)
        has_every_piece = np.array_equal(np.bincount(rows, counts[columns]), np.bincount(rows))
        return pieces if has_every_piece else single

    def best(self, monitor: Monitor, question: Question, max_gap: float = 0.0, watch: Watch | None = None) -> Answer:
        gains = self.problem.item_profits[question.criterion]
        others, floors = (
            np.delete(own, question.criterion, axis=0) for own in (self.problem.item_profits, question.corner)
        )
        if (floors > np.maximum(others, 0).sum(axis=1)).any():
            return Answer(self.checked(None), -math.inf, True)
        binds = floors > np.minimum(others, 0).sum(axis=1)
        others, floors = others[binds], floors[binds]
        # It cannot tell a large floor from the known point one unit below, so ask beyond the doubt.
        if not (is_trusted(others) or max_gap):
            floors = floors + (0.9 * DOUBT * np.abs(floors)).astype(np.int64)
        matrix = self.matrix.with_floors(others, floors)
        return self._maximise(gains, matrix, monitor, max_gap, watch, is_trusted(gains, others))

    def any_solution(self, monitor: Monitor) -> Answer:
        return self._maximise(np.zeros(self.matrix.width, np.int64), self.matrix, monitor, 0.0, None, True)

    def _maximise(
        self, gains: np.ndarray, matrix: Matrix, monitor: Monitor, max_gap: float, watch: Watch | None, can_prove: bool
    ) -> Answer:
        # Rounded to the side that allows more, any row is small enough for a proof. That is worth a try.
        coarse = matrix.coarsened(MAX_TRUSTED if can_prove else MAX_UNTRUSTED, self.pieces.copies)
        program = self._program(gains, coarse)
        values = program.maximise(monitor, max_gap=max_gap, watch=watch)
        is_exact = can_prove
        if is_exact and not is_trusted(matrix.values) and self._breaks(values, matrix).any():
            program = self._program(gains, coarse := matrix.coarsened(MAX_UNTRUSTED, self.pieces.copies))
            values, is_exact = program.maximise(monitor, max_gap=max_gap, watch=watch), False
        bound = -math.inf if program.infeasible else program.bound if program.bound < 2**62 else math.inf
        # A variable that is whole to within its tolerance moves a total by about this much.
        slack, tolerated = np.zeros(len(matrix.lower), np.int64), 1 + (DOUBT * coarse.largest()).astype(np.int64)
        for _ in range(RETRIES):
            if not (broken := self._breaks(values, matrix)).any():
                break
            slack[broken] = 4 * slack[broken] + tolerated[broken]
            values = self._program(gains, coarse.narrowed(slack)).maximise(monitor, max_gap=max_gap)
        return Answer(self.checked(values, matrix), bound, is_exact)

    def _breaks(self, values: np.ndarray | None, matrix: Matrix) -> np.ndarray:
        return np.zeros(len(matrix.lower), bool) if values is None else matrix.broken_by(self._chosen(values))

    def obeys(self, chosen: np.ndarray) -> bool:
        return not self.matrix.broken_by(chosen).any()

    def relaxed(self, gains: np.ndarray, monitor: Monitor) -> tuple[float, np.ndarray] | None:
        """A bound on the gains, and the linear relaxation's share of each item; or None if it was not solved.

        The bound is summed here from HiGHS's prices. It is true for any prices, up to the rounding of that sum.
        """
        from bikp.support.highs import Model as Program

        matrix, unit = self.matrix.coarsened(MAX_UNTRUSTED), max(np.abs(gains).max(), 1e-300)
        lower, upper = matrix.limits()
        program = Program(gains / unit, 1, (matrix.rows, matrix.columns, matrix.values), lower, upper, integer=False)
        shares = program.maximise(monitor)
        if shares is None or not program.solved:
            return None
        prices = unit * np.array(program.getSolution().row_dual)
        limits = np.where(prices > 0, matrix.upper, matrix.lower)
        charges = prices[matrix.rows] * matrix.values
        surplus = np.maximum(gains - np.bincount(matrix.columns, charges, len(gains)), 0)
        size = np.abs(prices * limits).sum() + np.abs(charges).sum() + np.abs(gains).sum()
        return float(prices @ limits + surplus.sum() + 1e-9 * size), shares

    def filled(self, start: np.ndarray, order: np.ndarray) -> Archive:
        """From a solution, take each of these items that breaks no row."""
        return self.in_columns(fill_in_order(self.matrix, start, order)[None])

    def checked(self, values: np.ndarray | None, matrix: Matrix | None = None) -> Archive:
        """HiGHS's solution as a point of the model, unless it breaks a row."""
        if values is None or (matrix or self.matrix).broken_by(chosen := self._chosen(values)).any():
            return self.in_columns(np.zeros((0, len(self.problem.reference)), bool))
        return self.in_columns(chosen[None])

    def in_columns(self, chosen: np.ndarray) -> Archive:
        points = chosen @ self.problem.item_profits.T * self.problem.units
        if not len(chosen):
            return Archive(points, np.empty((0, (self.problem.model.profits.shape[1] + 7) >> 3), np.uint8))
        return self.problem.in_columns(Archive(points, np.packbits(chosen, axis=1)))

    def _chosen(self, values: np.ndarray) -> np.ndarray:
        return self.pieces.scattered(values.round().astype(np.int64))

    def _program(self, gains: np.ndarray, matrix: Matrix) -> "Program":
        from bikp.support.highs import Model as Program

        firsts = self.pieces.starts[:-1]
        variables = np.full(len(gains), -1)
        variables[firsts] = np.arange(len(firsts))
        kept = variables[matrix.columns] >= 0
        entries = matrix.rows[kept], variables[matrix.columns[kept]], matrix.values[kept]
        return Program(gains[firsts], np.add.reduceat(self.pieces.copies, firsts), entries, *matrix.limits())
