"""From a typed rule to linear `Rule`s that allow exactly the same choices, each with its measure as it was stated."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from bikp.io.column import Column
from bikp.io.conditions import matching
from bikp.io.scanner import SIGNS_IN_WORDS
from bikp.io.table import Table
from bikp.io.typed_rules import TypedRule
from bikp.io.values import Key, values_of
from bikp.knapsack import counted
from bikp.rules import Measure, Rule
from bikp.support.scaling import exact, in_words

# Each set's share involves every item.
MAX_SHARE_COEFFICIENTS = 2_000_000
Amounts = dict[int, Any]  # by the items' positions


def rules_of(
    typed: TypedRule, table: Table, rows: list[int], names: Sequence[Any], items: Column, quantities: list[int] | None
) -> list[Rule]:
    """A rule for each value of `per`, on the positions of `rows`."""
    members = matching(typed.conditions, table, rows, names, items)
    if not members and not table.faults:
        typed.place.warn("no row meets its conditions")
    sets = _sets(typed.per, table, rows, members, typed.per is items) if typed.per else [("", members)]
    if typed.per and not sets and not table.faults:
        typed.place.warn(f"column {typed.per.name!r} is empty, so the rule limits nothing")
    used = sorted(k for _, own in sets for k in own)
    if typed.kind == "share":
        _check_shares(typed, len(sets), len(rows), is_split=len(used) == len(rows))
        used = list(range(len(rows)))
    used_rows = [rows[k] for k in used]
    amounts = dict(zip(used, typed.total.amounts(table, used_rows, signed=typed.kind != "share"), strict=True))
    others = dict(zip(used, typed.limit.amounts(table, used_rows), strict=True)) if typed.limit.terms else {}
    is_plain = typed.kind == "total" and not others and typed.sign not in ("<", ">") and not typed.is_percent
    if not is_plain:  # Floats stand for decimals, and must not be computed with.
        amounts = {k: exact(amount, typed.total.name, signed=True) for k, amount in amounts.items()}
        others = {k: exact(amount, typed.limit.name, signed=True) for k, amount in others.items()}

    if is_plain and typed.sign == "<=" and typed.limit.constant > 0:
        needed = [amount for amount in amounts.values() if amount]
        if len(needed) > 2 and min(needed) > 1000 * typed.limit.constant:
            typed.place.warn(f"every {typed.total.name} but zero is far above the limit; is a k or an M missing?")

    words, rules = _in_words(typed, len(sets), rows), []
    for value, own in sets:
        own_amounts = {k: amounts[k] for k in own}
        if typed.kind == "share":
            subject = " of the items" if typed.total.is_count else f" of the {typed.total.name}"
            rule = _ratio_rule(typed, dict.fromkeys(amounts, 0) | own_amounts, amounts, subject, quantities)
        elif typed.kind == "average":
            rule = _ratio_rule(typed, own_amounts, dict.fromkeys(own, 1), " on average", quantities)
        elif typed.limit.terms:
            rule = _two_sided_rule(typed, own_amounts, {k: others[k] for k in own})
        else:
            rule = _total_rule(typed, own_amounts, "")
        rule.words, rule.value = words, value
        rule.part = f"{typed.per.name} {value}" if typed.per else ""
        rules.append(rule)
    return rules


def _sets(
    per: Column, table: Table, rows: list[int], members: list[int], is_items: bool
) -> list[tuple[str, list[int]]]:
    """The value and the members of each. An empty cell belongs to no set."""
    table.reject_broken(per, [rows[k] for k in members])
    values = values_of(table, per, is_items or per.is_identifier)
    sets: dict[Key, list[int]] = {values.keys[row]: [] for row in rows}
    for k in members:
        sets[values.keys[rows[k]]].append(k)
    values.point_out(sets)
    return [(values.text(key), own) for key, own in sets.items() if key != ""]


def _check_shares(typed: TypedRule, sets: int, items: int, is_split: bool) -> None:
    if sets * items > MAX_SHARE_COEFFICIENTS:
        raise typed.place.error(f"{sets:,} shares of {items:,} items are too many; limit each set's total instead")
    together = sets * typed.limit.constant
    is_too_much = together > 1 and typed.sign in (">=", ">", "=")
    is_too_little = together < 1 and typed.sign in ("<=", "<", "=") and is_split
    if typed.per and (is_too_much or is_too_little):
        typed.place.warn(
            f"each share is of the whole {typed.total.name}, and those of {counted(sets, 'set')} would make "
            f"{in_words(100 * together)}%, so the rule holds only while the whole is zero"
        )


def _limits(sign: str, limit: Any) -> tuple[Any, Any]:
    return None if sign in ("<", "<=") else limit, None if sign in (">", ">=") else limit


def _step(amounts: Amounts) -> Fraction:
    """Every total of these amounts is a multiple of it."""
    scale = math.lcm(*(amount.denominator for amount in amounts.values()))
    return Fraction(math.gcd(*(int(amount * scale) for amount in amounts.values())) or 1, scale)


def _measure(typed: TypedRule, values: Amounts, divisors: Amounts | None, limit: Fraction, subject: str) -> Measure:
    scale = 100 if typed.is_percent else 1
    at_least, at_most = _limits(typed.sign, scale * limit)
    return Measure(
        np.array([*values], np.int64),
        np.array([scale * value for value in values.values()], object),
        None if divisors is None else np.array([divisors[k] for k in values], object),
        at_least,
        at_most,
        is_strict=typed.sign in ("<", ">"),
        unit="%" if typed.is_percent else "",
        subject=subject,
    )


def _total_rule(typed: TypedRule, amounts: Amounts, subject: str) -> Rule:
    limit = typed.limit.constant
    if typed.sign in ("<", ">"):
        step = _step(amounts)
        limit = step * (math.ceil(limit / step) - 1 if typed.sign == "<" else math.floor(limit / step) + 1)
    rule = Rule(amounts, *_limits(typed.sign, limit), name=typed.text)
    rule.stated = _measure(typed, amounts, None, typed.limit.constant, subject)
    return rule


def _two_sided_rule(typed: TypedRule, left: Amounts, right: Amounts) -> Rule:
    """Where it can be, "benefit >= 4 * cost" is reported as a ratio: "4.2 times the cost, at least 4"."""
    difference = typed.total.plus(typed.limit.scaled(-1))
    rule = _total_rule(typed, {k: left[k] - right[k] for k in left}, f" as {difference.spelled()}")
    (product, factor), *more = typed.limit.terms.items()
    is_multiple = len(product) == 1 and factor > 0 and not more and not typed.limit.constant
    if is_multiple and typed.sign not in ("<", ">") and all(amount > 0 for amount in right.values()):
        divisors = {k: amount / factor for k, amount in right.items()}
        rule.stated = _measure(typed, left, divisors, factor, f" times the {product[0].name}")
    return rule


def _ratio_rule(
    typed: TypedRule, values: Amounts, divisors: Amounts, subject: str, quantities: list[int] | None
) -> Rule:
    """The ratio of two totals is at least r when the total of `value - r * divisor` is at least 0.

    No divisor is negative, and a value is zero if its divisor is. So the rule holds while there is nothing to divide.
    """
    limit = typed.limit.constant
    margins = {k: value - limit * divisors[k] for k, value in values.items()}
    if typed.sign in ("<", ">"):
        # Each copy that counts gives up a sliver, and all of them together at most one step. So a total of zero
        # fails unless nothing counts, and a total of one step still passes.
        counting = [k for k, divisor in divisors.items() if divisor]
        copies = sum(quantities[k] for k in counting) if quantities else len(counting)
        sliver = _step(margins) / max(copies, 1)
        for k in counting:
            margins[k] += sliver if typed.sign == "<" else -sliver
    rule = Rule(margins, *_limits(typed.sign, 0), name=typed.text)
    rule.stated = _measure(typed, values, divisors, limit, subject)
    return rule


def _in_words(typed: TypedRule, sets: int, rows: list[int]) -> str:
    total, constant = typed.total, typed.limit.constant
    amount = f"{in_words(100 * constant)}%" if typed.is_percent else in_words(constant)
    limit = f"{SIGNS_IN_WORDS[typed.sign]} {typed.limit.name if typed.limit.terms else amount}"
    if typed.kind == "share":
        words = f"{limit} of all chosen items" if total.is_count else f"{limit} of the whole {total.name}"
    elif total.is_count and not typed.limit.terms:
        words = f"{limit} item" if constant == 1 else f"{limit} items"
    elif typed.kind == "total" and total.name.lower().startswith("total "):
        words = f"{total.name} {limit}"
    else:
        words = f"{typed.kind} {total.name} {limit}"
    if typed.conditions:
        words += " where " + " and ".join(condition.words for condition in typed.conditions)
    if typed.per:
        outside = sum(typed.per.cells[row] == "" for row in rows)
        in_none = f", and {counted(outside, 'item')} in none" if outside else ""
        words += f" for each {typed.per.name} ({counted(sets, 'set')}{in_none})"
    return words
