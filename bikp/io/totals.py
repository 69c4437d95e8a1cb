"""Tells the rows of items from totals, footnotes and the rest of merged rows, and says which it leaves out."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from statistics import fmean, median

import numpy as np

from bikp.io.column import Column, key_of
from bikp.io.grid import is_broken, notice
from bikp.io.numbers import reading_of
from bikp.io.table import Table
from bikp.support.errors import InputError, InputWarning

_TOTAL = r"(grand |sub[- ]?)?totals?|summe|zwischensumme|gesamt(summe)?|totaal|totale|totalt|итого|всего|合计|合計"
_SUM = r"sum|somme|suma|soma|razem|σ"  # An item may well be called so.
_IS_TOTAL = re.compile(rf"{_TOTAL}|sub[- ]?total .*")
_IS_SUM = re.compile(rf"{_SUM}|.* totals?")
_HAS_WORD = re.compile(rf"\b({_TOTAL}|{_SUM})\b")
_MIDDLES = ("average", "mean", "median")
# A total of unrounded values differs a little from the sum of the rounded ones.
TOLERANCE = 0.005


def item_rows(
    table: Table, amounts: Sequence[Column], names: Column | None, others: Sequence[Column | None], label: Column | None
) -> list[int]:
    """The rows that hold items.

    `amounts` are the numeric columns that belong to one item, the weight first, and `others` the further columns in
    use. `label` is where a total would be called so.
    """
    _point_out_lost_items(table, amounts)
    texts = _texts(table, label)
    rows = _unmerged(table, range(_end_of_table(table, amounts, texts)), amounts, names, others)
    values = [_rough_values(table, column) for column in amounts]
    kept = _without_totals(table, rows, amounts[0], values, texts, label)
    if not kept:
        raise InputError("there are no items below the header")
    if table.blank is not None:
        _point_out_blanks(table, amounts, kept)
    *above, last = kept
    adds_up = all(abs(own[last] - sum(own[row] for row in above)) <= 1e-9 * abs(own[last]) for own in values)
    is_alone = texts.count(texts[last]) == 1 or not label
    if adds_up and values[0][last] and len(above) > 2 and last == rows[-1] and is_alone:
        raise amounts[0].error(
            last, "the row is the sum of those above. Delete it if it is a total, or move it up if it is an item"
        )
    return kept


def _point_out_blanks(table: Table, amounts: Sequence[Column], rows: list[int]) -> None:
    """A heading, a line that is cut short and a column that was never filled in are hardly meant as zeros."""
    empty = {row for row in rows if all(column.cells[row] == "" for column in amounts)}
    notice([table.rows[row] for row in sorted(empty)], "read as an item, though it has no amounts")
    if table.delimiter:
        last = max(column.position for column in amounts)
        short = [table.rows[row] for row in rows if row not in empty and len(table.rows[row].cells) <= last]
        notice(short, "filled up with blanks, being shorter than the header")
    for column in dict.fromkeys(amounts):
        if all(column.cells[row] == "" for row in rows):
            warnings.warn(f"column {column.name!r} is empty in every row", InputWarning, stacklevel=2)


def _point_out_lost_items(table: Table, amounts: Sequence[Column]) -> None:
    *titles, header = table.head
    lost = [
        row
        for row in titles
        if all(column.position < len(row.cells) and reading_of(row.cells[column.position]) for column in amounts)
    ]
    notice(lost, "left out, being above the header")
    if isinstance(header.number, int) and all(reading_of(column.name) for column in amounts):
        notice([header], "read as the header, not an item")


def _unmerged(
    table: Table, rows: range, amounts: Sequence[Column], names: Column | None, others: Sequence[Column | None]
) -> list[int]:
    """A row whose name and amounts are merged with those above is no further item."""
    own = [column for column in (*amounts, names) if column]
    rest, sharing = set(), []
    for index in rows:
        row = table.rows[index]
        if not row.merged or not any(column.position in row.merged and column.cells[index] != "" for column in own):
            continue
        new = [c for c in (*own, *others) if c and c.position not in row.merged and c.cells[index] != ""]
        if not new:
            rest.add(index)
        elif new[0] in own:
            sharing.append(row)
        else:
            raise new[0].error(index, "the item is merged over several rows, but this cell is not; give it one row")
    notice([table.rows[index] for index in sorted(rest)], "left out as the rest of a merged row")
    notice(sharing, "read as a further item, which repeats in full the cells merged with the row above")
    return [index for index in rows if index not in rest]


def _without_totals(
    table: Table, rows: list[int], weight: Column, values: list[list[float]], texts: list[str], label: Column | None
) -> list[int]:
    """A row called "Total" is never an item. "Soma" and "Total knee replacement" are, unless their numbers add up."""
    repeats, weights = Counter(texts), values[0]
    kept: list[int] = []
    previous: list[int] = []  # the section that the latest total closed
    totals, doubtful, start = [], [], 0
    above, section = [0.0] * len(values), [0.0] * len(values)

    def sums_up(row: int, is_summary: bool) -> bool:
        own, count = [column[row] for column in values], len(kept) - start
        if texts[row] in _MIDDLES:
            middle = median if texts[row] == "median" else fmean
            parts = [part for part in (kept, kept[start:], previous) if len(part) > 1]
            return any(_agrees(own, [middle(column[k] for k in part) for column in values], 1) for part in parts)
        sums = [(above, len(kept)), (section, count)]
        if row == rows[0]:
            sums = [([sum(column[k] for k in rows[1:]) for column in values], len(rows) - 1)]
        if not texts[row]:
            own = own[:1]
        # That a weight equals the one above it says little by itself.
        is_confirmed = count == 1 and (any(own[1:]) or texts[row].startswith(f"{texts[kept[-1]]} "))
        return any(_agrees(own, total, size) for total, size in sums if size > 1 or (is_summary and is_confirmed))

    for row in rows:
        text = texts[row]
        is_summary = text in _MIDDLES or bool(_IS_SUM.fullmatch(text))
        has_word = repeats[text] == 1 and _HAS_WORD.search(text)
        may_be_total = is_summary or has_word or (label and not text)
        if (
            _IS_TOTAL.fullmatch(text)
            or (is_summary and weight.cells[row] == "")
            or (may_be_total and weights[row] > 0 and sums_up(row, is_summary))
        ):
            totals.append(table.rows[row])
            previous, start, section = kept[start:] or previous, len(kept), [0.0] * len(values)
            continue
        if is_summary or (has_word and weights[row] > section[0] / 2):
            doubtful.append(table.rows[row])
        kept.append(row)
        for k, column in enumerate(values):
            above[k] += column[row]
            section[k] += column[row]
    notice(totals, "left out as a total")
    notice(doubtful, "read as an item, not a total")
    return kept


def _agrees(amounts: list[float], totals: list[float], count: int) -> bool:
    """The weight must be the total. So must one of the other amounts, if there are any, or be the mean."""

    def is_near(amount: float, total: float) -> bool:
        return abs(amount - total) <= TOLERANCE * abs(amount)

    others = [(amount, total) for amount, total in zip(amounts[1:], totals[1:], strict=False) if amount]
    is_confirmed = any(is_near(amount, total) or is_near(amount, total / count) for amount, total in others)
    return is_near(amounts[0], totals[0]) and (is_confirmed or not others)


def _rough_values(table: Table, column: Column) -> list[float]:
    mark = table.mark_for(column) or "."
    if column.plain is not None and mark == ".":
        return np.nan_to_num(column.plain).tolist()
    return [float(reading.values.get(mark, 0)) if reading else 0.0 for reading in column.readings]


def _texts(table: Table, label: Column | None) -> list[str]:
    """Each row's name, or failing that its first text."""
    worded = [column for column in table.columns if column.plain is None]

    def first_text(index: int) -> str:
        if label and label.cells[index] != "":
            return label.cells[index]
        return next((c.cells[index] for c in worded if c.cells[index] != "" and not c.readings[index]), "")

    return [key_of(first_text(index)) for index in range(len(table.rows))]


def _end_of_table(table: Table, amounts: Sequence[Column], texts: list[str]) -> int:
    """Where the footnotes start: rows with no amounts, after a gap or a total or marked as remarks."""
    end = len(table.rows)
    while end > 1 and not any(_is_amount(column.cells[end - 1]) for column in amounts):
        end -= 1
    if end == len(table.rows):
        return end
    before, row = table.rows[end - 1 : end + 1]
    first = str(next(cell for cell in row.cells if cell != ""))
    after_gap = isinstance(row.number, int) and row.number > before.number + 1
    is_remark = re.match(r"[#*]|\w+: ", first) and not is_broken(first)
    if not (after_gap or any(map(_HAS_WORD.search, texts[end - 1 : end + 1])) or is_remark):
        return len(table.rows)
    notice(table.rows[end:], "left out as a footnote")
    return end


def _is_amount(cell: object) -> bool:
    return is_broken(cell) or reading_of(cell) is not None
