"""The claims of the paper's computational study. Variants and methods share instances, so tests are paired."""

from collections.abc import Callable
from functools import partial, wraps
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from bikp.grouped.paper.instances import DESIGN_SIZE, VARIANTS
from bikp.study import verdicts
from bikp.study.grouped.measure import METHODS
from bikp.study.grouped.results import by_method, is_edited
from bikp.study.verdicts import MARGINS, Outcome, interval, mean_of, parts, share, within

LEAST_NODES, LARGEST_GAP = 1000, 0.01  # Looser limits change the selections, or the optimum that a ratio divides by.
LEAST_GAIN = 1  # Swaps never add excess, so any gain would be no test. Whole weights cannot gain less than this.
NOTICEABLE = 0.01  # The paper prints ratios to two decimals.
MOST = 0.5
NEAR = MARGINS["share of the best"]
Judge = Callable[..., Outcome]


def needs(*variants: str, least: int = 100) -> Callable[[Judge], Judge]:
    """Judge only runs like the paper's. `least` instances leave five beyond the percentile that a claim is about."""

    def decorate(judge: Judge) -> Judge:
        @wraps(judge)
        def guarded(runs: pd.DataFrame, *more: Any) -> Outcome:
            own = runs[runs.variant.isin(variants)]
            counts = own.groupby("variant")["index"].nunique().reindex(variants, fill_value=0)
            is_loose = own.max_nodes.min() < LEAST_NODES or np.any(own.get("max_gap", 0) > LARGEST_GAP)
            return verdicts.UNTESTED if counts.min() < least or is_loose or is_edited(own) else judge(runs, *more)

        return guarded

    return decorate


def _is_above(higher: Any, lower: Any) -> bool | None:
    return mean_of(higher - lower).holds(above=0)


def _percentile(values: Any, variant: str, row: str, column: str, margin: float) -> tuple[float, Outcome]:
    """Ours, and how it compares with the one that the paper quotes."""
    estimate = partial(np.percentile, q=int(column.split()[-1]))
    ratio = verdicts.over_paper("grouped", (variant, row, column), values, DESIGN_SIZE, estimate)
    return estimate(values), verdicts.another_sample({column: ratio}, margin)


def _ratio_percentiles(ratio: pd.DataFrame, variant: str) -> dict[str, bool | None]:
    holds = {}
    for cell, paper in verdicts.published("grouped").items():
        if cell[:2] == (variant, "Reward ratio"):
            ours, outcome = _percentile(ratio.loc[variant][cell.column.split(",")[0]], *cell, NEAR)
            name = f"{cell.column} (ours {ours:.2f}, the paper's {paper})"
            holds[name] = {verdicts.REPRODUCED: True, verdicts.DIFFERS: False}.get(outcome.verdict)
    return holds


@needs(*VARIANTS)
def excess_order(runs: pd.DataFrame) -> Outcome:
    before, after = by_method(runs, "greedy_excess"), by_method(runs, "excess")
    holds: dict[str, bool | None] = {}
    for when, excess in (("before", before.loc["R0"]), ("after", after.loc["R0"])):
        holds |= {f"{b} below {a} {when} swaps": _is_above(excess[a], excess[b]) for a, b in pairwise(METHODS)}
    for variant, a, b in product(VARIANTS[1:], METHODS[:3], METHODS[3:]):
        holds[f"{b} below {a} on {variant}"] = _is_above(after.loc[variant][a], after.loc[variant][b])
    means = after.loc["R0"].mean()
    return parts(holds).led_by(f"The mean excess is {means['LP']:.0f} with LP and {means['100mKP']:.0f} with 100mKP.")


@needs("R0")
def swaps(runs: pd.DataFrame) -> Outcome:
    gains = (by_method(runs, "greedy_excess") - by_method(runs, "excess")).loc["R0"]
    means = {method: mean_of(gains[method]) for method in METHODS}
    return within("The fall in the mean excess", means, above=LEAST_GAIN, unit="algorithms", spec=".1f")


@needs("R0", least=500)
def excess_tail(runs: pd.DataFrame) -> Outcome:
    excess = by_method(runs, "excess").loc["R0"]["3mKP"]
    ours, outcome = _percentile(excess, "R0", "Excess after swaps", "3mKP, percentile 99", MARGINS["other"])
    return outcome.led_by(f"Ours is {ours:.0f} units.")


@needs("R0")
def more_cuts(runs: pd.DataFrame) -> Outcome:
    gain = by_method(runs, "excess").loc["R0"].pipe(lambda excess: excess["3mKP"] - excess["100mKP"])
    wins = share((gain > 0).sum(), len(gain))
    ours = (
        f"Less on {wins:.0%} of the instances, the same on {(gain == 0).mean():.0%}, more on {(gain < 0).mean():.0%}."
    )
    return Outcome(wins.verdict(above=MOST), ours)


@needs(*VARIANTS[1:])
def more_cuts_elsewhere(runs: pd.DataFrame) -> Outcome:
    excess = by_method(runs, "excess")
    gains = {variant: mean_of((excess["3mKP"] - excess["100mKP"]).loc[variant]) for variant in VARIANTS[1:]}
    return within("The fall in the mean excess", gains, above=0, unit="variants")


@needs("R0", least=500)
def reward_ratio(runs: pd.DataFrame) -> Outcome:
    ratio = by_method(runs, "ratio", best="max")
    ours = ratio.loc["R0"].quantile(0.05)
    words = f"Our 5th percentiles are {ours['2mKP']:.2f} with 2mKP and {ours['Best']:.2f} with the best of five."
    return parts(_ratio_percentiles(ratio, "R0"), "percentiles").led_by(words)


@needs("R0")
def mostly_near(runs: pd.DataFrame) -> Outcome:
    own = runs[(runs.variant == "R0") & (runs.method == "2mKP")]
    percent = verdicts.paper_value("grouped", "R0", "2mKP is mostly within this percentage of the optimum")
    cases = {
        "misses the optimum": own.heuristic_reward < own.best_reward,
        "is that near to it": own.ratio >= 1 - percent / 100,
    }
    shares = {name: share(holds.sum(), len(holds)) for name, holds in cases.items()}
    return within("Of the instances, 2mKP", shares, above=MOST, unit="parts", spec=".0%")


@needs(*VARIANTS)
def no_gain(runs: pd.DataFrame) -> Outcome:
    ratio = by_method(runs, "ratio")
    gains = {f"{m} on {v}": mean_of((ratio[m] - ratio["2mKP"]).loc[v]) for v, m in product(VARIANTS, METHODS[3:])}
    outcome = parts({name: gain.holds(below=NOTICEABLE) for name, gain in gains.items()})
    return outcome.led_by(f"The largest mean gain over 2mKP is {max(gains.values()):.2%} of the optimum.")


def _each_method(table: pd.DataFrame, higher: str, lower: str, words: str) -> dict[str, bool | None]:
    return {f"{words} with {own}": _is_above(table.loc[higher][own], table.loc[lower][own]) for own in METHODS}


@needs("R1", "R2", "R3")
def light_groups(runs: pd.DataFrame) -> Outcome:
    holds = _each_method(by_method(runs, "excess"), "R2", "R1", "less excess than R2")
    for other in ("R2", "R3"):
        holds |= _each_method(by_method(runs, "ratio"), "R1", other, f"a higher ratio than {other}")
    return parts(holds)


@needs("R0", "R3")
def noise(runs: pd.DataFrame) -> Outcome:
    holds = {}
    for column, margin in (("excess", MARGINS["mean"]), ("ratio", NEAR)):
        table = by_method(runs, column)
        for method in METHODS:
            pairs = np.column_stack([table.loc["R3"][method], table.loc["R0"][method]])
            change = interval(pairs, lambda rows: rows[:, 0].mean() / rows[:, 1].mean())
            name = f"{method}'s mean {column}, which is {change.value:.2f} times R0's"
            holds[name] = change.holds(1 / margin, margin)
    return parts(holds)


@needs(*VARIANTS[:4])
def other_rewards(runs: pd.DataFrame) -> Outcome:
    def rise(pairs: np.ndarray) -> float:
        return np.percentile(pairs[:, 0], 5) - np.percentile(pairs[:, 1], 5)

    best = by_method(runs, "ratio", best="max").Best
    rises = {own: interval(np.column_stack([best.loc[own], best.loc["R0"]]), rise) for own in VARIANTS[1:4]}
    outcome = parts({variant: own.holds(below=0) for variant, own in rises.items()}, "variants")
    ours = [best.loc[variant].quantile(0.05) for variant in VARIANTS[:4]]
    return Outcome(outcome.verdict, "Ours goes from {:.2f} to {:.2f}, {:.2f} and {:.2f}.".format(*ours))


@needs("R0", "unequal")
def unequal(runs: pd.DataFrame) -> Outcome:
    ratio = by_method(runs, "ratio")
    holds = _each_method(by_method(runs, "excess"), "R0", "unequal", "less excess")
    holds |= _each_method(ratio, "unequal", "R0", "a higher ratio") | _ratio_percentiles(ratio, "unequal")
    return parts(holds).led_by(f"3mKP's 5th percentile is {ratio.loc['unequal']['3mKP'].quantile(0.05):.2f}.")


@needs("R0")
def dominated(runs: pd.DataFrame, plans: pd.DataFrame) -> Outcome:
    shares = 100 * plans[plans.variant == "R0"].groupby("index")[["weakly", "dominated"]].mean()
    ratio = verdicts.over_paper("grouped", ("R0", "Dominated solutions of Heuristic 2, %"), shares.weakly, DESIGN_SIZE)
    words = f"{shares.weakly.mean():.1f}% if a tie on one count is allowed, and {shares.dominated.mean():.1f}% if not."
    return Outcome(verdicts.another_sample({"R0": ratio}).fitted().verdict, words)


@needs(*VARIANTS)
def line(runs: pd.DataFrame, plans: pd.DataFrame) -> Outcome:
    """Which side is "above" depends on the axes of a figure that we lack."""
    kept = plans[~plans.dominated].dropna(subset="beyond_line")
    more, less = (side.groupby(kept.variant).mean() for side in (kept.beyond_line > 0, kept.beyond_line < 0))
    return Outcome(
        verdicts.NO_VERDICT,
        f"With the reward on the vertical axis, {more.min():.0%} to {more.max():.0%} of the plans lie above the line, "
        f"depending on the variant. With the excess on it, {less.min():.0%} to {less.max():.0%} do.",
    )
