"""Runs bands and branches in threads. The result does not depend on how many there are."""

import math
from collections.abc import Sequence

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import WORK, Aim, merge_beyond_stairs
from bikp.exact.bands.branches import BranchEffort
from bikp.exact.bands.branching import search_corners
from bikp.exact.bands.choice_prices import price_choices
from bikp.exact.bands.groups import search_group
from bikp.exact.bands.prices import price_items
from bikp.exact.presolve import Presolved
from bikp.exact.programs import Programs
from bikp.exact.threads import Threads
from bikp.rules import Pieces
from bikp.support.archive import Archive

Branching = tuple[np.ndarray, np.ndarray, BranchEffort]  # corners, their direction, and the effort for them all


class Workers:
    def __init__(self, problem: Presolved, threads: Threads, pieces: Pieces | None = None) -> None:
        self.programs = Programs(problem, pieces)
        self.model, self.reach, self.threads, self.monitor = problem.model, problem.reach, threads, threads.monitor
        self.price = price_items if self.model.is_plain else price_choices
        self.work = 0  # of all bands and branches so far
        self.work_each = 0.0  # of the last bands, which says how finely to divide the next
        criteria, size = self.model.profits.shape
        self.nothing = Archive(np.empty((0, criteria), np.int64), np.empty((0, (size + 7) >> 3), np.uint8))

    def search_bands(self, aim: Aim) -> tuple[Archive, np.ndarray]:
        """The points found, and each band's outcome."""
        count, flag, parts = len(aim.bands.rows), self.monitor.flag, 1
        can_divide = aim.engine is not merge_beyond_stairs and not aim.effort.equivalents
        if can_divide and self.work_each > settings.BAND_WORK / settings.MIN_TASKS:
            parts = math.ceil(settings.MIN_TASKS / count)

        def search(task: tuple[slice, int]) -> tuple[np.ndarray, ...]:
            own, part = task
            bands, effort = aim.bands.take(own), aim.effort._replace(part=part, parts=parts)
            prices = self.price(self.model, bands.rows, flag) if aim.prices is None else aim.prices[own]
            return aim.engine(self.model, bands, prices, aim.targets, effort, flag)

        slices = self.threads.slices(count, self.work_each)
        results = self.threads.map(search, [(own, part) for part in range(parts) for own in slices])
        points, packed, outcomes = map(np.concatenate, zip(*results, strict=True))
        self.work, self.work_each = self.work + int(outcomes[:, WORK].sum()), outcomes[:, WORK].mean() * parts
        return Archive(points, packed), outcomes.reshape(parts, count, -1).max(axis=0)

    def branch(self, tasks: Sequence[Branching], stairs: np.ndarray | None) -> tuple[Archive, list[np.ndarray]]:
        """The points found, and for each task what became of its corners."""

        def search(task: Branching) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
            corners, direction, effort = task
            if stairs is None:
                return search_group(self.model, corners, direction, self.reach, effort, self.monitor.flag)
            return search_corners(self.model, corners, direction, self.reach, effort, stairs, self.monitor.flag)

        points, packed, outcomes, work = zip(*self.threads.map(search, tasks), strict=True)
        self.work += sum(work)
        return Archive(np.concatenate(points), np.concatenate(packed)), list(outcomes)
