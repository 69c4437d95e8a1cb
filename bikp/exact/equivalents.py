"""Every solution of every point of a complete front."""

import numpy as np

from bikp.exact.bands.batch import FAILED, Aim, BandEffort, list_reaching_corners
from bikp.exact.bands.branches import BranchEffort
from bikp.exact.model import NO_LIMIT
from bikp.exact.search import Search
from bikp.support.archive import Archive, joined
from bikp.support.errors import SearchTooLarge


def equivalents(search: Search, limit: int) -> Archive | None:
    """None if the search is stopped."""
    workers, front = search.workers, search.front
    bands, points = front.bands_around(front.result().points)
    listed, count = [], 0
    for k in range(len(bands.rows)):
        band, left = bands.take(slice(k, k + 1)), limit - count
        effort = BandEffort(len(workers.model.starts), *search.budget, left, equivalents=True)
        found, outcomes = workers.search_bands(Aim(band, list_reaching_corners, points, effort))
        if outcomes[0, FAILED] and len(found.points) <= left:
            start, end = band.spans[0]
            unlimited = BranchEffort(NO_LIMIT // 2, search.attempt_work(search.budget), left, equivalents=True)
            halves = [own for own in (points[start:end:2], points[start + 1 : end : 2]) if len(own)]
            found, _ = workers.branch([(own.copy(), band.rows[0, :-1], unlimited) for own in halves], None)
        listed.append(found)
        if (count := count + len(found.points)) > limit:
            raise SearchTooLarge(f"there are too many equivalent solutions: the limit is {limit:,}")
        if workers.monitor.stopped:
            return None
    everything = joined(listed)
    return everything.take(np.lexsort(everything.points.T[::-1]))
