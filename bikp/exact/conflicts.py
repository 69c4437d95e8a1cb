"""Names the rules that cannot hold together, by QuickXplain (Junker 2004)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bikp.errors import Infeasible
from bikp.exact.presolve import capacity_rows, presolve
from bikp.exact.rounds import Search
from bikp.exact.threads import Threads
from bikp.knapsack import Knapsack, enumerated
from bikp.monitor import Monitor
from bikp.rules import Row


class _Part(NamedTuple):
    name: str
    detail: str
    rows: list[Row]


def infeasible(problem: Knapsack, monitor: Monitor) -> Infeasible:
    """The error for a problem that is proved to have no solution. If stopped, it may name more rules than needed."""
    limits = zip(problem.limits_in_words(), capacity_rows(problem.instance), strict=False)
    groups = {words: [_Part(words, "", [row])] for words, row in limits}
    for name, rule, rows in zip(problem.rule_names, problem.rules, problem.rule_rows, strict=True):
        groups.setdefault(name, []).append(_Part(name, rule.part, rows))

    def conflict(names: list[str]) -> bool:
        rows = [row for name in names for part in groups[name] for row in part.rows]
        return not monitor.stopped and _has_no_solution(problem.instance.size, rows, monitor)

    names = _needed([], list(groups), conflict)
    for name in names:  # Where one value of a "per" is enough, find it by halving.
        while len(parts := groups[name]) > 1:
            for groups[name] in (parts[::2], parts[1::2]):
                if conflict(names):
                    break
            else:
                groups[name] = parts
                break
    details = [groups[name][0].detail if len(groups[name]) == 1 else "" for name in names]
    listed = enumerated(
        f'"{name}"' + f" (for {detail})" * bool(detail) for name, detail in zip(names, details, strict=True)
    )
    verdict = "cannot be met" if len(names) == 1 else "cannot hold together"
    if len(names) > 1:
        verdict += (
            "; the search for fewer was stopped" if monitor.stopped else ", but without any one of them the rest can"
        )
    rounded = f" (after rounding {enumerated(map(repr, problem.rounded))})" * bool(problem.rounded)
    return Infeasible(f"no choice of items obeys the rules{rounded}: {listed} {verdict}", tuple(names))


def _needed(kept: list[str], candidates: list[str], conflict: Callable[[list[str]], bool]) -> list[str]:
    """A minimal part of `candidates` that conflicts together with `kept`, which alone does not."""
    if len(candidates) <= 1:
        return candidates
    first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
    of_second = [] if conflict(kept + first) else _needed(kept + first, second, conflict)
    of_first = [] if of_second and conflict(kept + of_second) else _needed(kept + of_second, first, conflict)
    return of_first + of_second


def _has_no_solution(size: int, rows: list[Row], monitor: Monitor) -> bool:
    problem = presolve(np.zeros((2, size), np.int64), rows)
    with Threads(1, monitor) as pool:
        return problem is None or not (len(Search(problem, pool).any_solution().points) or monitor.stopped)
