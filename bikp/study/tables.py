"""Verdicts as HTML tables: coloured, with a mark for those who cannot see the colour, and never wrapped."""

from collections.abc import Iterable
from html import escape
from typing import Any

import pandas as pd

from bikp.study.claims import DEPENDS, DIFFERS, INCONCLUSIVE, MARKS, NOT_TESTABLE, REPRODUCED
from bikp.study.verdicts import MISPRINT, NO_VERDICT

TINTS = {
    REPRODUCED: "#d9eaf6",
    DEPENDS: "#fdf3c8",
    INCONCLUSIVE: "#e9e2f0",
    DIFFERS: "#f8d5bd",
    NOT_TESTABLE: "#f1f1f1",
}


def _cell(content: str, verdict: str = "", tag: str = "td", wrap: bool = False) -> str:
    style = "min-width:16em" if wrap else "white-space:nowrap"
    tint = f";background:{TINTS[verdict]};color:#222" if verdict else ""
    return f'<{tag} style="text-align:left;{style}{tint}">{content}</{tag}>'


def _table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = ["".join(_cell(escape(name), tag="th") for name in header), *map("".join, rows)]
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _mark(entry: Any) -> str:
    return MARKS[entry.verdict]


def key() -> str:
    parts = [(MARKS[verdict], verdict, verdict) for verdict in TINTS]
    spans = (
        f'<span style="background:{TINTS[v]};color:#222;padding:0 .3em">{mark} {text}</span>' for mark, text, v in parts
    )
    return f"<p><small>Each cell has our value above the paper's. {' '.join(spans)}</small></p>"


def side_by_side(entries: pd.DataFrame) -> str:
    """In the paper's shape."""
    cells = {
        (e.row, e.column): _cell(f"{escape(e.ours)} {_mark(e)}<br><small>{escape(e.paper)}</small>", e.verdict)
        for e in entries.itertuples()
    }
    columns = entries.column.unique()
    rows = (
        [_cell(escape(row), tag="th"), *(cells.get((row, c), "<td></td>") for c in columns)]
        for row in entries.row.unique()
    )
    return _table(["", *columns], rows)


def in_the_papers_shape(entries: pd.DataFrame) -> pd.DataFrame:
    """Our value, and the paper's in brackets."""
    texts = entries.assign(text=entries.ours + " (" + entries.paper + ")")
    table = texts.pivot(index="row", columns="column", values="text")
    return table.loc[entries.row.unique(), entries.column.unique()].fillna("").rename_axis(index=None, columns=None)


def listing(entries: pd.DataFrame) -> str:
    """A row for each claim, without the columns that are empty."""
    table = entries.assign(claim=(entries.row + ": " + entries.column).str.removesuffix(": "))
    names = [name for name in ("claim", "paper", "ours", "interval", "verdict", "reason") if (table[name] != "").any()]
    names = ["source"] * (entries.source.nunique() > 1) + names

    def cell(entry: Any, name: str) -> str:
        text = str(getattr(entry, name))
        return _cell(f"{_mark(entry)} {text}", text) if name == "verdict" else _cell(escape(text), wrap=len(text) > 36)

    return _table(names, ([cell(entry, name) for name in names] for entry in table.itertuples()))


def labelled(verdict: str) -> str:
    """With its mark. Any verdict that is not listed counts the parts that hold."""
    marks = MARKS | {MISPRINT: "✎", NO_VERDICT: "·"}
    return f"{marks.get(verdict, '◐')} {verdict.capitalize()}"


def anchor(name: str) -> str:
    """Where a finding's link to a table or figure lands."""
    return f'<span id="see-{name}"></span>'


def cards(findings: pd.DataFrame) -> str:
    """Each finding as a row of claim, paper, ours and verdict, with its cause below. A narrow screen wraps it."""
    rows = []
    for finding in findings.to_dict("records"):
        verdict, see = finding["verdict"], finding.get("see")
        evidence = f'<br><a href="{see}">See {see.partition("#see-")[2].replace("_", " ")}</a>' if see else ""
        cells = [
            (3, f"<b>Claim</b> ({escape(finding['source'])})<br>{escape(finding['claim'])}"),
            (1, f"<b>The paper</b><br>{escape(finding.get('paper') or 'in words')}"),
            (3, f"<b>Ours</b><br>{escape(finding['sentence'])}"),
            (1, f"<b>{labelled(verdict)}</b>{evidence}"),
        ]
        row = "".join(f'<div style="flex:{width} 1 {4 + 3 * width}em">{cell}</div>' for width, cell in cells)
        notes = {"Evidence": finding["ours"], "Reading": finding["reading"], "Cause": finding["cause"]}
        for label, note in notes.items():
            if note and note != finding["sentence"]:
                row += f'<div style="flex:1 1 100%"><b>{label}.</b> {escape(note)}</div>'
        tint = TINTS.get(verdict, TINTS[NOT_TESTABLE] if verdict in (MISPRINT, NO_VERDICT) else "#e3f1ec")
        style = f"display:flex;flex-wrap:wrap;gap:.4em 1em;background:{tint};color:#222;padding:.5em .8em;margin:.6em 0"
        rows.append(f'<div id="{finding["key"]}" class="finding" style="{style}">{row}</div>')
    return "\n".join(rows)


def folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"
