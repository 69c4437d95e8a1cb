"""What Heuristic 2 loses against the true trade-off.

Each quantity is known only between two proved ends, `least` and `most`. Its 95% interval runs from the lower limit of
the one to the upper limit of the other, and comes from resampling whole instances.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from bikp.study.verdicts import interval

INSTANCE, ENDS = ["variant", "index"], ["least", "most"]
FEATURES = {
    "mean_weight": "mean item weight",
    "weight_range": "range of weights",
    "knapsacks": "knapsacks",
    "group_size": "items per group",
    "load_ratio": "total weight / capacity",
}
THIRDS = ["lowest third", "middle third", "highest third"]


class Bracket(NamedTuple):
    """A statistic of the sample, in percent, between its proved ends; and a 95% interval for the whole design."""

    least: float
    most: float
    low: float
    high: float

    def __str__(self) -> str:
        sampling = f"95% interval {self.low:.1f}% to {self.high:.1f}%" if np.isfinite(self.low) else "no interval"
        least, most = f"{self.least:.1f}%", f"{self.most:.1f}%"
        return f"{least} ({sampling})" if least == most else f"{least} to {most} ({sampling})"


def bracket(instances: pd.DataFrame, statistic: Callable[[Any], Any] = np.mean) -> Bracket:
    """`statistic` must never fall when a value rises."""
    least, most = (interval(instances[end].to_numpy(), statistic) for end in ENDS)
    return Bracket(least.value, most.value, least.low, most.high)


def _shortfall(reward: pd.Series, best: pd.Series) -> pd.Series:
    return 100 * (best - reward) / best.clip(lower=1)


def losses(frontier: pd.DataFrame) -> pd.DataFrame:
    """The percentage of the best reward that Heuristic 2 misses at each excess. Without a plan it misses all."""
    return frontier.assign(
        least=_shortfall(frontier.heuristic, frontier.reward), most=_shortfall(frontier.heuristic, frontier.bound)
    )


def gains(frontier: pd.DataFrame) -> pd.DataFrame:
    """By what percentage each excess raises the best reward. A gain on nothing counts as one on a reward of 1."""
    start = frontier.groupby(INSTANCE)[["reward", "bound"]].transform("min")
    least = 100 * (frontier.reward - start.bound).clip(lower=0) / start.bound.clip(lower=1)
    most = 100 * (frontier.bound - start.reward) / start.reward.clip(lower=1)
    return frontier.assign(least=least, most=most.where(frontier.excess > 0, 0))


def by_instance(points: pd.DataFrame) -> pd.DataFrame:
    return points.groupby(INSTANCE, sort=False)[ENDS].mean().reset_index()


def instance_losses(summary: pd.DataFrame, frontier: pd.DataFrame) -> pd.DataFrame:
    """Each instance's features, and its mean loss over the excesses."""
    return summary.merge(by_instance(losses(frontier)), on=INSTANCE)


def proof_table(frontier: pd.DataFrame) -> pd.DataFrame:
    """How much of the frontiers is proved."""
    rows = {}
    for variant, points in frontier.groupby("variant", sort=False):
        gap = _shortfall(points.reward, points.bound)
        rows[variant] = {
            "instances": points["index"].nunique(),
            "exact frontiers": (gap.groupby(points["index"]).max() == 0).sum(),
            "points": len(points),
            "exact points": (gap == 0).sum(),
            "points beyond max_gap": (points.bound > points.reward * (1 + points.max_gap)).sum(),
            "mean gap, %": gap.mean(),
            "largest gap, %": gap.max(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("variant")


def headline_table(frontier: pd.DataFrame) -> pd.DataFrame:
    """In percent. The loss at the heuristic's own plans leaves out what comes from its having only eleven."""
    rows = {}
    for variant, own in frontier.groupby("variant", sort=False):
        lost, gained = losses(own), gains(own)
        for measure, points, statistic in (
            ("mean loss", lost, np.mean),
            ("median loss", lost, np.median),
            ("mean loss at its own plans", lost[lost.own == 1], np.mean),
            ("mean loss without excess", lost[lost.excess == 0], np.mean),
            ("median loss without excess", lost[lost.excess == 0], np.median),
            ("mean loss where it has a plan", lost[lost.heuristic > 0], np.mean),
            ("median gain at the largest excess", gained[gained.excess == gained.max_excess], np.median),
        ):
            instances = by_instance(points)
            rows[variant, measure] = (len(instances), *bracket(instances, statistic))
    table = pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows), ["instances", *Bracket._fields])
    return table.rename_axis(["variant", "measure"])


def thirds_table(instances: pd.DataFrame) -> pd.DataFrame:
    """The mean loss in each third of the instances by each feature. Instances that tie stay together."""
    rows = []
    for variant, own in instances.groupby("variant", sort=False):
        for feature, label in FEATURES.items():
            thirds = np.searchsorted(own[feature].quantile([1 / 3, 2 / 3]), own[feature])
            for third, part in own.groupby(thirds):
                span = {"from": part[feature].min(), "to": part[feature].max(), "instances": len(part)}
                rows.append({"variant": variant, "feature": label, "third": THIRDS[third]} | span)
                rows[-1] |= bracket(part)._asdict()
    return pd.DataFrame(rows).set_index(["variant", "feature", "third"])


def _rank_correlation(pairs: np.ndarray) -> float:
    return np.corrcoef(rankdata(pairs, axis=0).T)[0, 1] if np.ptp(pairs, axis=0).all() else 0.0


def correlation_table(instances: pd.DataFrame) -> pd.DataFrame:
    """Spearman's correlation of each feature with the middle of the proved range of an instance's loss."""
    rows = [
        {"variant": variant, "feature": label}
        | interval(np.column_stack((own[feature], own[ENDS].mean(axis=1))), _rank_correlation)._asdict()
        for variant, own in instances.groupby("variant", sort=False)
        for feature, label in FEATURES.items()
    ]
    return pd.DataFrame(rows).rename(columns={"value": "correlation"}).set_index(["variant", "feature"])
