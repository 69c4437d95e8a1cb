"""Keeps compiled kernels on disk.

numba's own cache watches only a kernel's file, so it misses an edit to a helper or a constant from another one. Its
index can also come to name the wrong code after a failed write, or two at once. Here there is no index: each signature
has one file, which starts with a stamp of everything that was compiled into it, and which is replaced in one step.
"""

import hashlib
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core import caching, serialize


class KernelCache(caching.FunctionCache):
    """Any failure to read is a miss, and any failure to write only costs the next process a compilation.

    That includes a change in how numba calls this class, or in the private parts of numba that it calls.
    """

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function)
        self.function, self.options = function, options

    @cached_property
    def stamp(self) -> str:
        """As at the first use, when numba freezes the globals. A later reload does not change compiled code."""
        return self._stamp_now()

    def _stamp_now(self) -> str:
        return _digest(sys.version, numba.__version__, self.options, _described(self.function))

    def _path(self, signature: Any, codegen: Any) -> Path:
        checks_bounds = vars(numba.config)["BOUNDSCHECK"]
        key = _digest(_described(signature), codegen.magic_tuple(), sys.version_info[:2], checks_bounds)
        return Path(self.cache_path) / f"{self.function.__module__}.{self.function.__name__}.{key[:16]}.nbc"

    def holds(self, signature: Any, context: Any) -> bool:
        """Whether a file has the right stamp. Loading it would first set up the compiler, which takes a while."""
        with suppress(OSError), self._path(signature, context.codegen()).open("rb") as file:
            return file.read(len(self.stamp)) == self.stamp.encode()
        return False

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        with suppress(Exception):
            return self._load(*arguments, **keywords)
        return None

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception):
            self._save(*arguments, **keywords)

    def _load(self, signature: Any, context: Any) -> Any:
        stamp = self.stamp.encode()
        context.refresh()
        with self._path(signature, context.codegen()).open("rb") as file:
            if file.read(len(stamp)) == stamp:
                checksum, payload = file.read(32), file.read()
                if hashlib.sha256(payload).digest() == checksum:
                    return self._impl.rebuild(context, pickle.loads(payload))
        return None

    def _save(self, signature: Any, compiled: Any) -> None:
        if self.stamp != self._stamp_now() or not self._impl.check_cachable(compiled):
            return
        path, payload = self._path(signature, compiled.codegen), serialize.dumps(self._impl.reduce(compiled))
        temporary = path.with_name(f"{uuid.uuid4().hex[:16]}.tmp")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            temporary.write_bytes(self.stamp.encode() + hashlib.sha256(payload).digest() + payload)
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)


def _digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _described(value: Any) -> Any:
    """What the compiler sees of a value, in a form that prints the same in every process."""
    if isinstance(cache := getattr(value, "_cache", None), KernelCache):
        return cache.stamp
    if function := getattr(value, "_defn", None) or getattr(value, "py_func", None):  # an intrinsic, or uncached
        return _described(function)
    if isinstance(value, FunctionType):
        used = {name: value.__globals__[name] for name in _names_in(value.__code__) if name in value.__globals__}
        enclosed = (cell.cell_contents for cell in value.__closure__ or ())
        parts = value.__code__, value.__defaults__, *used.values(), *enclosed
        return value.__module__, value.__qualname__, list(used), _described(parts)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_argcount, _described(value.co_consts)
    if isinstance(value, ModuleType):
        return value.__name__, getattr(value, "__version__", None)
    if isinstance(value, type) and hasattr(value, "_field_defaults"):  # a named tuple's class
        return value.__module__, value.__name__, vars(value)["_fields"], vars(value)["_field_defaults"]
    if isinstance(value, numba.types.NamedTuple | numba.types.NamedUniTuple):
        return _described((value.instance_class, *value.types))
    if isinstance(value, tuple):
        return [_described(part) for part in value]
    return repr(value)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
