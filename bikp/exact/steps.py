"""What a round tries, in order. A step returns True if nothing more is to be done in this round.

To add one, write a function of the search and the round, and give it its place in `STEPS`. It may hand the front any
feasible points, and must close a corner only on proof. A fallback goes after `search_bands`, which fills the round. One
before `branch` may end the round only if it made progress, or a limited number of times: only `branch` raises the work.

Times are processor seconds on the benchmark's cases.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import FAILED, PROVED, WORK, Aim, BandEffort, Bands, list_beyond_stairs
from bikp.exact.bands.branching import CLOSED, OPEN, BranchEffort
from bikp.exact.blocks import BandOfBlocks, Blocks, find_blocks
from bikp.exact.corners.protocol import Corners
from bikp.exact.corners.staircase import Staircase
from bikp.exact.presolve import Presolved
from bikp.exact.programs import Answer
from bikp.exact.starts import starting_points
from bikp.exact.workers import Workers
from bikp.support.archive import Archive, joined


@dataclass
class Search:
    """What lasts from one round to the next."""

    problem: Presolved
    workers: Workers
    front: Corners
    max_gap: float
    has_spread: bool  # the front has the starting points
    work: int = field(default_factory=lambda: settings.BAND_WORK)
    work_per_corner: int = field(default_factory=lambda: settings.CORNER_WORK)
    guesses: int = settings.FIRST_GUESSES  # directions of the next guess all round
    swept: list[int] = field(default_factory=lambda: [0, 0])  # how far below the best of each criterion
    relaxations: int = 0  # directions in which HiGHS has solved the relaxation
    trusts_blocks: bool = False  # last time they left no failed band, for less work than bands may do
    blocks_in_vain: int = 0  # the `work` at which they helped no band
    asked_heights: set[int] = field(default_factory=set)  # at which HiGHS was asked in the middle of a hole
    unproved: list[tuple[Answer, np.ndarray]] = field(default_factory=list)  # its last answers, with their corners
    accepts_doubt: bool = True  # The search may end within HiGHS's margin, in place of a proof.
    doubt: float = 0.0  # the margin with which HiGHS closed corners
    gap_cap: float = math.inf  # proved apart from the corners: by the ladder, or by HiGHS with that margin
    has_failed: bool = False  # one of the last bands did
    is_over: bool = False  # although corners are open

    @cached_property
    def thrift(self) -> int:
        """How many times less a listing may do before branching goes on. Several rows weaken its merged bound."""
        model = self.problem.model
        if len(model.capacity) == 1:
            return 1
        return int(np.clip((settings.MANY_CHOICES / len(model.starts)) ** 2, 1, settings.MAX_THRIFT))

    @property
    def band_work(self) -> tuple[int, int]:
        """For a band, and for each of its corners."""
        return -(-self.work // math.isqrt(self.thrift)), self.work_per_corner // self.thrift

    @property
    def attempt_work(self) -> int:
        work = min(settings.ATTEMPT_WORK * self.work // settings.BAND_WORK, settings.MAX_ATTEMPT_WORK)
        return work if self.thrift == 1 else -(-min(work, settings.ATTEMPT_WORK) // self.thrift)

    @cached_property
    def blocks(self) -> Blocks | None:
        return find_blocks(self.problem.model)

    def gap(self) -> float:
        """What is proved so far. Another thread may ask."""
        return max(min(max(self.front.gap(), self.max_gap), self.gap_cap), self.doubt)

    def spread(self) -> None:
        """Make sure of points and bounds all along the front."""
        if not self.has_spread:
            self.has_spread = True
            self.front.add(*starting_points(self.problem, self.workers))


class Round:
    """What the bands and their fallbacks have found, which `settle` hands to the front in one update.

    `closed` holds positions in `corners`. After `settle`, those and the bands' spans no longer fit the front's corners.
    """

    aim: Aim
    bands: Bands
    outcomes: np.ndarray
    failed: Bands  # those that neither finished nor found anything
    corners: np.ndarray  # at which the bands were aimed

    def __init__(self, front: Corners, work_before: int) -> None:
        self.work_before, self.size_before = work_before, front.size()
        self.front, self.closed = front, np.empty(0, np.int64)
        self.found: list[Archive] = []
        self.path: list[str] = []

    def settle(self) -> None:
        if self.found:
            self.front.update(joined(self.found), self.bands, self.outcomes, self.closed)
            self.found = []


Step = Callable[[Search, Round], bool]


def search_bands(search: Search, this: Round) -> bool:
    """Aim thin bands at the open corners. As a rule that is all that a round needs."""
    less = settings.LESS_WORK_FOR_BLOCKS if search.blocks and search.trusts_blocks else 1
    aim, this.corners = search.front.aim(*(work // less for work in search.band_work)), search.front.corners
    found, this.outcomes = search.workers.search_bands(aim)
    this.found, this.bands, this.failed = [found], aim.bands, aim.bands.take(this.outcomes[:, FAILED] > 0)
    this.aim = aim
    this.path.append(f"{len(aim.bands.rows):,} bands ({len(this.failed.rows):,} failed)")
    search.has_failed = len(this.failed.rows) > 0
    return not (search.has_failed or search.blocks) or search.workers.monitor.stopped


def search_blocks(search: Search, this: Round) -> bool:
    """Search the bands that ran out of work again, with each block as one choice.

    While that is cheap and leaves none failed, `search_bands` gives up early. *Everyday* seed 59 takes 0.1 s with this,
    and 4.7 s without. It does not always pay: `portfolio.csv` with all its rules takes 0.8 s for 0.2.
    """
    if (blocks := search.blocks) is None or search.blocks_in_vain == search.work:
        return not len(this.failed.rows)
    workers, outcomes, floors = search.workers, this.outcomes, this.bands.rows[:, -1]
    is_dear = (outcomes[:, WORK] >= this.aim.effort.work) & (outcomes[:, PROVED] > floors)
    if not len(hard := np.flatnonzero(is_dear | (outcomes[:, FAILED] > 0))):
        return True
    work, work_per_corner = settings.BLOCK_SHARE * search.work, settings.BLOCK_SHARE * search.work_per_corner
    effort = this.aim.effort._replace(max_core=len(blocks.model.starts), work=work, work_per_corner=work_per_corner)
    if not search.max_gap:
        effort = effort._replace(max_found=settings.MAX_FOUND)

    def search_band(k: int) -> tuple[Archive | None, int, BandOfBlocks]:
        own, flag = this.bands.take(slice(k, k + 1)), workers.monitor.flag
        band = BandOfBlocks(blocks, own, workers.price(blocks.model, own.rows, flag)[0], flag)
        return *band.search(this.aim, effort), band

    work_before = workers.work
    for k, (found, proved, band) in zip(hard, workers.threads.map(search_band, hard), strict=True):
        found, workers.work = found or workers.nothing, workers.work + band.work
        this.found.append(found)
        outcomes[k, PROVED] = min(outcomes[k, PROVED], proved)
        if proved <= floors[k] or band.is_finished or len(found.points):
            outcomes[k, FAILED] = 0
    this.failed = this.bands.take(outcomes[:, FAILED] > 0)
    search.has_failed = len(this.failed.rows) > 0
    this.path.append(f"blocks in {len(hard):,} ({len(this.failed.rows):,} failed)")
    if len(this.failed.rows) == len(hard) and not search.trusts_blocks:
        search.blocks_in_vain = search.work
    allowed = (search.work + search.work_per_corner * np.diff(this.bands.spans[hard])).sum()
    gave_up_early = search.trusts_blocks
    search.trusts_blocks = not len(this.failed.rows) and workers.work - work_before < allowed
    return gave_up_early or not len(this.failed.rows) or workers.monitor.stopped


def guess_all_round(search: Search, this: Round) -> bool:
    """With many rows, solve a small core in many directions, as the 2008 paper's approximate method does.

    It pays on large problems: `1000x10` reaches a gap of 0.5% in 7 s with it and 10 s without. On `100x10` it would
    take twice as long to reach 1%.
    """
    front, rows, choices = search.front, len(search.problem.model.capacity), len(search.problem.model.starts) - 1
    is_large = rows > settings.FEW_ROWS and choices > settings.FEW_CHOICES
    if not (isinstance(front, Staircase) and is_large and search.guesses <= settings.MAX_GUESSES):
        return False
    this.path.append(f"guesses in {search.guesses:,} directions")
    this.settle()
    search.spread()
    front.add(*_guess(search, front, front.bands_all_round(search.guesses)))
    search.guesses *= 4
    return True


def guess_at_failures(search: Search, this: Round) -> bool:
    """For a gap, a better point near the top of a failed band may be all that its corners need.

    `1000x10` reaches a gap of 0.5% in 9 s with it, and has not after 15 s without. On small problems with several
    rows it only delays branching.
    """
    if not (isinstance(search.front, Staircase) and search.max_gap and search.thrift == 1):
        return False
    this.path.append("guesses")
    guessed, _ = _guess(search, search.front, search.front.tops_of(this.failed.rows))
    this.found.append(guessed)
    return len(guessed.points) > 0


def _guess(search: Search, front: Staircase, bands: Bands) -> tuple[Archive, np.ndarray]:
    effort = BandEffort(settings.GUESSED_CORE, search.work, search.work_per_corner, settings.MAX_FOUND, guesses=True)
    # A point that is within the gap of the known ones still narrows it.
    found, outcomes = search.workers.search_bands(Aim(bands, front.engine, front.archive.points, effort))
    return found, np.column_stack((bands.rows[:, :2], outcomes[:, PROVED]))


def branch(search: Search, this: Round) -> bool:
    """Branch above the corners of the failed bands. The work doubles until that suffices, so every search ends."""
    front, tasks = search.front, search.front.tasks(this.failed)

    def effort_for(corners: int) -> BranchEffort:
        work = settings.BRANCHING_SHARE * (search.work + search.work_per_corner * corners)
        return BranchEffort(work, search.attempt_work, front.max_found_in_branch)

    branchings = [(this.corners[groups].min(axis=1), direction, effort_for(groups.size)) for direction, groups in tasks]
    found, outcomes = search.workers.branch(branchings, front.stairs)
    this.found.append(found)
    this.closed = np.concatenate(
        [task.groups[own == CLOSED].ravel() for task, own in zip(tasks, outcomes, strict=True)]
    )
    this.path.append(f"branching ({len(this.closed):,} closed)")
    if any((own == OPEN).any() for own in outcomes):
        search.work = min(2 * search.work, settings.MAX_BAND_WORK)
        search.work_per_corner = min(2 * search.work_per_corner, settings.MAX_CORNER_WORK)
    this.settle()
    search.spread()
    return False


def sweep(search: Search, this: Round) -> bool:
    """Search ever further down from the best of one criterion, while the corner at the far end is open.

    Where the other criterion follows a weight, as spend does, a band aimed at that corner fixes no item. But the many
    solutions on the way there soon use up the capacity exactly, which closes it. `spend, 200` takes 0.6 s with it, and
    over 6 s without.
    """
    if isinstance(front := search.front, Staircase):
        # The corner beyond the best of one criterion is open in the other.
        for axis in np.flatnonzero((this.corners[this.failed.spans[:, 0]] == -front.reach).any(axis=0)):
            this.path.append("sweep")
            _sweep_along(search, front, int(axis))
    return False


def _sweep_along(search: Search, front: Staircase, axis: int) -> None:
    workers, work = search.workers, settings.BRANCHING_SHARE * search.work // search.thrift
    while work > 0 and (front.corners[:, axis] == -front.reach[axis]).any() and not workers.monitor.stopped:
        band = front.band_along(axis, search.swept[axis])
        effort = BandEffort(len(workers.model.starts), work, search.work_per_corner, settings.MAX_FOUND)
        found, outcomes = workers.search_bands(Aim(band, list_beyond_stairs, front.stairs, effort))
        front.add(found, np.column_stack((band.rows[:, :2], outcomes[:, PROVED])))
        if outcomes[0, PROVED] > band.rows[0, 2]:
            return
        work, search.swept[axis] = work - int(outcomes[0, WORK]), search.swept[axis] * 4 // 3 + 1


STEPS: tuple[Step, ...] = (search_bands, search_blocks, guess_all_round, guess_at_failures, branch, sweep)
