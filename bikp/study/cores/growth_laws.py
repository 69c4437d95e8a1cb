"""The laws of `growth_fit`, judged on large instances."""

import numpy as np
import pandas as pd

from bikp.study.cores.growth_fit import LAWS, fitted_line
from bikp.study.statistics import LEVEL
from bikp.study.verdicts import Interval, mean_of

DRAWS = 4000


def _columns(name: str, estimate: Interval) -> dict[str, float]:
    return {name: estimate.value, f"{name}, low": estimate.low, f"{name}, high": estimate.high}


def cores_by_size(summary: pd.DataFrame) -> pd.DataFrame:
    """Each instance counts once."""
    rows = [
        {"size": size, "fitted": own.fitted.all(), "instances": len(own), "points": round(own.points.mean())}
        | {"sampled": own.sampled.sum()}
        | _columns("mean", mean_of(own["mean"]))
        | _columns("p90", mean_of(own.p90))
        for size, own in summary.groupby("size")
    ]
    return pd.DataFrame(rows).set_index("size")


def law_errors(summary: pd.DataFrame, statistic: str = "mean") -> pd.DataFrame:
    """Each law's prediction less the measured core, in items, at each held-out size.

    The interval covers the doubt in both: every size's mean is drawn from its t distribution, and the law fitted again.
    """
    sizes = summary.groupby("size")[statistic].agg(["mean", "sem", "count"])
    seen = summary.groupby("size").fitted.all().to_numpy()
    noise = np.random.default_rng(0).standard_t(np.maximum(sizes[["count"]].to_numpy() - 1, 1), (len(sizes), DRAWS))
    draws = np.maximum(sizes[["mean"]].to_numpy() + sizes[["sem"]].fillna(0).to_numpy() * noise, 1e-9)
    unseen, rows = sizes[~seen], []
    for name, law in LAWS.items():
        predicted = law.predict(fitted_line(summary, name, statistic), unseen.index)
        errors = law.predict(law.fit(sizes.index[seen], draws[seen]), unseen.index) - draws[~seen]
        ends = np.quantile(errors, [LEVEL / 2, 1 - LEVEL / 2], axis=1).T
        ends[(unseen["count"] < 2) | (sizes["count"][seen] < 2).any()] = np.nan
        for size, value, (low, high) in zip(unseen.index, predicted, ends, strict=True):
            error = Interval(value - unseen["mean"][size], low, high)
            rows.append({"law": name, "size": size, "predicted": value} | _columns("error", error))
    return pd.DataFrame(rows).set_index(["law", "size"])


def ranked_laws(summary: pd.DataFrame, statistic: str = "mean") -> pd.DataFrame:
    """By their root mean square error on the held-out sizes, and with how many of those reject them."""
    errors = law_errors(summary, statistic)
    rejected = (errors["error, low"] > 0) | (errors["error, high"] < 0)
    columns = {
        "formula": {name: law.in_words(fitted_line(summary, name, statistic)) for name, law in LAWS.items()},
        "held-out error": (errors.error**2).groupby("law").mean() ** 0.5,
        "sizes that reject it": rejected.groupby("law").sum(),
    }
    return pd.DataFrame(columns).rename_axis("law").sort_values("held-out error")


def rule_check(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """The percentage of the exact points that each setting finds."""
    trials = tables["trials"].merge(tables["summary"])
    rows = [
        {"size": size, "setting": setting, "core_size": core_size, "instances": len(own)}
        | _columns("found %", Interval(*np.clip(mean_of(100 * own.true_points / own.points), 0, 100)))
        for (size, setting, core_size), own in trials.groupby(["size", "setting", "core_size"])
    ]
    return pd.DataFrame(rows).set_index(["size", "setting"])


def against_all_solutions(summary: pd.DataFrame, histogram: pd.DataFrame) -> pd.DataFrame:
    """Our mean core beside that of every efficient solution, on the instances that the paper's study shares."""
    rows = histogram[histogram.kind == 1].drop_duplicates(["size", "index", "seed", "core"])
    rows = rows.assign(solutions=rows.supported + rows.non_supported)
    totals = rows.assign(total=rows.core * rows.solutions).groupby(["size", "index", "seed"]).sum()
    every = (totals.total / totals.solutions).rename("every").reset_index()
    shared = summary[summary.capacity_ratio == 0.5].merge(every)
    table = [
        {"size": size, "instances": len(own), "sampled points": own["mean"].mean(), "all solutions": own.every.mean()}
        | _columns("difference", mean_of(own["mean"] - own.every))
        for size, own in shared.groupby("size")
    ]
    return pd.DataFrame(table).set_index("size") if table else pd.DataFrame()
