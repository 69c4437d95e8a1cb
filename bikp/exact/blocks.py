"""Keeps rules over disjoint items whole, such as a floor, a cap or a quota for each region.

The relaxation meets each such rule with a fraction of an item, so its bound is too high by the sum of many shortfalls.
A *block* is some columns and the rows that only they touch; the other rows *link* the blocks. With only the links
priced, each block is a small problem of its own. What its best selection loses comes off a band's depth, and its
selections within the rest become the options of one choice. With three or more criteria those are too many to pay.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import FAILED, PROVED, WORK, Aim, BandEffort, Bands, list_reaching_corners
from bikp.exact.model import MAX_SCORE, NO_LIMIT, Model
from bikp.support.archive import Archive, undominated_rows


class Block(NamedTuple):
    columns: np.ndarray
    rows: np.ndarray
    model: Model  # of those alone


class Blocks(NamedTuple):
    """The same problem with its columns reordered, so that no choice spans two blocks. Rows keep such choices whole."""

    model: Model
    order: np.ndarray  # the original place of each column
    blocks: list[Block]
    rest: Block  # the columns of no block, and the links


class Options(NamedTuple):
    """The undominated selections of a block, best first."""

    totals: np.ndarray  # the criteria, then the links' negated weights
    packed: np.ndarray  # in the original columns


def find_blocks(model: Model) -> Blocks | None:
    size = model.weights.shape[1]
    block_of_column, block_of_row = _group(model.weights != 0)
    names = np.unique(block_of_row[block_of_row >= 0])
    if len(names) < 2:
        return None
    order = np.argsort(block_of_column, kind="stable")
    owners, choices = block_of_column[order], np.repeat(np.arange(len(model.starts) - 1), np.diff(model.starts))[order]
    firsts = np.flatnonzero(np.r_[True, (np.diff(owners) != 0) | (np.diff(choices) != 0)])
    divided = np.flatnonzero(np.bincount(choices[firsts]) > 1)
    if len(divided) + (block_of_row < 0).sum() > settings.MAX_LINKS:
        return None
    weights = np.vstack((model.weights.take(order, axis=1), choices == divided[:, None]))
    capacity = np.append(model.capacity, np.ones(len(divided), np.int64))
    whole = Model(model.profits.take(order, axis=1), weights, capacity, model.origin, np.append(firsts, size))
    block_of_row = np.append(block_of_row, np.full(len(divided), -1))

    def block(name: int) -> Block:
        columns, rows = np.flatnonzero(owners == name), np.flatnonzero(block_of_row == name)
        starts = np.append(np.flatnonzero(np.isin(columns, firsts)), len(columns))
        profits, own = whole.profits.take(columns, axis=1), weights[rows].take(columns, axis=1)
        return Block(columns, rows, Model(profits, own, capacity[rows], np.zeros_like(model.origin), starts))

    return Blocks(whole, order, [block(name) for name in names], block(-1))


def _group(touches: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The block of each column and of each row, or -1. Long rows come first, so that short ones do not join regions."""
    of_column, of_row = np.full(touches.shape[1], -1), np.full(len(touches), -1)
    for row in np.argsort(-touches.sum(axis=1), kind="stable"):
        met = np.unique(of_column[touches[row] & (of_column >= 0)])
        members = touches[row] | np.isin(of_column, met)
        if len(met) <= 1 and 0 < members.sum() <= settings.MAX_BLOCK_SHARE * len(members):
            of_column[members] = of_row[row] = met[0] if len(met) else row
    return of_column, of_row


class BandOfBlocks:
    """One band under fixed prices. A selection's *value* is its score less the price of its weights in the links."""

    def __init__(self, blocks: Blocks, band: Bands, prices: np.ndarray, flag: np.ndarray) -> None:
        self.blocks, self.band, self.prices, self.flag, self.work = blocks, band, prices, flag, 0
        self.is_finished = False  # as far as the band's thickness allows
        model, links = blocks.model, blocks.rest.rows
        self.values = band.rows[0, :-1] @ model.profits - prices[links] @ model.weights[links]

    def search(self, aim: Aim, effort: BandEffort) -> tuple[Archive | None, int]:
        """The points found, and the floor down to which they and the known ones cover the band."""
        model, _, blocks, rest = self.blocks
        if self.prices @ (np.abs(model.weights).sum(axis=1, dtype=float) + np.abs(model.capacity)) > 4 * MAX_SCORE:
            return None, NO_LIMIT  # Sums might overflow.
        direction, floor = self.band.rows[0, :-1], int(self.band.rows[0, -1])
        tops = [self._relaxed_value(block) for block in blocks]
        depth = sum(tops) - floor + int(direction @ model.origin + self.prices[rest.rows] @ rest.model.capacity)
        if len(rest.columns):
            depth += int(rest.model.over_choices(np.maximum, self.values[rest.columns]))
        for k, block in enumerate(blocks):
            if (loss := self._least_loss(block, tops[k], depth)) is None:
                return None, NO_LIMIT
            tops[k], depth = tops[k] - loss, depth - loss
            if depth < 0:
                return None, floor
        # Where the whole depth is too much, better points near the top may make the next band shallower.
        for halvings in range(settings.BLOCK_HALVINGS + 1):
            own_depth = depth >> halvings
            options = []
            for block, top in zip(blocks, tops, strict=True):
                if (own := self._options(block, top - own_depth)) is None:
                    break
                options.append(own)
            else:
                return self._search_options(options, floor + depth - own_depth, aim, effort)
        return None, floor + depth + 1

    def _relaxed_value(self, block: Block) -> int:
        prices, model = self.prices[block.rows], block.model
        reduced = self.values[block.columns] - prices @ model.weights
        return int(model.over_choices(np.maximum, reduced) + prices @ model.capacity)

    def _least_loss(self, block: Block, top: int, depth: int) -> int | None:
        """How far the block's best value lies below `top`, or some number beyond `depth`. None if that is too hard."""
        for shift in (6, 4, 2, 1, 0):
            if (listed := self._selections(block, top - (depth >> shift))) is None:
                return None
            if len(listed.points):
                return top - int(listed.points.max())
        return depth + 1

    def _selections(self, block: Block, least: int) -> Archive | None:
        """All that obey the block's rows and have at least this value, or None if they are too many."""
        model = block.model._replace(profits=self.values[None, block.columns].copy(), origin=np.zeros(1, np.int64))
        band = Bands(np.array([[1, least]]), np.full(1, NO_LIMIT), np.array([[0, 1]]))
        # Selections of the same value may differ in the criteria and the links.
        effort = BandEffort(len(model.starts), settings.BLOCK_WORK, 0, settings.MAX_SELECTIONS, equivalents=True)
        prices, corner = self.prices[block.rows][None], np.array([[least]])
        values, packed, outcomes = list_reaching_corners(model, band, prices, corner, effort, self.flag)
        earned = settings.NODES_PER_EQUIVALENT * len(values)  # The listing took this off its work.
        self.work += int(outcomes[0, WORK]) + earned + settings.WORK_PER_LISTING
        return Archive(values, packed) if outcomes[0, PROVED] <= least else None

    def _options(self, block: Block, least: int) -> Options | None:
        if (listed := self._selections(block, least)) is None:
            return None
        model, links = self.blocks.model, self.blocks.rest.rows
        taken, values = listed.solutions(len(block.columns)), listed.points[:, 0]
        totals = taken @ np.vstack((model.profits, -model.weights[links])).T[block.columns]
        if len(kept := _best_first(totals, values)) > settings.MAX_BLOCK_OPTIONS:
            return None
        solutions = np.zeros((len(kept), model.starts[-1]), bool)
        solutions[:, self.blocks.order[block.columns]] = taken[kept]
        return Options(totals[kept], np.packbits(solutions, axis=1))

    def _search_options(self, options: list[Options], floor: int, aim: Aim, effort: BandEffort) -> tuple[Archive, int]:
        """Each block is one choice, in which taking nothing stands for its first option."""
        model, order, _, rest = self.blocks
        criteria, counts = len(model.origin), np.array([len(own.totals) - 1 for own in options])
        base = np.sum([own.totals[0] for own in options], axis=0)
        changes = np.vstack([own.totals[1:] - own.totals[0] for own in options]).T
        small = Model(
            np.ascontiguousarray(np.hstack((rest.model.profits, changes[:criteria]))),
            np.ascontiguousarray(np.hstack((rest.model.weights, -changes[criteria:]))),
            rest.model.capacity + base[criteria:],
            model.origin + base[:criteria],
            np.append(rest.model.starts, len(rest.columns) + np.cumsum(counts[counts > 0])),
        )
        band = self.band._replace(rows=np.append(self.band.rows[0, :-1], floor)[None])
        points, packed, outcomes = aim.engine(small, band, self.prices[rest.rows][None], aim.targets, effort, self.flag)
        self.work += int(outcomes[0, WORK])
        self.is_finished = floor == self.band.rows[0, -1] and not outcomes[0, FAILED]

        found = Archive(points, packed).take(undominated_rows(points))
        taken, start = found.solutions(small.starts[-1]), len(rest.columns)
        solutions = np.zeros((len(taken), len(order)), bool)
        solutions[:, order[rest.columns]] = taken[:, :start]
        packed = np.packbits(solutions, axis=1)
        for own, count in zip(options, counts, strict=True):
            rows, columns = np.nonzero(taken[:, start : start + count])
            chosen, start = np.zeros(len(taken), np.int64), start + count
            chosen[rows] = columns + 1
            packed |= own.packed[chosen]
        return Archive(found.points, packed), max(int(outcomes[0, PROVED]), floor)


def _best_first(totals: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The undominated rows. A total that repeats another, as a cost that is a criterion does, is compared once."""
    distinct = list({column.tobytes(): k for k, column in enumerate(totals.T)}.values())
    kept = undominated_rows(totals[:, distinct])
    return kept[np.argsort(-values[kept], kind="stable")]
