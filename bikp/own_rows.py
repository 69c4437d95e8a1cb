"""A result beside the rows that the problem was read from."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
import pandas as pd

from bikp.grouped.problem import GroupedKnapsack
from bikp.knapsack import Knapsack, counted
from bikp.support.errors import InputError


@runtime_checkable
class Input(Protocol):
    """What is read of `problem.columns`."""

    @property
    def is_users(self) -> bool: ...
    def frame(self) -> tuple[pd.DataFrame, list[int]]: ...


class TabledFront(Protocol):
    problem: Knapsack

    @property
    def solutions(self) -> np.ndarray: ...
    def __len__(self) -> int: ...
    def part(self, rows: Any) -> "TabledFront": ...


class TabledPlan(Protocol):
    problem: GroupedKnapsack
    knapsack_of: np.ndarray


def front_table(front: TabledFront, k: int) -> pd.DataFrame:
    problem, count = front.problem, len(front)
    if not count:
        raise InputError("no solution is listed, so there is no table")
    if isinstance(k, bool) or not isinstance(k, numbers.Integral) or not -count <= k < count:
        raise InputError(
            f"with {counted(count, 'solution')}, k must be a whole number from {-count} to {count - 1}; got {k!r}"
        )
    solution = front.part([int(k) % count]).solutions[0]  # The others stay packed.
    own: list[tuple[Any, Any]] = [("item", problem.items), *zip(problem.criteria, problem.profits, strict=True)]
    for name, weights in zip(problem.resources, np.atleast_2d(problem.weights), strict=True):
        if not any(name == other and np.array_equal(weights, values) for other, values in own):
            own.append((name, weights))
    frame, places = _input(problem, own)
    chosen = np.zeros(len(frame), solution.dtype)
    chosen[places] = solution
    return _beside(frame, "chosen", chosen)


def plan_table(plan: TabledPlan) -> pd.DataFrame:
    problem = plan.problem
    own = [
        ("item", problem.items),
        ("group", [problem.group_names[group] for group in problem.groups]),
        *zip(problem.resources, np.atleast_2d(problem.weights), strict=True),
        ("group reward", problem.rewards[problem.groups]),
    ]
    frame, places = _input(problem, own)
    indices = np.full(len(frame), -1, np.int64)
    indices[places] = plan.knapsack_of
    if problem.knapsack_names is None:
        return _beside(frame, "knapsack", pd.arrays.IntegerArray(indices, indices < 0))
    return _beside(frame, "knapsack", np.fromiter([*problem.knapsack_names, None], object)[indices])


def _input(problem: Knapsack | GroupedKnapsack, own: Iterable[tuple[Any, Any]]) -> tuple[pd.DataFrame, Sequence[int]]:
    """A new frame, and each item's position in it. Without a table of the user's, it holds the columns `own`."""
    if isinstance(problem.columns, Input) and problem.columns.is_users:
        return problem.columns.frame()
    columns: dict[str, Any] = {}
    for name, values in own:
        columns[_unused(str(name), columns)] = values
    return pd.DataFrame(columns), range(len(problem.items))


def _beside(frame: pd.DataFrame, name: str, values: Any) -> pd.DataFrame:
    """The name always means the answer, so a column that has it, as an earlier answer does, gets an underscore."""
    if name in frame.columns:
        frame = frame.rename(columns={name: _unused(name, frame.columns)}, level=0)
    frame[name] = values
    return frame


def _unused(name: str, taken: Any) -> str:
    while name in taken:
        name += "_"
    return name
