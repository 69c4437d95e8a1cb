"""Steps that the dual simplex methods for items and for choices share."""

import numpy as np

from bikp.support.kernel import part_kernel

TOLERANCE = 1e-9
# Rows are scaled to about one, so only a pivot on rounding noise leads to such a violation. The method then stops.
MAX_VIOLATION = 1e20


@part_kernel
def long_step(
    reduced: np.ndarray, side: np.ndarray, row: np.ndarray, violation: float, size: int
) -> tuple[int, np.ndarray]:
    """The column at which flipping cheaper ones has used up the violation, by quickselect, and those flipped.

    Column j is reached at the step `reduced[j] / row[j]`, if `row[j]` has the sign of `side[j]`, and flipping it uses
    up `abs(row[j])`. Those from `size` on cannot flip, and so end the step, if the violation is at most
    MAX_VIOLATION. The column is -1 if none is reached.
    """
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


@part_kernel
def _before(ratio: float, column: int, pivot: tuple[float, int]) -> bool:
    return (ratio < pivot[0]) | ((ratio == pivot[0]) & (column < pivot[1]))


@part_kernel
def pivot_on(inverse: np.ndarray, column: np.ndarray, leaving: int) -> None:
    for k in range(len(column)):
        inverse[leaving, k] /= column[leaving]
    for i in range(len(column)):
        if i != leaving:
            for k in range(len(column)):
                inverse[i, k] -= column[i] * inverse[leaving, k]
