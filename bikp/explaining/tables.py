"""An explanation as files: the input's rows with the answers beside them, or the page."""

import math
from pathlib import Path
from typing import Any

from bikp.explaining import words
from bikp.explaining.findings import Findings
from bikp.explaining.page import write_page
from bikp.io.write import write_rows


def write_explanation(findings: Findings, path: Path, title: str | None = None) -> None:
    if path.suffix.lower() == ".html":
        write_page(findings, path, title)
        return
    ours = findings.item_table()
    del ours["item"]
    if findings.is_given and findings.best_solution is not None:
        ours["best"] = findings.best_solution.tolist()
    ours = _ranges_last(ours)
    own: dict[str, list[Any]] = {}
    for name, cells in findings.columns().items():
        while name in ours or name in own:  # The input may be an earlier output.
            name += "_"
        own[name] = cells
    lines = [words.headline(findings), *words.judgement(findings), words.aim_in_words(findings)]
    lines.append(f"Of the losses and gains, {findings.status()}.")
    if not findings.complete:
        lines.append("Where `proved` is false, read the range in the columns that end in _at_least and _at_most.")
    if title:
        lines.insert(0, title)
    is_broken = [verdict.limit.use.is_broken for verdict in findings.verdicts]
    units = [verdict.limit.use.measure.unit for verdict in findings.verdicts]
    limits = list(findings.limit_table().items())
    limits.insert(3, ("unit", units))  # after `used` and `allowed`
    further = {
        "Limits": _rows(_ranges_last(dict(limits) | {"broken": is_broken})),
        "Summary": [[line] for line in lines],
    }
    write_rows(_rows(own | ours), path, "Items", further)


def _ranges_last(columns: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Formulas and scripts may find the others by position."""
    return dict(sorted(columns.items(), key=lambda column: column[0].endswith(("_at_least", "_at_most"))))


def _rows(columns: dict[str, list[Any]]) -> list[list[Any]]:
    return [list(columns), *([_plain(cell) for cell in row] for row in zip(*columns.values(), strict=True))]


def _plain(cell: Any) -> Any:
    """Neither a workbook nor JSON has numbers that are not finite."""
    if isinstance(cell, float):
        if not math.isfinite(cell):
            return None if math.isnan(cell) else str(cell)
        return int(cell) if cell.is_integer() else cell
    return None if cell == "" else cell
