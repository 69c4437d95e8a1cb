"""What the papers say, from `data/published/`: their claims in words, and their values as printed."""

from functools import cache
from typing import Any, NamedTuple

import pandas as pd
import yaml

from bikp.study.paths import shipped

CELL_COLUMNS = ["source", "row", "column", "paper", "ours", "difference", "agrees"]


class Claim(NamedTuple):
    """Where a value is printed: a line of `data/published/<study>.csv`."""

    source: str
    row: str
    column: str = ""


@cache
def published(study: str) -> dict[Claim, str]:
    """The paper's values, as printed. Those in a column "instances" are its settings, and no claims."""
    path = shipped(f"data/published/{study}.csv")
    if not path.exists():
        return {}  # Not every report replicates a paper.
    table = pd.read_csv(path, dtype=str, keep_default_na=False)
    return {Claim(source, row, column): value for source, row, column, value in table.itertuples(index=False)}


def claims_in_words(study: str) -> dict[str, dict[str, Any]]:
    """By the key of each finding: its `source`, its `claim`, and perhaps the `paper`'s value, `kind` and `main`."""
    path = shipped(f"data/published/{study}_claims.yaml")
    return yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else {}


def paper_value(study: str, *cell: str) -> float:
    return float(published(study)[Claim(*cell)])


def decimals(study: str, cell: Claim) -> int:
    """Papers drop trailing zeros, so a value has as many decimals as the most in its column."""
    values = published(study)
    column = [text for other, text in values.items() if cell.column and other.column == cell.column]
    if set(column) == {"0"}:  # That shows no precision, so the rest of its table must.
        column = [text for other, text in values.items() if other.source == cell.source]
    return max(len(text.partition(".")[2]) for text in column or [values[cell]])


def printed_range(study: str, cell: Claim) -> tuple[float, float]:
    """What rounds to the printed value."""
    value, half = paper_value(study, *cell), 0.5000001 / 10 ** decimals(study, cell)
    return value - half, value + half


def row_name(table: pd.DataFrame, label: Any) -> str:
    """A number stands in the paper with its name, as in "n = 100"."""
    return label if isinstance(label, str) else f"{table.index.names[0]} = {label}"


def beside(study: str, source: str, table: pd.DataFrame) -> pd.DataFrame:
    """A row for each value of ours that the paper's table has too. It `agrees` if it does to the printed digit.

    >>> ours = pd.DataFrame({"mean T": [125.0]}, pd.Index([100], name="n"))
    >>> beside("cores", "Table 2", ours)[["paper", "ours", "agrees"]].to_numpy().tolist()
    [['124.9', 125.0, False]]
    """
    rows = []
    for label, values in table.astype(object).iterrows():
        for column, ours in values.dropna().items():
            cell = Claim(source, row_name(table, label), column)
            if cell not in published(study) or column == "instances":
                continue
            text = published(study)[cell]
            if isinstance(ours, str):
                rows.append((*cell, text, ours, float("nan"), ours == text))
            else:
                least, most = printed_range(study, cell)
                difference = round(ours - float(text), decimals(study, cell))
                rows.append((*cell, text, ours, difference, bool(least <= ours <= most)))
    return pd.DataFrame(rows, columns=CELL_COLUMNS).astype({"agrees": bool})
