"""The open corners of three or more criteria: local bounds, after Klamroth, Lacour and Vanderpooten (2015).

A *zone* holds the points that reach one corner. It keeps, for each criterion, the known point that defines the corner
there. A new point inside splits it into a child for each criterion; those that lie inside other zones are dropped. That
is sound only if every zone takes its pivots in one global order: here their order of arrival, which also breaks ties.
"""

from functools import partial

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import CUT_SHORT, PROVED, Aim, BandEffort, Bands, list_reaching_corners
from bikp.exact.bands.groups import grouped
from bikp.exact.corners.directions import (
    Grid,
    best_directions,
    grid_steps,
    neighbours_in,
    simplex_grid,
    survey,
)
from bikp.exact.corners.gaps import deflated, gap_of, inflated
from bikp.exact.corners.protocol import Task
from bikp.exact.corners.splitting import Pivots, split_zones
from bikp.exact.model import NO_LIMIT, bands_toward
from bikp.exact.presolve import Presolved
from bikp.exact.tree import Tree, find_reaching, tree_of
from bikp.exact.workers import Workers
from bikp.support.archive import Archive, non_dominated, undominated_rows
from bikp.support.errors import SearchTooLarge
from bikp.support.kernel import kernel


class Zones:
    """A row of `zones` has the defining pivots, and then the zone's direction in the grid, by which they are sorted."""

    stairs = None

    def __init__(self, problem: Presolved, max_gap: float, first: Archive, workers: Workers) -> None:
        model, threads = problem.model, workers.threads
        self.reach, self.max_gap, self.workers, self.threads = problem.reach, max_gap, workers, threads
        # With few choices a gap spares few points, and they are best found as for the whole front.
        self.is_sparing = max_gap > 0 and len(model.starts) > settings.CHOICES_FOR_SPARING
        self.max_found_in_branch = 0 if self.is_sparing else settings.MAX_FOUND_IN_CORNER
        criteria, self.grid = len(self.reach), _surveyed_grid(problem, max_gap, workers, settings.MAX_GRID_WORK)
        self.points = self.pivots = np.where(np.eye(criteria, dtype=bool), -self.reach - 1, NO_LIMIT)
        self.found: list[Archive] = []
        self.max_core, self.progress = settings.FIRST_CORE_OF_ZONES, 0.0
        self._set_zones(np.append(np.arange(criteria), 0).astype(np.int32)[None])
        self._split(first, np.full(1, NO_LIMIT), np.zeros(1, np.uint8))

    def add(self, found: Archive, bands: np.ndarray | None = None, closed: np.ndarray | None = None) -> None:
        """Bands from elsewhere are of no use here: the grid has the relaxation in far more directions."""
        proved = np.full(len(self.zones), NO_LIMIT)
        if closed is not None:
            settled = set(map(bytes, closed))
            proved[[bytes(corner) in settled for corner in self.corners]] = -NO_LIMIT
        self._split(found, proved, self.threads.flag)

    def aim(self, work: int, work_per_corner: int) -> Aim:
        bands = self._bands(self.zones[:, -1], self.corners)
        prices = self.grid.prices[self.zones[bands.spans[:, 0], -1]]
        work, work_per_corner = work // settings.LESS_WORK_FOR_ZONES, work_per_corner // settings.LESS_WORK_FOR_ZONES
        if not self.is_sparing:
            effort = BandEffort(self.max_core, work, work_per_corner, settings.MAX_FOUND_IN_ZONES, found_per_corner=1)
            return Aim(bands, list_reaching_corners, self.corners, effort, prices)
        effort = BandEffort(self.max_core, work, work_per_corner, settings.MAX_FOUND_FOR_GAP)
        return Aim(bands, list_reaching_corners, deflated(self.corners, self.max_gap, self.reach), effort, prices)

    def tasks(self, failed: Bands) -> list[Task]:
        """A band's corners as one group; or as several, if they are many or threads would wait otherwise."""
        tasks, least = [], 2 if len(failed.rows) < settings.MIN_TASKS else 1
        for row, (start, end) in zip(failed.rows, failed.spans, strict=True):
            groups = grouped(self.corners[start:end], row[:-1], least)
            tasks += [Task(row[:-1], start + group[:, None]) for group in groups]
        return tasks

    def may_be_reached(self, points: np.ndarray) -> np.ndarray:
        """By the relaxation in each zone's direction. Zones are very many, and this rules out most lifted corners."""
        bands = self.grid.bands[self.zones[:, -1]]
        return np.einsum("ij,ij->i", bands[:, :-1], points) < bands[:, -1]

    def _bands(self, directions: np.ndarray, corners: np.ndarray) -> Bands:
        starts = np.flatnonzero(np.diff(directions, prepend=-1))
        rows = self.grid.bands[directions[starts]]
        rows[:, -1] = np.minimum.reduceat(
            np.einsum("ij,ij->i", self.grid.bands[:, :-1].take(directions, 0), corners), starts
        )
        return Bands(rows, np.full(len(rows), NO_LIMIT), np.column_stack((starts, np.append(starts[1:], len(corners)))))

    def update(self, found: Archive, bands: Bands, outcomes: np.ndarray, closed: np.ndarray) -> None:
        proved = np.repeat(outcomes[:, PROVED], np.diff(bands.spans).ravel())
        proved[closed] = -NO_LIMIT
        self.progress = max(self.progress, (outcomes[:, PROVED] <= bands.rows[:, -1]).mean())
        self._split(found, proved, self.threads.flag)
        if outcomes[:, CUT_SHORT].any() and len(found.points) <= max(self.size() // 10, settings.MANY_POINTS):
            self.max_core = int(self.max_core * settings.GROWTH_OF_ZONES)

    def _split(self, found: Archive, proved: np.ndarray, flag: np.ndarray) -> None:
        """Divide the zones by new points. A zone, or a part of it, is closed if its score reaches `proved`."""
        kept = undominated_rows(found.points)
        # Central points first: they make the fewest zones that are split again.
        heights = np.log(found.points[kept] - found.points.min(axis=0, initial=NO_LIMIT) + 1.0).sum(axis=1)
        found = found.take(kept[np.argsort(-heights, kind="stable")])
        covers = inflated(found.points, self.max_gap, self.reach)
        if self.max_gap:
            kept = _first_covers(tree_of(-found.points), -covers)
            found, covers = found.take(kept), covers[kept]
        self.found.append(found)
        pivots = Pivots(np.concatenate((self.pivots, covers)), len(self.pivots), tree_of(covers))
        zones, slices = self.zones, self.threads.slices(len(self.zones), 200)
        made = np.zeros(len(slices), np.int64)
        parts = self.threads.map(
            lambda k: split_zones(zones[slices[k]], proved[slices[k]], pivots, self.grid, made, k, flag),
            range(len(slices)),
        )
        if sum(len(own) for own, _ in parts) > settings.MAX_ZONES:
            raise SearchTooLarge(f"the exact search reached its memory limit of {settings.MAX_ZONES:,} corners")
        if flag[0]:  # The zones that stand are still right for the gap.
            return
        self.pivots, self.points = pivots.points, np.concatenate((self.points, found.points))
        zones, sizes = map(np.concatenate, zip(*parts, strict=True))
        self.workers.work += settings.WORK_PER_ZONE * len(zones)
        self._redirect_deepest(zones, sizes, flag)
        self._set_zones(zones.take(np.argsort(zones[:, -1].astype(np.uint16), kind="stable"), axis=0))

    def _redirect_deepest(self, zones: np.ndarray, sizes: np.ndarray, flag: np.ndarray) -> None:
        """Descent can stick far from the best direction. Try them all, for as long as most zones prove stuck.

        `6 criteria, 200` reaches a gap of 2% in under a second with this, and has not after ten without.
        """
        count, (bands, _, density, _) = min(len(zones), settings.FIRST_SCANS // len(self.grid.bands)), self.grid
        while count and not flag[0]:
            deepest = np.argpartition(-sizes, count - 1)[:count]
            corners = _edges(self.pivots, zones[deepest]) + 1
            zones[deepest, -1] = best = best_directions(self.grid, corners, 1)
            new_sizes = (bands[best, -1] - np.einsum("ij,ij->i", bands[best, :-1], corners)) * density[best]
            # Only a strict gain counts. A corner makes that once at most, so the loop ends.
            was_stuck = (sizes[deepest] > 0) & (new_sizes < sizes[deepest] / settings.STUCK)
            if was_stuck.mean() <= 0.5 or sizes[deepest].max() <= self.max_core:
                return
            sizes[deepest], count = new_sizes, min(2 * count, len(zones), settings.MAX_SCANS // len(bands))

    def _set_zones(self, zones: np.ndarray) -> None:
        self.zones, self.corners = zones, _edges(self.pivots, zones) + 1
        self._for_gap = self.points, zones  # in one piece, for the progress bar

    def gap(self) -> float:
        points, zones = self._for_gap
        return gap_of(_edges(points, zones), self.reach, self.grid.bands, zones[:, -1].astype(np.int64))

    def size(self) -> int:
        """With the few that later points have dominated."""
        return sum(len(archive.points) for archive in self.found)

    def result(self) -> Archive:
        return non_dominated(self.found)

    def bands_around(self, points: np.ndarray) -> tuple[Bands, np.ndarray]:
        directions = best_directions(self.grid, points, len(self.grid.bands) // 64 + 1)
        order = np.argsort(directions, kind="stable")
        return self._bands(directions[order], points[order]), points[order]


def _surveyed_grid(problem: Presolved, max_gap: float, workers: Workers, work: float) -> Grid:
    """As fine as this work allows. A stop during a long survey gives a coarse one, which still proves a gap."""
    model, threads, work_each = problem.model, workers.threads, 2 * problem.model.weights.size
    shares = simplex_grid(len(problem.reach), grid_steps(model, max_gap, work))
    bands = bands_toward(shares, problem.scale)

    def surveyed(batch: np.ndarray, part: slice) -> tuple[np.ndarray, np.ndarray]:
        prices = workers.price(model, batch[part], threads.flag)
        return prices, survey(model, batch[part], prices)

    parts: list[tuple[np.ndarray, np.ndarray]] = []
    batch_size = max(settings.QUICK_GRID_WORK // (model.weights.size + 1), 1)
    for start in range(0, len(bands), batch_size):
        if parts and work > settings.QUICK_GRID_WORK and workers.monitor.stopped:
            return _surveyed_grid(problem, max_gap, workers, settings.QUICK_GRID_WORK)
        batch = bands[start : start + batch_size]
        parts += threads.over(partial(surveyed, batch), len(batch), work_each)
    prices, density = map(np.concatenate, zip(*parts, strict=True))
    return Grid(bands, prices, density, neighbours_in(shares))


def _edges(points: np.ndarray, zones: np.ndarray) -> np.ndarray:
    return np.column_stack([column.take(zones[:, k]) for k, column in enumerate(points.T.copy())])


@kernel
def _first_covers(mirrored: Tree, covers: np.ndarray) -> np.ndarray:
    """The points that no earlier kept one covers. Both arguments are negated."""
    is_covered, hits = np.zeros(len(covers), np.bool_), np.empty(len(covers), np.int64)
    kept, count = np.empty(len(covers), np.int64), 0
    for row in range(len(covers)):
        if not is_covered[row]:
            kept[count], count = row, count + 1
            for hit in range(find_reaching(mirrored, covers[row], hits)):
                is_covered[hits[hit]] = True
    return kept[:count]
