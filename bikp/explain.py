"""Why a plan is as it is: what each decision and each limit costs."""

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from bikp.explaining.findings import Findings
from bikp.explaining.given import counts_of, plan_column
from bikp.explaining.limits import limits_of
from bikp.explaining.page import write_page
from bikp.explaining.questions import Questions
from bikp.explaining.solver import Answer, answer_of
from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.support.archive import Result
from bikp.support.cpus import usable_cores
from bikp.support.errors import InputError, Interrupted, SearchTooLarge
from bikp.support.kernel import clock
from bikp.support.monitor import Monitor, check_time_limit, supervise
from bikp.support.scaling import check_count, check_gap

if TYPE_CHECKING:
    import pandas as pd


class Explanation(Findings):
    """The result of `explain`. Losses and gains are in the first criterion, and never negative.

    Attributes
    ----------
    solution : the plan that is explained: booleans, or whole numbers if there are quantities.
    totals : its total in each criterion, by name.
    broken : the names of the limits that it breaks.
    best_solution, best_totals : the best plan known that is no worse in the other criteria; None if there is none.
    complete : True only when every value is proved.
    """

    @cached_property
    def items(self) -> "pd.DataFrame":
        """A row for each item: `item`, `chosen`, `loss`, and whether that is `proved` or only within a `margin`:
        from `loss_at_least` to `loss_at_most`."""
        import pandas as pd

        return pd.DataFrame(self.item_table())

    @cached_property
    def limits(self) -> "pd.DataFrame":
        """A row for each capacity, then each rule: `limit`, `used`, `allowed`, `gain_without`, `gain_with_more`,
        `proved` and `margin` for both gains, the `part` of the rule that is tightest, and each gain's range."""
        import pandas as pd

        return pd.DataFrame(self.limit_table())

    def to_html(self, path: str | os.PathLike[str], title: str | None = None) -> None:
        """Write a page for a board, which prints and works offline."""
        write_page(self, path, title)

    def __repr__(self) -> str:
        return f"Explanation({np.count_nonzero(self.solution):,} of {len(self.solution):,} chosen; {self.status()})"


def explain(
    problem: Knapsack,
    solution: Any = None,
    time_limit: float | None = None,
    progress: bool = False,
    *,
    max_gap: float = 0.0,
    threads: int | None = None,
) -> Explanation:
    """Find what reversing each item's decision would cost, and what dropping or loosening each limit would buy.

    All is measured in the first criterion, against the best plan that is no worse than `solution` in the others.

    Parameters
    ----------
    solution : how many of each item are taken, or the name of a column that says so. It may break limits.
        By default it is the best choice, or with several criteria the balanced one.
    time_limit : seconds for all of it, compilation apart. Values that are then unproved are marked so.
    progress : show a bar on stderr.
    max_gap : stop each search once nothing can be this much better, such as 0.01 for 1%.
    threads : by default one for each core. The values do not depend on it.

    Raises
    ------
    Infeasible : if no solution is given and nothing obeys the rules.
    Interrupted : on Ctrl-C. Its `result` is the explanation so far.

    >>> answer = explain(Knapsack([[6, 5, 3]], [11, 10, 10], 20, items="ABC"))
    >>> answer.items[["item", "chosen", "loss"]].to_numpy().tolist()
    [['A', False, 2.0], ['B', True, 2.0], ['C', True, 2.0]]
    >>> answer.limits[["limit", "used", "gain_without", "gain_with_more"]].to_numpy().tolist()
    [['weight', 20.0, 6.0, 3.0]]
    """
    if not isinstance(problem, Knapsack):
        raise InputError(f"explain needs a Knapsack, not {type(problem).__name__}")
    check_time_limit(time_limit)
    check_gap(max_gap)
    if threads is not None:
        check_count(threads, "threads")
    best, is_interrupted, start = None, False, clock()
    if solution is not None:
        counts = counts_of(problem, solution)
    else:
        half = None if time_limit is None else time_limit / 2
        try:
            front = solve(problem, time_limit=half, progress=progress, max_gap=max_gap, threads=threads)
        except Interrupted as interruption:
            front, is_interrupted, time_limit = interruption.result, True, 0
        except SearchTooLarge as error:
            raise SearchTooLarge(f"{error}; or give the plan that is to be explained") from None
        counts, best = _choice(front)

    def work(monitor: Monitor) -> Explanation:
        questions = Questions(problem, counts, limits_of(problem, counts), float(max_gap))
        questions.answer(monitor, threads or usable_cores(), best)
        column = plan_column(problem, solution) if isinstance(solution, str) else None
        return Explanation(questions, counts, solution is not None, column)

    answer = supervise(work, None if time_limit is None else max(time_limit - (clock() - start), 0), progress)
    if is_interrupted:
        raise Interrupted(answer)
    return answer


def _choice(front: Front) -> tuple[np.ndarray, Answer | None]:
    """The plan to explain; and what the front proves of the best plan that is no worse in the other criteria."""
    if not len(front):  # Time ran out, of which `solve` has warned.
        return np.zeros(len(front.problem.items), np.int64), None
    rows = front.highlights()
    chosen = front.part([rows["Balanced"] if "Balanced" in rows else rows["Best"]])
    counts = chosen.solutions[0].astype(np.int64)
    # A gap is relative to the total with its constant, which the questions leave out.
    if front.complete or (len(front.problem.criteria) == 1 and not front.problem.offsets.any()):
        return counts, answer_of(Result(chosen.archive, front.complete, front.gap), front.problem.instance.size)
    return counts, None
