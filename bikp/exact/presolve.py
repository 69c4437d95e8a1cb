"""Finds the structure in the rows, however they were given.

What is forced is fixed. A set of alternatives, or a small cluster of linked items, becomes one *choice* among its
options. The other rows stay, and are priced.
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bikp.exact import settings
from bikp.exact.model import Model
from bikp.exact.needs.graph import Closures, Forest, circles_in, needs_of, split_needs
from bikp.exact.sparse import Matrix
from bikp.rules import Row
from bikp.support.archive import Archive
from bikp.support.errors import SearchTooLarge
from bikp.support.instance import Instance
from bikp.support.kernel import kernel
from bikp.support.monitor import Monitor
from bikp.support.trust import is_trusted


class Stopped(Exception):
    """The monitor stopped the presolve of a large problem."""


class Choice(NamedTuple):
    items: np.ndarray
    options: np.ndarray  # booleans, a row for each. The first is what taking no column of the choice stands for.


class Presolved(NamedTuple):
    model: Model
    units: np.ndarray  # of the criteria
    reach: np.ndarray  # every total lies strictly within ±reach
    scale: np.ndarray  # the reach times the headroom
    reference: np.ndarray  # the solution that takes no column
    changes: np.ndarray  # rows (column, item): taking the column changes the item from the reference
    item_profits: np.ndarray  # in `units`, for each item
    rows: Sequence[Row]  # as they were given
    needs_highs: bool  # many small rules overlap
    is_relaxed: bool  # The model has only the longest rows. Its bounds hold, but its solutions may break the others.
    needs: Forest | Closures | None = None  # all the rows that the model lacks, if they can be searched as such

    def in_columns(self, archive: Archive) -> Archive:
        """The inverse of `original`. A column is taken if it changes just those items of its choice that differ."""
        starts, (columns, items) = self.model.starts, self.changes.T
        differs = archive.solutions(len(self.reference)) != self.reference
        firsts, sizes = np.searchsorted(columns, np.arange(starts[-1])), np.bincount(columns, minlength=starts[-1])
        chosen = np.logical_and.reduceat(differs[:, items], firsts, axis=1)
        if not self.model.is_plain:  # Of the columns whose changes are all there, the largest has them all.
            sizes = chosen * sizes
            chosen &= sizes == np.maximum.reduceat(sizes, starts[:-1], axis=1).repeat(np.diff(starts), axis=1)
        return Archive(archive.points // self.units, np.packbits(chosen, axis=1))

    def original(self, archive: Archive) -> Archive:
        columns, packed = self.model.profits.shape[1], archive.packed
        if (
            not (columns == len(self.reference) and np.array_equal(self.changes.T, [np.arange(columns)] * 2))
            or self.reference.any()
        ):
            starts = np.searchsorted(self.changes[:, 0], np.arange(columns + 1))
            packed = _decoded(packed, np.packbits(self.reference), starts, self.changes[:, 1].copy())
        return Archive(archive.points * self.units, packed)


def capacity_rows(instance: Instance) -> list[Row]:
    return [
        Row(np.flatnonzero(row), row[row != 0], 0, int(limit))
        for row, limit in zip(instance.weights, instance.capacity, strict=True)
    ]


def presolve(
    profits: np.ndarray, rows: Sequence[Row], monitor: Monitor | None = None, needs_bands: bool = False
) -> Presolved | None:
    """None if the rows plainly have no solution. Unless it `needs_bands`, the model may lack most rows."""
    size, visits = profits.shape[1], itertools.count()

    def is_late() -> bool:
        return next(visits) > settings.QUICK_VISITS and monitor is not None and monitor.stopped

    reference, is_free = np.zeros(size, bool), np.ones(size, bool)
    unjoined = _fix_forced(rows, reference, is_free, is_late)
    if unjoined is None:
        return None

    def presolved(choices: dict[int, Choice], kept: list[Row], needs_highs: bool, is_relaxed: bool) -> Presolved:
        return Presolved(*_modelled(profits, reference, is_free, choices, kept), rows, needs_highs, is_relaxed)

    # With more rows left than this, the model will have no choices, so joining further would be in vain.
    most_left, along_needs = len(rows) if needs_bands else settings.MAX_SPARSE_ROWS, None
    pairs, others = split_needs(unjoined)
    if len(profits) == 2 and not needs_bands and len(others) <= 1 and len(pairs):
        all_or_none = np.array([[False], [True]])  # Items that need each other are one column.
        circles = {own[0]: Choice(own, all_or_none.repeat(len(own), axis=1)) for own in circles_in(pairs, size)}
        if (along_needs := _with_needs(presolved(circles, others, True, True), pairs)) is not None:
            most_left = len(others)

    choices, left = _join_all(unjoined, size, is_late, most_left) if len(rows) > 1 else ({}, unjoined)
    if needs_bands and is_late():  # The rows that were not joined would all be dense.
        raise Stopped
    if any(len(choice.options) == 0 for choice in choices.values()):
        return None
    if along_needs and len(left) > most_left:
        return along_needs
    needs_highs, is_relaxed = _needs_highs(left, profits[:, is_free], needs_bands)
    if needs_highs:  # It does better on the rows as they were given.
        choices, left = {}, unjoined
    if is_relaxed:
        left = sorted(left, key=lambda row: -len(row.items))[: settings.MANY_ROWS]
        left = [row for row in left if len(row.items) > settings.SPARSE * is_free.sum()]
    return presolved(choices, left, needs_highs, is_relaxed)


def _with_needs(problem: Presolved, pairs: np.ndarray) -> Presolved | None:
    """The problem with these needs between its items as needs between its columns, if they can be searched as such."""
    column_of = np.zeros(len(problem.reference), np.int64)
    column_of[problem.changes[:, 1]] = problem.changes[:, 0]
    pairs = np.unique(column_of[pairs], axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    needs = needs_of(problem.model, pairs, problem.reach) if len(problem.model.capacity) == 1 else None
    return needs and problem._replace(needs=needs)


def _modelled(
    profits: np.ndarray, reference: np.ndarray, is_free: np.ndarray, choices: dict[int, Choice], rows: list[Row]
) -> tuple[Model, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The first fields of `Presolved`, for a model of these choices and rows."""
    reference, is_free = reference.copy(), is_free.copy()
    profits = profits * (is_free | reference)
    for choice in choices.values():
        is_free[choice.items] = False
    singles = np.flatnonzero(is_free)
    changes, counts, columns = [np.column_stack((np.arange(len(singles)), singles))], [1] * len(singles), len(singles)
    for items, options in choices.values():
        reference[items] = options[0]
        option, member = np.nonzero(options[1:] != options[0])
        changes.append(np.column_stack((columns + option, items[member])))
        counts += [len(options) - 1] * (len(options) > 1)
        columns += len(options) - 1
    change = np.concatenate(changes)
    firsts, signs = np.searchsorted(change[:, 0], np.arange(columns)), np.where(reference[change[:, 1]], -1, 1)

    def by_column(values: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray(np.add.reduceat(values[:, change[:, 1]] * signs, firsts, axis=1))

    weights, capacity = _inequalities(rows, len(reference))
    units = np.maximum(np.gcd.reduce(profits, axis=1), 1)
    profits, starts = profits // units[:, None], np.cumsum([0, *counts])
    model = Model(by_column(profits), by_column(weights), capacity - weights @ reference, profits @ reference, starts)
    excess = model.over_choices(np.maximum, model.weights) - model.capacity
    # A column that meets a floor by itself counts only as much as that takes, which tightens the relaxation.
    model, binds = model._replace(weights=np.maximum(model.weights, -excess[:, None])), excess > 0
    # With no row left, an empty one stands in.
    weights, capacity = (
        (model.weights[binds], model.capacity[binds])
        if binds.any()
        else (np.zeros((1, columns), np.int64), np.zeros(1, np.int64))
    )
    reach = np.abs(profits).sum(axis=1) + 1
    headroom = np.clip(
        settings.ROOMY_TOTAL / max(reach.max(), np.abs(weights).sum(axis=1, dtype=float).max()),
        1,
        settings.MAX_HEADROOM,
    )
    model = model._replace(weights=weights, capacity=capacity)
    return model, units, reach, reach * headroom, reference, change, profits


def _needs_highs(rows: list[Row], profits: np.ndarray, needs_bands: bool) -> tuple[bool, bool]:
    """Whether HiGHS should take the corners; and whether it must, because a dense model would be too large."""
    entries = len(rows) * profits.shape[1]
    if len(rows) <= settings.MANY_ROWS or sum(len(row.items) for row in rows) > settings.SPARSE * entries:
        return False, False
    if needs_bands and entries > settings.MAX_DENSE_ENTRIES:
        raise SearchTooLarge(f"all_solutions is out of reach with {len(rows):,} rules on {profits.shape[1]:,} items")
    is_relaxed = not needs_bands and (len(rows) > settings.MAX_SPARSE_ROWS or entries > settings.MAX_SPARSE_ENTRIES)
    units = np.maximum(np.gcd.reduce(profits, axis=1, keepdims=True), 1)
    return is_relaxed or is_trusted(profits // units, *(row.values for row in rows)), is_relaxed


def _fix_forced(
    rows: Sequence[Row], taken: np.ndarray, is_free: np.ndarray, is_late: Callable[[], bool]
) -> list[Row] | None:
    """Fix the items that one row alone decides. Returns what is left of the rows that can still bind."""
    left, waiting = dict(enumerate(rows)), dict.fromkeys(range(len(rows)))
    if len(rows) > settings.MANY_ROWS:  # Most of them are then links, which need no visit.
        matrix = Matrix.of(rows, len(taken))
        for k in np.flatnonzero(matrix.is_settled()).tolist():
            left[k] = Row(rows[k].items, rows[k].values, int(matrix.lower[k]), int(matrix.upper[k]))
            del waiting[k]
    rows_of: dict[int, list[int]] | None = None  # for each item; made when the first one is fixed
    while waiting:
        k, _ = waiting.popitem()
        if k not in left:
            continue
        if is_late():
            raise Stopped
        items, values, lower, upper = left[k]
        fixed, free = int(values @ taken[items]), is_free[items]
        items, values = items[free], values[free]
        unit = max(int(np.gcd.reduce(values)), 1)
        values, lower, upper = values // unit, -((fixed - lower) // unit), (upper - fixed) // unit
        least = int(np.minimum(values, 0).sum())
        most = int(values.sum()) - least
        if max(lower, least) > min(upper, most):
            return None
        left[k] = Row(items, values, max(lower, least), min(upper, most))
        if lower <= least and most <= upper:
            del left[k]
        elif np.abs(values).max() > min(upper - least, most - lower):
            low, high = np.abs(values) > upper - least, np.abs(values) > most - lower
            is_free[items[low | high]] = False
            taken[items[np.where(values > 0, high, low)]] = True
            rows_of = rows_of or _rows_of_items(left)
            waiting |= {other: None for item in items[low | high].tolist() for other in rows_of[item]}
    return list(left.values())


def _rows_of_items(rows: dict[int, Row]) -> dict[int, list[int]]:
    rows_of = defaultdict(list)
    for k, row in rows.items():
        for item in row.items.tolist():
            rows_of[item].append(k)
    return rows_of


def _is_set(row: Row) -> bool:
    """Whether no two of its items can be taken together."""
    values, upper = (row.values, row.upper) if row.values[0] > 0 else (-row.values, -row.lower)
    return len(values) > 1 and values.min() > 0 and np.partition(values, 1)[:2].sum() > upper


def _join_all(
    rows: list[Row], size: int, is_late: Callable[[], bool], most_left: int
) -> tuple[dict[int, Choice], list[Row]]:
    """The choices, and the rows that they do not hold. Sets come first, and then short rows."""
    choices: dict[int, Choice] = {}
    owner, left = np.arange(size), list[Row]()  # Each item's choice goes by one of its items.
    for row in sorted(rows, key=lambda row: (len(row.items) < 3 or not _is_set(row), len(row.items))):
        if len(left) > most_left or is_late() or not _join(row, choices, owner):
            left.append(row)
    return choices, left


def _join(row: Row, choices: dict[int, Choice], owner: np.ndarray) -> bool:
    """Make one choice of all that the row touches, if it has few options. The row then holds by itself."""
    if len(row.items) > settings.MAX_SET:
        return False
    names = list(dict.fromkeys(owner[row.items].tolist()))
    if not any(name in choices for name in names) and _is_set(row):
        totals = np.append(0, row.values)
        items, options = (
            row.items,
            np.eye(len(totals), len(row.items), -1, bool)[(row.lower <= totals) & (totals <= row.upper)],
        )
    elif len(names) > settings.MAX_JOINED:
        return False
    else:
        parts = [choices.get(name) or Choice(np.array([name]), np.array([[False], [True]])) for name in names]
        coefficients = dict(zip(row.items.tolist(), row.values.tolist(), strict=True))
        values = [part.options @ [coefficients.get(item, 0) for item in part.items.tolist()] for part in parts]
        if not all(map(len, values)):
            return True
        least, most = sum(own.min() for own in values), sum(own.max() for own in values)
        options, totals = np.zeros((1, 0), bool), np.zeros(1, np.int64)
        for part, own in zip(parts, values, strict=True):
            least, most, sums = least - own.min(), most - own.max(), totals[:, None] + own
            old, new = np.nonzero((sums + least <= row.upper) & (sums + most >= row.lower))
            if len(old) > settings.MAX_OPTIONS and len(parts) > 1:
                return False
            options, totals = np.hstack((options[old], part.options[new])), sums[old, new]
        items = np.concatenate([part.items for part in parts])
    for name in names:
        choices.pop(name, None)
    owner[items], choices[names[0]] = names[0], Choice(items, options)
    return True


def _inequalities(rows: list[Row], size: int) -> tuple[np.ndarray, np.ndarray]:
    """Each side of a row that can bind, as `weights @ x <= capacity`."""
    sides = [
        (row.items, sign * row.values, limit)
        for row in rows
        for sign, limit in ((1, row.upper), (-1, -row.lower))
        if np.maximum(sign * row.values, 0).sum() > limit
    ]
    weights = np.zeros((len(sides), size), np.int64)
    for own, (items, values, _) in zip(weights, sides, strict=True):
        own[items] = values
    return weights, np.array([limit for *_, limit in sides], np.int64)


@kernel
def _decoded(packed: np.ndarray, reference: np.ndarray, starts: np.ndarray, items: np.ndarray) -> np.ndarray:
    """Each solution from the one before it, which differs in few columns."""
    result = np.empty((len(packed), len(reference)), np.uint8)
    for row in range(len(packed)):
        for byte in range(len(reference)):
            result[row, byte] = result[row - 1, byte] if row else reference[byte]
        for byte in range(packed.shape[1]):
            differing = packed[row, byte] ^ (packed[row - 1, byte] if row else 0)
            if not differing:
                continue
            for bit in range(8):
                if differing & (128 >> bit):
                    for item in items[starts[8 * byte + bit] : starts[8 * byte + bit + 1]]:
                        result[row, item >> 3] ^= 128 >> (item & 7)
    return result
