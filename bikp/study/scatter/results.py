"""The raw rows of the scatter search study, labelled with whose they are, and the paper's values in their shape."""

import numpy as np
import pandas as pd

from bikp.scatter.instances import CAPACITY_RATIO
from bikp.scatter.multipliers import NORM, PAPERS_NORM
from bikp.study.beside import AUTHORS
from bikp.study.scatter.measure import ITERATIONS, MULTIPLIER_ITERATIONS, REFERENCE_SIZE
from bikp.study.verdicts import published

FRESH = "ours, fresh instances"
# The columns of Table II, and their names in the raw rows.
COLUMNS = {
    "points": "points",
    "mean gap": "gap_mean",
    "max gap": "gap_max",
    "min gap": "gap_min",
    "gap STD": "gap_std",
    "STD-C": "std_c",
    "STD-D": "std_d",
}
PAPERS_SETTINGS = {
    "capacity_ratio": CAPACITY_RATIO,
    "norm": PAPERS_NORM,
    "iterations": ITERATIONS,
    "reference_size": REFERENCE_SIZE,
    "multiplier_iterations": MULTIPLIER_ITERATIONS,
    "edited": False,
}


def whose(row: pd.Series) -> str:
    """The sample that a row belongs to, with every setting that is not the paper's."""
    is_authors = "seed" not in row or row.get("source") == "original"
    sample = f"ours, {row['file']}" if "file" in row else AUTHORS if is_authors else FRESH
    changed = [f"{name} {row[name]}" for name, usual in PAPERS_SETTINGS.items() if row.get(name, usual) != usual]
    return ", ".join([sample, *changed])


def labelled(run: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A run's summary with its seconds, and with `whose`."""
    rows = run["summary"].merge(run["timings"]) if "timings" in run else run["summary"]
    return rows.assign(whose=rows.apply(whose, axis=1))


def large(*runs: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Runs of Table II, with its names for the columns and for a `row`. Those of old releases had no `norm`."""
    named = [run | {"summary": run["summary"].assign(norm=run["summary"].get("norm", NORM))} for run in runs]
    rows = pd.concat(map(labelled, named), ignore_index=True).rename(columns={v: k for k, v in COLUMNS.items()})
    return rows.assign(row=rows["size"].astype(str) + "×" + rows.constraints.astype(str))


def with_papers_std_c(runs: pd.DataFrame) -> pd.DataFrame:
    """As the chapter derives it: divided by the root of the count that each of the 20 regions expects."""
    return runs.assign(**{"STD-C": runs["STD-C"] / np.sqrt(runs.points / 20)})


def paper_averages() -> pd.DataFrame:
    """The averages of Table II, by items and constraints."""
    rows: dict[tuple[int, ...], dict[str, float]] = {}
    for (source, row, column), value in published("scatter").items():
        if source == "Table II" and row.endswith("average"):
            rows.setdefault(tuple(map(int, row.partition(",")[0].split("×"))), {})[column] = float(value)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["size", "constraints"])


def gap_curve(runs: pd.DataFrame) -> pd.DataFrame:
    """The study's main curve: the mean gap against the constraints, for each number of items or each file."""
    names = runs.file if "file" in runs else runs["size"].astype(str) + " items"
    curve = runs.assign(instances=names, gap_percent=runs["mean gap"]).groupby(["instances", "constraints"])
    return curve.gap_percent.mean().reset_index()[["constraints", "gap_percent", "instances"]]


def seconds_per_point(runs: pd.DataFrame) -> dict[str, pd.Series]:
    """Ours and the paper's, by items and constraints."""
    ours, paper = runs.groupby(["size", "constraints"])[["seconds", "points"]].mean(), paper_averages()
    return {"Ours": ours.seconds / ours.points, "The paper's": paper.seconds / paper.points}
