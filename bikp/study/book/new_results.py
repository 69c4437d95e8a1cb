"""The answers to the three questions beyond the papers, each with its interval and its sample."""

import pandas as pd

from bikp.study.beyond.gap_analysis import by_size, percent_of_gap, shortfall_saved
from bikp.study.judging import Interval
from bikp.study.released.cores_beyond import growth_answer as growth_in_words  # noqa: F401
from bikp.study.released.cores_beyond import rule_answer as rule_in_words  # noqa: F401
from bikp.study.released.grouped_appendices import tradeoff_answer as tradeoff_in_words  # noqa: F401


def _span(shares: dict[str, Interval]) -> str:
    least, most = (pick(shares, key=lambda size: shares[size].value) for pick in (min, max))
    ends = [f"{shares[size]:.0f} percent at {size.removesuffix(', exact')}" for size in dict.fromkeys((least, most))]
    return ends[0] if least == most else f"between {' and '.join(ends)}"


def gap_in_words(summary: pd.DataFrame) -> str:
    sizes, sentences = by_size(summary), []
    for exact, opening in (
        (True, "Where the exact front is known, the search's share of the gap is {}, and the rest is looseness."),
        (False, "Where it is not known we can prove only a minimum for that share, which is {}."),
    ):
        if len(own := summary[summary.exact == exact]):
            shares = {size: percent_of_gap(runs["default"], "search") for size, runs in by_size(own).items()}
            sentences.append(opening.format(_span(shares)))

    def wins(choice: str, rival: str) -> str:
        saved = [shortfall_saved(runs, choice, rival) for runs in sizes.values()]
        return (
            f"clearly better at {sum(own.low > 0 for own in saved)} of the {len(sizes)} sizes, and clearly worse at "
            f"{sum(own.high < 0 for own in saved) or 'none'}"
        )

    return (
        f"**Answer.** {' '.join(sentences)}\n\n"
        f"**Do the multipliers help?** Compared with equal ones, the paper's multipliers give results that are "
        f"{wins('default', 'uniform')}. The linear relaxation offers multipliers too, its *duals*. Against the "
        f"paper's, those are {wins('duals', 'default')}.\n\n"
        f"**Sample.** We ran {summary['index'].nunique()} random instances of each size, given as items × constraints, "
        "under our default reading of the paper's rule for multipliers."
    )
