"""Prices for the constraints: the duals of the linear relaxation in one direction.

A general LP solver would take most of the time of a thin band. Here rounding errors are harmless, because any
prices that are not negative give valid bounds; poor ones only make the core larger.
"""

import numpy as np

from bikp.exact.bands import MAX_SCORE
from bikp.kernel import is_raised, kernel

TOLERANCE = 1e-9


@kernel
def dual_prices(
    profits: np.ndarray, weights: np.ndarray, capacity: np.ndarray, band: np.ndarray, flag: np.ndarray
) -> np.ndarray:
    """Whole prices from the dual simplex method with bound flipping. With one constraint it takes one step."""
    constraints, size = weights.shape
    # Columns are the items and then the slacks. Side is 1 at the upper bound, -1 at the lower, and 0 in the basis.
    reduced, side = np.zeros(size + constraints), np.zeros(size + constraints)
    for item in range(size):
        reduced[item] = band[0] * profits[0, item] + band[1] * profits[1, item]
        side[item] = 1.0 if reduced[item] > 0 else -1.0
    basis, inverse = np.empty(constraints, np.int64), np.zeros((constraints, constraints))
    room, scales = np.empty(constraints), np.empty(constraints)
    for i in range(constraints):
        scales[i] = 1 / (capacity[i] + 1)
        basis[i], inverse[i, i], load = size + i, scales[i], 0
        for item in range(size):
            load += weights[i, item] * (side[item] > 0)
        room[i] = capacity[i] - load
    row, column = np.empty(size + constraints), np.empty(constraints)

    for _ in range(20 * constraints):
        leaving, violation = _steepest_violation(inverse, room, scales, basis, size)
        if leaving < 0 or is_raised(flag):
            break
        sign = 1.0 if violation < 0 else -1.0
        for item in range(size):
            row[item] = 0
        for i in range(constraints):
            factor = sign * inverse[leaving, i]
            row[size + i] = factor / scales[i]
            for item in range(size if factor else 0):
                row[item] += factor * weights[i, item]
        entering, flips = _long_step(reduced, side, row, abs(violation), size)
        if entering < 0:
            break
        step = reduced[entering] / row[entering]
        for j in range(len(row)):
            reduced[j] -= step * row[j]
        for i in range(constraints):
            for item in flips:
                room[i] += side[item] * weights[i, item]
            room[i] += weights[i, entering] if side[entering] > 0 else 0
            room[i] -= weights[i, basis[leaving]] if violation > 0 else 0
        for item in flips:
            side[item] = -side[item]
        for i in range(constraints):
            column[i] = 0 if entering < size else inverse[i, entering - size] / scales[entering - size]
            for k in range(constraints if entering < size else 0):
                column[i] += inverse[i, k] * weights[k, entering]
        _pivot(inverse, column, leaving)
        side[basis[leaving]], side[entering], basis[leaving] = -sign, 0.0, entering

    # Optimal prices value the capacity at no more than the best score. Holding all prices to that prevents overflow.
    total = 1.0
    for i in range(constraints):
        price = -reduced[size + i] * scales[i]
        column[i] = min(price, MAX_SCORE) if price > 0 else 0.0
        total += column[i] * capacity[i]
    prices = np.empty(constraints, np.int64)
    for i in range(constraints):
        # A lone constraint's price is never zero, so that priced weight stands for weight exactly.
        prices[i] = max(int(column[i] * min(MAX_SCORE / total, 1.0)), 1 if constraints == 1 else 0)
    return prices


@kernel
def _steepest_violation(
    inverse: np.ndarray, room: np.ndarray, scales: np.ndarray, basis: np.ndarray, size: int
) -> tuple[int, float]:
    """The row whose basic variable is furthest out of bounds, or -1, and by how much: negative below zero."""
    chosen, chosen_violation, steepest = -1, 0.0, 0.0
    for i in range(len(basis)):
        value = norm = 0.0
        for k in range(len(basis)):
            value += inverse[i, k] * room[k]
            norm += (inverse[i, k] / scales[k]) ** 2
        violation = value if value < 0 else max(value - 1, 0.0) * (basis[i] < size)
        if abs(violation) > TOLERANCE and violation**2 / norm > steepest:
            chosen, chosen_violation, steepest = i, violation, violation**2 / norm
    return chosen, chosen_violation


@kernel
def _long_step(
    reduced: np.ndarray, side: np.ndarray, row: np.ndarray, violation: float, size: int
) -> tuple[int, np.ndarray]:
    """The column at which flipping cheaper ones has used up the violation, by quickselect, and those flipped."""
    candidates, flips, ratios = np.empty(len(row), np.int64), np.empty(len(row) + 1, np.int64), np.empty(len(row))
    count = flipped = 0
    for j in range(len(row)):
        ratios[j] = reduced[j] / row[j]
        candidates[count] = j
        count += side[j] * row[j] > 1e-14
    while count:
        middle = candidates[count >> 1]
        pivot, cheaper = (ratios[middle], middle), 0.0
        for j in candidates[:count]:
            cheaper += (abs(row[j]) if j < size else 1e30) * _before(ratios[j], j, pivot)
        passes = cheaper < violation
        if passes:
            violation -= cheaper + (abs(row[middle]) if middle < size else 1e30)
        kept = 0
        for j in candidates[:count]:
            is_cheaper = _before(ratios[j], j, pivot)
            flips[flipped], candidates[kept] = j, j
            flipped += passes & is_cheaper
            kept += (is_cheaper != passes) & (j != middle)
        if violation <= 0 or (passes and kept == 0):
            return middle, flips[:flipped]
        flips[flipped] = middle
        flipped += passes
        count = kept
    return -1, flips[:0]


@kernel
def _before(ratio: float, column: int, pivot: tuple[float, int]) -> bool:
    return (ratio < pivot[0]) | ((ratio == pivot[0]) & (column < pivot[1]))


@kernel
def _pivot(inverse: np.ndarray, column: np.ndarray, leaving: int) -> None:
    for k in range(len(column)):
        inverse[leaving, k] /= column[leaving]
    for i in range(len(column)):
        for k in range(len(column) if i != leaving else 0):
            inverse[i, k] -= column[i] * inverse[leaving, k]
