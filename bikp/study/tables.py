"""Findings as HTML: coloured, and with a mark for those who cannot see the colour."""

from html import escape

import pandas as pd

from bikp.study.verdicts import DEPENDS, DIFFERS, INCONCLUSIVE, MISPRINT, NO_VERDICT, NOT_TESTABLE, REPRODUCED

# Each verdict's mark and tint. Any other verdict counts the parts that hold.
LOOKS = {
    REPRODUCED: ("✓", "#d9eaf6"),
    DEPENDS: ("?", "#fdf3c8"),
    INCONCLUSIVE: ("≈", "#e9e2f0"),
    DIFFERS: ("✗", "#f8d5bd"),
    MISPRINT: ("✎", "#f1f1f1"),
    NOT_TESTABLE: ("·", "#f1f1f1"),
    NO_VERDICT: ("·", "#f1f1f1"),
}
IN_PART = "◐", "#e3f1ec"


def labelled(verdict: str) -> str:
    return f"{LOOKS.get(verdict, IN_PART)[0]} {verdict.capitalize()}"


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
        tint = LOOKS.get(verdict, IN_PART)[1]
        style = f"display:flex;flex-wrap:wrap;gap:.4em 1em;background:{tint};color:#222;padding:.5em .8em;margin:.6em 0"
        rows.append(f'<div id="{finding["key"]}" class="finding" style="{style}">{row}</div>')
    return "\n".join(rows)


def folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"
