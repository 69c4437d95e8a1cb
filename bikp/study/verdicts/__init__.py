"""How a paper's claim is judged. docs/readings.md gives the rules in words.

A *finding* has three parts: the claim and the paper's value, which are data in `data/published/`; a small function that
returns our `Outcome` by one of these rules; and a call of `Report.finding` in a notebook.
"""

from bikp.study.verdicts.intervals import Interval, interval, mean_of, over_paper, ratio, share
from bikp.study.verdicts.published import Claim, beside, paper_value, published
from bikp.study.verdicts.rules import (
    DEPENDS,
    DIFFERS,
    INCONCLUSIVE,
    MARGINS,
    MISPRINT,
    NO_VERDICT,
    NOT_TESTABLE,
    REPRODUCED,
    UNTESTED,
    Outcome,
    another_sample,
    parts,
    same_instances,
    within,
    worked_example,
)

__all__ = [
    "DEPENDS",
    "DIFFERS",
    "INCONCLUSIVE",
    "MARGINS",
    "MISPRINT",
    "NOT_TESTABLE",
    "NO_VERDICT",
    "REPRODUCED",
    "UNTESTED",
    "Claim",
    "Interval",
    "Outcome",
    "another_sample",
    "beside",
    "interval",
    "mean_of",
    "over_paper",
    "paper_value",
    "parts",
    "published",
    "ratio",
    "same_instances",
    "share",
    "within",
    "worked_example",
]
