"""What released first pages take from `findings`, which hands these names on."""

import re
from pathlib import Path

import pandas as pd

from bikp.study.paths import own_files


def causes(claims: pd.DataFrame) -> pd.DataFrame:
    """Claims gathered by the name of their reason, with the evidence for the first of each."""
    rows = []
    for cause, own in claims.groupby(claims.reason.str.split(":").str[0].str.rstrip("."), sort=False):
        first = own.iloc[0]
        example = f"{first.row} {first.column}".strip() + f": paper {first.paper}, ours {first.ours}."
        evidence = first.reason.partition(": ")[2]
        where = ", ".join(
            f"[{source}]({book}.ipynb)" for source, book in own.groupby("source", sort=False).notebook.first().items()
        )
        rows.append((cause, len(own), where, f"{example} {evidence[:1].upper()}{evidence[1:]}"))
    return pd.DataFrame(rows, columns=["cause", "claims", "where", "for example"])


def main_claims(claims: pd.DataFrame, study: str) -> pd.DataFrame:
    main = claims[(claims.study == study) & (claims.column == "main finding")]
    answers = "**" + main.verdict.str.capitalize() + ":** " + main.ours
    return pd.DataFrame({"The paper's claim": main.row.to_numpy(), "Did it hold?": answers.to_numpy()})


def headline(counts: pd.DataFrame) -> str:
    tally = ", ".join(f"{verdict} {count:,}" for verdict, count in counts.sum().items())
    return f"Verdicts on single cells, which are not independent: {tally}."


def false_alarms(root: Path) -> pd.DataFrame:
    """Those that an earlier release saved under `root`."""
    saved = [pd.read_csv(path) for path in own_files(root, "data/results/*/*/false_alarms.csv")]
    return pd.concat(saved) if saved else pd.DataFrame(columns=["source", "statistic", "rate"])


def false_alarm_sentence(alarms: pd.DataFrame) -> str:
    if alarms.empty:
        return "**False alarms** are counted by the project's tests, on samples whose truth is known."
    return f"**False alarms.** A part of our own sample was called different in {alarms.rate.mean():.1%} of the trials."


def link(notebook: str) -> str:
    return f"[{notebook}]({notebook}.ipynb)"


def markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(re.sub(r"\|", r"\\|", str(cell)) for cell in row) + " |" for row in rows)
