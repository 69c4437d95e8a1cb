"""Experiments on the reasons that the scatter search paper gives for its design and for its results."""

import numpy as np
from scipy.optimize import linprog

from bikp.scatter import bcss, quality, random_instance
from bikp.scatter.instances import CAPACITY_RATIO
from bikp.scatter.multipliers import best_surrogate
from bikp.study.experiment import Experiment, Tables
from bikp.study.scatter.inputs import edit_mark
from bikp.study.scatter.measure import ITERATIONS, REFERENCE_SIZE
from bikp.support.archive import Archive, non_dominated
from bikp.support.instance import Instance
from bikp.support.monitor import Monitor

# Where along a front its distance to the linear relaxation is measured. Each place costs a linear program.
PLACES = np.array([0.1, 0.3, 0.5, 0.7, 0.9])


def measure_repair(
    size: int, constraints: int, index: int, seed: int, norm: str, capacity_ratio: float = CAPACITY_RATIO
) -> Tables:
    """Each repair on one instance, against the same frontier: straight after improvement, and after the search."""
    instance = random_instance(size, constraints, index, seed, capacity_ratio=capacity_ratio).instance
    surrogate, monitor = best_surrogate(instance, norm=norm), Monitor()
    rows = []
    for repair in bcss.REPAIRS:
        initial = bcss.improvement_method(instance, surrogate, bcss.diversification_method(surrogate), monitor, repair)
        first = non_dominated([initial]).points
        last = bcss.search(instance, initial, ITERATIONS, REFERENCE_SIZE, monitor).points
        rows.append(
            {
                "repair": repair,
                "initial_gap": quality.gaps(first, surrogate.frontier.points).mean(),
                "gap_mean": quality.gaps(last, surrogate.frontier.points).mean(),
                "hypervolume_ratio": quality.hypervolume(last) / quality.hypervolume(surrogate.frontier.points),
            }
            | edit_mark()
        )
    return {"summary": rows}


def measure_causes(
    size: int, constraints: int, index: int, seed: int, norm: str, capacity_ratio: float = CAPACITY_RATIO
) -> Tables:
    """What BCSS's gap consists of, where its points come from, and what it reaches from random solutions."""
    instance = random_instance(size, constraints, index, seed, capacity_ratio=capacity_ratio).instance
    surrogate, monitor = best_surrogate(instance, norm=norm), Monitor()
    frontier, trials = surrogate.frontier.points, list(bcss.diversification_method(surrogate))
    initial = non_dominated([bcss.improvement_method(instance, surrogate, iter(trials), monitor)])
    final = bcss.search(instance, initial, ITERATIONS, REFERENCE_SIZE, monitor)
    sampled = final.points[(PLACES * len(final.points)).astype(int)]
    gaps = quality.gaps(sampled, frontier)
    true_gaps = np.array([quality.gaps(point[None], relaxed_point(instance, point)[None])[0] for point in sampled])
    reference = bcss.reference_set_update_method(initial, REFERENCE_SIZE).packed
    at_random = np.random.default_rng([seed, size, constraints, index]).random((len(trials), size)) < 0.5
    unguided = bcss.improvement_method(instance, surrogate, iter(at_random), monitor)
    unguided = bcss.search(instance, unguided, ITERATIONS, REFERENCE_SIZE, monitor)
    summary = {
        # The solver's last digits vary between versions.
        "looseness": round((gaps - true_gaps).mean(), 4),
        "least_looseness": round((gaps - true_gaps).min(), 4),
        "true_gap": round(true_gaps.mean(), 4),
        "gap_mean": quality.gaps(final.points, frontier).mean(),
        "random_start_gap": quality.gaps(unguided.points, frontier).mean(),
        "initial_points": len(initial.points),
        "points": len(final.points),
        "pair_distance": np.bitwise_count(reference[1:] ^ reference[:-1]).sum() / max(len(reference) - 1, 1),
        "improvable": improvable(instance, final),
    }
    return {"summary": [summary | edit_mark()]}


def relaxed_point(instance: Instance, point: np.ndarray) -> np.ndarray:
    """Where the diagonal through a feasible point leaves the linear relaxation, with all of its constraints."""
    rows = np.vstack((instance.weights, -instance.profits))
    step = np.append(np.zeros(len(instance.capacity)), [1, 1])
    result = linprog(
        np.append(np.zeros(instance.size), -1),
        np.column_stack((rows, step)),
        np.append(instance.capacity, -point),
        bounds=[(0, 1)] * instance.size + [(0, None)],
    )
    return point + result.x[-1]


def improvable(instance: Instance, archive: Archive) -> float:
    """The share of the solutions that have room for one more item."""
    weights = instance.weights_by_item()
    solutions = archive.solutions(instance.size)
    return float(
        np.mean([(weights[~x] <= instance.capacity - weights[x].sum(axis=0)).all(axis=1).any() for x in solutions])
    )


REPAIRS = Experiment("repairs", measure_repair, lambda summary: summary.head(1))
CAUSES = Experiment("causes", measure_causes, lambda summary: summary.head(1))
EXPERIMENTS = [REPAIRS, CAUSES]
