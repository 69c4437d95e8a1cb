"""What the explorer reads of a `Front`."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from bikp.knapsack import Knapsack
from bikp.support.archive import Archive


class ShownFront(Protocol):
    problem: Knapsack
    archive: Archive
    points: np.ndarray
    complete: bool
    gap: float
    max_gap: float
    time_limit: float | None
    shortlist_of: int | None

    @property
    def solutions(self) -> np.ndarray: ...
    def __len__(self) -> int: ...
    def status(self) -> str: ...
    def blocks(self) -> Iterator["ShownFront"]: ...
    def shortlist(self, k: int) -> "ShownFront": ...
