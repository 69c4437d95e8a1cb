"""The limit to write in a rule, for each position of a slider."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np

from bikp.explorer.shown import ShownFront
from bikp.support.scaling import FLOAT_DIGITS, ROUNDED_TOTAL, in_units

# A typed number with more than this many of both could be taken for binary noise, and tidied.
SAFE_DIGITS, SAFE_PLACES = 12, 8


def thresholds(front: ShownFront) -> list[list[str]]:
    """For each criterion's distinct totals, from worst to best, a limit that the solutions with that total meet.

    It is the total itself where that can be typed exactly, and otherwise a little looser.
    """
    limits = []
    for k, (sign, scale) in enumerate(zip(front.problem.signs.tolist(), front.problem.profit_scales, strict=True)):
        gains, slack = np.unique(front.archive.points[:, k]) + front.problem.offsets[k], _slack(front, k)
        # The page holds floats, and cannot tell totals apart that share one.
        gains = gains[np.unique(in_units(gains, [scale]), return_index=True)[1]]
        limits.append([f"{sign * _rounded_down(Fraction(gain, scale) - slack) + 0:f}" for gain in gains.tolist()])
    return limits


def _slack(front: ShownFront, k: int) -> Fraction:
    """A criterion is rounded to the nearest, but a rule to the safe side: they differ by up to a step for each copy."""
    problem, scale = front.problem, front.problem.profit_scales[k]
    if problem.criteria[k] in problem.rounded:
        step = Fraction(1, scale)
    elif 10 ** scale.bit_length() % scale:  # Fractions such as 1/7 reach the rule as floats, which are then rounded.
        copies = 1 if problem.quantities is None else np.maximum(problem.quantities, 1)
        step = Fraction(10 * (np.abs(problem.profits[k]) * copies).sum() / ROUNDED_TOTAL)
    else:
        return Fraction(0)
    return step * max(
        int((block.solutions @ (problem.profits[k] != 0).astype(int)).max(initial=0)) for block in front.blocks()
    )


def _rounded_down(value: Fraction) -> Decimal:
    whole_digits = (Decimal(value.numerator) / value.denominator).adjusted() + 1
    places = max(SAFE_DIGITS - whole_digits, min(SAFE_PLACES, FLOAT_DIGITS - whole_digits), 0)
    return Decimal(math.floor(value * 10**places)).scaleb(-places).normalize()
