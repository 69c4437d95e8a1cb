"""The result of `solve`."""

import math
import os
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bikp.knapsack import Knapsack, counted
from bikp.support.archive import Archive
from bikp.support.scaling import check_count, in_units, percent, read_only
from bikp.support.trust import DOUBT, NEARLY_BEST

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Solutions are unpacked this many entries at a time.
BLOCK = 500_000


class Front:
    """Non-dominated points of a `Knapsack`, and the solutions that give them.

    Attributes
    ----------
    points : a column for each criterion, in the problem's units; ascending by the first, then the second, and so on.
    solutions : row i gives `points[i]`: booleans, or whole numbers if there are quantities. Unpacked on first use.
    complete : True only when this is proved to be the whole front.
    gap : for every feasible point there is a point z here that it beats by at most gap·|z| in each criterion.
        It is 0 when complete, and inf when nothing is proved.
    max_gap, time_limit : what `solve` was given.
    shortlist_of : for a shortlist, the number of solutions that it was drawn from; otherwise None.
    """

    max_gap: float = 0.0
    time_limit: float | None = None
    shortlist_of: int | None = None

    def __init__(self, problem: Knapsack, archive: Archive, complete: bool, gap: float = math.inf) -> None:
        self.problem, self.complete, self.gap = problem, complete, 0.0 if complete else float(gap)
        if problem.quantities is not None and not np.diff(archive.points, axis=0).any(axis=1).all():
            # Different pieces can add up to the same quantities.
            archive = archive.take(np.sort(np.unique(self._unpacked(archive), axis=0, return_index=True)[1]))
        if problem.minimize:
            archive = archive.take(np.lexsort((archive.points * problem.signs).T[::-1]))
        self.archive = archive
        self.points = read_only(problem.points_in_units(archive.points))

    def _unpacked(self, archive: Archive) -> np.ndarray:
        chosen = archive.solutions(self.problem.instance.size)
        return chosen if self.problem.quantities is None else self.problem.pieces.gathered(chosen)

    @cached_property
    def solutions(self) -> np.ndarray:
        return read_only(self._unpacked(self.archive))

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        gap = f", gap {percent(self.gap)}" if 0 < self.gap < math.inf else ""
        return f"Front({counted(len(self), 'solution')}, {'complete' if self.complete else 'not proved complete'}{gap})"

    def status(self) -> str:
        """What is proved, in words."""
        if self.complete:
            return "proved best" if len(self.problem.criteria) == 1 else "the front is complete"
        if self.gap == math.inf:
            return "the front is incomplete, or not proved complete"
        if self.gap == 0:
            return "no point is missing, but some equivalent solutions may be"
        if self.gap <= DOUBT and len(self.problem.criteria) == 1:
            return NEARLY_BEST
        unproved = "not proved best" if len(self.problem.criteria) == 1 else "the front may be incomplete"
        return f"{unproved}, but nothing is more than {percent(self.gap)} better"

    def part(self, rows: Any) -> "Front":
        """Some of the rows, about which nothing is proved."""
        return self._some(np.array(rows, np.int64), math.inf)

    def _some(self, rows: np.ndarray, gap: float) -> "Front":
        some = Front(self.problem, self.archive.take(rows), False, gap)
        some.max_gap, some.time_limit = self.max_gap, self.time_limit
        return some

    def blocks(self) -> Iterator["Front"]:
        """The rows in parts that are small when unpacked."""
        step = BLOCK // (self.problem.instance.size + 20) + 1
        return (self.part(np.arange(start, min(start + step, len(self)))) for start in range(0, len(self) or 1, step))

    def item_shares(self) -> np.ndarray:
        """For each item, the share of the listed solutions that take it."""
        counts = np.zeros(len(self.problem.items))
        for block in self.blocks():
            counts += np.count_nonzero(block.solutions, axis=0)
        return counts / max(len(self), 1)

    def shortlist(self, k: int) -> "Front":
        """`k` points spread over this front, with the `gap` that they leave.

        The best of each criterion come first; each further one is the point furthest from those before it.

        >>> import bikp
        >>> short = bikp.solve(Knapsack([[4, 3, 2, 1], [1, 2, 3, 4]], [1, 1, 1, 1], 2)).shortlist(3)
        >>> short.points.tolist(), round(short.gap, 3)
        ([[3, 7], [5, 5], [7, 3]], 0.2)
        """
        check_count(k, "the size of a shortlist")
        if k >= len(self):
            return self
        columns = (self.archive.points + self.problem.offsets).T.astype(float, order="C")
        places = (columns / np.maximum(np.ptp(columns, axis=1, keepdims=True), 1)).astype(float)
        covered = columns + (self.gap if self.gap < math.inf else 0) * np.abs(columns)
        distance, gaps = np.full(len(self), np.inf), np.full(len(self), np.inf)
        rows: list[int] = []
        first = list(dict.fromkeys(self._best_rows()))
        while len(rows) < k and distance.max() > 0:
            rows.append(row := first.pop(0) if first else int(distance.argmax()))
            np.minimum(distance, np.square(places - places[:, [row]]).sum(axis=0), out=distance)
            with np.errstate(divide="ignore", invalid="ignore"):  # fmax passes over 0/0.
                np.minimum(
                    gaps, np.fmax.reduce((covered - columns[:, [row]]) / np.abs(columns[:, [row]]), initial=0), out=gaps
                )
        gap = gaps.max() * (1 + 1e-9) if self.gap < math.inf else math.inf
        short = self._some(np.sort(rows), gap)
        short.shortlist_of = self.shortlist_of or len(self)
        return short

    def _best_rows(self) -> list[int]:
        return self.archive.points.argmax(axis=0).tolist()

    def highlights(self) -> dict[str, int]:
        """Rows worth a first look: the best of each criterion, and the one nearest to being best in all."""
        if (self.archive.points == self.archive.points[:1]).all():
            return {"Best": 0} if len(self) else {}
        gains = self.archive.points
        regret = (gains.max(axis=0) - gains) / np.maximum(np.ptp(gains, axis=0), 1)
        rows = [(f"Best {name}", row) for name, row in zip(self.problem.criteria, self._best_rows(), strict=True)]
        rows.insert(1 if len(rows) == 2 else len(rows), ("Balanced", int(np.square(regret).sum(axis=1).argmin())))
        return dict(rows)

    def numbers(self) -> list[tuple[str, np.ndarray]]:
        """Named columns: the criteria, then how much of each resource the solutions use."""
        problem, size = self.problem, self.problem.instance.size
        used = np.concatenate([block.archive.solutions(size) @ problem.instance.weights.T for block in self.blocks()])
        names = [
            *problem.criteria,
            *(f"{name} used" if name in problem.criteria else name for name in problem.resources),
        ]
        totals = [*((self.archive.points + problem.offsets) * problem.signs).T, *used.T]
        scales = problem.profit_scales + problem.weight_scales
        return [(name, in_units(row, [scale])) for name, row, scale in zip(names, totals, scales, strict=True)]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each solution: the criteria, the resources used, the chosen items' names and any quantities."""
        import pandas as pd

        names = np.fromiter(self.problem.items, dtype=object)
        columns = [*self.numbers(), ("items", [names[row > 0].tolist() for row in self.solutions])]
        if self.problem.quantities is not None:
            columns.append(("quantities", [row[row > 0].tolist() for row in self.solutions]))
        titles, values = zip(*columns, strict=True)
        return pd.DataFrame(dict(enumerate(values))).set_axis(list(titles), axis=1)

    def table(self, k: int = 0) -> "pd.DataFrame":
        """The input's rows, with their index and all their columns, and `chosen` for solution `k`.

        A row that was skipped is there too, and is not chosen. With quantities, `chosen` says how many.

        >>> import bikp, pandas as pd
        >>> rows = pd.DataFrame({"cost": [4, 5, 3], "benefit": [3, 9, 4]}, index=["A", "B", "C"])
        >>> bikp.solve(bikp.read_knapsack(rows, capacity=8, criteria="benefit")).table(0)
           cost  benefit  chosen
        A     4        3   False
        B     5        9    True
        C     3        4    True
        """
        from bikp.own_rows import front_table

        return front_table(self, k)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the points, on `ax` or on a new figure."""
        from bikp.drawing.fronts import draw_front

        return draw_front(self, ax)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write the explorer: one page, for choosing a point, that works offline."""
        from bikp.explorer.page import write_explorer

        write_explorer(self, path)
