"""Searches bands in rounds, thin ones first, until they cover every corner of the front."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from bikp.archive import Archive, joined, non_dominated
from bikp.cpus import usable_cores
from bikp.errors import SearchTooLarge
from bikp.exact.bands import bands_for_corners, bands_for_points, corners_of, outside
from bikp.exact.completions import MAX_ROWS, completion_table, least_gap
from bikp.exact.core import GAP, Core, reduce_to_core
from bikp.exact.listing import Listing, list_band
from bikp.exact.merging import merge_band
from bikp.exact.prices import dual_prices
from bikp.exact.starts import Heuristic, starting_points
from bikp.knapsack import Instance
from bikp.monitor import Monitor
from bikp.scaling import check_count

FIRST_CORE_SIZE = 12
FIRST_THICKNESS = 4
GROWTH = 1.5
# Under several constraints, a round with fewer bands than this divides them, so that no thread waits for long.
MIN_TASKS = 4
NO_LIMIT = np.iinfo(np.int64).max
# `Front.solutions` takes a byte for each item of each solution, and a point takes 16 more.
MAX_SOLUTION_BYTES = 2_000_000_000


def exact_front(
    instance: Instance,
    monitor: Monitor,
    *,
    all_solutions: bool = False,
    threads: int | None = None,
    heuristic: Heuristic | None = None,
) -> tuple[Archive, bool]:
    """The non-dominated points, and whether they are proved to be all. The result does not depend on `threads`."""
    if threads is not None:
        check_count(threads, "threads")
    with _mapper(threads or usable_cores(), monitor) as map_bands:
        search = _Search(instance, monitor, map_bands)
        try:
            complete = search.find_points(heuristic) and (not all_solutions or search.list_equivalents())
        except SearchTooLarge as error:
            raise SearchTooLarge(str(error), search.result()) from None
    return search.result(), complete


@contextmanager
def _mapper(threads: int, monitor: Monitor) -> Iterator[Callable[..., Iterator[Any]]]:
    if threads == 1:
        yield map
        return
    with ThreadPoolExecutor(threads) as pool:
        try:
            yield pool.map
        except BaseException:
            monitor.stop()
            raise


class _Search:
    def __init__(self, original: Instance, monitor: Monitor, map_bands: Callable[..., Iterator[Any]]) -> None:
        self.original, self.monitor, self.map_bands = original, monitor, map_bands
        self.instance, self.units = _normalised(original)
        self.reach = np.abs(self.instance.profits).sum(axis=1) + 1
        self.archive = Archive.empty_knapsack(self.instance)

    def result(self) -> Archive:
        return Archive(self.archive.points * self.units, self.archive.packed)

    def find_points(self, heuristic: Heuristic | None) -> bool:
        if len(self.instance.capacity) > 1:
            self.archive = starting_points(self.instance, self.reach, self.monitor, self.map_bands, heuristic)
        searched = np.empty((0, 3), np.int64)
        size = max(self.instance.size, 1)
        typical_profits = np.median(np.abs(self.instance.profits), axis=1) if self.instance.size else 0
        thickness = FIRST_THICKNESS * np.maximum(typical_profits, np.ones(2)) / size
        max_core, last_count = FIRST_CORE_SIZE, 0
        while True:
            corners = corners_of(self.archive.points, self.reach)
            is_open = outside(corners, searched)
            self.monitor.progress = 1 - is_open.mean()
            if not is_open.any() or self.monitor.stopped:
                return not is_open.any()
            bands = bands_for_corners(self.archive.points, corners, is_open, self.reach, thickness)
            parts = 1 if len(self.instance.capacity) == 1 else math.ceil(MIN_TASKS / len(bands))
            shares = [(part, parts) for part in range(parts)] * len(bands)
            search = partial(self._search_band, thickness=thickness, max_core=max_core)
            found, floors, cut_short = zip(*self.map_bands(search, bands.repeat(parts, axis=0), shares), strict=True)
            self.archive = non_dominated([self.archive, *found])
            bands[:, 2] = np.reshape(floors, (-1, parts)).max(axis=1)
            searched = np.concatenate((searched, bands))
            if any(cut_short):
                max_core = int(max_core * GROWTH)
            elif len(bands) < 1.5 * last_count:  # Thicken the bands only once their directions have settled.
                thickness = np.minimum(thickness * GROWTH, 2 * self.reach)
            last_count = len(bands)

    def _search_band(
        self, band: np.ndarray, share: tuple[int, int], thickness: np.ndarray, max_core: int
    ) -> tuple[Archive, int, bool]:
        """New points in the band, the floor down to which it was searched, and whether its core was cut short."""
        flag, known = self.monitor.flag, self.archive.points
        core, floor = self._reduce(band, max_core)
        base = core.base
        cut_short = floor > band[2]
        table, finished = completion_table(core, MAX_ROWS, flag)
        found = Archive(known[:0], self.archive.packed[:0])
        if finished:
            # The table shows the best score, which may be far above any known: measure the thickness from there.
            excess = base[GAP] - least_gap(table, base) - int(band[:2] @ thickness)
            if excess > 0:
                base[GAP] -= excess
                floor, cut_short = floor + excess, False
            if len(self.instance.capacity) == 1:
                *rows, finished = merge_band(core, table, known, flag)
            else:
                *rows, finished = list_band(core, table, known, Listing(False, MAX_ROWS, NO_LIMIT, *share), flag)
            found = Archive(*rows)
        self._check_finished(finished)
        return found, floor if finished else NO_LIMIT, cut_short

    def _reduce(self, band: np.ndarray, max_core: int) -> tuple[Core, int]:
        prices = dual_prices(*self.instance, band, self.monitor.flag)
        return reduce_to_core(*self.instance, band, prices, max_core)

    def _check_finished(self, finished: bool) -> None:
        if not finished and not self.monitor.stopped:
            raise SearchTooLarge(
                f"the exact search reached its memory limit of {MAX_ROWS:,} partial solutions in one band; "
                "round the data to fewer digits, or use an approximate method"
            )

    def list_equivalents(self) -> bool:
        """Replace the one solution for each point by all of them."""
        flag = self.monitor.flag
        limit = MAX_SOLUTION_BYTES // (self.instance.size + 100)
        listed: list[Archive] = []
        count = 0
        for band, points in bands_for_points(self.archive.points, self.reach):
            core, _ = self._reduce(band, self.instance.size)
            table, finished = completion_table(core, MAX_ROWS, flag)
            self._check_finished(finished)
            if finished:
                *rows, finished = list_band(core, table, points, Listing(True, limit - count, NO_LIMIT), flag)
                listed.append(Archive(*rows))
                count += len(rows[0])
            if count > limit:
                raise SearchTooLarge(
                    f"there are too many equivalent solutions: the limit is {limit:,} for {self.instance.size:,} "
                    "items; "
                    "ask for one solution for each point instead"
                )
            if not finished:
                return False
        everything = joined(listed)
        self.archive = everything.take(np.argsort(everything.points[:, 0], kind="stable"))
        return True


def _normalised(instance: Instance) -> tuple[Instance, np.ndarray]:
    """An equivalent instance with tighter bounds, and the unit of each of its criteria."""
    fits = np.zeros(instance.size, bool)
    fits[instance.fitting_items()] = True
    profits, weights = instance.profits * fits, instance.weights * fits
    profit_units, weight_units = (np.maximum(np.gcd.reduce(rows, axis=1), 1) for rows in (profits, weights))
    profits //= profit_units[:, None]
    # An item that cannot fit becomes a weightless loss, which no efficient solution takes.
    profits[:, ~fits] = -np.abs(profits).max(axis=1, initial=1, keepdims=True)
    return Instance(profits, weights // weight_units[:, None], instance.capacity // weight_units), profit_units
