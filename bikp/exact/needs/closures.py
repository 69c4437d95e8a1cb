"""Searches a network of needs for two totals, by branching, with minimum cuts for bounds.

A branch has some columns fixed, and a *window* of the staircase's corners that it may still reach. Its best closures in
a few directions are all feasible, and lead to the edge of its hull above the window's middle corner. That edge closes
some corners and fixes many columns. Then the window is split, or a column that differs between the edge's two ends.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.branches import FREE, IN, OUT
from bikp.exact.model import MAX_SCORE
from bikp.exact.needs.cuts import Cut, find_best_closure, fix, fix_costly
from bikp.exact.needs.graph import Closures, Network
from bikp.exact.settings import FIRST_TURN, MAX_TURNS, UNEVEN_WINDOW
from bikp.support.kernel import add_step, first_at_least, inner_kernel, is_covered, is_raised, kernel, with_room

# A branch's *tilt* is the weight of the first total against the second, each scaled to its reach. This is its unit.
LEVEL = 2.0**20


class _Edge(NamedTuple):
    """The best closures so far that reach the middle corner in the second total, and that do not."""

    points: np.ndarray
    taken: np.ndarray
    is_known: np.ndarray


@kernel
def best_closure(network: Network, cut: Cut, scores: np.ndarray) -> np.ndarray:
    find_best_closure(network, cut, np.zeros(len(scores), np.int8), np.arange(len(scores)), scores)
    return cut.taken


@kernel
def search_closures(
    problem: Closures, cut: Cut, corner: np.ndarray, known: np.ndarray, work: int, flag: np.ndarray
) -> tuple[np.ndarray, bool]:
    """Feasible solutions that the `known` staircase does not cover, and whether the corner is then closed."""
    network, totals, _, reach, lowest, ceiling = problem
    size, stairs = totals.shape[1], np.empty((len(known) + 1, 3), np.int64)
    for step in range(len(known)):
        stairs[step, 0], stairs[step, 1] = known[step, 0], known[step, 1]
    solutions, stack, windows = (
        np.empty((16, size), np.int8),
        np.zeros((16, size), np.int8),
        np.empty((16, 3), np.int64),
    )
    windows[0, 0], windows[0, 1], windows[0, 2] = corner[0], corner[1], LEVEL
    columns, scores, direction = np.empty(size, np.int64), np.empty(size, np.int64), np.empty(2, np.int64)
    edge = _Edge(np.zeros((2, 2), np.int64), np.zeros((2, size), np.bool_), np.zeros(2, np.bool_))
    steps, found, waiting = np.int64(len(known)), np.int64(0), np.int64(1)

    while waiting and cut.counts[1] < work and not is_raised(flag):
        top = waiting = waiting - 1
        stack, windows = with_room(stack, top + 1, top + 2), with_room(windows, top + 1, top + 2)
        solutions, stairs = with_room(solutions, found, found + MAX_TURNS), with_room(stairs, steps, steps + MAX_TURNS)
        states, window = stack[top], windows[top]
        count, fixed_first, fixed_second = _list_free(problem, states, columns)
        free, tilt, turn = columns[:count], window[2] / LEVEL, FIRST_TURN
        edge.is_known[0] = edge.is_known[1] = False
        middle = depth = middle_depth = np.int64(0)
        cut.counts[1] += 1 + size // 8
        for _ in range(MAX_TURNS):
            direction[0], direction[1] = MAX_SCORE * tilt / (1 + tilt) / reach[0], MAX_SCORE / (1 + tilt) / reach[1]
            for column in free:
                scores[column] = direction[0] * totals[0, column] + direction[1] * totals[1, column]
            find_best_closure(network, cut, states, free, scores)
            first, second = fixed_first, fixed_second
            for column in free:
                first += cut.taken[column] * totals[0, column]
                second += cut.taken[column] * totals[1, column]
            is_feasible = first >= lowest[0] and second >= lowest[1]
            if is_feasible and not is_covered(stairs, steps, first, min(second, ceiling)):
                steps = add_step(stairs, steps, first, min(second, ceiling), found)
                for column in range(size):
                    solutions[found, column] = states[column] == IN or (states[column] == FREE and cut.taken[column])
                found += 1
            bound = direction[0] * first + direction[1] * second
            middle, height, depth, middle_depth = _narrow(stairs[:steps], window, direction, bound, ceiling)
            if middle_depth < 0 or _is_on(edge, direction, bound):
                break
            side = np.int64(second < height)
            edge.points[side, 0], edge.points[side, 1], edge.is_known[side] = first, second, True
            for column in free:
                edge.taken[side, column] = cut.taken[column]
            tilt, turn = _turned(edge, reach, tilt / turn if side else tilt * turn), turn * turn
        if depth < 0 or count == 0:
            continue

        fix_costly(network, cut, states, free, depth)
        window[2] = LEVEL * min(max(tilt, 1e-3), 1e3)
        for k in range(3):
            windows[top + 1, k] = window[k]
        for column in range(size):
            stack[top + 1, column] = states[column]
        pivot = _pivot(problem, states, free, direction, edge)
        if pivot >= 0 and depth > UNEVEN_WINDOW * middle_depth:
            window[0], windows[top + 1, 1] = stairs[middle, 0] + 1, stairs[middle, 1] + 1
        elif pivot >= 0:
            fix(network, cut, states, pivot, np.int64(OUT))
            fix(network, cut, stack[top + 1], pivot, np.int64(IN))
        waiting += 2 if pivot >= 0 else 0  # With every column fixed, the one solution is the best closure.
    return solutions[:found], waiting == 0


@inner_kernel
def _list_free(problem: Closures, states: np.ndarray, columns: np.ndarray) -> tuple[int, int, int]:
    """Returns how many they are, and the totals without them."""
    count, first, second = 0, problem.origin[0], problem.origin[1]
    for column in range(len(states)):
        columns[count] = column
        count += states[column] == FREE
        first += (states[column] == IN) * problem.totals[0, column]
        second += (states[column] == IN) * problem.totals[1, column]
    return count, first, second


@inner_kernel
def _narrow(
    stairs: np.ndarray, window: np.ndarray, direction: np.ndarray, bound: int, ceiling: int
) -> tuple[int, int, int, int]:
    """Drop the corners beyond the bound from both ends of the window.

    Returns the step after the middle corner of those left, that corner's second total, the depth of the deepest one
    below the bound, and that of the middle one. The depths are negative if none is left.
    """
    end = start = first_at_least(stairs, np.int64(0), len(stairs), window[0])
    while end < len(stairs) and stairs[end, 1] >= window[1]:
        end += 1
    left, bottom, low, high, depth = window[0], window[1], -1, -1, -1
    for step in range(start, end + 1):
        first = stairs[step - 1, 0] + 1 if step > start else left
        second = stairs[step, 1] + 1 if step < end else bottom
        own = bound - direction[0] * first - direction[1] * second
        if own >= 0 and second <= ceiling:
            if low < 0:
                low, window[0] = step, first
            high, window[1], depth = step, second, max(depth, own)
    if low < 0:
        return 0, 0, -1, -1
    middle = (low + high) >> 1
    first = stairs[middle - 1, 0] + 1 if middle > low else window[0]
    second = stairs[middle, 1] + 1 if middle < high else window[1]
    return middle, second, depth, bound - direction[0] * first - direction[1] * second


@inner_kernel
def _is_on(edge: _Edge, direction: np.ndarray, bound: int) -> bool:
    """Whether both ends are known, and no closure lies beyond them."""
    upper = direction[0] * edge.points[0, 0] + direction[1] * edge.points[0, 1]
    lower = direction[0] * edge.points[1, 0] + direction[1] * edge.points[1, 1]
    return edge.is_known[0] and edge.is_known[1] and bound <= max(upper, lower)


@inner_kernel
def _turned(edge: _Edge, reach: np.ndarray, otherwise: float) -> float:
    """The tilt across the edge, if both ends are known."""
    down, across = edge.points[0, 1] - edge.points[1, 1], edge.points[1, 0] - edge.points[0, 0]
    if edge.is_known[0] and edge.is_known[1] and down > 0 and across > 0:
        return down / reach[1] / (across / reach[0])
    return min(max(otherwise, 1e-18), 1e18)


@inner_kernel
def _pivot(problem: Closures, states: np.ndarray, free: np.ndarray, direction: np.ndarray, edge: _Edge) -> int:
    """A large free column with many links, counting those that differ between the edge's ends; or -1."""
    network, totals = problem.network, problem.totals
    best, most = -1, -1.0
    for column in free:
        if states[column] != FREE:
            continue
        links = 1e-9
        if edge.taken[0, column] != edge.taken[1, column]:
            for other in network.others[network.starts[column] : network.starts[column + 1]]:
                links += states[other] == FREE and edge.taken[0, other] != edge.taken[1, other]
        merit = links * (1.0 + abs(direction[0] * totals[0, column]) + abs(direction[1] * totals[1, column]))
        if merit > most:
            best, most = column, merit
    return best
