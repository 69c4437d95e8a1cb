"""The whole front by merging: keep the undominated totals of the choices so far, add the next one's options, and filter.

A row that those choices touch, and later ones can still break, is *open*. Only states that leave it the same room are
compared. So this wins where no row is ever open, or where a few rows of small numbers are at a time.
"""

from collections.abc import Generator, Iterator
from itertools import pairwise

import numpy as np

from bikp.exact import settings
from bikp.exact.model import Model
from bikp.support.archive import Archive, undominated_rows


def rows_apart_from_criteria(model: Model) -> np.ndarray:
    """Which rows are more than a limit on a criterion, as the budget for a cost that is minimised is."""

    def lowest_terms(rows: np.ndarray) -> np.ndarray:
        return rows // np.maximum(np.gcd.reduce(rows, axis=1, keepdims=True), 1)

    criteria = {row.tobytes() for row in lowest_terms(-model.profits)}
    return np.array([row.any() and row.tobytes() not in criteria for row in lowest_terms(model.weights)])


def merged_front(model: Model) -> Generator[tuple[int, int], None, Archive | None]:
    """The front, or None if the states become too many.

    Before each filter it yields the states to be filtered, and how many are still to come if they grow no more.
    """
    criteria, columns = model.profits.shape
    # A state is its criteria and then the room in each row, so more is better in each.
    changes = np.vstack((model.profits, -model.weights)).T
    states, packed = np.append(model.origin, model.capacity)[None], np.zeros((1, (columns + 7) >> 3), np.uint8)
    is_apart = rows_apart_from_criteria(model)
    compared = np.append(np.ones(criteria, bool), is_apart)
    # For each row, the least and the most that the choices still to come can use of it.
    least, most = (model.over_choices(pick, model.weights) for pick in (np.minimum, np.maximum))
    columns_left = columns
    for choice in _in_order(model, is_apart):
        start, end = model.starts[choice : choice + 2]
        least = least - model.weights[:, start:end].min(axis=1, initial=0)
        most = most - model.weights[:, start:end].max(axis=1, initial=0)
        before, packed_before = states, packed
        options = start + _undominated(changes[start:end, compared], criteria)
        for batch in np.array_split(options, -(-len(options) * len(before) // settings.MERGED_AT_ONCE)):
            yield len(states) + len(batch) * len(before), len(before) * columns_left
            taken = (changes[batch, None] + before).reshape(-1, before.shape[1])
            candidates = np.concatenate((states, taken))
            rooms = np.minimum(candidates[:, criteria:], most, out=candidates[:, criteria:])  # More is of no use.
            feasible = np.flatnonzero((rooms >= least).all(axis=1))
            kept = np.sort(feasible[_undominated(candidates[feasible][:, compared], criteria)])
            old, new = np.split(kept, [np.searchsorted(kept, len(states))])
            option, parent = np.divmod(new - len(states), len(before))
            packed_new, column = packed_before[parent], batch[option]
            packed_new[np.arange(len(new)), column >> 3] |= (128 >> (column & 7)).astype(np.uint8)
            states, packed = candidates[kept], np.concatenate((packed[old], packed_new))
            if len(states) > settings.MAX_STATES or states.nbytes + packed.nbytes > settings.MAX_STATE_BYTES:
                return None
        columns_left -= end - start
    return Archive(np.ascontiguousarray(states[:, :criteria]), packed)


def _undominated(states: np.ndarray, criteria: int) -> np.ndarray:
    """The positions of those that no state with the same rooms dominates."""
    points, rooms = states[:, :criteria], states[:, criteria:]
    rooms = rooms[:, (rooms != rooms[:1]).any(axis=0)]
    if not rooms.size:
        return undominated_rows(points)
    order = np.lexsort(rooms.T)
    ends = np.flatnonzero(np.diff(rooms[order], axis=0).any(axis=1)) + 1
    groups = (order[start:end] for start, end in pairwise([0, *ends.tolist(), len(order)]))
    return np.concatenate([own[undominated_rows(points[own])] if len(own) > 1 else own for own in groups])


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
