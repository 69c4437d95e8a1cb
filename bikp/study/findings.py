"""Gathers the verdicts of every notebook, for the replication report."""

import json
import re
from pathlib import Path

import pandas as pd

from bikp.study.claims import DIFFERS, NOT_TESTABLE, REPRODUCED, Claim, published
from bikp.study.paths import own_files, shipped


def all_claims(study: str, root: Path) -> pd.DataFrame:
    """A row for each published claim, from the notebooks run under `root` or else the committed ones."""
    paths = {
        path.parent.name: path
        for base in (shipped(""), root)
        for path in own_files(base, f"data/results/{study}/*/claims.csv")
    }
    claims = pd.concat(
        pd.read_csv(path, dtype=str, keep_default_na=False).assign(notebook=name) for name, path in paths.items()
    )
    # Where two notebooks show a claim, the one that could judge it speaks.
    claims = claims.sort_values("verdict", key=lambda verdicts: verdicts == NOT_TESTABLE, kind="stable")
    claims = claims.drop_duplicates(list(Claim._fields)).set_index(list(Claim._fields))
    return claims.loc[[tuple(claim) for claim in published(study) if claim in claims.index]].reset_index()


def metrics(stage: str, root: Path) -> dict[str, float]:
    relative = f"data/results/{stage}.json"
    return json.loads((root / relative if (root / relative).exists() else shipped(relative)).read_bytes())


def causes(claims: pd.DataFrame) -> pd.DataFrame:
    """Claims gathered by their reason, whatever its p-value."""
    reasons = claims.reason.str.replace(r" \(p = [\d.]+\)| An F-test gives .*", "", regex=True)
    rows = []
    for reason, own in claims.groupby(reasons, sort=False):
        first = own.iloc[0]
        example = f"{first.row} {first.column}".strip() + f": paper {first.paper}, ours {first.ours}"
        rows.append(
            (len(own), ", ".join(own.source.unique()), example, reason, ", ".join(map(link, own.notebook.unique())))
        )
    return pd.DataFrame(rows, columns=["claims", "where", "for example", "why", "notebook"])


def headline(counts: pd.DataFrame) -> str:
    """The sentence that the README repeats."""
    totals = counts.sum()
    return (
        f"Of the papers' {totals.sum():,} numbers and claims, {totals[REPRODUCED]:,} are reproduced, "
        f"{totals[DIFFERS]:,} differ and {totals[NOT_TESTABLE]:,} are not testable."
    )


def link(notebook: str) -> str:
    return f"[{notebook}]({notebook}.ipynb)"


def markdown(table: pd.DataFrame) -> str:
    """Unlike an HTML table, it keeps its links wherever a notebook is shown."""
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(re.sub(r"\|", r"\\|", str(cell)) for cell in row) + " |" for row in rows)
