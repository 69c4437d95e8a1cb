"""What the page shows: the solutions, the items' columns, the limits, and what is proved."""

import base64
import json
import math
import re
import zlib
from typing import Any

import numpy as np

from bikp.explorer.heading import heading
from bikp.explorer.shown import ShownFront
from bikp.explorer.thresholds import thresholds
from bikp.io.column import text_of
from bikp.knapsack import Knapsack, counted
from bikp.rules import Measure, Rule
from bikp.support.scaling import percent, short_decimals
from bikp.support.trust import DOUBT

MAX_RULES, MAX_OWN_CELLS = 100, 500_000
# Columns with more decimals than this are not padded with zeros.
MAX_PLACES = 4
_MONEY = re.compile(r"[$£€¥]|(?<![a-z])(cost|price|budget|spend|revenue|profit(?! \d)|eur\b|usd\b|gbp\b)", re.I)


def varying(front: ShownFront) -> np.ndarray:
    """The pieces that some solutions take, and others do not."""
    some, every = (pick.reduce(front.archive.packed) for pick in (np.bitwise_or, np.bitwise_and))
    return np.unpackbits(some & ~every, count=front.problem.instance.size).view(bool)


def content(front: ShownFront) -> dict[str, Any]:
    problem = front.problem
    listed = _solutions(front) | {"items": [str(name) for name in problem.items], "totals": front.points.T.tolist()}
    listed["criteria"] = [_column(name, row) for name, row in zip(problem.criteria, problem.profits, strict=True)]
    weights = np.atleast_2d(problem.weights)
    rules = [(rule, name) for rule, name in zip(problem.rules, problem.rule_names, strict=True) if _has_amount(rule)]
    rules.sort(key=lambda named: bool(named[0].part))  # The many sets of a `per` would bury the others.
    return listed | {
        # An address holds positions, which mean something else on another page.
        "fingerprint": f"{zlib.crc32(json.dumps(listed).encode()):08x}",
        "heading": heading(problem),
        "status": _status(front),
        "description": [*problem.aims_in_words(), *problem.limits_in_words()],
        "rules": problem.rules_in_words(),
        "signs": problem.signs.tolist(),
        "thresholds": thresholds(front),
        "resources": [_column(name, row) for name, row in zip(problem.resources, weights, strict=True)],
        **_own_columns(problem),
        "limits": [*_capacities(problem), *(_rule(rule, name) for rule, name in rules[:MAX_RULES])],
        "limitsLeftOut": len(rules[MAX_RULES:]),
    }


def _solutions(front: ShownFront) -> dict[str, Any]:
    """A solution is what all of them take, plus a bit for each piece that varies."""
    problem, varies, size = front.problem, varying(front), front.problem.instance.size
    always = front.archive.take(np.arange(min(len(front), 1))).solutions(size).any(axis=0) & ~varies
    bits = b"".join(np.packbits(block.archive.solutions(size)[:, varies], axis=1).tobytes() for block in front.blocks())
    return {
        "always": problem.pieces.gathered(always).tolist(),
        "owners": np.arange(len(problem.items)).repeat(np.diff(problem.pieces.starts))[varies].tolist(),
        "copies": problem.pieces.copies[varies].tolist(),
        "bits": base64.b64encode(bits).decode(),
    }


def _status(front: ShownFront) -> list[str]:
    """A headline, and what it means."""
    listed, is_single = counted(len(front), "solution"), len(front.problem.criteria) == 1
    if not len(front):
        return ["No solution is listed.", "That does not prove that there is none."]
    if is_single and (front.complete or front.gap <= DOUBT) and not front.shortlist_of:
        return [f"{listed}; {front.status()}.", "No other choice within the limits does better than that."]
    if front.complete or front.gap == 0:
        meaning = "Any other choice within the limits is matched or beaten, on every criterion, by one of these."
    elif front.gap < math.inf:
        meaning = (
            "For any other choice within the limits, there is one here that it beats "
            f"by at most {percent(front.gap)} on each criterion."
        )
    else:
        meaning = "These obey the limits, but better choices may exist, and it is not known how much better."
    if front.shortlist_of:
        headline = f"A shortlist of {len(front):,} of the {front.shortlist_of:,} solutions found."
        return [headline, f"They are spread over the range, and the rest are not on this page. {meaning}"]
    return [f"{listed}; {front.status()}.", meaning]


def _places(name: str, values: Any) -> int | None:
    """The decimals with which to write all of a column and its totals. Money that is not whole has two."""
    places = short_decimals(np.array(values, float))
    if places is None or places > MAX_PLACES:
        return None
    return 2 if places == 1 and _MONEY.search(name) else places


def _column(name: Any, values: np.ndarray) -> dict[str, Any]:
    return {"name": str(name), "values": values.tolist(), "places": _places(str(name), values)}


def _own_columns(problem: Knapsack) -> dict[str, Any]:
    """The user's other columns, as far as a page can hold them."""
    shown = {*problem.criteria, *problem.resources}
    room = MAX_OWN_CELLS // max(len(problem.items), 1)
    cells_of, item_names = problem.columns or {}, [text_of(item) for item in problem.items]
    if problem.origin:
        shown.add(problem.origin.item_column)
    columns, others = [], [name for name in cells_of if name not in shown]
    for name in others[:room]:
        cells = [cell if _is_number(cell) else text_of(cell).removesuffix(" 00:00:00") for cell in cells_of[name]]
        numbers = [cell for cell in cells if _is_number(cell)]
        if any(cell != "" for cell in cells) and list(map(text_of, cells)) != item_names:
            if re.search(r"\b(year|id|code)\b", name, re.IGNORECASE):  # No separators in 2027.
                cells, numbers = list(map(text_of, cells)), []
            columns.append({"name": name, "values": cells, "places": _places(name, numbers), "isText": not numbers})
    return {"ownColumns": columns, "ownColumnsLeftOut": len(others[room:])}


def _is_number(cell: Any) -> bool:
    return type(cell) in (int, float) and math.isfinite(cell)


def _has_amount(rule: Rule) -> bool:
    """Links between items, and the smallest sets of a `per`, would only crowd the table."""
    if rule.measure.divisors is not None:
        return True
    if rule.words == rule.name:
        return False
    return len(rule.measure.items) > 2 or bool(rule.words and not rule.part)


def _capacities(problem: Knapsack) -> list[dict[str, Any]]:
    capacities = [] if problem.capacity is None else np.atleast_1d(problem.capacity).tolist()
    rows = zip(problem.resources, np.atleast_2d(problem.weights), capacities, strict=False)
    return [_limit(str(name), Measure(np.arange(len(row)), row, None, None, most)) for name, row, most in rows]


def _rule(rule: Rule, name: str) -> dict[str, Any]:
    return _limit(f"{rule.part}: {name.rpartition(' per ')[0] or name}" if rule.part else name, rule.measure)


def _limit(name: str, measure: Measure) -> dict[str, Any]:
    values = measure.values.astype(float)
    places = _places(name, values)

    def with_cents(number: re.Match[str]) -> str:
        return f"{number[0]}0" if places == 2 and measure.divisors is None else number[0]

    return {
        "name": name,
        "items": measure.items.tolist(),
        "values": values.tolist(),
        "divisors": None if measure.divisors is None else measure.divisors.astype(float).tolist(),
        "places": places,
        "unit": measure.unit,
        "subject": measure.subject,
        "allowed": re.sub(r"\.\d\b", with_cents, measure.limits_in_words),
        "ends": [float(end) for end in (measure.at_least, measure.at_most) if end is not None],
    }
