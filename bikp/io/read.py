"""From a file to a problem."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bikp.errors import InputError
from bikp.io.benchmarks import parse_benchmark
from bikp.knapsack import Knapsack


def read_knapsack(path: str | Path, capacity: Any = None, minimize: Sequence[str] = ()) -> Knapsack:
    """Read an instance in the mobkp or vOptLib format. `capacity` replaces the file's."""
    try:
        benchmark = parse_benchmark(Path(path).read_text(encoding="utf-8-sig"))
        if benchmark is None:
            raise InputError("this is not a mobkp or vOptLib instance")
        capacity = benchmark.capacity if capacity is None else capacity
        return Knapsack(benchmark.profits, benchmark.weights, capacity, minimize=minimize)
    except (InputError, OSError, UnicodeError) as error:
        raise InputError(f"{path}: {error}") from None
