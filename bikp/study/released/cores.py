"""What released notebooks take from `verdicts.cores` and `book.cores_experiments`."""

from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bikp.study.cores import figures, findings, results
from bikp.study.cores.measure import pooled, ratio_of
from bikp.study.cores.results import paper_counts
from bikp.study.released.ledger import Ledger
from bikp.study.released.overview import ours_over_theirs
from bikp.study.report import Report

OWN_RUNS = {
    "margins": ("cores-type-3", findings.type_3_is_greedy),
    "capacities": ("cores-capacity", findings.half_gives_most),
    "one_criterion": ("cores-one-criterion", findings.like_one_criterion),
    "propositions": ("cores-propositions", findings.propositions_hold),
}


class Sample(NamedTuple):
    summary: pd.DataFrame
    runs: pd.DataFrame  # the same, with its type and size
    rows: pd.DataFrame  # of the histogram
    histograms: dict[str, np.ndarray]  # for each kind of solution: a row for each instance, a column for each core size


Samples = dict[tuple[Any, int], Sample]  # by type, or the name of a file, and size


def samples_of(main: dict[str, pd.DataFrame], *others: dict[str, pd.DataFrame]) -> Samples:
    """The others add instances to the rows that `main` has."""
    runs = [main, *(run for run in others if not run["summary"].seed.isin(main["summary"].seed).any())]
    runs = [{name: t.assign(index=t["index"] + 10**6 * k) for name, t in run.items()} for k, run in enumerate(runs)]
    summary, histogram = results.together(*runs)
    rows, samples = histogram.groupby(["whose", "kind", "size"]), {}
    for (whose, kind, size), own in summary.groupby(["whose", "kind", "size"]):
        if own["index"].min() < 10**6:
            counted = rows.get_group((whose, kind, size))
            supported, others_ = (
                counted.pivot_table(column, "index", "core", "sum")
                .reindex(columns=range(size + 1))
                .fillna(0)
                .to_numpy()
                for column in ("supported", "non_supported")
            )
            arrays = {"SS": supported, "NSS": others_, "all": supported + others_}
            samples[own.file.iloc[0] if kind == 0 else kind, size] = Sample(
                own.drop(columns=["kind", "size"]), own, counted, arrays
            )
    return samples


def judge(ledger: Ledger, samples: Samples, stepping: pd.DataFrame | None = None, **own_runs: pd.DataFrame) -> None:
    for (kind, size), (summary, *_, histograms) in samples.items():
        if count := paper_counts().get((kind, size)):
            row, comparable = f"n = {size}", len(summary) >= count and not summary.is_own.any()
            columns = {"mean T": summary.solutions, "SS %": 100 * summary.supported / summary.solutions}
            columns |= {"DSS": summary.dantzig_supported, "DNSS": summary.dantzig_non_supported}
            for column, values in columns.items():
                ledger.statistic((f"Table {kind + 1}", row, column), values, count, comparable=comparable)
            for name, own in histograms.items():
                for column, percentile in {"½T": 50, "¾T": 75, "mean": None}.items():
                    cell = f"Table {kind + 6}", row, f"{name} {column}"
                    ledger.shown(cell, 100 * pooled(own, percentile) / size, "Only a finding judges it.")
            if kind == 1:
                widest = summary.loc[summary.largest_core.idxmax()]
                ledger.shown(("Table 12", row, "core size"), widest.largest_core, "Another sample's extreme.")
                ledger.shown(("Table 12", row, "items changed"), widest.items_changed, "Another sample's extreme.")
    runs, histogram = (pd.concat([sample[part] for sample in samples.values()]) for part in (1, 2))
    outcomes = {
        "cores-counts": findings.fresh_counts(runs, 1, 2, 3, 4),
        "cores-counts-5": findings.fresh_counts(runs, 5),
        "cores-small": findings.fresh_cores(histogram, 1, 2, 3, 4),
        "cores-type-5": findings.fresh_cores(histogram, 5),
        "cores-growth": findings.share_falls(histogram),
        "cores-supported-smaller": findings.supported_smaller(histogram),
        "cores-shape": findings.shape(histogram),
        "cores-type-order": findings.type_order(runs, histogram),
    }
    outcomes |= {OWN_RUNS[name][0]: OWN_RUNS[name][1](run) for name, run in own_runs.items()}
    for key, outcome in outcomes.items():
        ledger.state(key, outcome)


def find_approximation(ledger: Ledger, runs: pd.DataFrame) -> None:
    ledger.state("cores-approximation", findings.approximation_is_close(runs))


def has_own_inputs(summary: pd.DataFrame) -> bool:
    return "file" in summary or "capacity_ratio" in summary


def key_names(samples: Samples) -> list[str]:
    return ["file" if any(isinstance(kind, str) for kind, _ in samples) else "kind", "size"]


def name_of(kind: int | str) -> str:
    return kind if isinstance(kind, str) else f"type {kind}"


def largest_sizes(samples: Samples) -> Samples:
    return {key: samples[key] for key in dict(sorted(samples)).items()}


def mean_cores(samples: Samples) -> pd.DataFrame:
    rows = {key: {k: 100 * pooled(own) / key[1] for k, own in s.histograms.items()} for key, s in samples.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(key_names(samples))


def main_curve(samples: Samples) -> pd.DataFrame:
    rows = [(size, mean, name_of(kind)) for (kind, size), mean in mean_cores(samples)["all"].items()]
    return pd.DataFrame(rows, columns=["items", "core_percent", "type"])


def counts(samples: Samples) -> pd.DataFrame:
    parts = {key: sample.summary[["points", "solutions"]] for key, sample in samples.items()}
    return pd.concat(parts, names=key_names(samples))


def count_table(samples: Samples) -> pd.DataFrame:
    table = counts(samples).groupby(key_names(samples)).agg(["mean", "median", "max"])
    return table.set_axis([f"{what}, {how}" for what, how in table.columns], axis=1)


def solvable_table(ledger: Ledger, samples: Samples) -> pd.DataFrame:
    """The easier half of type 5."""
    rows = {}
    for (kind, size), sample in samples.items():
        if kind == 5:
            easier = (sample.summary.solutions <= sample.summary.solutions.median()).to_numpy()
            rows[size] = {"mean core of the easier half, %": 100 * pooled(sample.histograms["all"][easier]) / size}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("n")


def stepping_table(ledger: Ledger, samples: Samples, stepping: pd.DataFrame) -> pd.DataFrame:
    means = stepping.groupby(["size", "step"]).mean()
    percent = 100 * means.core_total / means.supported / means.index.get_level_values("size")
    return pd.DataFrame({"DSS": means.dantzig_supported, "mean core of SS, % of n": percent})


def show_ratios(report: Report, tables: range, columns: dict[str, str], name: str, caption: str) -> None:
    cells = report.ledger.frame(*(f"Table {table}" for table in tables))
    if len(cells := cells[cells.column.isin(columns)]):
        cells = cells.assign(row=cells.source + ", " + cells.row, column=cells.column.map(columns))
        report.figure(ours_over_theirs(cells, "instances", "quantity"), name, caption)


def mean_core_bars(samples: Samples) -> Figure:
    means = mean_cores(samples)["all"]
    labels = [(*sample.summary[["type", "n", "whose"]].iloc[0],) for sample in samples.values()]
    return figures.mean_cores(means.set_axis(pd.MultiIndex.from_tuples(labels)))


def show_histograms(report: Report, samples: Samples) -> None:
    for number, ((kind, size), sample) in enumerate(largest_sizes(samples).items(), 1):
        totals = pd.DataFrame({name: own.sum(axis=0) for name, own in sample.histograms.items()})
        is_papers = ratio_of(sample.summary) == 0.5 and not isinstance(kind, str)
        figure = figures.histograms(totals, size, f"{name_of(kind)}, n = {size}", kind if is_papers else None)
        if isinstance(kind, str):
            report.figure(figure, f"file_{number}")
        else:
            report.figure(
                figure, {1: "figure_3", 3: "figure_4", 4: "figure_5", 5: "figure_6"}.get(kind, f"type_{kind}")
            )


def coverage(samples: Samples) -> Figure:
    figure, ax = plt.subplots()
    for (kind, size), sample in largest_sizes(samples).items():
        weights = sample.histograms["all"].sum(axis=0)
        ax.ecdf(np.linspace(0, 100, size + 1), weights=weights, label=f"{name_of(kind)}, n = {size}")
    ax.set(xlabel="core size (% of the items)", ylabel="share of the solutions with at most that core")
    ax.legend()
    return figure
