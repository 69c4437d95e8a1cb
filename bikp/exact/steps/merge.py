"""The turns of the merge."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.merge import merged_front, rows_apart_from_criteria
from bikp.exact.search import Round, Search, Step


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
        self.merging = merged_front(model)
        self.next_work, self.needed_work = 0, float(settings.WORK_PER_MERGE * len(model.starts))

    @staticmethod
    def suits(search: Search) -> bool:
        model = search.problem.model
        if not Step.suits(search):
            return False
        weights = model.weights[rows_apart_from_criteria(model)]
        levels = model.over_choices(np.maximum, weights) - model.over_choices(np.minimum, weights)
        return bool((levels <= settings.FEW_LEVELS).all())

    def take_turn(self, this: Round) -> bool:
        earned = settings.MERGE_SHARE * self.workers.work
        while self.credit + earned >= max(self.next_work, self.needed_work) and self.search.is_running:
            self.credit -= self.next_work
            this.path[:] = ["merging"]
            try:
                states, states_to_come = next(self.merging)
                self.next_work = self.work_each * states + settings.WORK_PER_MERGE
                self.needed_work = self.work_each * states_to_come
            except StopIteration as end:
                self.needed_work = math.inf
                if end.value is not None:
                    self.front.add(end.value, None, self.front.corners)
        return False
