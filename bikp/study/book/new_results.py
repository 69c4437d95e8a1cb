"""The answers to the three questions beyond the papers, each with its interval and its sample."""

import pandas as pd

from bikp.study.beyond.tradeoff_analysis import bracket, by_instance, correlation_table, instance_losses, losses
from bikp.study.judging import Interval
from bikp.study.released.cores_beyond import growth_answer as growth_in_words  # noqa: F401
from bikp.study.released.cores_beyond import rule_answer as rule_in_words  # noqa: F401
from bikp.study.released.scatter_gap import split_in_words as gap_in_words  # noqa: F401


def tradeoff_in_words(summary: pd.DataFrame, frontier: pd.DataFrame) -> str:
    instances, lines = instance_losses(summary, frontier), []
    correlations = correlation_table(instances)
    for variant, own in instances.groupby("variant", sort=False):
        strict = by_instance(losses(frontier[(frontier.variant == variant) & (frontier.excess == 0)]))
        linked = correlations.loc[variant]
        feature = linked.correlation.abs().idxmax()
        lines.append(
            f"- Under {variant} it loses {bracket(own)} on average, and {bracket(strict)} when no excess is allowed. "
            f"Of {len(linked)} features of an instance, the loss follows the {feature} most closely, with a rank "
            f"correlation of {Interval(*linked.loc[feature]):+.2f}."
        )
    sample = (
        f"**Sample.** We took the first {summary['index'].nunique()} of our random instances by the paper's design, "
        f"none dropped, at every excess from 0 to {frontier.excess.max()}."
    )
    return "\n".join(["**Answer.** Heuristic 2 misses these shares of the best reward.", "", *lines, "", sample])
