"""Rules on what may be chosen together, and quantities."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bikp.support.errors import InputError
from bikp.support.scaling import MAX_TOTAL, as_array, exact, in_words, to_integers


class Row(NamedTuple):
    """A rule as the algorithms see it: `lower <= values @ x[items] <= upper`."""

    items: np.ndarray
    values: np.ndarray
    lower: int
    upper: int


class Pieces(NamedTuple):
    """A quantity is split into pieces of 1, 2, 4, … copies and the rest, each taken whole or not at all."""

    starts: np.ndarray  # item j has the pieces from starts[j] up to starts[j + 1]
    copies: np.ndarray

    @classmethod
    def of(cls, quantities: np.ndarray) -> "Pieces":
        counts = np.maximum(np.frexp(quantities)[1], 1)
        starts = np.append(0, np.cumsum(counts))
        copies = 1 << (np.arange(starts[-1]) - starts[:-1].repeat(counts))
        copies[starts[1:] - 1] = quantities - copies[starts[1:] - 1] + 1
        return cls(starts, copies)

    def of_items(self, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The pieces of these items, and the position of each one's item among them."""
        counts = self.starts[items + 1] - self.starts[items]
        positions = np.arange(len(items)).repeat(counts)
        return np.arange(len(positions)) + (self.starts[items] - np.cumsum(counts) + counts)[positions], positions

    def spread(self, values: np.ndarray) -> np.ndarray:
        """From a column for each item to a column for each piece."""
        return np.ascontiguousarray(values.repeat(np.diff(self.starts), axis=-1) * self.copies)

    def scattered(self, counts: np.ndarray) -> np.ndarray:
        """The inverse of `gathered`: the last piece if the others do not suffice, and the rest in binary."""
        lasts, sizes = self.starts[1:] - 1, np.diff(self.starts)
        needs_last = counts >= 1 << (sizes - 1)
        chosen = (counts - needs_last * self.copies[lasts]).repeat(sizes, axis=-1) & self.copies > 0
        chosen[..., lasts] = needs_last
        return chosen

    def gathered(self, chosen: np.ndarray) -> np.ndarray:
        return np.add.reduceat(chosen * self.copies, self.starts[:-1], axis=-1)


class Measure(NamedTuple):
    """A rule as its author sees it: a total of the chosen items, or one total over another, and its limits."""

    items: np.ndarray
    values: np.ndarray  # for a share in percent, a hundred times the amounts
    divisors: np.ndarray | None  # for each of `items`, if the rule is on a ratio
    at_least: Any
    at_most: Any
    is_strict: bool = False
    unit: str = ""  # follows each number: "%"
    subject: str = ""  # follows the amount: " of the cost"

    def amount(self, counts: np.ndarray) -> Fraction | None:
        """For this many of each item. A ratio has none while its divisor is zero."""
        taken = counts[self.items]

        def total(values: np.ndarray) -> Fraction:
            own = [v if type(v) in (int, Fraction) else exact(v, "a value", signed=True) for v in values[taken > 0]]
            scale = math.lcm(*{value.denominator for value in own})  # Whole numbers add up far sooner than fractions.
            pairs = zip(own, taken[taken > 0].tolist(), strict=True)
            return Fraction(sum(v.numerator * (scale // v.denominator) * count for v, count in pairs), scale)

        divisor = 1 if self.divisors is None else total(self.divisors)
        return total(self.values) / divisor if divisor else None

    @property
    def limits_in_words(self) -> str:
        if self.at_least == self.at_most is not None:
            return f"exactly {in_words(self.at_most)}{self.unit}"
        names = ("more than", "less than") if self.is_strict else ("at least", "at most")
        sides = zip(names, (self.at_least, self.at_most), strict=True)
        return (
            " and ".join(f"{side} {in_words(limit)}{self.unit}" for side, limit in sides if limit is not None)
            or "anything"
        )

    def in_words(self, counts: np.ndarray) -> str:
        """As in "31.1% of the cost, at least 30%"."""
        amount = self.amount(counts)
        if amount is None:
            return f"nothing to measure, {self.limits_in_words}"
        return f"{self.figure(amount)}{self.unit}{self.subject}, {self.limits_in_words}"

    def figure(self, amount: Fraction) -> str:
        """Rounded, but never onto a limit or across one: 29.96% is not shown as 30%."""
        limits = [limit for limit in (self.at_least, self.at_most) if limit is not None]
        if amount in limits:
            return in_words(amount)

        def is_faithful(shown: Fraction) -> bool:
            is_near = abs(shown - amount) <= abs(amount) / 50
            return is_near and all((shown - limit) * (amount - limit) > 0 for limit in limits)

        places = 6 if self.divisors is None else 1 if self.unit else 2
        while not is_faithful(shown := round(amount, places)):
            places += 1
        whole, decimals = divmod(int(abs(shown) * 10**places), 10**places)
        return f"{'-' if shown < 0 else ''}{whole:,}.{decimals:0{places}}".rstrip("0").removesuffix(".")


class Rule:
    """Requires `at_least <= coefficients @ x <= at_most`, where x is how many of each item are taken.

    Parameters
    ----------
    coefficients : n numbers of any sign; or a mapping from items' positions to numbers, where the others are zero.
    at_least, at_most : one or both limits. Decimals are exact.
    name : what messages call the rule. Rules of one name count as one.

    >>> Rule([1, 1, 0], at_most=1, name="not both")
    Rule(not both: at most 1)
    """

    def __init__(
        self,
        coefficients: ArrayLike | Mapping[int, Any],
        at_least: Any = None,
        at_most: Any = None,
        name: str | None = None,
    ) -> None:
        subject = f"rule {name!r}" if name else "a rule"
        if at_least is None and at_most is None:
            raise InputError(f"{subject} needs at_least, at_most or both")
        self.name, self.size = name, None
        self.at_least, self.at_most = (
            None if limit is None or limit == endless else exact(limit, f"{side} of {subject}", signed=True)
            for limit, side, endless in ((at_least, "at_least", -math.inf), (at_most, "at_most", math.inf))
        )
        if isinstance(coefficients, Mapping):
            self.items, self.values = (
                np.array([*coefficients] or np.arange(0)),
                as_array([*coefficients.values()], subject),
            )
            if self.items.dtype.kind not in "iu" or self.items.ndim != 1 or (self.items < 0).any():
                raise InputError(f"the keys of {subject} must be positions of items, from 0")
        elif (row := as_array(coefficients, subject)).ndim == 1:
            self.items, self.size = np.flatnonzero(row != 0), len(row)
            self.values = row[self.items]
        else:
            raise InputError(f"the coefficients of {subject} must be a flat list; their shape is {row.shape}")
        self.words = ""  # a longer name, for summaries
        self.part = ""  # tells it from others of its name
        self.value = ""  # that the items of its set share, if it comes from a `per`
        self.stated: Measure | None = None  # if it was not stated as its coefficients and limits

    @property
    def measure(self) -> Measure:
        return self.stated or Measure(self.items, self.values, None, self.at_least, self.at_most)

    @property
    def limits_in_words(self) -> str:
        return self.measure.limits_in_words

    def __repr__(self) -> str:
        return f"Rule({self.name or 'a total'}: {self.limits_in_words})"

    def rows(
        self, name: str, quantities: np.ndarray, pieces: Pieces, owner: Callable[[int], str]
    ) -> tuple[list[Row], int | None]:
        """Rows in whole numbers, and the decimals to which they were rounded. Rounding only makes a rule stricter."""
        if self.size not in (None, len(quantities)):
            raise InputError(f"{name} has {self.size} coefficients, but there are {len(quantities)} items")
        if self.items.max(initial=-1) >= len(quantities):
            raise InputError(f"{name} names position {self.items.max()}, but there are {len(quantities)} items")
        columns, positions = pieces.of_items(self.items)

        def row(rounding: Callable[..., int], at_least: Any, at_most: Any) -> tuple[Row, int | None]:
            whole, scale, decimals = to_integers(
                self.values,
                f"{name} coefficient",
                lambda k: owner(self.items[k]),
                True,
                rounding,
                quantities[self.items],
            )
            values, far = whole[positions] * pieces.copies[columns], MAX_TOTAL + 1
            lower = -far if at_least is None else min(max(math.ceil(at_least * scale), -far), far)
            upper = far if at_most is None else min(max(math.floor(at_most * scale), -far), far)
            return Row(columns[values != 0], values[values != 0], lower, upper), decimals

        both, decimals = row(math.ceil, self.at_least, self.at_most)
        if decimals is None:
            return [both], None
        return [row(math.ceil, None, self.at_most)[0], row(math.floor, self.at_least, None)[0]], decimals


class Exclusion(Rule):
    """Two items are never both taken, however many there are of each. With quantities no linear rule says that."""

    def __init__(self, first: int, second: int, name: str) -> None:
        super().__init__({first: 1, second: 1}, at_most=1, name=name)

    def rows(
        self, name: str, quantities: np.ndarray, pieces: Pieces, owner: Callable[[int], str]
    ) -> tuple[list[Row], int | None]:
        columns, positions = pieces.of_items(self.items)
        first, second = (columns[(positions == k) & (pieces.copies[columns] > 0)] for k in (0, 1))
        return [Row(np.array([a, b]), np.ones(2, np.int64), 0, 1) for a in first for b in second], None
