"""Tables 2 to 12 of the 2008 paper, and what it says about them."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from bikp.cores import is_supported, random_instance, separation
from bikp.solve import solve
from bikp.study.claims import LEAST_SAMPLE, Claim, Ledger, published
from bikp.study.papers.cores import pooled
from bikp.study.statistics import LEVEL

KINDS = ("SS", "NSS", "all")
# Limits on the efficient solutions of an instance, beyond which the authors may not have been able to solve it.
SOLVABLE = (10_000, 20_000, 50_000, 100_000)


class Sample(NamedTuple):
    """The instances of one type and size."""

    summary: pd.DataFrame
    histograms: dict[str, np.ndarray]  # for each kind of solution: a row for each instance, a column for each core size

    def where(self, kept: pd.Series) -> "Sample":
        return Sample(self.summary[kept], {name: rows[kept] for name, rows in self.histograms.items()})


Samples = dict[tuple[int, int], Sample]


def samples_of(*runs: dict[str, pd.DataFrame]) -> Samples:
    """The instances of all these runs, at the types and sizes of the first."""
    keys = ["kind", "size", "seed", "index"]
    summary = pd.concat(run["summary"] for run in runs).drop_duplicates(keys).set_index(keys).sort_index()
    rows = pd.concat(run["histogram"] for run in runs).drop_duplicates([*keys, "core"]).set_index(keys).sort_index()
    samples = {}
    for kind, size in runs[0]["summary"].groupby(["kind", "size"]).groups:
        own = rows.loc[kind, size].set_index("core", append=True)
        supported, others = (
            own[column].unstack().reindex(columns=range(size + 1)).fillna(0).to_numpy()
            for column in ("supported", "non_supported")
        )
        samples[kind, size] = Sample(
            summary.loc[kind, size], {"SS": supported, "NSS": others, "all": supported + others}
        )
    return samples


def paper_counts() -> dict[tuple[int, int], int]:
    return {_place(claim): int(count) for claim, count in published("cores").items() if claim.column == "instances"}


def _place(claim: Claim) -> tuple[int, int]:
    """The type and size of a table's claim."""
    table = int(claim.source.split()[1])
    return (table - 2) % 5 + 1, int(claim.row.split()[-1])


def percent(histograms: np.ndarray, percentile: float | None = None) -> float:
    return 100 * pooled(histograms, percentile) / (histograms.shape[1] - 1)


def mean_cores(samples: Samples) -> pd.DataFrame:
    rows = {key: {name: percent(sample.histograms[name]) for name in KINDS} for key, sample in samples.items()}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["kind", "size"])


def judge(ledger: Ledger, samples: Samples, stepping: pd.DataFrame | None) -> None:
    for kind, size in sorted(samples.keys() & paper_counts().keys()):
        _judge_size(ledger, kind, size, samples[kind, size])
    _judge_words(ledger, samples)
    ledger.entries = {claim: ledger.entries[claim] for claim in ledger.published if claim in ledger.entries}

    @cache
    def solvable(size: int) -> tuple[int, Ledger]:
        return only_solvable(size, samples[5, size])

    def unsolvable_left_out(claim: Claim) -> str | None:
        if claim.source in ("Table 6", "Table 11") and (found := solvable(_place(claim)[1]))[1].holds(claim):
            return (
                f"Only solvable instances: it holds on those with at most {found[0]:,} solutions, a limit chosen to "
                "fit the paper's mean T."
            )
        return None

    stepped = {} if stepping is None else _stepped(stepping)

    def small_step(claim: Claim) -> str | None:
        steps = [step for step, own in stepped.items() if own.holds(claim)]
        return f"The paper's step in λ: it holds with a step of {steps[0]:g}." if steps else None

    ledger.explain(partial(_misprint, ledger), unsolvable_left_out, small_step, partial(_ties, samples), ledger.chance)


def _judge_size(ledger: Ledger, kind: int, size: int, sample: Sample) -> None:
    row, count, summary = f"n = {size}", paper_counts()[kind, size], sample.summary
    share = 100 * summary.supported / summary.solutions
    columns = {"mean T": summary.solutions, "SS %": share, "NSS %": 100 - share}
    for column, values in (columns | {"DSS": summary.dantzig_supported, "DNSS": summary.dantzig_non_supported}).items():
        ledger.statistic((f"Table {kind + 1}", row, column), values, count)
    table = f"Table {kind + 6}"
    ledger.statistic((table, row, "T"), count * summary.solutions, count)
    for name, histograms in sample.histograms.items():
        for column, percentile in {"½T": 50, "¾T": 75, "mean": None}.items():
            ledger.statistic(
                (table, row, f"{name} {column}"), histograms, count, partial(percent, percentile=percentile)
            )
        # An instance with no solution of this kind can set neither extreme.
        sizes = np.where(histograms > 0, 100 * np.arange(size + 1) / size, np.nan)
        least, most = (
            np.nan_to_num(np.fmin.reduce(sizes, axis=1), nan=100),
            np.nan_to_num(np.fmax.reduce(sizes, axis=1)),
        )
        ledger.statistic((table, row, f"{name} min"), least, count, np.min)
        ledger.statistic(widest := (table, row, f"{name} max"), most, count, np.max)
        if ledger.paper(*widest) == ledger.paper(table, row, f"{name} min") and len(most) >= LEAST_SAMPLE:
            ledger.universal(widest, most)
    if kind == 1:
        ledger.statistic(("Table 12", row, "core size"), summary.largest_core, count, np.max)
        changed = {
            "items changed": summary.items_changed,
            "changed %": 100 * summary.items_changed / summary.largest_core,
        }
        for column, values in changed.items():
            pairs = np.column_stack((summary.largest_core, values))
            ledger.statistic(("Table 12", row, column), pairs, count, lambda rows: rows[rows[:, 0].argmax(), 1])


def _judge_words(ledger: Ledger, samples: Samples) -> None:
    comparable = all(key in samples and len(samples[key].summary) >= LEAST_SAMPLE for key in paper_counts())
    totals = pd.DataFrame.from_dict({key: sample.summary.sum() for key, sample in samples.items()}, orient="index")
    by_type = totals.groupby(level=0).sum().reindex([1, 2, 3], fill_value=0)
    easy, type_3, means = by_type.sum(), by_type.loc[3], mean_cores(samples)
    sizes = means["all"].groupby("kind")
    shrinks, smaller = sizes.last() < sizes.first(), means.SS < means.NSS
    largest, smallest = sizes.mean().idxmax(), sizes.mean().idxmin()
    statements = {
        "In types 1 to 3, supported solutions outnumber the others": (
            easy.supported > easy.solutions / 2,
            f"{easy.supported:,} of {easy.solutions:,} are supported",
        ),
        "In type 3, every supported solution is a Dantzig solution": (
            type_3.dantzig_supported == type_3.supported,
            f"{type_3.dantzig_supported:,} of {type_3.supported:,} are",
        ),
        "In type 3, no non-supported solution is a Dantzig solution": (
            type_3.dantzig_non_supported == 0,
            f"{type_3.dantzig_non_supported} are",
        ),
        "Supported solutions have smaller cores in every type": (
            smaller.all(),
            f"in {smaller.sum()} of {len(means)} types and sizes",
        ),
        "The mean relative core shrinks as n grows": (
            shrinks.all(),
            f"from the smallest n to the largest in {shrinks.sum()} of {len(shrinks)} types",
        ),
        "Type 5 has the largest cores and type 3 the smallest": (
            (largest, smallest) == (5, 3),
            f"largest in type {largest}, smallest in type {smallest}",
        ),
    }
    for text, (holds, evidence) in statements.items():
        ledger.statement(("Section 3", text), holds, evidence, comparable=comparable)
    exceptions = [samples[key] for key in means.index[~smaller]]
    ledger.explain(lambda claim: _chance_exceptions(exceptions) if "smaller cores" in claim.row else None)


def _chance_exceptions(exceptions: list[Sample]) -> str | None:
    """Whether supported solutions could have the smaller cores in these samples too, with other instances."""
    rng, shares = np.random.default_rng(0), []
    for summary, histograms in exceptions:
        draws = rng.integers(len(summary), size=(1000, len(summary)))
        shares.append(np.mean([percent(histograms["SS"][rows]) < percent(histograms["NSS"][rows]) for rows in draws]))
    text = f"Chance: where it fails, it holds in {min(shares):.0%} of the resamples of our instances."
    return text if min(shares) >= LEVEL else None


def only_solvable(size: int, sample: Sample) -> tuple[int, Ledger]:
    """Type 5's verdicts without its hardest instances. The limit is the one that brings mean T nearest the paper's."""
    ledger, solutions = Ledger("cores"), sample.summary.solutions
    target = ledger.paper("Table 6", f"n = {size}", "mean T")
    limits = [limit for limit in SOLVABLE if (solutions <= limit).any()] or [int(solutions.max())]
    limit = min(limits, key=lambda limit: abs(solutions[solutions <= limit].mean() - target))
    _judge_size(ledger, 5, size, sample.where(solutions <= limit))
    return limit, ledger


def solvable_table(ledger: Ledger, samples: Samples) -> pd.DataFrame:
    rows = {}
    for kind, size in sorted(samples.keys() & paper_counts().keys()):
        if kind == 5:
            limit, own = only_solvable(size, samples[kind, size])
            rows[size] = {
                "limit": limit,
                "instances kept, %": 100 * (samples[kind, size].summary.solutions <= limit).mean(),
                "entries": len(own.entries),
                "hold on all instances": sum(map(ledger.holds, own.entries)),
                "hold on those kept": sum(map(own.holds, own.entries)),
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("n")


def stepping_table(ledger: Ledger, samples: Samples, stepping: pd.DataFrame) -> pd.DataFrame:
    rows = {}
    for (kind, size), runs in stepping.groupby(["kind", "size"]):
        if (kind, size) in samples.keys() & paper_counts().keys():
            (summary, histograms), row = samples[kind, size], f"n = {size}"
            claims = (f"Table {kind + 1}", row, "DSS"), (f"Table {kind + 6}", row, "SS mean")
            rows[size, "the paper"] = [ledger.paper(*claim) for claim in claims]
            rows[size, "exact"] = [summary.dantzig_supported.mean(), percent(histograms["SS"])]
            for step, own in runs.groupby("step"):
                mean_core = 100 * own.core_total.sum() / own.supported.sum() / size
                rows[size, f"step {step:g}"] = [own.dantzig_supported.mean(), mean_core]
    index = pd.MultiIndex.from_tuples(rows, names=["n", "λ"])
    return pd.DataFrame(rows.values(), index, ["DSS", "mean core of SS, % of n"])


def _stepped(stepping: pd.DataFrame) -> dict[float, Ledger]:
    ledgers: dict[float, Ledger] = {}
    for (step, kind, size), own in stepping.groupby(["step", "kind", "size"]):
        if count := paper_counts().get((kind, size)):
            ledger, row = ledgers.setdefault(step, Ledger("cores")), f"n = {size}"
            ledger.statistic((f"Table {kind + 1}", row, "DSS"), own.dantzig_supported, count)
            totals = np.column_stack((100 * own.core_total / size, own.supported))
            ledger.statistic((f"Table {kind + 6}", row, "SS mean"), totals, count, lambda rows: np.divide(*rows.sum(0)))
    return ledgers


def _misprint(ledger: Ledger, claim: Claim) -> str | None:
    """Tests the paper's value against the paper's other values."""
    source, row, column = claim
    if row.startswith("In types 1 to 3"):
        most = max(ledger.paper(*c) for c in ledger.published if c.column == "SS %" and _place(c)[0] <= 3)
        return f"A misprint: the paper's own tables have at most {most:g}% supported." if most < 50 else None
    if row.startswith("In type 3, every"):
        mean, share, dantzig = (ledger.paper("Table 4", "n = 300", name) for name in ("mean T", "SS %", "DSS"))
        supported = mean * (share - 0.05) / 100
        return (
            f"A misprint: the paper's Table 4 has {dantzig:g} of about {supported:.0f}."
            if dantzig < supported
            else None
        )
    if column.endswith("½T") and ledger.paper(*claim) > ledger.paper(source, row, column.replace("½", "¾")):
        return "A misprint: the paper's median exceeds its upper quartile."
    if column.endswith(("½T", "¾T")):
        least, most = np.multiply(ledger.printed_range(claim), _place(claim)[1] / 100)
        return "A misprint: no whole number of items is this share of n." if np.ceil(least) > most else None
    return None


def _ties(samples: Samples, claim: Claim) -> str | None:
    """Whether the paper's empty cores are empty when ties at a breakpoint fall in the solution's favour."""
    if not (claim.column.startswith("SS ") and claim.source == "Table 9" and float(published("cores")[claim]) == 0):
        return None
    kind, size = _place(claim)
    separable, supported = _separable(kind, size, tuple(samples[kind, size].summary.index[:LEAST_SAMPLE]))
    text = f"Ties: with tied items in the best order, all {supported} supported solutions tried have an empty core."
    return text if separable == supported else None


@cache
def _separable(kind: int, size: int, instances: tuple[tuple[int, int], ...]) -> tuple[int, int]:
    margins = []
    for seed, index in instances:
        front = solve(problem := random_instance(kind, size, index, seed), all_solutions=True)
        margins += [separation(problem, solution)[0] for solution in front.solutions[is_supported(front)]]
    return int((np.array(margins) > -1e-9).sum()), len(margins)
