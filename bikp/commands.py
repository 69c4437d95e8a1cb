"""Runs the command that `arguments` describes, and turns every failure into one plain message."""

import atexit
import gc
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from typing import Any

from numba.core import event

from bikp.arguments import parser
from bikp.assign import assign, tradeoff
from bikp.errors import InputError, Interrupted, SearchTooLarge
from bikp.io import read_grouped, read_knapsack
from bikp.io.summary import summary
from bikp.io.write import PICTURE_ENDINGS, TABLE_ENDINGS, Result, check_destination, write_picture, write_table
from bikp.solve import solve

# Criteria that nobody maximises on purpose.
UNWANTED = {"risk", "cost", "emissions", "delay", "loss"}


def run_command(arguments: Sequence[str] | None) -> None:
    options = parser().parse_args(arguments)
    atexit.register(gc.freeze)  # Collecting numba's objects on the way out would take a sixth of a small run.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # A console may lack the letters of an item's name.
    try:
        with warnings.catch_warnings(), event.install_listener("numba:compile", _CompilationNotice()):
            warnings.showwarning = lambda message, *_, **__: _note(message)
            {"solve": _solve, "assign": _assign, "run": _run}[options.command](options)
    except BrokenPipeError:  # A reader such as `head` has had enough; leave Python nothing to flush to it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except (InputError, MemoryError, OSError) as error:
        sys.exit(f"bikp: {str(error) or 'out of memory'}")


def _note(message: Any) -> None:
    print(f"bikp: {message}", file=sys.stderr)


class _CompilationNotice(event.Listener):
    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            _note("compiling the solver, which takes some seconds and happens once")
            self.said = True

    def on_end(self, _: Any) -> None:
        pass


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def _solve(options: Namespace) -> None:
    _check_destinations(options)
    roles = _given(options, "capacity", "criteria", "weights", "minimize", "item", "sheet", "decimal", "encoding")
    problem = read_knapsack(options.file, **roles)
    for name in problem.criteria:
        if name not in problem.minimize and UNWANTED & set(name.casefold().split()):
            _note(f"{name!r} is being maximised; to minimise it, add --minimize {name!r}")
    settings = _given(options, "method", "all_solutions", "time_limit", "seed")
    if options.threads is not None:
        settings["threads"] = options.threads
    _deliver(lambda: solve(problem, **settings, progress=sys.stderr.isatty()), options)


def _assign(options: Namespace) -> None:
    _check_destinations(options)
    if options.max_excess is not None and not options.tradeoff:
        raise InputError("--max-excess needs --tradeoff")
    roles = _given(options, "capacities", "group", "weight", "reward", "item", "sheet", "decimal", "encoding")
    problem = read_grouped(options.file, **roles)
    settings = _given(options, "method", "time_limit", "max_excess" if options.tradeoff else "overflow")
    search: Callable[..., Result] = tradeoff if options.tradeoff else assign
    _deliver(lambda: search(problem, **settings, progress=sys.stderr.isatty()), options)


def _check_destinations(options: Namespace) -> None:
    for path, endings in ((options.output, TABLE_ENDINGS), (options.plot, PICTURE_ENDINGS)):
        if path:
            check_destination(path, endings, options.file)


def _deliver(search: Callable[[], Result], options: Namespace) -> None:
    """Write and summarise the result, also if the search was stopped."""
    stop = None
    try:
        result = search()
    except (Interrupted, SearchTooLarge) as error:
        result, stop = error.result, error
    try:
        for path, write in ((options.output, write_table), (options.plot, write_picture)):
            if path:
                write(result, path)
    finally:
        print(summary(result), flush=True)
    if stop:
        raise stop


def _run(options: Namespace) -> None:
    try:
        from bikp.study.runner import NotebookFailed, run_notebook
    except ModuleNotFoundError as error:
        raise InputError(f"{error}; `bikp run` needs bikp installed with its `notebooks` extra") from None
    try:
        print(f"Wrote {run_notebook(options.notebook, dict(options.parameter), options.stage)}")
    except NotebookFailed as error:
        sys.exit(f"bikp: {error}")
