"""Gomes da Silva, Clímaco and Figueira (2004): scatter search for problems with several constraints."""

import numpy as np
from numpy.typing import ArrayLike

from bikp.knapsack import Knapsack
from bikp.scatter.bcss import diversification_method
from bikp.scatter.instances import example_1, random_instance, zitzler_thiele_instance
from bikp.scatter.multipliers import NORM, Surrogate, best_surrogate, subgradient_path, surrogate_for

__all__ = [
    "diversification_method",
    "example_1",
    "multiplier_path",
    "random_instance",
    "surrogate",
    "zitzler_thiele_instance",
]


def surrogate(problem: Knapsack, multipliers: ArrayLike | None = None) -> Surrogate:
    """The surrogate relaxation for these multipliers, or for those that BCSS chooses."""
    instance = problem.as_in_the_papers("the surrogate relaxation")
    if multipliers is None:
        return best_surrogate(instance)
    return surrogate_for(instance, np.asarray(multipliers, dtype=float))


def multiplier_path(
    problem: Knapsack, iterations: int = 50, rule: int = 2, norm: str = NORM
) -> tuple[np.ndarray, np.ndarray]:
    """The multipliers u at each iteration under step Rule 1 or 2, and h(u)."""
    return subgradient_path(problem.as_in_the_papers("the surrogate relaxation"), iterations, rule, norm=norm)
