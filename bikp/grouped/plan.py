"""The results of `assign` and `tradeoff`."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from bikp.grouped.problem import GroupedKnapsack, Outcome, relative_gap
from bikp.support.scaling import in_units, read_only
from bikp.support.trust import DOUBT

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Plan:
    """Where each item goes.

    Attributes
    ----------
    knapsack_of : a knapsack's index for each item; -1 if it is left out.
    chosen, loads : which groups are in, and the weight in each knapsack, with a row for each of several resources.
    reward : the total of the chosen groups.
    excess : the largest load minus capacity; negative when all have room.
    bound : no plan within the capacities earns more. In an exact trade-off, no plan within this one's excess does.
    optimal : True only when the plan is within those limits and meets a proved bound.
    gap : no plan within those limits earns more than this share above `reward`. It is at least a millionth where
        the bound is HiGHS's on numbers too large for its proof to count.
    cut_short : a limit stopped the method, or one of its integer programs, before the end.
    """

    def __init__(self, problem: GroupedKnapsack, outcome: Outcome, allowed_excess: int = 0) -> None:
        instance, packing = problem.instance, outcome.packing
        reward, resources = instance.reward(packing), range(len(problem.resources))
        excess = [instance.excess(packing, resource) for resource in resources]
        self.problem = problem
        self.knapsack_of = read_only(packing.copy())
        self.chosen = read_only(instance.chosen(packing))
        self.loads = problem.in_units([instance.loads(packing, resource) for resource in resources])
        self.reward, self.bound = in_units(np.array([reward, outcome.bound]), [problem.reward_scale]).tolist()
        self.excess = in_units(np.array(excess), problem.weight_scales).max().item()
        self.optimal = bool(max(excess) <= allowed_excess and reward == outcome.bound and not outcome.is_doubted)
        self.gap = max(relative_gap(reward, int(outcome.bound)), DOUBT if outcome.is_doubted else 0.0)
        self.cut_short = bool(outcome.cut_short)

    def __repr__(self) -> str:
        return (
            f"Plan(reward {self.reward}, excess {self.excess}, {'optimal' if self.optimal else f'bound {self.bound}'})"
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row for each item: its name, group, weight or weights, and knapsack (-1 if it is left out)."""
        import pandas as pd

        problem = self.problem
        groups = [problem.group_names[group] for group in problem.groups]
        columns: dict[str, Any] = {"item": problem.items, "group": groups}
        names = map(str, problem.resources) if len(problem.resources) > 1 else ["weight"]
        for name, weights in zip(names, np.atleast_2d(problem.weights), strict=True):
            while name in (*columns, "knapsack", "optimal"):
                name += "_"
            columns[name] = weights
        return pd.DataFrame(columns | {"knapsack": self.knapsack_of})

    def table(self) -> "pd.DataFrame":
        """The input's rows, with their index and all their columns, and each one's `knapsack`.

        That is its name if the knapsacks have names, and otherwise its index. It is missing for a row that is left
        out, or was skipped.
        """
        from bikp.own_rows import plan_table

        return plan_table(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw each knapsack as a stack of its items, with a stack for each resource."""
        from bikp.drawing.plans import draw_plan

        return draw_plan(self, ax)

    def to_html(self, path: str | os.PathLike[str]) -> None:
        """Write a schedule to print: each knapsack's items, with the input's columns."""
        from bikp.drawing.schedule import write_schedule

        write_schedule(self, path)


class Tradeoff(tuple[Plan, ...]):
    """Plans that no other beats on both reward and excess, by rising excess. `complete`: proved to be all of them."""

    complete: bool

    def __new__(cls, plans: Any = (), complete: bool = False) -> "Tradeoff":
        kept: list[Plan] = []
        for plan in sorted(plans, key=lambda plan: (plan.excess, -plan.reward, not plan.optimal)):
            if not kept or plan.reward > kept[-1].reward:
                kept.append(plan)
        self = super().__new__(cls, kept)
        self.complete = complete
        return self

    def to_frame(self) -> "pd.DataFrame":
        """A row for each plan, with the chosen groups by name."""
        import pandas as pd

        rows = [
            (
                plan.excess,
                plan.reward,
                plan.optimal,
                plan.bound,
                [plan.problem.group_names[k] for k in np.flatnonzero(plan.chosen)],
            )
            for plan in self
        ]
        return pd.DataFrame(rows, columns=["excess", "reward", "optimal", "bound", "groups"])

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw reward against excess."""
        from bikp.drawing.plans import draw_tradeoff

        return draw_tradeoff(self, self.complete, ax)
