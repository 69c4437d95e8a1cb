"""The largest gap first: a hard search proves a coarse gap everywhere, then half of it, and so on down.

A corner that is *lifted* by a share is where it would lie if every known point covered that share more. Only the
corners with a larger gap survive that, and they lie nearer the relaxation, so branching settles them far sooner.
A point that reaches one fills a hole. When none can be reached, the share is a proved gap, and it stays one.
"""

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.branches import CLOSED, OPEN, BranchEffort
from bikp.exact.bands.groups import grouped
from bikp.exact.corners.gaps import inflated
from bikp.exact.search import Round, Search, Step
from bikp.support.archive import undominated_rows


class Ladder(Step):
    """It earns its work in hard rounds: those with a failed band, many rows or a hole."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.lift, self.work = settings.FIRST_LIFT, settings.LIFTED_WORK
        self.credit = -settings.LADDER_SHARE * settings.WORK_BEFORE_LADDER
        self.closed: list[np.ndarray] = []  # lifted corners of this rung
        self.waiting: list[tuple[np.ndarray, np.ndarray]] = []  # groups of this pass, with their directions
        self.is_stuck = False  # a corner of this pass was left open

    @staticmethod
    def suits(search: Search) -> bool:
        return search.criteria > 1 and not search.problem.needs_highs

    def take_turn(self, this: Round) -> bool:
        search, workers, last = self.search, self.workers, self.search.last_round
        rows, work_before = len(workers.model.capacity), workers.work
        is_slow = last.work > settings.WORK_PER_POINT * last.points or workers.work > settings.LONG_SEARCH
        if is_slow and (last.has_failed or rows > settings.FEW_ROWS or _has_hole(search)):
            self.credit += last.work * (settings.LADDER_SHARE if rows > 1 else settings.LADDER_SHARE_FOR_ONE_ROW)
        last_lift = max(settings.LAST_LIFT, settings.LIFT_OVER_GAP * search.max_gap)
        while self.credit > workers.work - work_before and self.lift >= last_lift and search.is_running:
            if self.waiting:
                self._branch()
            else:
                self._start_pass()
        if workers.work > work_before:
            self.credit -= workers.work - work_before
            this.path.append("ladder")
        return False

    def _start_pass(self) -> None:
        """List the lifted corners that are open. If there is none, the rung is proved."""
        search, front, reach = self.search, self.front, self.search.problem.reach
        # With `max_gap`, the corners are already those of points that were moved outward.
        gap = self.lift + search.max_gap + self.lift * search.max_gap
        if search.gap() > gap:
            self.workers.work += settings.WORK_PER_ZONE * len(front.corners)
            lifted = np.where(front.corners > -reach, inflated(front.corners - 1, self.lift, reach) + 1, front.corners)
            bands = front.aim(*search.budget).bands
            is_within = np.flatnonzero(front.may_be_reached(lifted))
            is_wanted = np.zeros(len(lifted), bool)
            is_wanted[is_within[_reaching_none(lifted[is_within], self.closed)]] = True
            for row, (start, end) in zip(bands.rows, bands.spans, strict=True):
                if len(own := lifted[start:end][is_wanted[start:end]]):
                    self.waiting += [(own[group], row[:-1]) for group in grouped(own, row[:-1])]
        if not self.waiting:
            search.gap_cap = min(search.gap_cap, gap)
            self.lift, self.closed = self.lift / 2, []
        elif self.is_stuck:
            self.work = min(2 * self.work, settings.MAX_BAND_WORK)
        self.is_stuck = False

    def _branch(self) -> None:
        search, front = self.search, self.front
        # From all along the front, since a point that is found for one corner often serves its neighbours too.
        work = self.work * sum(len(corners) for corners, _ in self.waiting)
        stride = min(-(-work // settings.LIFTED_BATCH_WORK), -(-len(self.waiting) // settings.MIN_TASKS))
        batch = self.waiting[::stride]
        del self.waiting[::stride]
        attempt_work = search.attempt_work(search.budget)
        tasks = [(own, toward, BranchEffort(self.work * len(own), attempt_work, max_found=0)) for own, toward in batch]
        found, outcomes = search.workers.branch(tasks, None)
        self.closed += [corners[own == CLOSED] for (corners, _), own in zip(batch, outcomes, strict=True)]
        self.is_stuck |= any((own == OPEN).any() for own in outcomes)
        if len(found.points):
            front.add(found)


def _has_hole(search: Search) -> bool:
    """With three or more criteria, bands can go on succeeding for a long time while the gap stays wide."""
    if len(search.problem.reach) < 3 or search.workers.work <= settings.WORK_BEFORE_LADDER:
        return False
    return search.gap() > max(settings.HOLE, settings.LIFT_OVER_GAP * search.max_gap)


def _reaching_none(corners: np.ndarray, closed: list[np.ndarray]) -> np.ndarray:
    """The positions of the corners that reach neither a closed one nor each other."""
    both = np.vstack([corners, *closed])
    ranks = 2 * np.unique(both, return_inverse=True)[1].reshape(both.shape)
    ranks[len(corners) :] -= 1  # A closed corner wins a tie.
    lowest = undominated_rows(-ranks)
    return np.sort(lowest[lowest < len(corners)])
