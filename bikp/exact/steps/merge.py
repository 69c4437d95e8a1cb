"""The turns of the merge."""

import math
from functools import cached_property

import numpy as np

from bikp.exact import settings
from bikp.exact.merge import merged_front, rows_apart_from_criteria
from bikp.exact.model import bands_toward
from bikp.exact.search import Round, Search, Step
from bikp.exact.tree import Tree, are_reached, tree_of


class Merge(Step):
    """It goes on while its credit would see it to the end if the states grew no more, so a hopeless one costs little.

    It earns that from the work of the other steps. Where no row is ever open, it also has a head start.
    """

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        model = search.problem.model
        has_open_rows = rows_apart_from_criteria(model).any()
        self.credit = 0 if has_open_rows else settings.MERGE_HEAD_START[search.criteria > 2]
        self.work_each = settings.WORK_PER_STATE[search.criteria] + int(has_open_rows) * settings.WORK_FOR_ROOMS
        self.work_for_filter = settings.WORK_PER_MERGE * (settings.MORE_FOR_ROOMS if has_open_rows else 1)
        self.merging = merged_front(model, self._may_reach_a_corner)
        self.next_work, self.needed_work = 0, float(self.work_for_filter * len(model.starts))

    def take_turn(self, this: Round) -> bool:
        self.corners: Tree | None = None  # the open ones, mirrored, once they are needed
        earned = settings.MERGE_SHARE * self.workers.work
        credit_before = self.credit
        while self.credit + earned >= max(self.next_work, self.needed_work) and self.search.is_running:
            self.credit -= self.next_work
            try:
                states, states_to_come = next(self.merging)
                self.next_work = self.work_each * states + self.work_for_filter
                self.needed_work = self.work_each * states_to_come
            except StopIteration as end:
                self.needed_work = math.inf
                if end.value is not None:
                    self.front.add(end.value, None, self.front.corners)
        if self.credit < credit_before:
            this.path.append("merging")
        return False

    @cached_property
    def prices(self) -> np.ndarray:
        """Of the rows, for each criterion on its own."""
        workers, axes = self.workers, np.eye(len(self.workers.reach))
        bands = bands_toward(axes, self.search.problem.scale)
        return workers.price(workers.model, bands, workers.monitor.flag) / np.maximum(bands.diagonal(), 1)[:, None]

    def _may_reach_a_corner(
        self, points: np.ndarray, rooms: np.ndarray, rows: np.ndarray, is_to_come: np.ndarray
    ) -> np.ndarray:
        """By the lesser of two bounds on what the choices to come can add: with the rows free, and priced."""
        model = self.workers.model
        columns = is_to_come.repeat(np.diff(model.starts))
        profits, weights = model.profits * columns, model.weights * columns
        prices = self.prices * weights.any(axis=1)
        capacity = model.capacity.copy()
        capacity[rows] = 0  # For the open rows, each state has its own.
        priced = model.over_choices(np.maximum, profits - prices @ weights) + prices @ capacity
        sizes = prices @ (np.abs(model.weights).sum(axis=1) + np.abs(model.capacity)) + self.workers.reach
        priced = priced + rooms @ prices[:, rows].T + 1e-9 * sizes  # That covers the rounding.
        priced = np.floor(np.clip(priced, -(2.0**60), 2.0**60)).astype(np.int64)
        most = points + np.minimum(priced, model.over_choices(np.maximum, profits))
        self.corners = self.corners or tree_of(-self.front.corners)
        return are_reached(self.corners, -most)
