"""Runs the command that `arguments` describes, and turns every failure into one plain message."""

import atexit
import gc
import logging
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from numba.core import event

from bikp.assign import assign, tradeoff
from bikp.best_plans import best_plans
from bikp.cli.arguments import parser
from bikp.front import Front
from bikp.io import read_grouped, read_knapsack
from bikp.io.delivery import Write, check_destination, deliver
from bikp.io.sheets import Result
from bikp.io.summary import shortlist_summary, summary
from bikp.io.typed_rules import rules_in_file
from bikp.io.write import PICTURE_ENDINGS, TABLE_ENDINGS, write_result
from bikp.io.write_model import MODEL_ENDINGS, write_model
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.kernel import can_cache
from bikp.support.wording import as_command

# Criteria that nobody maximises on purpose.
UNWANTED = {"risk", "cost", "emissions", "delay", "loss"}
READING = ("item", "blank", "skip_incomplete", "sheet", "decimal", "encoding")


def run_command(arguments: Sequence[str] | None) -> None:
    options = parser().parse_args(arguments)
    atexit.register(gc.freeze)  # Collecting numba's objects on the way out would take a sixth of a small run.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # A console may lack the letters of an item's name.
    try:
        with (
            as_command(),
            warnings.catch_warnings(),
            event.install_listener("numba:compile", _CompilationNotice(said=options.command == "compile")),
            _log_as_notes(options),
        ):
            warnings.showwarning = lambda message, *_, **__: _note(message)
            commands = {"solve": _solve, "explain": _explain, "assign": _assign, "compile": _compile, "run": _run}
            commands[options.command](options)
    except BrokenPipeError:  # A reader such as `head` has had enough.
        _discard_stdout()
        sys.exit(1)
    except (InputError, MemoryError, OSError) as error:
        sys.exit(f"bikp: {str(error) or 'out of memory'}")


def _note(message: Any) -> None:
    with suppress(OSError):  # A notice that nobody reads must not cost the result.
        print(f"bikp: {message}", file=sys.stderr)


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _note(record.getMessage())


@contextmanager
def _log_as_notes(options: Namespace) -> Iterator[None]:
    logger, handler = logging.getLogger("bikp"), _Notes()
    level_before = logger.level
    logger.setLevel(logging.DEBUG if getattr(options, "verbose", False) else logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level_before)


class _CompilationNotice(event.Listener):
    def __init__(self, said: bool) -> None:
        self.said = said

    def on_start(self, _: Any) -> None:
        if not self.said:
            if can_cache():
                _note("compiling what this kind of problem needs, which happens once and can take up to a minute")
            else:
                _note(
                    "compiling what this kind of problem needs, which can take up to a minute; "
                    "every run will, unless NUMBA_CACHE_DIR names a writable folder"
                )
            self.said = True

    def on_end(self, _: Any) -> None:
        pass


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def _read_knapsack(options: Namespace) -> Knapsack:
    _check_destinations(options, (*TABLE_ENDINGS, ".html"), options.rules)
    roles = _given(options, "capacity", "criteria", "weights", "minimize", "required", "needs", "excludes", "quantity")
    roles["near"] = options.near
    rules = [rule for path in options.rules for rule in rules_in_file(path)] + options.rule
    problem = read_knapsack(options.file, **roles, **_given(options, *READING), rules=rules)
    if getattr(options, "plan", None) and not options.criteria:
        from bikp.explaining.given import plan_column

        # A plan of zeros and ones looks like a criterion.
        plan = plan_column(problem, options.plan)
        if plan in problem.criteria and len(problem.criteria) > 1:
            roles["criteria"] = [name for name in problem.criteria if name != plan]
            with warnings.catch_warnings(action="ignore"):  # The first reading gave them.
                problem = read_knapsack(options.file, **roles, **_given(options, *READING), rules=rules)
    for name in problem.criteria:
        if name not in problem.minimize and UNWANTED & set(name.casefold().split()):
            _note(f"{name!r} is being maximised; to minimise it, add --minimize {name!r}")
    return problem


def _solve(options: Namespace) -> None:
    if options.best and (options.method != "exact" or options.all_solutions):
        raise InputError("--best goes with neither --method nor --all-solutions")
    if options.best and (options.plot or (options.output and options.output.suffix.lower() == ".html")):
        raise InputError("--best gives a list, and draws nothing; write it as .csv, .xlsx or .json")
    problem = _read_knapsack(options)
    if options.write_model:
        write_model(problem, options.write_model)
    settings = _given(options, "time_limit", "max_gap") | {"progress": sys.stderr.isatty()}
    if options.threads is not None:
        settings["threads"] = options.threads
    if options.best:
        _deliver(lambda: best_plans(problem, options.best, **settings), options)
    else:
        _deliver(lambda: solve(problem, **settings, **_given(options, "method", "all_solutions", "seed")), options)


def _explain(options: Namespace) -> None:
    from bikp.explain import explain
    from bikp.explaining import words
    from bikp.explaining.tables import write_explanation

    if options.title and not (options.output and options.output.suffix.lower() in (".html", ".xlsx")):
        raise InputError("--title needs an --output that ends in .html or .xlsx")
    problem, stop = _read_knapsack(options), None
    try:
        settings = _given(options, "time_limit", "max_gap", "threads")
        answer = explain(problem, options.plan, **settings, progress=sys.stderr.isatty())
    except Interrupted as error:
        answer, stop = error.result, error
    try:
        _show(words.summary(answer))
    finally:
        all_written = _write_files(partial(write_explanation, answer, title=options.title), options)
    _finish(stop, all_written)


def _assign(options: Namespace) -> None:
    _check_destinations(options, TABLE_ENDINGS if options.tradeoff else (*TABLE_ENDINGS, ".html"))
    if options.max_excess is not None and not options.tradeoff:
        raise InputError("--max-excess needs --tradeoff")
    if options.max_gap and options.tradeoff:
        raise InputError("--max-gap cannot go with --tradeoff; give it a --time-limit")
    roles = _given(options, "capacities", "group", "weight", "reward", "apart", "required", "only", *READING)
    problem = read_grouped(options.file, **roles)
    settings = _given(
        options, "method", "time_limit", "threads", *(["max_excess"] if options.tradeoff else ["overflow", "max_gap"])
    )
    search: Callable[..., Result] = tradeoff if options.tradeoff else assign
    _deliver(lambda: search(problem, **settings, progress=sys.stderr.isatty()), options)


def _check_destinations(options: Namespace, outputs: Sequence[str], rule_files: Sequence[Path] = ()) -> None:
    protected = dict.fromkeys(rule_files, "a rules file") | {options.file: "the input file"}
    model = getattr(options, "write_model", None)
    for path, endings in ((options.output, outputs), (options.plot, PICTURE_ENDINGS), (model, MODEL_ENDINGS)):
        if path:
            check_destination(path, endings, protected)
            protected[path] = "the other output"


def _deliver(search: Callable[[], Result], options: Namespace) -> None:
    """Summarise and write the result, also if the search was stopped."""
    stop = None
    try:
        result = search()
    except (Interrupted, SearchTooLarge) as error:
        result, stop = error.result, error
    try:
        words = summary(result)
        if isinstance(result, Front) and options.shortlist:
            result = result.shortlist(options.shortlist)
            words += "\n" + shortlist_summary(result)
        _show(words)
    finally:  # The files are written whatever becomes of the summary.
        all_written = _write_files(partial(write_result, result, progress=sys.stderr.isatty()), options)
    _finish(stop, all_written)


def _write_files(write: Write, options: Namespace) -> bool:
    return deliver(write, [path for path in (options.output, options.plot) if path], _note)


def _finish(stop: BaseException | None, all_written: bool) -> None:
    if stop:
        raise stop
    if not all_written:
        sys.exit(1)


def _show(words: str) -> None:
    try:
        print(words, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        _discard_stdout()
        raise OSError(f"the summary was not printed: {error.strerror}") from None


def _discard_stdout() -> None:
    """Leave Python nothing to flush on its way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _compile(_: Namespace) -> None:
    from bikp.cli.ahead import compile_ahead

    if not can_cache():
        raise InputError("no folder for compiled code can be written; set NUMBA_CACHE_DIR to one that can")
    _note("compiling everything that is not compiled yet, which can take a few minutes")
    _show(f"Everything is compiled, and kept under {compile_ahead()}")


def _run(options: Namespace) -> None:
    try:
        from bikp.study.runner import NotebookFailed, run_notebook
    except ModuleNotFoundError as error:
        raise InputError(f"{error}; `bikp run` needs bikp installed with its `notebooks` extra") from None
    try:
        print(f"Wrote {run_notebook(options.notebook, dict(options.parameter), options.stage)}")
    except NotebookFailed as error:
        sys.exit(f"bikp: {error}")
