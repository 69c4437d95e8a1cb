"""What one report found, and what all of them found together."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bikp.study.paths import notice, own_files, shipped
from bikp.study.released.tallies import causes, false_alarms, headline, link, main_claims, markdown  # noqa: F401
from bikp.study.tables import labelled
from bikp.study.verdicts import NOT_TESTABLE, REPRODUCED, Claim, Outcome, published
from bikp.study.verdicts.published import claims_in_words
from bikp.support.errors import InputError

STUDIES = {"cores": "Cores", "scatter": "Scatter search", "grouped": "Grouped items"}
EXPERIMENT, THEOREM, EXAMPLE = "experiment", "theorem", "worked example"
# Of claims.csv. Earlier releases filled all of them.
CELL_COLUMNS = ["source", "row", "column", "paper", "ours", "interval", "p", "verdict", "weak", "reason"]
CELL_COLUMNS += ["margin", "finding"]


class Evidence:
    """One report's findings, and the single values that it laid beside the paper's."""

    def __init__(self, study: str) -> None:
        self.study = study
        self.findings: dict[str, dict[str, Any]] = {}
        self.cells: dict[Claim, dict[str, str]] = {}

    def state(self, key: str, outcome: Outcome, see: str = "", reading: str = "", cause: str = "") -> None:
        """Record our outcome beside the claim that has this key."""
        if not (claim := claims_in_words(self.study).get(key)):
            raise InputError(f"there is no claim {key!r}: add it to data/published/{self.study}_claims.yaml")
        self.findings[key] = {
            "key": key,
            "source": claim["source"],
            "claim": claim["claim"],
            "ours": outcome.ours,
            "verdict": outcome.verdict,
            "sentence": outcome.ours,  # In files of earlier releases the two differ.
            "kind": claim.get("kind", EXPERIMENT),
            "main": claim.get("main", False),
            "reading": reading,
            "cause": "" if outcome.verdict == NOT_TESTABLE else cause,
            "paper": str(claim.get("paper", "")),
            "see": see,
        }

    def record(self, cell: Claim, ours: Any, verdict: str, reason: str) -> None:
        text = f"{ours:.8g}" if isinstance(ours, float | np.floating) else str(ours)
        values = {"paper": published(self.study)[cell], "ours": text, "verdict": verdict}
        values["reason"] = "" if verdict == REPRODUCED else reason
        self.cells[cell] = dict.fromkeys(CELL_COLUMNS, "") | cell._asdict() | values


def _saved(study: str, table: str, root: Path) -> dict[str, Path]:
    """Each notebook's file: the one under `root`, or else the committed one."""
    pattern = f"data/results/{study}/*/{table}.csv"
    committed, own = ({path.parent.name: path for path in own_files(base, pattern)} for base in (shipped(""), root))
    if table == "findings" and (missing := committed.keys() - own.keys()):
        notice(f"No run of {', '.join(sorted(missing))} in the output folder: reading the committed results.")
    return committed | own


def all_findings(study: str, root: Path) -> pd.DataFrame:
    """A row for each finding, with the notebook that holds its evidence."""
    saved = _saved(study, "findings", root).items()
    found = pd.concat(pd.read_csv(path, keep_default_na=False).assign(notebook=name) for name, path in saved)
    found = found.reindex(columns=found.columns.union(["paper", "see"], sort=False)).fillna("")
    # Where two notebooks state a finding, the one that could judge it speaks.
    found = found.reset_index(drop=True).sort_values("verdict", key=lambda own: own == NOT_TESTABLE, kind="stable")
    places = {key: place for place, key in enumerate(claims_in_words(study))}
    return found.drop_duplicates("key").sort_values("key", key=lambda keys: keys.map(places), kind="stable")


def all_claims(study: str, root: Path) -> pd.DataFrame:
    """A row for each published value that a report laid beside ours, and then one for each main finding."""
    saved = _saved(study, "claims", root).items()
    cells = pd.concat(pd.read_csv(path, dtype=str).assign(notebook=name) for name, path in saved)
    cells = cells.reindex(columns=[*CELL_COLUMNS, "notebook"]).fillna("")
    cells = cells.sort_values("verdict", key=lambda verdicts: verdicts == NOT_TESTABLE, kind="stable")
    cells = cells.drop_duplicates(list(Claim._fields)).set_index(list(Claim._fields))
    cells = cells.loc[[tuple(cell) for cell in published(study) if cell in cells.index]].reset_index()
    main = all_findings(study, root).query("main").rename(columns={"claim": "row", "key": "finding", "cause": "reason"})
    return pd.concat([cells, main.reindex(columns=cells.columns).assign(column="main finding")]).fillna("")


def digest(found: pd.DataFrame, folder: str = "") -> str:
    """A list in Markdown: each claim and its verdict, which links to the evidence in a notebook of this folder."""
    lines = []
    for own in found.to_dict("records"):
        paper = f" The paper: {own['paper']}." if own["paper"] else ""
        address = f"{folder}{own['notebook']}.ipynb#{own['key']}"
        lines.append(f"- {own['claim']}{paper}\\\n  [**{labelled(own['verdict'])}.**]({address}) {own['sentence']}")
    return "\n".join(lines)


def metrics(stage: str, root: Path) -> dict[str, float]:
    relative = f"data/results/{stage}.json"
    return json.loads((root / relative if (root / relative).exists() else shipped(relative)).read_bytes())
