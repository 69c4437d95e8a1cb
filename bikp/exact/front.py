"""The exact method from end to end: presolve, find first points, close the corners, and say what is proved."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from bikp.exact import settings
from bikp.exact.corners.gaps import inflated
from bikp.exact.corners.protocol import Corners
from bikp.exact.corners.staircase import Staircase
from bikp.exact.corners.zones import Zones
from bikp.exact.equivalents import equivalents
from bikp.exact.presolve import Presolved, Stopped, capacity_rows, presolve
from bikp.exact.search import Budget, Search, close_corners
from bikp.exact.starts import any_solution, can_take_nothing, starting_points
from bikp.exact.steps import STEPS
from bikp.exact.threads import Threads
from bikp.exact.workers import Workers
from bikp.knapsack import counted
from bikp.rules import Pieces, Row
from bikp.support.archive import Archive, Result, joined
from bikp.support.cpus import usable_cores
from bikp.support.errors import InputError, SearchTooLarge
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_count
from bikp.support.trust import DOUBT

Heuristic = Callable[[Instance, Monitor], Archive]


def exact_front(
    instance: Instance,
    monitor: Monitor,
    *,
    rows: Sequence[Row] = (),
    pieces: Pieces | None = None,
    all_solutions: bool = False,
    max_gap: float = 0.0,
    threads: int | None = None,
    heuristic: Heuristic | None = None,
) -> Result:
    """The non-dominated points, which do not depend on `threads`. Complete with none means that there is none.

    Under a time limit and several constraints the `heuristic` runs first, so that the result is never worse than its.
    """
    if threads is not None:
        check_count(threads, "threads")
    if all_solutions and max_gap:
        raise InputError("all_solutions needs the complete front, so it cannot go with max_gap")
    criteria, all_rows = len(instance.profits), [*capacity_rows(instance), *rows]
    profits = instance.profits
    if criteria == 1:  # It is searched as two, of which the second is always zero.
        profits = np.pad(profits, ((0, 1), (0, 0)))
    nothing = Archive.of(instance, np.zeros((0, instance.size), bool))
    try:
        problem = presolve(profits, all_rows, monitor, needs_bands=all_solutions)
    except SearchTooLarge as caught:
        raise SearchTooLarge(str(caught), Result(nothing)) from None
    except Stopped:
        may_be_empty = all(row.lower <= 0 <= row.upper for row in all_rows)
        return Result(Archive.empty_knapsack(instance) if may_be_empty else nothing)
    if problem is None:
        return Result(nothing, True, 0.0)

    with Threads(threads or usable_cores(), monitor) as pool:
        search, every, error = None, None, None
        try:
            known = []
            if (
                heuristic
                and monitor.deadline < math.inf
                and not rows
                and criteria == 2
                and len(all_rows) > 1
                and not problem.is_relaxed
            ):
                known.append(problem.in_columns(heuristic(instance, monitor)))
            if (search := start(problem, Workers(problem, pool, pieces), criteria, max_gap, known)) is None:
                return Result(nothing) if monitor.stopped else Result(nothing, True, 0.0)
            search.accepts_doubt = problem.is_relaxed or not (all_solutions or 0 < max_gap < 4 * DOUBT)
            monitor.status = partial(_status, search)
            close_corners(search, STEPS)
            if all_solutions and not len(search.front.corners):
                every = equivalents(search, settings.MAX_SOLUTION_BYTES // (instance.size + 100))
        except MemoryError as caught:
            error = str(caught) if isinstance(caught, SearchTooLarge) else "the exact search ran out of memory"
            monitor.stop()
        if search is None:
            raise SearchTooLarge(str(error), Result(nothing))
        if len(search.front.corners):
            search.spread()

    archive = search.front.result()
    gap = _proved_gap(search, archive)
    points, packed = problem.original(every or archive)
    result = Result(Archive(points[:, :criteria], packed), gap == 0 and (every is not None or not all_solutions), gap)
    if error and all_solutions and not gap:
        raise SearchTooLarge(f"{error}; ask for one solution for each point", result)
    if error:
        raise SearchTooLarge(f"{error}; --max-gap needs far less", result)
    return result


def start(problem: Presolved, workers: Workers, criteria: int, max_gap: float, known: list[Archive]) -> Search | None:
    """A search with its first points; or None if there is none, or none was found in time."""
    model, bands = problem.model, None
    first = joined([workers.nothing, *known])
    if can_take_nothing(problem, workers):
        first = joined([first, any_solution(problem, workers)])
    # With two criteria and one row, the first bands find better points than rounding does.
    if has_spread := problem.is_relaxed or len(model.capacity) > 1 or criteria > 2 or not len(first.points):
        points, bands = starting_points(problem, workers)
        first = joined([first, points])
    is_ruled_out = bands is not None and ((bands[:, :-1] == 0).all(axis=1) & (bands[:, -1] <= 0)).any()
    if not len(first.points) and not is_ruled_out:
        first = any_solution(problem, workers)
    if not len(first.points):
        return None
    front: Corners
    if criteria > 2:
        front = Zones(problem, max_gap, first, workers)
    else:
        front = Staircase(problem, max_gap, first)
        front.add(workers.nothing, bands)
    if criteria == 1:  # Nothing has more than zero of the second.
        front.add(workers.nothing, np.array([[0, 1, 1]]))
    return Search(problem, workers, front, criteria, max_gap, Budget.first(criteria), has_spread)


def _proved_gap(search: Search, archive: Archive) -> float:
    """`max_gap` counts only if it let some point cover more than itself."""
    covers = inflated(archive.points, search.max_gap, search.problem.reach)
    gap = 0.0 if np.array_equal(covers, archive.points) else search.max_gap
    if len(search.front.corners):
        gap = min(max(gap, search.front.gap()), search.gap_cap)
    return max(gap, search.doubt)


def _status(search: Search) -> str:
    return f"{counted(search.front.size(), 'point')}, gap {search.gap():.3%}"
