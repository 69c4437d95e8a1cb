"""The knapsack problem with several criteria."""

import math
import shlex
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bikp.rules import Pieces, Rule
from bikp.support.errors import InputError, InputWarning
from bikp.support.instance import Instance
from bikp.support.scaling import as_array, exact, in_units, in_words, read_only, to_integers

MAX_CRITERIA = 6


class Origin(NamedTuple):
    """How to read a problem's file again."""

    arguments: list[str]  # of `bikp solve`
    item_column: str
    row_numbers: Sequence[Any] = ()  # of the items, as the file counts its rows

    @property
    def command(self) -> str:
        return shlex.join(["bikp", "solve", *self.arguments])


class Knapsack:
    """Choose items to maximise one to six criteria, within capacities and rules.

    Parameters
    ----------
    profits : p×n numbers, a row for each criterion (the papers' c).
    weights : n numbers, or m×n with a row for each constraint (w, or A); or None.
    capacity : one number, or m (W, or b); or None for no limit.
    rules : `Rule`s that every solution must obey.
    quantities : how many copies of each item may be taken; by default one.
    items, criteria, resources : names for the n items, the p criteria and the m constraints.
    minimize : the names of the criteria to minimise instead.
    constants : a number for each criterion, which is added to its total whatever is chosen.

    Decimals are exact: 0.1 + 0.2 fits in 0.3, and 0.29 + 0.29 does not fit in 0.57. A row with more digits than exact
    arithmetic can hold is rounded, with an `InputWarning`; weights and rules are rounded to the safe side.

    >>> Knapsack([[3, 1, 2], [1, 3, 2]], [0.1, 0.2, 0.3], 0.3)
    Knapsack(3 items, 1 constraint)
    """

    origin: Origin | None = None
    columns: Mapping[str, list[Any]] | None = None  # of the table that it was read from, with a cell for each item

    def __init__(
        self,
        profits: ArrayLike,
        weights: ArrayLike | None,
        capacity: ArrayLike | None,
        *,
        rules: Iterable[Rule] | None = (),
        quantities: ArrayLike | None = None,
        items: Sequence[Any] | None = None,
        criteria: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
        minimize: Sequence[str] | str = (),
        constants: ArrayLike | None = None,
    ) -> None:
        profits, weights, capacities = _checked_arrays(profits, weights, capacity)
        weight_rows, size = np.atleast_2d(weights), profits.shape[1]
        default_resources = (
            ["weight"] if len(weight_rows) == 1 else [f"weight {i + 1}" for i in range(len(weight_rows))]
        )
        self.items = names_or(items, range(size), "items")
        self.criteria = names_or(criteria, [f"profit {k + 1}" for k in range(len(profits))], "criteria")
        self.resources = names_or(resources, default_resources, "resources")
        self.minimize = (minimize,) if isinstance(minimize, str) else tuple(minimize)
        for name in self.minimize:
            if name not in self.criteria:
                listed = enumerated(map(repr, self.criteria))
                raise InputError(f"cannot minimize {name!r}: the criteria are {listed}; name it among them too")
        self.signs = np.array([-1 if name in self.minimize else 1 for name in self.criteria])
        self.quantities = None if quantities is None else read_only(self._checked_quantities(quantities))
        most = np.ones(size, np.int64) if self.quantities is None else self.quantities
        self.pieces = Pieces.of(most)

        if constants is not None:  # Each is scaled with its criterion, as one more item would be.
            if (constants := as_array(constants, "constants")).shape != (len(profits),):
                raise InputError(f"constants must have a number for each criterion; its shape is {constants.shape}")
            profits = np.column_stack((profits.astype(object), constants))
        gains = [
            to_integers(row, name, self._owner, True, round, np.append(most, 1)[: len(row)])
            for row, name in zip(profits, self.criteria, strict=True)
        ]
        loads = [
            to_integers(row, name, self._owner, False, math.ceil, most)
            for row, name in zip(weight_rows, self.resources, strict=True)
        ]
        limits = [exact(c, f"the capacity for {name}") for c, name in zip(capacities, self.resources, strict=False)]
        self.profit_scales, self.weight_scales = ([row.scale for row in rows] for rows in (gains, loads))
        gained, loaded = (
            np.array([row.whole[:size] for row in rows], np.int64).reshape(len(rows), size) for rows in (gains, loads)
        )
        # The instance and its points lack the constants. These are they, in its integers and senses.
        self.offsets = np.array([row.whole[size:].sum() for row in gains], np.int64) * self.signs
        self.constants = read_only(in_units(self.offsets * self.signs, self.profit_scales))
        usable = loaded @ most  # Room beyond the total weight, or finer than the weights, can never be used.
        for i, limit in enumerate(limits):
            usable[i] = min(math.floor(limit * loads[i].scale), int(usable[i]))
        self.instance = Instance(self.pieces.spread(gained * self.signs[:, None]), self.pieces.spread(loaded), usable)
        self.profits = read_only(in_units(gained.T, self.profit_scales).T)
        self.weights = read_only(in_units(loaded.T, self.weight_scales).T.reshape(weights.shape))
        plain = [int(c) if c.denominator == 1 else float(c) for c in limits]
        self.capacity: Any = None if capacity is None else plain[0] if weights.ndim == 1 else read_only(np.array(plain))

        self.rules = _checked_rules(rules)
        self.rule_names = [rule.name or f"rule {k + 1}" for k, rule in enumerate(self.rules)]
        made = [
            rule.rows(name, most, self.pieces, self._owner)
            for rule, name in zip(self.rules, self.rule_names, strict=True)
        ]
        self.rule_rows = [rows for rows, _ in made]
        decimals = [*(row.decimals for row in gains + loads), *(places for _, places in made)]
        names = [*self.criteria, *self.resources, *self.rule_names]
        self.rounded = {name: places for name, places in zip(names, decimals, strict=True) if places is not None}
        warn_of_rounding(self.rounded, any(places is not None for places in decimals[len(gains) :]))

    def _owner(self, position: int) -> str:
        return f"item {self.items[position]!r}" if position < len(self.items) else "the constant"

    def _checked_quantities(self, quantities: ArrayLike) -> np.ndarray:
        row = as_array(quantities, "quantities")
        if row.shape != (len(self.items),):
            raise InputError(
                f"quantities must have a number for each of {len(self.items)} items; its shape is {row.shape}"
            )
        for j, value in enumerate(row):
            if exact(value, f"the quantity of {self._owner(j)}").denominator != 1:
                raise InputError(f"the quantity of {self._owner(j)} is {value}, but must be a whole number")
        return to_integers(row, "quantity", self._owner).whole

    def points_in_units(self, points: np.ndarray) -> np.ndarray:
        return in_units((points + self.offsets) * self.signs, self.profit_scales)

    def aims_in_words(self) -> list[str]:
        return [f"{'minimise' if name in self.minimize else 'maximise'} {name}" for name in self.criteria]

    def limits_in_words(self) -> list[str]:
        limits = [] if self.capacity is None else np.atleast_1d(self.capacity).tolist()
        return [f"{name} at most {in_words(limit)}" for name, limit in zip(self.resources, limits, strict=False)]

    def rules_in_words(self) -> list[str]:
        named = zip(self.rules, self.rule_names, strict=True)
        return list(dict.fromkeys(rule.words or f"{name}: {rule.limits_in_words}" for rule, name in named))

    def as_in_the_papers(self, subject: str) -> Instance:
        """The instance, for what knows only two criteria, capacities and single items."""
        for is_beyond, need in (
            (len(self.criteria) != 2, f"exactly two criteria; this problem has {len(self.criteria)}"),
            (bool(self.rules), "a problem without rules"),
            ((self.pieces.copies != 1).any() or self.instance.size > len(self.items), "a problem without quantities"),
            (not self.resources, "a problem with weights"),
        ):
            if is_beyond:
                raise InputError(f"{subject} needs {need}")
        return self.instance

    def __repr__(self) -> str:
        parts = [counted(len(self.items), "item"), counted(len(self.resources), "constraint")]
        return f"Knapsack({', '.join(parts + [counted(len(self.rules), 'rule')] * bool(self.rules))})"


def warn_of_rounding(rounded: Mapping[str, int], has_limits: bool) -> None:
    if rounded:
        changes = enumerated(f"{name!r} to {counted(places, 'decimal')}" for name, places in rounded.items())
        safely = "; weights and rules to the safe side" * has_limits
        warnings.warn(f"too many digits for exact arithmetic: rounded {changes}{safely}", InputWarning, stacklevel=3)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def enumerated(words: Iterable[str], most: int = 20) -> str:
    """As in "a, b and c"."""
    *others, last = all_words = list(words) or ["nothing"]
    if len(all_words) > most:
        others, last = all_words[:most], f"{len(all_words) - most:,} more"
    return f"{', '.join(others)} and {last}" if others else last


def names_or(names: Sequence[Any] | None, default: Sequence[Any], subject: str) -> tuple[Any, ...]:
    if names is not None and len(names) != len(default):
        raise InputError(f"{subject} has {counted(len(names), 'name')}, but needs {len(default)}")
    return tuple(default if names is None else names)


def check_criteria(count: int, subject: str) -> None:
    if not 1 <= count <= MAX_CRITERIA:
        raise InputError(f"{subject} {count} criteria, but bikp solves problems with one to six")


def _checked_arrays(profits: Any, weights: Any, capacity: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    profits = as_array(profits, "profits")
    if profits.ndim not in (1, 2):
        raise InputError(f"profits must have a row for each criterion; its shape is {profits.shape}")
    criteria, size = (profits := np.atleast_2d(profits)).shape
    check_criteria(criteria, "profits has a row for each of")
    weights = np.zeros((0, size), int) if weights is None else as_array(weights, "weights")
    if weights.ndim not in (1, 2) or weights.shape[-1] != size:
        raise InputError(
            f"profits has {size} items, so weights must have shape ({size},) or (m, {size}), not {weights.shape}"
        )
    constraints, capacities = len(np.atleast_2d(weights)), as_array([] if capacity is None else capacity, "capacity")
    if capacity is not None and (capacities.ndim > 1 or capacities.size != constraints):
        raise InputError(
            f"weights has {counted(constraints, 'constraint')}, but capacity has {counted(capacities.size, 'value')}"
        )
    return profits, weights, capacities.reshape(-1)


def _checked_rules(rules: Any) -> tuple[Rule, ...]:
    is_many = isinstance(rules, Iterable) and not isinstance(rules, str)
    checked = () if rules is None else tuple(rules) if is_many else (rules,)
    for rule in checked:
        if not isinstance(rule, Rule):
            raise InputError(f"rules must be bikp.Rule objects, not {rule!r}; read_knapsack takes typed rules")
    return checked
