"""A plan as one page to print. It has no script and loads nothing. ElementTree escapes all text."""

import os
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any, Protocol
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from bikp.grouped.problem import GroupedKnapsack
from bikp.io.atomic import replacing
from bikp.io.column import text_of
from bikp.knapsack import counted, enumerated
from bikp.support.scaling import percent
from bikp.support.trust import DOUBT, NEARLY_BEST

SHORT = 25  # A table of up to this many rows is kept on one sheet.


class ScheduledPlan(Protocol):
    """What the page reads of a `Plan`."""

    problem: GroupedKnapsack
    knapsack_of: np.ndarray
    chosen: np.ndarray
    loads: np.ndarray
    reward: float
    bound: float
    excess: float
    gap: float
    optimal: bool
    cut_short: bool


class _Column:
    def __init__(self, header: str, texts: list[str], kind: str = "") -> None:
        self.header, self.texts, self.kind = header, texts, kind
        self.width = 3 + min(max(map(len, [header, *texts])), 40)  # The same in every table, so that they line up.


def write_schedule(plan: ScheduledPlan, path: str | os.PathLike[str]) -> None:
    problem, page = plan.problem, Element("html", lang="en")
    head, body = _add(page, "head"), _add(page, "body")
    SubElement(head, "meta", charset="utf-8")
    SubElement(head, "meta", name="viewport", content="width=device-width, initial-scale=1")
    _add(head, "title", "Schedule")
    _add(head, "style", (files("bikp.drawing") / "schedule.css").read_text("utf-8"))
    _add(body, "h1", "Schedule")
    _add(body, "p", f"Reward {_text(plan.reward)}: {_proof(plan)}.", "lead")
    for line in _facts(plan):
        _add(body, "p", line)

    columns = _columns(problem)
    loads, capacities = (np.atleast_2d(own).T.tolist() for own in (plan.loads, problem.capacities))
    for k, title in enumerate(problem.knapsack_names or [f"Knapsack {k + 1}" for k in range(len(loads))]):
        section = _section(body, _text(title))
        for resource, used, most in zip(problem.resources, loads[k], capacities[k], strict=True):
            _add_load(section, resource, used, most)
        _add_table(section, columns, np.flatnonzero(plan.knapsack_of == k).tolist())
    _add_table(_section(body, "Left out"), columns, np.flatnonzero(plan.knapsack_of < 0).tolist())
    if skipped := _skipped(problem.columns):
        section = _section(body, "Skipped rows")
        _add(section, "p", "These were not read as items: totals, notes, or the rows of an incomplete group.")
        _add_table(section, skipped, range(len(skipped[0].texts)))

    with replacing(Path(path).expanduser()) as temporary:
        text = tostring(page, encoding="unicode", method="html")
        temporary.write_text(f"<!doctype html>\n{text}\n", "utf-8", "backslashreplace")


def _proof(plan: ScheduledPlan) -> str:
    if plan.excess > 0:
        over = f"over capacity by up to {_text(plan.excess)}"
        if plan.optimal:
            return f"{over}, and proved best for that excess"
        return f"{over}; no plan that fits earns more than {_text(plan.bound)}"
    if plan.optimal:
        return "proved best"
    if plan.gap <= DOUBT:
        return NEARLY_BEST
    gap = f", so nothing is more than {percent(plan.gap)} better" * (plan.reward > 0)
    return f"not proved best; the best is at most {_text(plan.bound)}{gap}"


def _facts(plan: ScheduledPlan) -> list[str]:
    problem, placed = plan.problem, plan.knapsack_of >= 0
    lines = ["The search was stopped early."] * (plan.cut_short and not plan.optimal)
    groups = f"{plan.chosen.sum():,} of {counted(len(plan.chosen), 'group')}"
    lines.append(f"In the plan: {groups}, with {placed.sum():,} of {counted(len(placed), 'item')}.")
    if problem.apart:
        lines.append("Rule: no two items of a group share a knapsack.")
    if problem.only is not None and (kept := int((~problem.only.all(axis=1)).sum())):
        lines.append(f"Rule: {counted(kept, 'item')} may go only in some of the knapsacks.")
    if required := [str(problem.group_names[group]) for group in np.flatnonzero(problem.required)]:
        lines.append(f"Required: {enumerated(required)}.")
    return lines


def _text(cell: Any) -> str:
    """No thousands separators: a number may be a year or a room."""
    return f"{cell:.15g}" if isinstance(cell, float) else text_of(cell).removesuffix(" 00:00:00")


def _columns(problem: GroupedKnapsack) -> list[_Column]:
    """The user's own, or else what the problem knows."""
    named: list[tuple[Any, Any]] = list((problem.columns or {}).items()) or [
        ("item", problem.items),
        ("group", [problem.group_names[group] for group in problem.groups]),
        *zip(problem.resources, np.atleast_2d(problem.weights).tolist(), strict=True),
    ]
    return [
        _Column(str(header), list(map(_text, cells)), "number" * (k > 0 and all(map(_is_amount, cells))))
        for k, (header, cells) in enumerate(named)
    ]


def _is_amount(cell: Any) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and not cell)


def _skipped(columns: Any) -> list[_Column]:
    """Columns that come from a reader also know its table, and which of the rows are items."""
    if not hasattr(columns, "table") or not (rows := sorted(set(range(len(columns.table.rows))) - set(columns.rows))):
        return []
    numbers = _Column("row", [str(columns.table.rows[row].number) for row in rows])
    return [numbers, *(_Column(own.name, [_text(own.cells[row]) for row in rows]) for own in columns.table.columns)]


def _add(parent: Element, name: str, text: str = "", kind: str = "") -> Element:
    element = SubElement(parent, name, {"class": kind} if kind else {})
    element.text = text
    return element


def _section(body: Element, title: str) -> Element:
    section = _add(body, "section")
    _add(section, "h2", title)
    return section


def _add_load(section: Element, resource: Any, used: float, most: float) -> None:
    bar = SubElement(_add(section, "p", kind="over" * (used > most)), "svg", {"aria-hidden": "true"})
    for kind, share in (("room", 1), ("used", used / (max(used, most) or 1))):
        SubElement(bar, "rect", {"class": kind}, width=f"{share:.1%}", height="100%")
    bar.tail = f"{resource}: {_text(used)} of {_text(most)}" + ", over capacity" * (used > most)


def _add_table(section: Element, columns: list[_Column], rows: Sequence[int]) -> None:
    if not rows:
        _add(section, "p", "Nothing.")
        return
    if len(rows) > SHORT:
        section.set("class", "long")
    table = _add(section, "table")
    header, lines = _add(_add(table, "thead"), "tr"), _add(table, "tbody")
    total = sum(column.width for column in columns)
    for column in columns:
        _add(header, "th", column.header, column.kind).set("style", f"width: {column.width / total:.1%}")
    for row in rows:
        line = _add(lines, "tr")
        for column in columns:
            _add(line, "td", column.texts[row], column.kind)
