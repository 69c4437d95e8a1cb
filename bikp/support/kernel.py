"""How kernels are compiled, and the helpers they share."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, event
from numba.extending import intrinsic

from bikp.support.first_call import FIRST_CALL, interpret_at_first


class _Compilations(event.Listener):
    """Times the compiler and first calls. Their lock lets only one thread in, but that one may nest."""

    under_way, started, seconds = 0, 0.0, 0.0

    def on_start(self, _: Any) -> None:
        self.started = self.started if self.under_way else time.monotonic()
        self.under_way += 1

    def on_end(self, _: Any) -> None:
        self.seconds += time.monotonic() - self.started if self.under_way == 1 else 0
        self.under_way -= 1


_compilations = _Compilations()
event.register("numba:compile", _compilations)
event.register(FIRST_CALL, _compilations)


def is_compiling() -> bool:
    """Or loading, or interpreting: whatever a process does only until its kernels are ready."""
    return _compilations.under_way > 0


def clock() -> float:
    """Seconds that stand still while a kernel is compiled, loaded or interpreted, which use up no time limit."""
    return (_compilations.started if is_compiling() else time.monotonic()) - _compilations.seconds


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile once that pays, to run without the GIL, and cache on disk if any folder is writable.

    Import the helpers and constants that a kernel uses by their own names: the cache does not look inside modules.
    Until then it is interpreted, and must give the same result: docs/architecture.md says what to avoid.
    """
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    with suppress(Exception):  # The cache rests on private parts of numba, which any release may change.
        from bikp.support.kernel_cache import KernelCache

        compiled._cache = KernelCache(function, options)  # noqa: SLF001
    with suppress(AttributeError):
        interpret_at_first(compiled)
    return compiled


def can_cache() -> bool:
    """Whether there is a folder in which compiled kernels are kept for later runs."""
    return hasattr(type(getattr(with_room, "_cache", None)), "stamp")


def part_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that only other kernels may call. Without an entry from Python it compiles sooner."""
    return kernel(function, no_cpython_wrapper=True)


def inlined_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A part that is compiled as lines of its caller. As a kernel, it would optimise all that it calls once more."""
    return kernel(function, inline="always")


def inner_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A part that neither makes nor returns arrays. It counts no references, which would cost more than its work."""
    return kernel(function, no_cpython_wrapper=True, _nrt=False, forceinline=True)


@intrinsic
def _is_raised(context: Any, flag: Any) -> Any:
    def load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return numba.uint8(flag), load


# Reads a `Monitor.flag` inside a kernel. A plain read could be hoisted out of the loop that polls it.
is_raised: Any = _is_raised
is_raised.py_func = lambda flag: flag[0]  # for the interpreter


@intrinsic
def _move(context: Any, array: Any, target: Any, source: Any, count: Any) -> Any:
    def move(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        to, start = (builder.gep(data, [offset]) for offset in arguments[1:3])
        cgutils.raw_memmove(builder, to, start, arguments[3], 8)

    return numba.void(array, numba.int64, numba.int64, numba.int64), move


def _move_in_python(array: np.ndarray, target: int, source: int, count: int) -> None:
    flat = array.reshape(-1)
    flat[target : target + count] = flat[source : source + count]


# memmove within a contiguous array of 64-bit numbers. A loop over overlapping ranges would not be vectorised.
move_within: Any = _move
move_within.py_func = _move_in_python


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


@part_kernel
def appended(rows: np.ndarray, used: int, more: np.ndarray) -> np.ndarray:
    """`rows`, or a longer array, with `more` after its first `used` rows."""
    rows = with_room(rows, used, used + len(more))
    for row in range(len(more)):
        for column in range(rows.shape[1]):
            rows[used + row, column] = more[row, column]
    return rows


@inner_kernel
def first_at_least(rows: np.ndarray, start: int, end: int, value: int) -> int:
    """The first of `rows[start:end]`, ascending in column 0, that reaches `value` there; else `end`."""
    count = end - start
    while count > 1:  # Halving without a branch on the data: these searches are unpredictable.
        half = count >> 1
        start += half if rows[np.uint64(start + half - 1), 0] < value else 0
        count -= half
    return start + (count == 1 and rows[start, 0] < value)


@inner_kernel
def is_covered(stairs: np.ndarray, size: int, first: int, second: int) -> bool:
    """Whether a step of a staircase equals or dominates the point.

    A staircase is `stairs[:size]`: non-dominated rows (first criterion, second criterion, tag), ascending in the first.
    """
    step = first_at_least(stairs, np.int64(0), size, first)
    return step < size and stairs[step, 1] >= second


@inner_kernel
def add_step(stairs: np.ndarray, size: int, first: int, second: int, tag: int) -> int:
    """Add a point to a staircase with a spare row, and return the new size; or 0 if the point is covered."""
    start = end = first_at_least(stairs, np.int64(0), size, first)
    if end < size:
        if stairs[end, 1] >= second:
            return 0
        end += stairs[end, 0] == first
    while start > 0 and stairs[start - 1, 1] <= second:
        start -= 1
    if start + 1 != end:
        move_within(stairs, 3 * (start + 1), 3 * end, 3 * (size - end))
    stairs[start, 0], stairs[start, 1], stairs[start, 2] = first, second, tag
    return size + start + 1 - end


@inner_kernel
def next_random(state: np.ndarray, limit: int) -> int:
    """A number below `limit`. For searches that only need to wander, the same way on every machine."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(((state[0] >> np.uint64(32)) * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inner_kernel
def squared(value: float) -> float:
    """Compiled, `value**2` is this product. Interpreted, it may differ in the last bit."""
    return value * value
