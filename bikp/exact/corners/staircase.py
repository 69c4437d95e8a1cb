"""The open corners of two criteria, which lie in a row, and bands that follow the front's curve toward them."""

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.batch import CUT_SHORT, PROVED, Aim, BandEffort, Bands, list_beyond_stairs, merge_beyond_stairs
from bikp.exact.corners.gaps import gap_of, inflated
from bikp.exact.corners.protocol import Task
from bikp.exact.model import MAX_SCORE, NO_LIMIT, bands_toward
from bikp.exact.presolve import Presolved
from bikp.exact.settings import MAX_BULGE
from bikp.support.archive import Archive, non_dominated
from bikp.support.kernel import kernel


class Staircase:
    """Any unknown point reaches a corner between the known ones. The front is complete when all those are closed.

    The choice of bands affects only the time that takes.
    """

    def __init__(self, problem: Presolved, max_gap: float, first: Archive) -> None:
        self.reach, self.scale, self.max_gap = problem.reach, problem.scale, max_gap
        self.archive = Archive(first.points[:0], first.packed[:0])
        self.searched = [np.empty((0, 3), np.int64)]
        self.closed = np.array([[-NO_LIMIT, NO_LIMIT]])
        profits = np.abs(problem.model.profits)
        self.typical = np.sort(profits)[:, profits.shape[1] // 2] if profits.size else np.zeros(2, np.int64)
        self.thickness = settings.FIRST_THICKNESS * np.maximum(self.typical, 1) / max(len(problem.model.starts) - 1, 1)
        self.max_core, self.last_count = settings.FIRST_CORE_OF_STAIRS, 0
        self.max_found_in_branch = 0 if max_gap else settings.MAX_FOUND
        weights = np.abs(problem.model.weights)
        self.engine = merge_beyond_stairs if len(weights) == 1 else list_beyond_stairs
        has_heavy = (weights > settings.HEAVY * weights.sum(dtype=float) / max(weights.size, 1)).any()
        # Branching needs a heavy item to fix. Without one, the bands had better do its work:
        # `type 4, 500` takes 0.6 s for 2.7.
        self.is_even = len(weights) == 1 and not has_heavy and not max_gap
        self.add(first)

    def add(self, found: Archive, bands: np.ndarray | None = None, closed: np.ndarray | None = None) -> None:
        self.archive = non_dominated([self.archive, self._thinned(found) if self.max_gap else found])
        self.stairs = inflated(self.archive.points, self.max_gap, self.reach)
        corners = _corners_of(self.stairs, self.reach)
        if bands is not None:
            self.searched.append(bands)
        if closed is not None and len(closed):
            self.closed = np.concatenate((self.closed, closed))
            self.closed = self.closed[np.argsort(self.closed[:, 0], kind="stable")]
            self.closed[:, 1] = np.minimum.accumulate(self.closed[:, 1])
        self.is_open = _outside(corners, self.closed, np.concatenate(self.searched[-2:]))
        if (
            self.is_open.sum() <= settings.FEW_CORNERS
        ):  # An older band seldom closes a corner, but the last ones are dear.
            self.is_open[self.is_open] = _outside(corners[self.is_open], self.closed, np.concatenate(self.searched))
        self.corners, self.closed = corners[self.is_open], np.concatenate((self.closed[:1], corners[~self.is_open]))
        self.progress = 1 - len(self.corners) / len(corners)
        self._for_gap = self.archive.points, self.is_open, len(self.searched)  # in one piece, for the progress bar

    def _thinned(self, found: Archive) -> Archive:
        """The fewest of the points that cover them all. That saves no time, but keeps the answer short."""
        found = non_dominated([found])
        covers, kept, next_point = inflated(found.points, self.max_gap, self.reach), [], 0
        furthest = np.searchsorted(-covers[:, 1], -found.points[:, 1], "right") - 1
        beyond = np.searchsorted(found.points[:, 0], covers[:, 0], "right")
        while next_point < len(covers):
            kept.append(furthest[next_point])
            next_point = beyond[kept[-1]]
        return found.take(np.array(kept, np.int64))

    def aim(self, work: int, work_per_corner: int) -> Aim:
        """The two outer corners are unbounded, and need a single criterion."""
        rows, spans = _cover(self.archive.points, self.corners, self.is_open, self.scale, self.thickness)
        bands = Bands(rows, (rows[:, :2] @ self.thickness).astype(np.int64), spans)
        if self.is_even:
            work *= settings.BRANCHING_SHARE
        return Aim(
            bands, self.engine, self.stairs, BandEffort(self.max_core, work, work_per_corner, settings.MAX_FOUND)
        )

    def tasks(self, failed: Bands) -> list[Task]:
        """A band's corners as one stretch; or as two, if threads would wait otherwise."""
        most = 2 if len(failed.rows) < settings.MIN_TASKS else 1
        return [
            Task(row[:-1], own[None])
            for row, (start, end) in zip(failed.rows, failed.spans, strict=True)
            for own in np.array_split(np.arange(start, end), min(end - start, most))
        ]

    def may_be_reached(self, points: np.ndarray) -> np.ndarray:
        """No bound is kept for each corner here."""
        return np.ones(len(points), bool)

    def band_along(self, axis: int, depth: int) -> Bands:
        """Down to `depth` below the best of one criterion."""
        rows = bands_toward(np.eye(2)[[axis]], self.scale)
        rows[0, 2] = rows[0, axis] * max(self.archive.points[:, axis].max() - depth, -self.reach[axis])
        return Bands(rows, np.full(1, NO_LIMIT), np.zeros((1, 2), np.int64))

    def bands_all_round(self, steps: int) -> Bands:
        shares = np.column_stack((np.arange(steps + 1), np.arange(steps, -1, -1)))
        return self.tops_of(bands_toward(shares, self.scale))

    def tops_of(self, rows: np.ndarray) -> Bands:
        """In the directions of these bands, each to half a typical item below the best known point."""
        rows = rows.copy()
        rows[:, 2] = [(self.archive.points @ row[:2]).max() - row[:2] @ self.typical // 2 for row in rows]
        return Bands(rows, np.full(len(rows), NO_LIMIT), np.zeros((len(rows), 2), np.int64))

    def update(self, found: Archive, bands: Bands, outcomes: np.ndarray, closed: np.ndarray) -> None:
        self.add(found, np.column_stack((bands.rows[:, :2], outcomes[:, PROVED])), self.corners[closed])
        if outcomes[:, CUT_SHORT].any():
            self.max_core = int(self.max_core * settings.GROWTH_OF_STAIRS)
        elif len(outcomes) < 1.5 * self.last_count:  # Thicken the bands only once their directions have settled.
            self.thickness = np.minimum(self.thickness * settings.GROWTH_OF_STAIRS, 2 * self.reach)
        self.last_count = len(outcomes)

    def gap(self) -> float:
        points, is_open, rounds = self._for_gap
        edges, bands = _corners_of(points, self.reach)[is_open] - 1, np.concatenate(self.searched[:rounds])
        bands = bands[np.argsort(np.arctan2(bands[:, 0] * self.scale[0], bands[:, 1] * self.scale[1]))]
        return gap_of(edges, self.reach, bands, np.flatnonzero(is_open) * len(bands) // len(is_open))

    def size(self) -> int:
        return len(self.archive.points)

    def result(self) -> Archive:
        return self.archive

    def bands_around(self, points: np.ndarray) -> tuple[Bands, np.ndarray]:
        if len(points) == 1:
            rows, spans = bands_toward(np.ones((1, 2)), self.scale), np.array([[0, 1]])
        else:  # The points serve as corners, and the first joins the first stretch.
            is_inner = np.r_[False, np.ones(len(points) - 1, bool), False]
            rows, spans = _cover(points, points[1:], is_inner, self.scale, 2.0 * self.reach)
            spans = spans + 1
            spans[0, 0] = 0
        rows[:, 2] = [(points[start:end] @ row[:2]).min() for row, (start, end) in zip(rows, spans, strict=True)]
        return Bands(rows, np.full(len(rows), NO_LIMIT), spans), points


def _corners_of(points: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """The least that a new point must score: before the first point, between each two, and after the last."""
    corners = np.empty((len(points) + 1, 2), np.int64)
    corners[0, 0], corners[1:, 0] = -reach[0], points[:, 0] + 1
    corners[-1, 1], corners[:-1, 1] = -reach[1], points[:, 1] + 1
    return corners


@kernel
def _outside(corners: np.ndarray, closed: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """Which corners reach no closed one, and lie in none of the bands."""
    is_outside = np.zeros(len(corners), np.bool_)
    band = below = 0
    for corner in range(len(corners)):
        while below + 1 < len(closed) and closed[below + 1, 0] <= corners[corner, 0]:
            below += 1
        is_outside[corner] = closed[below, 1] > corners[corner, 1]
        if not is_outside[corner]:
            continue
        for _ in range(len(bands)):  # From the last hit: neighbours mostly share a band.
            if bands[band, 0] * corners[corner, 0] + bands[band, 1] * corners[corner, 1] >= bands[band, 2]:
                is_outside[corner] = False
                break
            band = band + 1 if band + 1 < len(bands) else 0
    return is_outside


@kernel
def _cover(
    points: np.ndarray, corners: np.ndarray, is_open: np.ndarray, scale: np.ndarray, thickness: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Bands that reach toward the open `corners`, and the span of those that each aims at.

    Corner i of `is_open` lies between points i - 1 and i. A band is parallel to the chord of its stretch, and ends at
    most `thickness` (a step in both criteria) below the stretch's outermost point. A stretch that is too curved is
    split at that point; as points arrive, this performs the dichotomic search for the supported points.
    """
    bands, spans = np.empty((len(corners), 3), np.int64), np.empty((len(corners), 2), np.int64)
    pending = np.empty(len(points) + 2, np.int64)
    pending[0], pending[1], pending[2] = len(points), len(points) - 1, 0
    count, done, start, waiting = 0, 0, -1, 3
    while waiting:
        end = pending[waiting - 1]
        left, right, is_inner = max(start, 0), min(end, len(points) - 1), start >= 0 and end < len(points)
        down, across = float(points[left, 1] - points[right, 1]), float(points[right, 0] - points[left, 0])
        down, across = down + (end == len(points)), across + (start < 0)
        stretch = MAX_SCORE / (down * scale[0] + across * scale[1] + 1e-9)
        a, b = int(down * stretch), int(across * stretch)
        chord = top = max(a * points[left, 0] + b * points[left, 1], a * points[right, 0] + b * points[right, 1])
        outermost, floor, aimed = start, np.int64(2**62), done
        for i in range(start, end):
            score = a * points[max(i, 0), 0] + b * points[max(i, 0), 1]
            if score > top:
                top, outermost = score, i
            if is_open[i + 1]:
                floor, aimed = min(floor, a * corners[aimed, 0] + b * corners[aimed, 1]), aimed + 1
        if is_inner:
            floor = max(floor, top - int(a * thickness[0] + b * thickness[1]))
        if aimed > done and outermost > start and top - chord > MAX_BULGE * (top - floor):
            pending[waiting] = outermost
            waiting += 1
            continue
        if aimed > done:
            bands[count, 0], bands[count, 1], bands[count, 2] = a, b, floor
            spans[count, 0], spans[count, 1] = done, aimed
            count += 1
        start, done = end, aimed
        waiting -= 1
    return bands[:count], spans[:count]
