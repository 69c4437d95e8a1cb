"""What happens when Python calls a kernel that is not loaded: it is loaded, interpreted or compiled.

Compiling takes seconds, in which a small problem is solved many times over. So a kernel that is not in the cache is
interpreted, until an allowance of time is used up. The call under way is then undone, and made again once its kernel
is compiled. Meanwhile a helper compiles the others that were interpreted.
"""

import gc
import importlib
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from bikp.support.cpus import usable_cores
from bikp.support.helper import start_helper
from bikp.support.interpreter import GaveUp, interpret

FIRST_CALL = "bikp:first_call"  # an event, like numba's own for compiling
# Processor seconds. Often one kernel does nearly all the work, so the others get a second allowance.
allowances = [1.2, 2.4]
kernels: dict[tuple[str, str], Any] = {}  # by module and name
_spent: dict[tuple[Any, Any], float] = defaultdict(float)  # of the allowance, by kernel and signature


def never_interpret() -> None:
    """From now on. For a process that measures time, or that is there to compile."""
    with global_compiler_lock:
        allowances.clear()


def interpret_at_first(kernel: Any) -> None:
    """numba calls this private method only if no loaded code fits, so compiled calls cost nothing more."""
    kernels[_name(kernel)] = kernel
    kernel._compile_for_args = lambda *_, load=kernel._compile_for_args: partial(_call, kernel, load)  # noqa: SLF001


def _call(kernel: Any, load: Callable[..., Any], *arguments: Any) -> Any:
    with global_compiler_lock, event.trigger_event(FIRST_CALL):
        signature = tuple(map(kernel.typeof_pyval, arguments))
        if allowances and not (signature in kernel.overloads or is_cached(kernel, signature)):
            with suppress(GaveUp), _charged_to(kernel, signature):
                return interpret(kernel, arguments, allowances[0])
            del allowances[0], _spent[kernel, signature]
            _compile_the_others()
        with _without_collecting():
            compiled = load(*arguments)
    return compiled(*arguments)


def is_cached(kernel: Any, signature: Any) -> bool:
    with suppress(Exception):  # There may be no cache.
        return kernel._cache.holds(signature, kernel.targetctx)  # noqa: SLF001
    return False


@contextmanager
def _charged_to(kernel: Any, signature: Any) -> Iterator[None]:
    start = time.thread_time()
    try:
        yield
    finally:
        seconds = time.thread_time() - start
        allowances[0] -= seconds
        _spent[kernel, signature] += seconds


def _compile_the_others() -> None:
    """The busiest first. This process never waits for one: it takes from the cache whatever parts are there."""
    others = sorted(_spent, key=_spent.__getitem__, reverse=True)
    if others and usable_cores() > 1 and others[0][0].stats.cache_path:
        start_helper([partial(_compile, _name(kernel), signature) for kernel, signature in others])
    _spent.clear()


def _compile(name: tuple[str, str], signature: Any) -> None:
    importlib.import_module(name[0])
    with _without_collecting():
        kernels[name].compile(signature)


def _name(kernel: Any) -> tuple[str, str]:
    return kernel.py_func.__module__, kernel.py_func.__name__


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Python's search for garbage among the compiler's objects would take a fourteenth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
