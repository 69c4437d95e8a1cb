"""Time and memory beside peers. Each measurement has a fresh process, and the machine to itself."""

import multiprocessing
import platform
import re
import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from bikp import grouped
from bikp.assign import assign
from bikp.front import Front
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.plan import Plan
from bikp.grouped.problem import GroupedKnapsack
from bikp.knapsack import Knapsack
from bikp.scatter.quality import hypervolume
from bikp.solve import solve
from bikp.study.benchmarks.families import load_case, load_grouped_case, published_points
from bikp.study.benchmarks.peers import cp_sat_plan, nsga_points
from bikp.study.benchmarks.programs import Program, race
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.origin import processor
from bikp.support.cpus import usable_cores
from bikp.support.kernel import clock
from bikp.support.monitor import Monitor

REPEAT_SECONDS, QUICK_SECONDS, LONG_SECONDS = 1, 0.5, 5
# A step that a peer has not finished by then counts as this long, which understates its time.
STEP_SECONDS = 30


def describe_machine() -> Tables:
    machine = f"{processor()}, {usable_cores()} cores, Python {platform.python_version()}"
    return {"summary": [{"machine": machine}]}


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """The result, and the process's peak memory in MB, interpreter and libraries included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, function, *arguments).result()


def _with_peak_memory(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    return function(*arguments), peak_memory_mb()


def peak_memory_mb() -> int:
    """The most that this process has held so far."""
    status = Path("/proc/self/status")
    # On Linux ru_maxrss includes the parent's peak.
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return int(peak[1]) // 1024
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset // 1024**2
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024 ** (2 if sys.platform == "darwin" else 1)


def _warm_timing(problem: Knapsack, **settings: Any) -> tuple[Front, float]:
    """The median of repeated runs. A long first run stands alone, less what it spent compiling."""
    times: list[float] = []
    start = clock()
    front = solve(problem, **settings)
    if (first := clock() - start) > LONG_SECONDS:
        return front, round(first, 3)
    while sum(times) < REPEAT_SECONDS and len(times) < 9:
        front, seconds = timed(solve, problem, **settings)
        times.append(seconds)
    return front, float(np.median(times))


def _our_front(problem: Knapsack, threads: int, unpack: bool) -> tuple[np.ndarray, bool, int, float]:
    front, seconds = _warm_timing(problem, threads=threads)
    digest = zlib.crc32(np.ascontiguousarray(front.solutions if unpack else front.archive.packed).data)
    return np.unique(front.archive.points, axis=0), front.complete, digest, seconds


def sampled_steps(points: np.ndarray, steps: int) -> tuple[list[list[int]], list[int]]:
    """A sample of the integer programs, one for each point, that any method built on them needs. Each checks a point.

    With two criteria it is an ε-constraint step: just above one of our points, the best must be the next. With more,
    the best first criterion that reaches our point in the others must be ours. Returns each one's bounds and that best.
    """
    # The middles of equal stretches of the front.
    sampled = np.unique(((np.arange(steps) + 0.5) * (len(points) - 1) / steps).astype(int))
    has_steps = points.shape[1] == 2 and len(points) > 1
    bounds = points[sampled + 1, 1:] + 1 if has_steps else points[sampled, 1:]
    return bounds.tolist(), points[sampled, 0].tolist()


def beside_peer(problem: Knapsack, points: np.ndarray, steps: int, step_limit: float) -> dict[str, Any]:
    """The peer's time for as many points, estimated from a few of them; and whether it agrees on those."""
    bounds, ours = sampled_steps(points, steps)
    result = race([Program.of(problem, bound) for bound in bounds], step_limit)
    checks = zip(result.answers, ours, strict=True)
    return result.columns(len(points) / len(bounds)) | {
        "sampled_steps": len(bounds),
        "finished_steps": sum(finished for _, finished in result.answers),
        "disagreeing_steps": result.beats(ours),
        # Our solutions are exact, so a worse or an infeasible "optimum" shows the peer's tolerances.
        "peer_misses": sum(finished and (best is None or best < own) for (best, finished), own in checks),
    }


def _measure(case: str, steps: int, seed: int, in_full: bool) -> Tables:
    problem, published = load_case(case, seed), published_points(case)
    (points, complete, digest, seconds), memory = in_fresh_process(_our_front, problem, 2, in_full)
    row = {
        "items": len(problem.items),
        "constraints": len(problem.resources),
        "points": len(points),
        "complete": complete,
        "equals_published": None if published is None else np.array_equal(points, published),
        "two_threads_seconds": seconds,
        "memory_mb": memory,
    }
    if in_full or seconds < QUICK_SECONDS:
        (_, _, other_digest, seconds), _ = in_fresh_process(_our_front, problem, 1, in_full)
        row |= {"same_on_two_threads": digest == other_digest, "one_thread_seconds": seconds}
    if steps and len(points) > 1:
        peer, memory = in_fresh_process(beside_peer, problem, points, steps, STEP_SECONDS)
        row |= peer | {"peer_memory_mb": memory}
    return {"summary": [row]}


def measure_front(case: str, steps: int, seed: int) -> Tables:
    """The exact front on one thread and two, with its solutions unpacked, and `steps` programs on the peers."""
    return _measure(case, steps, seed, in_full=True)


def measure_family(case: str, steps: int, seed: int) -> Tables:
    """The same with the solutions left packed, and on one thread only if it is quick."""
    return _measure(case, steps, seed, in_full=False)


def _with_gap(problem: Knapsack, max_gap: float, limit: float | None) -> dict[str, Any]:
    front, seconds = _warm_timing(problem, max_gap=max_gap, time_limit=limit, threads=2)
    return {"points": len(front), "gap": front.gap, "seconds": seconds}


def measure_gap(case: str, max_gap: float, limit: float | None, seed: int) -> Tables:
    """The time to prove `max_gap`, or the gap that is proved within the time limit."""
    row, memory = in_fresh_process(_with_gap, load_case(case, seed), max_gap, limit)
    return {"summary": [row | {"memory_mb": memory}]}


def _beside_nsga3(problem: Knapsack, generations: int, max_gap: float, seed: int) -> dict[str, float]:
    front, seconds = _warm_timing(problem, max_gap=max_gap, threads=2)
    nsga_points(problem, 2, seed)
    points, peer_seconds = timed(nsga_points, problem, generations, seed)
    ours, theirs = (moocore.hypervolume(own, ref=0, maximise=True) for own in (front.points, points))
    return {"points": len(front), "seconds": seconds, "peer_seconds": peer_seconds, "hypervolume_ratio": ours / theirs}


def measure_evolution(case: str, generations: int, max_gap: float, seed: int) -> Tables:
    """A front within `max_gap` beside NSGA-III's. Hypervolumes are from the origin."""
    return {"summary": [in_fresh_process(_beside_nsga3, load_case(case, seed), generations, max_gap, seed)[0]]}


def _attempt(problem: Knapsack, limit: float) -> dict[str, Any]:
    front, seconds = _warm_timing(problem, time_limit=limit, threads=2)
    return {"points": len(front.points), "complete": front.complete, "gap": front.gap, "seconds": seconds}


def measure_reach(case: str, limit: float, seed: int) -> Tables:
    """Whether the exact method finishes within a time limit, on two threads."""
    row, memory = in_fresh_process(_attempt, load_case(case, seed), limit)
    return {"summary": [row | {"memory_mb": memory}]}


def _approximations(problem: Knapsack, generations: int, seed: int) -> dict[str, float]:
    solve(problem, "bcss", time_limit=0)
    solve(problem, time_limit=1)  # Compile, or load from the cache, before the clock starts.
    bcss, seconds = timed(solve, problem, "bcss")
    exact, exact_seconds = timed(solve, problem, time_limit=seconds, threads=2)
    area = hypervolume(bcss.points)
    row = {
        "bcss_seconds": seconds,
        "exact_seconds": exact_seconds,
        "exact_hypervolume": hypervolume(exact.points) / area,
    }
    if generations:
        nsga_points(problem, 2, seed)
        points, peer_seconds = timed(nsga_points, problem, generations, seed)
        row |= {"nsga2_seconds": peer_seconds, "nsga2_hypervolume": hypervolume(points) / area}
    return row


def measure_approximations(case: str, generations: int, seed: int) -> Tables:
    """BCSS beside the exact method cut off at BCSS's time, and NSGA-II. Hypervolumes are relative to BCSS's."""
    return {"summary": [in_fresh_process(_approximations, load_case(case, seed), generations, seed)[0]]}


def _plans(problem: GroupedKnapsack, method: str, limits: list[float]) -> list[dict[str, Any]]:
    instance = problem.instance
    rows: list[dict[str, Any]] = []
    for limit in limits:
        if rows and rows[-1]["proved"] and limit > rows[-1]["limit"]:
            rows.append(rows[-1] | {"limit": limit})
            continue
        if method == "exact":
            plan = assign(problem, time_limit=limit)
        else:
            solver = cp_sat_plan if method == "IP on CP-SAT" else solve_assignment_model
            plan = Plan(problem, solver(instance, Monitor(limit)))
        if plan.excess > 0:
            raise AssertionError(f"{method} exceeded a capacity")
        rows.append({"limit": limit, "reward": plan.reward, "bound": plan.bound, "proved": plan.optimal})
    return rows


def measure_plans(index: int, method: str, limits: list[float], seed: int) -> Tables:
    """A grouped instance under each time limit, by "exact", "IP on HiGHS" or "IP on CP-SAT"."""
    return _measure_plans(grouped.random_instance(index, seed=seed), method, limits)


def measure_assignments(case: str, seed: int, limits: list[float], method: str) -> Tables:
    """The same on users' numbers."""
    return _measure_plans(load_grouped_case(case, seed), method, limits)


def _measure_plans(problem: GroupedKnapsack, method: str, limits: list[float]) -> Tables:
    rows, memory = in_fresh_process(_plans, problem, method, limits)
    return {"summary": [{"items": len(problem.items), "memory_mb": memory}], "timings": rows}


MACHINE = Experiment("machine", describe_machine, workers=1, local=True)
APPROXIMATIONS = Experiment("approximations", measure_approximations, workers=1, local=True)
FRONTS = Experiment("fronts", measure_front, workers=1, local=True)
FAMILIES = Experiment("families", measure_family, workers=1, local=True)
GAPS = Experiment("gaps", measure_gap, workers=1, local=True)
EVOLUTION = Experiment("evolution", measure_evolution, workers=1, local=True)
REACH = Experiment("reach", measure_reach, workers=1, local=True)
PLANS = Experiment("plans", measure_plans, workers=1, local=True)
ASSIGNMENTS = Experiment("assignments", measure_assignments, workers=1, local=True)
