"""What released notebooks take from `book.cores_beyond` and `beyond.growth_report`."""

import pandas as pd

from bikp.study.cores.beyond_figures import (  # noqa: F401
    IN_ITEMS,
    IN_PERCENT,
    against_core_size,
    by_criteria,
    draw_laws,
    draw_rule,
    growth,
)
from bikp.study.cores.growth_laws import ranked_laws
from bikp.study.cores.measure import ratio_of
from bikp.study.released.tallies import markdown

FOUND, TIME = "found %", "time / exact"


def approximation_means(results: dict[str, pd.DataFrame]) -> pd.DataFrame:
    runs = results["summary"].merge(results["timings"])
    runs[FOUND] = 100 * runs.true_points / runs.exact_points
    runs[TIME] = runs.seconds / runs.exact_seconds
    return runs.groupby(["kind", "weighted_sums", "core_size"])[[FOUND, TIME]].mean()


def large_cores(main: pd.DataFrame, large: pd.DataFrame) -> pd.DataFrame:
    """Type 1's mean core by size, from two histograms. The first is left out if it has another capacity."""
    rows = pd.concat([main, large] if ratio_of(main) == ratio_of(large) else [large]).query("kind == 1")
    rows = rows.drop_duplicates(["size", "index", "seed", "core"])
    rows["solutions"] = rows.supported + rows.non_supported
    rows["total"] = rows.core * rows.solutions
    sizes = rows.groupby("size").agg(
        instances=("index", "nunique"), solutions=("solutions", "sum"), total=("total", "sum")
    )
    sizes[IN_ITEMS] = sizes.pop("total") / sizes.solutions
    sizes[IN_PERCENT] = 100 * sizes[IN_ITEMS] / sizes.index
    return sizes


def criteria_table(runs: pd.DataFrame) -> pd.DataFrame:
    shares = runs.assign(core=100 * runs.mean_core / runs["size"], varying=100 * runs.sometimes_chosen / runs["size"])
    columns = {
        "efficient solutions": ("solutions", "mean"),
        IN_ITEMS: ("mean_core", "mean"),
        IN_PERCENT: ("core", "mean"),
        "its standard error": ("core", "sem"),
        "in some solutions but not all, % of n": ("varying", "mean"),
    }
    return shares.groupby(["criteria", "size"]).agg(**columns)


def growth_answer(summary: pd.DataFrame) -> str:
    return markdown(ranked_laws(summary).round(2).reset_index())


def rule_answer(summary: pd.DataFrame, check: pd.DataFrame, weighted_sums: int | None = None) -> str:
    return markdown(check.round(1).reset_index())
