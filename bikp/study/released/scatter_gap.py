"""What released notebooks take from `beyond.gap_analysis`, and on the gap from `book.new_results`."""

import pandas as pd

from bikp.study.findings import markdown
from bikp.study.scatter.gap_analysis import (  # noqa: F401
    headlines,
    multipliers_figure,
    multipliers_table,
    pairs_table,
    split_figure,
    split_table,
)


def sample_in_words(summary: pd.DataFrame) -> str:
    counts = summary.groupby(["size", "constraints", "exact", "capacity_ratio"])["index"].nunique()
    return markdown(counts.reset_index(name="instances"))


def split_in_words(summary: pd.DataFrame) -> str:
    return markdown(split_table(summary)["search's share, %"].unstack().reset_index())


def multipliers_in_words(summary: pd.DataFrame) -> str:
    return markdown(pairs_table(summary)["smaller shortfall in"].unstack().reset_index())
