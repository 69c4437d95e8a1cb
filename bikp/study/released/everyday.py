"""The targets for everyday work, and its times beside HiGHS's. `unit` is T in seconds."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from bikp.drawing import BLUE, GREY, RED

# With one criterion, a gap this small counts as solved: HiGHS's own tolerances are no finer.
NEGLIGIBLE_GAP = 1e-6

Target = tuple[str, str, str, bool]  # the work, the target, what was reached, and whether that meets it


def is_solved(runs: pd.DataFrame) -> pd.Series:
    return runs.complete | ((runs.criteria == 1) & (runs.gap <= NEGLIGIBLE_GAP))


def _every(work: str, target: str, holds: pd.Series, remark: str = "") -> Target:
    return work, target, f"{holds.sum()} of {len(holds)}{remark}", bool(holds.all())


def _largest_gap(runs: pd.DataFrame) -> str:
    return "a run has no bound" if runs.gap.max() == float("inf") else f"largest gap {runs.gap.max():.2%}"


def _one_criterion(optima: pd.DataFrame, unit: float) -> list[Target]:
    work, solved = "One criterion", is_solved(optima)
    allowed = 2 * optima.peer_seconds + unit
    worst = f"; at worst {(optima.seconds / allowed).max():.2f} × that time, and {(~solved).sum()} unsolved"
    ratio = (optima.seconds / optima.peer_seconds).where(solved, float("inf")).median()
    return [
        _every(work, "Each solved within twice HiGHS's time plus T", solved & (optima.seconds <= allowed), worst),
        (work, "No slower than HiGHS at the median", f"{ratio:.2f} × HiGHS's time", ratio <= 1),
    ]


def _whole_front(fronts: pd.DataFrame, unit: float) -> list[Target]:
    work = f"Everyday, stopped at {fronts.limit.max() / unit:.0f} T"
    in_time = fronts.complete & (fronts.seconds <= 100 * unit)
    speedups = (fronts.peer_seconds / fronts.seconds).fillna(0)  # A run without points has no estimate.
    median = speedups[fronts.criteria > 1].median()
    return [
        (work, "95% complete within 100 T", f"{in_time.sum()} of {len(fronts)}", in_time.mean() >= 0.95),
        (work, "With several criteria, 500 × HiGHS's speed at the median", f"{median:,.0f} ×", median >= 500),
        _every(work, "None slower than HiGHS", speedups >= 1, f"; at worst {speedups.min():.2f} × its speed"),
        _every(work, "No gap above 0.5%", fronts.gap <= 0.005, f"; {_largest_gap(fronts)}"),
    ]


def _linked(case: str, runs: pd.DataFrame) -> Target:
    speedups = runs.peer_seconds / runs.seconds
    remark = f"; median {speedups.median():,.0f} ×, at worst {speedups.min():,.0f} ×"
    return _every(f"{case} items", "Complete, at 20 × HiGHS's speed", runs.complete & (speedups >= 20), remark)


def _proved(work: str, runs: pd.DataFrame, units: int, unit: float) -> Target:
    holds = (runs.gap <= runs.max_gap) & (runs.seconds <= units * unit)
    remark = f"; longest run {runs.seconds.max() / unit:.1f} T, {_largest_gap(runs)}"
    return _every(work, f"{runs.max_gap.max():.0%} proved within {units} T", holds, remark)


def targets(
    unit: float,
    optima: pd.DataFrame,
    fronts: pd.DataFrame,
    proofs: pd.DataFrame,
    linked: pd.DataFrame,
    large: pd.DataFrame,
) -> pd.DataFrame:
    memory = max(runs.peak_memory_mb.max() for runs in (optima, fronts, proofs, linked, large))
    rows = [
        *_one_criterion(optima, unit),
        *_whole_front(fronts, unit),
        _proved("Everyday, with max_gap", proofs, 20, unit),
        *(_linked(str(case), runs) for case, runs in linked.groupby("case", sort=False)),
        *(_proved(f"{case} items", runs, 200, unit) for case, runs in large.groupby("case", sort=False)),
        ("All of these", "Under 2 GB of memory", f"{memory:,} MB, HiGHS's runs included", memory < 2048),
    ]
    table = pd.DataFrame(rows, columns=["work", "target", "reached", "verdict"]).set_index(["work", "target"])
    return table.assign(verdict=table.verdict.map({True: "met", False: "missed"}))


def by_family(optima: pd.DataFrame) -> pd.DataFrame:
    runs = optima.assign(solved=is_solved(optima), ratio=optima.seconds / optima.peer_seconds)
    columns = {
        "instances": ("solved", "size"),
        "solved": ("solved", "sum"),
        "solved by HiGHS": ("peer_finished", "sum"),
        "median, s": ("seconds", "median"),
        "HiGHS's median, s": ("peer_seconds", "median"),
        "our time over HiGHS's, at worst": ("ratio", "max"),
    }
    return runs.groupby("case", sort=False).agg(**columns)


def times_figure(optima: pd.DataFrame, fronts: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(1, 2, figsize=(7, 3.9), sharey=True)
    panels = (
        (optima, "One criterion, every family", "HiGHS, seconds"),
        (fronts, "Everyday, whole front", "HiGHS, estimated seconds"),
    )
    for ax, (runs, title, label) in zip(axes, panels, strict=True):
        solved, stopped = runs[is_solved(runs)], runs[~is_solved(runs)]
        ax.plot(solved.peer_seconds, solved.seconds, "o", color=BLUE, alpha=0.7, label="solved by bikp")
        ax.plot(stopped.peer_seconds, stopped.seconds, "^", color=RED, label="stopped with a gap")
        ax.set(title=title, xlabel=label, xscale="log", yscale="log")
        ends = [runs.seconds.min() / 2, runs.seconds.max() * 2]
        ax.plot(ends, ends, "--", color=GREY, label="equal times")
    axes[0].set_ylabel("bikp, seconds")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
