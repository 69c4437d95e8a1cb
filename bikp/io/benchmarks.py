"""The text formats of public benchmark instances."""

import re
from typing import NamedTuple

from bikp.errors import InputError


class Benchmark(NamedTuple):
    profits: list[list[int]]
    weights: list[int] | list[list[int]]
    capacity: int | list[int]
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
    numbered = ((number, line.partition("#")[0].split()) for number, line in enumerate(text.splitlines(), 1))
    lines = [(number, words) for number, words in numbered if words]
    if not lines or not all(_is_whole(word) for _, words in lines[:2] for word in words):
        return None
    widths = [len(words) for _, words in lines[:2]]
    if widths in ([2], [2, 1]):
        return _mobkp(lines)
    return _voptlib(_Numbers(lines)) if widths[0] == 1 or lines[0][1][1:3] == ["2", "1"] else None


def _require_two_criteria(count: int) -> None:
    if count != 2:
        raise InputError(f"the file has {count} criteria, but bikp solves problems with exactly two")


def _mobkp(lines: list[tuple[int, list[str]]]) -> Benchmark:
    numbers = _Numbers(lines)
    size = numbers.take("the number of items")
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
    size = numbers.take("the number of items")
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
