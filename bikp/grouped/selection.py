"""The selection problems of Algorithms 1 to 4 and 6: one knapsack of the total capacity, plus cuts.

When rewards equal weights there are very many optima, and some pack more easily than others. Nothing here looks at
that: ties go to the groups that come first in the input or, where those violate a cut, to whichever optimum
is met first.
"""

from collections.abc import Sequence

import numpy as np

from bikp.grouped.cuts import Cut
from bikp.grouped.linear import LinearSelector
from bikp.grouped.optimum import try_optimum
from bikp.grouped.problem import GroupedInstance
from bikp.support.kernel import is_raised, kernel
from bikp.support.monitor import Monitor
from bikp.support.trust import MAX_TRUSTED, MAX_UNTRUSTED, coarsened, common_unit, is_met, is_trusted

# The table of decisions takes a byte for each group and unit of capacity. Larger problems go to HiGHS.
MAX_TABLE = 300_000_000
MAX_TABLE_WIDTH = 2_000_000
CUTS_AT_ONCE = 8


class Selector:
    """Solves one selection problem for many total capacities, reusing its work.

    A table of the plain knapsack answers every capacity at once. Its optimum stands unless it violates a cut;
    then the bands of `bikp.exact` try, and failing that HiGHS, with the cuts that have mattered so far.
    `bound` is proved. `doubted_bound` is HiGHS's on numbers too large for that, with its margin.
    """

    def __init__(self, instance: GroupedInstance, cuts: Sequence[Cut], monitor: Monitor) -> None:
        self.instance, self.monitor = instance, monitor
        self.groups, self.required = np.flatnonzero(instance.eligible()), instance.required
        self.rewards, self.weights = instance.rewards[self.groups], instance.by_group(instance.weights)[self.groups]
        self.cuts, self.limits = np.empty((0, len(self.groups)), np.int64), np.empty(0, np.int64)
        self.active = np.empty(0, bool)
        self.add_cuts(cuts)
        self.bound = LinearSelector(instance).bound
        self.doubted_bound: int | None = None
        self.cut_short = False
        self.table = np.empty((0, 0), bool)

    def add_cuts(self, cuts: Sequence[Cut]) -> None:
        self.cuts = np.vstack((self.cuts, *(cut.values[self.groups] for cut in cuts)))
        limits = [cut.limit - cut.values[self.required].sum() for cut in cuts]
        self.limits = np.append(self.limits, np.array(limits, np.int64))
        self.active = np.append(self.active, np.zeros(len(cuts), bool))
        self.optima: list[tuple[int, int, np.ndarray]] = []  # each is optimal from its weight up to its capacity

    def select(self, total_capacity: int) -> np.ndarray:
        """Which groups are in a best selection, with this right side in constraint (6)."""
        return self.among_all(self._select(total_capacity))

    def select_quickly(self, start: np.ndarray, bound: int) -> np.ndarray | None:
        """A best selection at the full capacity, or None if that needs HiGHS. No selection exceeds `bound`."""
        taken = self._by_bands(self.instance.total_capacity, start[self.groups], bound)
        return None if taken is None else self.among_all(taken)

    def among_all(self, taken: np.ndarray) -> np.ndarray:
        chosen = self.required.copy()
        chosen[self.groups] = taken
        return chosen

    def _select(self, capacity: int) -> np.ndarray:
        for weight, solved_for, taken in self.optima:
            if weight <= capacity <= solved_for:
                return taken
        doubted: list[int] = []
        taken, bound = self._without_cuts(capacity, doubted)
        if (self.cuts @ taken > self.limits).any() and (found := self._by_bands(capacity, taken, bound)) is not None:
            taken, bound = found, int(self.rewards @ found)
        while (overshoot := self.cuts @ taken - self.limits).max(initial=0) > 0:
            worst = np.argsort(-overshoot / (self.limits + 1), kind="stable")[:CUTS_AT_ONCE]
            self.active[worst[overshoot[worst] > 0]] = True
            taken, bound = self._on_highs(capacity, bound, doubted)
        if capacity >= self.instance.total_capacity:
            self.bound = min(self.bound, bound)
            if doubted and (self.doubted_bound is None or min(doubted) < self.doubted_bound):
                self.doubted_bound = min(doubted)
        reward = int(self.rewards @ taken)
        if reward < bound and not any(is_met(own, reward) for own in doubted):
            self.cut_short = True
        else:
            self.optima.append((self.weights @ taken, capacity, taken))
        return taken

    def _without_cuts(self, capacity: int, doubted: list[int]) -> tuple[np.ndarray, int]:
        """A best selection under some of the cuts, none as a rule, and a bound on its reward."""
        everything = int(self.rewards.sum())
        if self.weights.sum() <= capacity:
            return np.ones(len(self.groups), bool), everything
        unit = max(np.gcd.reduce(self.weights), 1)
        width = max(capacity, self.instance.total_capacity) // unit + 1
        if width > MAX_TABLE_WIDTH or width * len(self.groups) > MAX_TABLE:
            found = self._by_bands(capacity, np.cumsum(self.weights) <= capacity, everything)
            if found is None:
                return self._on_highs(capacity, everything, doubted)
            return found, int(self.rewards @ found)
        if self.table.shape[1] < width:
            self.table = _decisions(self.rewards, self.weights // unit, width, self.monitor.flag)
        taken = _trace(self.table, self.weights // unit, capacity // unit)
        return taken, everything if self.monitor.stopped else int(self.rewards @ taken)

    def _by_bands(self, capacity: int, start: np.ndarray, bound: int) -> np.ndarray | None:
        """Our own exact search, which is far quicker than HiGHS unless many groups tie."""
        rows, limits = np.vstack((self.weights, self.cuts)), np.append(capacity, self.limits)
        taken, prices = try_optimum(self.rewards, rows, limits, start, bound, self.monitor)
        self.active |= prices[1:] > 0
        return taken

    def _on_highs(self, capacity: int, bound: int, doubted: list[int]) -> tuple[np.ndarray, int]:
        """The best selection under the active cuts, checked in integers, and a proved bound on its reward.

        A bound that is not proved is added to `doubted`.
        """
        from bikp.support.highs import Model

        rows, limits = np.vstack((self.weights, self.cuts[self.active])), np.append(capacity, self.limits[self.active])
        unit = common_unit(self.rewards)
        columns, kind_of, copy_number = identical_columns(np.vstack((self.rewards // unit, rows)))

        def overshoots(counts: np.ndarray) -> np.ndarray:
            return columns[1:] @ counts[:-1].round().astype(np.int64) > limits

        # Rounded to the side that allows more, any row is small enough for a proof. That is worth a try.
        is_worth_rounding = is_trusted(columns[0]) and not is_trusted(rows)
        for largest in (MAX_TRUSTED, MAX_UNTRUSTED) if is_worth_rounding else (MAX_UNTRUSTED,):
            coarse = (coarsened(row, limit, largest) for row, limit in zip(columns[1:], limits, strict=True))
            coarse_rows, coarse_limits = map(np.array, zip(*coarse, strict=True))
            model = Model(columns[0], np.bincount(kind_of), coarse_rows, -np.inf, coarse_limits)
            model.keep_it_simple()
            model.add_count(columns.shape[1])
            counts = model.maximise(self.monitor)
            own_bound, is_doubted = model.cautious(model.bound * unit)
            if is_doubted:
                doubted.append(own_bound)
            else:
                bound = min(bound, own_bound)
            if counts is None or not overshoots(counts).any():
                break
        margin = 1
        # With large coefficients, HiGHS's tolerances can let a selection slightly overshoot. Tighten until it fits.
        while counts is not None and (overshot := overshoots(counts)).any():
            for row in np.flatnonzero(overshot).tolist():
                model.changeRowBounds(row, -np.inf, max(coarse_limits[row] - margin, 0))
            counts, margin = model.maximise(self.monitor), 4 * margin
        return copy_number < (0 if counts is None else counts.round()[kind_of]), bound


def identical_columns(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct columns in order of first appearance, each column's kind, and how many of its kind precede it."""
    order = np.lexsort(matrix)
    is_first = np.append(True, (np.diff(matrix[:, order]) != 0).any(axis=0))[: len(order)]
    run, firsts = np.cumsum(is_first) - 1, order[is_first]
    kind_of, copy_number = np.empty_like(order), np.empty_like(order)
    kind_of[order] = np.argsort(np.argsort(firsts))[run]
    copy_number[order] = np.arange(len(order)) - np.flatnonzero(is_first)[run]
    return matrix[:, np.sort(firsts)], kind_of, copy_number


@kernel
def _decisions(rewards: np.ndarray, weights: np.ndarray, width: int, flag: np.ndarray) -> np.ndarray:
    """Whether each group improves on the earlier ones, at each capacity."""
    improves = np.zeros((len(rewards), width), np.bool_)
    best, before = np.zeros(width, np.int64), np.empty(width, np.int64)
    for group in range(len(rewards)):
        if is_raised(flag):
            break
        weight, reward = weights[group], rewards[group]
        current, row = best[weight:], improves[group, weight:]
        for room in range(len(current)):
            before[room] = best[room] + reward
        for room in range(len(current)):
            row[room] = before[room] > current[room]
            current[room] = max(before[room], current[room])
    return improves


@kernel
def _trace(improves: np.ndarray, weights: np.ndarray, room: int) -> np.ndarray:
    taken = np.zeros(len(weights), np.bool_)
    for group in range(len(weights) - 1, -1, -1):
        taken[group] = improves[group, room]
        room -= weights[group] * taken[group]
    return taken
