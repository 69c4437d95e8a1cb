"""Our outcome for each of the paper's claims. Their words are in `data/published/scatter_claims.yaml`.

Where the authors' own instances decide, a chapter hands the cells of its table straight to `verdicts.same_instances`.
"""

import numpy as np
import pandas as pd

from bikp.knapsack import Knapsack
from bikp.scatter import multiplier_path
from bikp.scatter.bcss import REPAIR
from bikp.scatter.multipliers import PAPERS_NORM
from bikp.study import verdicts
from bikp.study.beside import AUTHORS
from bikp.study.scatter.results import FRESH, paper_averages, whose
from bikp.study.verdicts import UNTESTED, Interval, Outcome, interval, parts, share, within

LEAST_SAMPLE = 5
SIZES = [250, 500, 750]  # of Table I
EFFORTS = {"SPEA": 500, "SPEA, no write-back": 500, "MOGLS": 50, "MOGLS, no refill": 500}
# The paper saw three runs wholly dominated. If each is so less often than this, that happens under one time in twenty.
USUALLY = 0.05 ** (1 / len(SIZES))
CLOSE = 0.5  # percent: "extremely close" should beat every average of Table II
WELL_DISPERSED = 0.9  # the share of the paper's 20 regions that hold a point
FREQUENTLY, MOSTLY, RARELY = 0.25, 0.5, 0.05
TOLERANCE = 1e-4  # percent: the digits that a run keeps of a linear program's result


def step_rules(problems: list[Knapsack]) -> pd.DataFrame:
    """For each problem, the lowest h(u) of Rule 1 within 10 steps and within all 50, and that of Rule 2."""
    paths = [[multiplier_path(problem, rule=rule, norm=PAPERS_NORM)[1] for rule in (1, 2)] for problem in problems]
    lowest = [(first[:10].min(), first.min(), second.min()) for first, second in paths]
    return pd.DataFrame(lowest, columns=["Rule 1, early", "Rule 1", "Rule 2"])


def _often(what: str, happened: pd.Series, above: float) -> Outcome:
    if len(happened) < LEAST_SAMPLE:
        return UNTESTED
    verdict = share(happened.sum(), len(happened)).verdict(above)
    return Outcome(verdict, f"{what} on {happened.sum()} of {len(happened)} random instances.")


def rule_1_stagnates(lowest: pd.DataFrame) -> Outcome:
    """Its last 40 steps close under a tenth of the distance to Rule 2. To stop at the best value is to converge."""
    early = lowest["Rule 1, early"]
    return _often("It stalls", early - lowest["Rule 1"] < 0.1 * (early - lowest["Rule 2"]), FREQUENTLY)


def rule_2_wins(lowest: pd.DataFrame) -> Outcome:
    return _often("It reaches the tighter bound", lowest["Rule 2"] < lowest["Rule 1"], MOSTLY)


def _by_size(runs: pd.DataFrame) -> dict[int, pd.DataFrame]:
    """One rival's full runs on each instance of Table I, or nothing if any lacks them."""
    runs = runs[(runs.source == "original") & (runs.effort == runs.method.map(EFFORTS))]
    samples = {size: runs[runs["size"] == size] for size in SIZES}
    return samples if min(map(len, samples.values())) >= LEAST_SAMPLE else {}


def rival_count(runs: pd.DataFrame, column: str) -> Outcome:
    """The paper has one run, and our rival's settings were chosen to fit it."""
    ratios = {
        f"n = {size}": verdicts.over_paper("scatter", ("Table I", f"n = {size}", column), own.points, 1)
        for size, own in _by_size(runs).items()
    }
    return verdicts.another_sample(ratios).fitted()


def rival_is_dominated(fitted: pd.DataFrame, default: pd.DataFrame) -> Outcome:
    """`fitted` are the runs of the rival that fits Table I. A tick needs our `default` rival to lose as well."""
    if not (samples := _by_size(fitted)):
        return UNTESTED

    def usually(dominated: pd.Series) -> bool | None:
        return share((dominated == 1).sum(), len(dominated)).holds(above=USUALLY)

    lengths = {"dominated_default": "30 iterations", "dominated_fitted": "one iteration"}
    holds = {
        f"{size} items, {name}": usually(own[key]) for key, name in lengths.items() for size, own in samples.items()
    }
    runs = pd.concat(samples)
    long, short = (runs[list(lengths)] == 1).sum()
    words = (
        f"With 30 iterations BCSS beats every point in {long} of {len(runs)} runs of our version; with one, in {short}."
    )
    others = [usually(own.dominated_by_bcss) for own in _by_size(default).values()]
    outcome = parts(holds).led_by(words)
    return outcome if others and all(others) else outcome.fitted()


def close_and_dispersed(closeness: pd.DataFrame) -> Outcome:
    runs = closeness.query("source == 'original' and reading == 'fitted' and order == 0 and size in @SIZES")
    if len(runs) < len(SIZES):
        return UNTESTED
    holds: dict[str, bool | None] = {}
    for run in runs.itertuples():
        holds[f"close at {run.size} items"] = run.gap_mean < CLOSE
        # The share moves in steps of a region, so it can fall exactly on the limit, which decides nothing.
        holds[f"dispersed at {run.size} items"] = (
            None if run.reached == WELL_DISPERSED else run.reached > WELL_DISPERSED
        )
    gap, reached = runs.gap_mean.max(), runs.reached.min()
    words = f"The mean gap is at most {gap:.2f}%, and at least {reached:.0%} of the regions hold a point."
    return parts(holds).led_by(words)


def fresh_instances_agree(runs: pd.DataFrame, column: str) -> Outcome:
    """`runs` are those of `results.large`."""
    samples = runs[runs.whose == FRESH].groupby(["size", "constraints"])[column]
    if samples.size().reindex(paper_averages().index, fill_value=0).min() < LEAST_SAMPLE:
        return UNTESTED
    ratios = {
        f"{n}×{m}": verdicts.over_paper(
            "scatter", ("Table II", f"{n}×{m}, average", column), samples.get_group((n, m)), 15
        )
        for n, m in paper_averages().index
    }
    return verdicts.another_sample(ratios)


def trends(runs: pd.DataFrame) -> Outcome:
    """Each step from one row of Table II to the next, on the authors' instances."""
    means = runs[runs.whose == AUTHORS].groupby(["size", "constraints"])[["mean gap", "points"]].mean()
    if len(means) < len(paper_averages()):
        return UNTESTED
    steps = {
        "the gap grows": means["mean gap"].groupby("size").diff(),
        "the gap shrinks": -means["mean gap"].groupby("constraints").diff(),
        "the points grow": means.points.groupby("size").diff(),
    }
    return parts(
        {f"{what} at {n}×{m}": step > 0 for what, own in steps.items() for (n, m), step in own.dropna().items()}
    )


def _is_papers(runs: pd.DataFrame) -> bool:
    """Enough instances, by the paper's recipe and settings, of sizes that Table II has."""
    counts = runs.groupby(["size", "constraints"])["index"].nunique()
    is_enough = counts.index.isin(paper_averages().index).all() and counts.min() >= LEAST_SAMPLE
    return bool(is_enough and (runs.apply(whose, axis=1) == FRESH).all())


def repair_is_best(repairs: pd.DataFrame) -> Outcome:
    if not _is_papers(repairs):
        return UNTESTED
    gaps = repairs.pivot(index=["size", "constraints", "index"], columns="repair", values="gap_mean")
    excess = {rival: interval((gaps[rival] / gaps[REPAIR] - 1).to_numpy()) for rival in gaps if rival != REPAIR}
    return within("The gap is wider with the other repairs", excess, above=0, spec="+.0%")


def _from_fewest_to_most(causes: pd.DataFrame, *columns: pd.Series) -> np.ndarray:
    """For each instance number and each column: its value with the fewest constraints, and with the most."""
    ends = causes.constraints.min(), causes.constraints.max()
    return np.stack([np.column_stack([own[causes.constraints == end] for end in ends]) for own in columns], axis=1)


def _share_of_rise(causes: pd.DataFrame, part: pd.Series, whole: pd.Series) -> Interval:
    rises = np.diff(_from_fewest_to_most(causes, part, whole))[..., 0]
    return interval(rises, lambda rows: rows[:, 0].mean() / rows[:, 1].mean())


def looseness_widens_gap(causes: pd.DataFrame) -> Outcome:
    if not _is_papers(causes) or causes.constraints.nunique() < 2:
        return UNTESTED
    carried = _share_of_rise(causes, causes.looseness, causes.looseness + causes.true_gap)
    return Outcome(carried.verdict(above=MOSTLY), f"Looseness carries {carried:.0%} of the rise.")


def unlike_solutions_add_points(causes: pd.DataFrame) -> Outcome:
    if not _is_papers(causes) or causes.constraints.nunique() < 2:
        return UNTESTED
    distances = _from_fewest_to_most(causes, causes.pair_distance)[:, 0]
    unlike = interval(distances, lambda rows: rows[:, 1].mean() / rows[:, 0].mean())
    added = _share_of_rise(causes, causes.points - causes.initial_points, causes.points)
    holds = {"solutions are less alike": unlike.holds(above=1), "combination adds the points": added.holds(MOSTLY)}
    words = f"Pairs differ in {unlike:.2f} times as many items, and combination carries {added:.0%} of the rise."
    return parts(holds, "parts").led_by(words)


def start_is_decisive(causes: pd.DataFrame) -> Outcome:
    worse = interval((causes.random_start_gap / causes.gap_mean).to_numpy())
    words = f"From random solutions the gap is {worse:.1f} times as large."
    return Outcome(worse.verdict(above=verdicts.MARGINS["mean"]), words) if _is_papers(causes) else UNTESTED


def no_room_is_left(causes: pd.DataFrame) -> Outcome:
    """Room refutes only the wider sense of "locally the best": among single exchanges it holds by construction."""
    room = interval(causes.improvable.to_numpy())
    verdict = verdicts.DEPENDS if room.holds(below=RARELY) is False else room.verdict(below=RARELY)
    words = f"They are the best single exchanges, but {room:.0%} of the final solutions have room for another item."
    return Outcome(verdict, words) if _is_papers(causes) else UNTESTED


def surrogate_is_above(causes: pd.DataFrame) -> Outcome:
    least = causes.least_looseness.min()
    verdict = verdicts.REPRODUCED if least >= -TOLERANCE else verdicts.DIFFERS
    return Outcome(verdict, f"At the places checked on {len(causes)} instances, its least margin is {least:.3f}%.")


PROBES = {
    "scatter-upper-frontier": surrogate_is_above,
    "scatter-loose-surrogate": looseness_widens_gap,
    "scatter-unlike-solutions": unlike_solutions_add_points,
    "scatter-initial-solutions": start_is_decisive,
    "scatter-no-improvement": no_room_is_left,
}
