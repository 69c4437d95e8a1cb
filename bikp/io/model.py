"""A linear model as LP, MPS and MOP files state it, in exact numbers.

HiGHS has readers too, but they keep one objective, drop tiny coefficients, and pass over much that they cannot read.
"""

import math
import os
import re
from collections import defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from bikp.support.errors import InputError
from bikp.support.scaling import FLOAT_DIGITS, Exact

MODEL_ENDINGS = (".lp", ".mps", ".mop")
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
ENDLESS = 10**20  # Solvers take a limit of this size for none.
ONLY_WHOLE = "bikp solves linear models whose variables are bounded whole numbers"
Limit = Any  # exact, or an infinite float
_SIGNED = re.compile(rf"[-+]?{NUMBER}")


@dataclass
class Variable:
    lower: Limit = 0
    upper: Limit = math.inf
    is_whole: bool = False


@dataclass
class Objective:
    name: str
    terms: dict[str, Exact] = field(default_factory=dict)
    constant: Exact = 0


@dataclass
class Constraint:
    name: str
    terms: dict[str, Exact] = field(default_factory=dict)
    lower: Limit = -math.inf
    upper: Limit = math.inf


@dataclass
class Model:
    is_maximised: bool = False
    objectives: list[Objective] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=lambda: defaultdict(Variable))


def model_ending(path: Any) -> str | None:
    ending = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else None
    return ending if ending in MODEL_ENDINGS else None


def number_in(text: str) -> Exact:
    """Exactly as it is written, except for binary noise: programs print a tenth as 0.10000000000000001."""
    if len(text) > 400 or not _SIGNED.fullmatch(text):
        raise InputError(f"{text[:40]!r} is not a number")
    if text.lstrip("+-").isdigit() and len(text) < 300:
        return int(text)
    if len(text.lower().partition("e")[2]) > 5 or abs((number := Decimal(text)).adjusted()) > 308:
        raise InputError(f"{text[:40]} is out of range")
    tidy = Decimal(f"{number:.{FLOAT_DIGITS}g}").normalize()
    is_noisy = int(number.as_tuple().exponent) < -8 and len(tidy.as_tuple().digits) <= 12
    value = Fraction(tidy if is_noisy else number)
    return value.numerator if value.denominator == 1 else value


def limit_in(text: str) -> Limit:
    size: Limit = math.inf if text.lstrip("+-").lower() in ("inf", "infinity") else abs(number_in(text))
    return (-1 if text.startswith("-") else 1) * (math.inf if size >= ENDLESS else size)


def decimal_text(value: Exact) -> str:
    """All the digits of a number that has a finite decimal form."""
    if value.denominator == 1:
        return str(value.numerator)
    places = value.denominator.bit_length()
    whole, decimals = divmod(int(abs(value) * 10**places), 10**places)
    return f"{'-' * (value < 0)}{whole}.{decimals:0{places}}".rstrip("0")
