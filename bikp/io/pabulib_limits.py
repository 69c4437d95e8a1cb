"""What the META of a Pabulib file says may be funded: a threshold of support, and budgets for parts of the projects."""

import re
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from bikp.io.column import folded
from bikp.io.table import Table
from bikp.rules import Rule
from bikp.support.errors import InputWarning
from bikp.support.scaling import exact, in_words


class Threshold(NamedTuple):
    column: str
    least: Any

    @property
    def name(self) -> str:
        return "threshold of eligibility"

    def rule(self, table: Table, rows: list[int]) -> Rule:
        support = table.numbers(table.named(self.column, "--criteria"), rows, signed=True)
        least = exact(self.least, self.name, signed=True)
        below = [k for k, own in enumerate(support) if exact(own, self.column, signed=True) < least]
        rule = Rule(dict.fromkeys(below, 1), at_most=0, name=self.name)
        rule.words = (
            f"{self.name}: no project with {self.column} below {in_words(least)} ({len(below):,} of {len(rows):,})"
        )
        return rule


class Budget(NamedTuple):
    name: str
    members: set[int]  # rows of the table
    most: Any

    def rule(self, table: Table, rows: list[int]) -> Rule:
        costs = table.numbers(table.named("cost", "--weights"), rows)
        own = {k: costs[k] for k, row in enumerate(rows) if row in self.members}
        rule = Rule(own, at_most=self.most, name=self.name)
        rule.stated, rule.words = rule.measure, f"{self.name}: total cost at most {in_words(self.most)}"
        return rule


Limit = Threshold | Budget


def listed_in(text: str) -> list[str]:
    return [entry.strip() for entry in re.split("[,;]", text) if entry.strip()]


def budgets(kind: str, names: Sequence[str], amounts: Sequence[Any], cells: Sequence[str]) -> list[Budget]:
    """A project counts in full in each part that its cell lists."""
    members: dict[str, set[int]] = {folded(name): set() for name in names}
    strays = []
    for row, cell in enumerate(cells):
        if not (parts := members.keys() & map(folded, listed_in(cell))):
            strays.append(cell)
        for part in parts:
            members[part].add(row)
    if strays:
        message = f"no budget for a {kind} limits {len(strays):,} of the projects, such as one in {strays[0]!r}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return [
        Budget(f"budget for {kind} {name}", members[folded(name)], amount)
        for name, amount in zip(names, amounts, strict=True)
    ]
