"""Counts of cells, which the released replication notebooks call. Today's report judges findings instead."""

import pandas as pd

from bikp.study.claims import DEPENDS, NOT_TESTABLE, REPRODUCED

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


def headline(counts: pd.DataFrame) -> str:
    tally = ", ".join(f"{verdict} {count:,}" for verdict, count in counts.sum().items())
    return f"Verdicts on single cells, which are not independent: {tally}."
