"""Reads the MPS format, fixed or free, and MOP, which is MPS with an N row for each objective."""

import math
import re
import warnings
from collections.abc import Iterator

from bikp.io.model import ONLY_WHOLE, Constraint, Limit, Model, Objective, limit_in, number_in
from bikp.knapsack import enumerated
from bikp.support.errors import InputError, InputWarning

_REFUSED = dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "is in a quadratic term")
_REFUSED |= dict.fromkeys(("SOS", "SETS"), "is in a special ordered set (SOS)")
_REFUSED |= {"INDICATORS": "switches an indicator constraint", "CSECTION": "is in a cone"}
_WITH_A_VALUE = ("NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION")
SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_WITH_A_VALUE, *_REFUSED}


def parse_mps(text: str, has_several_objectives: bool) -> Model:
    reader, section = _Reader(), ""
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("*") or not (words := line.split()):
            continue
        first = words[0].upper()
        may_have_value = not line[0].isspace() or not section
        if first in SECTIONS and (len(words) == 1 or (first in _WITH_A_VALUE and may_have_value)):
            section, words = first, words[1:] if first in ("OBJSENSE", "OBJNAME") else []
        try:
            if words:
                reader.entry(section, words)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    if section != "ENDATA":
        raise InputError("the last line is not ENDATA, so the file may be cut short")
    if not reader.has_sense and re.match(r"\*SENSE:Max", text):  # as PuLP writes it
        reader.model.is_maximised = True
        _warn("the objective is maximised, as the comment in line 1 says; solvers that skip comments minimise it")
    return reader.finished(has_several_objectives)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


class _Reader:
    def __init__(self) -> None:
        self.model, self.has_sense, self.objective_name = Model(), False, ""
        self.rows: dict[str, Objective | Constraint] = {}
        self.kinds: dict[str, str] = {}
        self.sides: dict[str, dict[str, Limit]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}  # the name that each section gives its entries
        self.is_marked = False
        self.without_bounds: dict[str, None] = {}  # of the marked variables

    def entry(self, section: str, words: list[str]) -> None:
        if section in _REFUSED:
            if names := [own for word in words if (own := word.partition(":")[0]) in self.model.variables]:
                raise InputError(f"variable {names[0]!r} {_REFUSED[section]}; {ONLY_WHOLE}")
        elif section == "OBJSENSE":
            if self.has_sense or not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E)?", sense := " ".join(words).upper()):
                raise InputError("OBJSENSE needs one word, MAX or MIN")
            self.model.is_maximised, self.has_sense = sense.startswith("MAX"), True
        elif section == "OBJNAME":
            self.objective_name = " ".join(words)
        elif section == "ROWS":
            self.row(words)
        elif section == "COLUMNS":
            self.column(words)
        elif section in self.sides:
            self.side(section, words)
        elif section == "BOUNDS":
            self.bound(words)
        else:
            raise InputError(f"expected a section of an MPS file, such as ROWS, not {' '.join(words)[:40]!r}")

    def row(self, words: list[str]) -> None:
        if len(words) != 2 or words[0].upper() not in ("N", "L", "G", "E"):
            raise InputError(f"expected N, L, G or E and a name without spaces, not {' '.join(words)[:40]!r}")
        kind, name = words[0].upper(), words[1]
        if name in self.rows:
            raise InputError(f"there are two rows {name!r}")
        self.kinds[name], self.rows[name] = kind, Objective(name) if kind == "N" else Constraint(name)

    def pairs(self, words: list[str]) -> Iterator[tuple[str, str]]:
        if len(words) not in (2, 4):
            raise InputError("expected a name without spaces, and then one or two rows, each with a number")
        for row, value in zip(words[::2], words[1::2], strict=True):
            if row not in self.rows:
                raise InputError(f"there is no row {row[:40]!r} under ROWS")
            yield row, value

    def column(self, words: list[str]) -> None:
        name = words[0]
        if "'MARKER'" in words[1:3]:
            if words[-1] not in ("'INTORG'", "'INTEND'"):
                raise InputError(f"the marker {words[-1]} is neither 'INTORG' nor 'INTEND'; {ONLY_WHOLE}")
            self.is_marked = words[-1] == "'INTORG'"
            return
        if name not in self.model.variables and self.is_marked:
            self.without_bounds[name] = None
        self.model.variables[name].is_whole |= self.is_marked
        for row, value in self.pairs(words[1:]):
            if name in (terms := self.rows[row].terms):
                raise InputError(f"variable {name!r} has two coefficients in row {row!r}")
            terms[name] = number_in(value)

    def check_set(self, section: str, name: str) -> None:
        if self.sets.setdefault(section, name) != name:
            raise InputError(f"{section} has two sets, {self.sets[section]!r} and {name!r}; keep one")

    def side(self, section: str, words: list[str]) -> None:
        if len(words) % 2:
            self.check_set(section, words.pop(0))
        for name, value in self.pairs(words):
            if name in self.sides[section]:
                raise InputError(f"row {name!r} is under {section} twice")
            self.sides[section][name] = limit_in(value)
            if section == "RHS" and isinstance(row := self.rows[name], Objective):
                row.constant = -number_in(value)

    def bound(self, words: list[str]) -> None:
        kind, *names = words
        has_value = (kind := kind.upper()) in ("UP", "LO", "FX", "LI", "UI") or len(names) == 3
        value = limit_in(names.pop()) if has_value and names else 0
        if len(names) not in (1, 2):
            raise InputError(f"expected a bound, as in 'UP BND x 4', not {' '.join(words)[:40]!r}")
        if (name := names[-1]) not in self.model.variables:
            raise InputError(f"there is no variable {name[:40]!r} under COLUMNS")
        if len(names) == 2:
            self.check_set("BOUNDS", names[0])
        if kind in ("SC", "SI"):
            raise InputError(f"variable {name!r} is semi-continuous; {ONLY_WHOLE}")
        lowers = {"LO": value, "LI": value, "FX": value, "BV": 0, "MI": -math.inf, "FR": -math.inf}
        uppers = {"UP": value, "UI": value, "FX": value, "BV": 1, "PL": math.inf, "FR": math.inf}
        if kind not in lowers and kind not in uppers:
            raise InputError(f"{kind[:40]!r} is no kind of bound")
        variable = self.model.variables[name]
        variable.lower, variable.upper = lowers.get(kind, variable.lower), uppers.get(kind, variable.upper)
        variable.is_whole |= kind in ("BV", "LI", "UI")
        self.without_bounds.pop(name, None)

    def finished(self, has_several_objectives: bool) -> Model:
        model = self.model
        for name, row in self.rows.items():
            if isinstance(row, Objective):
                model.objectives.append(row)
                continue
            kind, side = self.kinds[name], self.sides["RHS"].get(name, 0)
            width = self.sides["RANGES"].get(name, 0 if kind == "E" else math.inf)
            if kind == "L" or (kind == "E" and width < 0):
                row.lower, row.upper = -math.inf if abs(width) == math.inf else side - abs(width), side
            else:
                row.lower, row.upper = side, math.inf if abs(width) == math.inf else side + abs(width)
            model.constraints.append(row)
        if self.objective_name:
            model.objectives = [own for own in model.objectives if own.name == self.objective_name]
        if not model.objectives:
            raise InputError(f"there is no objective: ROWS needs a line 'N {self.objective_name or 'name'}'")
        if model.objectives[1:] and not has_several_objectives:
            others = enumerated((repr(own.name) for own in model.objectives[1:]), 5)
            _warn(f"only the first N row is the objective; to add {others} as criteria, end the file's name in .mop")
            del model.objectives[1:]
        for name in self.without_bounds:
            model.variables[name].upper = 1
        if self.without_bounds:
            names = enumerated(map(repr, self.without_bounds), 3)
            _warn(f"integer variables without bounds are 0 or 1, as in HiGHS; some solvers allow more: {names}")
        return model
