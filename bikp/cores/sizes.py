"""The bi-criteria core of a solution (Definition 1)."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from bikp.cores.orders import Orders, efficiency_orders
from bikp.knapsack import Knapsack
from bikp.support.errors import InputError
from bikp.support.kernel import kernel
from bikp.support.monitor import interruptibly

# Solutions swept together: enough to vectorise, few enough to stay in cache and to let Ctrl-C through.
BLOCK = 512


def core_sizes(problem: Knapsack, solutions: ArrayLike) -> np.ndarray:
    """For each solution, the fewest items from its first 0 to its last 1 in any order by efficiency.

    This is the size of the bi-criteria core of Gomes da Silva, Clímaco and Figueira (2008).

    >>> core_sizes(Knapsack([[3, 2, 1], [3, 2, 1]], [1, 1, 1], 2), [[1, 1, 0], [1, 0, 1]]).tolist()
    [0, 2]
    """
    problem.as_in_the_papers("core_sizes")
    chosen = _checked(problem, solutions)
    return smallest_cores(efficiency_orders(problem), chosen)[0]


def core_of(problem: Knapsack, solution: ArrayLike) -> np.ndarray:
    """The items of a solution's smallest core, as their positions in the problem, from the most efficient to the least.

    The first is left out and the last is taken. Of equally small cores, this is the one at the lowest λ.

    >>> core_of(Knapsack([[4, 1, 2, 3], [4, 1, 2, 3]], [1, 1, 1, 1], 2), [1, 0, 1, 0]).tolist()
    [3, 2]
    """
    problem.as_in_the_papers("core_of")
    if np.shape(solution) != (len(problem.items),):
        raise InputError(
            f"solution must have a 0 or 1 for each of the {len(problem.items)} items; its shape is {np.shape(solution)}"
        )
    chosen, orders = _checked(problem, np.asarray(solution)[None]), efficiency_orders(problem)
    size, best = smallest_cores(orders, chosen)[:, 0]
    if not size:
        return np.zeros(0, np.int64)
    order = orders.at(best)
    return order[chosen[0, order].argmin() :][:size]


def _checked(problem: Knapsack, solutions: ArrayLike) -> np.ndarray:
    """The solutions as booleans. The kernels are compiled here, where Ctrl-C gets through."""
    chosen = np.asarray(solutions)
    size = len(problem.items)
    if chosen.ndim != 2 or chosen.shape[1] != size:
        raise InputError(f"solutions must have a row for each solution and {size} columns; its shape is {chosen.shape}")
    if chosen.dtype != bool and not np.isin(chosen, (0, 1)).all():
        raise InputError("solutions must hold only 0 and 1, or booleans")
    interruptibly(_compile)
    return chosen.astype(bool, copy=False)


@cache
def _compile() -> None:
    smallest_cores(efficiency_orders(Knapsack([[2, 1], [1, 2]], [1, 1], 1)), np.eye(2, dtype=bool))


def smallest_cores(orders: Orders, solutions: np.ndarray) -> np.ndarray:
    """Two rows: each solution's smallest core size, and the first order that gives it."""
    result = np.zeros((2, len(solutions)), np.int64)
    for start in range(0, len(solutions) if len(orders.first) else 0, BLOCK):
        block = solutions[start : start + BLOCK, orders.first]
        first_zero, last_one = _core_ends(block)
        result[:, start : start + BLOCK] = _sweep(
            np.ascontiguousarray(block.T, dtype=np.int8), first_zero, last_one, orders.swaps, orders.swaps_done
        )
    return result


def sizes_in_order(order: np.ndarray, solutions: np.ndarray) -> np.ndarray:
    """Each solution's core size in one order: a column of Table 1."""
    first_zero, last_one = _core_ends(solutions[:, order])
    return last_one - first_zero + 1


def items_changed(problem: Knapsack, order: np.ndarray, solution: np.ndarray) -> int:
    """|C⁻| of Table 12: the items whose value differs from the continuous solution in this order.

    A break item taken in part differs from both 0 and 1, so it counts.
    """
    weights, capacity = problem.instance.weights[0, order], problem.instance.capacity[0]
    taken = np.clip(capacity - (np.cumsum(weights) - weights), 0, weights)
    return int((taken != weights * solution[order]).sum())


def _core_ends(ordered: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    size = ordered.shape[1]
    first_zero = np.where(ordered.all(axis=1), size, ordered.argmin(axis=1))
    last_one = np.where(ordered.any(axis=1), size - 1 - ordered[:, ::-1].argmax(axis=1), -1)
    return first_zero.astype(np.int32), last_one.astype(np.int32)


@kernel
def _sweep(
    chosen: np.ndarray, first_zero: np.ndarray, last_one: np.ndarray, swaps: np.ndarray, swaps_done: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Follow each solution's first 0 and last 1 through the swaps. `chosen` has a row for each item."""
    size, count = chosen.shape
    row_at = np.arange(size)
    smallest, best_order = last_one - first_zero + np.int32(1), np.zeros(count, np.int32)
    # Most swaps are between two items that all these solutions take, or that none takes.
    takers = chosen.sum(axis=1)
    for order in range(1, len(swaps_done)):
        moved = False
        for swap in range(swaps_done[order - 1], swaps_done[order]):
            upper, lower = np.int32(swaps[swap]), np.int32(swaps[swap] + 1)
            sinking, rising = row_at[upper], row_at[lower]
            row_at[upper], row_at[lower] = rising, sinking
            if takers[sinking] + takers[rising] == 0 or takers[sinking] + takers[rising] == 2 * count:
                continue
            moved = True
            for s in range(count):
                zero, one = first_zero[s], last_one[s]
                spoils, mends = chosen[sinking, s] > chosen[rising, s], chosen[sinking, s] < chosen[rising, s]
                first_zero[s] = min(zero, upper) if spoils else (lower if mends & (zero == upper) else zero)
                last_one[s] = max(one, lower) if spoils else (upper if mends & (one == lower) else one)
        for s in range(count if moved else 0):
            core = np.int32(last_one[s] - first_zero[s] + 1)
            best_order[s] = np.int32(order) if core < smallest[s] else best_order[s]
            smallest[s] = min(smallest[s], core)
    return smallest, best_order
