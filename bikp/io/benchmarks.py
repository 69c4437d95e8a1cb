"""The text formats of public benchmark instances."""

import re
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from bikp.errors import InputError
from bikp.io.grid import check_row_count


class Benchmark(NamedTuple):
    profits: list[Any]
    weights: list[Any]
    capacity: Any
    published_points: list[list[int]]


class _Numbers:
    """The whole numbers of a file in turn, with errors that say where and what was expected."""

    def __init__(self, lines: list[tuple[int, list[str]]]) -> None:
        self.tokens = [(line, column, word) for line, words in lines for column, word in enumerate(words, 1)][::-1]
        self.last_line = lines[-1][0]

    def take(self, what: str) -> int:
        if not self.tokens:
            raise InputError(f"the file is cut short: it ends at line {self.last_line}, before {what}")
        line, column, word = self.tokens.pop()
        if not _is_whole(word):
            raise InputError(f"line {line}, column {column}: expected a whole number for {what}, found {word!r}")
        return int(word)

    def finish(self) -> None:
        if self.tokens:
            line, column, word = self.tokens[-1]
            raise InputError(f"line {line}, column {column}: found {word!r} after the end of the instance")


def _is_whole(word: str) -> bool:
    return re.fullmatch(r"[+-]?[0-9]{1,30}", word) is not None


def parse_benchmark(text: str) -> Benchmark | None:
    """The instance in `text`, or None if it is in none of the benchmark formats."""
    numbered = ((number, line.partition("#")[0].split()) for number, line in enumerate(text.split("\n"), 1))
    filled = ((number, words) for number, words in numbered if words)
    lines = list(islice(filled, 2))
    if lines and " ".join(lines[0][1]).lower().startswith("knapsack problem specification"):
        return _zitzler_thiele([*lines, *filled])
    if not lines or not all(_is_whole(word) for _, words in lines[:2] for word in words):
        return None
    widths = [len(words) for _, words in lines[:2]]
    if widths in ([2], [2, 1]):
        return _mobkp([*lines, *filled])
    return _voptlib(_Numbers([*lines, *filled])) if widths[0] == 1 or lines[0][1][1:3] == ["2", "1"] else None


def _require_two_criteria(count: int) -> None:
    if count != 2:
        raise InputError(f"the file has {count} criteria, but bikp solves problems with exactly two")


def _mobkp(lines: list[tuple[int, list[str]]]) -> Benchmark:
    numbers = _Numbers(lines)
    check_row_count(size := numbers.take("the number of items"))
    _require_two_criteria(numbers.take("the number of criteria"))
    capacity = numbers.take("the capacity")
    for line, words in lines[2 : 2 + size]:
        if len(words) != 3:
            raise InputError(
                f"line {line}: each of the {size} items needs a weight and two profits, found {' '.join(words)!r}"
            )
    rows = [[numbers.take(f"item {j + 1} of {size}") for _ in range(3)] for j in range(size)]
    count = numbers.take("the number of points") if numbers.tokens else 0
    points = [[numbers.take(f"point {k + 1} of {count}") for _ in range(2)] for k in range(count)]
    numbers.finish()
    weights, first, second = ([row[column] for row in rows] for column in range(3))
    return Benchmark([first, second], weights, capacity, sorted(points))


def _voptlib(numbers: _Numbers) -> Benchmark:
    check_row_count(size := numbers.take("the number of items"))
    _require_two_criteria(numbers.take("the number of criteria"))
    if (constraints := numbers.take("the number of constraints")) != 1:
        raise InputError(f"a vOptLib knapsack file has one constraint, but this one declares {constraints}")
    first, second, weights = (
        [numbers.take(f"the {name} of item {j + 1} of {size}") for j in range(size)]
        for name in ("first profit", "second profit", "weight")
    )
    capacity = numbers.take("the capacity")
    numbers.finish()
    return Benchmark([first, second], weights, capacity, [])


def _zitzler_thiele(lines: list[tuple[int, list[str]]]) -> Benchmark:
    """Each "knapsack" of the file gives one criterion and one constraint."""
    header = re.search(r"\(\s*(\d+) knapsacks?, (\d+) items?\s*\)", " ".join(lines[0][1]))
    if header is None:
        raise InputError(f"line {lines[0][0]}: expected the counts, as in '(2 knapsacks, 100 items)'")
    _require_two_criteria(int(header[1]))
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

    profits: list[list[Decimal]] = [[], []]
    weights: list[list[Decimal]] = [[], []]
    capacities = []
    for k in (1, 2):
        field(f"knapsack {k}", f"knapsack {k}", has_value=False)
        capacities.append(field("capacity", f"the capacity of knapsack {k}"))
        for j in range(1, size + 1):
            field(f"item {j}", f"item {j} of {size} in knapsack {k}", has_value=False)
            weights[k - 1].append(field("weight", f"the weight of item {j} in knapsack {k}"))
            profits[k - 1].append(field("profit", f"the profit of item {j} in knapsack {k}"))
    for line, words in rest:
        raise InputError(f"line {line}: found {' '.join(words)!r} after the end of the instance")
    return Benchmark(profits, weights, capacities, [])
