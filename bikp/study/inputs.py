"""What a researcher brings to an experiment: files of instances, and methods from modules."""

import hashlib
import importlib
import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bikp.io.read import read_knapsack
from bikp.io.roles import WEIGHT_KEYS
from bikp.io.source import errors_about, load
from bikp.knapsack import Knapsack
from bikp.study.paths import notice, project_root
from bikp.support.errors import InputError


def file_tasks(files: Sequence[str], check: Callable[[str], Any]) -> list[dict[str, str]]:
    """Each file's name and digest, so that no checkpoint outlives an edit. `check` raises for an unsuitable one."""
    if isinstance(files, str) or not all(isinstance(file, str) for file in files):
        raise InputError(f"files must be a list of paths, like [a.csv, b.csv]; got {files!r}")
    for file in files:
        if files.count(file) > 1:
            raise InputError(f"{file} is in files twice")
        try:
            check(file)
        except InputError as error:
            raise InputError(str(error) if file in str(error) else f"{file}: {error}") from None
    return [{"file": file, "digest": digest_of(path_of(file))} for file in files]


def path_of(file: str) -> Path:
    """A relative path starts at the project's root, in a worker as in a notebook."""
    return project_root() / Path(file).expanduser()


def digest_of(path: Path) -> str:
    """It starts with letters, so that no reader of a table takes it for a number."""
    return "sha" + hashlib.sha256(path.read_bytes()).hexdigest()[:12]


def point_out_edits(summary: pd.DataFrame) -> None:
    """Say which files are no longer what a run read."""
    if {"file", "digest"} <= set(summary):
        for file, digest in summary[["file", "digest"]].dropna().drop_duplicates().itertuples(index=False):
            if path_of(file).is_file() and digest_of(path_of(file)) != digest:
                notice(f"{file} has changed since these results were computed: run its experiment again.")


def own_knapsack(file: str, capacity_ratio: float) -> Knapsack:
    """A benchmark instance with its own capacities, or a table with this share of each weight column's total."""
    path = path_of(file)
    with errors_about(file):
        is_benchmark = load(path, WEIGHT_KEYS, None, None, None).is_benchmark
    if is_benchmark:
        return read_knapsack(path)
    free = read_knapsack(path, rules=["count >= 0"])  # With a rule, the reader needs no capacity.
    if not free.resources:
        raise InputError(f"{file} has no column of weights; name one of them {' or '.join(WEIGHT_KEYS[:2])}")
    return read_knapsack(path, (capacity_ratio * np.atleast_2d(free.weights).sum(axis=1)).tolist())


def own_method(place: str) -> Callable[..., Any]:
    """The function that "module:function" names. The module is installed, or lies in the project's root."""
    module, _, name = str(place).partition(":")
    if not (module and name.isidentifier()):
        raise InputError(f'a method is given as "module:function", not {place!r}')
    if str(project_root()) not in sys.path:
        sys.path.append(str(project_root()))
    try:
        function = getattr(importlib.import_module(module), name, None)
    except ImportError as error:
        raise InputError(f"cannot import the method {place!r}: {error}") from None
    if not callable(function):
        raise InputError(f"module {module!r} has no function {name!r}")
    return function


def method_digest(place: str) -> str:
    """Of the file that defines the method, so that no checkpoint outlives an edit to it."""
    function = own_method(place)
    module = inspect.getmodule(function) or sys.modules[place.partition(":")[0]]
    return digest_of(Path(inspect.getfile(module)))
