"""From a knapsack problem to an LP, MPS or MOP file that allows exactly the same choices."""

import math
import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from bikp.io.atomic import replacing
from bikp.io.model import MODEL_ENDINGS, Constraint, Model, Objective, Variable, decimal_text, model_ending
from bikp.io.mps import SECTIONS
from bikp.knapsack import Knapsack
from bikp.rules import Exclusion, Row, Rule
from bikp.support.errors import InputError
from bikp.support.scaling import MAX_TOTAL, Exact, exact

__all__ = ["MODEL_ENDINGS", "write_model"]

MAX_NAME, LINE = 60, 100
FINEST = 10**4  # A row with finer steps is written in whole numbers, out of the reach of a solver's tolerance.
# What some reader would take for a number or a keyword.
_RESERVED = re.compile(
    r"(\d|e|inf|nan).*|(max|min)(imi[sz]e|imum)?|s|st|subject|such|bounds?|bin(ary|aries)?|gen(erals?)?|int(egers?)?"
    rf"|semis?|sos[12]?|s[12]|free|lazy|user|pwl(obj)?|gencons|marker|bnd|{'|'.join(SECTIONS)}",
    re.IGNORECASE,
)
_SENSES = {"E": "=", "L": "<=", "G": ">="}
_SPELLED = {"<=": " at most ", ">=": " at least ", "<": " below ", ">": " above ", "!=": " not ", "=": " is "}
_SPELLED |= {"≤": " at most ", "≥": " at least ", "%": " pct ", "ß": "ss", "ł": "l", "Ł": "L", "ø": "o", "Ø": "O"}


def write_model(problem: Knapsack, path: str | os.PathLike[str]) -> None:
    """Write the problem for another solver: as .lp or .mps if it has one criterion, or as .mop with any number.

    Each item is a whole variable. Comments at the top say what each changed name stands for; see docs/models.md.

    >>> import bikp, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_model(Knapsack([[6, 5, 3]], [11, 10, 10], 20, items="ABC"), f"{folder}/model.lp")
    ...     bikp.solve(bikp.read_knapsack(f"{folder}/model.lp")).points.tolist()
    [[8]]
    """
    if not isinstance(problem, Knapsack):
        raise InputError(f"write_model needs a Knapsack, not {type(problem).__name__}")
    if not (ending := model_ending(path)):
        raise InputError(f"{path}: the name of a model must end in .lp, .mps or .mop")
    if len(problem.criteria) > 1 and ending != ".mop":
        raise InputError(
            f"{path}: {ending} holds one criterion, but the problem has {len(problem.criteria)}; "
            "end the name in .mop, or keep one criterion and limit the others with rules"
        )
    if not problem.items:
        raise InputError("a model needs at least one item")
    builder = _Builder(problem)
    mark, lines = ("\\", _lp(builder.model)) if ending == ".lp" else ("*", _mps(builder.model))
    with replacing(Path(path).expanduser()) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{mark} {note}\n" for note in builder.notes)
        file.writelines(f"{line}\n" for line in lines)


class _Builder:
    """The model, in which each constraint has one limit or is an equation."""

    def __init__(self, problem: Knapsack) -> None:
        self.problem, self.model, self.notes = problem, Model(not problem.minimize), ["Written by bikp."]
        self.taken: Counter[str] = Counter()
        self.most = [1] * len(problem.items) if problem.quantities is None else problem.quantities.tolist()
        self.items = [self.name(f"item_{own}" if type(own) is int else own, "item") for own in problem.items]
        self.model.variables = {name: Variable(0, most, True) for name, most in zip(self.items, self.most, strict=True)}
        firsts = problem.pieces.starts[:-1]  # An item's first piece is one copy.
        self.item_of = dict(zip(firsts.tolist(), self.items, strict=True))
        for k, gains in enumerate(problem.instance.profits[:, firsts].tolist()):
            self.add_objective(k, gains)
        for k, loads in enumerate(problem.instance.weights[:, firsts].tolist()):
            if problem.capacity is not None:
                self.add_capacity(k, loads)
        for name, rule, rows in zip(problem.rule_names, problem.rules, problem.rule_rows, strict=True):
            self.add_rule(f"{name} ({rule.part})" if rule.part else name, rule, rows)
        if problem.rounded:
            self.notes.insert(1, "Numbers with too many digits are rounded here as bikp rounds them.")

    def name(self, meaning: Any, kind: str) -> str:
        """A new one that every solver can read."""
        text = re.sub("|".join(_SPELLED), lambda found: _SPELLED[found[0]], str(meaning))
        text = "".join(own for own in unicodedata.normalize("NFKD", text) if not unicodedata.combining(own))
        name = stem = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_") or kind
        if len(stem) > MAX_NAME:  # The end tells the sets of a rule apart.
            name = stem = f"{stem[: MAX_NAME - 21]}_{stem[-20:]}"
        if _RESERVED.fullmatch(stem):
            name = stem = f"_{stem}"
        while name.lower() in self.taken:
            self.taken[stem.lower()] += 1
            name = f"{stem}_{self.taken[stem.lower()]}"
        self.taken[name.lower()] = 1
        if name != meaning:
            self.notes.append(f"{name} is the {kind} {str(meaning)[:100]!r}")
        return name

    def add_objective(self, k: int, gains: list[int]) -> None:
        problem, name = self.problem, str(self.problem.criteria[k])
        scale = problem.profit_scales[k]
        factor = scale // math.gcd(scale, 10 ** scale.bit_length())  # A third has no decimal form.
        if factor > 1:
            name = f"{name} times {factor}"
        if problem.minimize and problem.signs[k] > 0:  # A file has one sense for all its objectives.
            name = f"minus {name}"
        unit = Fraction(factor if self.model.is_maximised else -factor, scale)
        terms: dict[str, Exact] = {item: gain * unit for item, gain in zip(self.items, gains, strict=True)}
        self.model.objectives.append(Objective(self.name(name, "criterion"), terms, int(problem.offsets[k]) * unit))

    def add_capacity(self, k: int, loads: list[int]) -> None:
        problem, scale = self.problem, self.problem.weight_scales[k]
        given, usable = exact(np.atleast_1d(problem.capacity).tolist()[k], "a capacity"), problem.instance.capacity[k]
        # The given one has been through a float, so it stands only if it allows the same.
        is_same = min(math.floor(given * scale), int(problem.instance.weights[k].sum())) == usable
        terms = zip(self.items, (Fraction(load, scale) for load in loads), strict=True)
        self.add_row(problem.resources[k], "limit", terms, None, given if is_same else Fraction(int(usable), scale))

    def add_rule(self, name: str, rule: Rule, rows: list[Row]) -> None:
        items = [self.items[k] for k in rule.items.tolist()]
        if isinstance(rule, Exclusion) and len(items) == 2:
            self.add_exclusion(name, *items)
        elif len(rows) == 1:
            values = (exact(value, name, signed=True) for value in rule.values)
            self.add_row(name, "rule", zip(items, values, strict=True), rule.at_least, rule.at_most)
        else:  # It was rounded, with a row for each side.
            for row in rows:
                pairs = zip(row.items.tolist(), row.values.tolist(), strict=True)
                terms = [(self.item_of[piece], value) for piece, value in pairs if piece in self.item_of]
                lower = None if row.lower < -MAX_TOTAL else row.lower
                self.add_row(name, "rule", terms, lower, None if row.upper > MAX_TOTAL else row.upper)

    def add_exclusion(self, name: str, *items: str) -> None:
        (few, first), (many, second) = sorted((int(self.model.variables[own].upper), own) for own in items)
        if few > 1:  # A further variable says which of the two may be taken.
            switch = self.name(f"{first} rather than {second}", "switch")
            self.model.variables[switch] = Variable(0, 1, True)
            self.add_row(name, "rule", [(first, 1), (switch, -few)], None, 0)
            first = switch
        self.add_row(name, "rule", [(first, many), (second, 1)], None, many)

    def add_row(
        self, name: str, kind: str, pairs: Iterable[tuple[str, Exact]], lower: Exact | None, upper: Exact | None
    ) -> None:
        terms = {item: value for item, value in pairs if value} or {self.items[0]: 0}
        scale = math.lcm(*{value.denominator for value in terms.values()})
        if FINEST % scale:
            terms = {item: value * scale for item, value in terms.items()}
            lower, upper, scale = lower and lower * scale, upper and upper * scale, 1
        # Every total is a whole number of steps, so a finer limit can move to the next one.
        if lower is not None and FINEST % lower.denominator:
            lower = Fraction(math.ceil(lower * scale), scale)
        if upper is not None and FINEST % upper.denominator:
            upper = Fraction(math.floor(upper * scale), scale)
        rows, is_range = self.model.constraints, lower is not None and upper is not None
        if lower is not None and lower == upper:
            return rows.append(Constraint(self.name(name, kind), terms, lower, lower))
        if lower is not None:
            rows.append(Constraint(self.name(f"{name}{' (lower)' * is_range}", kind), terms, lower=lower))
        if upper is not None:
            rows.append(Constraint(self.name(f"{name}{' (upper)' * is_range}", kind), terms, upper=upper))


def _side(row: Constraint) -> tuple[str, str]:
    """Its kind in MPS, and its limit."""
    kind = "E" if row.lower == row.upper else "L" if row.lower == -math.inf else "G"
    return kind, decimal_text(row.upper if kind == "L" else row.lower)


def _lp(model: Model) -> Iterator[str]:
    def term(value: Any, name: str = "") -> str:
        size = "" if abs(value) == 1 and name else decimal_text(abs(value))
        return " ".join(filter(None, ["-" if value < 0 else "+", size, name]))

    def total(row: Objective | Constraint) -> list[str]:
        first, *others = (term(value, name) for name, value in row.terms.items())
        return [f"{row.name}: {first.removeprefix('+ ')}", *others]

    (objective,) = model.objectives
    yield "Maximize" if model.is_maximised else "Minimize"
    yield from _wrapped(total(objective) + [term(objective.constant)] * bool(objective.constant))
    yield "Subject To"
    for row in model.constraints:
        kind, limit = _side(row)
        yield from _wrapped([*total(row), f"{_SENSES[kind]} {limit}"])
    general = [name for name, own in model.variables.items() if own.upper != 1]
    if general:
        yield "Bounds"
        yield from (f" 0 <= {name} <= {model.variables[name].upper}" for name in general)
        yield "General"
        yield from _wrapped(general)
    if binary := [name for name, own in model.variables.items() if own.upper == 1]:
        yield "Binary"
        yield from _wrapped(binary)
    yield "End"


def _wrapped(parts: list[str]) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= LINE:
            yield line
            line = "  "
        line += f" {part}"
    yield line


def _mps(model: Model) -> Iterator[str]:
    yield "NAME bikp FREE"  # The last word tells CBC that the fields have no fixed places.
    if model.is_maximised:
        yield from ("OBJSENSE", "    MAX")
    yield "ROWS"
    yield from (f" N {objective.name}" for objective in model.objectives)
    yield from (f" {_side(row)[0]} {row.name}" for row in model.constraints)
    entries = defaultdict(list)
    rows: list[Objective | Constraint] = [*model.objectives, *model.constraints]
    for row in rows:
        for name, value in row.terms.items():
            entries[name].append(f" {name} {row.name} {decimal_text(value)}")
    yield from ("COLUMNS", " MARKER 'MARKER' 'INTORG'")
    yield from (entry for name in model.variables for entry in entries[name])
    yield from (" MARKER 'MARKER' 'INTEND'", "RHS")
    yield from (f" RHS {own.name} {decimal_text(-own.constant)}" for own in model.objectives if own.constant)
    yield from (f" RHS {row.name} {_side(row)[1]}" for row in model.constraints)
    yield "BOUNDS"
    yield from (f" UP BND {name} {own.upper}" for name, own in model.variables.items())
    yield "ENDATA"
