"""The result of `solve`."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bikp.archive import Archive
from bikp.knapsack import Knapsack, counted
from bikp.scaling import in_units, read_only

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Front:
    """Non-dominated points of a `Knapsack`, and the solutions that give them.

    Attributes
    ----------
    points : p×2, in the problem's units, ascending in the first criterion.
    solutions : p×n booleans; row i gives `points[i]`. Unpacked on first use.
    complete : True only when this is proved to be the whole front.
    """

    def __init__(self, problem: Knapsack, archive: Archive, complete: bool) -> None:
        step = problem.signs[0]
        self.problem = problem
        self.complete = complete
        self.archive = Archive(archive.points[::step], archive.packed[::step])
        self.points = read_only(problem.points_in_units(self.archive.points))

    @cached_property
    def solutions(self) -> np.ndarray:
        return read_only(self.archive.solutions(len(self.problem.items)))

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"Front({counted(len(self), 'solution')}, {'complete' if self.complete else 'not proved complete'})"

    def to_frame(self) -> "pd.DataFrame":
        """A row for each solution: the two criteria, the resources used, and the chosen items' names."""
        import pandas as pd

        problem = self.problem
        totals = self.archive.points * problem.signs
        used = np.array([problem.instance.weights[:, chosen].sum(axis=1) for chosen in self.solutions])
        scales = [*problem.profit_scales, *problem.weight_scales]
        columns = [in_units(column, [scale]) for column, scale in zip([*totals.T, *used.T], scales, strict=True)]
        names = np.fromiter(problem.items, dtype=object)
        frame = pd.DataFrame(dict(enumerate([*columns, [names[chosen].tolist() for chosen in self.solutions]])))
        resources = [f"{name} used" if name in problem.criteria else name for name in problem.resources]
        return frame.set_axis([*problem.criteria, *resources, "items"], axis=1)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the points, on `ax` or on a new figure."""
        from bikp.drawing import draw_front

        return draw_front(self, ax)
