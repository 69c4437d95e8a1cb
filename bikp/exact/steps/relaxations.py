"""Where the model lacks most rows: bounds from HiGHS's linear programs, and points from their solutions."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.corners.directions import simplex_grid
from bikp.exact.model import bands_toward
from bikp.exact.paced import Paced
from bikp.exact.search import Round, Search, Step
from bikp.support.archive import Archive, joined


class RoundRelaxations(Step):
    """From coarse directions to fine ones, and two in a round, in case that closes the gap or time runs out."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        criteria = search.criteria
        steps = settings.MAX_RELAXATIONS if search.max_gap and criteria == 2 else settings.ANCHOR_STEPS.get(criteria, 2)
        shares = simplex_grid(criteria, steps)
        coarse_first = np.argsort(-np.gcd.reduce(shares, axis=1), kind="stable")
        self.waiting = bands_toward(shares[coarse_first], search.problem.scale)

    @staticmethod
    def suits(search: Search) -> bool:
        return search.problem.is_relaxed and search.criteria > 1

    def take_turn(self, this: Round) -> bool:
        bands, self.waiting = self.waiting[:2], self.waiting[2:]
        if not len(bands):
            return False
        problem = self.search.problem
        start = problem.reference
        if not self.workers.programs.obeys(start):
            start = problem.original(self.front.result()).solutions(len(start))[0]
        found, beyond = zip(*self.workers.threads.map(lambda band: self._rounded(band, start), bands), strict=True)
        this.path.append(f"{len(bands):,} linear programs")
        self.front.add(joined(found), np.concatenate(beyond))
        return True

    def _rounded(self, band: np.ndarray, start: np.ndarray) -> tuple[Archive, np.ndarray]:
        """A point near the relaxation's solution, and the band beyond it. If rounding breaks a row, fill `start`."""
        programs, monitor = self.workers.programs, self.workers.monitor
        gains = (band[:-1] @ self.search.problem.item_profits).astype(float)
        if (relaxed := Paced(lambda _: programs.relaxed(gains, monitor), monitor).advance(0)) is None:
            return self.workers.nothing, np.empty((0, len(band)), np.int64)
        bound, shares = relaxed
        order = np.lexsort((-gains, -shares.round(6)))
        whole = shares > 1 - 1e-6
        first = whole if programs.obeys(whole) else start
        found = programs.filled(first, order[(gains[order] > 0) | (shares[order] > 1e-6)])
        return found, np.append(band[:-1], math.floor(bound) + 1)[None]
