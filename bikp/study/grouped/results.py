"""The raw rows of the study, joined so that a notebook can make a table of them in a line."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bikp.grouped.paper.heuristics import PERCENTAGES
from bikp.grouped.paper.instances import CAPACITY, VARIANTS
from bikp.study.experiment import Workspace
from bikp.study.grouped.measure import METHODS
from bikp.study.paths import notice
from bikp.study.verdicts import published
from bikp.support.scaling import check_choice

INSTANCE = ["variant", "index"]
NAMES = {
    "R0": "rewards equal to weights",
    "R1": "rewards that favour light groups",
    "R2": "rewards that favour heavy groups",
    "R3": "noisy rewards",
    "unequal": "unequal capacities",
}


class Results(NamedTuple):
    instances: pd.DataFrame  # a row for each variant and instance
    runs: pd.DataFrame  # for each of those and each method, with the instance's columns and the reward `ratio`
    plans: pd.DataFrame  # Heuristic 2's eleven for each instance


def load(report: Workspace, *variants: str) -> Results:
    """Comparisons are paired, so only the instances count that all these variants have."""
    for variant in variants:
        check_choice(variant, "variant", VARIANTS)
    loaded = {variant: report.load(variant) for variant in dict.fromkeys(variants)}
    sources = {name: own["summary"].filter(["seed", "digest", "capacities"]) for name, own in loaded.items()}
    for variant, source in sources.items():
        if not source.drop_duplicates().equals(sources[variants[0]].drop_duplicates()):
            notice(f"{variant} was run on other instances than {variants[0]}, and is left out.")
            del loaded[variant]
    count = min(len(own["summary"]) for own in loaded.values())
    summary, algorithms, timings, frontier = (
        pd.concat(own[name][own[name]["index"] < count] for own in loaded.values())
        for name in ("summary", "algorithms", "timings", "frontier")
    )
    instances = summary.set_index(INSTANCE)
    instances["gap"] = (instances.bound / instances.best_reward - 1).fillna(0).clip(lower=0)
    instances["exact_seconds"] = timings[timings.method == "exact"].set_index(INSTANCE).seconds
    runs = with_ratio(algorithms.merge(timings), instances)
    return Results(instances, runs, plans_of(frontier, instances))


def with_ratio(rows: pd.DataFrame, instances: pd.DataFrame) -> pd.DataFrame:
    """Where no group fits, the empty plan is optimal and counts as 1."""
    rows = rows.join(instances.drop(columns=list(rows), errors="ignore"), on=INSTANCE, how="inner")
    return rows.assign(ratio=(rows.heuristic_reward / rows.bound).fillna(1))


def load_ties(report: Workspace, instances: pd.DataFrame) -> pd.DataFrame | None:
    """Heuristic 1's runs with Gurobi's selections; None unless they were made on these instances."""
    ties = report.load_beside("R0_ties", "R0") if "R0" in instances.index.unique("variant") else None
    if not ties or is_edited(instances) or is_edited(ties["summary"]) or "algorithms" not in ties:
        return None
    rows = ties["algorithms"].assign(variant="R0")
    rows = with_ratio(rows[(rows.solver == "gurobi") & rows.seed.isin(instances.seed)], instances)
    return rows if len(rows) else None


def plans_of(frontier: pd.DataFrame, instances: pd.DataFrame) -> pd.DataFrame:
    """Heuristic 2's plans. One is `dominated` if another is better on both counts, and `weakly` if one may tie."""
    plans = frontier.join(instances.bound, on=INSTANCE, how="inner").reset_index(drop=True)
    excess, reward = (plans[column].to_numpy().reshape(-1, len(PERCENTAGES), 1) for column in ("excess", "reward"))
    less_excess, more_reward = excess - excess.swapaxes(1, 2), reward.swapaxes(1, 2) - reward
    ratio = (plans.reward / plans.bound).replace(np.inf, np.nan)
    return plans.assign(
        ratio=ratio,
        dominated=((less_excess > 0) & (more_reward > 0)).any(axis=2).ravel(),
        weakly=((less_excess >= 0) & (more_reward >= 0) & (less_excess + more_reward > 0)).any(axis=2).ravel(),
        # Rounded, or a plan on the line would fall to either side.
        beyond_line=(ratio - (1 + plans.excess / capacity_of(instances))).round(9),
    )


def by_method(runs: pd.DataFrame, column: str, best: str = "") -> pd.DataFrame:
    """A row for each instance and a column for each method. Best is the "min", "max" or "sum" of the paper's five."""
    table = runs.pivot(index=INSTANCE, columns="method", values=column)[runs.method.unique()].rename_axis(columns=None)
    if best:
        table.insert(len(METHODS), "Best", table[METHODS].agg(best, axis=1))
    return table


def percentiles(values: pd.DataFrame, levels: tuple[float, ...] = (0, 1, 5, 25, 50, 75, 95, 99, 100)) -> pd.DataFrame:
    """A row for each method, with its number of instances."""
    table = values.quantile(np.array(levels) / 100).T.rename(columns="{:.0%}".format)
    return pd.concat([values.count().rename("instances"), table], axis=1).rename_axis("method")


def is_edited(instances: pd.DataFrame) -> bool:
    """Whether the instances come from anything but the paper's recipe."""
    return bool(instances.filter(["edited", "file"]).notna().to_numpy().any())


def capacity_of(instances: pd.DataFrame) -> float:
    """Of a typical knapsack. The files of a run share their knapsacks."""
    return float(instances.mean_capacity.iloc[0]) if "mean_capacity" in instances else CAPACITY


def quotes(instances: pd.DataFrame, row: str) -> list[tuple[str, int, float]]:
    """The paper's method, percentile and value for a quantity of one variant. It says nothing about other instances."""
    return [
        (cell.column.rpartition(",")[0], int(cell.column.split()[-1]), float(value))
        for cell, value in published("grouped").items()
        if (cell.source, cell.row) == (instances.index[0][0], row) and not is_edited(instances)
    ]


def quoted(values: pd.DataFrame) -> dict[str, float]:
    """Each method's percentiles, under the names that `data/published/grouped.csv` uses."""
    return {f"{own}, percentile {q}": values[own].quantile(q / 100) for own in values for q in (1, 5, 25, 95, 99)}


def ratio_intervals(runs: pd.DataFrame) -> pd.DataFrame:
    """Percentiles of the reward over the bound, and over the best plan known. The true ones lie between."""
    known = np.maximum(runs.best_reward, runs.groupby(INSTANCE).heuristic_reward.transform("max"))
    runs = runs.assign(most=(runs.heuristic_reward / known).fillna(1))
    least, most = (percentiles(by_method(runs, end, "max"), (1, 5, 25, 50, 75)) for end in ("ratio", "most"))
    ranges = least.iloc[:, 1:].map("{:.3f}".format) + "–" + most.iloc[:, 1:].map("{:.3f}".format)
    return least[["instances"]].join(ranges)


def main_curve(ratio: pd.DataFrame) -> pd.DataFrame:
    """For `dvc plots`: percentiles of Heuristic 1's reward ratio, with a line for each algorithm."""
    rows = [(q, ratio[method].quantile(q / 100), method) for method in ratio for q in (1, *range(5, 101, 5))]
    return pd.DataFrame(rows, columns=["percentile", "reward_ratio", "method"])


def where_quoted(ours: dict[str, dict[str, float]], instances: pd.DataFrame) -> pd.DataFrame:
    """Those of one variant's values that the paper quotes too, in the shape that `Report.beside_paper` takes."""
    variant, cells = instances.index[0][0], published("grouped")
    whose = f"{'yours' if is_edited(instances) else 'ours'}, {len(instances):,} instances"
    rows = {
        (row, whose): {column: value for column, value in values.items() if (variant, row, column) in cells}
        for row, values in ours.items()
    }
    table = pd.DataFrame.from_dict({row: values for row, values in rows.items() if values}, orient="index")
    return table.rename_axis(["quantity", "whose"])
