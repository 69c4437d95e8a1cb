"""Results in a few lines of words."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.grouped.plan import Plan, Tradeoff
from bikp.knapsack import counted

MAX_NAMES, MAX_LINES = 20, 40


def summary(result: Front | Plan | Tradeoff) -> str:
    if isinstance(result, Front):
        return "\n".join(_front(result))
    return "\n".join(_plan(result) if isinstance(result, Plan) else _tradeoff(result))


def _number(value: Any) -> str:
    return f"{value:,.15g}" if isinstance(value, float) else f"{value:,}"


def _some(names: Sequence[Any], chosen: np.ndarray) -> str:
    indices = np.flatnonzero(chosen)
    more = f" and {len(indices) - MAX_NAMES:,} more" if len(indices) > MAX_NAMES else ""
    return (", ".join(str(names[index]) for index in indices[:MAX_NAMES]) or "nothing") + more


def _shortened(lines: list[str]) -> list[str]:
    return (
        lines
        if len(lines) <= MAX_LINES
        else [*lines[:MAX_LINES], f"… and {len(lines) - MAX_LINES:,} more; see --output"]
    )


def _front(front: Front) -> list[str]:
    problem, points = front.problem, front.points
    aims = [f"{'minimise' if name in problem.minimize else 'maximise'} {name}" for name in problem.criteria]
    limits = zip(problem.resources, np.atleast_1d(problem.capacity).tolist(), strict=True)
    distinct = len(np.unique(points, axis=0))
    size = counted(distinct, "point") + (f" ({counted(len(points), 'solution')})" if len(points) > distinct else "")
    # How far each point falls short of the best in each criterion, as a share of the front's range.
    gains = points * problem.signs
    regret = (gains.max(axis=0) - gains) / np.maximum(np.ptp(gains, axis=0), 1e-300)
    rows = [regret[:, 0].argmin(), np.hypot(*regret.T).argmin(), regret[:, 1].argmin()]
    lines = [
        f"{counted(len(problem.items), 'item')}: {' and '.join(aims)}, with "
        + ", ".join(f"{name} at most {_number(limit)}" for name, limit in limits)
        + ".",
        f"{size}; {'the front is complete' if front.complete else 'the front is incomplete, or not proved complete'}.",
    ]
    solutions = front.archive.take(np.array(rows)).solutions(len(problem.items))
    titles = [f"Best {problem.criteria[0]}", "Balanced", f"Best {problem.criteria[1]}"]
    for title, row, solution in zip(titles, rows, solutions, strict=True):
        values = [
            f"{name} {_number(value)}" for name, value in zip(problem.criteria, points[row].tolist(), strict=True)
        ]
        lines += [f"{title}: {', '.join(values)}", f"  {_some(problem.items, solution)}"]
    return lines


def _plan(plan: Plan) -> list[str]:
    problem = plan.problem
    if plan.optimal:
        status = "proved best"
    elif plan.excess > 0:
        status = (
            f"over capacity by up to {_number(plan.excess)}; no plan that fits earns more than {_number(plan.bound)}"
        )
    else:
        gap = 100 * (1 - plan.reward / plan.bound)
        status = f"not proved best; the best is at most {_number(plan.bound)}, so this may be {gap:.3g}% short"
    names = [
        f"{item} ({problem.group_names[group]})" for item, group in zip(problem.items, problem.groups, strict=True)
    ]
    loads = zip(plan.loads.tolist(), problem.capacities.tolist(), strict=True)
    return [
        f"Reward {_number(plan.reward)}: "
        f"{status}.{' The search was stopped early.' * (plan.cut_short and not plan.optimal)}",
        f"In ({plan.chosen.sum():,} of {counted(len(plan.chosen), 'group')}): "
        f"{_some(problem.group_names, plan.chosen)}",
        f"Out: {_some(problem.group_names, ~plan.chosen)}",
        *_shortened(
            [
                f"Knapsack {k + 1}, load {_number(load)} of {_number(capacity)}: {_some(names, plan.knapsack_of == k)}"
                for k, (load, capacity) in enumerate(loads)
            ]
        ),
    ]


def _tradeoff(plans: Tradeoff) -> list[str]:
    status = (
        "each is proved best for its excess"
        if plans.complete
        else "the trade-off is incomplete, or not proved complete"
    )
    lines = [
        f"Excess {_number(plan.excess)}, reward {_number(plan.reward)}: {_some(plan.problem.group_names, plan.chosen)}"
        for plan in plans
    ]
    return [f"{counted(len(plans), 'plan')}; {status}.", *_shortened(lines)]
