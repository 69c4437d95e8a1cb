"""Numbers as people write them: 1,234.50 and 1.234,50 €, (12) and 15%."""

import math
import numbers
import re
import unicodedata
from decimal import Context, Decimal
from typing import Any, NamedTuple

import numpy as np

from bikp.support.scaling import FLOAT_DIGITS, short_decimals

MARKS = (".", ",")
CURRENCY = (
    r"(?:[A-Z]{0,2}[$¢£¤¥₠-⃀฿]|EUR|USD|GBP|CHF|JPY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|INR|CNY|ZAR"
    r"|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|円|元)"
)
# Whoever writes these before an amount also writes a decimal point.
POINT_CURRENCIES = ("£", "$", "US$", "A$", "C$", "NZ$", "HK$", "S$", "¥", "₹", "₩")
# As spreadsheets save them in a text file.
TRUTHS = {"true": 1, "wahr": 1, "vrai": 1, "false": 0, "falsch": 0, "faux": 0}
_NUMBER = re.compile(
    rf"(?P<before>[-+( ]*(?:{CURRENCY}[-+( ]*)?)(?P<digits>[.,]?[0-9](?:[0-9.,' ]{{0,60}}[0-9])?\.?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,2}})?(?P<after>[-) ]*(?:(?:{CURRENCY}|%)[-) ]*)?)"
)
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_LOOKALIKES = str.maketrans("−–’", "--'")
_LAYOUTS = {
    mark: re.compile(
        # Groups of three digits, or of two before the last as in India.
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other}' ])"
        r"(?:(?:[0-9]{3}(?P=gap))*|(?:[0-9]{2}(?P=gap))+)[0-9]{3})"
        rf"(?:[{mark}](?P<fraction>[0-9]*))?"
    )
    for mark, other in (MARKS, MARKS[::-1])
}


class Reading(NamedTuple):
    """What a cell stands for under each decimal mark that it allows, and its currency or percent sign."""

    values: dict[str, Any]
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return len(self.values) == 2 and self.values["."] != self.values[","]

    @property
    def both(self) -> str:
        return " or ".join(sorted(f"{value.normalize():f}" for value in self.values.values()))


def plain_numbers(cells: list[Any]) -> np.ndarray | None:
    """The short way for a column of bare numbers that floats hold exactly. An empty cell is NaN."""
    typed = [cell for cell in cells if type(cell) is not str]
    text = "\n".join(cell for cell in cells if type(cell) is str) + "\n"
    is_bare = re.fullmatch(r"(?:(?:(?=.{1,13}\n)-?[0-9]+(?:\.[0-9]+)?)?\n)*+", text)
    if not is_bare or text.count("\n") > max(len(cells) - len(typed), 1) or not set(map(type, typed)) <= {int, float}:
        return None
    values = np.array([math.nan if cell == "" else cell for cell in cells], float)
    return None if short_decimals(values[~np.isnan(values)], digits=12) is None else values


def truth_of(cell: Any) -> int | None:
    """1 or 0 for a Boolean cell, and None for any other."""
    return TRUTHS.get(str(cell).lower()) if isinstance(cell, str | bool | np.bool_) else None


def reading_of(cell: Any) -> Reading | None:
    """None if the cell is not a number."""
    if isinstance(cell, str):
        return _of_text(cell)
    if isinstance(cell, bool) or not isinstance(cell, numbers.Real | Decimal) or not math.isfinite(cell):
        return None
    is_float = isinstance(cell, float | np.floating)
    return Reading(dict.fromkeys(MARKS, _without_noise(Decimal(str(cell))) if is_float else cell))


def _of_text(text: str) -> Reading | None:
    if text.isascii() and text.isdigit() and len(text) < 60:
        return Reading(dict.fromkeys(MARKS, int(text)))
    # Only wide digits and odd spaces are folded: a footnote mark, as in 12², must not become a digit.
    plain = (
        "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
        if not text.isascii()
        else text
    )
    parts = _NUMBER.fullmatch(plain.translate(_LOOKALIKES).removeprefix("'")) if len(plain) < 100 else None
    if parts is None:
        return None
    around = parts["before"] + parts["after"]
    sign, unit = _SIGNS.get(re.sub(r"[^-+()]", "", around)), re.sub(r"[-+() ]", "", around)
    values = {}
    for mark, layout in _LAYOUTS.items():
        if (
            sign is not None
            and (digits := layout.fullmatch(parts["digits"]))
            and not (digits["gap"] and parts["exponent"])
        ):
            whole = re.sub(r"\D", "", digits["whole"])
            value = _without_noise(Decimal(f"{sign}0{whole}.{digits['fraction'] or 0}{parts['exponent'] or ''}"))
            values[mark] = value / 100 if unit == "%" else value
    return Reading(values, unit) if values else None


def _without_noise(value: Decimal) -> Decimal:
    """Undo a spreadsheet's binary arithmetic: 0.30000000000000004, and 0.0999999999999943 from 100 − 99.9."""
    _, digits, exponent = value.as_tuple()
    if len(digits) < 13 or value == value.to_integral_value():
        return value
    shorter = value.normalize(Context(prec=11))
    if int(exponent) < -8 and len(shorter.as_tuple().digits) <= 8:
        return shorter
    return value.normalize(Context(prec=FLOAT_DIGITS)) if int(exponent) < -4 else value
