"""The best selection in a network of needs, as a minimum cut (Picard, 1976).

A *closure* is a selection that has all that its items need. Items with a positive score send it along their needs, to
pay for those with a negative one. What a column then holds or lacks is its *excess*. Whatever the flows are, no closure
scores more than the positive excess. Once no more can be sent, the columns that it reaches score just that.
"""

from typing import NamedTuple

import numpy as np

from bikp.exact.bands.branches import FREE, IN, OUT
from bikp.exact.model import MAX_SCORE
from bikp.exact.needs.graph import Network
from bikp.exact.settings import MAX_PROBED
from bikp.support.kernel import inner_kernel


class Cut(NamedTuple):
    """What a search keeps from one cut to the next. Any flows are a valid start."""

    flows: np.ndarray  # along each need
    excess: np.ndarray
    taken: np.ndarray  # the free columns of the last best closure
    seen: np.ndarray  # the number of the last walk that came to each column
    came_by: np.ndarray  # the link by which it did, and the column before
    queue: np.ndarray
    counts: np.ndarray  # of the walks, and of the work

    @classmethod
    def of(cls, network: Network) -> "Cut":
        size = len(network.starts) - 1
        shapes = len(network.others) // 2, size, size, (size, 2), size, 2
        flows, excess, *others = (np.zeros(shape, np.int64) for shape in shapes)
        return cls(flows, excess, np.zeros(size, bool), *others)


@inner_kernel
def find_best_closure(network: Network, cut: Cut, states: np.ndarray, free: np.ndarray, scores: np.ndarray) -> None:
    """Set `taken` for the free columns. Those that are fixed must leave the others free to be taken or not."""
    starts, others, needs, is_needed = network
    size = 0.0
    for column in free:
        excess, rough = scores[column], float(scores[column])
        for link in range(starts[column], starts[column + 1]):
            if states[others[link]] == FREE:
                inflow = -cut.flows[needs[link]] if is_needed[link] else cut.flows[needs[link]]
                excess, rough = excess + inflow, rough + inflow
        cut.excess[column], cut.taken[column], size = excess, False, size + abs(rough)
    if size > 4 * MAX_SCORE:  # Without circles no flow exceeds the scores and the excess together, so none overflows.
        for need in range(len(cut.flows)):
            cut.flows[need] = 0
        for column in free:
            cut.excess[column] = scores[column]
    cut.counts[1] += len(free)
    for column in free:
        while cut.excess[column] > 0 and not cut.taken[column]:
            for place in range(_fetch(network, cut, states, column, -1, cut.excess[column], len(states))):
                cut.taken[cut.queue[place]] = True


@inner_kernel
def fix_costly(network: Network, cut: Cut, states: np.ndarray, free: np.ndarray, depth: int) -> None:
    """Fix as in the best closure each column that cannot change without losing more than `depth`."""
    for column in free:
        sign = 1 if cut.taken[column] else -1
        while states[column] == FREE:
            lacking = depth + 1 - sign * cut.excess[column]
            if lacking <= 0:
                fix(network, cut, states, column, IN if sign > 0 else OUT)
            elif _fetch(network, cut, states, column, sign, lacking, MAX_PROBED):
                break


@inner_kernel
def fix(network: Network, cut: Cut, states: np.ndarray, column: int, state: int) -> None:
    """With a column that is in, all that it needs is in; with one that is out, all that need it are out."""
    starts, others, needs, is_needed = network
    states[column], cut.queue[0], count = state, column, 1
    while count:
        count -= 1
        here = cut.queue[count]
        for link in range(starts[here], starts[here + 1]):
            other = others[link]
            if states[other] == FREE and is_needed[link] == (state == IN):
                states[other], cut.queue[count], count = state, other, count + 1
            elif states[other] == FREE:  # The need is gone, and its flow with it.
                cut.excess[other] += cut.flows[needs[link]] if state == IN else -cut.flows[needs[link]]


@inner_kernel
def _fetch(network: Network, cut: Cut, states: np.ndarray, column: int, sign: int, amount: int, most: int) -> int:
    """Move to the column up to this much of the nearest excess with this sign, and return 0.

    If there is none among the `most` nearest columns, return how many it came to. They are in `queue`.
    """
    starts, others, needs, is_needed = network
    flows, excess, taken, seen, came_by, queue, counts = cut
    counts[0] += 1
    queue[0], seen[column], count, done = column, counts[0], 1, 0
    while done < min(count, most):
        here, done = queue[done], done + 1
        counts[1] += 1
        for link in range(starts[here], starts[here + 1]):
            other = others[link]
            if states[other] != FREE or seen[other] == counts[0] or taken[other] != (sign > 0):
                continue
            if is_needed[link] != (sign < 0) and flows[needs[link]] == 0:  # Only a flow can be sent back.
                continue
            seen[other], queue[count], count = counts[0], other, count + 1
            came_by[other, 0], came_by[other, 1] = link, here
            if sign * excess[other] > 0:
                _send(network, cut, other, column, sign, min(amount, sign * excess[other]))
                return 0
    return count


@inner_kernel
def _send(network: Network, cut: Cut, source: int, target: int, sign: int, amount: int) -> None:
    """Move this much excess back along the last walk, or as much as its flows allow."""
    column = source
    while column != target:
        link, column = cut.came_by[column, 0], cut.came_by[column, 1]
        if network.is_needed[link] != (sign < 0):
            amount = min(amount, cut.flows[network.needs[link]])
    column = source
    while column != target:
        link, column = cut.came_by[column, 0], cut.came_by[column, 1]
        cut.flows[network.needs[link]] += amount if network.is_needed[link] == (sign < 0) else -amount
    cut.excess[source] -= sign * amount
    cut.excess[target] += sign * amount
