"""The raw rows of the core study, labelled with whose instances they are."""

import pandas as pd

from bikp.study.beside import AUTHORS
from bikp.study.cores.measure import HALF
from bikp.study.experiment import Workspace
from bikp.study.verdicts import published

FRESH = "ours, fresh instances"
PAPERS_TYPES = (1, 2, 3, 4, 5)
INSTANCE = ["kind", "size", "index"]
MEASURED = ["points", "solutions", "supported", "dantzig_supported", "dantzig_non_supported"]
MEASURED += ["largest_core", "items_changed"]
LABELS = [*INSTANCE, "seed", "capacity_ratio", "capacity", "edited", "type", "n", "is_own"]


def paper_counts() -> dict[tuple[int, int], int]:
    """The paper's number of instances, by type and size. Tables 2 to 6 hold types 1 to 5."""
    return {
        (int(cell.source.split()[1]) - 1, int(cell.row.split()[-1])): int(count)
        for cell, count in published("cores").items()
        if cell.column == "instances"
    }


def labelled(rows: pd.DataFrame) -> pd.DataFrame:
    """One run's rows, with four more columns.

    `whose` names the sample, and `n` is the size. `type` picks the paper's tables: those of type 1 also take the files
    and types that the paper lacks. `is_own` marks what is no row of the paper's.
    """

    def whose(row: pd.Series) -> str:
        if "seed" not in row:
            return AUTHORS
        words = [f"ours, {row['file']}" if "file" in row else FRESH]
        if "file" not in row and row["kind"] not in PAPERS_TYPES:
            words.append(f"type {row['kind']:g}")
        if row.get("capacity_ratio", HALF) != HALF:
            words.append(f"capacity {row['capacity_ratio']:g}")
        if row.get("edited") == 1:
            words.append("edited recipe")
        return ", ".join(words)

    names = rows.apply(whose, axis=1)
    is_papers = rows.set_index(["kind", "size"]).index.isin(paper_counts()) & names.isin([AUTHORS, FRESH])
    kinds = rows.kind.where(rows.kind.isin(PAPERS_TYPES), 1)
    return rows.assign(whose=names, type=kinds, n=rows["size"], is_own=~is_papers)


def together(*runs: dict[str, pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The labelled `summary` and `histogram` of several runs."""
    summaries = [labelled(run["summary"]) for run in runs]
    labels = [*INSTANCE, "whose", "type", "n", "is_own"]
    histograms = [run["histogram"].merge(own[labels]) for run, own in zip(runs, summaries, strict=True)]
    return pd.concat(summaries, ignore_index=True), pd.concat(histograms, ignore_index=True)


def load(report: Workspace) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The authors' instances and those of `cores_run`: a row for each instance, and one for each of its core sizes."""
    return together(report.load("original"), report.load("sizes"))


def added_columns(runs: pd.DataFrame) -> list[str]:
    """The numbers that a reader added to the measurement."""
    numbers = runs.infer_objects().select_dtypes(["number", "bool"])
    return [name for name in numbers if name not in LABELS + MEASURED]
