"""The result of `best_plans`."""

import math
from typing import TYPE_CHECKING

import numpy as np

from bikp.front import Front
from bikp.knapsack import Knapsack, counted
from bikp.support.archive import Archive
from bikp.support.scaling import check_count, percent

if TYPE_CHECKING:
    import pandas as pd


class Ranking(Front):
    """Different plans for one criterion, best first. It has all that a `Front` has.

    Attributes
    ----------
    proved : how many of the first plans are proved to be at least as good as every plan that is not listed.
    complete : True when all are, and there are as many as were asked for or as exist.
    gap : no plan that is not listed beats the last one here by more than this share.
    """

    def __init__(self, problem: Knapsack, plans: list[np.ndarray], wanted: int, bound: float) -> None:
        """No plan but these is worth more than `bound`."""
        archive = Archive.of(problem.instance, np.array(plans, bool).reshape(len(plans), problem.instance.size))
        archive = archive.take(np.argsort(-archive.points[:, 0], kind="stable"))
        values, bound = (archive.points[:, 0] + problem.offsets).tolist(), bound + problem.offsets.item()
        self.proved, self.wanted = sum(value >= bound for value in values), wanted
        gap = math.inf
        if values and self.proved == len(values):
            gap = 0.0
        elif values and values[-1]:
            gap = (bound - values[-1]) / abs(values[-1]) * (1 + 1e-9)
        super().__init__(problem, archive, self.proved == wanted or bound == -math.inf, gap)

    def __repr__(self) -> str:
        return f"Ranking({counted(len(self), 'plan')}, {self.proved} proved)"

    def status(self) -> str:
        """What is proved, in words."""
        if self.complete:
            return "proved the best" if len(self) == self.wanted else "there are no others"
        words = "none is" if not self.proved else "the first is" if self.proved == 1 else f"the first {self.proved} are"
        words = f"{words} proved the best"
        if 0 < self.gap < math.inf:
            words += f", and no other is more than {percent(self.gap)} better than the last"
        return f"the search stopped short of {self.wanted:,}; {words}" if len(self) < self.wanted else words

    def highlights(self) -> dict[str, int]:
        return {"Best": 0} if len(self) else {}

    def shortlist(self, k: int) -> Front:
        """The first `k` plans, about which nothing is proved."""
        check_count(k, "the size of a shortlist")
        return self if k >= len(self) else self.part(np.arange(k))

    def changes(self, k: int) -> tuple[list[str], list[str]]:
        """What plan `k` has that the first lacks, and the reverse. Several copies read as "2 × name"."""
        first, other = self.solutions[[0, k]].astype(np.int64)

        def names(copies: np.ndarray) -> list[str]:
            return [
                f"{copies[j]:,} × " * bool(copies[j] > 1) + str(self.problem.items[j])
                for j in np.flatnonzero(copies > 0)
            ]

        return names(other - first), names(first - other)

    def to_frame(self) -> "pd.DataFrame":
        """As for a `Front`, and what goes `in` and `out` against the first plan."""
        frame, changes = super().to_frame(), [self.changes(k) for k in range(len(self))]
        for side, title in enumerate(("in", "out")):
            frame.insert(frame.shape[1], title, [own[side] for own in changes], allow_duplicates=True)
        return frame
