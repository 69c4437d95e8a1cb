"""The one schedule for HiGHS, so that a problem which suits an integer program gets one."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.corners.staircase import Staircase
from bikp.exact.programs import Question
from bikp.exact.questions import Inquiry
from bikp.exact.search import Budget, Round, Search, Step
from bikp.support.archive import joined
from bikp.support.trust import DOUBT


class AskHighs(Step):
    """It is asked for the best of each criterion, and then for the best in each open corner.

    Where many small rules overlap it *leads*: it takes every round, until it has nothing left to do. Elsewhere it earns
    its turns in rounds that pay more for a point than one of its programs costs. With one criterion or with
    quantities it is *eager*: any round earns it turns, until it has the best of each criterion.

    Its points count at once. Where its proof does not count, our search has a short round for a proof of its own.
    """

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        rows, everywhere = len(search.problem.model.capacity), -search.problem.reach
        self.leads = search.problem.needs_highs
        self.bests = [Inquiry(self.workers, Question(k, everywhere), search.max_gap) for k in range(search.criteria)]
        self.asked = {inquiry.question.key: inquiry for inquiry in self.bests}
        self.unproved: list[Inquiry] = []  # of the last turn
        wait = settings.WORK_BEFORE_HIGHS * self.workers.programs.item_count // (rows + settings.FEW_ROWS)
        self.is_eager = search.criteria == 1 or self.workers.programs.has_quantities
        self.credit = -settings.HIGHS_SHARE * (wait if self.is_eager else settings.WORK_BEFORE_ASKING)

    @staticmethod
    def suits(search: Search) -> bool:
        """With several criteria and a plain knapsack's rows, it is slower than any round."""
        problem = search.problem
        longest = math.inf if search.workers.programs.has_quantities else settings.SPARSE * len(problem.reference)
        has_rules = sum(len(row.items) <= longest for row in problem.rows) >= settings.ROWS_FOR_ASKING
        return search.criteria == 1 or problem.needs_highs or has_rules

    def take_turn(self, this: Round) -> bool:
        self._close_corners(self.unproved)  # Our search has had its round for them.
        self.unproved = []
        self.credit += self._earned()
        if not (self.leads or self.credit > 0):
            return False
        if not self._work():
            # Bands take over, unless the model lacks rows.
            self.leads, self.search.is_over = False, self.search.problem.is_relaxed
            return False
        this.path.append("HiGHS")
        if self.search.accepts_doubt and self.unproved and self._reaching(self.unproved).all():
            this.budget = Budget(min(this.budget.band, settings.LAST_BAND_WORK), 0)  # This is the last round.
            return False
        return self.leads or self.credit > 0

    def close(self) -> None:
        for inquiry in self.bests:
            inquiry.give_up()

    def _earned(self) -> int:
        """By what the last round cost beyond the programs that would have done as much."""
        last = self.search.last_round
        if self.is_eager and not all(own.has_ended for own in self.bests):
            return settings.HIGHS_SHARE * last.work
        return settings.HIGHS_SHARE * max(last.work - (1 + last.points + last.closed) * self._price(), 0)

    def _price(self) -> int:
        """The work that one program has cost so far, on average. A guess stands for the first."""
        works = [settings.WORK_FOR_A_CORNER, *(own.work for own in self.asked.values() if own.work)]
        return sum(works) // len(works)

    def _work(self) -> bool:
        """Spend about the credit on the next questions. False if there are none."""
        if inquiries := [own for own in self.bests if not own.has_ended]:
            ticks = max(self.credit // settings.WORK_PER_TICK // len(inquiries), settings.LEAST_TICKS)
        else:
            inquiries, ticks = self._new_inquiries(), None
        if not inquiries:
            return False
        found, works = zip(*self.workers.threads.map(lambda own: own.advance(ticks), inquiries), strict=True)
        ended = [own for own in inquiries if own.has_ended]
        self.credit, self.workers.work = self.credit - sum(works), self.workers.work + sum(works)
        self.front.add(joined(found))
        if self.search.criteria == 1:
            self._cap_gap(self.bests[0].bound)
        may_doubt = self.leads or self.search.max_gap > 0  # With a gap, a doubt costs nothing.
        self._close_corners([own for own in ended if own.is_exact or may_doubt])
        self.unproved = [own for own in ended if not (own.is_exact or may_doubt)]
        return True

    def _new_inquiries(self) -> list[Inquiry]:
        """For corners that no earlier answer is about: all if it leads, and else an even spread for the credit."""
        stride = 1 if self.leads else len(self.front.corners) // settings.MAX_ASKED + 1
        earlier = (self.asked.get(Question(0, corner).key) for corner in self.front.corners[::stride])
        self._close_corners([own for own in earlier if own])
        corners = np.concatenate((self.front.corners[::stride], self._middle_of_a_hole()))
        questions = {own.key: own for own in (Question(0, corner) for corner in corners) if own.key not in self.asked}
        count = len(questions) if self.leads else max(self.credit // self._price(), settings.MIN_TASKS)
        chosen = list(questions.values())[:: max(math.ceil(len(questions) / max(count, 1)), 1)]
        max_nodes = None if self.leads else settings.NODES_FOR_A_CORNER
        inquiries = [Inquiry(self.workers, own, self.search.max_gap, max_nodes) for own in chosen]
        self.asked |= {own.question.key: own for own in inquiries}
        return inquiries

    def _middle_of_a_hole(self) -> np.ndarray:
        """A corner halfway up the widest hole. The answer to a corner lies at its foot, which leaves the hole open."""
        corners = self.front.corners
        if not isinstance(self.front, Staircase):
            return corners[:0]
        points = self.front.archive.points
        lefts = np.searchsorted(points[:, 0], corners[:, 0]) - 1
        heights = np.where((lefts >= 0) & (corners[:, 1] > points[-1, 1]), points[lefts, 1] - corners[:, 1], 0)
        is_wide = heights > max(np.ptp(points[:, 1]) * settings.WIDE_HOLE, 2)
        middles = corners + np.column_stack((0 * heights, heights // 2))
        return middles[is_wide & (heights == heights.max(initial=0))][:1]

    def _reaching(self, inquiries: list[Inquiry]) -> np.ndarray:
        """Which open corners these answers rule out."""
        is_ruled_out = np.zeros(len(self.front.corners), bool)
        for inquiry in inquiries:
            if inquiry.ruled_out is not None:
                is_ruled_out |= (self.front.corners >= inquiry.ruled_out).all(axis=1)
        return is_ruled_out

    def _close_corners(self, inquiries: list[Inquiry]) -> None:
        """An answer that is no proof leaves a doubt, if it closes anything."""
        for is_exact in (True, False) if inquiries and self.search.accepts_doubt else (True,):
            if (is_closed := self._reaching([own for own in inquiries if own.is_exact == is_exact])).any():
                self.front.add(self.workers.nothing, None, self.front.corners[is_closed])
                self.search.doubt = self.search.doubt if is_exact else DOUBT

    def _cap_gap(self, bound: float) -> None:
        """With one criterion, the bound of a program under way is a gap already."""
        best = int(self.front.result().points[-1, 0])
        if best <= bound < math.inf:  # A bound below a known point would be HiGHS's mistake.
            # A better point must not widen the gap, as one near zero would.
            gap = math.inf if best <= 0 < bound else (bound - best) / max(abs(best), 1)
            self.search.gap_cap = DOUBT if gap < DOUBT / 2 else gap + (1 + gap) * DOUBT
            self.search.is_over = self.search.gap_cap <= self.search.max_gap
