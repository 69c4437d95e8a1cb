"""One page for a board. It has no script and loads nothing, and its bars are drawn, so that they print."""

import html
import math
import os
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from bikp.explaining import words
from bikp.explaining.findings import Findings, Value
from bikp.explaining.limits import Limit
from bikp.explaining.reasons import Reasons
from bikp.explaining.spend import addable, is_number, spend
from bikp.io.atomic import replacing
from bikp.io.column import folded, text_of
from bikp.knapsack import counted, enumerated

MISSES, MAX_DISPLACED, MAX_REASONS = 8, 6, 20
# A column of text is short if it has at most this many values, of at most this length.
MAX_VALUES, MAX_LENGTH = 12, 40
LIMIT_AT = 75  # percent of a bar's width
KEY = (
    "A bar must not pass its line (a maximum); a dot must reach it (a minimum)."
    " Items are taken whole, so a full limit may cost nothing, and a slack one much."
)


class Markup(str):
    """Text that is HTML already. All other text is escaped."""


def _tag(name: str, *content: Any, kind: str = "") -> Markup:
    inner = "".join(part if isinstance(part, Markup) else html.escape(str(part)) for part in content)
    opening = f'{name} class="{kind}"' if kind else name
    return Markup(f"<{opening}>{inner}</{name}>")


def _table(
    header: Sequence[str], kinds: Sequence[str], rows: Iterable[Sequence[Any]], totals: Sequence[str] = ()
) -> Markup:
    def line(name: str, cells: Sequence[Any], kind: str = "") -> Markup:
        return _tag("tr", *(_tag(name, cell, kind=own) for cell, own in zip(cells, kinds, strict=True)), kind=kind)

    lines = [line("td", row) for row in rows]
    if totals:  # A tfoot would be printed on every sheet.
        lines.append(line("td", totals, "totals"))
    return _tag("table", _tag("thead", line("th", header)), _tag("tbody", *lines))


def _drawing(*shapes: str) -> Markup:
    return Markup(f'<svg aria-hidden="true">{"".join(shapes)}</svg>')


def _bar(percent: float, kind: str = "used") -> str:
    return f'<rect class="{kind}" y="20%" height="60%" width="{percent:.1f}%"/>'


def _dot(percent: float, kind: str) -> str:
    """On a strip that shows what a minimum allows."""
    strip = f'<rect class="allowed" x="{LIMIT_AT}%" y="20%" height="60%" width="{100 - LIMIT_AT}%"/>'
    return f'{strip}<circle class="{kind}" cx="{percent:.1f}%" cy="50%" r="0.42em"/>'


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
        *_misses(findings, columns),
        _tag("div", *_impossible(findings), *_spending(findings, columns), kind="cards"),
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
    places = words.places_for(end for value in values for end in (value.least, value.most))
    return [words.value_in_words(value, places) for value in values]


def _limits(findings: Findings) -> list[Markup]:
    if not findings.verdicts:
        return []
    verdicts, rest = words.notable(findings)
    without, with_more = _shown([own.without for own in verdicts]), _shown([own.with_more for own in verdicts])
    rows = [
        [limit.words, _bar_of(limit), _tag("b" if limit.use.is_broken else "span", words.use_in_words(limit)), *gains]
        for (limit, _, _), *gains in zip(verdicts, without, with_more, strict=True)
    ]
    gained = words.gain_heading(findings)
    header = ["Limit", "This plan", "", f"{gained} without it", f"{gained} if 5% looser"]
    notes = [words.whose_gains(findings), KEY if rows else "", rest]
    table = [_table(header, ["", "bar", "", "number", "number"], rows)] if rows else []
    return [_tag("h2", "Limits"), *table, _tag("p", " ".join(filter(None, notes)), kind="note")]


def _bar_of(limit: Limit) -> str:
    used, allowed = limit.use.used, limit.use.allowed
    if limit.is_link or used is None:
        return ""
    # Against a limit of zero, only the side shows.
    excess = (float(used) - allowed) / abs(allowed) if 0 < abs(allowed) < math.inf else np.sign(float(used) - allowed)
    percent, kind = min(max(LIMIT_AT * (1 + excess), 0), 100), "broken" if limit.use.is_broken else "used"
    shape = _dot if limit.use.is_minimum else _bar
    return _drawing(shape(percent, kind), f'<line x1="{LIMIT_AT}%" x2="{LIMIT_AT}%" y2="100%"/>')


def _losses(findings: Findings, items: Sequence[int]) -> list[str]:
    """Where the best plan differs, the loss is zero, and it says more to name the change."""
    shown, best = _shown([findings.losses[j] for j in items]), findings.best_solution
    for k, j in enumerate(items):
        if best is not None and bool(best[j]) != bool(findings.solution[j]):
            shown[k] = "add" if best[j] else "drop"
    return shown


def _misses(findings: Findings, columns: dict[str, list[Any]]) -> list[Markup]:
    left_out = np.flatnonzero(findings.solution == 0).tolist()
    if not left_out:
        return []
    if findings.best_solution is None:
        return [_tag("p", _not_shown(findings, left_out, []), kind="note")]
    added = [j for j in left_out if findings.best_solution[j]]
    items = added + words.nearest(findings, False, max(MISSES - len(added), 0))
    note = _tag("p", _not_shown(findings, left_out, items), kind="note")
    if not items:
        return [note]
    amounts = spend(findings, columns)
    costs = [_column(row[items].tolist(), True) for row in amounts.values()]
    swaps = [("", "") if findings.best_solution[j] else _swap(findings, j) for j in items]
    names = [findings.problem.items[j] for j in items]
    rows = zip(names, *costs, _losses(findings, items), *zip(*swaps, strict=True), strict=True)
    each = "" if findings.problem.quantities is None else " each"
    header = ["Left out", *(f"{name}{each}" for name in amounts), words.loss_heading(findings, "forced in")]
    kinds = ["", *["number"] * (len(amounts) + 1), "names", "names"]
    title = "What the best plan adds, or nearly" if findings.is_beaten else "Nearest misses"
    return [_tag("h2", title), _table([*header, "It would displace", "and bring in"], kinds, rows), note]


def _swap(findings: Findings, item: int) -> tuple[str, ...]:
    """What goes out, and what else comes in."""
    if (changes := findings.changes_for(item)) is None:
        return words.UNKNOWN, words.UNKNOWN
    return tuple(words.item_names(findings, np.maximum(sign * changes, 0), MAX_DISPLACED) for sign in (-1, 1))


def _not_shown(findings: Findings, left_out: list[int], shown: list[int]) -> str:
    rest = [findings.losses[j] for j in set(left_out) - set(shown)]
    impossible = sum(loss.least == math.inf for loss in rest)
    counts = {"shown here": len(shown), "impossible to take": impossible, "not shown": len(rest) - impossible}
    parts = enumerated(f"{count:,} {kind}" for kind, count in counts.items() if count)
    sentences = [f"The plan leaves out {counted(len(left_out), 'item')}: {parts}."]
    if len(rest) > impossible:
        sentences.append("The workbook that bikp explain writes lists them all.")
    if shown and not all(findings.losses[j].is_proved for j in left_out):
        sentences.append("This is by the best plans found: a longer search may find nearer misses, and other swaps.")
    return " ".join(sentences)


def _impossible(findings: Findings) -> list[Markup]:
    if not (fixed := [j for j, loss in enumerate(findings.losses) if loss.least == math.inf]):
        return []
    reasons, cards = Reasons(findings), []
    for title, is_chosen in (("Impossible to take", False), ("Impossible to leave out", True)):
        if items := [j for j in fixed if bool(findings.solution[j]) == is_chosen]:
            rows = [(findings.problem.items[j], reasons.of(j)) for j in items[:MAX_REASONS]]
            rest = [_tag("p", f"And {len(items) - len(rows):,} more.", kind="note")] if len(items) > len(rows) else []
            cards.append(_tag("section", _tag("h2", title), _table(["Item", "Why"], ["", ""], rows), *rest))
    return cards


def _sets(cells: list[Any]) -> dict[str, list[int]]:
    """The items of each value, if this is a short column of text that most items have and some share."""
    filled = [cell for cell in cells if cell != ""]
    spellings = {folded(cell): text_of(cell) for cell in reversed(filled)}
    is_short = 1 < len(spellings) <= min(MAX_VALUES, len(filled) - 1) and max(map(len, spellings)) <= MAX_LENGTH
    if not is_short or 2 * len(filled) < len(cells) or 2 * sum(map(is_number, filled)) >= len(filled):
        return {}
    sets: dict[str, list[int]] = {}
    for item, cell in enumerate(cells):
        sets.setdefault(spellings.get(folded(cell), "(empty)"), []).append(item)
    return sets


def _spending(findings: Findings, columns: dict[str, list[Any]]) -> list[Markup]:
    counts, amounts, cards = findings.solution.astype(np.int64), spend(findings, columns), []
    for name, cells in columns.items():
        if name == findings.plan_column or not (sets := _sets(cells)):
            continue
        taken = [int(counts[items].sum()) for items in sets.values()]
        sums = [[math.fsum(row[items] * counts[items]) for items in sets.values()] for row in amounts.values()]
        sizes = np.maximum(sums[0] if sums else taken, 0)
        shares = sizes / (sizes.sum() or 1)
        shown = [_column(own, True) for own in sums]
        bars = [_drawing(_bar(100 * share / (shares.max() or 1))) for share in shares]
        rows = list(zip(sets, taken, *shown, (f"{share:.0%}" for share in shares), bars, strict=True))
        share = f"Share of {next(iter(amounts))}" if len(amounts) > 1 else "Share"
        kinds = ["", *["number"] * (len(amounts) + 2), "bar"]
        table = _table(["", "Items", *amounts, share, ""], kinds, [rows[k] for k in np.argsort(-sizes, kind="stable")])
        cards.append(_tag("section", _tag("h2", f"{'Spend' if amounts else 'Number of items'} by {name}"), table))
    return cards


def _column(cells: list[Any], is_amount: bool) -> list[str]:
    """Small numbers that are not known to be amounts, such as years and scores, stay as they are."""
    found = [cell for cell in cells if is_number(cell)]
    places = words.places_for(found)
    is_plain = not is_amount and all(abs(cell) < 10_000 for cell in found)
    if is_plain and all(round(cell, 1) == cell and abs(cell) < 100 for cell in found):
        places = min(places, 1)
    form = f".{places}f" if is_plain else f",.{places}f"
    return [format(cell, form) if is_number(cell) else text_of(cell).removesuffix(" 00:00:00") for cell in cells]


def _chosen(findings: Findings, columns: dict[str, list[Any]]) -> Markup:
    problem, items = findings.problem, np.flatnonzero(findings.solution).tolist()
    amounts, counts = addable(findings, columns), findings.solution[items].tolist()
    # Each column's texts end with that for the row of totals.
    names, shown = list(map(str, problem.items)), []
    named = [*(names[j] for j in items), "Total" if problem.quantities is None else "Total of all taken"]
    for name, cells in columns.items():
        own = [cells[j] for j in items]
        if list(map(text_of, cells)) == names:
            shown.append((name, "name", named))
        elif filled := [cell for cell in own if cell != ""]:
            is_numeric = all(map(is_number, filled))
            total: float | str = ""
            if is_numeric and name in amounts:
                total = math.fsum(cell * count for cell, count in zip(own, counts, strict=True) if cell != "")
            shown.append((name, "number" if is_numeric else "", _column([*own, total], name in amounts)))
    if not any(kind == "name" for _, kind, _ in shown):
        shown.insert(0, ("Item", "name", named))
    if problem.quantities is not None:
        shown.append(("Taken", "number", [f"{count:,}" for count in (*counts, sum(counts))]))
    shown.append((words.loss_heading(findings, "left out"), "number", [*_losses(findings, items), ""]))
    header, kinds, texts = zip(*shown, strict=True)
    *rows, totals = zip(*texts, strict=True)
    table = _table(header, kinds, rows, totals) if rows else _tag("p", "Nothing.")
    return _tag("section", _tag("h2", "In the plan"), table, kind="chosen wide" if len(header) > 12 else "chosen")
