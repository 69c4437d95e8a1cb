"""Surrogate multipliers, which merge the constraints into one (Section 2)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bikp.relaxation import Relaxation, relax
from bikp.scatter.greedy import ratios
from bikp.support.errors import InputError
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice

# Readings of the garbled update of the multipliers: what the gradient g is divided by.
NORMS: dict[str, Callable[[np.ndarray], float]] = {
    "2-norm squared": lambda g: (g**2).sum(),
    "m times 2-norm squared": lambda g: len(g) * (g**2).sum(),
    "1-norm squared": lambda g: np.abs(g).sum() ** 2,
    "max-norm squared": lambda g: np.abs(g).max() ** 2,
    "2-norm": lambda g: np.sqrt((g**2).sum()),
    "1-norm": lambda g: np.abs(g).sum(),
}
NORM = "2-norm squared"
PAPERS_NORM = "m times 2-norm squared"  # It gives the paper's Table II on the authors' instances.
# The name of a reading, or a function of g and the multipliers that gives the divisor, or one for each multiplier.
Norm = str | Callable[[np.ndarray, np.ndarray], np.ndarray | float]


class Surrogate(NamedTuple):
    multipliers: np.ndarray
    weights: np.ndarray
    frontier: Relaxation


def aggregate(instance: Instance, multipliers: np.ndarray) -> tuple[np.ndarray, float]:
    """The weights and capacity of constraint (3). BLAS would round differently on each processor."""
    return (multipliers[:, None] * instance.weights).sum(axis=0), float((multipliers * instance.capacity).sum())


def surrogate_for(instance: Instance, multipliers: np.ndarray, monitor: Monitor | None = None) -> Surrogate:
    weights, capacity = aggregate(instance, multipliers)
    return Surrogate(multipliers, weights, relax(instance.profits, weights, capacity, monitor))


def subgradient_path(
    instance: Instance, iterations: int = 50, rule: int = 2, monitor: Monitor | None = None, norm: Norm = NORM
) -> tuple[np.ndarray, np.ndarray]:
    """Procedure Surrogate_Multipliers: the multipliers u at each iteration, and h(u) of equation (6)."""
    if rule not in (1, 2):
        raise InputError(f"rule must be 1 or 2; got {rule!r}")
    if not callable(norm):
        check_choice(norm, "norm", NORMS)
    multipliers = np.full(len(instance.capacity), 1 / len(instance.capacity))
    path, heights, last_violation = [], [], 0.0
    for t in range(iterations):
        weights, capacity = aggregate(instance, multipliers)
        values, overloads = zip(*(_dantzig(instance, row, weights, capacity) for row in instance.profits), strict=True)
        path.append(multipliers)
        heights.append(sum(values))
        violation = np.maximum(overloads, 0).sum()
        gradient = overloads[0] + overloads[1]
        if violation < 1e-9 or not gradient.any() or (monitor and monitor.stopped):
            break
        if t == 0:
            step = 2.0
        elif rule == 1:
            step = abs((path[-2] * gradient).sum())
        else:
            step = 1 / max(abs(violation - last_violation) / last_violation, 0.5)
        divisor = norm(gradient, multipliers) if callable(norm) else NORMS[norm](gradient)
        moved = np.maximum(multipliers + step * gradient / divisor, 0)
        if not moved.any():
            break
        multipliers, last_violation = moved / moved.sum(), violation
    return np.array(path), np.array(heights)


def _dantzig(instance: Instance, profits: np.ndarray, weights: np.ndarray, capacity: float) -> tuple[float, np.ndarray]:
    """The continuous optimum of one criterion under the surrogate constraint, and its load beyond each capacity."""
    order = np.argsort(-ratios(profits, weights), kind="stable")[: (profits > 0).sum()]
    filled = np.cumsum(weights[order])
    whole = np.searchsorted(filled, capacity, "right")
    value, load = profits[order[:whole]].sum(), instance.weights[:, order[:whole]].sum(axis=1)
    if whole < len(order):
        share = 1 - (filled[whole] - capacity) / weights[order[whole]]
        value, load = value + share * profits[order[whole]], load + share * instance.weights[:, order[whole]]
    return value, (load - instance.capacity).astype(float)


def area(points: np.ndarray) -> float:
    """Equation (10): the area between the origin and a frontier."""
    return float(points[0].prod() + np.trapezoid(points[:, 1], points[:, 0]))


def best_surrogate(
    instance: Instance, iterations: int = 50, rule: int = 2, monitor: Monitor | None = None, norm: Norm = NORM
) -> Surrogate:
    """Of the three multiplier vectors with the lowest h(u), the one whose frontier encloses the least area."""
    path, heights = subgradient_path(instance, iterations, rule, monitor, norm)
    candidates = [surrogate_for(instance, path[t], monitor) for t in np.argsort(heights, kind="stable")[:3]]
    return min(candidates, key=lambda surrogate: area(surrogate.frontier.points))
