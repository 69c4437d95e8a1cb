"""Hands a corner to HiGHS, where the rows make the problem no knapsack any more. What it returns is checked."""

import numpy as np

from bikp.archive import Archive
from bikp.exact.model import Model
from bikp.monitor import Monitor

# HiGHS works in floating point. Its proofs are accepted only while its tolerances are far below one unit of a total.
MAX_COEFFICIENT = 100_000
MANY_ROWS, SPARSE = 60, 0.25


def is_trusted(*matrices: np.ndarray) -> bool:
    return all(np.abs(matrix).max(initial=0) <= MAX_COEFFICIENT for matrix in matrices)


def has_dense_conflicts(model: Model) -> bool:
    is_sparse = int(np.count_nonzero(model.weights)) <= SPARSE * model.weights.size
    return len(model.capacity) > MANY_ROWS and is_sparse and is_trusted(model.weights, model.profits)


def best_in_corner(model: Model, corner: np.ndarray | None, monitor: Monitor) -> tuple[Archive, bool]:
    """The point with the best first criterion that reaches the corner, if any; and whether that is proved.

    Without a corner, any feasible point.
    """
    from bikp.highs import Model as Program

    weights, capacity, size = model.weights, model.capacity, model.profits.shape[1]
    if corner is not None:
        binds = corner > model.origin + model.over_choices(np.minimum, model.profits)
        weights, capacity = (
            np.vstack((weights, -model.profits[binds])),
            np.append(capacity, (model.origin - corner)[binds]),
        )
    owner = np.repeat(np.arange(len(model.starts) - 1), np.diff(model.starts))
    shared = np.flatnonzero(np.diff(model.starts)[owner] > 1)
    _, choices = np.unique(owner[shared], return_inverse=True)
    rows, columns = np.nonzero(weights)
    entries = (
        np.r_[rows, len(capacity) + choices],
        np.r_[columns, shared],
        np.r_[weights[rows, columns], np.ones(len(shared))],
    )
    limits = np.append(capacity, np.ones(choices.max(initial=-1) + 1))
    program = Program(model.profits[0] * (corner is not None), 1, entries, -np.inf, limits)
    values = program.maximise(monitor)
    chosen = np.zeros((0, size), bool) if values is None else values[None] > 0.5
    fits = (chosen @ weights.T <= capacity).all(axis=1) & (np.bincount(owner[chosen.any(axis=0)]) <= 1).all()
    found = Archive(chosen[fits] @ model.profits.T + model.origin, np.packbits(chosen[fits], axis=1))
    is_proved = (program.solved and fits.any()) or program.infeasible
    return found, is_proved and is_trusted(weights, model.profits * (corner is not None))
