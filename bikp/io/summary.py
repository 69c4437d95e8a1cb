"""Results in a few lines of words."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.grouped.plan import Plan, Tradeoff
from bikp.grouped.problem import GroupedKnapsack
from bikp.knapsack import Knapsack, counted, enumerated
from bikp.ranking import Ranking
from bikp.rules import Rule
from bikp.support.scaling import percent
from bikp.support.trust import DOUBT, NEARLY_BEST

MAX_NAMES, MAX_LINES, MAX_STANDINGS, MAX_SETS = 20, 40, 10, 30
APART = "Rule: no two items of a group share a knapsack."


def summary(result: Front | Plan | Tradeoff) -> str:
    if isinstance(result, Front):
        return "\n".join(_front(result))
    return "\n".join(_plan(result) if isinstance(result, Plan) else _tradeoff(result))


def shortlist_summary(front: Front) -> str:
    lines = [f"  {_totals(front, row)}" for row in range(len(front))]
    return "\n".join([f"Shortlist of {counted(len(front), 'point')}; {front.status()}.", *_shortened(lines)])


def _totals(front: Front, row: int) -> str:
    named = zip(front.problem.criteria, front.points[row].tolist(), strict=True)
    return ", ".join(f"{name} {_number(value)}" for name, value in named)


def _number(value: Any) -> str:
    return f"{value:,.15g}" if isinstance(value, float) else f"{value:,}"


def _some(names: Sequence[Any], chosen: np.ndarray) -> str:
    indices = np.flatnonzero(chosen)
    more = f" and {len(indices) - MAX_NAMES:,} more" if len(indices) > MAX_NAMES else ""
    shown = (f"{chosen[index]:,} × " * bool(chosen[index] > 1) + str(names[index]) for index in indices[:MAX_NAMES])
    return (", ".join(shown) or "nothing") + more


def _shortened(lines: list[str], most: int = MAX_LINES) -> list[str]:
    return lines if len(lines) <= most else [*lines[:most], f"… and {len(lines) - most:,} more; see --output"]


def _front(front: Front) -> list[str]:
    problem, names = front.problem, front.problem.items
    limits = f", with {', '.join(_shortened(problem.limits_in_words(), 6))}" * (problem.capacity is not None)
    copies = "" if problem.quantities is None else f" ({int(problem.quantities.sum()):,} with their quantities)"
    lines = [f"{counted(len(names), 'item')}{copies}: {enumerated(problem.aims_in_words())}{limits}."]
    lines += _shortened([f"Rule: {words}" for words in problem.rules_in_words()])
    if not len(front):
        return [
            *lines,
            "Nothing that obeys the rules was found before the search stopped. There may still be something.",
        ]
    if isinstance(front, Ranking):
        return lines + _ranking(front)
    distinct = 1 + int(np.diff(front.archive.points, axis=0).any(axis=1).sum())
    size = counted(distinct, "point") + f" ({counted(len(front), 'solution')})" * (len(front) > distinct)
    if len(problem.criteria) == 1:
        size = "The best choice" if front.gap == 0 else "The best choice found"
        size += f" ({counted(len(front), 'solution')})" * (len(front) > 1)
    lines.append(f"{size}; {front.status()}.")
    highlights = front.highlights()
    for title, row in highlights.items():
        lines += [f"{title}: {_totals(front, row)}", f"  {_some(names, front.part([row]).solutions[0])}"]
    title = "Balanced" if "Balanced" in highlights else "Best"
    if standings := _standings(problem, front.part([highlights[title]]).solutions[0].astype(np.int64)):
        lines += [f"How the rules stand in the {title.lower()} choice:", *standings]
    if len(front) > 1:
        shares = front.item_shares()
        for title, chosen in (("In every solution", shares == 1), ("In none", shares == 0)):
            lines.append(f"{title} ({chosen.sum():,}): {_some(names, chosen)}")
    return lines


def _ranking(ranking: Ranking) -> list[str]:
    lines = [f"1. {_totals(ranking, 0)}: {_some(ranking.problem.items, ranking.solutions[0])}"]
    for k in range(1, len(ranking)):
        changes = zip(("in", "out"), ranking.changes(k), strict=True)
        words = (f"{side} {_some(names, np.ones(len(names)))}" for side, names in changes if names)
        lines.append(f"{k + 1}. {_totals(ranking, k)}: {'; '.join(words)}")
    return [f"{counted(len(ranking), 'plan')}; {ranking.status()}.", *_shortened(lines)]


def _standings(problem: Knapsack, counts: np.ndarray) -> list[str]:
    """A line for each typed rule. A `per` has another with its sets, the nearest to the limit first."""
    typed: dict[str, list[Rule]] = {}
    for name, rule in zip(problem.rule_names, problem.rules, strict=True):
        if rule.stated:
            typed.setdefault(name, []).append(rule)

    def room(rule: Rule) -> Fraction | float:
        measure = rule.measure
        amount = measure.amount(counts)
        limit = measure.at_most if measure.at_least is None else measure.at_least
        return np.inf if amount is None else abs(amount - limit)

    def figure(rule: Rule) -> str:
        amount = rule.measure.amount(counts)
        return "none" if amount is None else rule.measure.figure(amount) + rule.measure.unit

    lines = []
    for name, parts in list(typed.items())[:MAX_STANDINGS]:
        parts.sort(key=room)
        rule = parts[0]
        which = f" (the closest set is {rule.part})" if rule.part and len(parts) > 1 else ""
        lines.append(f"  {name}: {rule.measure.in_words(counts)}{which}")
        if which:
            sets = "; ".join(f"{own.value or own.part}: {figure(own)}" for own in parts[:MAX_SETS])
            lines.append(f"    {sets}" + f"; and {len(parts) - MAX_SETS:,} more" * (len(parts) > MAX_SETS))
    if len(typed) > MAX_STANDINGS:
        lines.append(f"  … and {len(typed) - MAX_STANDINGS:,} more; see bikp explain")
    return lines


def _plan(plan: Plan) -> list[str]:
    problem = plan.problem
    if plan.optimal:
        status = "proved best"
    elif plan.excess > 0:
        status = (
            f"over capacity by up to {_number(plan.excess)}; no plan that fits earns more than {_number(plan.bound)}"
        )
    elif plan.gap <= DOUBT:
        status = NEARLY_BEST
    else:
        status = f"not proved best; the best is at most {_number(plan.bound)}"
        status += f", so nothing is more than {percent(plan.gap)} better" * (plan.reward > 0)
    names = _item_names(problem)
    titles = problem.knapsack_names or [f"Knapsack {k + 1}" for k in range(len(plan.loads.T))]
    resources = problem.resources if len(problem.resources) > 1 else ["load"]
    loads = [
        ", ".join(f"{name} {_number(a)} of {_number(b)}" for name, a, b in zip(resources, used, most, strict=True))
        for used, most in zip(*(np.atleast_2d(own).T.tolist() for own in (plan.loads, problem.capacities)), strict=True)
    ]
    return [
        f"Reward {_number(plan.reward)}: "
        f"{status}.{' The search was stopped early.' * (plan.cut_short and not plan.optimal)}",
        *_grouped_rules(problem),
        f"In ({plan.chosen.sum():,} of {counted(len(plan.chosen), 'group')}): "
        f"{_some(problem.group_names, plan.chosen)}",
        f"Out: {_some(problem.group_names, ~plan.chosen)}",
        *_shortened([f"{titles[k]}, {load}: {_some(names, plan.knapsack_of == k)}" for k, load in enumerate(loads)]),
    ]


def _item_names(problem: GroupedKnapsack) -> list[Any]:
    owners = (problem.group_names[group] for group in problem.groups)
    return [item if item == own else f"{item} ({own})" for item, own in zip(problem.items, owners, strict=True)]


def _only(problem: GroupedKnapsack, only: np.ndarray) -> list[str]:
    """A line for each set of knapsacks that some items are kept to."""
    names, lines = _item_names(problem), []
    places = problem.knapsack_names or range(1, only.shape[1] + 1)
    sets = [allowed for allowed in np.unique(only, axis=0)[::-1] if not allowed.all()]
    for allowed in sets[:MAX_STANDINGS]:
        kept = (only == allowed).all(axis=1)
        where = f"only in {'knapsack ' * (problem.knapsack_names is None)}{_some(places, allowed)}"
        lines.append(f"Rule: {where if allowed.any() else 'in no knapsack'} ({kept.sum():,}): {_some(names, kept)}")
    if len(sets) > MAX_STANDINGS:
        lines.append(f"… and {counted(len(sets) - MAX_STANDINGS, 'more such rule')}")
    return lines


def _grouped_rules(problem: GroupedKnapsack) -> list[str]:
    lines = [APART] if problem.apart else []
    if problem.only is not None:
        lines += _only(problem, problem.only)
    if problem.required.any():
        lines.append(f"Required ({problem.required.sum():,}): {_some(problem.group_names, problem.required)}")
    return lines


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
    return [
        f"{counted(len(plans), 'plan')}; {status}.",
        *(_grouped_rules(plans[0].problem) if len(plans) else []),
        *_shortened(lines),
    ]
