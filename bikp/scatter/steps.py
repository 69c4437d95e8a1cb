"""The steps of BCSS one at a time, on a user's problem. A solution is a row with a truth value for each item."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from bikp.knapsack import Knapsack
from bikp.scatter import bcss
from bikp.scatter.multipliers import NORM, Surrogate, best_surrogate, subgradient_path, surrogate_for
from bikp.support.archive import Archive, joined, non_dominated
from bikp.support.errors import InputError
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice, check_count


def surrogate(problem: Knapsack, multipliers: ArrayLike | None = None, norm: str = NORM) -> Surrogate:
    """The surrogate relaxation for these multipliers, or for those that BCSS chooses under this `norm`.

    >>> from bikp.scatter import example_1
    >>> surrogate(example_1(), [0.25, 0.25, 0.25, 0.25]).weights[:3].tolist()
    [47.5, 34.0, 70.0]
    """
    instance = problem.as_in_the_papers("the surrogate relaxation")
    if multipliers is None:
        return best_surrogate(instance, norm=norm)
    return surrogate_for(instance, np.asarray(multipliers, dtype=float))


def multiplier_path(
    problem: Knapsack, iterations: int = 50, rule: int = 2, norm: str = NORM
) -> tuple[np.ndarray, np.ndarray]:
    """The multipliers u at each iteration under step Rule 1 or 2, and h(u).

    >>> from bikp.scatter import example_1
    >>> multipliers, scores = multiplier_path(example_1(), iterations=3)
    >>> multipliers[0].tolist(), len(scores)
    ([0.25, 0.25, 0.25, 0.25], 3)
    """
    return subgradient_path(problem.as_in_the_papers("the surrogate relaxation"), iterations, rule, norm=norm)


def improve(
    problem: Knapsack, relaxation: Surrogate, trials: Iterable[ArrayLike], repair: str = bcss.REPAIR
) -> np.ndarray:
    """Section 3.2: each trial solution, repaired and refilled for the first criterion, and then for the second.

    >>> from bikp.scatter import example_1
    >>> problem = example_1()
    >>> everything = [True] * 10
    >>> [np.flatnonzero(x).tolist() for x in improve(problem, surrogate(problem), [everything])]
    [[1, 3, 8, 9], [2, 5, 6, 9]]
    """
    instance = problem.as_in_the_papers("improve")
    check_choice(repair, "repair", bcss.REPAIRS)
    if len(relaxation.weights) != instance.size:
        raise InputError(f"the relaxation has {len(relaxation.weights)} items, and the problem {instance.size}")
    improved = bcss.improvement_method(instance, relaxation, iter(_rows(instance, trials)), Monitor(), repair)
    return improved.solutions(instance.size)


def reference_set(problem: Knapsack, solutions: Iterable[ArrayLike], size: int = 30) -> np.ndarray:
    """Section 3.3: up to `size` of the solutions that no other dominates, spread by their Hamming distance.

    >>> problem = Knapsack([[3, 1, 1], [1, 3, 1]], [1, 1, 1], 1)
    >>> reference_set(problem, np.eye(3)).astype(int).tolist()
    [[0, 1, 0], [1, 0, 0]]
    """
    instance = problem.as_in_the_papers("reference_set")
    check_count(size, "size")
    archive = non_dominated([Archive.of(instance, _rows(instance, solutions))])
    return bcss.reference_set_update_method(archive, size).solutions(instance.size)


def combine(problem: Knapsack, first: ArrayLike, second: ArrayLike) -> np.ndarray:
    """Section 3.5: the best exchanges of two items from each solution toward the other. All fit, and some may repeat.

    >>> problem = Knapsack([[3, 1, 2], [1, 3, 2]], [1, 1, 1], 1)
    >>> np.unique(combine(problem, [1, 0, 0], [0, 1, 0]), axis=0).astype(int).tolist()
    [[0, 0, 1], [0, 1, 0], [1, 0, 0]]
    """
    instance = problem.as_in_the_papers("combine")
    solutions = _rows(instance, [first, second])
    if (solutions @ instance.weights.T > instance.capacity).any():
        raise InputError("one of the solutions exceeds a capacity; `improve` repairs it")
    pair = Archive.of(instance, solutions)
    richest_first = np.argsort(-instance.profits, axis=1, kind="stable")
    found = bcss.combination_method(instance, instance.weights_by_item(), richest_first, pair, Monitor())
    return joined(found).solutions(instance.size)


def _rows(instance: Instance, solutions: Iterable[ArrayLike]) -> np.ndarray:
    rows = [np.asarray(solution) for solution in solutions]
    if not rows or any(row.shape != (instance.size,) or not np.isin(row, (0, 1)).all() for row in rows):
        raise InputError(f"expected one or more solutions, each with a 0 or a 1 for each of the {instance.size} items")
    return np.array(rows, bool)
