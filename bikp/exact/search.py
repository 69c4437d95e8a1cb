"""The loop of the exact method: rounds of steps, until no corner of the front is open."""

import logging
import math
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import Bands
from bikp.exact.corners.protocol import Corners
from bikp.exact.presolve import Presolved
from bikp.exact.starts import starting_points
from bikp.exact.workers import Workers
from bikp.support.archive import Archive, joined
from bikp.support.errors import SearchTooLarge

logger = logging.getLogger("bikp")


class Budget(NamedTuple):
    """The work after which a band is given up. Guesses, branching and sweeps get theirs in proportion."""

    band: int
    per_corner: int

    @classmethod
    def first(cls, criteria: int) -> "Budget":
        less = settings.LESS_WORK_FOR_ONE if criteria == 1 else 1
        return cls(max(settings.BAND_WORK // less, 1), settings.CORNER_WORK // less)

    def doubled(self) -> "Budget":
        return Budget(min(2 * self.band, settings.MAX_BAND_WORK), min(2 * self.per_corner, settings.MAX_CORNER_WORK))

    def for_corners(self, count: int) -> int:
        return self.band + self.per_corner * count


class Tally(NamedTuple):
    """How the bands and their fallbacks did in a round. The steps before them earn their turns by it."""

    work: int = 0
    points: int = 0  # that the front gained
    closed: int = 0  # corners, by branching
    has_failed: bool = False  # some band did


@dataclass
class Search:
    """What all steps share."""

    problem: Presolved
    workers: Workers
    front: Corners
    criteria: int  # as the user gave them: a single one is searched as two, of which the second is always zero
    max_gap: float
    budget: Budget  # Only `Branch` changes it.
    has_spread: bool  # the front has the starting points
    accepts_doubt: bool = True  # The search may end within HiGHS's margin, in place of a proof.
    last_round: Tally = field(default_factory=Tally)
    doubt: float = 0.0  # the margin with which HiGHS closed corners
    gap_cap: float = math.inf  # proved apart from the corners: by the ladder, or by HiGHS with that margin
    is_over: bool = False  # although corners are open

    @property
    def is_running(self) -> bool:
        return len(self.front.corners) > 0 and not (self.is_over or self.workers.monitor.stopped)

    @cached_property
    def thrift(self) -> int:
        """How many times less a listing may do before branching goes on. Several rows weaken its merged bound."""
        model = self.problem.model
        if len(model.capacity) == 1:
            return 1
        return int(np.clip((settings.MANY_CHOICES / len(model.starts)) ** 2, 1, settings.MAX_THRIFT))

    def attempt_work(self, budget: Budget) -> int:
        """For searching one branch as a band."""
        work = min(settings.ATTEMPT_WORK * budget.band // settings.BAND_WORK, settings.MAX_ATTEMPT_WORK)
        return work if self.thrift == 1 else -(-min(work, settings.ATTEMPT_WORK) // self.thrift)

    def gap(self) -> float:
        """What is proved so far. Another thread may ask."""
        return max(min(max(self.front.gap(), self.max_gap), self.gap_cap), self.doubt)

    def spread(self) -> None:
        """Make sure of points and bounds all along the front."""
        if not self.has_spread:
            self.has_spread = True
            self.front.add(*starting_points(self.problem, self.workers))


class Round:
    """What the steps have found, which `settle` hands to the front in one update.

    `closed` holds positions in `corners`. They and the bands' outcomes count once: after that the corners have moved.
    """

    bands: Bands
    outcomes: np.ndarray
    failed: Bands  # those that neither finished nor found anything
    corners: np.ndarray  # at which the bands were aimed

    def __init__(self, search: Search) -> None:
        self.search, self.budget = search, search.budget
        self.found: list[Archive] = []
        self.closed = np.empty(0, np.int64)
        self.has_outcomes = False  # of bands, which the front has not seen yet
        self.path: list[str] = []  # what the steps did, for the log
        self.before_bands: tuple[int, int] | None = None  # the work and the points then

    def settle(self) -> None:
        front, found = self.search.front, joined([self.search.workers.nothing, *self.found])
        if self.has_outcomes:
            front.update(found, self.bands, self.outcomes, self.closed)
        elif self.found:
            front.add(found)
        self.found, self.has_outcomes = [], False

    def tally(self) -> Tally:
        if self.before_bands is None:
            return Tally()
        work, size = self.before_bands
        workers, front = self.search.workers, self.search.front
        return Tally(workers.work - work, front.size() - size, len(self.closed), len(self.failed.rows) > 0)


class Step:
    """One way to make progress. It is made once for each search that it suits, and keeps its own state.

    It may hand the front any feasible points, but may close a corner only on proof.
    """

    def __init__(self, search: Search) -> None:
        self.search, self.front, self.workers = search, search.front, search.workers

    @staticmethod
    def suits(search: Search) -> bool:
        """Most steps need a model that has all the rows."""
        return not search.problem.is_relaxed

    def take_turn(self, this: Round) -> bool:
        """True ends the round."""
        raise NotImplementedError

    def close(self) -> None:
        """The search has ended."""


def close_corners(search: Search, kinds: Sequence[type[Step]]) -> None:
    front, number = search.front, 0
    bytes_each = search.workers.nothing.packed.shape[1] + 24 * len(search.problem.reach)
    with ExitStack() as stack:
        steps = [stack.enter_context(closing(kind(search))) for kind in kinds if kind.suits(search)]
        while search.is_running:
            number, work_before = number + 1, search.workers.work
            path = play_round(search, steps)
            search.workers.monitor.progress = max(front.progress, 1e-9)
            if logger.isEnabledFor(logging.DEBUG):
                logger.debug(
                    f"round {number}: {', '.join(path)}; {len(front.corners):,} corners open, {front.size():,} points, "
                    f"gap {search.gap():.3%}, work {search.workers.work - work_before:,}"
                )
            if len(front.corners) and front.size() * bytes_each > settings.MAX_FRONT_BYTES:
                raise SearchTooLarge(f"the front reached its memory limit, at {front.size():,} points")


def play_round(search: Search, steps: Sequence[Step]) -> list[str]:
    """Give the steps their turns, until one ends the round. Returns what they did."""
    this = Round(search)
    for step in steps:
        if not search.is_running or step.take_turn(this):
            break
    this.settle()
    search.last_round = this.tally()
    return this.path
