"""Tells the rows of items from totals and footnotes."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np

from bikp.errors import InputError, InputWarning
from bikp.io.column import Column, key_of
from bikp.io.grid import UNSAVED
from bikp.io.numbers import reading_of
from bikp.io.table import Table

_WORD = (
    r"(grand |sub[- ]?)?totals?|sum|summe|zwischensumme|gesamt(summe)?|totaal|totale|totalt|somme|suma|soma|razem"
    r"|итого|всего|合计|合計|σ"
)
_IS_SUMMARY = re.compile(rf"{_WORD}|.* totals?|sub[- ]?total .*|average|mean|median")
_HAS_WORD = re.compile(rf"\b({_WORD})\b")
# A total of unrounded values differs a little from the sum of the rounded ones.
TOLERANCE = 0.005


def item_rows(table: Table, amounts: Sequence[Column], label: Column | None) -> list[int]:
    """The rows that hold items. `amounts` are the numeric columns in use, the weight first.

    A row called "Total" is never an item. "Total knee replacement" is one, unless its weight adds up the others.
    """
    values = [_rough_values(table, column) for column in amounts]
    weights, texts = values[0], _texts(table, label)
    repeats, everything = Counter(texts), sum(weights)
    end = _end_of_table(table, amounts, texts)
    kept: list[int] = []
    above = section = 0.0
    section_size = 0
    for index in range(end):
        weight, text = weights[index], texts[index]
        is_summary, has_word = _IS_SUMMARY.fullmatch(text), repeats[text] == 1 and _HAS_WORD.search(text)
        adds_up = False
        if weight > 0 and (is_summary or has_word or (label and not text)):
            sums = (
                [above] * (len(kept) > 1)
                + [section] * (section_size > 1 or bool(is_summary))
                + [everything - weight] * (index == 0 and end > 2)
            )
            adds_up = any(abs(weight - total) <= TOLERANCE * weight for total in sums)
        if not (is_summary or adds_up):
            if has_word and weight > section / 2:
                warnings.warn(
                    f"row {table.rows[index].number} was read as an item, not a total", InputWarning, stacklevel=2
                )
            kept.append(index)
            above, section, section_size = above + weight, section + weight, section_size + 1
            continue
        section, section_size = 0.0, 0
        if not (is_summary and adds_up):
            _left_out(table, index, "a total")
    if not kept:
        raise InputError("there are no items below the header")
    *others, last = kept
    adds_up = all(abs(row[last] - sum(row[i] for i in others)) <= 1e-9 * abs(row[last]) for row in values)
    if adds_up and weights[last] and len(others) > 2 and last == end - 1 and (repeats[texts[last]] == 1 or not label):
        raise amounts[0].error(
            last, "the row is the sum of those above. Delete it if it is a total, or move it up if it is an item"
        )
    return kept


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
    is_remark = re.match(r"#(?!N/A|[A-Z/0_]+[!?])|\*|\w+: ", first)  # but no spreadsheet's error, such as #REF!
    if not (after_gap or any(map(_HAS_WORD.search, texts[end - 1 : end + 1])) or is_remark):
        return len(table.rows)
    _left_out(table, end, "the start of footnotes")
    return end


def _is_amount(cell: object) -> bool:
    return cell == UNSAVED or reading_of(cell) is not None


def _left_out(table: Table, index: int, kind: str) -> None:
    warnings.warn(f"row {table.rows[index].number} was left out as {kind}", InputWarning, stacklevel=2)
