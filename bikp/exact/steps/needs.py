"""The step for problems of one or two criteria whose rules are needs, apart from one row at most."""

from functools import partial

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import CUT_SHORT, FAILED, PROVED
from bikp.exact.corners.staircase import Staircase
from bikp.exact.model import NO_LIMIT
from bikp.exact.needs.closures import best_closure, search_closures
from bikp.exact.needs.cuts import Cut
from bikp.exact.needs.forest import Outcome, search_forest
from bikp.exact.needs.graph import Closures, Forest
from bikp.exact.search import Round, Search, Step
from bikp.support.archive import Archive, joined


class AlongNeeds(Step):
    """Its work doubles after a round that ran out of it. Beyond a limit it gives up, and the later steps take over."""

    front: Staircase

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.work, self.has_hull = settings.NEEDS_WORK, False

    @staticmethod
    def suits(search: Search) -> bool:
        return search.problem.needs is not None

    def take_turn(self, this: Round) -> bool:
        search, front, needs = self.search, self.front, self.search.problem.needs
        if needs is None or self.work > settings.MAX_NEEDS_WORK:
            return False
        if isinstance(needs, Forest):
            had_enough = _search_subtrees(search, this, front, needs, self.work)
        elif needs.ceiling < NO_LIMIT:  # HiGHS takes one corner well, so this is the only attempt.
            self.work = NO_LIMIT
            return _branch(search, this, front, needs, settings.WORK_PER_LINK * len(needs.network.others))
        elif not self.has_hull:
            self.has_hull = not _widen_hull(search, this, front, needs)
            return True
        else:
            had_enough = _branch(search, this, front, needs, self.work)
        if not had_enough:
            self.work *= 2
        return True


def _search_subtrees(search: Search, this: Round, front: Staircase, forest: Forest, work: int) -> bool:
    workers, bands = search.workers, front.aim(0, 0).bands

    def search_band(k: int) -> Outcome:
        band, thickness = bands.rows[k], int(bands.thickness[k])
        return search_forest(workers.model, forest, band, thickness, front.max_core, work, workers.monitor.flag)

    found, proved, works, finished, cut_short = zip(
        *workers.threads.map(search_band, range(len(bands.rows))), strict=True
    )
    this.found += found
    this.has_outcomes, this.bands, this.outcomes = True, bands, np.zeros((len(found), 4), np.int64)
    this.outcomes[:, PROVED], this.outcomes[:, CUT_SHORT], this.outcomes[:, FAILED] = proved, cut_short, 1
    this.outcomes[list(finished), FAILED] = 0
    this.path.append(f"{len(found):,} bands of a forest ({finished.count(False):,} failed)")
    workers.work += sum(works)
    return all(finished)


def _widen_hull(search: Search, this: Round, front: Staircase, needs: Closures) -> bool:
    """Find the best closure toward each stretch of corners, so that a stop leaves no hole. True if any is new."""
    bands, cut, before = front.aim(0, 0).bands.rows, Cut.of(needs.network), front.archive.points
    solutions = []
    for band in bands:
        solutions.append(best_closure(needs.network, cut, band[:2] @ needs.totals).copy())
        band[2] = band[:2] @ (needs.origin + needs.totals @ solutions[-1]) + 1
        if search.workers.monitor.stopped:
            break
    found = _archive(search, np.array(solutions))
    front.add(found.take(np.flatnonzero((found.points >= needs.lowest).all(axis=1))), bands[: len(solutions)])
    this.path.append(f"{len(bands):,} minimum cuts")
    search.workers.work += int(cut.counts[1])
    return not np.array_equal(front.archive.points, before)


def _branch(search: Search, this: Round, front: Staircase, needs: Closures, work_each: int) -> bool:
    """Search the open corners in a few stretches. True if that closed them all."""
    workers, is_open = search.workers, np.flatnonzero(front.is_open)
    runs = np.split(front.corners, np.flatnonzero(np.diff(is_open) > 1) + 1)
    most = max(len(front.corners) // settings.STRETCHES, settings.MIN_STRETCH)
    stretches = [own for run in runs for own in np.array_split(run, -(-len(run) // most))]

    def search_stretch(corners: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, bool, int]:
        cut, corner = Cut.of(needs.network), np.maximum(corners.min(axis=0), needs.lowest)
        work = work_each * len(corners)
        return *search_closures(needs, cut, corner, known, work, workers.monitor.flag), int(cut.counts[1])

    solutions, finished, works = zip(
        *workers.threads.map(partial(search_stretch, known=front.stairs), stretches), strict=True
    )
    closed = [
        front.corners[:0],
        *(own.min(axis=0)[None] for own, done in zip(stretches, finished, strict=True) if done),
    ]
    front.add(joined(_archive(search, own.view(bool)) for own in solutions), None, np.concatenate(closed))
    this.path.append(f"closures in {len(stretches):,} stretches ({finished.count(False):,} open)")
    workers.work += sum(works)
    return all(finished)


def _archive(search: Search, solutions: np.ndarray) -> Archive:
    model = search.workers.model
    return Archive(solutions @ model.profits.T + model.origin, np.packbits(solutions, axis=1))
