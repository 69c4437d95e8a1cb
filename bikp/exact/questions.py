"""A question to HiGHS while it is under way: what has come of it so far, and what that has cost."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.model import NO_LIMIT
from bikp.exact.paced import Paced
from bikp.exact.programs import Answer, Question
from bikp.exact.workers import Workers
from bikp.support.archive import Archive, joined
from bikp.support.trust import DOUBT


class Inquiry:
    """HiGHS works on it only in `advance`."""

    def __init__(self, workers: Workers, question: Question, max_gap: float, max_nodes: int | None = None) -> None:
        self.workers, self.question, self.max_gap, self.max_nodes = workers, question, max_gap, max_nodes
        self.job: Paced[Answer] | None = None
        self.solutions: list[np.ndarray] = []  # that were not handed over yet
        self.bound, self.work = math.inf, 0
        self.has_ended = self.is_exact = False
        self.ruled_out: np.ndarray | None = None  # at the end, the lowest corner that no point reaches

    def advance(self, ticks: int | None) -> tuple[Archive, int]:
        """For so many ticks, or to the end. Returns the new points and the work."""
        workers, work_before = self.workers, self.work
        if workers.monitor.stopped:
            return workers.nothing, 0
        self.job = self.job or Paced(self._solve, workers.monitor)
        answer = self.job.advance(ticks or NO_LIMIT)
        found = [workers.nothing]
        while self.solutions:
            found.append(workers.programs.checked(self.solutions.pop(0)))
        if answer is not None:
            found.append(answer.found)
            self.job, self.has_ended, self.is_exact = None, True, answer.is_exact
            self.bound, self.ruled_out = min(self.bound, answer.bound), self._ruled_out(answer)
        return joined(found), self.work - work_before

    def give_up(self) -> None:
        if self.job:
            self.job.give_up()

    def _solve(self, job: Paced[Answer]) -> Answer:
        def watch(values: np.ndarray | None, bound: int) -> None:
            if values is not None:
                self.solutions.append(values)
                return
            self.bound, self.work = min(self.bound, bound if bound < NO_LIMIT else math.inf), self.work + tick
            job.tick()

        tick, job.monitor.max_nodes = settings.WORK_PER_TICK, self.max_nodes
        self.work += settings.TICKS_TO_START * tick
        own_gap = max(self.max_gap - 4 * DOUBT, self.max_gap / 2)  # The rest covers its margin.
        return self.workers.programs.best(job.monitor, self.question, own_gap, watch)

    def _ruled_out(self, answer: Answer) -> np.ndarray | None:
        criterion, corner = self.question
        if answer.bound == math.inf or (answer.bound == -math.inf and self.question.is_everywhere(self.workers.reach)):
            return None  # That there is no solution at all is a mistake: the search began with one.
        bound, lowest = answer.safe_bound, corner.copy()
        best = max(answer.found.points[:, criterion].tolist(), default=-math.inf)
        if not answer.is_exact and self.max_gap < 4 * DOUBT and answer.bound <= best + abs(best) * DOUBT / 2:
            bound = best  # What lies within the doubt of a known point counts as covered by it.
        lowest[criterion] = math.floor(max(bound + 1, -self.workers.reach[criterion]))
        return lowest
