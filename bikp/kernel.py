"""How kernels are compiled, and the helpers they share.

numba's cache notices only a change to a kernel's own file. After editing a helper here,
delete the `__pycache__` folders under `bikp/`.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, without the GIL, and cache on disk if any folder is writable."""
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)


@intrinsic
def _is_raised(context: Any, flag: Any) -> Any:
    def load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return numba.uint8(flag), load


# Reads a `Monitor.flag` inside a kernel. A plain read could be hoisted out of the loop that polls it.
is_raised: Any = _is_raised


@kernel
def with_room(rows: np.ndarray, used: int, needed: int) -> np.ndarray:
    """`rows`, or a longer array that starts with its first `used` rows, holding at least `needed`."""
    if needed <= len(rows):
        return rows
    longer = np.empty((2 * needed, rows.shape[1]), rows.dtype)
    for row in range(used):
        for column in range(rows.shape[1]):
            longer[row, column] = rows[row, column]
    return longer


@kernel
def first_at_least(rows: np.ndarray, start: int, end: int, value: int) -> int:
    """The first of `rows[start:end]`, ascending in column 0, that reaches `value` there; else `end`."""
    count = end - start
    while count > 1:  # Halving without a branch on the data: these searches are unpredictable.
        half = count >> 1
        start += half if rows[start + half - 1, 0] < value else 0
        count -= half
    return start + (count == 1 and rows[start, 0] < value)


@kernel
def is_covered(stairs: np.ndarray, size: int, first: int, second: int) -> bool:
    """Whether a step of a staircase equals or dominates the point.

    A staircase is `stairs[:size]`: non-dominated rows (first criterion, second criterion, tag), ascending in the first.
    """
    step = first_at_least(stairs, np.int64(0), size, first)
    return step < size and stairs[step, 1] >= second


@kernel
def add_step(stairs: np.ndarray, size: int, first: int, second: int, tag: int) -> int:
    """Add a point that is not covered to a staircase with a spare row, and return the new size."""
    end = first_at_least(stairs, np.int64(0), size, first + 1)
    start = end
    while start > 0 and stairs[start - 1, 1] <= second:
        start -= 1
    shift = start + 1 - end
    if shift > 0:
        for step in range(size, end, -1):
            for column in range(3):
                stairs[step, column] = stairs[step - 1, column]
    elif shift < 0:
        for step in range(end, size):
            for column in range(3):
                stairs[step + shift, column] = stairs[step, column]
    stairs[start, 0], stairs[start, 1], stairs[start, 2] = first, second, tag
    return size + shift


@kernel
def next_random(state: np.ndarray, limit: int) -> int:
    """A number below `limit`. For searches that only need to wander, the same way on every machine."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(((state[0] >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]
