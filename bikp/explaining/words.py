"""An explanation in words, for the terminal and the page."""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from bikp.explaining.findings import Findings, Value, Verdict
from bikp.explaining.limits import Limit
from bikp.knapsack import counted, enumerated
from bikp.support.trust import NEARLY_BEST

NEAREST, MAX_LIMITS, MAX_LINKS, MAX_NAMES = 5, 20, 4, 40
UNKNOWN = "?"


def places_for(numbers: Iterable[Any]) -> int:
    """Decimals for a column. Amounts that are not whole get at least two, as money does."""
    finite = [float(number) for number in numbers if math.isfinite(number)]
    for places in (0, 2, 3, 4, 5):
        if all(math.isclose(round(number, places), number, rel_tol=1e-14) for number in finite):
            return places
    smallest = min(abs(number) for number in finite if number)
    return max(2, min(3 - math.floor(math.log10(smallest)), 15))


def number(amount: Any) -> str:
    return f"{amount:,.{places_for([amount])}f}"


def value_in_words(value: Value, places: int | None = None) -> str:
    """One that is not proved is its range, as the best plans found may be far from the truth."""
    if value.is_unknown:
        return UNKNOWN
    if math.isnan(value.least):
        return "–"
    if value.least == math.inf:
        return "impossible"
    places = places_for([value.least, value.most]) if places is None else places
    if value.is_proved:
        return f"{value.amount:,.{places}f}"
    least = _rounded(value.least, places, -1)
    return f"at least {least}" if value.most == math.inf else f"{least} to {_rounded(value.most, places, 1)}"


def _rounded(amount: float, places: int, direction: int) -> str:
    """Down or up, so that a range still holds the true value."""
    near = round(amount, places)
    if direction * (amount - near) > 1e-14 * amount:
        near += direction * 10**-places
    return f"{near:,.{places}f}"


def use_in_words(limit: Limit) -> str:
    """As in "31.1% of the cost, at least 30%"."""
    use = limit.use
    if limit.is_link:
        return "broken" if use.is_broken else "met"
    words = use.measure.in_words(use.counts)
    if use.measure.divisors is None:
        words = re.sub(r"(?<=\d\.\d)(?![\de])", "0", words)
    if limit.parts > 1:
        words += f" ({use.part or 'one'} is the {'worst' if use.is_broken else 'tightest'} of {limit.parts:,})"
    return f"BROKEN: {words}" if use.is_broken else words


def totals_in_words(totals: dict[str, Any]) -> str:
    return ", ".join(f"{name} {number(total)}" for name, total in totals.items())


def _is_minimised(findings: Findings) -> bool:
    return findings.problem.criteria[0] in findings.problem.minimize


def gain_heading(findings: Findings) -> str:
    return f"{findings.problem.criteria[0]} {'saved' if _is_minimised(findings) else 'gained'}"


def loss_heading(findings: Findings, change: str) -> str:
    words = f"{findings.problem.criteria[0]} {'added' if _is_minimised(findings) else 'lost'} if {change}"
    return f"{words} (best plan)" if findings.is_beaten else words


def _gains(findings: Findings) -> str:
    return "saves" if _is_minimised(findings) else "gains"


def whose_gains(findings: Findings) -> str:
    return "The gains are those of the best plan, not of this one." if findings.is_beaten else ""


def aim_in_words(findings: Findings) -> str:
    problem = findings.problem
    first, *others = problem.criteria
    words = f"Losses and gains are in {first}"
    if first in problem.minimize:
        words += ", of which less is better"
    if others:
        words += f", with {enumerated(map(str, others))} no worse than in this plan"
    return f"{words}."


def judgement(findings: Findings) -> list[str]:
    """Whether the plan is allowed and the best, and the changes that would make it so."""
    broken = [_quoted(limit.words) for limit, _, _ in findings.verdicts if limit.use.is_broken]
    lines = [f"It breaks {enumerated(broken)}."] if broken else []
    first, *others = findings.problem.criteria
    held = f" and is as good in {enumerated(map(str, others))}" if others else ""
    if findings.best_solution is None or findings.best_totals is None:
        if findings.best_margin:
            return [
                *lines,
                f"No plan that keeps the limits{held} was found in time. A longer --time-limit may find one.",
            ]
        return [*lines, f"No plan keeps the limits{held}, so there is nothing to measure losses and gains against."]
    rival = f"plan that is as good in {enumerated(map(str, others))}" if others else ""
    if not findings.best_margin:
        proof = "proved best"
    elif findings.is_near(findings.best_margin):
        proof = NEARLY_BEST
    elif findings.best_margin < math.inf:
        proof = f"not proved best, but nothing is more than {number(findings.best_margin)} better"
    else:
        proof = "not proved best"
    changes = findings.best_solution.astype(np.int64) - findings.solution
    if not changes.any():
        if not others:
            return [f"It keeps every limit, and is {proof}."]
        if findings.best_margin:
            return [f"It keeps every limit. In {first}, against any {rival}, it is {proof}."]
        return [f"It keeps every limit, and no {rival} has {'less' if _is_minimised(findings) else 'more'} {first}."]
    ours, best = findings.totals[first], findings.best_totals[first]
    difference = number(round(abs(best - ours), places_for([ours, best])))
    comparison = f"{difference} {'more' if best > ours else 'less'} {first}" if best != ours else f"the same {first}"
    lines = lines or ["It keeps every limit, but can be beaten."]
    lines.append(
        f"These changes keep every limit, with {comparison}: {totals_in_words(findings.best_totals)} ({proof})."
    )
    for verb, counts in (("Add", np.maximum(changes, 0)), ("Drop", np.maximum(-changes, 0))):
        if counts.any():
            lines.append(f"{verb} ({np.count_nonzero(counts):,}): {item_names(findings, counts)}.")
    return lines


def _quoted(name: str) -> str:
    return f'"{name}"'


def item_names(findings: Findings, counts: np.ndarray, most: int = MAX_NAMES) -> str:
    items = findings.problem.items
    names = (f"{counts[j]:,} × {items[j]}" if counts[j] > 1 else str(items[j]) for j in np.flatnonzero(counts))
    return enumerated(names, most)


def nearest(findings: Findings, is_chosen: bool, count: int) -> list[int]:
    """The items, in or out, whose decision costs least to reverse. The changes to the best plan are left out."""
    if findings.best_solution is None:
        return []
    is_kept = ((findings.solution > 0) == is_chosen) & ((findings.best_solution > 0) == is_chosen)
    items = [j for j in np.flatnonzero(is_kept).tolist() if findings.losses[j].amount < math.inf]
    items = [j for j in items if not findings.losses[j].is_unknown]
    return sorted(items, key=lambda j: findings.losses[j].amount)[:count]


def notable(findings: Findings) -> tuple[list[Verdict], str]:
    """The limits worth a line, and words for the rest. Of many, those that are broken or cost most are kept."""

    def weight(k: int) -> tuple[bool, float]:
        return verdicts[k].limit.use.is_broken, np.nan_to_num(verdicts[k].without.amount)

    verdicts = findings.verdicts
    ranked = sorted(range(len(verdicts)), key=weight, reverse=True)
    stated = [k for k in ranked if not verdicts[k].limit.is_link][:MAX_LIMITS]
    links = [k for k in ranked if verdicts[k].limit.is_link and any(weight(k))][:MAX_LINKS]
    shown = [*sorted(stated), *links]
    rest = [verdicts[k] for k in ranked if k not in shown]
    if not rest:
        return [verdicts[k] for k in shown], ""
    words = counted(len(rest), "other rule")
    if broken := sum(verdict.limit.use.is_broken for verdict in rest):
        words += f", {broken:,} of them broken"
    if all(math.isfinite(verdict.without.most) for verdict in rest):
        most = max(verdict.without.most for verdict in rest)
        amount = f"at most {_rounded(most, places_for([most]), 1)}" if most else "nothing"
        words += f": dropping one {_gains(findings)} {amount}"
    return [verdicts[k] for k in shown], f"{words}."


def proof_in_words(findings: Findings) -> str:
    status = findings.status()
    sentences = [f"{status[0].upper()}{status[1:]}."]
    if not findings.complete:
        sentences.append("Each of those is shown as the range in which it lies.")
    if unknown := findings.count_unknown():
        sentences.append(f"Nothing is known of {unknown:,} ({UNKNOWN} or not shown); allow a longer --time-limit.")
    return " ".join(sentences)


def headline(findings: Findings) -> str:
    kind = "given" if findings.is_given else "balanced" if len(findings.totals) > 1 else "chosen"
    taken = f"{np.count_nonzero(findings.solution):,} of {counted(len(findings.solution), 'item')}"
    return f"The {kind} plan takes {taken}: {totals_in_words(findings.totals)}."


def summary(findings: Findings) -> str:
    lines = [headline(findings), f"  {item_names(findings, findings.solution, 20)}", *judgement(findings)]
    has_best = findings.best_solution is not None
    if has_best:
        lines.append(aim_in_words(findings))
    verdicts, rest = notable(findings)
    if findings.verdicts:
        lines += ["", f"Limits: {whose_gains(findings)}".rstrip()]
    for limit, without, with_more in verdicts:
        lines.append(f"  {limit.name}: {use_in_words(limit)}")
        changes = [("dropping it", without), ("5% looser", with_more)] if limit.loosened else [("dropping it", without)]
        known = [
            f"{change} {_gains(findings)} {value_in_words(gain)}" for change, gain in changes if not gain.is_unknown
        ]
        if has_best and known:
            lines.append(f"      {'; '.join(known)}")
    if rest:
        lines.append(f"  {rest}")
    titles = ("In neither plan", "In both plans") if findings.is_beaten else ("Nearest misses", "Easiest to give up")
    for title, is_chosen in zip(titles, (False, True), strict=True):
        if items := nearest(findings, is_chosen, NEAREST):
            lines += ["", f"{title}, and the {loss_heading(findings, 'left out' if is_chosen else 'forced in')}:"]
            lines += [f"  {findings.problem.items[j]}: {value_in_words(findings.losses[j])}" for j in items]
    lines.append("")
    is_fixed = np.array([loss.amount == math.inf for loss in findings.losses])
    for title, items_in in (("Cannot be left out", findings.solution > 0), ("Cannot be taken", findings.solution == 0)):
        if (fixed := is_fixed & items_in).any():
            lines.append(f"{title} ({fixed.sum():,}): {item_names(findings, fixed, 10)}.")
    if has_best:
        lines.append(proof_in_words(findings))
    return "\n".join(lines).rstrip()
