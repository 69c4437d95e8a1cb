"""Gathers the verdicts of every notebook, for the replication report."""

import json
import re
from pathlib import Path

import pandas as pd

from bikp.study.claims import COLUMNS, NOT_TESTABLE, Claim, published
from bikp.study.judging import THEOREM
from bikp.study.paths import notice, own_files, shipped
from bikp.study.tables import labelled
from bikp.study.tallies import causes, headline, main_claims  # noqa: F401

STUDIES = {"cores": "Cores", "scatter": "Scatter search", "grouped": "Grouped items"}


def _saved(study: str, table: str, root: Path) -> dict[str, Path]:
    """Each notebook's file: the one under `root`, or else the committed one."""
    pattern = f"data/results/{study}/*/{table}.csv"
    committed, own = ({path.parent.name: path for path in own_files(base, pattern)} for base in (shipped(""), root))
    if table == "claims" and (missing := committed.keys() - own.keys()):
        notice(f"No run of {', '.join(sorted(missing))} in the output folder: reading the committed results.")
    return committed | own


def all_claims(study: str, root: Path) -> pd.DataFrame:
    """A row for each published claim."""
    claims = pd.concat(
        pd.read_csv(path, dtype=str).reindex(columns=COLUMNS).fillna("").assign(notebook=name)
        for name, path in _saved(study, "claims", root).items()
    )
    # Where two notebooks show a claim, the one that could judge it speaks.
    claims = claims.sort_values("verdict", key=lambda verdicts: verdicts == NOT_TESTABLE, kind="stable")
    claims = claims.drop_duplicates(list(Claim._fields)).set_index(list(Claim._fields))
    return claims.loc[[tuple(claim) for claim in published(study) if claim in claims.index]].reset_index()


def all_findings(study: str, root: Path) -> pd.DataFrame:
    """A row for each finding, with the notebook that holds its evidence."""
    saved = _saved(study, "findings", root).items()
    found = pd.concat(pd.read_csv(path, keep_default_na=False).assign(notebook=name) for name, path in saved)
    found = found.reindex(columns=found.columns.union(["paper", "see"], sort=False)).fillna("")
    found = found.reset_index(drop=True).sort_values("verdict", key=lambda own: own == NOT_TESTABLE, kind="stable")
    return found.drop_duplicates("key").sort_index()


def digest(found: pd.DataFrame, folder: str = "") -> str:
    """A list in Markdown: each claim and its verdict, which links to the evidence in a notebook of this folder."""
    found = found.sort_values("kind", key=lambda kinds: kinds != THEOREM, kind="stable")
    lines = []
    for own in found.to_dict("records"):
        paper = f" The paper: {own['paper']}." if own["paper"] else ""
        link = f"{folder}{own['notebook']}.ipynb#{own['key']}"
        lines.append(f"- {own['claim']}{paper}\\\n  [**{labelled(own['verdict'])}.**]({link}) {own['sentence']}")
    return "\n".join(lines)


def metrics(stage: str, root: Path) -> dict[str, float]:
    relative = f"data/results/{stage}.json"
    return json.loads((root / relative if (root / relative).exists() else shipped(relative)).read_bytes())


def false_alarms(root: Path) -> pd.DataFrame:
    return pd.concat(pd.read_csv(path) for study in STUDIES for path in _saved(study, "false_alarms", root).values())


def link(notebook: str) -> str:
    return f"[{notebook}]({notebook}.ipynb)"


def markdown(table: pd.DataFrame) -> str:
    """Unlike an HTML table, it keeps its links wherever a notebook is shown."""
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(re.sub(r"\|", r"\\|", str(cell)) for cell in row) + " |" for row in rows)
