"""The steps for bands that failed. Only `Branch` raises the budget, so those before it must soon let it have turns."""

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import PROVED, WORK, Aim, BandEffort, Bands, list_beyond_stairs
from bikp.exact.bands.branches import CLOSED, OPEN, BranchEffort
from bikp.exact.corners.staircase import Staircase
from bikp.exact.search import Round, Search, Step
from bikp.support.archive import Archive


class Guess(Step):
    """Solve small cores for better points, as the 2008 paper's approximate method does.

    A large problem with many rows does that all round, a few times. For a gap, a better point near the top of a failed
    band may be all that its corners need. On small problems with several rows, guesses only delay branching.
    """

    front: Staircase

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        model = search.problem.model
        is_large = len(model.capacity) > settings.FEW_ROWS and len(model.starts) - 1 > settings.FEW_CHOICES
        self.directions = list(settings.GUESSES) if is_large and search.criteria == 2 else []

    @staticmethod
    def suits(search: Search) -> bool:
        return Step.suits(search) and search.criteria <= 2

    def take_turn(self, this: Round) -> bool:
        if self.directions:
            this.path.append(f"guesses in {self.directions[0]:,} directions")
            this.settle()
            self.search.spread()
            self.front.add(*self._guess(this, self.front.bands_all_round(self.directions.pop(0))))
            return True
        if not self.search.max_gap or self.search.thrift > 1:
            return False
        this.path.append("guesses")
        guessed, _ = self._guess(this, self.front.tops_of(this.failed.rows))
        this.found.append(guessed)
        return len(guessed.points) > 0

    def _guess(self, this: Round, bands: Bands) -> tuple[Archive, np.ndarray]:
        effort = BandEffort(settings.GUESSED_CORE, *this.budget, settings.MAX_FOUND, guesses=True)
        # A point that is within the gap of the known ones still narrows it.
        found, outcomes = self.workers.search_bands(Aim(bands, self.front.engine, self.front.archive.points, effort))
        return found, np.column_stack((bands.rows[:, :2], outcomes[:, PROVED]))


class Branch(Step):
    """Branch above the corners of the failed bands. The budget doubles until that suffices, so every search ends."""

    def take_turn(self, this: Round) -> bool:
        assert this.has_outcomes, "a step that settles the round before this one must end it"
        search, front, tasks = self.search, self.front, self.front.tasks(this.failed)

        def effort_for(corners: int) -> BranchEffort:
            work = settings.BRANCHING_SHARE * this.budget.for_corners(corners)
            return BranchEffort(work, search.attempt_work(this.budget), front.max_found_in_branch)

        branchings = [(this.corners[groups].min(axis=1), toward, effort_for(groups.size)) for toward, groups in tasks]
        found, outcomes = self.workers.branch(branchings, front.stairs)
        this.found.append(found)
        this.closed = np.concatenate(
            [task.groups[own == CLOSED].ravel() for task, own in zip(tasks, outcomes, strict=True)]
        )
        this.path.append(f"branching ({len(this.closed):,} closed)")
        if any((own == OPEN).any() for own in outcomes):
            search.budget = search.budget.doubled()
        this.settle()
        search.spread()
        return False


class Sweep(Step):
    """Search ever further down from the best of one criterion, while the corner at the far end is open.

    Where the other criterion follows a weight, as spend does, a band aimed at that corner fixes no item. But the many
    solutions on the way there soon use up the capacity exactly, which closes it.
    """

    front: Staircase

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.depths = [0, 0]  # below the best of each criterion

    @staticmethod
    def suits(search: Search) -> bool:
        return Step.suits(search) and search.criteria == 2

    def take_turn(self, this: Round) -> bool:
        # The corner beyond the best of one criterion is open in the other.
        for axis in np.flatnonzero((this.corners[this.failed.spans[:, 0]] == -self.front.reach).any(axis=0)):
            this.path.append("sweep")
            self._sweep_along(int(axis))
        return False

    def _sweep_along(self, axis: int) -> None:
        search, front = self.search, self.front
        work = settings.BRANCHING_SHARE * search.budget.band // search.thrift
        while work > 0 and (front.corners[:, axis] == -front.reach[axis]).any() and search.is_running:
            band = front.band_along(axis, self.depths[axis])
            effort = BandEffort(len(self.workers.model.starts), work, search.budget.per_corner, settings.MAX_FOUND)
            found, outcomes = self.workers.search_bands(Aim(band, list_beyond_stairs, front.stairs, effort))
            front.add(found, np.column_stack((band.rows[:, :2], outcomes[:, PROVED])))
            if outcomes[0, PROVED] > band.rows[0, 2]:
                return
            work, self.depths[axis] = work - int(outcomes[0, WORK]), self.depths[axis] * 4 // 3 + 1
