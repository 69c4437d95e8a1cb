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

import numpy as np

from bikp import cores, grouped, scatter
from bikp.assign import assign
from bikp.cpus import usable_cores
from bikp.errors import InputError
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.plan import Plan
from bikp.grouped.problem import GroupedKnapsack
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.monitor import Monitor
from bikp.scatter.quality import hypervolume
from bikp.solve import solve
from bikp.study.benchmarks.peers import cp_sat_plan, epsilon_step, nsga2_points
from bikp.study.experiment import Experiment, Tables, timed
from bikp.study.paths import public_data

REPEAT_SECONDS = 2
# A step that HiGHS has not finished by then counts as this long, which understates the peer's time.
STEP_SECONDS = 30


def describe_machine() -> Tables:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    machine = f"{named[1] if named else platform.machine()}, {usable_cores()} cores, Python {platform.python_version()}"
    return {"summary": [{"machine": machine}]}


def load_case(case: str, seed: int) -> Knapsack:
    """A fresh instance, "type K, N" or "NxM" for N items and M constraints, or the path of a public one."""
    if named := re.fullmatch(r"type (\d+), (\d+)", case):
        return cores.random_instance(int(named[1]), int(named[2]), seed=seed)
    if named := re.fullmatch(r"(\d+)x(\d+)", case):
        return scatter.random_instance(int(named[1]), int(named[2]), seed=seed)
    if not (public_data() / case).exists():
        raise InputError(f"{case} is not in {public_data()}; docs/benchmarks.md says where to get it")
    return read_knapsack(public_data() / case)


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """The result, and the process's peak memory in MB, interpreter and libraries included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak_memory, function, *arguments).result()


def _with_peak_memory(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    result = function(*arguments)
    status = Path("/proc/self/status")
    # On Linux ru_maxrss includes the parent's peak.
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return result, int(peak[1]) // 1024
    if sys.platform == "win32":
        import psutil

        return result, psutil.Process().memory_info().peak_wset // 1024**2
    import resource

    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024 ** (2 if sys.platform == "darwin" else 1)


def _our_front(problem: Knapsack, threads: int) -> tuple[np.ndarray, bool, int, float]:
    solve(problem, time_limit=0)  # Compile, or load from the cache, before the clock starts.
    times: list[float] = []
    while sum(times) < REPEAT_SECONDS and len(times) < 9:
        front, seconds = timed(solve, problem, threads=threads)
        times.append(seconds)
    return front.points, front.complete, zlib.crc32(front.solutions.data), float(np.median(times))


def _peer_steps(problem: Knapsack, bounds: list[int]) -> list[tuple[tuple[int | None, bool], float]]:
    return [timed(epsilon_step, problem, bound, STEP_SECONDS) for bound in bounds]


def measure_front(case: str, steps: int, seed: int) -> Tables:
    """The exact front on one thread and two, and a sample of the ε-constraint method's steps.

    That method needs at least one integer program for each point. Each sampled step also checks our front:
    just above one of our points, the best that HiGHS finds must be the next.
    """
    problem = load_case(case, seed)
    (points, complete, digest, one_thread), _ = in_fresh_process(_our_front, problem, 1)
    (_, _, other_digest, two_threads), memory = in_fresh_process(_our_front, problem, 2)
    row = {
        "items": len(problem.items),
        "constraints": len(problem.resources),
        "points": len(points),
        "complete": complete,
        "same_on_two_threads": digest == other_digest,
        "one_thread_seconds": one_thread,
        "two_threads_seconds": two_threads,
        "memory_mb": memory,
    }
    # The middles of equal stretches of the front.
    sampled = np.unique(1 + ((np.arange(steps) + 0.5) * (len(points) - 1) / max(steps, 1)).astype(int))
    if steps and len(points) > 1:
        answers, peer_memory = in_fresh_process(_peer_steps, problem, (points[sampled, 1] + 1).tolist())
        checks = [(best, finished, points[k - 1, 0]) for k, ((best, finished), _) in zip(sampled, answers, strict=True)]
        row |= {
            "sampled_steps": len(sampled),
            "finished_steps": sum(finished for _, finished, _ in checks),
            "disagreeing_steps": sum(
                best != ours if finished else (best or 0) > ours for best, finished, ours in checks
            ),
            "peer_seconds": round(len(points) * np.mean([seconds for _, seconds in answers]), 2),
            "peer_memory_mb": peer_memory,
        }
    return {"summary": [row]}


def _attempt(problem: Knapsack, limit: float) -> dict[str, Any]:
    solve(problem, time_limit=0)
    front, seconds = timed(solve, problem, time_limit=limit, threads=2)
    return {"points": len(front.points), "complete": front.complete, "seconds": seconds}


def measure_reach(case: str, limit: float, seed: int) -> Tables:
    """Whether the exact method finishes within a time limit, on two threads."""
    row, memory = in_fresh_process(_attempt, load_case(case, seed), limit)
    return {"summary": [row | {"memory_mb": memory}]}


def _approximations(problem: Knapsack, generations: int, seed: int) -> dict[str, float]:
    solve(problem, "bcss", time_limit=0)
    solve(problem, time_limit=0)
    bcss, seconds = timed(solve, problem, "bcss")
    exact, exact_seconds = timed(solve, problem, time_limit=seconds, threads=2)
    area = hypervolume(bcss.points)
    row = {
        "bcss_seconds": seconds,
        "exact_seconds": exact_seconds,
        "exact_hypervolume": hypervolume(exact.points) / area,
    }
    if generations:
        nsga2_points(problem, 2, seed)
        points, peer_seconds = timed(nsga2_points, problem, generations, seed)
        row |= {"nsga2_seconds": peer_seconds, "nsga2_hypervolume": hypervolume(points) / area}
    return row


def measure_approximations(case: str, generations: int, seed: int) -> Tables:
    """BCSS beside the exact method cut off at BCSS's time, and NSGA-II. Hypervolumes are relative to BCSS's."""
    return {"summary": [in_fresh_process(_approximations, load_case(case, seed), generations, seed)[0]]}


def _plans(problem: GroupedKnapsack, method: str, limits: list[float]) -> list[dict[str, Any]]:
    instance, rows = problem.instance, []
    for limit in limits:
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
    problem = grouped.random_instance(index, seed=seed)
    rows, memory = in_fresh_process(_plans, problem, method, limits)
    return {"summary": [{"items": len(problem.items), "memory_mb": memory}], "timings": rows}


MACHINE = Experiment("machine", describe_machine, workers=1, local=True)
APPROXIMATIONS = Experiment("approximations", measure_approximations, workers=1, local=True)
FRONTS = Experiment("fronts", measure_front, workers=1, local=True)
REACH = Experiment("reach", measure_reach, workers=1, local=True)
PLANS = Experiment("plans", measure_plans, workers=1, local=True)
