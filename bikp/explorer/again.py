"""The parts from which the page writes a command, or Python, that solves again with its filters as rules."""

import math
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from bikp.explorer.shown import ShownFront
from bikp.io.column import folded, key_of, text_of
from bikp.knapsack import Knapsack, Origin
from bikp.support.scaling import FLOAT_DIGITS, exact

# Text that needs no escape in a rule, nor between double quotes in any shell.
_HARMLESS = re.compile(r"[\w .,:;()\[\]/+*#&@?€£–-]+")
_KEYWORDS = {"count", "average", "share", "of", "where", "per", "and", "or", "has", "row"}


def again(front: ShownFront, page: Path) -> dict[str, Any]:
    problem, settings = front.problem, _settings(front)
    if not (origin := problem.origin):
        return {"program": _program(problem, settings)}
    flags = [word for name, value in settings.items() for word in _flag(name, value)]
    command = {
        "before": ["bikp", "solve", *_arguments(problem, origin)],
        "after": [*flags, "--output", _as_file(_next_page(page))],
        "totals": [_total(problem, name) for name in problem.criteria],
        "marks": [
            [f"{test} where {condition}" for test in tests]
            for tests, condition in zip(_tests(problem), _conditions(problem, origin), strict=True)
        ],
    }
    return {"command": command}


def _settings(front: ShownFront) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    if not np.diff(front.archive.points, axis=0).any(axis=1).all():
        settings["all_solutions"] = True
    if front.max_gap:
        settings["max_gap"] = float(front.max_gap)
    if front.time_limit is not None and front.time_limit < math.inf:
        settings["time_limit"] = float(front.time_limit)
    return settings


def _flag(name: str, value: Any) -> list[str]:
    flag = f"--{name.replace('_', '-')}"
    if value is True:
        return [flag]
    number = Decimal(f"{value:.{FLOAT_DIGITS}g}")
    # A percent sign is special to cmd, but the flag needs one from 100% up.
    return [flag, f"{number * 100:f}%" if name == "max_gap" and value >= 1 else f"{number:f}"]


def _next_page(page: Path) -> str:
    """Beside the page, and not the page itself, which the reader may want to go back to."""
    earlier = re.fullmatch(r"(.*-filtered)(?:-(\d+))?", page.stem)
    stem = f"{earlier[1]}-{int(earlier[2] or 1) + 1}" if earlier else f"{page.stem}-filtered"
    return page.with_name(f"{stem}.html").as_posix()


def _as_file(path: str) -> str:
    return f"./{path}" if path.startswith("-") else path


def _arguments(problem: Knapsack, origin: Origin) -> list[str]:
    """A value that starts with a dash would be taken for a flag, unless it is joined to its own."""
    path, *rest = origin.arguments
    names = {*problem.criteria, *problem.resources, *(problem.columns or ())}
    flags: list[list[str]] = []
    for word in rest:
        if re.fullmatch(r"--[a-z-]+", word) and (word not in names or not flags):
            flags.append([word])
        else:
            flags[-1].append(word)
    words = [_as_file(path)]
    for flag, *values in flags:
        has_dash = any(value.startswith("-") for value in values)
        words += [f"{flag}={value}" for value in values] if has_dash else [flag, *values]
    return words


def _in_rule(name: str) -> str:
    """In single quotes, as double ones go around the whole rule."""
    if re.fullmatch(r"[^\W\d]\w*", name) and name.lower() not in _KEYWORDS:
        return name
    return "'{}'".format(name.replace("'", "''"))


def _total(problem: Knapsack, name: str) -> str:
    """A computed one stands as it was typed."""
    return _in_rule(name) if name in (problem.columns or ()) else name


def _column_called(problem: Knapsack, key: str) -> str | None:
    """Such a column takes over the word's meaning in a rule."""
    return next((name for name in problem.columns or () if key_of(name) == key), None)


def _tests(problem: Knapsack) -> list[tuple[str, str]]:
    """For each item, what says that it is taken, and that it is not. Without `count`, one of its amounts does."""
    tests = [("count >= 1", "count = 0")] * len(problem.items)
    if _column_called(problem, "count"):
        amounts = [*problem.profits, *np.atleast_2d(problem.weights)]
        for name, row in zip(problem.criteria + problem.resources, amounts, strict=True):
            total = _total(problem, name)
            for item in np.flatnonzero(row):
                tests[item] = f"{total} {'>' if row[item] > 0 else '<'} 0", f"{total} = 0"
    return tests


def _conditions(problem: Knapsack, origin: Origin) -> list[str]:
    """For each item, what picks it alone: its name where that is certain to, and otherwise its row."""
    columns, own_numbers = problem.columns or {}, _column_called(problem, "row number")
    namesakes = Counter(map(folded, columns.get(origin.item_column, problem.items)))
    rows = list(map(text_of, columns[own_numbers] if own_numbers else origin.row_numbers))
    rowmates = Counter(rows)

    def condition(name: str, row: str) -> str:
        is_harmless = name[:1].isalpha() and _HARMLESS.fullmatch(origin.item_column + name)
        if (is_harmless and namesakes[folded(name)] == 1) or not row.isdigit() or rowmates[row] > 1:
            return f"{_in_rule(origin.item_column)} = {_in_rule(name)}"
        return f"row number = {row}"

    return [condition(str(name), row) for name, row in zip(problem.items, rows, strict=True)]


def _program(problem: Knapsack, settings: dict[str, Any]) -> dict[str, Any]:
    """The lines around the list of rules."""
    keywords = "".join(f", {name}={value}" for name, value in settings.items())
    before = ["p = front.problem", "profits, weights, capacity = p.profits, p.weights, p.capacity"]
    if not _floats_are_exact(problem):
        before[1:] = [
            "def exact(rows, scales):",
            "    rows = rows.reshape(len(scales), len(p.items)).tolist()",
            "    return [[Fraction(round(Fraction(v) * s), s) for v in row] for row, s in zip(rows, scales)]",
            "profits = exact(p.profits, p.profit_scales)",
            f"weights = {'exact(p.weights, p.weight_scales)' if problem.resources else None}",
            f"capacity = {None if problem.capacity is None else _usable(problem)}",
        ]
        before.insert(0, "from fractions import Fraction")
    if has_constants := bool(problem.offsets.any()):
        constants = list(map(Fraction, (problem.offsets * problem.signs).tolist(), problem.profit_scales))
        before = list(dict.fromkeys(["from fractions import Fraction", *before, f"constants = {constants}"]))
    given = "rules=rules, constants=constants" if has_constants else "rules=rules"
    after = [
        'same = {name: getattr(p, name) for name in ("quantities", "items", "criteria", "resources", "minimize")}',
        f"front = bikp.solve(bikp.Knapsack(profits, weights, capacity, {given}, **same){keywords})",
    ]
    return {"before": before, "after": after, "hasConstants": has_constants}


def _usable(problem: Knapsack) -> list[Fraction]:
    return list(map(Fraction, problem.instance.capacity.tolist(), problem.weight_scales))


def _floats_are_exact(problem: Knapsack) -> bool:
    """Whether the problem's public arrays, read again, give the very same problem. A third does not."""
    rows = zip(
        [*problem.profits, *np.atleast_2d(problem.weights)], problem.profit_scales + problem.weight_scales, strict=True
    )
    for row, scale in rows:
        if scale > 1 and any((exact(value, "a value", signed=True) * scale).denominator > 1 for value in row.tolist()):
            return False
    capacities = [] if problem.capacity is None else np.atleast_1d(problem.capacity).tolist()
    return all(
        exact(given, "a capacity") >= usable for given, usable in zip(capacities, _usable(problem), strict=False)
    )
