"""Why a decision cannot be reversed. It follows what the reversal forces, and makes no search."""

from collections import deque
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from bikp.explaining.findings import Findings
from bikp.explaining.limits import obeys
from bikp.explaining.questions import can_bind
from bikp.knapsack import enumerated

FREE, ALL = -1, -1  # a piece that is not fixed; a bit for every limit
MAX_LIMITS, MAX_SIFTED = 4, 20


class Side(NamedTuple):
    """Half of a row: `values @ x[pieces] <= most`."""

    limit: int
    pieces: np.ndarray
    values: np.ndarray
    most: int


class Reasons:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.limits = findings, [verdict.limit for verdict in findings.verdicts]
        self.rows = [row for limit in self.limits for row in limit.rows]
        self.sides = [
            Side(k, row.items, sign * row.values, most)
            for k, limit in enumerate(self.limits)
            for row in limit.rows
            for sign, most in ((1, row.upper), (-1, -row.lower))
            if np.maximum(sign * row.values, 0).sum() > most
        ]
        size = findings.problem.instance.size
        self.sides_of: list[list[int]] = [[] for _ in range(size)]
        for k, side in enumerate(self.sides):
            for piece in side.pieces.tolist():
                self.sides_of[piece].append(k)
        # What the limits force by themselves, and for each such piece the limits that do so.
        self.forced, self.causes = np.full(size, FREE), [0] * size
        self._clash(self.forced, self.causes, list(range(len(self.sides))))

    def of(self, item: int) -> str:
        """For an item whose loss is proved to be infinite."""
        problem, is_chosen = self.findings.problem, bool(self.findings.solution[item])
        pieces, _ = problem.pieces.of_items(np.array([item]))
        pieces = pieces[problem.pieces.copies[pieces] > 0].tolist()
        if not pieces:
            return "Its quantity is 0."
        # To leave it out is to take no piece, and to take it is to take any one.
        trials = [(pieces, 0)] if is_chosen else [([piece], 1) for piece in pieces]
        outcomes = [self._trial(*own) for own in trials]
        every = f"Every plan {'without' if is_chosen else 'with'} it"
        if all(clash for clash, _ in outcomes):
            blamed = self._fewest(reduce(or_, (clash for clash, _ in outcomes)), trials)
            names = [f'"{limit.words}"' for k, limit in enumerate(self.limits) if blamed >> k & 1]
            return f"{every} breaks {_one_of(names)}."
        others = " or ".join(map(str, problem.criteria[1:]))
        if len(problem.criteria) > 1 and any(self._can_keep_limits(fixed) for clash, fixed in outcomes if not clash):
            return f"{every} that keeps the limits is worse in {others}."
        names = [f'"{limit.words}"' for limit in self.limits if any(map(can_bind, limit.rows))]
        worse = f", or is worse in {others}" if len(problem.criteria) > 1 else ""
        return f"{every} breaks {_one_of(names) if 0 < len(names) <= MAX_LIMITS else 'one limit or another'}{worse}."

    def _trial(self, pieces: list[int], value: int) -> tuple[int, np.ndarray]:
        fixed = self.forced.copy()
        for piece in pieces:
            if fixed[piece] == 1 - value:
                return self.causes[piece], fixed
        fixed[pieces] = value
        return self._clash(fixed, self.causes.copy(), [k for piece in pieces for k in self.sides_of[piece]]), fixed

    def _fewest(self, blamed: int, trials: list[tuple[list[int], int]]) -> int:
        """Without the limits that took up room, but were not needed for the clash."""

        def clashes(among: int, pieces: list[int], value: int) -> bool:
            fixed = np.full(len(self.forced), FREE)
            fixed[pieces] = value
            start = [k for k, side in enumerate(self.sides) if among >> side.limit & 1]
            return bool(self._clash(fixed, [0] * len(fixed), start, among))

        if blamed.bit_count() <= MAX_SIFTED:
            for bit in [1 << k for k in range(blamed.bit_length()) if blamed >> k & 1]:
                if all(clashes(blamed ^ bit, *own) for own in trials):
                    blamed ^= bit
        return blamed

    def _clash(self, fixed: np.ndarray, causes: list[int], start: list[int], among: int = ALL) -> int:
        """Fixes what the sides force. Returns limits that cannot all hold, a bit for each; or 0 if it finds none."""
        waiting, queued = deque(dict.fromkeys(start)), set(start)
        while waiting:
            queued.remove(k := waiting.popleft())
            limit, pieces, values, most = self.sides[k]
            if not among >> limit & 1:
                continue
            own = fixed[pieces]
            is_spent = own == (values > 0)  # It is fixed the way that takes up room.
            room = most - int(np.minimum(values, 0).sum()) - int(np.abs(values[is_spent]).sum())
            is_forced = (own == FREE) & (np.abs(values) > room)
            if room >= 0 and not is_forced.any():
                continue
            cause = 1 << limit
            for piece in pieces[is_spent & (values != 0)].tolist():
                cause |= causes[piece]
            if room < 0:
                return cause
            fixed[pieces[is_forced]] = values[is_forced] < 0
            for piece in pieces[is_forced].tolist():
                causes[piece] = cause
                waiting.extend(other for other in self.sides_of[piece] if other not in queued)
                queued.update(self.sides_of[piece])
        return 0

    def _can_keep_limits(self, fixed: np.ndarray) -> bool:
        """Whether what is forced does so, alone or with the rest of the best plan."""
        best = self.findings.problem.pieces.scattered(np.asarray(self.findings.best_solution, np.int64))
        return any(obeys(self.rows, np.where(fixed == FREE, rest, fixed)) for rest in (0, best))


def _one_of(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"one of {enumerated(names, MAX_LIMITS)}"
