"""The turns of the merge."""

from bikp.exact import settings
from bikp.exact.merge import merged_front, rows_apart_from_criteria
from bikp.exact.search import Round, Search, Step


class Merge(Step):
    """It goes on while its credit would see it to the end if the states grew no more, so a hopeless one costs little.

    It earns that from the work of the bands. Where no row is ever open, it also has a head start.
    """

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        model = search.problem.model
        has_head_start = not rows_apart_from_criteria(model).any()
        self.credit = settings.MERGE_HEAD_START[search.criteria > 2] if has_head_start else 0
        self.merging = merged_front(model)
        self.next_work, self.needed_work = 0, settings.WORK_PER_MERGE * len(model.starts)

    def take_turn(self, this: Round) -> bool:
        self.credit += settings.MERGE_SHARE * self.search.last_round.work
        while self.credit >= max(self.next_work, self.needed_work) and self.search.is_running:
            self.credit -= self.next_work
            this.path[:] = ["merging"]
            try:
                self.next_work, self.needed_work = next(self.merging)
            except StopIteration as end:
                self.needed_work = settings.NEVER
                if end.value is not None:
                    self.front.add(end.value, None, self.front.corners)
        return False
