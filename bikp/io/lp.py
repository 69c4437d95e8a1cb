"""Reads the LP format of CPLEX, which Gurobi, HiGHS, GLPK, SCIP, PuLP and Pyomo write too."""

import math
import re
from typing import NamedTuple

from bikp.io.model import NUMBER, ONLY_WHOLE, Constraint, Limit, Model, Objective, limit_in, number_in
from bikp.support.errors import InputError
from bikp.support.scaling import Exact

_SECTIONS = {
    "unknown": r"general constraints|gen(?:eral)? ?cons(?:trs?)?|pwl(?:obj)?|user cuts|m\w+ multi-objectives",
    "maximise": r"max(?:imi[sz]e|imum)?",
    "minimise": r"min(?:imi[sz]e|imum)?",
    "constraints": r"subject\s+to:?|such\s+that|st\.?|s\.t\.?|lazy constraints",
    "bounds": r"bounds?",
    "general": r"gen(?:erals?)?|integers?",
    "binary": r"bin(?:ary|aries)?",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos",
    "end": r"end",
}
# A keyword starts its line. Before a colon or a comparison it is a name.
_HEADING = re.compile(
    rf"\s*(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _SECTIONS.items())})(?!\S)(?!\s*[:<>=])", re.I
)
_NAME = r"[^\s\d.,;+\-<>=:*^\[\]][^\s+\-<>=:*^]*"
_TOKEN = re.compile(
    rf"(?P<label>[^\s+<>=:]+)\s*:(?!:)|(?P<number>{NUMBER})|(?P<arrow>->)|(?P<sign>[-+])"
    rf"|(?P<sense>[<>]=?|=[<>=]?)|(?P<name>{_NAME})|(?P<other>\S)"
)


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def parse_lp(text: str) -> Model:
    reader = _Reader(_tokens(text))
    try:
        return reader.read()
    except InputError as error:
        raise InputError(f"line {reader.next.line}: {error}") from None


def _tokens(text: str) -> list[_Token]:
    tokens = []
    for number, line in enumerate(text.split("\n"), 1):
        line, start = line.partition("\\")[0], 0
        if heading := _HEADING.match(line):
            tokens.append(_Token(str(heading.lastgroup), heading[0].strip(), number))
            start = heading.end()
        tokens += [_Token(kind := str(own.lastgroup), own[kind], number) for own in _TOKEN.finditer(line, start)]
    if not tokens or tokens[0].kind not in ("maximise", "minimise", "unknown"):
        raise InputError("an LP file starts with Maximize or Minimize; bikp reads CPLEX's format, not lp_solve's")
    if tokens[-1].kind != "end":
        raise InputError("the last line is not End, so the file may be cut short")
    return tokens


class _Reader:
    def __init__(self, tokens: list[_Token]) -> None:
        self.tokens, self.at, self.model = tokens, 0, Model()
        self.binaries: list[str] = []

    @property
    def next(self) -> _Token:
        return self.tokens[self.at]

    def take(self, kind: str) -> str:
        """The next token's text if it is of this kind."""
        if (token := self.tokens[self.at]).kind != kind:
            return ""
        self.at += 1
        return token.text

    def need(self, kind: str, wanted: str) -> str:
        if not (text := self.take(kind)):
            raise self.unexpected(wanted)
        return text

    def unexpected(self, wanted: str) -> InputError:
        if self.next.text in ("[", "*", "^"):
            near = self.tokens[self.at :] if self.next.text == "[" else self.tokens[self.at :: -1]
            name = next((token.text for token in near if token.kind == "name"), "")
            return InputError(f"variable {name!r} is in a product or a power; {ONLY_WHOLE}")
        return InputError(f"expected {wanted}, not {self.next.text[:40]!r}")

    def read(self) -> Model:
        entries = {"constraints": self.constraint, "bounds": self.bound, "general": self.general}
        entries |= {"binary": self.binary, "semi": self.semi, "sos": self.sos}
        if self.next.kind != "unknown":
            self.objective()
        while self.at < len(self.tokens) - 1:
            if not (entry := entries.get(self.next.kind)):
                raise InputError(f"bikp cannot read a section {self.next.text!r} here")
            self.at += 1
            while self.next.kind not in _SECTIONS:
                entry()
        for variable in map(self.model.variables.__getitem__, self.binaries):
            variable.lower, variable.upper, variable.is_whole = max(variable.lower, 0), min(variable.upper, 1), True
        return self.model

    def objective(self) -> None:
        self.model.is_maximised, self.at = self.next.kind == "maximise", 1
        self.model.objectives.append(Objective(self.take("label") or "objective", *self.total()))
        if self.next.kind not in _SECTIONS:
            raise self.unexpected("+, - or Subject To")

    def total(self) -> tuple[dict[str, Exact], Exact]:
        """Its terms and its constant."""
        terms: dict[str, Exact] = {}
        constant: Exact = 0
        is_first = True
        while self.next.kind == "sign" or (is_first and self.next.kind in ("number", "name")):
            factor: Exact = self.sign()
            if number := self.take("number"):
                factor *= number_in(number)
            if name := self.take("name"):
                self.model.variables[name]  # Variables keep the order in which they first appear.
                terms[name] = terms.get(name, 0) + factor
            elif number:
                constant += factor
            else:
                raise self.unexpected("a number or a variable")
            is_first = False
        return terms, constant

    def sign(self) -> int:
        sign = 1
        while text := self.take("sign"):
            sign *= -1 if text == "-" else 1
        return sign

    def limit(self) -> Limit:
        sign = self.sign()
        if self.next.text.lower() in ("inf", "infinity"):
            return sign * limit_in(self.need("name", "a number"))
        return sign * limit_in(self.need("number", "a number"))

    def left_limit(self) -> list[tuple[str, Limit]]:
        """That of "2 <= x", as if it stood on the right."""
        start = self.at
        self.sign()
        is_limit = self.next.kind == "number" or self.next.text.lower() in ("inf", "infinity")
        is_limit, self.at = is_limit and self.tokens[self.at + 1].kind == "sense", start
        if not is_limit:
            return []
        limit = self.limit()
        return [(self.take("sense").translate(str.maketrans("<>", "><")), limit)]

    def limits(self, left: list[tuple[str, Limit]]) -> dict[str, Limit]:
        """By "lower" and "upper", with the one that follows."""
        sides = list(left)
        if not left or self.next.kind == "sense":
            sides.append((self.need("sense", "+, -, <=, >= or ="), self.limit()))
        named = [
            (side, limit) for sense, limit in sides for side, no in (("lower", "<"), ("upper", ">")) if no not in sense
        ]
        if len(dict(named)) < len(named):
            self.at -= 1
            raise InputError("the two comparisons must both be <=, or both >=")
        return dict(named)

    def constraint(self) -> None:
        name = self.take("label") or f"row {len(self.model.constraints) + 1}"
        left = self.left_limit()
        terms, constant = self.total()
        limits = {side: limit - constant for side, limit in self.limits(left).items()}
        if self.take("arrow"):
            raise InputError(f"variable {next(iter(terms), '')!r} switches an indicator constraint; {ONLY_WHOLE}")
        if self.next.line == self.tokens[self.at - 1].line and self.next.kind != "label":
            raise self.unexpected("a new line after the limit, which must be one number")
        self.model.constraints.append(Constraint(name, terms, **limits))

    def bound(self) -> None:
        left = self.left_limit()
        variable = self.model.variables[self.need("name", "a variable")]
        if not left and self.next.text.lower() == "free" and self.take("name"):
            variable.lower, variable.upper = -math.inf, math.inf
        else:
            limits = self.limits(left)
            variable.lower, variable.upper = limits.get("lower", variable.lower), limits.get("upper", variable.upper)

    def general(self) -> None:
        self.model.variables[self.need("name", "a variable")].is_whole = True

    def binary(self) -> None:
        self.binaries.append(self.need("name", "a variable"))

    def semi(self) -> None:
        raise InputError(f"variable {self.next.text!r} is semi-continuous; {ONLY_WHOLE}")

    def sos(self) -> None:
        name = next((own.text for own in self.tokens[self.at :] if own.text in self.model.variables), self.next.text)
        raise InputError(f"variable {name!r} is in a special ordered set (SOS); {ONLY_WHOLE}")
