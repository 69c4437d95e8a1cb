"""The paper's own way through λ, by a small step ε past each crossing, to compare with our exact one."""

import numpy as np

from bikp.cores.orders import Orders
from bikp.knapsack import Knapsack

# Efficiencies this close count as equal, as they must in floating point.
TIE = 1e-9


def stepped_orders(orders: Orders, step: float) -> Orders:
    """Without the orders that end within one step of a crossing."""
    kept = [0]
    while (share := orders.breakpoints[kept[-1] + 1] + step) < 1:
        kept.append(int(np.searchsorted(orders.breakpoints, share, "right")) - 1)
    return orders._replace(swaps_done=orders.swaps_done[kept], breakpoints=np.append(orders.breakpoints[kept], 1.0))


def stepped_dantzig(problem: Knapsack, step: float) -> np.ndarray:
    """Steps 1 to 8 of Section 2: the Dantzig solutions, rounded down. Weights must be positive, and not all fit."""
    weights, capacity = problem.weights, problem.capacity
    at_1, at_0 = problem.profits / weights
    slopes, share = at_1 - at_0, step  # The step also breaks the ties at λ = 0.
    chosen, tied, solutions = np.zeros(len(weights), bool), np.arange(len(weights)), []
    while True:
        chosen[tied] = False
        order = tied[np.argsort(-(at_0 + share * slopes)[tied], kind="stable")]
        whole = np.searchsorted(np.cumsum(weights[order]), capacity - weights[chosen].sum(), "right")
        chosen[order[:whole]], pivot = True, order[whole]
        solutions.append(chosen.copy())
        with np.errstate(divide="ignore", invalid="ignore"):
            crossings = (at_0 - at_0[pivot]) / (slopes[pivot] - slopes)
        if (crossing := crossings[crossings > share + TIE].min(initial=1)) >= 1:
            return np.array(solutions)
        efficiencies = at_0 + crossing * slopes
        tied, share = np.flatnonzero(np.abs(efficiencies - efficiencies[pivot]) < TIE), crossing + step
