"""Checks users' numbers and turns them into integers, exactly."""

import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from bikp.errors import InputError

# Below this, totals are exact as floats too, and weighted sums have bits to spare in 64.
MAX_TOTAL = 2**53
# A float carries 15 reliable digits; the rest is binary noise, as in 0.30000000000000004.
FLOAT_DIGITS = 15

Exact = int | Fraction


def as_array(values: Any, name: str) -> np.ndarray:
    """`values` as an array in which no number was rounded to suit its neighbours."""
    try:
        array = np.asarray(values) if hasattr(values, "dtype") else np.array(values, dtype=object)
    except ValueError:
        array = None
    if array is None or (array.dtype == object and any(isinstance(v, list | tuple | np.ndarray) for v in array.flat)):
        raise InputError(f"the rows of {name} differ in length")
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked (missing) values")
    return array


def exact(value: Any, name: str, signed: bool = False) -> Exact:
    """The number that `value` stands for: the float 0.1 is one tenth."""
    if isinstance(value, numbers.Integral | np.bool_):
        number: Exact = int(value)
    elif isinstance(value, Fraction):
        number = value
    elif not isinstance(value, float | np.floating | Decimal):
        raise InputError(f"{name} is {str(value)!r}, which is not a number")
    elif not math.isfinite(value):
        raise InputError(f"{name} is {value}, which is not a finite number")
    elif isinstance(value, float) and not value.is_integer():
        number = Fraction(Decimal(f"{value:.{FLOAT_DIGITS}g}"))
    else:
        number = Fraction(Decimal(str(value)))
    if number < 0 and not signed:
        raise InputError(f"{name} is {value}, but cannot be negative")
    return number


def to_integers(
    row: np.ndarray, name: str, owner: Callable[[int], str], signed: bool = False
) -> tuple[np.ndarray, int]:
    """The row times the least scale that makes it whole, and that scale. `owner(j)` names entry j in errors."""
    scale, whole = 1, row.tolist()
    if not all(type(value) is int and (signed or value >= 0) for value in whole):
        values = [exact(value, f"the {name} of {owner(j)}", signed) for j, value in enumerate(row)]
        scale = math.lcm(*{value.denominator for value in values})
        whole = [value.numerator * (scale // value.denominator) for value in values]
    if sum(map(abs, whole)) > MAX_TOTAL:
        if scale == 1:
            j = max(range(len(row)), key=lambda j: abs(whole[j]))
            advice = "use a larger unit"
        else:
            j = max(range(len(row)), key=lambda j: values[j].denominator)
            advice = "round to fewer decimal places"
        raise InputError(
            f"the {name} values are too large for exact arithmetic: as whole numbers they add up to more than 2**53 "
            f"({owner(j)} has {row[j]}); {advice}"
        )
    return np.array(whole, dtype=np.int64), scale


def in_units(integers: np.ndarray, scales: list[int]) -> np.ndarray:
    """Undo `to_integers`, with a scale for each index of the last axis. Whole-number data stays whole."""
    if all(scale == 1 for scale in scales):
        return integers.copy()
    return integers / np.array(scales, dtype=float)


def check_count(value: Any, name: str, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, at least {least}; got {value!r}")


def check_choice(value: Any, name: str, choices: Iterable[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be {' or '.join(map(repr, choices))}; got {value!r}")


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array
