"""The paper's integer program (Definition 1), with a variable for each item in each knapsack."""

from collections.abc import Callable

import numpy as np

from bikp.grouped.linear import LinearSelector
from bikp.grouped.problem import GroupedInstance, Outcome, tighter_bound
from bikp.support.monitor import Monitor
from bikp.support.trust import MAX_TRUSTED, MAX_UNTRUSTED, coarsened, common_unit, is_met, is_trusted

Watch = Callable[[np.ndarray, int, bool], None]


def solve_assignment_model(
    instance: GroupedInstance, monitor: Monitor, start: np.ndarray | None = None, watch: Watch | None = None
) -> Outcome:
    """IP-GMKP on HiGHS, from a feasible `start`. A solution that fails the check in integers is discarded.

    `watch` hears of each packing, even such a one, and of each bound and whether it is doubted.
    """
    # Rounded to the side that allows more, any weights are small enough for a proof. That is worth a try.
    can_prove = is_trusted(instance.rewards // common_unit(instance.rewards))
    runs = [_solve(instance, MAX_TRUSTED if can_prove else MAX_UNTRUSTED, monitor, start, watch)]
    was_rounded = can_prove and not is_trusted(*(weights for weights, _ in instance.resources))
    if was_rounded and not instance.fits(runs[0].packing):
        runs.append(_solve(instance, MAX_UNTRUSTED, monitor, start, watch))
    packing = runs[-1].packing if instance.fits(runs[-1].packing) else instance.least()
    reward, proved, doubted = instance.reward(packing), LinearSelector(instance).bound, None
    for run in runs:
        if run.bound >= reward and run.is_doubted:
            doubted = run.bound
        elif run.bound >= reward:
            proved = min(proved, run.bound)
    bound, is_doubted = tighter_bound(reward, proved, doubted)
    is_finished = reward == bound or (doubted is not None and is_met(doubted, reward))
    return Outcome(packing, bound, not is_finished, is_doubted)


def _solve(
    instance: GroupedInstance, largest: int, monitor: Monitor, start: np.ndarray | None, watch: Watch | None
) -> Outcome:
    """HiGHS's own answer, unchecked, with the weights rounded to at most `largest`."""
    from bikp.support.highs import Model

    size, count, groups = len(instance.weights), len(instance.capacities), instance.groups
    # Columns: x_ij, knapsack by knapsack, then z_l. Rows: constraints (2) for each resource, then (3), then `apart`.
    knapsacks, items = np.indices((count, size)).reshape(2, -1)
    places, ones, first = np.arange(count * size), np.ones(count * size), count * len(instance.resources)
    weights, capacities = zip(*(coarsened(*resource, largest) for resource in instance.resources), strict=True)
    blocks = [(k * count + knapsacks, places, own[items]) for k, own in enumerate(weights)]
    blocks += [(first + items, places, ones), (first + np.arange(size), len(places) + groups, -np.ones(size))]
    shared = count * len(instance.rewards) * instance.apart
    blocks += [(first + size + count * groups[items] + knapsacks, places, ones)] * instance.apart
    rows, columns, values = map(np.concatenate, zip(*blocks, strict=True))
    lower = np.r_[np.full(first, -np.inf), np.zeros(size), np.full(shared, -np.inf)]
    upper = np.concatenate((*capacities, np.zeros(size), np.ones(shared)))
    upper[upper >= np.bincount(rows, np.maximum(values, 0), len(upper))] = np.inf  # It cannot bind: see `Model`.
    unit = common_unit(instance.rewards)
    model = Model(np.append(0 * ones, instance.rewards // unit), 1, (rows, columns, values), lower, upper)
    for group in np.flatnonzero(instance.required).tolist():
        model.changeColBounds(len(places) + group, 1, 1)
    if start is not None:
        model.start_from(np.append(start[items] == knapsacks, instance.chosen(start)))

    def report(solution: np.ndarray | None, bound: int) -> np.ndarray:
        packing = instance.nothing()
        if solution is not None:
            placed = solution[: len(places)] > 0.5
            packing[items[placed]] = knapsacks[placed]
        if watch:
            watch(packing, *model.cautious(bound * unit))
        return packing

    packing = report(model.maximise(monitor, watch=watch and report), model.bound)
    bound, is_doubted = model.cautious(model.bound * unit)
    return Outcome(packing, bound, not model.solved, is_doubted)
