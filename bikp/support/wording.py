"""A message names flags at the command line, and arguments in Python. Write it with flags: errors respell them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

SWITCHES = ("apart", "all-solutions", "overflow", "skip-incomplete")
FLAGS = (
    *SWITCHES,
    *("capacity", "capacities", "criteria", "weights", "weight", "minimize", "group", "reward", "item"),
    *("rule", "rules", "required", "needs", "excludes", "quantity", "blank", "sheet", "decimal", "encoding"),
    *("method", "seed", "threads", "time-limit", "max-gap", "max-excess", "near", "only"),
)
_QUOTED = r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")"""
# Quoted text is the user's own, and so is a line that carets point into.
_FLAG = re.compile(
    rf"{_QUOTED}|^.*(?=\n +\^)|(?<!\S)--(?P<name>{'|'.join(FLAGS)})(?![\w-])"
    rf"(?: (?:(?P<value>{_QUOTED}|\d+\b)|(?P<mark>[.,])))?",
    re.MULTILINE,
)
_is_command = False  # not local to a thread, as the solvers have their own


@contextmanager
def as_command() -> Iterator[None]:
    global _is_command
    before, _is_command = _is_command, True
    try:
        yield
    finally:
        _is_command = before


def either(for_command: str, for_python: str) -> str:
    """For what differs by more than its spelling."""
    return for_command if _is_command else for_python


def for_caller(message: str) -> str:
    """In Python, "add --blank 0" becomes "add blank=0"."""
    return message if _is_command or "--" not in message else _FLAG.sub(_as_argument, message)


def _as_argument(found: re.Match[str]) -> str:
    if not (flag := found["name"]):
        return found[0]
    name = "rules" if flag == "rule" else flag.replace("-", "_")
    value = "True" if flag in SWITCHES else repr(found["mark"]) if found["mark"] else found["value"]
    return f"{name}={value}" if value else f"`{name}`"
