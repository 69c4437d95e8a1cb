"""A branch is a model with some columns fixed: how it is built, priced, sized up and divided."""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.choice_prices import choice_duals
from bikp.exact.bands.core import COST, ENTERING, GAP, LEAVING, LOSS, TOTALS, Core
from bikp.exact.bands.prices import scores_of
from bikp.exact.model import MAX_SCORE, Model, score_of, set_prices, spans_of
from bikp.exact.settings import COUNTING_STEPS
from bikp.support.kernel import inner_kernel, kernel, part_kernel, squared

FREE, OUT, IN = range(3)  # a column's state in a branch
OPEN, CLOSED, FOUND = range(3)  # what became of a corner


class BranchEffort(NamedTuple):
    work: int  # for all the corners together
    attempt_work: int  # for one branch, as a band
    max_found: int  # points after which a corner is left
    equivalents: bool = False


@part_kernel
def restricted(model: Model, states: np.ndarray) -> tuple[Model, np.ndarray]:
    """The model of the free columns, and which they are. It keeps the rows that they can break, and at least one."""
    profits, weights, capacity, origin, starts = model
    columns, new_starts = np.empty(len(states), np.int64), np.zeros(len(starts), np.int64)
    room, totals = np.empty(len(capacity), np.int64), np.empty(len(origin), np.int64)
    count = choices = 0
    for choice in range(len(starts) - 1):
        for column in range(starts[choice], starts[choice + 1]):
            columns[count] = column
            count += states[column] == FREE
        if count > new_starts[choices]:
            choices += 1
            new_starts[choices] = count
    new_profits, new_weights = np.empty((len(origin), count), np.int64), np.empty((len(capacity), count), np.int64)
    for k in range(len(origin)):
        totals[k] = origin[k] + _take_free(profits[k], states, columns, new_profits[k])
    rows = 0
    for i in range(len(capacity)):
        room[rows] = capacity[i] - _take_free(weights[i], states, columns, new_weights[rows])
        excess = -_least_total(new_weights[rows], -1, new_starts[: choices + 1]) - room[rows]
        if excess > 0:
            for place in range(count):  # What meets a floor by itself counts only as much as that takes.
                new_weights[rows, place] = max(new_weights[rows, place], -excess)
            rows += 1
    rows = max(rows, 1)
    return Model(new_profits, new_weights[:rows], room[:rows], totals, new_starts[: choices + 1]), columns[:count]


@inner_kernel
def _take_free(row: np.ndarray, states: np.ndarray, columns: np.ndarray, free_row: np.ndarray) -> int:
    """Copy the free columns' entries, and return the total of those that are in."""
    for place in range(len(free_row)):
        free_row[place] = row[columns[place]]
    total = 0
    for column in range(len(states)):
        total += row[column] * (states[column] == IN)
    return total


@inner_kernel
def _least_total(row: np.ndarray, sign: int, starts: np.ndarray) -> int:
    """Of the row times the sign, with at most one column of each choice."""
    total = 0
    if len(starts) == len(row) + 1:  # Plain items, in a loop that the compiler can vectorise.
        for value in row:
            total += min(sign * value, 0)
        return total
    for choice in range(len(starts) - 1):
        least = 0
        for column in range(starts[choice], starts[choice + 1]):
            least = min(least, sign * row[column])
        total += least
    return total


@inner_kernel
def fix_forced(branch: Model, columns: np.ndarray, least: np.ndarray, states: np.ndarray) -> int:
    """Fix the columns that one row decides, or the least of one criterion. Returns how many; or -1 if none can hold."""
    profits, weights, capacity, origin, starts = branch
    fixed = 0
    for i in range(len(capacity) + len(origin)):
        k = i - len(capacity)
        row, sign, room = (weights[i], 1, capacity[i]) if k < 0 else (profits[k], -1, origin[k] - least[k])
        slack, widest = room - _least_total(row, sign, starts), 0
        if slack < 0:
            return -1
        for value in row:
            widest = max(widest, abs(value))
        if 2 * widest <= slack:
            continue
        for choice in range(len(starts) - 1):
            start, end, lightest = starts[choice], starts[choice + 1], 0
            for place in range(start, end):
                lightest = min(lightest, sign * row[place])
            for place in range(start, end):
                if states[columns[place]] == FREE and sign * row[place] - lightest > slack:
                    states[columns[place]], fixed = OUT, fixed + 1
            if end == start + 1 and states[columns[start]] == FREE and -lightest > slack:
                states[columns[start]], fixed = IN, fixed + 1
    return fixed


@part_kernel
def unrestricted(packed: np.ndarray, states: np.ndarray, columns: np.ndarray, whole: np.ndarray) -> None:
    for byte in range(len(whole)):
        whole[byte] = 0
    for column in range(len(states)):
        whole[column >> 3] |= (states[column] == IN) << (7 - (column & 7))
    for place, column in enumerate(columns):
        whole[column >> 3] |= ((packed[place >> 3] >> (7 - (place & 7))) & 1) << (7 - (column & 7))


@part_kernel
def aimed_at(
    model: Model, corner: np.ndarray, direction: np.ndarray, reach: np.ndarray, flag: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A band down to the corner, and its prices. The duals of the corner's coordinates, as rows, turn the direction."""
    profits, weights, capacity, origin, starts = model
    criteria, rows = len(corner), len(capacity)
    all_weights, limits = np.empty((rows + criteria, profits.shape[1]), np.int64), np.empty(rows + criteria, np.int64)
    for i in range(rows + criteria):
        limits[i] = capacity[i] if i < rows else origin[i - rows] - corner[i - rows]
        for column in range(profits.shape[1]):
            all_weights[i, column] = weights[i, column] if i < rows else -profits[i - rows, column]
    duals, feasible = choice_duals(
        scores_of(model, direction), Model(profits, all_weights, limits, origin, starts), flag
    )
    spans, scored, priced = spans_of(model), 1e-200, 1e-200
    for k in range(criteria):
        duals[rows + k] = max(duals[rows + k], 0.0)
        if feasible:
            duals[rows + k] += direction[k]
        scored += duals[rows + k] * reach[k]
    for i in range(rows):
        priced += max(duals[i], 0.0) * spans[i]
    band, prices = np.empty(criteria + 1, np.int64), np.empty(rows, np.int64)
    for i in range(rows + criteria):
        duals[i] *= MAX_SCORE / max(scored, priced / 1.9)
    for k in range(criteria):
        band[k] = int(duals[rows + k])
    band[criteria] = score_of(band, corner)
    set_prices(prices, duals, spans)
    return band, prices


@part_kernel
def count_sets(core: Core) -> float:
    """About how many sets of flips lose no more than the gap."""
    counts = np.zeros(COUNTING_STEPS + 1)
    for spare in range(COUNTING_STEPS + 1):
        counts[spare] = 1
    for k in range(len(core.flips)):
        steps = int(core.flips[k, LOSS] / (core.base[GAP] + 1) * COUNTING_STEPS + 0.5)
        for spare in range(COUNTING_STEPS, steps - 1, -1):
            counts[spare] += counts[spare - steps]
    return counts[COUNTING_STEPS]


@kernel
def divide(core: Core, starts: np.ndarray, columns: np.ndarray, later: np.ndarray, sooner: np.ndarray) -> int:
    """Fix what the core rules out, and make two branches of `later` on a large flip that loses little."""
    for place, column in enumerate(columns):
        later[column] = IN if core.packed_base[place >> 3] & (128 >> (place & 7)) else OUT
    best, most = -1, -1.0
    for k, flip in enumerate(core.flips):
        size = float(abs(flip[COST]))
        for criterion in range(len(core.band) - 1):
            size += abs(core.band[criterion] * flip[TOTALS + criterion])
        merit = size * squared(1 - flip[LOSS] / (core.base[GAP] + 1))
        best, most = (k, merit) if merit > most else (best, most)
        for place in (flip[LEAVING], flip[ENTERING]):
            if place >= 0:
                later[columns[place]] = FREE
    if best < 0:  # Only a stopped search leaves a branch without flips unlisted.
        return 1
    for column in range(len(later)):
        sooner[column] = later[column]
    enters = core.flips[best, ENTERING] >= 0
    pivot = columns[core.flips[best, ENTERING if enters else LEAVING]]
    with_it, without = (later, sooner) if enters else (sooner, later)
    choice = 0
    while starts[choice + 1] <= pivot:
        choice += 1
    for column in range(starts[choice], starts[choice + 1]):
        with_it[column] = OUT
    with_it[pivot], without[pivot] = IN, OUT
    return 2


@inner_kernel
def pricing_work(size: int, branch: Model) -> int:
    """About as many pivots as rows, each of which touches every entry."""
    (criteria, columns), rows = branch.profits.shape, len(branch.capacity)
    return 100 + size + (columns + rows) * (rows + criteria) ** 2 // 2


@inner_kernel
def learned_limit(max_sets: float, sets: float, finished: bool, was_easy: bool) -> float:
    """Try smaller branches after a failure, and larger ones after an easy success near the limit."""
    if not finished:
        return max(min(max_sets, sets) / 3, 100.0)
    return 3 * max_sets if was_easy and sets <= max_sets < 10 * sets else max_sets


@part_kernel
def copy_into(source: np.ndarray, target: np.ndarray) -> None:
    for k in range(len(source)):
        target[k] = source[k]
