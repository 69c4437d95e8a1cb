"""The largest gap first: a hard search proves a coarse gap everywhere, then half of it, and so on down.

A corner that is *lifted* by a share is where it would lie if every known point covered that share more. Only the
corners with a larger gap survive that, and they lie nearer the relaxation, so branching settles them far sooner.
A point that reaches one fills a hole. When none can be reached, the share is a proved gap, and it stays one.
"""

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.branching import CLOSED, OPEN, BranchEffort
from bikp.exact.corners.gaps import inflated
from bikp.exact.steps import Round, Search
from bikp.support.archive import undominated_rows


class Ladder:
    """A step before the bands. It earns its work in hard rounds: those with a failed band, many rows or a hole.

    Stopped after 5 s, seeds 9, 35 and 37 of `everyday` have gaps of 2%, 0.5% and 1% with it, and of 8%, 4% and 7%
    without.
    """

    def __init__(self) -> None:
        self.lift, self.work = settings.FIRST_LIFT, settings.LIFTED_WORK
        self.credit, self.counted_work = -settings.LADDER_SHARE * settings.WORK_BEFORE_LADDER, 0
        self.counted_size = 0
        self.closed: list[np.ndarray] = []  # lifted corners of this rung
        self.waiting: list[tuple[np.ndarray, np.ndarray]] = []  # lifted corners of this pass, with their directions
        self.is_stuck = False  # a corner of this pass was left open

    def __call__(self, search: Search, this: Round) -> bool:
        front, workers = search.front, search.workers
        is_slow = workers.work - self.counted_work > settings.WORK_PER_POINT * (front.size() - self.counted_size)
        is_hard = search.has_failed or len(workers.model.capacity) > settings.FEW_ROWS
        if (is_slow or workers.work > settings.LONG_SEARCH) and (is_hard or _has_hole(search)):
            share = settings.LADDER_SHARE if len(workers.model.capacity) > 1 else settings.LADDER_SHARE_FOR_ONE_ROW
            self.credit += share * (workers.work - self.counted_work)
        work_before = workers.work
        while self.credit > 0 and self._has_rung(search):
            if self.waiting:
                self._branch(search)
            else:
                self._start_pass(search)
        if workers.work > work_before:
            this.path.append("ladder")
        # Later steps judge the round by what it cost and found without the ladder.
        self.counted_work = this.work_before = workers.work
        self.counted_size = this.size_before = front.size()
        return not len(front.corners) or workers.monitor.stopped

    def _has_rung(self, search: Search) -> bool:
        is_running = len(search.front.corners) > 0 and not search.workers.monitor.stopped
        return is_running and self.lift >= max(settings.LAST_LIFT, settings.LIFT_OVER_GAP * search.max_gap)

    def _start_pass(self, search: Search) -> None:
        """List the lifted corners that are open. If there is none, the rung is proved."""
        front, reach = search.front, search.problem.reach
        # With `max_gap`, the corners are already those of points that were moved outward.
        gap = self.lift + search.max_gap + self.lift * search.max_gap
        if search.gap() > gap:
            lifted = np.where(front.corners > -reach, inflated(front.corners - 1, self.lift, reach) + 1, front.corners)
            bands = front.aim(search.work, search.work_per_corner).bands
            directions = np.repeat(bands.rows[:, :-1], np.diff(bands.spans).ravel(), axis=0)
            is_within = front.may_be_reached(lifted)
            lifted, directions = lifted[is_within], directions[is_within]
            self.waiting = [(lifted[k], directions[k]) for k in _reaching_none(lifted, self.closed)]
        if not self.waiting:
            search.gap_cap = min(search.gap_cap, gap)
            self.lift, self.closed = self.lift / 2, []
        elif self.is_stuck:
            self.work = min(2 * self.work, settings.MAX_BAND_WORK)
        self.is_stuck = False

    def _branch(self, search: Search) -> None:
        front, count = search.front, max(settings.LIFTED_BATCH_WORK // self.work, settings.MIN_TASKS)
        # From all along the front, since a point that is found for one corner often serves its neighbours too.
        stride = -(-len(self.waiting) // count)
        batch = self.waiting[::stride]
        del self.waiting[::stride]
        stairs = None if front.stairs is None else inflated(front.stairs, self.lift, search.problem.reach)
        effort = BranchEffort(self.work, search.attempt_work, max_found=0)
        work_before = search.workers.work
        found, outcomes = search.workers.branch([(corner[None], toward, effort) for corner, toward in batch], stairs)
        self.credit -= search.workers.work - work_before
        self.closed += [corner for (corner, _), own in zip(batch, outcomes, strict=True) if own[0] == CLOSED]
        self.is_stuck |= any(own[0] == OPEN for own in outcomes)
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
