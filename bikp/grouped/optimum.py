"""The optimum of a single criterion, by the same bands, within a fixed amount of work."""

import numpy as np

from bikp.exact.completions import completion_table
from bikp.exact.core import reduce_to_core
from bikp.exact.listing import Listing, list_band
from bikp.exact.model import MAX_SCORE, Model
from bikp.exact.prices import item_duals
from bikp.grouped.walk import satisfy
from bikp.monitor import Monitor

# The most table rows, and search nodes, for one band. With many ties more work seldom helps.
MAX_WORK, MAX_WORK_WITH_TIES = 1_000_000, 50_000
MANY_TIES = 24


def try_optimum(
    profits: np.ndarray, weights: np.ndarray, capacity: np.ndarray, start: np.ndarray, bound: int, monitor: Monitor
) -> tuple[np.ndarray | None, np.ndarray]:
    """A proved best solution, or None if that takes too much work; and the constraints' prices.

    Where many items have no reduced cost, a band cannot tell their subsets apart, but one of those subsets usually
    meets the bound. A walk from `start`, which need not be feasible, looks for it.
    """
    order = np.lexsort((*weights, profits))  # The search counts equal items as one if they are neighbours.
    model = Model.of_items(np.array([profits[order], np.zeros_like(profits)]), weights.take(order, axis=1), capacity)
    scale = int(MAX_SCORE / (profits.sum() + 1))
    duals = item_duals(scale * profits[order], model.weights, capacity, monitor.flag)[0].clip(0, MAX_SCORE)
    # Optimal prices value the capacity at no more than the best score. Holding all prices to that prevents overflow.
    prices = (duals * min(MAX_SCORE / np.append(1.0, duals * capacity).cumsum()[-1], 1.0)).astype(np.int64)
    prices = np.maximum(prices, len(prices) == 1)
    reduced, work = scale * profits - prices @ weights, MAX_WORK
    bound = min(bound, (prices @ capacity + np.maximum(reduced, 0).sum()) // scale)
    if (np.abs(reduced) < scale // 10**6).sum() >= MANY_TIES:
        work = MAX_WORK_WITH_TIES
        if (found := satisfy(np.vstack((-profits, weights)), np.append(-bound, capacity), start, monitor)) is not None:
            return found, prices

    best, solution, max_core = np.zeros((1, 2), np.int64), np.zeros(len(profits), bool), 8
    while best[0, 0] < bound:
        band = np.array([scale, 0, scale * (best[0, 0] + 1)])
        core, floor = reduce_to_core(model, band, prices, max_core)
        table = completion_table(core, work, monitor.flag)
        if table.last < len(core.flips):
            return None, prices
        listing = Listing(model.origin, work, work, by_reach=False)
        points, packed, finished, _ = list_band(core, table, best, None, listing, monitor.flag)
        if len(points):  # Each is better than the one before.
            best, solution[order] = points[-1:], np.unpackbits(packed[-1], count=len(profits))
        if finished:
            bound = min(bound, max(best[0, 0], (floor - 1) // scale))
        elif best[0, 0] < bound:
            return None, prices
        max_core += max_core // 4
    return solution, prices
