"""The pattern model of packing: a variable for each content of a knapsack. It takes any weights, resources and `apart`.

For any prices of the items, no plan earns more than what the groups earn above their prices, plus the worth of each
knapsack's best content. Column generation finds the prices that make this bound least. A plan falls short of it by at
least what each of its contents falls short of the best, so a good plan uses only the few that nearly are.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from bikp.grouped.cuts import Cut
from bikp.grouped.exact.arcflow import PRICE_SCALE
from bikp.grouped.exact.contents import Priced
from bikp.grouped.exact.incumbent import Incumbent
from bikp.grouped.exact.reshuffle import Cargo
from bikp.support.monitor import Monitor
from bikp.support.trust import is_trusted

if TYPE_CHECKING:
    from bikp.support.highs import Model

# Sums of prices are floats. This share of them covers their rounding.
NOISE = 1e-12
# Each round's prices keep this share of the best so far, which stops them from swinging.
SMOOTHING = 0.7
MAX_ROUNDS = 2000

Pattern = tuple[int, np.ndarray]  # a kind of knapsack, and the items in it


class _Valued(NamedTuple):
    prices: np.ndarray
    worths: np.ndarray  # no content of each kind of knapsack is worth more
    bound: float


class Patterns:
    def __init__(self, cargo: Cargo, gains: np.ndarray, monitor: Monitor, least: np.ndarray | None = None) -> None:
        """Groups that gain nothing are left out, but for the required ones, of which `least` is a packing."""
        self.cargo, self.gains, self.monitor = cargo, gains, monitor
        least = np.full(len(cargo.groups), -1) if least is None else least
        self.required = np.bincount(cargo.groups, least >= 0, len(gains)) > 0
        self.items = np.flatnonzero((gains[cargo.groups] > 0) | (least >= 0))
        self.kinds, kind_of, self.counts = np.unique(cargo.capacities, axis=0, return_inverse=True, return_counts=True)
        self.kind_of = kind_of.ravel()
        # A knapsack can stand in for the next smaller kind, so a pattern is listed only for the least that it fits.
        self.holds_smaller = np.append(False, (np.diff(self.kinds, axis=0) >= 0).all(axis=1))
        sizes = np.maximum(cargo.totals().sum(axis=1, dtype=float), 1)
        order = np.argsort(-gains / sizes)[: np.count_nonzero(gains)]
        edge = order[min(int((np.cumsum(sizes[order]) <= cargo.capacities.sum()).sum()), len(order) - 1)]
        self.by_weight, self.patterns = self._value(cargo.weights.sum(axis=1) * (gains[edge] / sizes[edge]))
        self.best = self.by_weight
        # With these, the first linear program has a solution.
        self.patterns += [(int(self.kind_of[k]), np.flatnonzero(least == k)) for k in np.unique(least[least >= 0])]

    def _surplus(self, prices: np.ndarray) -> np.ndarray:
        return self.gains - np.bincount(self.cargo.groups, prices, len(self.gains))

    def _value(self, prices: np.ndarray) -> tuple[_Valued, list[Pattern]]:
        prices = prices.clip(0, np.where(self.required, np.inf, self.gains)[self.cargo.groups])
        priced = Priced.of(self.cargo, np.flatnonzero(prices), prices)
        contents, worths = zip(*(priced.best(kind, self.monitor.flag) for kind in self.kinds), strict=True)
        surplus = self._surplus(prices)
        owed = -surplus[self.required].sum()  # A required group pays its prices, whatever it earns.
        bound = np.maximum(surplus, 0).sum() + self.counts @ worths - owed + NOISE * (self.gains.sum() + owed)
        patterns = [(kind, items) for kind, own in enumerate(contents) for items in own[-3:]]
        return _Valued(prices, np.array(worths), bound), patterns

    def _model(self, patterns: list[Pattern], gains: np.ndarray, integer: bool) -> "Model":
        """Rows: items, then kinds. Columns: groups, knapsacks that stand in for the next smaller kind, and patterns."""
        from bikp.support.highs import Model

        size, larger = len(self.cargo.groups), np.flatnonzero(self.holds_smaller)
        stand_ins, first = len(self.gains) + np.arange(len(larger)), len(self.gains) + len(larger)
        starts, rows, values = self._columns(patterns)
        entries = (
            np.r_[self.items, size + larger, size + larger - 1, rows],
            np.r_[self.cargo.groups[self.items], stand_ins, stand_ins, first + _owners(starts, len(rows))],
            np.r_[np.ones(len(self.items) + len(larger)), -np.ones(len(larger)), values],
        )
        gains = np.append(gains, np.zeros(len(larger) + len(patterns)))
        upper = np.r_[self.gains > 0, np.full(len(larger), np.inf), np.full(len(patterns), 1 if integer else np.inf)]
        model = Model(gains, upper, entries, -np.inf, np.append(np.zeros(size), self.counts), integer)
        for group in np.flatnonzero(self.required).tolist():
            model.changeColBounds(group, 1, 1)
        return model

    def _columns(self, patterns: list[Pattern]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        size = len(self.cargo.groups)
        rows = np.array([row for kind, items in patterns for row in (size + kind, *items.tolist())], np.int32)
        return np.flatnonzero(rows >= size).astype(np.int32), rows, np.where(rows >= size, 1.0, -1.0)

    def relax(self, incumbent: Incumbent) -> None:
        """Generate columns until the bound is as low as prices can make it, or low enough."""
        size, unit = len(self.cargo.groups), self.gains.max()
        model = self._model(self.patterns, self.gains / unit, integer=False)
        model.setOptionValue("presolve", "off")
        model.setOptionValue("simplex_strategy", 4)  # The primal method goes on from where it was.
        for _ in range(MAX_ROUNDS):
            incumbent.limit(math.floor(self.best.bound))
            if incumbent.is_enough or self.monitor.stopped or model.run().value < 0 or not model.solved:
                return
            duals, value = unit * np.array(model.getSolution().row_dual), unit * model.getObjectiveValue()
            if self.best.bound - value <= 1e-6 * value:
                return
            for share in (SMOOTHING, 0):
                valued, found = self._value(share * self.best.prices + (1 - share) * duals[:size])
                self.best = min(self.best, valued, key=lambda own: own.bound)
                if new := [own for own in found if duals[own[1]].sum() > duals[size + own[0]] + 1e-6 * unit]:
                    break
            else:
                return incumbent.limit(math.floor(self.best.bound))
            zeros, (starts, rows, values) = np.zeros(len(new)), self._columns(new)
            model.addCols(len(new), zeros, zeros, zeros + np.inf, len(rows), starts, rows, values)

    def _listed(self, valued: _Valued, loss: float, limit: int) -> list[Pattern] | None:
        """The patterns that a plan within `loss` of the bound may need, unless there are more than `limit`."""
        is_affordable = (self._surplus(valued.prices) >= -loss) | self.required
        priced = Priced.of(self.cargo, self.items[is_affordable[self.cargo.groups[self.items]]], valued.prices)
        patterns: list[Pattern] = []
        for kind, capacity in enumerate(self.kinds):
            smaller = self.kinds[kind - 1] if self.holds_smaller[kind] else np.full_like(capacity, -1)
            least, most = valued.worths[kind] - loss - 1e-6, limit - len(patterns)
            if (contents := priced.worth_at_least(capacity, smaller, least, most, self.monitor.flag)) is None:
                return None
            patterns += [(kind, items) for items in contents]
        return patterns

    def solve(self, incumbent: Incumbent, limit: int, prices: _Valued | None = None) -> None:
        """Search the plans that are closest to the bound, with at most `limit` patterns."""
        # If a better plan needs every group, HiGHS only has to pack them, and its proof rests on no gain.
        needs_all = self.gains[self.gains > 0].min() >= self.gains.sum() - incumbent.above
        gains, offset = (0 * self.gains, int(self.gains.sum())) if needs_all else (self.gains, 0)
        valued, (above, max_gap) = prices or self.best, incumbent.aim(is_trusted(gains))
        loss = valued.bound - above - 1
        for _ in range(30):
            if (patterns := self._listed(valued, loss, limit)) is not None or self.monitor.stopped:
                break
            loss *= 0.6
        if patterns is None:
            return
        model, surplus = self._model(patterns, gains, integer=True), self._surplus(valued.prices)
        for group in np.flatnonzero((surplus > loss) | (self.gains >= self.gains.sum() - above)).tolist():
            model.changeColBounds(group, 1, 1)
        model.keep_it_simple()
        unlisted = math.ceil(valued.bound - loss - 1e-6) - 1

        def report(values: np.ndarray | None, bound: int) -> None:
            if values is not None:
                incumbent.keep(self._packing(patterns, values))
            bound, is_doubted = model.cautious(bound + offset)
            incumbent.limit(max(bound, unlisted), is_doubted)

        values = model.maximise(self.monitor, above - offset, incumbent.bound - offset, max_gap=max_gap, watch=report)
        report(values, model.bound)

    def _packing(self, patterns: list[Pattern], values: np.ndarray) -> np.ndarray:
        packing, free = np.full(len(self.cargo.groups), -1), []
        used = [patterns[k] for k in np.flatnonzero(values[len(values) - len(patterns) :] > 0.5)]
        for kind in reversed(range(len(self.kinds))):
            free += np.flatnonzero(self.kind_of == kind).tolist()
            for items in (items for own, items in used if own == kind):
                packing[items] = free.pop() if free else -1
            free *= bool(self.holds_smaller[kind])
        is_whole = np.bincount(self.cargo.groups, packing < 0, len(self.gains)) == 0
        return np.where(is_whole[self.cargo.groups], packing, -1)

    def cut(self, others: np.ndarray) -> Cut:
        """No selection's items are worth more than the best contents. Each of the `others` gets what price it can."""
        prices, worths, _ = self.best
        prices, priced = prices.copy(), Priced.of(self.cargo, self.items, prices)
        table, shift, weights, rooms = priced.table[0, 0], priced.shifts[0], self.cargo.weights[:, 0], self.kinds[:, 0]
        for item in others[np.argsort(-weights[others], kind="stable")]:
            fits, cells = rooms >= weights[item], weights[item] >> shift
            prices[item] = max((worths[fits] - table[(rooms[fits] - weights[item]) >> shift]).min(), 0)
            table[cells:] = np.maximum(table[cells:], table[: len(table) - cells] + prices[item])
        scale = PRICE_SCALE / (worths.max() or 1)
        values = np.bincount(self.cargo.groups, np.floor(scale * prices), len(self.gains)).astype(np.int64)
        return Cut(values, int(self.counts @ np.floor(scale * worths + 1e-3)))


def _owners(starts: np.ndarray, size: int) -> np.ndarray:
    return np.searchsorted(starts, np.arange(size), "right") - 1
