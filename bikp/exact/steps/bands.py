"""Aims thin bands at the open corners. As a rule that is all that a round needs."""

import math

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import FAILED, PROVED, WORK, Aim
from bikp.exact.blocks import BandOfBlocks, Blocks, find_blocks
from bikp.exact.search import Round, Search, Step
from bikp.support.archive import Archive


class SearchBands(Step):
    """Where rules hold disjoint items, a band that runs out of work is searched again with each block as one choice."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self.blocks = find_blocks(search.problem.model) if search.criteria <= 2 else None
        self.trusts_blocks = False  # last time they left no failed band, for less work than bands may do
        self.blocks_in_vain = 0  # the band's budget at which they helped none

    def take_turn(self, this: Round) -> bool:
        front, thrift, gives_up_early = self.front, self.search.thrift, self.trusts_blocks
        this.before_bands, this.corners = (self.workers.work, front.size()), front.corners
        less = settings.LESS_WORK_FOR_BLOCKS if gives_up_early else 1
        work, work_per_corner = -(-this.budget.band // math.isqrt(thrift)), this.budget.per_corner // thrift
        aim = front.aim(work // less, work_per_corner // less)
        found, this.outcomes = self.workers.search_bands(aim)
        this.found.append(found)
        this.has_outcomes, this.bands, this.failed = True, aim.bands, aim.bands.take(this.outcomes[:, FAILED] > 0)
        this.path.append(f"{len(aim.bands.rows):,} bands ({len(this.failed.rows):,} failed)")
        if self.blocks and self.blocks_in_vain != this.budget.band and self.search.is_running:
            self._search_again(this, aim, self.blocks)
        return gives_up_early or not len(this.failed.rows)

    def _search_again(self, this: Round, aim: Aim, blocks: Blocks) -> None:
        workers, outcomes, floors = self.workers, this.outcomes, this.bands.rows[:, -1]
        is_dear = (outcomes[:, WORK] >= aim.effort.work) & (outcomes[:, PROVED] > floors)
        if not len(hard := np.flatnonzero(is_dear | (outcomes[:, FAILED] > 0))):
            return
        work, work_per_corner = (settings.BLOCK_SHARE * own for own in this.budget)
        effort = aim.effort._replace(max_core=len(blocks.model.starts), work=work, work_per_corner=work_per_corner)
        if not self.search.max_gap:
            effort = effort._replace(max_found=settings.MAX_FOUND)

        def search_band(k: int) -> tuple[Archive | None, int, BandOfBlocks]:
            own, flag = this.bands.take(slice(k, k + 1)), workers.monitor.flag
            band = BandOfBlocks(blocks, own, workers.price(blocks.model, own.rows, flag)[0], flag)
            return *band.search(aim, effort), band

        work_before = workers.work
        for k, (found, proved, band) in zip(hard, workers.threads.map(search_band, hard), strict=True):
            found, workers.work = found or workers.nothing, workers.work + band.work
            this.found.append(found)
            outcomes[k, PROVED] = min(outcomes[k, PROVED], proved)
            if proved <= floors[k] or band.is_finished or len(found.points):
                outcomes[k, FAILED] = 0
        this.failed = this.bands.take(outcomes[:, FAILED] > 0)
        this.path.append(f"blocks in {len(hard):,} ({len(this.failed.rows):,} failed)")
        if len(this.failed.rows) == len(hard) and not self.trusts_blocks:
            self.blocks_in_vain = this.budget.band
        allowed = sum(this.budget.for_corners(end - start) for start, end in this.bands.spans[hard])
        self.trusts_blocks = not len(this.failed.rows) and workers.work - work_before < allowed
