"""The frontier of the linear relaxation with one constraint: the Dantzig solutions of every weighted sum."""

from typing import NamedTuple

import numpy as np

from bikp.support.kernel import kernel
from bikp.support.monitor import Monitor

# Rounding can make pivots go round in a circle. After this many at one λ the walk leaps ahead, further each time.
MAX_STALLS, FIRST_LEAP = 100, 1e-12


class Relaxation(NamedTuple):
    """A row for each Dantzig solution of λ·z1 + (1 − λ)·z2, as λ rises from 0 to 1."""

    breakpoints: np.ndarray  # solution k is optimal from breakpoints[k] to breakpoints[k + 1]
    break_items: np.ndarray  # the item taken in part; -1 when capacity is left over
    solutions: np.ndarray  # rounded down: without the break item
    points: np.ndarray  # not rounded: the frontier's extreme points


def relax(profits: np.ndarray, weights: np.ndarray, capacity: float, monitor: Monitor | None = None) -> Relaxation:
    """Walk the frontier by the pivots of Gomes da Silva, Clímaco and Figueira (2008), Section 2.

    Weights may be fractional, as surrogate weights are. Crossings are quotients of cross-products,
    so for integers whose products stay below 2**26 every tie is found and no crossing is skipped.
    A stopped `monitor` ends the walk early.

    >>> relax(np.array([[4, 1], [1, 4]]), np.array([2, 2]), 3).points.tolist()
    [[3.0, 4.5], [4.5, 3.0]]
    """
    size = len(weights)
    # A worthless last item that never fits stands for unused capacity, and keeps harmful items out.
    first, second = np.pad(profits.astype(float), ((0, 0), (0, 1)))
    weights = np.append(weights.astype(float), 2.0 * capacity + 1)
    chosen = np.zeros(size + 1, bool)
    pivots: list[tuple[float, int, float]] = []
    solutions = []

    def fill_afresh(share: float) -> tuple[int, float]:
        scores = share * first + (1 - share) * second
        with np.errstate(divide="ignore", invalid="ignore"):
            order = np.lexsort((-first / weights, np.where((scores == 0) & (weights == 0), 0, -scores / weights)))
        chosen[:] = False
        return _fill(order, weights, float(capacity), chosen)

    start, stalls, leap = 0.0, 0, FIRST_LEAP
    break_item, room = fill_afresh(start)
    while start < 1 and not (pivots and monitor and monitor.stopped):
        if stalls > MAX_STALLS:
            end, stalls, leap = min(start + leap, 1.0), 0, 2 * leap
            break_item, room = fill_afresh(end)
            pivots.append((start, break_item, room / weights[break_item]))
            solutions.append(chosen[:size].copy())
            start = end
            continue
        end, tied = _next_crossing(first, second, weights, chosen, break_item, start)
        stalls = 0 if end > start else stalls + 1
        if end > start:
            pivots.append((start, break_item, room / weights[break_item]))
            solutions.append(chosen[:size].copy())
        if end < 1:
            room += weights[tied[chosen[tied]]].sum()
            chosen[tied] = False
            with np.errstate(divide="ignore", invalid="ignore"):
                slopes = (first[tied] - second[tied]) / weights[tied]
            break_item, room = _fill(tied[np.argsort(-slopes, kind="stable")], weights, room, chosen)
        start = end
    starts, break_items, shares = map(np.array, zip(*pivots, strict=True))
    rounded = np.array(solutions)
    is_new = np.append(True, (break_items[1:] != break_items[:-1]) | (rounded[1:] != rounded[:-1]).any(axis=1))
    points = np.einsum("kn,cn->kc", rounded, profits) + shares[:, None] * np.column_stack((first, second))[break_items]
    break_items[break_items == size] = -1
    return Relaxation(np.append(starts[is_new], 1.0), break_items[is_new], rounded[is_new], points[is_new])


@kernel
def _fill(order: np.ndarray, weights: np.ndarray, room: float, chosen: np.ndarray) -> tuple[int, float]:
    """Choose items in order up to the first that does not fit; return it and the room left."""
    for item in order[:-1]:
        if weights[item] > room:
            return item, room
        chosen[item] = True
        room -= weights[item]
    return order[-1], room


@kernel
def _next_crossing(
    first: np.ndarray, second: np.ndarray, weights: np.ndarray, chosen: np.ndarray, pivot: int, start: float
) -> tuple[float, np.ndarray]:
    """The next λ at which an efficiency line crosses the break item's, and all the lines through that point."""
    crossings = np.empty(len(weights))
    end = 1.0
    for item in range(len(weights)):
        lead_at_0 = second[item] * weights[pivot] - second[pivot] * weights[item]
        lead_at_1 = first[item] * weights[pivot] - first[pivot] * weights[item]
        closing = lead_at_0 - lead_at_1
        if (closing > 0) if chosen[item] else (closing < 0):
            crossings[item] = max(lead_at_0 / closing, start)
            end = min(end, crossings[item])
        else:
            coincides = lead_at_0 == 0 and lead_at_1 == 0 and weights[item] > 0
            crossings[item] = -1.0 if coincides else 2.0
    return end, np.flatnonzero(crossings <= end)
