"""The bi-criteria knapsack problem."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bikp.errors import InputError
from bikp.scaling import as_array, exact, in_units, read_only, to_integers


class Instance(NamedTuple):
    """A problem as the algorithms see it: 64-bit integers, with both criteria maximised."""

    profits: np.ndarray  # 2×n
    weights: np.ndarray  # m×n
    capacity: np.ndarray  # m

    @property
    def size(self) -> int:
        return self.profits.shape[1]

    def fitting_items(self) -> np.ndarray:
        return np.flatnonzero((self.weights <= self.capacity[:, None]).all(axis=0))

    def weights_by_item(self) -> np.ndarray:
        """n×m, for kernels that take one item at a time."""
        return self.weights.T.copy()

    def restricted_to(self, items: np.ndarray) -> "Instance":
        return Instance(self.profits.take(items, axis=1), self.weights.take(items, axis=1), self.capacity)

    def require_one_constraint(self, subject: str) -> None:
        if len(self.capacity) != 1:
            raise InputError(f"{subject} needs a problem with one constraint; this one has {len(self.capacity)}")


class Knapsack:
    """Choose items to maximise two criteria within one or more capacities.

    Parameters
    ----------
    profits : 2×n numbers, a row for each criterion (the papers' c).
    weights : n numbers, or m×n with a row for each constraint (w, or A).
    capacity : one number, or m (W, or b).
    items, criteria, resources : names for the n items, the two criteria and the m constraints.
    minimize : the names of the criteria to minimise instead.

    Decimals are exact: 0.1 + 0.2 fits in 0.3, and 0.29 + 0.29 does not fit in 0.57.

    >>> Knapsack([[3, 1, 2], [1, 3, 2]], [0.1, 0.2, 0.3], 0.3)
    Knapsack(3 items, 1 constraint)
    """

    def __init__(
        self,
        profits: ArrayLike,
        weights: ArrayLike,
        capacity: ArrayLike,
        *,
        items: Sequence[Any] | None = None,
        criteria: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
        minimize: Sequence[str] | str = (),
    ) -> None:
        profits, weights = as_array(profits, "profits"), as_array(weights, "weights")
        capacity = as_array(capacity, "capacity")
        _check_shapes(profits, weights, capacity)
        weight_rows, capacities = np.atleast_2d(weights), capacity.reshape(-1)
        constraints = len(weight_rows)
        default_resources = ["weight"] if constraints == 1 else [f"weight {i + 1}" for i in range(constraints)]
        self.items = names_or(items, range(profits.shape[1]), "items")
        self.criteria = names_or(criteria, ["profit 1", "profit 2"], "criteria")
        self.resources = names_or(resources, default_resources, "resources")
        self.minimize = (minimize,) if isinstance(minimize, str) else tuple(minimize)
        for name in self.minimize:
            if name not in self.criteria:
                raise InputError(f"cannot minimize {name!r}: the criteria are {' and '.join(map(repr, self.criteria))}")

        def owner(j: int) -> str:
            return f"item {self.items[j]!r}"

        gains = [to_integers(row, name, owner, signed=True) for row, name in zip(profits, self.criteria, strict=True)]
        loads = [to_integers(row, name, owner) for row, name in zip(weight_rows, self.resources, strict=True)]
        limits = [exact(c, f"the capacity for {name}") for c, name in zip(capacities, self.resources, strict=True)]
        self.profit_scales = [scale for _, scale in gains]
        self.weight_scales = [scale for _, scale in loads]
        self.signs = np.array([-1 if name in self.minimize else 1 for name in self.criteria])
        # Room beyond the total weight, or finer than the weights, can never be used.
        usable = [min(math.floor(c * scale), int(row.sum())) for c, (row, scale) in zip(limits, loads, strict=True)]
        self.instance = Instance(
            np.array([row for row, _ in gains]) * self.signs[:, None],
            np.array([row for row, _ in loads]),
            np.array(usable, dtype=np.int64),
        )
        self.profits = read_only(self.points_in_units(self.instance.profits.T).T)
        self.weights = read_only(in_units(self.instance.weights.T, self.weight_scales).T.reshape(weights.shape))
        plain = [int(c) if c.denominator == 1 else float(c) for c in limits]
        self.capacity: Any = plain[0] if weights.ndim == 1 else read_only(np.array(plain))

    def points_in_units(self, points: np.ndarray) -> np.ndarray:
        return in_units(points * self.signs, self.profit_scales)

    def __repr__(self) -> str:
        return f"Knapsack({counted(len(self.items), 'item')}, {counted(len(self.resources), 'constraint')})"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def names_or(names: Sequence[Any] | None, default: Sequence[Any], subject: str) -> tuple[Any, ...]:
    if names is not None and len(names) != len(default):
        raise InputError(f"{subject} has {counted(len(names), 'name')}, but needs {len(default)}")
    return tuple(default if names is None else names)


def _check_shapes(profits: np.ndarray, weights: np.ndarray, capacity: np.ndarray) -> None:
    if profits.ndim != 2 or len(profits) != 2:
        raise InputError(
            f"profits must have two rows, one for each of exactly two criteria; its shape is {profits.shape}"
        )
    size = profits.shape[1]
    if weights.ndim not in (1, 2) or weights.shape[-1] != size or (weights.ndim == 2 and len(weights) == 0):
        raise InputError(
            f"profits has {size} items, so weights must have shape ({size},) or (m, {size}), not {weights.shape}"
        )
    constraints = len(np.atleast_2d(weights))
    if capacity.ndim > 1 or capacity.size != constraints:
        raise InputError(
            f"weights has {counted(constraints, 'constraint')}, but capacity has {counted(capacity.size, 'value')}"
        )
