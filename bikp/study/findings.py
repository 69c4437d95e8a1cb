"""Gathers the verdicts of every notebook, for the replication report."""

import json
import re
from pathlib import Path

import pandas as pd

from bikp.study.claims import COLUMNS, DEPENDS, DIFFERS, NOT_TESTABLE, REPRODUCED, Claim, published
from bikp.study.paths import own_files, shipped

STUDIES = {"cores": "Cores", "scatter": "Scatter search", "grouped": "Grouped items"}
# Each paper's main claims, with a pattern for the entries that bear on them.
MAIN_CLAIMS = {
    "Cores": {
        "An efficient solution's core is a small share of the items (types 1 to 4).": r"Table (?:7|8|9|10): .*all mean",
        "Cores are much larger when the criteria conflict (type 5), by the amounts given.": r"Table 11: .*all mean",
        "Supported solutions have the smaller cores.": "have smaller cores",
        "As a share of the items, cores shrink as problems grow.": "shrinks as n grows",
    },
    "Scatter search": {
        "BCSS dominates every point of SPEA.": "every point of SPEA",
        "BCSS dominates every point of MOGLS.": "every point of MOGLS",
        "On large instances its mean gap to the upper frontier stays within the stated percentage.": "Every size has",
        "The gaps are those of Table II.": "average: mean gap",
    },
    "Grouped items": {
        "Each algorithm's overflow has a guarantee, and the guarantees are tight.": "Table 2|Figures 7",
        "In practice the overflow falls with each constraint that is added.": "R0: The excess falls",
        "Heuristic 1 reaches the stated shares of the best reward.": "R0: Reward ratio",
        "Its best share drops when rewards are not the weights.": "Best's reward ratio drops",
    },
}


def _saved(study: str, table: str, root: Path) -> dict[str, Path]:
    """Each notebook's file: the one under `root`, or else the committed one."""
    pattern = f"data/results/{study}/*/{table}.csv"
    return {path.parent.name: path for base in (shipped(""), root) for path in own_files(base, pattern)}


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


def metrics(stage: str, root: Path) -> dict[str, float]:
    relative = f"data/results/{stage}.json"
    return json.loads((root / relative if (root / relative).exists() else shipped(relative)).read_bytes())


def causes(claims: pd.DataFrame) -> pd.DataFrame:
    """Claims gathered by the name of their reason, with the evidence for the first of each."""
    rows = []
    for cause, own in claims.groupby(claims.reason.str.partition(":")[0].str.rstrip("."), sort=False):
        first = own.iloc[0]
        example = f"{first.row} {first.column}".strip() + f": paper {first.paper}, ours {first.ours}."
        evidence = first.reason.partition(": ")[2]
        where = ", ".join(
            f"[{source}]({book}.ipynb)" for source, book in own.groupby("source", sort=False).notebook.first().items()
        )
        rows.append((cause, len(own), where, f"{example} {evidence[:1].upper()}{evidence[1:]}"))
    return pd.DataFrame(rows, columns=["cause", "claims", "where", "for example"])


def answer(claims: pd.DataFrame) -> str:
    """Whether a main claim held up, from the entries that bear on it."""
    judged = claims[claims.verdict != NOT_TESTABLE]
    if not len(judged):
        return "Not tested"
    held, depending = ((judged.verdict == verdict).sum() for verdict in (REPRODUCED, DEPENDS))
    if 2 * depending >= len(judged):
        return f"**Depends on the reading:** {depending} of {len(judged)} values hold only under another one"
    if len(judged) > 1:
        word = "Yes" if held >= 0.9 * len(judged) else "Partly" if held >= len(judged) / 3 else "No"
        return f"**{word}:** {held} of {len(judged)} values hold"
    claim = judged.iloc[0]
    word = "Yes" if held else "Up to chance" if claim.reason.startswith("Chance") else "No"
    return f"**{word}:** " + (claim.ours if claim.paper == "stated" else f"ours is {claim.ours}, against {claim.paper}")


def main_claims(claims: pd.DataFrame, study: str) -> pd.DataFrame:
    own = claims[claims.study == study]
    names = own.source + ": " + own.row + ": " + own.column
    rows = [(text, answer(own[names.str.contains(pattern)])) for text, pattern in MAIN_CLAIMS[study].items()]
    return pd.DataFrame(rows, columns=["The paper's claim", "Did it hold?"])


def false_alarms(root: Path) -> pd.DataFrame:
    return pd.concat(pd.read_csv(path) for study in STUDIES for path in _saved(study, "false_alarms", root).values())


def headline(counts: pd.DataFrame) -> str:
    """The sentence that the README repeats."""
    totals = counts.sum()
    return (
        f"Of the papers' {totals.sum():,} numbers and claims, {totals[REPRODUCED]:,} are reproduced, "
        f"{totals[DEPENDS]:,} depend on the reading, {totals[DIFFERS]:,} differ and {totals[NOT_TESTABLE]:,} are not "
        "testable."
    )


def link(notebook: str) -> str:
    return f"[{notebook}]({notebook}.ipynb)"


def markdown(table: pd.DataFrame) -> str:
    """Unlike an HTML table, it keeps its links wherever a notebook is shown."""
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(re.sub(r"\|", r"\\|", str(cell)) for cell in row) + " |" for row in rows)
