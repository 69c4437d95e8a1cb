"""The .pb files of Pabulib, for participatory budgets: the sections META, PROJECTS and VOTES."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from bikp.io.grid import Grid, Row, check_row_count, filled
from bikp.io.numbers import reading_of
from bikp.io.pabulib_limits import Limit, Threshold, budgets, listed_in
from bikp.knapsack import counted
from bikp.support.errors import InputError, InputWarning

SECTIONS = ("META", "PROJECTS", "VOTES")
WITH_POINTS = ("cumulative", "scoring")
MAX_CELL_LINES = 50
THRESHOLD = "min_project_score_threshold"
# For each field of budgets, the column of PROJECTS that they go by, and the field that lists its values.
PARTS = {
    "budget_per_category": ("category", "categories"),
    "budget_per_neighborhood": ("neighborhood", "neighborhoods"),
}
APPLIED = ("budget", THRESHOLD, *PARTS)
# The city's rules that stand for further conditions, which only the file's comment states.
WITH_CONDITIONS = ("greedy-exclusive", "greedy-custom")
_LIMIT = re.compile(r"budget|threshold|quota|quorum|limit|^(min|max)_")
_ON_BALLOTS = re.compile(r"(min|max)_(length|points|sum_)")
_START = re.compile(r'^[" ]*META[" ;,\t]*\n\s*"?(\w+)[" ]*([;,\t])', re.IGNORECASE | re.MULTILINE)
_SECTION = re.compile(rf'^[" ]*({"|".join(SECTIONS)})[" ;,\t]*$', re.IGNORECASE | re.MULTILINE)


class Election(NamedTuple):
    projects: Grid  # with its header first
    budget: Any
    criteria: list[str]
    item: str
    limits: list[Limit]


class _Section(NamedTuple):
    name: str
    line: int
    text: str  # from the end of that line
    delimiter: str

    def records(self) -> Iterator[tuple[int, list[str]]]:
        return _records(self.text.split("\n"), self.line, self.delimiter)

    def rows(self) -> list[Row]:
        """The header, and then each row at the header's width. A row's number is its line."""
        rows = filled(self.records())
        if not rows:
            raise InputError(f"line {self.line}: the section {self.name} is empty")
        header = rows[0].cells
        while not header[-1]:
            header.pop()
        width = len(header)
        for number, cells, _ in rows[1:]:
            while len(cells) > width and not cells[-1]:
                cells.pop()
            if len(cells) > width:
                if header[-1].lower() not in ("name", "description"):
                    raise InputError(
                        f"line {number}: the row has {len(cells)} cells, but the header has {width}; "
                        f"put quotes around a cell that holds {self.delimiter!r}"
                    )
                cells[width - 1 :] = [f"{self.delimiter} ".join(cells[width - 1 :])]
            cells += [""] * (width - len(cells))
        return rows


class _Meta:
    def __init__(self, section: _Section, decimal: str | None) -> None:
        self.decimal = decimal
        self.entries: dict[str, tuple[int, str]] = {}
        for line, (key, *cells), _ in filled(section.records()):
            value = f"{section.delimiter} ".join(filter(None, cells))
            if value and self.entries.setdefault(key.lower(), (line, value))[1] != value and key.lower() in APPLIED:
                raise InputError(f"line {line}: the {key} differs from that in line {self.entries[key.lower()][0]}")

    def text(self, key: str) -> str:
        return self.entries[key][1] if key in self.entries else ""

    def word(self, key: str) -> str:
        return self.text(key).lower()

    def number(self, key: str) -> Any:
        if key not in self.entries:
            return None
        line, text = self.entries[key]
        return _number(text, f"line {line}: the {key}", self.decimal)

    def not_applied(self, key: str, cause: str) -> None:
        line, text = self.entries[key]
        warnings.warn(f"line {line}: {key} {text[:100]!r} is not applied: {cause}", InputWarning, stacklevel=2)

    def check_count(self, key: str, count: int, noun: str) -> None:
        if self.word(key).isdecimal() and self.number(key) != count:
            message = f"{key} is {self.word(key)}, but the file has {counted(count, noun)}: check that it is whole"
            warnings.warn(message, InputWarning, stacklevel=2)


def parse_pabulib(text: str, decimal: str | None) -> Election | None:
    """The election in `text`, or None if it is in another format."""
    if not (start := _START.search(text[:2000])):
        return None
    # Some published files lack the header "key;value". Then only their other sections tell them from a titled table.
    if start[1].lower() != "key" and not _SECTION.search(text, start.end()):
        return None
    sections = _sections(text, start.start(), start[2])
    meta, rows = _Meta(sections["META"], decimal), sections["PROJECTS"].rows()
    if (budget := meta.number("budget")) is not None and budget < 0:
        raise InputError(f"line {meta.entries['budget'][0]}: the budget cannot be negative")
    header, *projects = rows
    check_row_count(len(projects))
    meta.check_count("num_projects", len(projects), "project")
    keys = [name.lower() for name in header.cells]
    id_column = keys.index("project_id") if "project_id" in keys else 0
    ids = _ids(projects, id_column)
    given = {key for k, key in enumerate(keys) if any(row.cells[k] for row in projects)}
    if "VOTES" in sections and projects:
        for key, totals in _counted(sections["VOTES"], meta, ids, given).items():
            given.add(key)
            place = keys.index(key) if key in keys else len(header.cells)
            for row, cell in zip(rows, [key, *totals], strict=True):
                row.cells[place : place + 1] = [str(cell)]
    if "name" in keys:
        for row, own_id in zip(projects, ids, strict=True):
            row.cells[keys.index("name")] = row.cells[keys.index("name")] or own_id
    criteria = [key for key in ("score", "votes") if key in given][:1]
    if not criteria:
        warnings.warn(
            "the projects have no score or votes, and there are no ballots to count", InputWarning, stacklevel=2
        )
    columns = {key: [row.cells[k] for row in projects] for k, key in enumerate(keys)}
    _point_out_other_limits(meta, columns.get("cost", []))
    item = "name" if "name" in keys else header.cells[id_column]
    # As in a comma-separated file, a bare 1.234 is a decimal.
    return Election(Grid(rows, ","), budget, criteria, item, _limits(meta, columns, criteria))


def _limits(meta: _Meta, columns: dict[str, list[str]], criteria: list[str]) -> list[Limit]:
    limits: list[Limit] = []
    if least := meta.number(THRESHOLD):
        if criteria:
            limits.append(Threshold(criteria[0], least))
        else:
            meta.not_applied(THRESHOLD, "the projects have no score or votes")
    for key, (kind, plural) in PARTS.items():
        if key not in meta.entries:
            continue
        subject = f"line {meta.entries[key][0]}: each {key}"
        amounts = [_amount(text, subject, meta.decimal) for text in listed_in(meta.text(key))]
        names, cells = listed_in(meta.text(plural)), columns.get(kind) or columns.get(plural)
        if len(names) != len(amounts):
            meta.not_applied(key, f"it has {counted(len(amounts), 'amount')}, but {plural} lists {len(names)}")
        elif not cells:
            meta.not_applied(key, f"the projects have no column {kind!r}")
        else:
            limits += budgets(kind, names, amounts, cells)
    return limits


def _point_out_other_limits(meta: _Meta, cells: list[str]) -> None:
    """Limits on a ballot say nothing of the outcome, nor do limits on a project's cost that all of them keep."""
    costs = [reading.values["."] for reading in map(reading_of, cells) if reading and "." in reading.values]
    for key in meta.entries:
        if key in APPLIED or _ON_BALLOTS.match(key) or not _LIMIT.search(key):
            continue
        if key in ("min_project_cost", "max_project_cost") and (reading := reading_of(meta.text(key))):
            extreme = min if key == "min_project_cost" else max
            if all(extreme([limit, *costs]) == limit for limit in reading.values.values()):
                continue
        meta.not_applied(key, "if it limits what may be funded, say so with --rule")
    if meta.word("rule") in WITH_CONDITIONS:
        meta.not_applied("rule", "the file's comment may state further conditions; add them with --rule")


def _sections(text: str, start: int, delimiter: str) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    titles = list(_SECTION.finditer(text, start))
    for title, end in zip(titles, [*(title.start() for title in titles[1:]), len(text)], strict=True):
        name, line = title[1].upper(), text.count("\n", 0, title.start()) + 1
        if name in sections:
            raise InputError(f"line {line}: the section {name} has already begun in line {sections[name].line}")
        sections[name] = _Section(name, line, text[title.end() : end], delimiter)
    if "PROJECTS" not in sections:
        raise InputError(f"this Pabulib file ends at line {text.rstrip().count(chr(10)) + 1} without a line PROJECTS")
    return sections


def _records(lines: list[str], first: int, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with its line. Quotation marks that enclose no cell are part of the text, and swallow no row."""
    start = width = 0
    while start < len(lines):
        cells, end = lines[start].split(delimiter), start + 1
        if '"' in lines[start]:
            for stop in range(end, min(start + MAX_CELL_LINES, len(lines)) + 1):
                if stop > end and lines[stop - 1].count(delimiter) + 1 >= width:
                    break
                record = "\n".join(line.rstrip() for line in lines[start:stop])
                try:
                    cells, end = (
                        next(csv.reader([record], delimiter=delimiter, skipinitialspace=True, strict=True)),
                        stop,
                    )
                    break
                except csv.Error:
                    continue
        width = width or len(cells) * any(cells)
        yield first + start, cells
        start = end


def _ids(projects: list[Row], column: int) -> list[str]:
    lines: dict[str, int] = {}
    for line, cells, _ in projects:
        if not cells[column]:
            raise InputError(f"line {line}: the project has no id")
        if lines.setdefault(cells[column], line) != line:
            raise InputError(f"line {line}: project {cells[column]!r} is already in line {lines[cells[column]]}")
    return list(lines)


def _amount(text: str, subject: str, decimal: str | None) -> Any:
    if (amount := _number(text, subject, decimal)) < 0:
        raise InputError(f"{subject} cannot be negative")
    return amount


def _number(text: str, subject: str, decimal: str | None) -> Any:
    reading = reading_of(text)
    if reading is None or reading.unit == "%":
        raise InputError(f"{subject} must be a number, not {text[:40]!r}")
    if reading.ambiguous and "," in text and not decimal:
        raise InputError(f"{subject} {text!r} could be {reading.both}; give --decimal . or --decimal ,")
    return reading.values.get(decimal or ".", next(iter(reading.values.values())))


def _counted(section: _Section, meta: _Meta, ids: list[str], given: set[str]) -> dict[str, list[Any]]:
    """Those of the columns "votes" and "score" that are not given, and that the ballots can supply."""
    vote_type = meta.word("vote_type")
    is_ranked = vote_type == "ordinal" and meta.word("scoring_fn") in ("", "borda")
    wants_score = "score" not in given and (is_ranked or vote_type in WITH_POINTS)
    if ("votes" in given and not wants_score) or not section.text.strip():
        return {}
    header, *ballots = section.rows()
    meta.check_count("num_votes", len(ballots), "ballot")
    if not ballots:
        return {}
    keys = [name.lower() for name in header.cells]
    for key in ("vote", "points") if wants_score and not is_ranked else ("vote",):
        if key not in keys:
            raise InputError(f"line {header.number}: the ballots cannot be counted without a column {key!r}")
    choices, votes = _choices(ballots, keys.index("vote"), set(ids), wants_score), Counter[str]()
    strengths = _strengths(ballots, keys, meta.decimal)
    for choice, strength in zip(choices, strengths, strict=True):
        votes.update(choice if strength == 1 else dict.fromkeys(choice, strength))
    columns: dict[str, list[Any]] = {}
    meanings = []
    if wants_score:
        if is_ranked:
            score = _borda(choices, strengths)
            meanings.append("'score' gives 1 point for a ballot's last place, and one more for each above")
        else:
            score = _points(ballots, choices, strengths, keys.index("points"))
            default, turnout = meta.number("default_score") or 0, sum(strengths)
            score.update({own: default * (turnout - votes[own]) for own in ids})
            meanings.append("'score' is the sum of a project's points")
        columns["score"] = [f"{Decimal(score[own]):f}" for own in ids]
    if "votes" not in given:
        columns["votes"] = [f"{Decimal(votes[own]):f}" for own in ids]
        meanings.append("'votes' is how many list a project")
    if "vote_strength" in keys:
        meanings.append("each ballot counts as many times as its 'vote_strength'")
    warnings.warn(f"counted from {counted(len(ballots), 'ballot')}: {'; '.join(meanings)}", InputWarning, stacklevel=2)
    return columns


def _strengths(ballots: list[Row], keys: list[str], decimal: str | None) -> list[Any]:
    """How many times each ballot counts."""
    if "vote_strength" not in keys:
        return [1] * len(ballots)
    column = keys.index("vote_strength")
    return [_amount(cells[column] or "1", f"line {line}: the vote_strength", decimal) for line, cells, _ in ballots]


def _entries(cell: str) -> list[str]:
    return [] if cell.lower() in ("", "none") else [entry.strip() for entry in cell.rstrip(",").split(",")]


def _choices(ballots: list[Row], column: int, ids: set[str], is_scored: bool) -> list[list[str]]:
    """Each ballot's projects. One that is listed twice counts once, unless that leaves its score in doubt."""
    choices = []
    for line, cells, _ in ballots:
        choice = _entries(cells[column])
        if not ids.issuperset(choice):
            unknown = next(own for own in choice if own not in ids)
            raise InputError(f"line {line}: the ballot lists {unknown!r}, which is not among the projects")
        distinct = list(dict.fromkeys(choice))
        if is_scored and len(distinct) < len(choice):
            raise InputError(f"line {line}: the ballot lists project {Counter(choice).most_common(1)[0][0]!r} twice")
        choices.append(distinct)
    return choices


def _borda(choices: list[list[str]], strengths: list[Any]) -> Counter[str]:
    """As Pabulib's own checker counts it."""
    score = Counter[str]()
    for choice, strength in zip(choices, strengths, strict=True):
        for points, own in enumerate(reversed(choice), start=1):
            score[own] += strength * points
    return score


def _points(ballots: list[Row], choices: list[list[str]], strengths: list[Any], column: int) -> Counter[str]:
    score = Counter[str]()
    for (line, cells, _), choice, strength in zip(ballots, choices, strengths, strict=True):
        if len(points := _entries(cells[column])) != len(choice):
            raise InputError(
                f"line {line}: the ballot lists {counted(len(choice), 'project')}, but has points for {len(points)}"
            )
        for own, text in zip(choice, points, strict=True):
            score[own] += strength * _number(text, f"line {line}: each of the points", ".")
    return score
