"""Prices for the rows: the duals of the linear relaxation in one direction.

A general LP solver would take most of the time of a thin band. Here rounding errors are harmless, because the bounds
are computed from the prices in whole numbers.
"""

import numpy as np

from bikp.exact.bands.pivoting import MAX_VIOLATION, TOLERANCE, long_step, pivot_on
from bikp.exact.model import MAX_SCORE, Model, set_prices, spans_of
from bikp.support.kernel import is_raised, kernel, part_kernel, squared


@kernel
def price_items(model: Model, bands: np.ndarray, flag: np.ndarray) -> np.ndarray:
    """A row of prices for each band of a plain model."""
    prices, spans = np.empty((len(bands), len(model.capacity)), np.int64), spans_of(model)
    for k in range(len(bands)):
        duals, feasible = item_duals(scores_of(model, bands[k]), model.weights, model.capacity, flag)
        settle_prices(bands[k], prices[k], duals, spans, feasible)
    return prices


@part_kernel
def settle_prices(band: np.ndarray, prices: np.ndarray, duals: np.ndarray, spans: np.ndarray, feasible: bool) -> None:
    """If the relaxation has no solution, the duals prove it for the band 0·z ≥ 0, which holds every point."""
    if not feasible:
        total = 1e-200
        for i in range(len(duals)):
            total += max(duals[i], 0.0) * spans[i]
        for i in range(len(duals)):
            duals[i] *= MAX_SCORE / total
        for k in range(len(band)):
            band[k] = 0
    set_prices(prices, duals, spans)


@part_kernel
def scores_of(model: Model, band: np.ndarray) -> np.ndarray:
    scores = np.zeros(model.profits.shape[1], np.int64)
    for k in range(len(model.profits)):
        share, profits = band[k], model.profits[k]
        for column in range(len(scores)):
            scores[column] += share * profits[column]
    return scores


@kernel
def item_duals(
    scores: np.ndarray, weights: np.ndarray, capacity: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, bool]:
    """The dual simplex method with bound flipping; with one row it takes one step.

    Returns the duals and True; or, if the relaxation has no solution, a ray of duals that shows it and False.

    `choice_duals` can price plain items too, but is slower. With it the benchmark `2 criteria, 750` took 0.18 s instead
    of 0.16 s, and 10,000 items to a gap of 0.1% took 0.49 s instead of 0.41 s.
    """
    constraints, size = weights.shape
    # Columns are the items and then the slacks. Side is 1 at the upper bound, -1 at the lower, and 0 in the basis.
    reduced, side = np.zeros(size + constraints), np.zeros(size + constraints)
    for item in range(size):
        reduced[item] = scores[item]
        side[item] = 1.0 if reduced[item] > 0 else -1.0
    basis, inverse = np.empty(constraints, np.int64), np.zeros((constraints, constraints))
    room, scales = np.empty(constraints), np.empty(constraints)
    for i in range(constraints):
        load = below_zero = 0
        for item in range(size):
            load += weights[i, item] * (side[item] > 0)
            below_zero -= min(weights[i, item], 0)
        room[i], scales[i] = capacity[i] - load, 1 / (abs(capacity[i]) + below_zero + 1)
        basis[i], inverse[i, i] = size + i, scales[i]
    row, column = np.empty(size + constraints), np.empty(constraints)

    for _ in range(20 * constraints):
        leaving, violation = _steepest_violation(inverse, room, scales, basis, size)
        if leaving < 0 or abs(violation) > MAX_VIOLATION or is_raised(flag):
            break
        sign = 1.0 if violation < 0 else -1.0
        for item in range(size):
            row[item] = 0
        for i in range(constraints):
            factor = sign * inverse[leaving, i]
            row[size + i] = factor / scales[i]
            if factor:
                for item in range(size):
                    row[item] += factor * weights[i, item]
        entering, flips = long_step(reduced, side, row, abs(violation), size)
        if entering < 0:
            for i in range(constraints):
                column[i] = row[size + i] * scales[i]
            return column, False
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
            if entering < size:
                column[i] = 0
                for k in range(constraints):
                    column[i] += inverse[i, k] * weights[k, entering]
            else:
                column[i] = inverse[i, entering - size] / scales[entering - size]
        pivot_on(inverse, column, leaving)
        side[basis[leaving]], side[entering], basis[leaving] = -sign, 0.0, entering

    for i in range(constraints):
        column[i] = -reduced[size + i] * scales[i]
    return column, True


@part_kernel
def _steepest_violation(
    inverse: np.ndarray, room: np.ndarray, scales: np.ndarray, basis: np.ndarray, size: int
) -> tuple[int, float]:
    """The row whose basic variable is furthest out of bounds, or -1, and by how much: negative below zero."""
    chosen, chosen_violation, steepest = -1, 0.0, 0.0
    for i in range(len(basis)):
        value = norm = 0.0
        for k in range(len(basis)):
            value += inverse[i, k] * room[k]
            norm += squared(inverse[i, k] / scales[k])
        violation = min(value, 0.0)
        if value > 1 and basis[i] < size:  # A slack has no upper bound.
            violation = value - 1
        if abs(violation) > TOLERANCE and squared(violation) / norm > steepest:
            chosen, chosen_violation, steepest = i, violation, squared(violation) / norm
    return chosen, chosen_violation
