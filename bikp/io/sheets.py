"""A result as rows of cells. A front's rows are made as they are asked for, so its size does not matter."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from bikp.front import Front
from bikp.grouped.plan import Plan, Tradeoff
from bikp.grouped.problem import GroupedKnapsack
from bikp.io.column import folded, text_of
from bikp.io.item_columns import ItemColumns
from bikp.knapsack import Knapsack
from bikp.ranking import Ranking

Result = Front | Plan | Tradeoff
Columns = list[tuple[str, Sequence[Any]]]


class Sheet(NamedTuple):
    header: list[str]
    rows: Iterable[list[Any]]
    length: int
    characters: int  # about how many it has
    is_ascii: bool


def in_list(name: Any) -> str:
    """A name as it stands in a list that "; " joins. One that holds a semicolon is quoted, as in CSV."""
    text = "" if name is None else str(name)
    return '"' + text.replace('"', '""') + '"' if re.search(r'^"|;', text) else text


def main_sheet(result: Result, text: Callable[[str], str] | None, is_workbook: bool = False) -> Sheet:
    """Given `text`, which makes text safe, lists are joined into one cell. Only a workbook has the user's columns."""

    def flat(cell: Any) -> Any:
        cell = "; ".join(map(in_list, cell)) if text and isinstance(cell, list) else cell
        return text(cell) if text and isinstance(cell, str) else cell

    if isinstance(result, Front):
        header = [name for name, _ in result.part([]).numbers()] + ["items"]
        header += ["complete"] if result.problem.quantities is None else ["quantities", "complete"]
        own_rows = _front_rows(result, text)
        if isinstance(result, Ranking):
            header += ["in", "out"]
            own_rows = ([*row, *map(flat, result.changes(k))] for k, row in enumerate(own_rows))
        header = _distinct(header)
        names = [str(name) for name in result.problem.items]
        shares = result.item_shares()
        characters = int(len(result) * (shares @ [len(name) + 2 for name in names] + 10 * len(header)))
        is_ascii = all(map(str.isascii, [*header, *compress(names, shares)]))
        return Sheet(list(map(flat, header)), own_rows, len(result), characters, is_ascii)
    frame = result.to_frame()
    ours = {str(name): values.astype(object).tolist() for name, values in frame.items()}
    if isinstance(result, Plan):
        ours |= {"knapsack": _knapsacks(result), "optimal": [result.optimal] * len(frame)}
        table = _with_users_columns(list(ours.items()), result.problem) if is_workbook else _rows(list(ours.items()))
    else:
        ours |= {"knapsacks": list(map(_knapsacks, result)), "complete": [result.complete] * len(frame)}
        table = _rows(list(ours.items()))
    header, *rows = (list(map(flat, row)) for row in table)
    cells = [str(cell) for row in (header, *rows) for cell in row]
    return Sheet(header, rows, len(rows), sum(map(len, cells)) + len(cells), all(map(str.isascii, cells)))


def _knapsacks(plan: Plan) -> list[Any]:
    """Each item's, by name; or else counted from 1, as in the summary and the picture."""
    names = plan.problem.knapsack_names
    return [None if k < 0 else k + 1 if names is None else names[k] for k in plan.knapsack_of.tolist()]


def _rows(columns: Columns) -> list[list[Any]]:
    names, values = zip(*columns, strict=True)
    return [list(names), *map(list, zip(*values, strict=True))]


def _with_users_columns(ours: Columns, problem: Knapsack | GroupedKnapsack) -> list[list[Any]]:
    """The header, and a row for each item. The user's columns follow ours, except those that would only repeat one."""
    columns = list(ours)
    for name, cells in (problem.columns or {}).items():
        if not any(folded(name) == folded(other) and all(map(_repeats, cells, values)) for other, values in ours):
            columns.append((_distinct([*(other for other, _ in columns), name])[-1], list(map(_plain, cells))))
    return _rows(columns)


def _repeats(cell: Any, ours: Any) -> bool:
    return text_of(cell) == text_of(ours) or (cell == "" and ours == 0)


def _plain(cell: Any) -> Any:
    """A user's cell as every format can hold it."""
    cell = cell.item() if isinstance(cell, np.generic) else cell
    return str(cell) if isinstance(cell, float) and not math.isfinite(cell) else None if cell == "" else cell


def _front_rows(front: Front, text: Callable[[str], str] | None) -> Iterator[list[Any]]:
    items = front.problem.items
    # Only the first name of a list starts a cell; the others follow a space.
    first, later = (
        np.array([text(lead + in_list(name)) for name in items] if text else [], object) for lead in ("", " ")
    )
    for block in front.blocks():
        numbers = zip(*(values.tolist() for _, values in block.numbers()), strict=True)
        for totals, solution in zip(numbers, block.solutions, strict=True):
            chosen = np.flatnonzero(solution)
            names = ";".join([*first[chosen[:1]], *later[chosen[1:]].tolist()]) if text else [items[k] for k in chosen]
            copies = [] if front.problem.quantities is None else [solution[chosen].tolist()]
            yield [*totals, names, *("; ".join(map(str, own)) if text else own for own in copies), front.complete]


def _distinct(names: list[str]) -> list[str]:
    """A user's column may be called "items" too."""
    distinct: list[str] = []
    for name in map(str, names):
        while name in distinct:
            name += "_"
        distinct.append(name)
    return distinct


def further_sheets(result: Result) -> dict[str, list[list[Any]]]:
    """What a workbook holds after its first sheet."""
    if isinstance(result, Plan):
        return _all_rows(result.problem, "knapsack", _knapsacks(result))
    return _front_sheets(result) if isinstance(result, Front) else {}


def _all_rows(problem: Knapsack | GroupedKnapsack, name: str, answers: list[Any]) -> dict[str, list[list[Any]]]:
    """If any rows were skipped, a sheet that has them in their places among the items."""
    source = problem.columns
    if not isinstance(source, ItemColumns) or len(source.rows) == len(source.table.rows):
        return {}
    numbers = [row.number for row in source.table.units + source.table.rows]
    answer_at = dict(zip(source.places, answers, strict=True))
    ours: Columns = [
        (name, [answer_at.get(place) for place in range(len(numbers))]),
        ("skipped", [place not in answer_at for place in range(len(numbers))]),
        ("row", numbers),
    ]
    whole = source.whole()
    names = _distinct([*(own for own, _ in ours), *whole])[len(ours) :]
    theirs: Columns = [(own, list(map(_plain, cells))) for own, cells in zip(names, whole.values(), strict=True)]
    return {"All rows": _rows(theirs + ours)}


def _front_sheets(front: Front) -> dict[str, list[list[Any]]]:
    """What a workbook says of the items, and of the problem."""
    problem, shares = front.problem, front.item_shares()
    how_often = np.select([shares == 0, shares == 1], ["never", "always"], "sometimes")
    header = ["item", "chosen", "share of the solutions", *problem.criteria, *problem.resources]
    columns = [how_often, shares, *problem.profits, *np.atleast_2d(problem.weights)]
    best = f" --best {front.wanted}" if isinstance(front, Ranking) else ""
    settings: list[list[Any]] = [["command", problem.origin.command + best]] if problem.origin else []
    settings += [["criterion", aim] for aim in problem.aims_in_words()]
    settings += [["limit", words] for words in problem.limits_in_words()]
    settings += [["rule", words] for words in problem.rules_in_words()]
    settings += [["rounded", f"{name} to {places} decimals"] for name, places in problem.rounded.items()]
    settings += [
        ["solutions", len(front)],
        ["proved", front.status()],
        ["gap", front.gap if front.gap < np.inf else None],
    ]
    ours: Columns = list(zip(header, [problem.items, *(column.tolist() for column in columns)], strict=True))
    return {
        "Items": _with_users_columns(ours, problem),
        "Settings": [["setting", "value"], *settings],
        **_all_rows(problem, "chosen", how_often.tolist()),
    }
