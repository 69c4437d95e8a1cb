"""The whole front by merging: keep the undominated totals of the choices so far, add the next one's options, filter.

A row that those choices touch, and later ones can still break, is *open*. Only states that leave the open rows the same
room are compared. So this wins where no row is ever open, or where a few rows of small numbers are at a time.
"""

from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from bikp.exact import settings
from bikp.exact.model import Model
from bikp.support.archive import Archive, undominated_rows

# Given the states' points and rooms, the open rows, and which choices are still to come: whether each state may matter.
Wanted = Callable[[np.ndarray, np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class _States(NamedTuple):
    points: np.ndarray
    rooms: np.ndarray  # a row for each state, and a column for each open row
    packed: np.ndarray


def rows_apart_from_criteria(model: Model) -> np.ndarray:
    """Which rows are more than a limit on a criterion, as the budget for a cost that is minimised is."""

    def lowest_terms(rows: np.ndarray) -> np.ndarray:
        return rows // np.maximum(np.gcd.reduce(rows, axis=1, keepdims=True), 1)

    criteria = {row.tobytes() for row in lowest_terms(-model.profits)}
    return np.array([row.any() and row.tobytes() not in criteria for row in lowest_terms(model.weights)])


def merged_front(model: Model, is_wanted: Wanted) -> Generator[tuple[int, int], None, Archive | None]:
    """The front, or None if the states become too many. While rows are open, states that are not wanted are dropped.

    Before each filter it yields the states to be filtered, and how many are still to come if they grow no more.
    """
    is_apart, columns_left = rows_apart_from_criteria(model), model.profits.shape[1]
    states = _States(model.origin[None], np.empty((1, 0), np.int64), np.zeros((1, (columns_left + 7) >> 3), np.uint8))
    # For each row, the least and the most that the choices still to come can use of it.
    least, most = (model.over_choices(pick, model.weights) for pick in (np.minimum, np.maximum))
    rows, is_to_come = np.empty(0, np.int64), np.ones(len(model.starts) - 1, bool)  # the open rows; the choices
    for choice in _in_order(model, is_apart):
        start, end = model.starts[choice : choice + 2]
        weights = model.weights[:, start:end]
        least, most = least - weights.min(axis=1, initial=0), most - weights.max(axis=1, initial=0)
        is_to_come[choice] = False
        opened = np.setdiff1d(np.flatnonzero(weights.any(axis=1)), rows)
        rooms = np.hstack((states.rooms, np.tile(model.capacity[opened], (len(states.points), 1))))
        rows, states = np.append(rows, opened), states._replace(rooms=rooms)
        before, options = states, np.arange(start, end)
        if not weights[is_apart].any():
            options = start + undominated_rows(model.profits[:, start:end].T)
        at_once = 1 + min(settings.MERGED_AT_ONCE, settings.MAX_STATE_BYTES // states.packed.shape[1]) // len(rooms)
        for batch in np.split(options, range(at_once, len(options), at_once)):
            yield len(states.points) + len(batch) * len(rooms), len(rooms) * columns_left
            points = _with_options(states.points, before.points, model.profits[:, batch])
            new_rooms = _with_options(states.rooms, before.rooms, -model.weights[rows][:, batch])
            np.minimum(new_rooms, most[rows], out=new_rooms)  # More is of no use.
            is_feasible = (new_rooms >= least[rows]).all(axis=1)
            if (kept := _undominated(points, new_rooms[:, is_apart[rows]], is_feasible)) is None:
                return None
            states = _States(points[kept], new_rooms[kept], _solutions(kept, states.packed, before.packed, batch))
            if len(kept) > settings.MAX_STATES or sum(own.nbytes for own in states) > settings.MAX_STATE_BYTES:
                return None
        stays_open = least[rows] < most[rows]
        rows, states = rows[stays_open], states._replace(rooms=states.rooms[:, stays_open])
        if is_apart[rows].any():
            wanted = np.flatnonzero(is_wanted(states.points, states.rooms, rows, is_to_come))
            states = _States(*(own.take(wanted, axis=0) for own in states))
        if not len(states.points):
            break
        columns_left -= end - start
    return Archive(states.points, states.packed)


def _with_options(kept: np.ndarray, before: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """The totals that are kept so far, and then those from before the choice with each option's changes."""
    return np.concatenate([kept, *(before + change for change in changes.T)])


def _solutions(places: np.ndarray, kept: np.ndarray, before: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """At these ascending places of `_with_options`."""
    old, new = np.split(places, [np.searchsorted(places, len(kept))])
    option, parent = np.divmod(new - len(kept), len(before))
    packed, taken = before.take(parent, axis=0), columns[option]
    packed[np.arange(len(new)), taken >> 3] |= (128 >> (taken & 7)).astype(np.uint8)
    return np.concatenate((kept.take(old, axis=0), packed))


def _undominated(points: np.ndarray, rooms: np.ndarray, is_feasible: np.ndarray) -> np.ndarray | None:
    """The places of the feasible states that none with the same rooms dominates; or None if too many rooms differ."""
    places = np.flatnonzero(is_feasible)
    if not (rooms.size and len(places)):
        return places[np.sort(undominated_rows(points.take(places, axis=0)))]
    levels = rooms.take(places, axis=0).T.copy()
    levels -= levels.min(axis=1, keepdims=True)
    levels = levels.astype(np.min_scalar_type(levels.max()))  # Small numbers sort far sooner.
    order = np.lexsort(levels)
    ends = np.flatnonzero(np.diff(levels.take(order, axis=1)).any(axis=0)) + 1
    if len(ends) > settings.MAX_ROOMS:
        return None
    places, is_kept, bounds = places[order], np.ones(len(places), bool), np.r_[0, ends, len(places)]
    for k in np.flatnonzero(np.diff(bounds) > 1).tolist():
        start, end = bounds[k : k + 2]
        is_kept[start:end] = False
        is_kept[start + undominated_rows(points.take(places[start:end], axis=0))] = True
    return np.sort(places[is_kept])


def _in_order(model: Model, is_apart: np.ndarray) -> Iterator[int]:
    """The choices row by row. The next row is the one that opens the least of others; its large choices come first."""
    sizes = np.maximum.reduceat(np.abs(model.weights[is_apart]), model.starts[:-1], axis=1)
    is_waiting, is_open = np.ones(len(model.starts) - 1, bool), np.zeros(len(sizes), bool)
    while (waiting := (sizes > 0) & is_waiting).any():
        lengths, meets = waiting.sum(axis=1), waiting.astype(np.float32) @ waiting.T > 0
        row = np.lexsort((lengths, meets @ (lengths * ~is_open), lengths == 0))[0]
        choices = np.flatnonzero(waiting[row])
        yield from choices[np.argsort(-sizes[row, choices], kind="stable")].tolist()
        is_open, is_waiting[choices] = is_open | meets[row], False
    yield from np.flatnonzero(is_waiting).tolist()
