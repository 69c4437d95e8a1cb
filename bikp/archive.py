"""Solutions with their points: what every method builds and returns."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bikp.knapsack import Instance


class Archive(NamedTuple):
    """Points in an `Instance`'s integers, and a solution for each, eight items to a byte."""

    points: np.ndarray  # p×2
    packed: np.ndarray  # p×⌈n/8⌉

    @classmethod
    def of(cls, instance: Instance, solutions: np.ndarray) -> "Archive":
        return cls(solutions @ instance.profits.T, np.packbits(solutions, axis=1))

    @classmethod
    def empty_knapsack(cls, instance: Instance) -> "Archive":
        """Choosing nothing is always feasible, so no method ever returns without a solution."""
        return cls.of(instance, np.zeros((1, instance.size), bool))

    def solutions(self, size: int) -> np.ndarray:
        return np.unpackbits(self.packed, axis=1, count=size).view(bool)

    def take(self, rows: np.ndarray) -> "Archive":
        return Archive(self.points.take(rows, axis=0), self.packed.take(rows, axis=0))


def joined(archives: Iterable[Archive]) -> Archive:
    points, packed = zip(*archives, strict=True)
    return Archive(np.concatenate(points), np.concatenate(packed))


def non_dominated(archives: Iterable[Archive]) -> Archive:
    """The non-dominated points, ascending in the first criterion, each with its earliest solution."""
    everything = joined(archives)
    first, second = everything.points.T
    order = np.lexsort((-second, -first))
    best_so_far = np.maximum.accumulate(second[order])
    improves = np.concatenate(([True], best_so_far[1:] > best_so_far[:-1]))
    return everything.take(order[improves][::-1])
