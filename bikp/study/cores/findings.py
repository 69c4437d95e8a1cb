"""Our outcome for each of the paper's claims. Their words are in `data/published/cores_claims.yaml`.

`runs` and `histogram` are those of `results.load`. Where the authors' own instances decide, the chapter hands the
cells of its table straight to `verdicts.same_instances`.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from bikp.study import verdicts
from bikp.study.cores.results import FRESH, PAPERS_TYPES, labelled, paper_counts
from bikp.study.verdicts import UNTESTED, Interval, Outcome, interval, within

FAR = 2  # Far above means beyond this factor, and alike within it: the widest margin for a material difference.
NEARLY_MOST = 0.9  # The paper says "generally", so half the weight may fall a tenth short of the best capacity.
CLOSE = 0.75  # of the exact points: the largest share that the paper's tables cover with a small core
FEW = 0.1  # of a core's items
APPROXIMATE = {"size": 300, "core_size": 30, "weighted_sums": 50}
LEAST_SAMPLE = 5
LEAST_TINY = 50  # instances, so that a proposition that fails on one in ten would show

Rows = dict[tuple[int, int], pd.DataFrame]  # by type and size


def _fresh(rows: pd.DataFrame, *kinds: int) -> Rows:
    """All the paper's rows for these types, or none. Heavy tails need a sample at least as large as the paper's."""
    samples = dict(list(rows[rows.whose == FRESH].groupby(["kind", "size"])))
    needed = {key: count for key, count in paper_counts().items() if key[0] in kinds}
    is_enough = all(key in samples and samples[key]["index"].nunique() >= count for key, count in needed.items())
    return {key: samples[key] for key in sorted(needed)} if is_enough else {}


def _by_type(rows: pd.DataFrame, at: int) -> dict[int, pd.DataFrame]:
    """Each type at its smallest size (0), or its largest (-1)."""
    samples = _fresh(rows, *PAPERS_TYPES)
    return {kind: samples[[key for key in samples if key[0] == kind][at]] for kind, _ in samples}


def _moments(histogram: pd.DataFrame, columns: tuple[str, ...] = ("supported", "non_supported")) -> np.ndarray:
    """For each instance, the sums over its solutions of the core, in percent, to the powers 0 to 3."""
    powers = np.vander(100 * histogram.core / histogram["size"], 4, increasing=True)
    sums = powers * histogram[list(columns)].to_numpy().sum(axis=1, keepdims=True)
    return pd.DataFrame(sums).groupby(histogram["index"].to_numpy()).sum().to_numpy()


def _mean(moments: np.ndarray) -> float:
    solutions, total = moments.sum(axis=0)[:2]
    return total / solutions if solutions else np.nan


def _deviation(moments: np.ndarray) -> float:
    _, mean, square, _ = moments.sum(axis=0) / moments[:, 0].sum()
    return np.sqrt(square - mean**2)


def _skewness(moments: np.ndarray) -> float:
    _, mean, square, cube = moments.sum(axis=0) / moments[:, 0].sum()
    return (cube - 3 * mean * square + 2 * mean**3) / (square - mean**2) ** 1.5


def _supported_to_others(histogram: pd.DataFrame, measure: Callable[[np.ndarray], float]) -> Interval:
    both = np.stack([_moments(histogram, (column,)) for column in ("supported", "non_supported")], axis=1)
    return interval(both, lambda rows: measure(rows[:, 0]) / measure(rows[:, 1]))


def _over_paper(table: int, column: str, samples: dict[tuple[int, int], np.ndarray], estimate: Callable) -> Outcome:
    """`table` is that of type 1."""
    ratios = {
        f"type {kind}, n = {size}": verdicts.over_paper(
            "cores", (f"Table {table + kind - 1}", f"n = {size}", column), sample, paper_counts()[kind, size], estimate
        )
        for (kind, size), sample in samples.items()
    }
    return verdicts.another_sample(ratios)


def fresh_counts(runs: pd.DataFrame, *kinds: int, column: str = "mean T") -> Outcome:
    measured = {"mean T": "solutions", "DSS": "dantzig_supported"}[column]
    return _over_paper(2, column, {key: own[measured] for key, own in _fresh(runs, *kinds).items()}, np.mean)


def fresh_cores(histogram: pd.DataFrame, *kinds: int) -> Outcome:
    return _over_paper(7, "all mean", {key: _moments(own) for key, own in _fresh(histogram, *kinds).items()}, _mean)


def supported_outnumber(cells: pd.DataFrame) -> Outcome:
    """`cells` are the shares of supported solutions in Tables 2 to 4."""
    if cells.empty:
        return UNTESTED
    ours, papers = cells.ours.max(), cells.paper.astype(float).max()
    words = f"At most {ours:.1f}% are supported, and in the paper's own tables at most {papers:g}%."
    if ours < 50 and papers < 50:
        return Outcome(verdicts.MISPRINT, words)
    return Outcome(verdicts.REPRODUCED if (cells.ours > 50).all() else verdicts.DIFFERS, words)


def supported_smaller(histogram: pd.DataFrame) -> Outcome:
    ratios = {f"type {k}": _supported_to_others(own, _mean) for k, own in _by_type(histogram, 0).items()}
    return within("Their mean core over the others'", ratios, below=1, unit="types")


def share_falls(histogram: pd.DataFrame) -> Outcome:
    first, last = ({k: interval(_moments(own), _mean) for k, own in _by_type(histogram, at).items()} for at in (0, -1))
    ratios = {f"type {kind}": verdicts.ratio(last[kind], first[kind]) for kind in first}
    return within("The share at a type's largest size over that at its smallest", ratios, below=1, unit="types")


def type_order(runs: pd.DataFrame, histogram: pd.DataFrame) -> Outcome:
    """Each type at its smallest size, against each of the others."""
    instances = _by_type(runs, 0)
    sizes = {kind: interval(_moments(own), _mean) for kind, own in _by_type(histogram, 0).items()}
    counts = {kind: interval(own.solutions.to_numpy()) for kind, own in instances.items()}
    greedy = {
        k: interval((own.dantzig_supported + own.dantzig_non_supported).to_numpy()) for k, own in instances.items()
    }

    def leads(values: dict[int, Interval], kind: int, **limit: float) -> bool | None:
        holds = [verdicts.ratio(values[kind], values[other]).holds(**limit) for other in values if other != kind]
        return False if False in holds else None if None in holds else True

    if not instances:
        return UNTESTED
    holds = {
        "largest cores in type 5": leads(sizes, 5, above=1),
        "smallest cores in type 3": leads(sizes, 3, below=1),
        "most solutions in type 5": leads(counts, 5, above=1),
        "fewest solutions in type 4": leads(counts, 4, below=1),
        "most greedy solutions in type 3": leads(greedy, 3, above=1),
    }
    return verdicts.parts(holds)


def shape(histogram: pd.DataFrame) -> Outcome:
    """For the four types that the paper draws."""
    holds: dict[str, bool | None] = {}
    skews = []
    for kind, own in _by_type(histogram, -1).items():
        if kind != 2:
            skewness = interval(_moments(own), _skewness)
            skews.append(f"{skewness.value:.1f} in type {kind}")
            widest = 100 * (own.core / own["size"]).groupby(own["index"]).max()
            far = interval(np.column_stack((_moments(own), widest)), lambda rows: rows[:, -1].mean() / _mean(rows))
            holds[f"skewed in type {kind}"] = skewness.holds(above=0) or skewness.holds(below=0) or None
            holds[f"more compact if supported in type {kind}"] = _supported_to_others(own, _deviation).holds(below=1)
            holds[f"an instance's widest core twice the mean in type {kind}"] = far.holds(above=FAR)
    return verdicts.parts(holds).led_by(f"The skewness is {', '.join(skews)}.")


def few_changed(widest: pd.DataFrame) -> Outcome:
    """`widest` has, by size, the `core size` and every count of `items changed` that a solution as wide can have."""
    most = widest["items changed"].map(max)
    outcome = verdicts.parts({f"n = {size}": share < FEW for size, share in (most / widest["core size"]).items()})
    pairs = ", ".join(f"{changed} of {core}" for changed, core in zip(most, widest["core size"], strict=True))
    return outcome if outcome == UNTESTED else Outcome(outcome.verdict, f"On the authors' instances, at most {pairs}.")


def _usable(runs: pd.DataFrame, *kinds: int) -> pd.DataFrame | None:
    """A probe's rows at the paper's settings, if each of these types has enough."""
    if runs.empty:
        return None
    rows = labelled(runs)
    rows = rows[~rows.is_own & rows.kind.isin(kinds)]
    fewest = rows.groupby(["kind", "size"])["index"].nunique().min()
    return rows if set(rows.kind) == set(kinds) and fewest >= LEAST_SAMPLE else None


def type_3_is_greedy(margins: pd.DataFrame) -> Outcome:
    if (rows := _usable(margins, 3)) is None:
        return UNTESTED
    total = rows.sum(numeric_only=True)
    holds = {"every supported": total.supported_separable == total.supported, "no other": total.others_separable == 0}
    words = (
        f"If tied items may stand in any order, {total.supported_separable:,.0f} of {total.supported:,.0f} supported "
        f"solutions are greedy, and {total.others_separable:,.0f} of the {total.others_tried:,.0f} others tried."
    )
    return Outcome(verdicts.parts(holds, "parts").verdict, words).fitted()


def half_gives_most(capacities: pd.DataFrame) -> Outcome:
    if (rows := _usable(capacities, 1)) is None or not {40, 50, 60} <= set(rows.percent):
        return UNTESTED
    counts = rows.pivot_table("solutions", ["size", "index"], "percent")
    half = counts.columns == 50
    lead = interval(counts.to_numpy(), lambda own: own[:, half].mean() / own[:, ~half].mean(axis=0).max())
    return within("The solutions at half over those at the best other capacity", {"type 1": lead}, above=NEARLY_MOST)


def like_one_criterion(one_criterion: pd.DataFrame) -> Outcome:
    if (rows := _usable(one_criterion, 1, 2)) is None:
        return UNTESTED
    ratios = {
        f"type {kind} at n = {size}": interval(own.to_numpy(), lambda both: both[:, 0].sum() / both[:, 1].sum())
        for (kind, size), own in rows.groupby(["kind", "size"])[["two_criteria", "one_criterion"]]
    }
    return within("The mean core with two criteria over that with one", ratios, 1 / FAR, FAR, spec=".1f")


def approximation_is_close(runs: pd.DataFrame) -> Outcome:
    rows = _usable(runs[(runs[list(APPROXIMATE)] == pd.Series(APPROXIMATE)).all(axis=1)], 1, 2, 3)
    if rows is None:
        return UNTESTED
    found = {f"type {k}": interval((own.true_points / own.exact_points).to_numpy()) for k, own in rows.groupby("kind")}
    return within("The share of the exact points found", found, above=CLOSE, unit="types", spec=".0%").fitted()


def propositions_hold(runs: pd.DataFrame) -> Outcome:
    if (runs.tied == 0).sum() < LEAST_TINY or "edited" in runs:
        return UNTESTED
    total = runs.sum()
    holds = {
        "Proposition 1": (runs.orders == runs.intervals).all(),
        "Proposition 2": total.positive_and_empty == total.positive,
        "Corollary 1": total.negative_and_not_empty == total.negative,
        "no more Dantzig solutions than orders": (runs.dantzig <= runs.orders).all(),
        "Proposition 3": (runs.dantzig == runs.extreme)[runs.tied == 0].all(),
        # Finding no witness refutes nothing.
        "the Dantzig orders alone can overestimate a core": total.overestimated > 0 or None,
    }
    words = f"Checked by enumeration on {len(runs)} instances of up to {runs['size'].max()} items, which is no proof."
    outcome = verdicts.parts(holds, "statements").led_by(words)
    is_refuted = any(held is not None and not held for held in holds.values())  # One counterexample is enough.
    return outcome._replace(verdict=verdicts.DIFFERS) if is_refuted else outcome
