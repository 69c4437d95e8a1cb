"""Good solutions all along the front, quickly: the relaxation's solution in many directions, repaired and filled."""

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.branches import BranchEffort
from bikp.exact.corners.directions import simplex_grid
from bikp.exact.model import NO_LIMIT, Model, bands_toward
from bikp.exact.paced import Paced
from bikp.exact.presolve import Presolved
from bikp.exact.workers import Workers
from bikp.support.archive import Archive, joined
from bikp.support.errors import SearchTooLarge
from bikp.support.kernel import kernel


def can_take_nothing(problem: Presolved, workers: Workers) -> bool:
    """Whether taking no column of the model is feasible."""
    if problem.is_relaxed:
        return workers.programs.obeys(problem.reference)
    return bool((problem.model.capacity >= 0).all())


def any_solution(problem: Presolved, workers: Workers) -> Archive:
    """At least one, unless there is none or the search is stopped."""
    model, nothing, monitor = problem.model, workers.nothing, workers.monitor
    if can_take_nothing(problem, workers):
        return Archive(model.origin[None], np.zeros((1, nothing.packed.shape[1]), np.uint8))
    if not model.profits.size or monitor.stopped:
        return nothing
    answer = Paced(lambda _: workers.programs.any_solution(monitor), monitor).advance(0)
    if answer is None or len(answer.found.points) or (answer.is_exact and answer.bound < 0) or monitor.stopped:
        return answer.found if answer else nothing
    if problem.is_relaxed:
        raise SearchTooLarge("HiGHS found no solution, but the numbers are too large for that to be a proof")
    direction = bands_toward(np.ones((1, len(model.origin))), problem.scale)[0, :-1]
    effort = BranchEffort(NO_LIMIT, settings.ATTEMPT_WORK, max_found=0)
    return workers.branch([(-problem.reach[None], direction, effort)], None)[0]


def starting_points(problem: Presolved, workers: Workers) -> tuple[Archive, np.ndarray]:
    """The points, and bands beyond the relaxation that hold none."""
    model, criteria, monitor = problem.model, len(problem.reach), workers.monitor
    bands = bands_toward(simplex_grid(criteria, settings.ANCHOR_STEPS.get(criteria, 2)), problem.scale)
    is_quick = model.weights.size * len(model.capacity) <= settings.QUICK_PROGRAM
    prices = workers.price(model, bands, np.zeros(1, np.uint8) if is_quick else monitor.flag)
    scores, costs = bands[:, :-1] @ model.profits, prices @ model.weights
    bands[:, -1] = (
        bands[:, :-1] @ model.origin + prices @ model.capacity + model.over_choices(np.maximum, scores - costs) + 1
    )
    if problem.is_relaxed:
        return _filled(problem, workers, scores / (np.abs(costs) + 1.0)), bands
    owner, solutions = np.repeat(np.arange(len(model.starts) - 1), np.diff(model.starts)), []
    for along in np.arange(between := min(1 + len(owner) // 50, settings.MAX_BETWEEN)) / between:
        for k in range(len(bands) - (along > 0)):
            score, cost = ((1 - along) * rows[k] + along * rows[min(k + 1, len(bands) - 1)] for rows in (scores, costs))
            solutions += _rounded(model, owner, score, score - cost)
        if monitor.stopped:
            break
    chosen = np.array(solutions, bool).reshape(len(solutions), len(owner))
    return Archive(chosen @ model.profits.T + model.origin, np.packbits(chosen, axis=1)), bands


def _filled(problem: Presolved, workers: Workers, merits: np.ndarray) -> Archive:
    """Where the model lacks rows: for each row of merits, the items by falling merit, as far as all rows allow."""
    if not can_take_nothing(problem, workers):
        return workers.nothing
    (columns, items), found = problem.changes.T, []
    for own in merits[:, columns]:
        order = items[np.argsort(-own, kind="stable")[: (own > 0).sum()]]
        found.append(workers.programs.filled(problem.reference, order))
        if workers.monitor.stopped and len(found) * len(items) >= settings.QUICK_FILLING:
            break
    return joined(found)


def _rounded(model: Model, owner: np.ndarray, scores: np.ndarray, reduced: np.ndarray) -> list[np.ndarray]:
    best = np.maximum(np.maximum.reduceat(reduced, model.starts[:-1]), 0)[owner]
    is_base, taken = (reduced == best) & (best > 0), np.full(len(model.starts) - 1, -1)
    taken[owner[is_base]] = np.flatnonzero(is_base)
    # The move of a column is to take it or, if it is taken, to drop it.
    losses = np.where(taken[owner] == np.arange(len(owner)), best, best - reduced)
    order = np.argsort(losses / (np.abs(scores - reduced) + np.abs(scores) + 1), kind="stable")
    solution = np.zeros(len(owner), bool)
    is_feasible = _repair_and_fill(model, owner, scores, order, taken)
    solution[taken[taken >= 0]] = True
    return [solution] if is_feasible else []


@kernel
def _repair_and_fill(model: Model, owner: np.ndarray, scores: np.ndarray, order: np.ndarray, taken: np.ndarray) -> bool:
    """Make the moves that lessen the violation, then those that gain and fit. `taken` is each choice's column."""
    weights, rows = model.weights, len(model.capacity)
    room, scales, violation = np.empty(rows, np.int64), np.ones(rows), 0.0
    for i in range(rows):
        room[i] = model.capacity[i]
        for column in range(len(owner)):
            room[i] -= weights[i, column] * (taken[owner[column]] == column)
            scales[i] += abs(weights[i, column])
        violation += max(-room[i], 0) / scales[i]
    for _ in range(3):
        for column in order:
            leaving = taken[owner[column]]
            enters, leaves, after = leaving != column, leaving >= 0, 0.0
            if violation == 0 and enters * scores[column] <= leaves * scores[leaving]:
                continue
            for i in range(rows):
                after += max(enters * weights[i, column] - leaves * weights[i, leaving] - room[i], 0) / scales[i]
                if after > violation:
                    break
            if after < violation or after == 0:
                violation, taken[owner[column]] = after, column if enters else -1
                for i in range(rows):
                    room[i] -= enters * weights[i, column] - leaves * weights[i, leaving]
    return violation == 0
