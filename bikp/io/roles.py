"""Which column plays which role, where no flag says."""

import re
import warnings
from collections.abc import Collection, Sequence

from bikp.io.column import Column, folded, listed
from bikp.io.expressions import Total, columns_of
from bikp.io.table import Table
from bikp.io.typed_rules import TypedRule
from bikp.knapsack import check_criteria
from bikp.support.errors import InputWarning
from bikp.support.wording import either

WEIGHT_KEYS = ("weight", "cost", "size")
NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
# Headers that suggest a flag.
RULE_HEADERS = {
    "required": r"(is )?(required|mandatory|compulsory)|must( have| do)?",
    "needs": r"needs|requires|prerequisites?|depends( on)?|dependenc(y|ies)",
    "excludes": r"excludes|conflicts( with)?|incompatible( with)?",
    "quantity": r"(max(imum)?\.? )?(quantity|qty)|copies|stock",
}
Taken = Collection[Column | None]


def weight_columns(table: Table, names: list[str], is_optional: bool = False, flag: str = "--weights") -> list[Column]:
    """Where no capacity needs a weight, a column is one only if it can be: a size may be S or M, or negative."""
    columns = [table.named(name, flag) for name in names] or table.with_key(*WEIGHT_KEYS)
    if is_optional:
        return columns if len(columns) == 1 and _can_weigh(columns[0]) else []
    if names or len(columns) == 1:
        return columns
    problem = f"{listed(columns)} could each be the weight" if columns else "no column is called weight, cost or size"
    raise table.unclear(problem, f"choose with {flag}")


def _can_weigh(column: Column) -> bool:
    if column.plain is not None:
        return column.is_numeric and not (column.plain < 0).any()
    return column.is_numeric and all(min(own.values.values()) >= 0 for own in column.readings if own)


def _free_numeric(table: Table, taken: Taken) -> list[Column]:
    free = [column for column in table.columns if column not in taken and not column.is_identifier]
    for column in free:
        if not column.is_numeric and column.broken:
            message = f"column {column.name!r} is not used: it holds formulas with an error or without a saved value"
            warnings.warn(message, InputWarning, stacklevel=2)
    return [column for column in free if column.is_numeric and not column.is_boolean]


def criteria_of(
    table: Table, named: list[Total], minimised: list[Total], rules: Sequence[TypedRule], taken: Taken
) -> list[Total]:
    """The named ones; or else the minimised ones and the numeric columns with no other role, if that is one or two."""
    if named:
        check_criteria(len(named), "--criteria names")
        if any(total.terms == other.terms for k, total in enumerate(named) for other in named[:k]):
            raise table.unclear("--criteria names a column twice", "name each criterion once")
        return named
    computed = [total for total in minimised if not total.column]
    lowered = [total.column for total in minimised if total.column]
    free = _free_numeric(table, [*taken, *columns_of(computed)])
    # Nobody maximises what they cap, or what only sorts the items into sets.
    ruled = {column for rule in rules for column in (*rule.capped, *rule.sorting)}
    wanted = [column for column in free if column not in ruled] or ([] if minimised else free)
    columns = [column for column in table.columns if column in wanted or column in lowered]
    untotalled = [column for column in columns if column in lowered or all(column not in r.totalled for r in rules)]
    if len(untotalled) + len(computed) == 2:
        columns = untotalled
    criteria = [*map(Total.of, columns), *computed]
    if len(criteria) not in (1, 2):
        gains = [total for total in criteria if total in minimised or not _sounds_like_weight(total.name)]
        names = [total.name for total in (gains or criteria)[:6]] or ["NAME"]
        joined = f'"{",".join(names)}"' if re.search("[ *]", "".join(names)) else ",".join(names)
        example = either(f"--criteria {joined}", f"criteria={names}")
        problem = (
            f"the criteria could be any of {listed(columns)}" if columns else "no numeric column is left as a criterion"
        )
        advice = f"choose one to six, as in {example}, and add --minimize for any of which less is better"
        raise table.unclear(problem, advice)
    return criteria


def _sounds_like_weight(name: str) -> bool:
    return any(word in WEIGHT_KEYS for word in re.split(r"[\W_]+", folded(name)))


def reward_column(table: Table, name: str | None, resources: list[Column], taken: Taken) -> Column | None:
    """Where no other column could be the reward, a single weight is. None stands for "count"."""
    if name and folded(name) == "count" and not table.called(name):
        return None
    if name or table.with_key("reward"):
        return table.named(name or "reward", "--reward")
    if others := _free_numeric(table, [*resources, *taken]) or resources * (len(resources) > 1):
        advice = "give --reward a column, or the weight column to reward each group with its total weight"
        raise table.unclear(f"no column is called reward, but {listed(others)} could be it", advice)
    return resources[0]


def point_out_groups(table: Table, rows: list[int], taken: Taken, apart: bool) -> None:
    """Without a group column nothing is grouped, which must not go unnoticed where a column repeats its values."""
    if apart:
        raise table.unclear("--apart needs groups, and no column is called group", "choose one with --group")
    for column in table.columns:
        cells = [column.cells[row] for row in rows if column.cells[row] != ""]
        if column not in taken and (column.is_identifier or not column.is_numeric) and len(set(cells)) < len(cells):
            message = f"each item is its own group; to group them by {column.name!r}, add --group {column.name!r}"
            return warnings.warn(message, InputWarning, stacklevel=2)


def point_out_unused(table: Table, used: Taken) -> None:
    """A column may hold a condition that its author expects to be kept."""
    if unused := [column for column in table.columns if column not in used and any(c != "" for c in column.cells)]:
        message = f"columns {listed(unused)} are" if unused[1:] else f"column {listed(unused)} is"
        warnings.warn(f"{message} not used", InputWarning, stacklevel=2)


def name_column(table: Table, taken: Taken) -> Column | None:
    """One that is called so; else the first that tells the rows apart: text, then numbers, then dates."""
    free = [c for c in table.columns if c not in taken and (c.is_identifier or not c.is_numeric)]
    called = [column for column in free if column.key in ("item", "name")]
    mostly_filled = [c for c in free if 2 * (c.cells.count("") + c.broken) <= len(c.cells) and c.key not in NOTES]

    def rank(column: Column) -> tuple[bool, ...]:
        return column.is_dates, 2 * len(set(map(str, column.cells))) <= len(column.cells), column.is_numeric

    return next(iter(called or (sorted(mostly_filled, key=rank) if mostly_filled[1:] else mostly_filled)), None)


def point_out_flags(table: Table, flags: Collection[str], used: Taken) -> None:
    """A column that looks like a rule changes nothing without its flag, which must not go unnoticed."""
    for column in table.columns:
        for flag, pattern in RULE_HEADERS.items():
            if flag in flags and column not in used and re.fullmatch(pattern, re.sub("[-_?]", " ", column.key).strip()):
                message = f"column {column.name!r} is not read as a rule; to make it one, add --{flag} {column.name!r}"
                warnings.warn(message, InputWarning, stacklevel=2)
