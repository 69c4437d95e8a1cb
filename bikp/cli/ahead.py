"""`bikp compile`: solves a small problem of each kind, which leaves every kernel in the cache."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from bikp import cores
from bikp.assign import assign
from bikp.grouped.exact.improver import Improver
from bikp.grouped.exact.reshuffle import Cargo
from bikp.grouped.exact.search import best_plan
from bikp.grouped.optimum import try_optimum
from bikp.grouped.paper.design import maxpro_design
from bikp.grouped.paper.heuristics import feasible_plans
from bikp.grouped.problem import GroupedKnapsack
from bikp.knapsack import Knapsack
from bikp.rules import Rule
from bikp.solve import solve
from bikp.support.cpus import usable_cores
from bikp.support.errors import InputError
from bikp.support.first_call import is_cached, kernels, never_interpret
from bikp.support.helper import start_helper
from bikp.support.monitor import Monitor, interruptibly

MAX_PROCESSES = 4


def compile_ahead() -> str:
    """Returns the folder that holds the cache."""
    processes = min(usable_cores(), MAX_PROCESSES)
    for helper in range(1, processes):  # This process does every job, but finds the later ones in the cache.
        start_helper([never_interpret, *JOBS[helper * len(JOBS) // processes :]])
    never_interpret()
    for job in JOBS:
        interruptibly(job)
    used = [kernel for kernel in kernels.values() if kernel.signatures]
    folder = os.path.commonpath([kernel.stats.cache_path for kernel in used])
    if not all(is_cached(kernel, signature) for kernel in used for signature in kernel.signatures):
        raise InputError(f"some compiled code could not be written under {folder}; is the disk full?")
    return folder


def _front(size: int, criteria: int, resources: int, rules: Sequence[Rule] = (), **settings: Any) -> None:
    rng = np.random.default_rng(0)
    profits, weights = rng.integers(1, 1000, (criteria, size)), rng.integers(1, 1000, (resources, size))
    solve(Knapsack(profits, weights, weights.sum(axis=1) // 2, rules=rules), **settings)


def _needs(pairs: Iterable[tuple[int, int]]) -> list[Rule]:
    return [Rule({item: 1, needed: -1}, at_most=0) for item, needed in pairs]


def _forest() -> None:
    _front(100, 2, 1, _needs((item, item // 3) for item in range(1, 100)))


def _network() -> None:
    profits = np.random.default_rng(0).integers(-1000, 1000, (2, 200))
    needs = _needs((item, item - step) for step in (7, 11) for item in range(step, 200))
    solve(Knapsack(profits, None, None, rules=needs))


def _batches() -> None:
    """Stock that is carried from period to period, which ends in a merge with open rows."""
    rules = [Rule({now: 1, now + 5: 1, now + 6: -1}, 20, 20) for now in range(5)]
    costs = np.random.default_rng(0).integers(1, 100, (3, 11))
    solve(Knapsack(-costs, None, None, rules=rules, quantities=np.full(11, 100)))


def _plans(size: int, groups: int, knapsacks: int, apart: bool) -> None:
    weights, members = np.random.default_rng(0).integers(20, 60, size), np.arange(size) % groups
    problem = GroupedKnapsack(weights, members, np.bincount(members, weights), [60] * knapsacks, apart)
    if not apart:
        assign(problem, "best")
    # How far each side of the exact method's race gets is a matter of timing, so each runs alone.
    best_plan(problem.instance, Monitor(max_nodes=100), feasible_plans)
    improver = Improver(problem.instance, Cargo.of(problem.instance), Monitor())
    improver.step(improver.packing)


def _ties() -> None:
    ones = np.ones(30, np.int64)
    try_optimum(ones, np.array([ones]), np.array([2]), ones < 0, len(ones), Monitor())


def _papers() -> None:
    _front(30, 2, 2, method="bcss", iterations=1)
    _front(30, 2, 2, method="spea", generations=1)
    _front(30, 2, 2, method="mogls", generations=1)
    _front(30, 2, 1, method="core")
    cores.core_sizes(problem := cores.example_1(), solve(problem).solutions)
    maxpro_design(3, 2, 0)


# Those that share kernels are neighbours, so that processes seldom do the same work.
JOBS: list[Callable[[], None]] = [
    partial(_front, 30, 2, 1),
    partial(_front, 30, 2, 2, [Rule({0: 1, 1: 1}, at_most=1)]),
    partial(_front, 30, 2, 10, time_limit=0),
    partial(_front, 50, 2, 10),
    partial(_front, 30, 3, 10, max_gap=0.01),
    _batches,
    _forest,
    _network,
    partial(_plans, 60, 30, 12, apart=False),
    partial(_plans, 24, 12, 8, apart=True),
    _ties,
    _papers,
]
