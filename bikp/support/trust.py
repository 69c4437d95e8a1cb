"""The one rule for when HiGHS's floating-point proof counts as proved. Its solutions are always checked in integers."""

import numpy as np

# Its proofs are accepted only up to this coefficient, while its tolerances are far below one unit of a total.
MAX_TRUSTED = 100_000
# Beyond that, its bounds hold only to this share, and a solution that meets one is described in these words.
DOUBT, NEARLY_BEST = 1e-6, "best, to within a millionth"
# Larger coefficients are rounded to this size for it, so that it stays a source of solutions.
MAX_UNTRUSTED = 10**9


def is_trusted(*coefficients: np.ndarray) -> bool:
    return all(np.abs(own).max(initial=0) <= MAX_TRUSTED for own in coefficients)


def common_unit(coefficients: np.ndarray) -> int:
    """What to divide whole coefficients by before they are judged: their common divisor, unless they are trusted."""
    return 1 if is_trusted(coefficients) else int(np.gcd.reduce(coefficients))


def coarsened(weights: np.ndarray, limits: np.ndarray, largest: int) -> tuple[np.ndarray, np.ndarray]:
    """A row without negative numbers, with no weight above `largest`. Whatever met one of its limits still does."""
    if weights.max(initial=0) <= largest:
        return weights, limits
    fits = weights <= limits.max()
    divisor = max(int(np.gcd.reduce(weights[fits])), 1)
    weights, limits = weights // divisor, limits // divisor
    unit = int(weights.max() if fits.all() else limits.max()) // largest + 1
    # What is too heavy for every limit stays so.
    return np.where(fits, weights // unit, limits.max() // unit + 1), limits // unit


def with_doubt(bound: int) -> int:
    """A bound of HiGHS's on a whole objective, with the margin that it needs beyond the rule."""
    return int(bound) + abs(int(bound)) // round(1 / DOUBT)


def is_met(doubted_bound: int, value: int) -> bool:
    """Whether a solution is as close to a bound `with_doubt` as HiGHS can tell. Its own rounding may take half."""
    return doubted_bound <= with_doubt((value + with_doubt(value)) // 2)
