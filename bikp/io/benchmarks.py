"""The text formats of public benchmark instances."""

import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from bikp.io.grid import MAX_ROWS, check_row_count
from bikp.knapsack import MAX_CRITERIA, check_criteria, counted
from bikp.support.errors import InputError

FORMATS = "those of mobkp, vOptLib, Zitzler and Thiele, Kirlik, Bazgan and Pabulib, and that of set packing"


class Benchmark(NamedTuple):
    profits: list[Any]
    weights: list[Any]
    capacity: Any
    published_points: list[list[int]]
    sets: Sequence[list[int]] = ()  # of items, from 0; at most one of each may be taken


class _Numbers:
    """The whole numbers of a file in turn, with errors that say where and what was expected."""

    def __init__(self, lines: list[tuple[int, list[str]]]) -> None:
        self.tokens = [(line, column, word) for line, words in lines for column, word in enumerate(words, 1)][::-1]
        self.last_line = lines[-1][0]

    def take(self, what: str, allowed: range | None = None) -> int:
        if not self.tokens:
            raise InputError(f"the file is cut short: it ends at line {self.last_line}, before {what}")
        line, column, word = self.tokens.pop()
        if not _is_whole(word):
            raise InputError(f"line {line}, column {column}: expected a whole number for {what}, found {word!r}")
        if allowed is not None and int(word) not in allowed:
            limits = f"from {allowed.start} to {allowed.stop - 1}"
            raise InputError(f"line {line}, column {column}: {what} must be {limits}, not {word}")
        return int(word)

    def row(self, name: str, size: int) -> list[int]:
        return [self.take(f"the {name} of item {j + 1} of {size}") for j in range(size)]

    def finish(self) -> None:
        if self.tokens:
            line, column, word = self.tokens[-1]
            raise InputError(f"line {line}, column {column}: found {word!r} after the end of the instance")


def _is_whole(word: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9]{1,30}", word) is not None


def parse_benchmark(text: str) -> Benchmark | None:
    """The instance in `text`, or None if it is a table."""
    numbered = ((number, line.partition("#")[0].split()) for number, line in enumerate(text.split("\n"), 1))
    filled = ((number, words) for number, words in numbered if words and words[0] != "c")
    lines = list(islice(filled, 2))
    start = [" ".join(words) for _, words in lines] or [""]
    if start[0].lower().startswith("knapsack problem specification"):
        return _zitzler_thiele([*lines, *filled])
    if re.fullmatch(r"n \d+", start[0]):
        return _bazgan([*lines, *filled])
    if not lines or not all(_is_whole(word) for _, words in lines for word in words):
        return None
    lines += filled
    widths, first = [len(words) for _, words in lines], [word for _, words in lines[:3] for word in words]
    if widths[:3] == [1, 1, 1] and len(lines) > 3 and lines[3][1][0].startswith("["):
        return _kirlik(_Numbers([(line, re.sub(r"[][,]", " ", " ".join(words)).split()) for line, words in lines]))
    if widths[:2] in ([2], [2, 1]) and (int(first[1]) <= MAX_CRITERIA or widths[2:3] == [int(first[1]) + 1]):
        return _mobkp(lines)
    if widths[0] == 2 and widths[1:4] == [int(first[1]), int(first[1]), 1]:
        return _set_packing(_Numbers(lines))
    if first[1:3] == ["2", "1"] or (widths[0] == 1 and first[1:2] in ([], ["2"]) and len(first) < 3):
        return _voptlib(_Numbers(lines))
    if widths[0] == 2 and max(widths) > 2:  # With its lines broken elsewhere, only a whole instance is recognised.
        with suppress(InputError):
            return _set_packing(_Numbers(lines))
    raise InputError(f"the format is not known. A table needs a header row; the other known formats are {FORMATS}")


def _mobkp(lines: list[tuple[int, list[str]]]) -> Benchmark:
    numbers = _Numbers(lines)
    check_row_count(size := numbers.take("the number of items"))
    check_criteria(criteria := numbers.take("the number of criteria"), "the file has")
    capacity = numbers.take("the capacity")
    for line, words in lines[2 : 2 + size]:
        if len(words) != criteria + 1:
            raise InputError(
                f"line {line}: each of the {size} items needs a weight and {counted(criteria, 'profit')}, "
                f"found {' '.join(words)!r}"
            )
    rows = [[numbers.take(f"item {j + 1} of {size}") for _ in range(criteria + 1)] for j in range(size)]
    count = numbers.take("the number of points") if numbers.tokens else 0
    points = [[numbers.take(f"point {k + 1} of {count}") for _ in range(criteria)] for k in range(count)]
    numbers.finish()
    weights, *profits = ([row[column] for row in rows] for column in range(criteria + 1))
    return Benchmark(profits, weights, capacity, sorted(points))


def _voptlib(numbers: _Numbers) -> Benchmark:
    check_row_count(size := numbers.take("the number of items"))
    numbers.take("the number of criteria")
    numbers.take("the number of constraints")
    first, second, weights = (numbers.row(name, size) for name in ("first profit", "second profit", "weight"))
    capacity = numbers.take("the capacity")
    numbers.finish()
    return Benchmark([first, second], weights, capacity, [])


def _kirlik(numbers: _Numbers) -> Benchmark:
    check_criteria(criteria := numbers.take("the number of criteria"), "the file has")
    check_row_count(size := numbers.take("the number of items"))
    capacity = numbers.take("the capacity")
    profits, weights = [numbers.row(f"profit {k + 1}", size) for k in range(criteria)], numbers.row("weight", size)
    numbers.finish()
    return Benchmark(profits, weights, capacity, [])


def _set_packing(numbers: _Numbers) -> Benchmark:
    count = numbers.take("the number of sets", range(1, MAX_ROWS + 1))
    size = numbers.take("the number of items", range(1, MAX_ROWS + 1))
    profits, sets = [numbers.row(name, size) for name in ("first profit", "second profit")], []
    for k in range(1, count + 1):
        length = numbers.take(f"the size of set {k} of {count}", range(size + 1))
        sets.append([numbers.take(f"a member of set {k}", range(1, size + 1)) - 1 for _ in range(length)])
    numbers.finish()
    return Benchmark(profits, [], None, [], sets)


def _bazgan(lines: list[tuple[int, list[str]]]) -> Benchmark:
    """A line "n" with the size, a line "i" for each item, and a line "W" with the capacity."""
    check_row_count(size := int(lines[0][1][1]))
    width = len(lines[1][1]) if len(lines) > 2 and size else 4
    for (line, words), (mark, count) in zip(lines[1:], [("i", width)] * size + [("W", 2)], strict=False):
        if words[0] != mark or len(words) != count:
            expected = f"{mark!r} and {counted(count - 1, 'number')}"
            raise InputError(
                f"line {line}: with {counted(size, 'item')}, expected {expected}, found {' '.join(words)!r}"
            )
    check_criteria(width - 2, "the file has")
    numbers = _Numbers([(line, words[1:]) for line, words in lines])
    numbers.take("the number of items")
    rows = [[numbers.take(f"item {j + 1} of {size}") for _ in range(width - 1)] for j in range(size)]
    capacity = numbers.take("the capacity")
    numbers.finish()
    weights, *profits = ([row[column] for row in rows] for column in range(width - 1))
    return Benchmark(profits, weights, capacity, [])


def _zitzler_thiele(lines: list[tuple[int, list[str]]]) -> Benchmark:
    """Each "knapsack" of the file gives one criterion and one constraint."""
    header = re.search(r"\(\s*(\d+) knapsacks?, (\d+) items?\s*\)", " ".join(lines[0][1]))
    if header is None:
        raise InputError(f"line {lines[0][0]}: expected the counts, as in '(2 knapsacks, 100 items)'")
    check_criteria(criteria := int(header[1]), "the file has")
    size = int(header[2])
    rest = ((line, words) for line, words in lines[1:] if words != ["="])

    def field(label: str, what: str, has_value: bool = True) -> Decimal:
        line, words = next(rest, (0, []))
        if not words:
            raise InputError(f"the file is cut short: it ends at line {lines[-1][0]}, before {what}")
        name, _, value = " ".join(words).partition(":")
        if name.lower() != label or (has_value and not re.fullmatch(r"\s*[+-]?[0-9]+(\.[0-9]+)?", value)):
            raise InputError(f"line {line}: expected {what}, found {' '.join(words)!r}")
        return Decimal(value if has_value else 0)  # A capacity may end in .5.

    profits: list[list[Decimal]] = [[] for _ in range(criteria)]
    weights: list[list[Decimal]] = [[] for _ in range(criteria)]
    capacities = []
    for k in range(1, criteria + 1):
        field(f"knapsack {k}", f"knapsack {k}", has_value=False)
        capacities.append(field("capacity", f"the capacity of knapsack {k}"))
        for j in range(1, size + 1):
            field(f"item {j}", f"item {j} of {size} in knapsack {k}", has_value=False)
            weights[k - 1].append(field("weight", f"the weight of item {j} in knapsack {k}"))
            profits[k - 1].append(field("profit", f"the profit of item {j} in knapsack {k}"))
    for line, words in rest:
        raise InputError(f"line {line}: found {' '.join(words)!r} after the end of the instance")
    return Benchmark(profits, weights, capacities, [])
