"""Finds the table, the election or the benchmark instance, in a file or a DataFrame."""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from bikp.io import grid, workbook
from bikp.io.benchmarks import Benchmark, parse_benchmark
from bikp.io.column import folded
from bikp.io.model import model_ending
from bikp.io.numbers import reading_of
from bikp.io.pabulib import parse_pabulib
from bikp.io.pabulib_limits import Limit
from bikp.io.table import Table, header_row
from bikp.knapsack import counted
from bikp.rules import Rule
from bikp.support.errors import InputError, InputWarning


class Source(NamedTuple):
    """A table, and what its format says in place of the flags that are not given."""

    table: Table
    capacity: Any = None
    criteria: Sequence[str] = ()
    weights: Sequence[str] = ()
    item: str | None = None
    rules: Sequence[Rule] = ()
    limits: Sequence[Limit] = ()  # of an election
    is_spreadsheet: bool = True  # Its rows may include totals and notes.
    is_benchmark: bool = False  # It has no columns of a user's.


@contextmanager
def errors_about(source: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}" if isinstance(source, str | os.PathLike) else str(error)) from None


def load(
    source: Any, headers: Sequence[str], sheet: str | None, decimal: str | None, encoding: str | None, blank: Any = None
) -> Source:
    """The table is the one that has one of these headers."""
    if hasattr(source, "columns") and hasattr(source, "index"):
        rows = grid.of_frame(source)
        if not rows.rows:
            raise InputError("the DataFrame is empty")
        return Source(Table(rows, 0, decimal, blank))
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or a DataFrame, not {type(source).__name__}")
    if model_ending(source):
        raise InputError("this needs a table with a row for each item; a model is for solve and explain")
    data, keys = grid.file_bytes(os.fspath(source)), [folded(name) for name in headers]
    if data.startswith(workbook.SIGNATURES):
        rows = _chosen_sheet(workbook.sheet_readers(data), sheet, keys)
    elif election := parse_pabulib(text := grid.decoded(data, encoding), decimal):
        projects, budget, criteria, item, limits = election
        table = Table(projects, 0, decimal, blank)
        return Source(table, budget, criteria, ["cost"], item, limits=limits, is_spreadsheet=False)
    elif benchmark := parse_benchmark(text):
        if text[-1].isdigit() and not benchmark.published_points:
            warnings.warn(
                "the last line has no ending: check that its number is not cut short", InputWarning, stacklevel=3
            )
        return _source_of(benchmark)
    else:
        rows = grid.of_text(text)
    if not rows.rows:
        raise InputError("there is nothing in it")
    header = header_row(rows, keys)
    return Source(Table(rows, _likeliest_header(rows) if header is None else header, decimal, blank))


def _likeliest_header(rows: grid.Grid) -> int:
    """The first row with the most words, and then cells, so that an error can list its columns."""
    filled = [[cell for cell in row.cells if cell != ""] for row in rows.rows[:20]]
    sizes = [(sum(not reading_of(cell) for cell in cells), len(cells)) for cells in filled]
    return sizes.index(max(sizes))


def _chosen_sheet(readers: workbook.Readers, name: str | None, keys: Sequence[str]) -> grid.Grid:
    sheets, unread = {}, {}
    for title, read in readers.items():
        if name is None or title.casefold() == name.casefold():
            try:
                sheets[title] = read()
            except InputError as error:
                unread[title] = error
    filled = [title for title in sheets if sheets[title].rows] or list(sheets)[:1]
    matches = [title for title in filled if header_row(sheets[title], keys) is not None]
    for title, cause in unread.items():
        if not matches:
            raise InputError(f"sheet {title!r}: {cause}")
        warnings.warn(f"sheet {title!r} was passed over: {cause}", InputWarning, stacklevel=2)
    if len(matches := matches or filled) != 1:
        raise InputError(f"the sheets are {', '.join(map(repr, filled or readers))}; give one of them to --sheet")
    return sheets[matches[0]]


def _source_of(benchmark: Benchmark) -> Source:
    loads = benchmark.weights if np.ndim(benchmark.weights) == 2 or benchmark.sets else [benchmark.weights]
    criteria = [f"profit {k + 1}" for k in range(len(benchmark.profits))]
    weights = ["weight"] if len(loads) == 1 else [f"weight {k + 1}" for k in range(len(loads))]
    rows = [criteria + weights, *zip(*benchmark.profits, *loads, strict=True)]
    table = Table(grid.Grid(grid.filled(enumerate(rows))), 0, None)
    rules = [Rule(dict.fromkeys(members, 1), at_most=1, name="sets") for members in benchmark.sets]
    for number, rule in enumerate(rules, 1):
        rule.part, rule.words = f"set {number}", f"at most 1 item from each of {counted(len(rules), 'set')}"
    return Source(table, benchmark.capacity, criteria, weights, None, rules, is_spreadsheet=False, is_benchmark=True)
