"""Everyday work beside its peers. The measurements are many and short, so they share one process."""

import warnings
from typing import Any

import numpy as np

from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.solve import solve
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.measures import QUICK_SECONDS, beside_peer, describe_machine, peak_memory_mb
from bikp.study.benchmarks.peers import DoesNotApply, merged_points
from bikp.study.benchmarks.programs import Program, on_highs, race, solvers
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
    """T, the median of five runs after a first. The peers are loaded here, so that no later time includes that."""
    problem, peers = load_case(case, seed), " and ".join(solvers())
    _, *times = (_solve_once(problem)[1] for _ in range(6))
    return {"summary": [{"seconds": float(np.median(times)), "peers": peers} | describe_machine()["summary"][0]]}


def measure_optimum(case: str, seed: int, limit: float, max_gap: float = 0.0) -> Tables:
    """The first criterion alone, by us and by the peers under the same limits."""
    problem = first_criterion(load_case(case, seed))
    points, row = _attempt(problem, time_limit=limit, max_gap=max_gap)
    result = race([Program.of(problem)], limit, max_gap)
    (best,), ((_, finished),) = result.bests, result.answers
    is_beaten = best is not None and bool((points < best).all())
    return {"summary": [row | result.columns() | {"peer_finished": finished, "beaten": is_beaten}]}


def _whole_front(problem: Knapsack, limit: float, steps: int, step_limit: float) -> tuple[np.ndarray, dict[str, Any]]:
    points, row = _attempt(problem, time_limit=limit)
    row["rules"] = " ".join(sorted({rule.name for rule in problem.rules if rule.name}))
    if len(points):
        row |= beside_peer(problem, points, steps, step_limit)
    else:
        row |= {"peer": None, "peer_seconds": np.nan, "highs_seconds": np.nan, "sampled_steps": 0, "finished_steps": 0}
    return points, row | {"beaten": bool(row.get("disagreeing_steps"))}


def measure_whole_front(case: str, seed: int, limit: float, steps: int, step_limit: float) -> Tables:
    """The front within a time limit, and the peer's time for as many points, estimated from a few of them."""
    return {"summary": [_whole_front(load_case(case, seed), limit, steps, step_limit)[1]]}


def measure_ends(case: str, seed: int, limit: float, steps: int, step_limit: float) -> Tables:
    """The same; and whether HiGHS proves the best of each criterion in half the time limit, and the front has them."""
    problem = load_case(case, seed)
    points, row = _whole_front(problem, limit, steps, step_limit)
    deadline, proved, held = clock() + limit / 2, 0, 0
    for criterion in range(len(problem.criteria)):
        best, finished = on_highs(Program.of(problem, criterion=criterion), max(deadline - clock(), 0))
        if finished and best is not None:
            proved, held = proved + 1, held + bool((points[:, criterion] >= best).any())
    return {"summary": [row | {"ends_proved": proved, "ends_held": held}]}


def measure_merge(case: str, seed: int, limit: float, max_states: int) -> Tables:
    """The front by plain merging, timed the second time; and ours, if merging applies and does not give up."""
    problem = load_case(case, seed)
    try:
        merged = merged_points(problem, max_states)
    except DoesNotApply:
        return {"summary": [{"merging": "does not apply"}]}
    if merged is None:
        return {"summary": [{"merging": "gave up"}]}
    _, seconds = timed(merged_points, problem, max_states)
    points, row = _attempt(problem, time_limit=limit)
    row |= {"merge_seconds": seconds, "same_points": np.array_equal(points, merged)}
    return {"summary": [{"merging": "finished"} | row]}


def measure_proof(case: str, seed: int, max_gap: float, limit: float) -> Tables:
    """The time to prove `max_gap`, or the gap that is proved within the time limit."""
    return {"summary": [_attempt(load_case(case, seed), max_gap=max_gap, time_limit=limit)[1]]}


UNIT = Experiment("everyday_unit", measure_unit, workers=1, local=True)
OPTIMA = Experiment("everyday_optima", measure_optimum, workers=1, local=True)
WHOLE_FRONTS = Experiment("everyday_fronts", measure_whole_front, workers=1, local=True)
LINKED_FRONTS = Experiment("everyday_linked", measure_whole_front, workers=1, local=True)
PROOFS = Experiment("everyday_proofs", measure_proof, workers=1, local=True)
LARGE = Experiment("everyday_large", measure_proof, workers=1, local=True)
MERGES = Experiment("everyday_merges", measure_merge, workers=1, local=True)
QUANTITIES = Experiment("everyday_quantities", measure_ends, workers=1, local=True)
CIRCLES = Experiment("everyday_circles", measure_proof, workers=1, local=True)
COVERS = Experiment("everyday_covers", measure_optimum, workers=1, local=True)
