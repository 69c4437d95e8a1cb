"""The names that released notebooks on the grouped experiments use, over `bikp.study.grouped`."""

from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from bikp.study.findings import markdown
from bikp.study.grouped import figures, findings, results, variant_figures
from bikp.study.grouped.results import by_method, percentiles
from bikp.study.grouped.variant_figures import histograms, projections  # noqa: F401
from bikp.study.report import Report
from bikp.study.verdicts import beside


def _table(values: pd.DataFrame) -> str:
    return "\n\n" + markdown(values.round(3).reset_index()) + "\n\n"


class Run:
    def __init__(self, report: Report, variant: str) -> None:
        self.variant, (self.instances, runs, self.plans) = variant, results.load(report, variant)
        self.example, self.model = report.load(f"{variant}_example"), report.load(f"{variant}_model")["timings"]
        self.runs, self.has_files, self.gaps = runs, "file" in self.instances, 100 * self.instances.gap
        self.proved, exact = self.gaps == 0, self.instances.exact_seconds
        self.excess_before_swaps, self.excess = (
            by_method(runs, "greedy_excess", "min"),
            by_method(runs, "excess", "min"),
        )
        self.ratio, ties = by_method(runs, "ratio", "max"), results.load_ties(report, self.instances)
        self.seconds = by_method(runs, "seconds", "sum").assign(exact=exact)
        self.heuristic_seconds = by_method(runs, "heuristic_seconds", "sum").assign(exact=exact)
        self.ratio_on_gurobi = None if ties is None else by_method(ties, "ratio", "max")

    def all_seconds(self) -> pd.DataFrame:
        return self.seconds.assign(**{"IP on HiGHS": self.model.set_index(results.INSTANCE).seconds})

    def measures(self) -> "Measures":
        tables = self.instances, self.excess_before_swaps, self.excess, self.ratio, self.seconds, self.heuristic_seconds
        return Measures._make([*(own.loc[self.variant] for own in tables), self.plans, self.model, None])


class Gallery:
    """Each method shows a figure, unless `draw` is off, and returns it."""

    def __init__(self, report: Report, run: Run, draw: bool = True) -> None:
        self.report, self.run, self.draw = report, run, draw
        self.limits = figures.axis_for(run.excess, run.excess_before_swaps)

    def _show(self, name: str, figure: Figure) -> Figure:
        if self.draw:
            self.report.figure(figure, name)
        return figure

    def excess_before_swaps(self) -> Figure:
        figure = figures.excess_before_swaps(self.run.excess_before_swaps, self.limits, self.run.instances)
        return self._show("excess_before_swaps", figure)

    def excess(self) -> Figure:
        return self._show("excess", figures.excess_after_swaps(self.run.excess, self.limits, self.run.instances))

    def timings(self) -> Figure:
        return self._show("timings", figures.times(self.run.all_seconds(), (), self.run.model.time_limit.max()))

    def reward_ratio(self) -> Figure:
        return self._show("reward_ratio", figures.reward_ratio(self.run.ratio, self.run.instances))

    def timings_heuristic_1(self) -> Figure:
        return self._show("timings_heuristic_1", figures.times(self.run.heuristic_seconds))

    def frontier(self) -> Figure:
        return self._show("frontier", figures.frontier(self.run.plans, self.run.example, self.run.instances))

    def ties(self) -> Figure | None:
        theirs = self.run.ratio_on_gurobi
        return None if theirs is None else self._show("ties", figures.ties(self.run.ratio, theirs, self.run.instances))


def opening(run: Run) -> str:
    return f"# Grouped items with {results.NAMES[run.variant]}"


def on_the_sample(run: Run) -> str:
    return f"Instances: {len(run.instances):,}."


def on_proofs(run: Run) -> str:
    return f"Proved optima: {run.proved.sum():,}. Largest gap: {run.gaps.max():.3f}%."


def on_limits(run: Run) -> str:
    return _table(run.runs.groupby("method")[["cut_short", "heuristic_cut_short"]].sum())


def on_ties(run: Run) -> str:
    return "No run on Gurobi." if run.ratio_on_gurobi is None else _table(ties_table(run.ratio, run.ratio_on_gurobi))


def on_the_integer_program(run: Run) -> str:
    return f"The integer program on HiGHS proved {run.model.proved.sum()} of {len(run.model)} optima."


def on_bisection(run: Run) -> str:
    return _table(percentiles(run.heuristic_seconds, (50, 95)))


def on_plans(run: Run) -> str:
    return f"Dominated plans: {run.plans.dominated.mean():.1%}, or {run.plans.weakly.mean():.1%} with ties."


def conclusion(run: Run) -> str:
    return _table(run.runs.groupby("method", sort=False)[["excess", "ratio"]].mean().add_prefix("mean "))


def ratio_intervals(run: Run) -> pd.DataFrame:
    return results.ratio_intervals(run.runs)


def files_table(run: Run) -> pd.DataFrame:
    return run.runs.set_index(["file", "method"])[["items", "groups", "best_reward", "bound", "excess", "ratio"]]


def ties_table(ratio: pd.DataFrame, on_gurobi: pd.DataFrame) -> pd.DataFrame:
    both = {"our selection": ratio.loc[on_gurobi.index], "Gurobi's selection": on_gurobi}
    return pd.DataFrame({name: own.quantile(0.05) for name, own in both.items()}).rename_axis("5th percentile")


main_curve = results.main_curve


class Measures(NamedTuple):
    instances: pd.DataFrame
    greedy_excess: pd.DataFrame
    excess: pd.DataFrame
    ratio: pd.DataFrame
    seconds: pd.DataFrame
    heuristic_seconds: pd.DataFrame
    plans: pd.DataFrame
    model: Any = None
    ratio_on_gurobi: Any = None


def _show_cells(ledger: Any, source: str, table: pd.DataFrame) -> None:
    for cell in beside("grouped", source, table).itertuples():
        ledger.shown(cell[1:4], cell.ours, "Another sample: only a finding judges it.")


def judge(ledger: Any, variant: str, measures: Measures) -> None:
    columns = {name: getattr(measures, name).stack() for name in ("greedy_excess", "excess", "ratio")}
    runs = pd.DataFrame(columns).rename_axis(["index", "method"]).reset_index().query("method != 'Best'")
    runs = runs.join(measures.instances, on="index").assign(variant=variant)
    _show_cells(ledger, variant, pd.DataFrame({"Reward ratio": results.quoted(measures.ratio)}).T)
    if variant == "R0":
        ledger.state("grouped-swaps", findings.swaps(runs))
        ledger.state("grouped-excess-tail", findings.excess_tail(runs))
        ledger.state("grouped-reward-ratio", findings.reward_ratio(runs))
        ledger.state("grouped-dominated", findings.dominated(runs, measures.plans))


def judge_variants(ledger: Any, runs: pd.DataFrame, plans: pd.DataFrame | None = None, _: Any = None) -> None:
    for key in ("excess-order", "no-gain", "light-groups", "noise", "other-rewards", "unequal"):
        ledger.state(f"grouped-{key}", getattr(findings, key.replace("-", "_"))(runs))
    ledger.state("grouped-100mkp", findings.more_cuts(runs))
    if plans is not None:
        ledger.state("grouped-line", findings.line(runs, plans))


def judge_instances(ledger: Any, instances: pd.DataFrame) -> None:
    _show_cells(ledger, "Figure 12", instances[["items", "groups"]].max().add_prefix("most ").to_frame(""))


class Variants:
    def __init__(self, report: Report, names: list[str]) -> None:
        self.every, self.runs, self.frontiers = results.load(report, "R0", *names)
        self.instances, self.names = self.every.loc["R0"], list(self.runs.variant.unique())

    def mean(self, measure: str) -> pd.DataFrame:
        return by_method(self.runs, measure, "max" * (measure == "ratio")).groupby("variant").mean()

    def on_the_sample(self) -> str:
        return f"Instances of each variant: {len(self.instances):,}."

    def largest_gap(self) -> float:
        return self.every.gap.max()


def excess(variants: Variants) -> Figure:
    return variant_figures.mean_excess(variants.mean("excess"))


def reward_ratio(variants: Variants, percentile: int) -> Figure:
    table = by_method(variants.runs, "ratio", "max").groupby("variant").quantile(percentile / 100)
    return variant_figures.ratio_percentile(table, percentile, variants.every)


def beyond_the_line(variants: Variants) -> Figure:
    return variant_figures.distances(variants.frontiers[~variants.frontiers.dominated])
