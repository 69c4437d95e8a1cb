"""Solves again for each item and each limit. The questions run side by side, each on one thread."""

import math
import threading
from collections.abc import Callable
from functools import partial
from itertools import chain, takewhile

import numpy as np

from bikp.exact.threads import Threads
from bikp.explaining.limits import Limit, obeys
from bikp.explaining.solver import Answer, Solver, reduced
from bikp.knapsack import Knapsack
from bikp.rules import Row
from bikp.support.errors import InputError
from bikp.support.monitor import Monitor
from bikp.support.scaling import MAX_TOTAL

# Under a time limit a question gets this many times its share of what is left, and at least these seconds.
SHARES, LEAST_SECONDS = 2, 0.25

Question = Callable[[Monitor], bool]  # It returns whether its answers are exact.


class Questions:
    """What is known of the best plan, and of the best with each item reversed, each limit dropped and each loosened.

    Every plan keeps the other criteria at least at the totals of `counts`.
    """

    def __init__(self, problem: Knapsack, counts: np.ndarray, limits: list[Limit], max_gap: float) -> None:
        self.problem, self.is_chosen, self.limits = problem, counts > 0, limits
        pieces = problem.pieces.scattered(counts)
        self.floors = [
            reduced(Row(np.flatnonzero(gains), gains[gains != 0], int(gains @ pieces), MAX_TOTAL + 1))
            for gains in problem.instance.profits[1:]
        ]
        self.rows_of = [[reduced(row) for row in limit.rows] for limit in limits]
        self.rows = [*chain(*self.rows_of), *self.floors]
        self.solver = Solver(problem, self.rows, max_gap)
        self.best = Answer(float(self.solver.gains @ pieces), plan=pieces) if obeys(self.rows, pieces) else Answer()
        self.reversed = [Answer()] * len(counts)
        self.without, self.with_more = [Answer()] * len(limits), [Answer()] * len(limits)
        self.seen = np.full(len(counts), -math.inf)  # for each item, the best of all plans that reverse it
        self.rivals = np.full(len(counts), None)  # and that plan, packed: one for each item would fill the memory
        self.best_seen = Answer()
        self.lock = threading.Lock()

    def answer(self, monitor: Monitor, threads: int, best: Answer | None = None) -> None:
        """`best` is given if the best plan was sought already."""
        if best is None:
            monitor.status = lambda: "the best plan"
            with monitor.for_part(0.5).alone() as own:
                best = self.solver.search(self.rows, own, threads)
        self.best = self.best.joined(best)
        if self.best.plan is None:
            return
        self._note(self.best.plan)
        self.reversed = [Answer(value, self.best.bound) for value in self.seen.tolist()]
        self.without = [self.best._replace(bound=math.inf)] * len(self.limits)
        self.with_more = list(self.without)
        questions: list[Question] = [partial(self._ask_of_limit, k) for k in range(len(self.limits))]
        questions += [partial(self._ask_of_item, j) for j in np.flatnonzero(self.seen == -math.inf).tolist()]
        if not _ask_all(questions, monitor, threads):
            seen = map(Answer, self.seen.tolist())
            self.reversed = [own.joined(other) for own, other in zip(self.reversed, seen, strict=True)]
        self.best = self.best.joined(self.best_seen)  # Where it is not proved, another question may have beaten it.

    def _note(self, plan: np.ndarray) -> None:
        differs = (self.problem.pieces.gathered(plan) > 0) != self.is_chosen
        found = Answer(float(self.solver.gains @ plan), plan=plan)
        with self.lock:
            self.rivals[differs & (self.seen < found.value)] = np.array(np.packbits(plan).tobytes(), object)
            self.seen[differs] = np.maximum(self.seen[differs], found.value)
            self.best_seen = self.best_seen.joined(found)

    def _rival(self, item: int) -> Answer:
        """The best plan seen that reverses the item."""
        with self.lock:
            value, packed = float(self.seen[item]), self.rivals[item]
        if packed is None:
            return Answer()
        return Answer(value, plan=np.unpackbits(np.frombuffer(packed, np.uint8), count=len(self.solver.gains)) > 0)

    def _ask_of_item(self, item: int, monitor: Monitor) -> bool:
        pieces, _ = self.problem.pieces.of_items(np.array([item]))
        copies = self.problem.pieces.copies[pieces]
        lower, upper = (0, 0) if self.is_chosen[item] else (1, MAX_TOTAL + 1)
        reversal, known = Row(pieces[copies > 0], copies[copies > 0], lower, upper), self.reversed[item]
        if self.solver.can_prove:  # Otherwise the order in which the threads end could show in an answer.
            known = self._rival(item).joined(known)
        answer = self.solver.best([*self.rows, reversal], known, monitor, self._note)
        self.reversed[item] = answer._replace(plan=None)  # A plan for each of many items would fill the memory.
        return answer.is_exact

    def _ask_of_limit(self, k: int, monitor: Monitor) -> bool:
        is_exact = self._drop_and_loosen(k, monitor)
        for answers in (self.without, self.with_more):  # As for items, the plans would fill the memory.
            answers[k] = answers[k]._replace(plan=None)
        return is_exact

    def _drop_and_loosen(self, k: int, monitor: Monitor) -> bool:
        limit, others = self.limits[k], [*chain(*self.rows_of[:k], *self.rows_of[k + 1 :]), *self.floors]
        if not any(map(can_bind, limit.rows)):
            self.without[k] = self.with_more[k] = self.best
            return True
        without = self.without[k] = self.solver.best(others, self.without[k], monitor)
        if limit.loosened is None:
            return without.is_exact
        try:
            loosened = [reduced(row) for row in takewhile(lambda _: not monitor.stopped, limit.loosened)]
        except InputError:
            self.limits[k] = limit._replace(loosened=None)
            return without.is_exact
        if monitor.stopped:  # Some rows may be missing.
            self.with_more[k] = self.with_more[k].joined(Answer(bound=without.bound))
            return False
        if without.plan is not None and obeys(loosened, without.plan):
            self.with_more[k] = without
        elif _sides(loosened) == _sides(self.rows_of[k]):  # As when 5% of a count is less than an item.
            self.with_more[k] = self.best
            return without.is_exact
        else:
            known = self.with_more[k].joined(Answer(bound=without.bound))
            self.with_more[k] = self.solver.best([*others, *loosened], known, monitor)
            self.without[k] = without.joined(self.with_more[k]._replace(bound=math.inf))
        return self.without[k].is_exact and self.with_more[k].is_exact


def can_bind(row: Row) -> bool:
    values = row.values.tolist()
    most = sum(value for value in values if value > 0)
    return most > row.upper or sum(values) - most < row.lower


def _sides(rows: list[Row]) -> set[tuple[bytes, bytes, int]]:
    """Those that can bind, each as `values @ x[items] <= limit`."""
    return {
        (row.items.tobytes(), (sign * row.values).tobytes(), limit)
        for row in rows
        for sign, limit in ((1, row.upper), (-1, -row.lower))
        if np.maximum(sign * row.values, 0).sum() > limit
    }


def _ask_all(questions: list[Question], monitor: Monitor, threads: int) -> bool:
    """Whether all were finished. One that overruns its share of the time waits until the others have had theirs."""
    total, finished = len(questions), list[Question]()
    monitor.status = lambda: f"{len(finished):,} of {total:,} questions"
    monitor.progress = 1e-9  # From here on, Ctrl-C has a result to give.

    def ask(task: tuple[int, Question]) -> bool:
        waiting, question = task
        if monitor.stopped:
            return False
        part = monitor.for_part(seconds=max(SHARES * threads * monitor.seconds_left / waiting, LEAST_SECONDS))
        with part.alone() as own:
            is_finished = question(own) or not part.stopped
        if is_finished:
            finished.append(question)
            monitor.progress = len(finished) / total
        return is_finished

    with Threads(threads, monitor) as pool:
        while questions and not monitor.stopped:
            outcomes = pool.map(ask, zip(range(len(questions), 0, -1), questions, strict=True))
            questions = [question for question, is_finished in zip(questions, outcomes, strict=True) if not is_finished]
    return not questions
