"""Prices when choices have several columns: the dual simplex method with a key option for each choice.

In the relaxation each choice shares out one unit among its options. Its *key* takes whatever share its basic options
leave, so the basis needs only one member for each row, however many choices there are.

Prices start at zero, with each choice's best option as its key. A pivot picks a share or a slack that is negative, and
moves the prices along a line that mends it. On the way other options overtake the keys, each at a *tie*. Passing a tie
mends some of the violation; the option at the tie that mends the last of it enters the basis.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.pivoting import MAX_VIOLATION, TOLERANCE, long_step, pivot_on
from bikp.exact.bands.prices import scores_of, settle_prices
from bikp.exact.model import Model, spans_of
from bikp.support.kernel import inner_kernel, is_raised, kernel


class _Options(NamedTuple):
    """Each choice's option of taking nothing, followed by its columns."""

    values: np.ndarray  # the score less the priced weight
    slopes: np.ndarray  # how fast the value falls as the prices move in this pivot
    weights: np.ndarray  # each row divided by its span, so that one tolerance suits all
    owner: np.ndarray  # the option's choice
    firsts: np.ndarray  # choice g has the options from firsts[g] up to firsts[g + 1]


class _Basis(NamedTuple):
    members: np.ndarray  # an option; or the number of options plus i, for the slack of row i
    inverse: np.ndarray  # of the members' columns, where an option's is its weights less those of its key
    keys: np.ndarray  # for each choice
    room: np.ndarray  # what the keys leave of each row


class _Ties(NamedTuple):
    """A tie is reached at the step `lead / drop`."""

    leads: np.ndarray  # how far its option is behind
    drops: np.ndarray  # how fast that lead shrinks, which is also how much of the violation passing it mends
    entrants: np.ndarray  # its option or slack, numbered as in the basis


@kernel
def price_choices(model: Model, bands: np.ndarray, flag: np.ndarray) -> np.ndarray:
    """A row of prices for each band."""
    prices, spans = np.empty((len(bands), len(model.capacity)), np.int64), spans_of(model)
    for k in range(len(bands)):
        duals, feasible = choice_duals(scores_of(model, bands[k]), model, flag)
        settle_prices(bands[k], prices[k], duals, spans, feasible)
    return prices


@kernel
def choice_duals(scores: np.ndarray, model: Model, flag: np.ndarray) -> tuple[np.ndarray, bool]:
    """The duals and True; or, if the relaxation has no solution, a ray of duals that shows it and False."""
    rows, choices, spans = len(model.capacity), len(model.starts) - 1, spans_of(model)
    size = len(scores) + choices
    values, slopes, weights = np.zeros(size), np.zeros(size), np.zeros((rows, size))
    owner, firsts = np.empty(size, np.int64), np.empty(choices + 1, np.int64)
    members, inverse = np.empty(rows, np.int64), np.zeros((rows, rows))
    options = _Options(values, slopes, weights, owner, firsts)
    basis = _Basis(members, inverse, np.empty(choices, np.int64), np.zeros(rows))
    _start(scores, model, spans, options, basis)
    most_ties = size + 2 * rows
    ties = _Ties(np.zeros(most_ties), np.zeros(most_ties), np.empty(most_ties, np.int64))
    sides, is_split = np.zeros(most_ties), np.empty(choices, np.int64)
    duals, shares, column = np.zeros(rows), np.zeros(rows), np.zeros(rows)

    for _ in range(30 * rows):  # Stopping early is safe: any prices give a true bound.
        leaving, violation, of_key = _worst_share(options, basis, shares)
        if leaving < 0 or violation > MAX_VIOLATION or is_raised(flag):
            break
        if of_key:
            _exchange_key(options, basis, leaving)
        _set_slopes(options, basis, leaving)
        count, passable = _list_ties(options, basis, leaving, duals, is_split, ties)
        for tie in range(count):
            sides[tie] = 1.0  # Every tie lies ahead.
        last, passed = long_step(ties.leads, sides, ties.drops[:count], violation, passable)
        if last < 0:  # Nothing mends the violation, however far the prices move.
            for i in range(rows):
                duals[i] = inverse[leaving, i] / spans[i]
            return duals, False

        step, entering = ties.leads[last] / ties.drops[last], ties.entrants[last]
        for option in range(size):
            values[option] -= step * slopes[option]
        for i in range(rows):
            duals[i] += step * inverse[leaving, i]
        _pass_ties(options, basis, ties, passed)
        _express_in_basis(options, basis, entering, column)
        if column[leaving] > -1e-14:  # Rounding has left nothing to pivot on.
            break
        pivot_on(inverse, column, leaving)
        members[leaving] = entering
    for i in range(rows):
        duals[i] /= spans[i]
    return duals, True


@inner_kernel
def _start(scores: np.ndarray, model: Model, spans: np.ndarray, options: _Options, basis: _Basis) -> None:
    """Fill in the options, and the basis at zero prices: the slacks, with each choice's best option as its key."""
    values, _, weights, owner, firsts = options
    members, inverse, keys, room = basis
    firsts[len(keys)] = len(values)
    for choice in range(len(keys)):
        firsts[choice] = key = model.starts[choice] + choice
        owner[key] = choice
        for column in range(model.starts[choice], model.starts[choice + 1]):
            option = column + choice + 1
            values[option], owner[option] = scores[column], choice
            if values[option] > values[key]:
                key = option
            for i in range(len(room)):
                weights[i, option] = model.weights[i, column] / spans[i]
        keys[choice] = key
    for i in range(len(room)):
        members[i], inverse[i, i], room[i] = len(values) + i, 1.0, model.capacity[i] / spans[i]
        for choice in range(len(keys)):
            room[i] -= weights[i, keys[choice]]


@inner_kernel
def _worst_share(options: _Options, basis: _Basis, shares: np.ndarray) -> tuple[int, float, bool]:
    """The member that is furthest below zero, or whose key is, or -1; by how much; and whether it is the key.

    Violations are compared by the steepest edge: relative to the length of their row of the inverse.
    """
    members, inverse, _, room = basis
    owner, rows = options.owner, len(members)
    for row in range(rows):
        share = 0.0
        for i in range(rows):
            share += inverse[row, i] * room[i]
        shares[row] = share
    chosen, chosen_violation, of_key, steepest = -1, 0.0, False, 0.0
    for row in range(rows):
        key_violation, norm = -1.0, 0.0  # The key's share is one less those of its choice's members.
        if members[row] < len(owner):
            for other in range(rows):
                if members[other] < len(owner) and owner[members[other]] == owner[members[row]]:
                    key_violation += shares[other]
        for i in range(rows):
            norm += inverse[row, i] * inverse[row, i]
        violation = max(-shares[row], key_violation)
        if violation > TOLERANCE / 100 and violation * violation / norm > steepest:
            chosen, chosen_violation, of_key = row, violation, key_violation > -shares[row]
            steepest = violation * violation / norm
    return chosen, chosen_violation, of_key


@inner_kernel
def _exchange_key(options: _Options, basis: _Basis, leaving: int) -> None:
    """Let this member and its key change places, since only a member can leave."""
    members, inverse, keys, room = basis
    owner, member = options.owner, members[leaving]
    choice = owner[member]
    for i in range(len(members)):
        room[i] += options.weights[i, keys[choice]] - options.weights[i, member]
        total = 0.0
        for row in range(len(members)):
            if members[row] < len(owner) and owner[members[row]] == choice:
                total += inverse[row, i]
        inverse[leaving, i] = -total
    keys[choice], members[leaving] = member, keys[choice]


@inner_kernel
def _set_slopes(options: _Options, basis: _Basis, leaving: int) -> None:
    """The prices move along the leaving row of the inverse, which keeps the other members level with their keys."""
    slopes, weights = options.slopes, options.weights
    for option in range(len(slopes)):
        slopes[option] = 0
    for i in range(len(weights)):
        factor = basis.inverse[leaving, i]
        if factor:
            for option in range(len(slopes)):
                slopes[option] += factor * weights[i, option]


@inner_kernel
def _list_ties(
    options: _Options, basis: _Basis, leaving: int, duals: np.ndarray, is_split: np.ndarray, ties: _Ties
) -> tuple[int, int]:
    """List the ties ahead. Returns how many there are, and how many of them, listed first, a step may pass.

    The others end a step: the first tie of a choice that is split between its key and a member that stays, and a price
    that falls to zero.
    """
    values, slopes, _, owner, firsts = options
    leads, drops, entrants = ties
    members, size = basis.members, len(values)
    for choice in range(len(is_split)):
        is_split[choice] = 0
    for row in range(len(members)):
        if row != leaving and members[row] < size:
            is_split[owner[members[row]]] = 1
    noise = 0.0  # A smaller drop may be a rounding error, as between a row and its opposite.
    for i in range(len(members)):
        noise += abs(basis.inverse[leaving, i]) * TOLERANCE / 100
    passable, blocking = 0, size  # Those that end a step wait from `size` on, until the others are counted.
    for choice in range(len(is_split)):
        current, reached = basis.keys[choice], 0.0
        while True:
            following, step = _next_tie(values, slopes, firsts[choice], firsts[choice + 1], current, noise)
            if following < 0:
                break
            reached = max(step, reached)  # Rounding must not put a choice's ties out of order.
            place, drop = blocking if is_split[choice] else passable, slopes[current] - slopes[following]
            leads[place], drops[place], entrants[place] = reached * drop, drop, following
            if is_split[choice]:
                blocking += 1
                break
            current, passable = following, passable + 1
    for i in range(len(members)):
        drop = -basis.inverse[leaving, i]
        if drop > 100 * noise:
            leads[blocking], drops[blocking], entrants[blocking] = max(duals[i], 0.0), drop, size + i
            blocking += 1
    for source in range(size, blocking):
        place = passable + source - size
        leads[place], drops[place], entrants[place] = leads[source], drops[source], entrants[source]
    return passable + blocking - size, passable


@inner_kernel
def _pass_ties(options: _Options, basis: _Basis, ties: _Ties, passed: np.ndarray) -> None:
    """Each choice's key becomes the option of its last tie. They come in any order, but that has the least slope."""
    keys, room = basis.keys, basis.room
    for tie in passed:
        option = ties.entrants[tie]
        choice = options.owner[option]
        if options.slopes[option] < options.slopes[keys[choice]]:
            for i in range(len(room)):
                room[i] += options.weights[i, keys[choice]] - options.weights[i, option]
            keys[choice] = option


@inner_kernel
def _express_in_basis(options: _Options, basis: _Basis, entering: int, column: np.ndarray) -> None:
    """Set `column` to how much each member's share falls for each unit of the entering option or slack."""
    size, weights = len(options.owner), options.weights
    for row in range(len(column)):
        if entering >= size:
            column[row] = basis.inverse[row, entering - size]
        else:
            key, total = basis.keys[options.owner[entering]], 0.0
            for i in range(len(column)):
                total += basis.inverse[row, i] * (weights[i, entering] - weights[i, key])
            column[row] = total


@inner_kernel
def _next_tie(
    values: np.ndarray, slopes: np.ndarray, start: int, end: int, current: int, noise: float
) -> tuple[int, float]:
    """The option that first overtakes the current one as the step grows, or -1; and at which step."""
    first, least = -1, np.inf
    for option in range(start, end):
        drop = slopes[current] - slopes[option]
        if drop > noise and values[current] - values[option] < least * drop:
            first, least = option, (values[current] - values[option]) / drop
    return first, least
