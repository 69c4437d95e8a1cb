"""Measurements for what the paper says in words, for its propositions, and for where its tables differ from ours.

Those whose `seed` may be left out then take the authors' instances.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise, product

import numpy as np

from bikp import cores
from bikp.cores.stepping import stepped_dantzig, stepped_orders
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.study.cores.measure import HALF, edit_mark, instance
from bikp.study.experiment import Experiment, Tables

TIE = 1e-9  # A margin of linear program (9) that is this near to zero is zero.


def measure_rounding(kind: int, size: int, index: int, seed: int | None = None) -> Tables:
    """The efficient solutions when half of an odd total weight is rounded down, and up."""
    problem = instance(kind, size, index, seed)
    total = int(problem.weights.sum())
    capacities = {"rounded_down": total // 2, "rounded_up": (total + 1) // 2}
    counts = {
        capacity: len(solve(Knapsack(problem.profits, problem.weights, capacity), all_solutions=True, threads=1))
        for capacity in set(capacities.values())
    }
    return {"summary": [{name: counts[capacity] for name, capacity in capacities.items()}]}


def measure_stepping(
    kind: int, size: int, index: int, step: float, seed: int | None = None, capacity_ratio: float = HALF
) -> Tables:
    """The supported solutions when λ moves by the paper's small step, and when only the hull's vertices count."""
    problem = instance(kind, size, index, seed, capacity_ratio)
    front = solve(problem, all_solutions=True, threads=1)
    supported = cores.is_supported(front)
    solutions, points = front.solutions[supported], front.points[supported]
    rounded = {solution.tobytes() for solution in stepped_dantzig(problem, step)}
    sizes = cores.smallest_cores(stepped_orders(cores.efficiency_orders(problem), step), solutions)[0]
    hull = np.unique(points, axis=0)
    (across, down) = np.diff(hull, axis=0).T
    inside_an_edge = hull[1:-1, 0][across[:-1] * down[1:] == across[1:] * down[:-1]]
    summary = {
        "solutions": len(front),
        "supported": len(solutions),
        "dantzig_supported": sum(solution.tobytes() in rounded for solution in solutions),
        "core_total": sizes.sum(),
        "largest_core": sizes.max(),
        "at_vertices": (~np.isin(points[:, 0], inside_an_edge)).sum(),
        "empty_core": (sizes == 0).sum(),
    }
    return {"summary": [summary]}


def measure_margins(kind: int, size: int, index: int, others: int, seed: int | None = None) -> Tables:
    """Proposition 2's criterion on every supported solution, and on the `others` with the smallest cores."""
    problem = instance(kind, size, index, seed)
    front = solve(problem, all_solutions=True, threads=1)
    supported = cores.is_supported(front)
    sizes = cores.smallest_cores(cores.efficiency_orders(problem), front.solutions)[0]
    rising = np.lexsort((*front.archive.packed.T, sizes))
    nearest = rising[~supported[rising]][:others]

    def separable(solutions: np.ndarray) -> int:
        return sum(cores.separation(problem, solution)[0] > -TIE for solution in solutions)

    summary = {
        "supported": supported.sum(),
        "supported_separable": separable(front.solutions[supported]),
        "supported_empty_core": (sizes[supported] == 0).sum(),
        "others_tried": len(nearest),
        "others_separable": separable(front.solutions[nearest]),
    }
    return {"summary": [summary | edit_mark(kind, seed)]}


def measure_capacity(kind: int, size: int, index: int, seed: int, percent: int) -> Tables:
    """The efficient solutions when the capacity is this percentage of the total weight."""
    profits, weights, _ = cores.random_instance(kind, size, index, seed).instance
    problem = Knapsack(profits, weights[0], weights.sum() * percent // 100)
    return {"summary": [{"solutions": len(solve(problem, all_solutions=True, threads=1))} | edit_mark(kind, seed)]}


def measure_one_criterion(kind: int, size: int, index: int, seed: int) -> Tables:
    """The core of each criterion's own optimum in its own order, beside the mean bi-criteria core."""
    problem = cores.random_instance(kind, size, index, seed)
    front, orders = solve(problem, all_solutions=True, threads=1), cores.efficiency_orders(problem)
    own_orders = orders.at(len(orders.swaps_done) - 1), orders.first
    single = [
        cores.sizes_in_order(order, front.solutions[values == values.max()]).min()
        for order, values in zip(own_orders, front.points.T, strict=True)
    ]
    summary = {
        "one_criterion": np.mean(single),
        "two_criteria": cores.smallest_cores(orders, front.solutions)[0].mean(),
    }
    return {"summary": [summary | edit_mark(kind, seed)]}


def measure_propositions(kind: int, size: int, index: int, seed: int) -> Tables:
    """Both sides of Propositions 1 to 3 on a tiny instance: the package's, and one by enumeration in fractions."""
    problem = cores.random_instance(kind, size, index, seed)
    front, orders = solve(problem, all_solutions=True, threads=1), cores.efficiency_orders(problem)
    dantzig, sizes = cores.dantzig_solutions(problem), cores.smallest_cores(orders, front.solutions)[0]
    margins = np.array([cores.separation(problem, solution)[0] for solution in front.solutions])
    rounded = cores.is_dantzig(front)
    at_starts = np.searchsorted(orders.breakpoints, dantzig.breakpoints[:-1] + TIE) - 1
    by_dantzig_orders = np.min([cores.sizes_in_order(orders.at(k), front.solutions) for k in at_starts], axis=0)
    summary = {
        "intervals": len(orders.swaps_done),
        "dantzig": len(np.unique(dantzig.points.round(6), axis=0)),
        **_enumerated(problem),
        "positive": (margins > TIE).sum(),
        "positive_and_empty": ((margins > TIE) & rounded & (sizes == 0)).sum(),
        "negative": (margins < -TIE).sum(),
        "negative_and_not_empty": ((margins < -TIE) & ~rounded & (sizes >= 2)).sum(),
        "solutions": len(front),
        "overestimated": (by_dantzig_orders > sizes).sum(),
    }
    return {"summary": [summary | edit_mark(kind, seed)]}


def _enumerated(problem: Knapsack) -> dict[str, int]:
    """The distinct orders, the relaxation's efficient vertices, and whether lines coincide or three of them meet."""
    (first, second), weights = problem.instance.profits.tolist(), problem.instance.weights[0].tolist()
    lines = [(Fraction(b, w), Fraction(a - b, w)) for a, b, w in zip(first, second, weights, strict=True)]
    crossings = {(b[0] - a[0]) / (a[1] - b[1]) for a, b in combinations(lines, 2) if a[1] != b[1]}
    ends = sorted({Fraction(0), Fraction(1)} | {share for share in crossings if 0 < share < 1})
    middles = [(low + high) / 2 for low, high in pairwise(ends)]

    def efficiencies(share: Fraction) -> list[Fraction]:
        return [start + share * slope for start, slope in lines]

    orders = {tuple(sorted(range(len(lines)), key=efficiencies(share).__getitem__)) for share in middles}
    images = {
        vertex: (np.dot(vertex, first), np.dot(vertex, second))
        for vertex in _vertices(weights, int(problem.instance.capacity[0]))
    }
    efficient = set()
    for share in middles + ends[1:-1]:
        scores = {vertex: share * z1 + (1 - share) * z2 for vertex, (z1, z2) in images.items()}
        best = max(scores.values())
        efficient |= {vertex for vertex, score in scores.items() if score == best}
    tied = len(set(lines)) < len(lines) or any(max(Counter(efficiencies(share)).values()) > 2 for share in ends)
    return {"orders": len(orders), "extreme": len(efficient), "tied": int(tied)}


def _vertices(weights: list[int], capacity: int) -> Iterator[tuple]:
    """Of the relaxation, where the knapsack is full: whole items, and a part of at most one more."""
    for taken in product((0, 1), repeat=len(weights)):
        room = capacity - int(np.dot(taken, weights))
        for item, weight in enumerate(weights):
            if not taken[item] and 0 <= room < weight:
                yield (*taken[:item], Fraction(room, weight), *taken[item + 1 :])


ROUNDING = Experiment("rounding", measure_rounding)
STEPPING = Experiment("stepping", measure_stepping)
MARGINS = Experiment("margins", measure_margins, lambda summary: summary.head(1))
CAPACITIES = Experiment("capacities", measure_capacity)
ONE_CRITERION = Experiment("one_criterion", measure_one_criterion)
PROPOSITIONS = Experiment("propositions", measure_propositions, lambda summary: summary.groupby("kind").head(1))
EXPERIMENTS = [ROUNDING, STEPPING, MARGINS, CAPACITIES, ONE_CRITERION, PROPOSITIONS]
