"""Runs a kernel as plain Python, with the results of its compiled code, and gives up when that takes too long."""

import inspect
import itertools
from collections.abc import Callable, Iterator
from functools import cache
from time import thread_time
from types import CellType, FunctionType
from typing import Any

import numpy as np

STEPS_PER_LOOK = 500  # at the clock, which costs more than a step
MAX_BYTES = 10**7  # of a call's arrays, which are copied


class GaveUp(Exception):
    """The call was not finished, and its arguments are as they were."""


_steps, _deadline = itertools.count(), 0.0


def interpret(kernel: Any, arguments: tuple[Any, ...], seconds: float) -> Any:
    """The result of a call, if it takes at most these processor seconds. For one thread at a time."""
    global _deadline
    _deadline = thread_time() + seconds
    named = zip(inspect.signature(kernel.py_func).parameters, arguments, strict=True)
    arrays = list(_arrays_in(tuple(value for name, value in named if name != "flag")))  # A stop is never undone.
    if seconds <= 0 or sum(array.nbytes for array in arrays) > MAX_BYTES:
        raise GaveUp
    before = [array.copy() for array in arrays]
    try:
        with np.errstate(all="ignore"):
            return _converted(_twin(kernel)(*_converted(arguments, _as_in_numba)), _as_in_python)
    except Exception as error:  # Out of time; or Python refuses what machine code allows, such as int(nan).
        for array, old in zip(arrays, before, strict=True):
            if array.flags.writeable:
                array[...] = old
        raise GaveUp from error


def _step() -> None:
    if next(_steps) % STEPS_PER_LOOK == 0 and thread_time() > _deadline:
        raise TimeoutError


def _range(*limits: int) -> Iterator[int]:
    for value in range(*limits):
        _step()
        yield value


@cache
def _twin(kernel: Any) -> Callable[..., Any]:
    """The kernel's code among the twins of its helpers. Each call, and each turn of a `range`, is a step."""

    def translated(value: Any) -> Any:
        return _twin(value) if hasattr(value, "py_func") else value

    source = kernel.py_func
    names = {
        name: translated(source.__globals__[name]) for name in source.__code__.co_names & source.__globals__.keys()
    }
    names |= {"range": _range, "int": np.int64, "float": np.float64}
    cells = tuple(CellType(translated(cell.cell_contents)) for cell in source.__closure__ or ())
    function = FunctionType(source.__code__, names, None, source.__defaults__, cells)

    def twin(*arguments: Any) -> Any:
        _step()
        return function(*arguments)

    return twin


def _arrays_in(value: Any) -> Iterator[np.ndarray]:
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for part in value:
            yield from _arrays_in(part)


def _converted(value: Any, convert: Callable[[Any], Any]) -> Any:
    if not isinstance(value, tuple):
        return convert(value)
    return getattr(value, "_make", tuple)(_converted(part, convert) for part in value)


def _as_in_numba(value: Any) -> Any:
    """Python's own numbers neither wrap around nor divide by zero."""
    return np.array(value)[()] if type(value) in (int, float) else value


def _as_in_python(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
