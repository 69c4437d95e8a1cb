"""A plan that the user gives: numbers, or the name of a column."""

from typing import Any

import numpy as np

from bikp.io.column import folded, key_of, nearest, text_of
from bikp.io.links import NO, YES
from bikp.knapsack import Knapsack, enumerated
from bikp.support.errors import InputError
from bikp.support.scaling import as_array, exact


def counts_of(problem: Knapsack, solution: Any) -> np.ndarray:
    """How many of each item it takes."""
    size = len(problem.items)
    if isinstance(solution, str):
        column = plan_column(problem, solution)
        subject, cells = f"column {column!r}", list(map(_as_count, (problem.columns or {})[column]))
    elif (row := as_array(solution, "the solution")).shape == (size,):
        subject, cells = "the solution", row.tolist()
    else:
        raise InputError(f"the solution must have a number for each of {size:,} items; its shape is {row.shape}")
    most = [1] * size if problem.quantities is None else problem.quantities.tolist()
    faults = []
    for name, cell, own in zip(problem.items, cells, most, strict=True):
        if not _is_count(cell, own):
            wanted = "yes (1) or no (0)" if own == 1 else f"a whole number from 0 to {own:,}"
            faults.append(f"{text_of(cell)!r} for item {name!r}, which needs {wanted}")
    if faults:
        raise InputError(f"{subject} has {enumerated(faults, 5)}")
    return np.array([int(cell) for cell in cells], np.int64)


def plan_column(problem: Knapsack, name: str) -> str:
    if problem.columns is None:
        raise InputError(f"the solution {name!r} would be a column, but this problem was not read from a table")
    headers = list(problem.columns)
    matches = [own for own in headers if folded(own) == folded(name)]
    matches = matches or [own for own in headers if key_of(own) == folded(name)]
    if len(matches) != 1:
        cause = f"there are several columns {name!r}" if matches else f"there is no column {name!r}"
        raise InputError(f"{cause}{nearest(name, headers)}. The columns are {enumerated(map(repr, headers), 30)}")
    return matches[0]


def _as_count(cell: Any) -> Any:
    text = folded(cell)
    if text in YES or text in NO:
        return int(text in YES)
    return int(text) if text.isdecimal() else cell


def _is_count(cell: Any, most: int) -> bool:
    try:
        count = exact(cell, "a count")
    except InputError:
        return False
    return count.denominator == 1 and count <= most
