"""Everyday work beside HiGHS. The measurements are many and short, so they share one process."""

import warnings
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.measures import QUICK_SECONDS, describe_machine, peak_memory_mb, sampled_steps
from bikp.study.benchmarks.peers import best_reaching
from bikp.study.experiment import Experiment, Tables, timed
from bikp.support.kernel import clock


def first_criterion(problem: Knapsack) -> Knapsack:
    """The same problem without its other criteria."""
    name = problem.criteria[0]
    return Knapsack(
        problem.profits[:1],
        None if problem.capacity is None else problem.weights,
        problem.capacity,
        rules=problem.rules,
        quantities=problem.quantities,
        criteria=[name],
        minimize=[own for own in problem.minimize if own == name],
    )


def _solve_once(problem: Knapsack, **settings: Any) -> tuple[Front, float]:
    start = clock()
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # The gap tells of a run that fell short.
        front = solve(problem, threads=2, **settings)
    return front, round(clock() - start, 5)


def _attempt(problem: Knapsack, **settings: Any) -> tuple[np.ndarray, dict[str, Any]]:
    """The points, ascending, and the run's row. A quick run is timed again, since loading code can be most of it."""
    front, seconds = _solve_once(problem, **settings)
    if seconds < QUICK_SECONDS:
        front, seconds = _solve_once(problem, **settings)
    row = {
        "items": len(problem.items),
        "criteria": len(problem.criteria),
        "points": len(front),
        "complete": front.complete,
        "gap": front.gap,
        "seconds": seconds,
        "peak_memory_mb": peak_memory_mb(),
    }
    return np.unique(front.archive.points, axis=0), row


def measure_unit(case: str, seed: int) -> Tables:
    """T, the median of five runs after a first. HiGHS is loaded here, so that no later time includes that."""
    problem = load_case(case, seed)
    best_reaching(Knapsack([[1]], [1], 1), [])
    _, *times = (_solve_once(problem)[1] for _ in range(6))
    return {"summary": [{"seconds": float(np.median(times))} | describe_machine()["summary"][0]]}


def measure_optimum(case: str, seed: int, limit: float) -> Tables:
    """The first criterion alone, by us and by HiGHS under the same time limit."""
    problem = first_criterion(load_case(case, seed))
    points, row = _attempt(problem, time_limit=limit)
    (best, finished), seconds = timed(best_reaching, problem, [], limit)
    is_beaten = best is not None and bool((points < best).all())
    return {"summary": [row | {"peer_finished": finished, "peer_seconds": seconds, "beaten": is_beaten}]}


def measure_whole_front(case: str, seed: int, limit: float, steps: int, step_limit: float) -> Tables:
    """The front within a time limit, and HiGHS's time for as many points, estimated from a few of them."""
    problem = load_case(case, seed)
    points, row = _attempt(problem, time_limit=limit)
    row["rules"] = " ".join(sorted({rule.name for rule in problem.rules if rule.name}))
    if not len(points):
        return {"summary": [row | {"sampled_steps": 0, "finished_steps": 0, "peer_seconds": np.nan, "beaten": False}]}
    bounds, ours = sampled_steps(points, steps)
    answers, times = zip(*(timed(best_reaching, problem, bound, step_limit) for bound in bounds), strict=True)
    row |= {
        "sampled_steps": len(bounds),
        "finished_steps": sum(finished for _, finished in answers),
        "peer_seconds": len(points) * np.mean(times),
        "beaten": any(best is not None and best > own for (best, _), own in zip(answers, ours, strict=True)),
    }
    return {"summary": [row]}


def measure_proof(case: str, seed: int, max_gap: float, limit: float) -> Tables:
    """The time to prove `max_gap`, or the gap that is proved within the time limit."""
    return {"summary": [_attempt(load_case(case, seed), max_gap=max_gap, time_limit=limit)[1]]}


UNIT = Experiment("everyday_unit", measure_unit, workers=1, local=True)
OPTIMA = Experiment("everyday_optima", measure_optimum, workers=1, local=True)
WHOLE_FRONTS = Experiment("everyday_fronts", measure_whole_front, workers=1, local=True)
LINKED_FRONTS = Experiment("everyday_linked", measure_whole_front, workers=1, local=True)
PROOFS = Experiment("everyday_proofs", measure_proof, workers=1, local=True)
LARGE = Experiment("everyday_large", measure_proof, workers=1, local=True)
