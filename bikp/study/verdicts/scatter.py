"""Tables I and II of the 2004 paper, under each reading, and what it says about them."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from bikp.scatter.multipliers import NORM
from bikp.study.claims import LEAST_SAMPLE, TIMING, Claim, Ledger
from bikp.study.statistics import spread

PAPER_COUNT = 15
COLUMNS = {
    "seconds": "seconds",
    "points": "points",
    "mean gap": "gap_mean",
    "max gap": "gap_max",
    "min gap": "gap_min",
    "gap STD": "gap_std",
    "STD-C": "std_c",
    "STD-D": "std_d",
}
ROWS = {"average": np.mean, "max": np.max, "min": np.min, "std": spread}
EFFORTS = {"BCSS": 30, "SPEA": 500, "SPEA, no write-back": 500, "MOGLS": 50, "MOGLS, one-point": 50}
OTHER_READINGS = {"SPEA": "SPEA, no write-back", "MOGLS": "MOGLS, one-point"}
RESCALED = "STD-C over the root of the expected count"


def score(ledgers: Mapping[str, Ledger], source: str, groups: Mapping[str, list[str]]) -> pd.DataFrame:
    """For each reading, how many of the tested claims in each group of columns hold."""

    def held(ledger: Ledger, columns: list[str]) -> str:
        claims = [c for c in ledger.entries if c.source == source and c.column in columns]
        return f"{sum(map(ledger.holds, claims))} of {len(claims)}" if claims else ""

    rows = {name: {group: held(own, columns) for group, columns in groups.items()} for name, own in ledgers.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("reading")


def judge_comparison(ledger: Ledger, full: pd.DataFrame, counts: pd.DataFrame | None) -> dict[str, Ledger]:
    """`full` has the contenders' full runs, and `counts` BCSS's under each reading. Returns each reading's verdicts."""
    full = full[[("Table I", f"n = {size}", "BCSS") in ledger.published for size in full["size"]]]
    standard = full[(full.effort == full.method.map(EFFORTS)) & (full.source == "original")]
    comparable = set(standard.method) >= {"BCSS", *OTHER_READINGS} and standard["size"].nunique() == 3
    comparable = bool(comparable and standard.run.max() + 1 >= LEAST_SAMPLE)
    readings = {name: Ledger(ledger.study) for name in OTHER_READINGS.values() if name in set(full.method)}
    bcss = full[full.method == "BCSS"].set_index("size")
    for column, other in OTHER_READINGS.items():
        for method, own in {column: ledger, other: readings.get(other)}.items():
            if own is not None and len(runs := full[full.method == method]):
                _judge_contender(own, column, runs, comparable)
    for size, run in bcss.iterrows():
        claim = ("Table I", f"n = {size}", "BCSS")
        ledger.statement(claim, run.points == ledger.paper(*claim), run.points, comparable=comparable)
        ledger.shown((*claim[:2], "BCSS seconds"), run.seconds, TIMING)
    if comparable and counts is not None:
        for (norm, iterations, size), runs in counts[counts["size"].isin(bcss.index)].groupby(
            ["norm", "iterations", "size"]
        ):
            is_ours = (norm, iterations) == (NORM, EFFORTS["BCSS"])
            own = ledger if is_ours else readings.setdefault(f"the {norm}, iterations: {iterations}", Ledger("scatter"))
            own.statistic(("Table I", f"n = {size}", "BCSS"), runs.points, 1)
    if len(bcss):
        rivals = full[full.method.isin(OTHER_READINGS)].groupby(["size", "method"]).points.mean().groupby("size").max()
        ahead = bcss.points > rivals.reindex(bcss.index)
        claim = ("Section 4.1", "BCSS finds more points than either", "")
        ledger.statement(claim, ahead.all(), f"at {ahead.sum()} of {len(ahead)} sizes", comparable=comparable)
    ledger.weigh_readings(readings)
    ledger.explain(partial(_fewer_iterations, ledger, counts), ledger.chance)
    return {"ours": ledger} | readings


def _judge_contender(ledger: Ledger, name: str, runs: pd.DataFrame, comparable: bool) -> None:
    """The paper had one run at each size, so its claim is that three such runs can all be dominated."""
    for size, own in runs.groupby("size"):
        ledger.statistic(("Table I", f"n = {size}", name), own.points, 1, comparable=comparable)
    whole = (runs.dominated_by_bcss == 1).groupby(runs["size"])
    evidence = (
        f"{runs.dominated_by_bcss.mean():.1%} of its points; all of them in {whole.sum().sum()} of {len(runs)} runs"
    )
    ledger.statement(
        ("Section 4.1", f"BCSS dominates every point of {name}"), whole.mean().prod() >= 0.05, evidence, "", comparable
    )


def _fewer_iterations(ledger: Ledger, counts: pd.DataFrame | None, claim: Claim) -> str | None:
    if claim.column != "BCSS" or counts is None:
        return None
    means = counts[counts["size"] == int(claim.row.split()[-1])].groupby(["norm", "iterations"]).points.mean()
    errors = (means / ledger.paper(*claim) - 1).abs()
    (norm, iterations), error = errors.idxmin(), errors.min()
    return (
        f"The iterations, which are not given: {iterations} with the {norm} come within {error:.1%}."
        if error < 0.05
        else None
    )


def judge_large(ledger: Ledger, runs: pd.DataFrame, others: pd.DataFrame | None) -> None:
    """Table II and Section 4.2 under our reading, weighed against the other norms and the other scale of STD-C."""
    _judge_table(ledger, runs)
    norms = {} if others is None else {f"the {norm}": own for norm, own in others.groupby("norm", sort=False)}
    readings = {name: _judge_table(Ledger("scatter"), own) for name, own in norms.items()}
    for name, own in ({"": runs} | norms).items():
        readings[f"{RESCALED}{name and ' and '}{name}"] = _judge_table(Ledger("scatter"), _rescaled(own), ["STD-C"])
    ledger.weigh_readings(readings)
    means = runs.groupby(["size", "constraints"])[["gap_mean", "points"]].mean()
    comparable = len(ledger.tested) == sum(c.source == "Table II" and c.column != "seconds" for c in ledger.published)
    for text, steps in {
        "The gap grows with the number of constraints": means.gap_mean.groupby("size").diff(),
        "The gap shrinks with the number of items": -means.gap_mean.groupby("constraints").diff(),
        "The number of points grows with the number of constraints": means.points.groupby("size").diff(),
    }.items():
        rises = steps.dropna() > 0
        ledger.statement(("Section 4.2", text), rises.all(), f"at {rises.sum()} of {len(rises)} steps", "", comparable)
    claim = ("Section 4.2", "Every size has a mean gap below this percentage")
    ledger.statement(claim, means.gap_mean.max() < ledger.paper(*claim), means.gap_mean.max(), "", comparable)
    ledger.shown(
        ("Section 4.2", "Time for each point is almost linear in the number of constraints"), "see Figure 10", TIMING
    )
    ledger.explain(ledger.chance)


def score_large(readings: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """What each reading reproduces of Table II, on the instances that all of them ran."""
    count = min(runs["index"].max() for runs in readings.values())
    readings = {name: runs[runs["index"] <= count] for name, runs in readings.items()}
    groups = {"points": ["points"], "gaps": [c for c in COLUMNS if "gap" in c], "STD-D": ["STD-D"], "STD-C": ["STD-C"]}
    plain = {name: _judge_table(Ledger("scatter"), runs) for name, runs in readings.items()}
    rescaled = {name: _judge_table(Ledger("scatter"), _rescaled(runs), ["STD-C"]) for name, runs in readings.items()}
    return score(plain, "Table II", groups).join(score(rescaled, "Table II", {"STD-C rescaled": ["STD-C"]}))


def _rescaled(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(std_c=runs.std_c / np.sqrt(runs.points / 20))


def _judge_table(ledger: Ledger, runs: pd.DataFrame, columns: list[str] | None = None) -> Ledger:
    # One iteration of the multipliers is the control, which leaves them uniform.
    standard = bool(((runs.iterations == 30) & (runs.reference_size == 30)).all())
    standard &= bool((runs.multiplier_iterations == 50).all() or "control" in runs)
    for (size, constraints), own in runs.groupby(["size", "constraints"]):
        for name, estimate in ROWS.items():
            for column in columns or COLUMNS:
                claim = Claim("Table II", f"{size}×{constraints}, {name}", column)
                if claim in ledger.published and column != "seconds":
                    ledger.statistic(claim, own[COLUMNS[column]], PAPER_COUNT, estimate, comparable=standard)  # type: ignore[arg-type]
                elif claim in ledger.published and "seconds" in own:
                    ledger.shown(claim, estimate(own.seconds.to_numpy()), TIMING)  # type: ignore[operator]
    return ledger


def paper_averages(ledger: Ledger, column: str) -> pd.Series:
    claims = [c for c in ledger.published if c.source == "Table II" and c.column == column and "average" in c.row]
    values = {tuple(map(int, c.row.partition(",")[0].split("×"))): ledger.paper(*c) for c in claims}
    return pd.Series(values).rename_axis(["size", "constraints"])
