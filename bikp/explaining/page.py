"""One page for a board. It has no script and loads nothing, and its bars are drawn, so that they print."""

import html
import math
import numbers
import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from bikp.explaining import words
from bikp.explaining.findings import Findings, Value
from bikp.explaining.limits import Limit
from bikp.io.atomic import replacing
from bikp.io.column import folded, text_of

MISSES = 8
# A column of text is short if it has at most this many values, of at most this length.
MAX_VALUES, MAX_LENGTH = 12, 40
MAX_AMOUNTS = 4
LIMIT_AT = 75  # percent of a bar's width


class Markup(str):
    """Text that is HTML already. All other text is escaped."""


def _tag(name: str, *content: Any, kind: str = "") -> Markup:
    inner = "".join(part if isinstance(part, Markup) else html.escape(str(part)) for part in content)
    opening = f'{name} class="{kind}"' if kind else name
    return Markup(f"<{opening}>{inner}</{name}>")


def _table(header: Sequence[str], kinds: Sequence[str], rows: Iterable[Sequence[Any]]) -> Markup:
    def line(name: str, cells: Sequence[Any]) -> Markup:
        return _tag("tr", *(_tag(name, cell, kind=kind) for cell, kind in zip(cells, kinds, strict=True)))

    return _tag("table", _tag("thead", line("th", header)), _tag("tbody", *(line("td", row) for row in rows)))


def _bar(percent: float, has_limit: bool = False, is_broken: bool = False) -> Markup:
    shapes = f'<rect class="{"broken" if is_broken else "used"}" y="20%" height="60%" width="{percent:.1f}%"/>'
    if has_limit:
        shapes += f'<line x1="{LIMIT_AT}%" x2="{LIMIT_AT}%" y2="100%"/>'
    return Markup(f'<svg aria-hidden="true">{shapes}</svg>')


def write_page(findings: Findings, path: str | os.PathLike[str], title: str | None = None) -> None:
    title, columns = title or "The plan", findings.columns()
    notes = (
        f"{words.aim_in_words(findings)} Each comes from solving again with that one change, and compares with the best"
        f" plan. {words.proof_in_words(findings)}"
    )
    body = _tag(
        "body",
        _tag("h1", title),
        _tag("p", words.headline(findings), kind="lead"),
        *(_tag("p", line) for line in words.judgement(findings)),
        *_limits(findings),
        _tag("div", *_misses(findings), *_spending(findings, columns), kind="cards"),
        _tag("p", notes if findings.best_solution is not None else "", kind="note"),
        _chosen(findings, columns),
    )
    style = Markup((files("bikp.explaining") / "page.css").read_text("utf-8"))
    meta = Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">')
    head = _tag("head", meta, _tag("title", title), _tag("style", style))
    page = f'<!doctype html>\n<html lang="en">{head}{body}</html>\n'
    with replacing(Path(path).expanduser()) as temporary:
        temporary.write_text(page, "utf-8", "backslashreplace")


def _shown(values: Sequence[Value]) -> list[str]:
    places = words.places_for(value.amount for value in values)
    return [words.value_in_words(value, places) for value in values]


def _limits(findings: Findings) -> list[Markup]:
    if not findings.verdicts:
        return []
    verdicts, rest = words.notable(findings)
    without, with_more = _shown([own.without for own in verdicts]), _shown([own.with_more for own in verdicts])
    rows = [
        [limit.name, _bar_of(limit), _tag("b" if limit.use.is_broken else "span", words.use_in_words(limit)), *gains]
        for (limit, _, _), *gains in zip(verdicts, without, with_more, strict=True)
    ]
    header = ["Limit", "Use; the line is the limit", "", "Gain without it", "Gain if 5% looser"]
    table = [_table(header, ["", "bar", "", "number", "number"], rows)] if rows else []
    return [_tag("h2", "Limits"), *table, _tag("p", rest, kind="note")]


def _bar_of(limit: Limit) -> str:
    used, allowed = limit.use.used, limit.use.allowed
    if limit.is_link or used is None:
        return ""
    # Against a limit of zero, only the side shows.
    excess = (float(used) - allowed) / abs(allowed) if 0 < abs(allowed) < math.inf else np.sign(float(used) - allowed)
    return _bar(min(max(LIMIT_AT * (1 + excess), 0), 100), True, limit.use.is_broken)


def _misses(findings: Findings) -> list[Markup]:
    if not (items := words.nearest(findings, False, MISSES)):
        return []
    names = [findings.problem.items[j] for j in items]
    rows = zip(names, _shown([findings.losses[j] for j in items]), strict=True)
    return [
        _tag("section", _tag("h2", "Nearest misses"), _table(["Left out", "Loss if forced in"], ["", "number"], rows))
    ]


def _is_number(cell: Any) -> bool:
    return isinstance(cell, numbers.Real) and not isinstance(cell, bool)


def _amounts(findings: Findings, columns: dict[str, list[Any]]) -> dict[str, np.ndarray]:
    """What is spent: the resources, or the column that adds them up; without resources, what is minimised."""
    problem, weights = findings.problem, findings.weights()
    if len(weights) > 1:
        for name, cells in columns.items():
            if all(map(_is_number, cells)) and np.allclose(cells, weights.sum(axis=0), rtol=1e-12, atol=0):
                return {name: np.array(cells)}
    amounts = list(zip(problem.resources, weights, strict=True))
    amounts = amounts or [
        own for own in zip(problem.criteria, problem.profits, strict=True) if own[0] in problem.minimize
    ]
    return dict(amounts[:MAX_AMOUNTS])


def _sets(cells: list[Any]) -> dict[str, list[int]]:
    """The items of each value, if this is a short column of text that most items have and some share."""
    filled = [cell for cell in cells if cell != ""]
    spellings = {folded(cell): text_of(cell) for cell in reversed(filled)}
    is_short = 1 < len(spellings) <= min(MAX_VALUES, len(filled) - 1) and max(map(len, spellings)) <= MAX_LENGTH
    if not is_short or 2 * len(filled) < len(cells) or 2 * sum(map(_is_number, filled)) >= len(filled):
        return {}
    sets: dict[str, list[int]] = {}
    for item, cell in enumerate(cells):
        sets.setdefault(spellings.get(folded(cell), "(empty)"), []).append(item)
    return sets


def _spending(findings: Findings, columns: dict[str, list[Any]]) -> list[Markup]:
    counts, amounts, cards = findings.solution.astype(np.int64), _amounts(findings, columns), []
    for name, cells in columns.items():
        if not (sets := _sets(cells)):
            continue
        taken = [int(counts[items].sum()) for items in sets.values()]
        sums = [[math.fsum(row[items] * counts[items]) for items in sets.values()] for row in amounts.values()]
        sizes = np.maximum(sums[0] if sums else taken, 0)
        shares = sizes / (sizes.sum() or 1)
        shown = [_column(own, True) for own in sums]
        bars = [_bar(100 * share / (shares.max() or 1)) for share in shares]
        rows = list(zip(sets, taken, *shown, (f"{share:.0%}" for share in shares), bars, strict=True))
        share = f"Share of {next(iter(amounts))}" if len(amounts) > 1 else "Share"
        kinds = ["", *["number"] * (len(amounts) + 2), "bar"]
        table = _table(["", "Items", *amounts, share, ""], kinds, [rows[k] for k in np.argsort(-sizes, kind="stable")])
        cards.append(_tag("section", _tag("h2", f"{'Spend' if amounts else 'Items'} by {name}"), table))
    return cards


def _column(cells: list[Any], is_amount: bool) -> list[str]:
    """Small numbers that are not known to be amounts, such as years and scores, stay as they are."""
    found = [cell for cell in cells if _is_number(cell)]
    places = words.places_for(found)
    is_plain = not is_amount and all(abs(cell) < 10_000 for cell in found)
    if is_plain and all(round(cell, 1) == cell and abs(cell) < 100 for cell in found):
        places = min(places, 1)
    form = f".{places}f" if is_plain else f",.{places}f"
    return [format(cell, form) if _is_number(cell) else text_of(cell).removesuffix(" 00:00:00") for cell in cells]


def _chosen(findings: Findings, columns: dict[str, list[Any]]) -> Markup:
    problem, items = findings.problem, np.flatnonzero(findings.solution)
    amounts = {*problem.criteria, *problem.resources, *_amounts(findings, columns)}
    names, shown = list(map(str, problem.items)), []
    for name, cells in columns.items():
        own = [cells[j] for j in items]
        if list(map(text_of, cells)) == names:
            shown.append((name, "name", [names[j] for j in items]))
        elif filled := [cell for cell in own if cell != ""]:
            shown.append((name, "number" if all(map(_is_number, filled)) else "", _column(own, name in amounts)))
    if not any(kind == "name" for _, kind, _ in shown):
        shown.insert(0, ("Item", "name", [names[j] for j in items]))
    if problem.quantities is not None:
        shown.append(("Taken", "number", [f"{count:,}" for count in findings.solution[items]]))
    shown.append(("Loss if left out", "number", _shown([findings.losses[j] for j in items])))
    header, kinds, texts = zip(*shown, strict=True)
    table = _table(header, kinds, zip(*texts, strict=True)) if len(items) else _tag("p", "Nothing.")
    return _tag("section", _tag("h2", "In the plan"), table, kind="chosen wide" if len(header) > 12 else "chosen")
