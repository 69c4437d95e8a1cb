"""Reduces a band to its core: the few choices that can vary inside it.

A band is the half-space `direction @ z >= floor`, stored as one row with the floor last. Given prices for the rows, the
base solution takes each choice's best option after its price, and the Lagrangian bound caps every score. A solution
falls short of the bound by the losses (reduced costs) of the *flips* that lead to it from the base, plus the price of
the room it leaves. Inside a band that shortfall is at most the gap, so a flip with a larger loss is ruled out.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.prices import scores_of
from bikp.exact.model import NO_LIMIT, Model, score_of
from bikp.support.kernel import inner_kernel, kernel, move_within, part_kernel

# Columns of a flip: the model's columns that leave and enter, or -1; where the flips of its choice begin; the least
# loss from this flip on; its loss; and its change in priced weight. Its changes in each criterion and each room follow.
LEAVING, ENTERING, BEFORE, LEAST, LOSS, COST, TOTALS = range(7)
# The same row for the base solution has its totals and rooms, the gap in place of a loss, and priced room as its cost.
GAP = LOSS


class Core(NamedTuple):
    flips: np.ndarray  # choice by choice, by rising least loss
    base: np.ndarray
    packed_base: np.ndarray
    band: np.ndarray
    bound: int


class _Priced(NamedTuple):
    """The model's columns under one band's direction and prices."""

    cost: np.ndarray  # the priced weight
    reduced: np.ndarray  # the score less that cost
    taken: np.ndarray  # whether the base solution has it
    losses: np.ndarray  # for each choice, the least loss of a flip


@kernel
def reduce_to_core(model: Model, band: np.ndarray, prices: np.ndarray, max_core: int) -> tuple[Core, int]:
    """The core, and the floor that it can prove.

    A core of more than `max_core` choices is cut short and its gap narrowed to match, which proves a higher floor.
    """
    (criteria, size), rows, choices = model.profits.shape, len(model.capacity), len(model.starts) - 1
    cost, taken, losses = np.zeros(size, np.int64), np.zeros(size, np.bool_), np.empty(choices, np.int64)
    priced = _Priced(cost, scores_of(model, band), taken, losses)
    _take_best_options(model, prices, priced)

    base, packed = np.zeros(TOTALS + criteria + rows, np.int64), np.zeros((size + 7) >> 3, np.uint8)
    _sum_up_base(model, taken, base, packed)
    base[COST] = score_of(prices, base[TOTALS + criteria :])
    bound = base[COST] + score_of(band, base[TOTALS : TOTALS + criteria])
    base[GAP], floor = bound - band[criteria], band[criteria]

    nearest = np.empty(min(max_core, choices) + 2, np.int64)
    count = _rank_choices(losses, base[GAP], max_core, nearest)
    if count > max_core:  # A solution that flips a choice outside the core loses at least as much as the first of them.
        count, base[GAP] = max_core, losses[nearest[max_core]]
        floor = bound - base[GAP] + 1

    most_flips = 0
    for choice in nearest[:count]:
        most_flips += model.starts[choice + 1] - model.starts[choice]
    flips = np.zeros((most_flips, len(base)), np.int64)
    made = _list_flips(model, priced, nearest[:count], base[GAP], flips)
    return Core(flips[:made], base, packed, band, bound), int(floor)


@part_kernel
def bound_of(model: Model, band: np.ndarray, prices: np.ndarray) -> int:
    return reduce_to_core(model, band, prices, np.int64(0))[0].bound


@inner_kernel
def _take_best_options(model: Model, prices: np.ndarray, priced: _Priced) -> None:
    """Charge each column its cost, take each choice's best option, and note how far its second best is behind."""
    cost, reduced, taken, losses = priced
    for i in range(len(prices)):
        price, row = prices[i], model.weights[i]
        for column in range(len(cost)):
            cost[column] += price * row[column]
    for column in range(len(cost)):
        reduced[column] -= cost[column]
    if len(losses) == len(cost):  # Plain items, in a loop that the compiler can vectorise.
        for column in range(len(cost)):
            taken[column], losses[column] = reduced[column] > 0, abs(reduced[column])
        return
    for choice in range(len(losses)):
        best, most, second = -1, 0, -NO_LIMIT  # Taking nothing is an option too, worth zero.
        for column in range(model.starts[choice], model.starts[choice + 1]):
            second = max(second, min(most, reduced[column]))
            if reduced[column] > most:
                best, most = column, reduced[column]
        losses[choice] = most - second
        if best >= 0:
            taken[best] = True


@inner_kernel
def _sum_up_base(model: Model, taken: np.ndarray, base: np.ndarray, packed: np.ndarray) -> None:
    """Write the base solution's bits, its total in each criterion, and the room in each row, which may be negative."""
    criteria = len(model.profits)
    for column in range(len(taken)):
        packed[column >> 3] |= taken[column] << (7 - (column & 7))
    for k in range(criteria + len(model.weights)):
        row, total = model.profits[k] if k < criteria else model.weights[k - criteria], 0
        for column in range(len(taken)):
            total += row[column] * taken[column]
        base[TOTALS + k] = model.origin[k] + total if k < criteria else model.capacity[k - criteria] - total


@inner_kernel
def _rank_choices(losses: np.ndarray, gap: int, max_core: int, nearest: np.ndarray) -> int:
    """Fill `nearest` with the choices that lose at most the gap, least first, and count them: up to `max_core + 1`.

    Insertion keeps equal items next to each other, and is quick because few choices qualify.
    """
    count, limit = 0, gap
    for choice in range(len(losses)):
        if losses[choice] <= limit:
            place, end = 0, count
            while place < end:
                middle = (place + end) >> 1
                if losses[nearest[middle]] > losses[choice]:
                    end = middle
                else:
                    place = middle + 1
            move_within(nearest, place + 1, place, count - place)
            nearest[place] = choice
            count = min(count + 1, max_core + 1)
            if count > max_core:
                limit = losses[nearest[max_core]] - 1
    return count


@inner_kernel
def _list_flips(model: Model, priced: _Priced, core_choices: np.ndarray, gap: int, flips: np.ndarray) -> int:
    """Write a flip for each other option of these choices that loses at most the gap. Returns how many there are."""
    profits, weights, _, _, starts = model
    cost, reduced, taken, losses = priced
    criteria, made = len(profits), 0
    for choice in core_choices:
        before, leaving = made, -1
        for column in range(starts[choice], starts[choice + 1]):
            if taken[column]:
                leaving = column
        for column in range(starts[choice], starts[choice + 1]):
            entering = -1 if column == leaving else column  # The base's own column stands for taking nothing.
            loss = (reduced[leaving] if leaving >= 0 else 0) - (reduced[column] if entering >= 0 else 0)
            if loss > gap:
                continue
            flip, made = flips[made], made + 1
            flip[LEAVING], flip[ENTERING], flip[BEFORE] = leaving, entering, before
            flip[LEAST], flip[LOSS] = losses[choice], loss
            for changed, sign in ((leaving, -1), (entering, 1)):
                if changed >= 0:
                    flip[COST] += sign * cost[changed]
                    for k in range(criteria):
                        flip[TOTALS + k] += sign * profits[k, changed]
                    for i in range(len(weights)):
                        flip[TOTALS + criteria + i] -= sign * weights[i, changed]
    return made


@part_kernel
def apply_flip(packed: np.ndarray, flip: np.ndarray) -> None:
    for column in (flip[LEAVING], flip[ENTERING]):
        if column >= 0:
            packed[column >> 3] ^= 128 >> (column & 7)
