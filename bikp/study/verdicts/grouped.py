"""What the paper on grouped items states about its computational study."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bikp.grouped.linear import LinearSelector
from bikp.grouped.paper.instances import DESIGN_SIZE, random_instance
from bikp.study.claims import TIMING, Claim, Ledger

SOLVER = "The paper's solver: this describes Gurobi under its time limit, and ours is shown beside it."
# The design's first points are a random sample of it. Fewer than this say too little about a 5th percentile.
LEAST_INSTANCES = 100
LINE = "Most non-dominated solutions lie above the proportional line"
DROP, REWARDS = "Best's reward ratio drops from R0 to R1, R2 and R3", ["R0", "R1", "R2", "R3"]


class Measures(NamedTuple):
    """A row for each instance, and where there are columns, one for each method."""

    instances: pd.DataFrame
    greedy_excess: pd.DataFrame
    excess: pd.DataFrame
    ratio: pd.DataFrame
    seconds: pd.DataFrame
    heuristic_seconds: pd.DataFrame
    plans: pd.DataFrame  # Heuristic 2's eleven for each instance
    model: pd.DataFrame  # the paper's integer program, on a sample
    ratio_on_gurobi: pd.DataFrame | None = None  # with only the selection handed to it


def is_comparable(instances: pd.DataFrame) -> bool:
    return bool(len(instances) >= LEAST_INSTANCES and instances.max_nodes.min() >= 1000)


def judge(ledger: Ledger, variant: str, measures: Measures) -> None:
    instances, _, excess, ratio, seconds, heuristic_seconds, _, model, _ = measures
    gaps = 100 * (instances.bound / instances.best_reward.clip(lower=1) - 1).clip(lower=0)
    for claim in [claim for claim in ledger.published if claim.source == variant and claim.column]:
        if claim.row in ("Excess after swaps", "Reward ratio"):
            values = (ratio if claim.row == "Reward ratio" else excess)[claim.column.partition(",")[0]]
            ledger.statistic(claim, values, DESIGN_SIZE, _percentile(claim), comparable=is_comparable(instances))
        elif claim.row.startswith("Gap"):
            ledger.shown(claim, _percentile(claim)(gaps), SOLVER)
        else:
            slowest = (heuristic_seconds if "Heuristic" in claim.row else seconds)[excess.columns[:-1]].max(axis=1)
            ledger.shown(claim, _percentile(claim)(slowest.dropna()), TIMING)
    if variant == "R0":
        fastest = (seconds["3mKP"] < seconds[["LP", "KP", "2mKP"]].min(axis=1)).mean()
        ledger.shown(("R0", "3mKP is mostly faster than LP, KP and 2mKP"), f"on {fastest:.0%} of instances", TIMING)
    if variant != "unequal":
        ledger.shown((variant, "Unsolved by the integer program, %"), 100 * (1 - model.proved.mean()), SOLVER)
    _judge_words(ledger, variant, measures)
    _judge_heuristic_2(ledger, variant, measures)
    ledger.explain(*(partial(cause, ledger, measures) for cause in (_ties, _unproved_bounds)), ledger.chance)


def _percentile(claim: Claim) -> Any:
    return partial(np.percentile, q=int(claim.column.split()[-1]))


def _judge_words(ledger: Ledger, variant: str, measures: Measures) -> None:
    excess, gains = measures.excess.drop(columns="Best"), measures.greedy_excess - measures.excess
    ratios, missed = measures.ratio[["2mKP", "3mKP", "100mKP"]], measures.ratio[["2mKP"]] < 1
    patterns = {
        "The excess falls from LP to 100mKP": (excess, lambda rows: rows.mean().is_monotonic_decreasing),
        "3mKP and 100mKP have the least excess": (
            excess,
            lambda rows: set(rows.mean().nsmallest(2).index) == {"3mKP", "100mKP"},
        ),
        "Swaps lower the excess of every algorithm": (gains, lambda rows: (rows.mean() > 0).all()),
        "Constraints beyond 2mKP do not improve Heuristic 1": (
            ratios,
            lambda rows: rows.mean().max() - rows["2mKP"].mean() < 0.01,
        ),
        "2mKP misses the optimum of most instances": (missed, lambda rows: rows["2mKP"].mean() > 0.5),
    }
    for text, (sample, holds) in patterns.items():
        if (variant, text, "") in ledger.published:
            means = "means: " + ", ".join(f"{method} {value:.3g}" for method, value in sample.mean().items())
            ledger.pattern((variant, text), sample, holds, means, is_comparable(measures.instances))


def _judge_heuristic_2(ledger: Ledger, variant: str, measures: Measures) -> None:
    """Our copy lacks Figure 6, so either axis may be the vertical one; and "dominated" may allow a tie."""
    plans, comparable = measures.plans, is_comparable(measures.instances)
    swapped, usual = Ledger(ledger.study), Ledger(ledger.study)
    kept = plans[~plans.dominated].dropna()
    for own, share in ((ledger, (kept.beyond_line > 0).mean()), (swapped, (kept.beyond_line < 0).mean())):
        own.statement((variant, LINE), share > 0.5, f"{share:.0%} of them", comparable=comparable)
    for own, column in ((ledger, "dominated"), (usual, "weakly")) if variant == "R0" else ():
        shares = 100 * plans.groupby("index")[column].mean()
        own.statistic(("R0", "Dominated solutions of Heuristic 2, %"), shares, DESIGN_SIZE, comparable=comparable)
    ledger.weigh_readings({"the excess on the vertical axis": swapped, "a tie on one count allowed": usual})


def _ties(ledger: Ledger, measures: Measures, claim: Claim) -> str | None:
    """The solver's choice among ties is the cause if changing only that moves our value to the paper's, or past it."""
    if claim.row != "Reward ratio" or measures.ratio_on_gurobi is None:
        return None
    method, estimate, other = claim.column.partition(",")[0], _percentile(claim), Ledger(ledger.study)
    theirs = measures.ratio_on_gurobi[method]
    before, after, paper = estimate(measures.ratio[method][theirs.index]), estimate(theirs), ledger.paper(*claim)
    other.statistic(claim, theirs, DESIGN_SIZE, estimate)
    text = (
        f"The solver's choice among ties: with only the selection handed to Gurobi, ours moves from {before:.3f} to "
        f"{after:.3f} on {len(theirs):,} instances."
    )
    moves_there = (after - before) * (paper - before) > 0 and (
        other.holds(claim) or (after - paper) * (paper - before) > 0
    )
    return text if moves_there and len(theirs) >= LEAST_INSTANCES else None


def _relaxations(variant: str, seeds: pd.Series) -> np.ndarray:
    """The bound of the linear relaxation for each instance, which is where an integer program's bound starts."""
    problems = (random_instance(index, variant, seed) for index, seed in seeds.items())
    return np.maximum([LinearSelector(problem.instance).bound for problem in problems], 1)


def _unproved_bounds(ledger: Ledger, measures: Measures, claim: Claim) -> str | None:
    """Where the paper proved no optimum it divides by a bound, which lies between the optimum and the relaxation."""
    if claim.row != "Reward ratio":
        return None
    instances, ratio = measures.instances, measures.ratio[claim.column.partition(",")[0]]
    if ledger.paper(*claim) > _percentile(claim)(ratio):
        return None
    lowest = _percentile(claim)(ratio * instances.bound / _relaxations(claim.source, instances.seed))
    text = f"Unproved bounds: divided by the linear relaxation in place of the optimum, ours falls to {lowest:.2f}."
    return text if lowest <= ledger.printed_range(claim)[1] else None


def judge_variants(ledger: Ledger, runs: pd.DataFrame) -> None:
    """The appendices' comparisons. `runs` has a row for each variant, instance and method."""
    for text, column, sign, lower, higher in (
        ("R1 has less excess than R2", "excess", 1, "R1", ["R2"]),
        ("Heuristic 1 does better on R1 than on R2 and R3", "ratio", -1, "R1", ["R2", "R3"]),
        ("Unequal capacities have less excess than equal ones", "excess", 1, "unequal", ["R0"]),
        ("Every Heuristic 1 does better on unequal capacities", "ratio", -1, "unequal", ["R0"]),
    ):
        if {lower, *higher} <= set(runs.variant):
            table = sign * runs.pivot(index="index", columns=["variant", "method"], values=column)
            leads = pd.concat([table[other] - table[lower] for other in higher], axis=1)
            evidence = f"in {(leads.mean() > 0).sum()} of {leads.shape[1]} comparisons, on {len(table):,} instances"
            comparable = len(table) >= LEAST_INSTANCES
            ledger.pattern(("Appendices", text), leads, lambda rows: (rows.mean() > 0).all(), evidence, comparable)
    if set(REWARDS) <= set(runs.variant):
        _judge_the_drop(ledger, runs)


def _judge_the_drop(ledger: Ledger, runs: pd.DataFrame) -> None:
    """The paper compares 5th percentiles, and suspects that its own unproved bounds cause the drop."""
    claim, seeds = Claim("Appendices", DROP), runs.groupby("index").seed.first()
    ratios, rewards = (
        runs.pivot_table(own, "index", "variant", "max")[REWARDS] for own in ("ratio", "heuristic_reward")
    )

    def drops(rows: pd.DataFrame) -> bool:
        return bool(rows.quantile(0.05).idxmax() == "R0")

    def in_words(rows: pd.DataFrame) -> str:
        return ", ".join(f"{variant} {value:.2f}" for variant, value in rows.quantile(0.05).items())

    def unproved_bounds(other: Claim) -> str | None:
        if other != claim:
            return None
        relaxed = ratios.assign(**{own: rewards[own] / _relaxations(own, seeds) for own in REWARDS[1:]})
        text = f"Unproved bounds: with R1 to R3 divided by the linear relaxation, it drops ({in_words(relaxed)})."
        return text if drops(relaxed) else None

    ledger.pattern(claim, ratios, drops, f"5th percentiles: {in_words(ratios)}", len(ratios) >= LEAST_INSTANCES)
    ledger.explain(unproved_bounds)
