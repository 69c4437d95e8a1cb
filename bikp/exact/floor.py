"""The steps of a round that call HiGHS, so that a problem which suits an integer program gets one."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.corners.directions import simplex_grid
from bikp.exact.corners.staircase import Staircase
from bikp.exact.model import bands_toward
from bikp.exact.paced import Paced
from bikp.exact.programs import Answer
from bikp.exact.steps import Round, Search
from bikp.support.archive import Archive, joined
from bikp.support.monitor import Monitor
from bikp.support.trust import DOUBT


def round_relaxations(search: Search, this: Round) -> bool:
    """Where the model lacks most rows: bounds from HiGHS's linear programs, and points from their solutions."""
    problem, workers, criteria = search.problem, search.workers, len(search.problem.reach)
    steps = settings.MAX_RELAXATIONS if search.max_gap and criteria == 2 else settings.ANCHOR_STEPS.get(criteria, 2)
    shares = simplex_grid(criteria, steps)
    # From coarse to fine, and two in a round, in case that closes the gap or time runs out.
    shares = shares[np.argsort(-np.gcd.reduce(shares, axis=1), kind="stable")][search.relaxations :][:2]
    if not len(shares):
        return False
    search.relaxations += len(shares)
    start = problem.original(search.front.result()).solutions(len(problem.reference))
    if workers.programs.obeys(problem.reference):
        start = problem.reference[None]

    def rounded(band: np.ndarray) -> tuple[Archive, np.ndarray]:
        gains = (band[:-1] @ problem.item_profits).astype(float)
        relaxed = Paced(lambda job: workers.programs.relaxed(gains, workers.monitor), workers.monitor).advance(0)
        if relaxed is None:
            return workers.nothing, np.empty((0, len(band)), np.int64)
        bound, shares = relaxed
        order = np.lexsort((-gains, -shares.round(6)))
        whole = shares > 1 - 1e-6
        first = whole if workers.programs.obeys(whole) else start[0]
        found = workers.programs.filled(first, order[(gains[order] > 0) | (shares[order] > 1e-6)])
        return found, np.append(band[:-1], math.floor(bound) + 1)[None]

    bands = bands_toward(shares, problem.scale)
    found, beyond = zip(*workers.threads.map(rounded, bands), strict=True)
    this.path.append(f"{len(bands):,} linear programs")
    search.front.add(joined(found), np.concatenate(beyond))
    return True


def ask_highs(search: Search, this: Round) -> bool:
    """Give each corner to HiGHS. Where many small rules overlap, bands are too weak or too dear."""
    front, problem, corners = search.front, search.problem, search.front.corners
    asked = np.concatenate((corners, _middles_of_holes(search)))
    this.path.append(f"HiGHS on {len(asked):,}")
    _close(search, _ask(search, asked, search.workers.monitor))
    is_stuck = np.array_equal(front.corners, corners) and not search.workers.monitor.stopped
    search.is_over = is_stuck and problem.is_relaxed  # Bands cannot take over there.
    return problem.is_relaxed or not is_stuck


def ask_when_stuck(search: Search, this: Round) -> bool:
    """After a round that paid more for each point than HiGHS would, let HiGHS work on corners for some times as long.

    Its points count at once. Where it cannot prove, our search has one more round to close those corners.
    """
    front, workers = search.front, search.workers
    _close(search, search.unproved)
    search.unproved = []
    count = (workers.work - this.work_before) // settings.WORK_FOR_A_CORNER
    if workers.work < settings.WORK_BEFORE_ASKING or count <= front.size() - this.size_before + len(this.closed):
        return False
    longest = settings.SPARSE * len(search.problem.reference)
    if sum(len(row.items) <= longest for row in search.problem.rows) < settings.ROWS_FOR_ASKING:
        return False  # On a plain knapsack it is slower than any round.
    this.path.append("HiGHS")
    monitor, count = workers.monitor.for_part(), settings.HIGHS_SHARE * count
    monitor.max_nodes = settings.NODES_FOR_A_CORNER
    asked: set[bytes] = set()  # The first criterion is the objective, so the others tell the programs apart.
    while count > 0 and not monitor.stopped:
        unasked = np.array([corner for corner in front.corners if corner[1:].tobytes() not in asked])
        if not len(unasked):
            lowest = [_closed_by(*own, search.max_gap) for own in search.unproved if own[0].bound < math.inf]
            will_close = all(any((corner >= own).all() for own in lowest) for corner in front.corners)
            if search.accepts_doubt and will_close:  # The last round is to be short.
                search.work, search.work_per_corner = settings.LAST_BAND_WORK, 0
            break
        answers = _ask(search, unasked[:: math.ceil(len(unasked) / count)], monitor)
        _close(search, [own for own in answers if own[0].is_exact])
        search.unproved += answers
        asked |= {corner[1:].tobytes() for _, corner in answers}
        # A corner on which it gives up has cost far more than its share.
        count -= sum(1 if answer.is_settled else settings.HIGHS_SHARE**2 for answer, _ in answers)
    return False


def _ask(search: Search, corners: np.ndarray, monitor: Monitor) -> list[tuple[Answer, np.ndarray]]:
    """Each answer with its corner. The front gets the points."""
    workers = search.workers

    def best_in(corner: np.ndarray) -> Answer:
        def solve(_: Paced[Answer]) -> Answer:
            return workers.programs.best(monitor, corner, search.max_gap / 2)

        answer = None if monitor.stopped else Paced(solve, monitor).advance(0)
        return answer or Answer(workers.nothing, math.inf, False)

    answers = workers.threads.map(best_in, corners)
    search.front.add(joined(answer.found for answer in answers))
    return list(zip(answers, corners, strict=True))


def _close(search: Search, answers: list[tuple[Answer, np.ndarray]]) -> None:
    """Close what the answers rule out. One that is no proof leaves a doubt, if it closes anything."""
    front = search.front
    for is_exact in (True, False) if search.accepts_doubt else (True,):
        usable = [own for own in answers if own[0].is_exact == is_exact and own[0].bound < math.inf]
        if usable and (before := len(front.corners)):
            closed = np.array([_closed_by(*own, search.max_gap) for own in usable], np.int64)
            is_closed = np.zeros(before, bool)
            for lowest in closed:
                is_closed |= (front.corners >= lowest).all(axis=1)
            front.add(search.workers.nothing, None, front.corners[is_closed])
            if is_closed.any() and not is_exact:
                search.doubt = DOUBT


def _middles_of_holes(search: Search) -> np.ndarray:
    """Corners halfway up the widest holes. HiGHS's answer to a corner lies at its foot, which leaves the hole open."""
    corners = search.front.corners
    if not isinstance(search.front, Staircase):
        return corners[:0]
    points = search.front.archive.points
    lefts = np.searchsorted(points[:, 0], corners[:, 0]) - 1
    heights = np.where((lefts >= 0) & (corners[:, 1] > points[-1, 1]), points[lefts, 1] - corners[:, 1], 0)
    middles = corners + np.column_stack((0 * heights, heights // 2))
    middles = middles[heights > max(np.ptp(points[:, 1]) * settings.WIDE_HOLE, 2)]
    is_new = np.array([height not in search.asked_heights for height in middles[:, 1].tolist()], bool)
    search.asked_heights.update(middles[:, 1].tolist())
    return middles[is_new]


def _closed_by(answer: Answer, corner: np.ndarray, max_gap: float) -> np.ndarray:
    """The lowest corner that no point reaches, by this answer."""
    bound = answer.safe_bound
    best = max(answer.found.points[:, 0].tolist(), default=corner[0] - 1)
    if not answer.is_exact and max_gap < 4 * DOUBT and answer.bound <= best + abs(best) * DOUBT / 2:
        bound = best  # What lies within the doubt of a known point counts as covered by it.
    return np.append(math.floor(max(bound + 1, corner[0])), corner[1:])


class Floor:
    """With one criterion, HiGHS works on the whole problem in turns with our search, once that is in difficulty.

    Its points are taken in as they come. If it ends first, on numbers too large for its proof to count, our search has
    one more round for a proof of its own, and then ends with HiGHS's bound and its margin as the gap.
    """

    def __init__(self) -> None:
        self.job: Paced[Answer] | None = None
        self.answer: Answer | None = None
        self.solutions: list[np.ndarray] = []
        self.bound, self.paid_work = math.inf, 0

    def __call__(self, search: Search, this: Round) -> bool:
        front, workers, had_ended = search.front, search.workers, self.answer is not None
        items, rows = workers.programs.item_count, len(workers.model.capacity)
        is_early = workers.work * (rows + settings.FEW_ROWS) < settings.WORK_BEFORE_HIGHS * items
        leads = search.problem.needs_highs  # There are no bands then until it has ended.
        if not len(front.corners) or (is_early and not leads):
            return False
        if not had_ended:
            this.path.append("HiGHS")
            self._take_a_turn(search)
        best = int(front.result().points[-1, 0])
        if best <= self.bound < math.inf:  # A bound below a known point would be HiGHS's mistake.
            # A better point must not widen the gap, as one near zero would.
            gap = math.inf if best <= 0 < self.bound else (self.bound - best) / max(abs(best), 1)
            search.gap_cap = DOUBT if gap < DOUBT / 2 else gap + (1 + gap) * DOUBT
        can_go_on = not search.problem.is_relaxed
        is_near = search.gap_cap == DOUBT and had_ended and search.accepts_doubt and not search.max_gap
        search.is_over = search.gap_cap <= search.max_gap or is_near or (self.answer is not None and not can_go_on)
        return search.is_over or not len(front.corners) or (leads and self.answer is None)

    def until_ended(self, search: Search, this: Round) -> bool:
        """The same as a first step. Bands that keep finding slightly better points would never get to the last."""
        return self.answer is None and self(search, this)

    def _take_a_turn(self, search: Search) -> None:
        workers = search.workers

        def solve(job: Paced[Answer]) -> Answer:
            def watch(values: np.ndarray | None, bound: int) -> None:
                if values is not None:
                    self.solutions.append(values)
                    return
                self.bound = min(self.bound, bound if bound < 2**62 else math.inf)
                job.tick()

            return workers.programs.best(job.monitor, None, search.max_gap / 2, watch)

        self.job = self.job or Paced(solve, workers.monitor)
        ticks = max((workers.work - self.paid_work) // settings.WORK_PER_TICK, settings.LEAST_TICKS)
        self.answer, self.paid_work = self.job.advance(ticks), workers.work
        found, bands = [workers.nothing], [[0, 1, 1]]  # The second criterion is always zero.
        while self.solutions:
            found.append(workers.programs.checked(self.solutions.pop(0)))
        if self.answer is not None:
            found.append(self.answer.found)
            self.bound = min(self.bound, self.answer.bound)
            if search.accepts_doubt:
                search.work, search.work_per_corner = min(search.work, settings.LAST_BAND_WORK), 0
            if self.answer.is_exact and math.isfinite(self.answer.bound):
                bands.append([1, 0, int(self.answer.bound) + 1])
        search.front.add(joined(found), np.array(bands, np.int64))

    def close(self) -> None:
        if self.job:
            self.job.give_up()
