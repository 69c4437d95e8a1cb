"""What the study of grouped items measures on each instance."""

import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from bikp.assign import assign
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.exact.frontier import exact_frontier
from bikp.grouped.exact.search import best_plan
from bikp.grouped.packing import swap_optimal
from bikp.grouped.paper.heuristics import (
    ALGORITHMS,
    PERCENTAGES,
    approximate,
    feasible_plans,
    guarantee,
    heuristic_1,
    heuristic_2,
    selector_for,
)
from bikp.grouped.paper.instances import VARIANTS, recipe_of
from bikp.grouped.problem import GroupedInstance, GroupedKnapsack, Outcome
from bikp.study.experiment import Experiment, Tables
from bikp.study.papers.grouped_inputs import in_own_units, problem_of
from bikp.study.papers.grouped_recipe import edit_mark
from bikp.support.monitor import Monitor

LABELS = {"lp": "LP", "kp": "KP", "2mkp": "2mKP", "3mkp": "3mKP", "100mkp": "100mKP"}


def _on_cpu(work: Callable[[], Any]) -> tuple[Any, float]:
    """A result and its processor time, which is what the paper measures."""
    start = time.process_time()  # not this thread's alone: HiGHS runs in another
    return work(), round(time.process_time() - start, 5)


def measure_instance(
    variant: str,
    index: int,
    seed: int,
    max_nodes: int,
    max_gap: float = 0.0,
    file: str = "",
    digest: str = "",
    capacities: str = "",
) -> Tables:
    """Our exact method, the five algorithms, Heuristic 1 with each, and Heuristic 2 with 2mKP.

    A `file` takes the place of the random instance. Its `digest` only tells one version of it from another.
    """
    problem = problem_of(variant, index, seed, file, capacities)
    assign(GroupedKnapsack([], [], [], [1]), time_limit=0)  # Load the kernels before any clock starts.
    instance, monitor = problem.instance, Monitor(max_nodes=max_nodes)
    exact, exact_seconds = _on_cpu(lambda: best_plan(instance, monitor, feasible_plans, max_gap))
    reward = _checked(instance, exact, 0)
    rows, timings = zip(*(_measure_algorithm(instance, name, monitor, reward) for name in ALGORITHMS), strict=True)
    if max(row["heuristic_reward"] for row in rows) > (exact.bound if max_gap else reward):
        raise AssertionError("Heuristic 1 beat the exact method")
    frontier = list(heuristic_2(selector_for(instance, "2mkp", monitor), monitor))[::-1]
    if file:
        described = {"knapsacks": len(problem.capacities), "mean_capacity": problem.capacities.mean()}
    else:
        described = recipe_of(index, seed)._asdict()
    summary = described | {
        "load_ratio": round(instance.weights.sum() / instance.total_capacity, 4),
        "concentration": round(1 - len(instance.rewards) / len(instance.weights), 4),
        "items": len(instance.weights),
        "groups": len(instance.rewards),
        "oversized": bool(instance.weights.max() > instance.capacities.max()),
        "best_reward": reward,
        "bound": exact.bound,
        "shuffled_reward": _best_of_shuffles(instance, monitor, np.random.default_rng([seed, index, 1])),
        "frontier_cut_short": frontier[0].cut_short,
    }
    tables: Tables = {
        "summary": [summary if file else summary | edit_mark(variant)],
        "algorithms": list(rows),
        "frontier": [
            {"percent": percent, "excess": instance.excess(outcome.packing), "reward": instance.reward(outcome.packing)}
            for percent, outcome in zip(PERCENTAGES, frontier, strict=True)
        ],
        "timings": [{"method": "exact", "seconds": exact_seconds, "heuristic_seconds": exact_seconds}, *timings],
    }
    return in_own_units(problem, tables)


def _measure_algorithm(
    instance: GroupedInstance, name: str, monitor: Monitor, best_reward: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each timed run builds its own selector, so that none profits from another's work."""
    greedy, seconds = _on_cpu(lambda: approximate(selector_for(instance, name, monitor), monitor, swaps=False))
    swapped, swap_seconds = _on_cpu(lambda: swap_optimal(instance, greedy.packing, monitor))
    feasible, heuristic_seconds = _on_cpu(lambda: heuristic_1(selector_for(instance, name, monitor), monitor))
    reward = _checked(instance, greedy, guarantee(instance, name))
    _checked(instance, greedy._replace(packing=swapped), instance.excess(greedy.packing))
    if (greedy.bound if greedy.cut_short else reward) < best_reward:
        raise AssertionError(f"{name} earns less than a feasible plan")
    row = {
        "method": LABELS[name],
        "greedy_excess": instance.excess(greedy.packing),
        "excess": instance.excess(swapped),
        "reward": reward,
        "cut_short": int(greedy.cut_short),
        "heuristic_reward": _checked(instance, feasible, 0),
        "heuristic_cut_short": int(feasible.cut_short),
    }
    return row, {
        "method": LABELS[name],
        "seconds": round(seconds + swap_seconds, 5),
        "heuristic_seconds": heuristic_seconds,
    }


def _best_of_shuffles(instance: GroupedInstance, monitor: Monitor, rng: np.random.Generator) -> int:
    """Heuristic 1 with KP on five random orders of the groups. They differ only in how ties fall."""
    rewards = []
    for _ in ALGORITHMS:
        order = rng.permutation(len(instance.rewards))
        shuffled = instance._replace(groups=np.argsort(order)[instance.groups], rewards=instance.rewards[order])
        rewards.append(_checked(shuffled, heuristic_1(selector_for(shuffled, "kp", monitor), monitor), 0))
    return max(rewards)


def _checked(instance: GroupedInstance, outcome: Outcome, max_excess: Fraction | int) -> int:
    """The reward of a packing that keeps groups whole and its excess within the limit."""
    if not np.array_equal(instance.chosen(outcome.packing)[instance.groups], outcome.packing >= 0):
        raise AssertionError("a group is split")
    if instance.excess(outcome.packing) > max_excess:
        raise AssertionError(f"the excess is {instance.excess(outcome.packing)}, above {max_excess}")
    return instance.reward(outcome.packing)


def measure_frontier(
    variant: str,
    index: int,
    seed: int,
    max_nodes: int,
    max_excess: int,
    file: str = "",
    digest: str = "",
    capacities: str = "",
) -> Tables:
    """The exact trade-off of one instance."""
    problem = problem_of(variant, index, seed, file, capacities)
    instance = problem.instance
    found, complete = exact_frontier(
        instance, max_excess * problem.weight_scale, Monitor(max_nodes=max_nodes), feasible_plans
    )
    points = sorted(
        {(instance.excess(outcome.packing), instance.reward(outcome.packing)) for outcome in found.values()}
    )
    rows = [{"excess": excess, "reward": reward} for excess, reward in points]
    return in_own_units(problem, {"summary": [{"complete": complete}], "points": rows})


def measure_model(
    variant: str, index: int, seed: int, time_limit: float, file: str = "", digest: str = "", capacities: str = ""
) -> Tables:
    """The paper's integer program on HiGHS. Its first node can take hours, so this limit has to be in seconds."""
    problem = problem_of(variant, index, seed, file, capacities)
    instance = problem.instance
    outcome, seconds = _on_cpu(lambda: solve_assignment_model(instance, Monitor(time_limit)))
    timing = {"seconds": seconds, "reward": _checked(instance, outcome, 0), "proved": not outcome.cut_short}
    summary = {"variables": len(instance.weights) * len(instance.capacities)}
    return in_own_units(problem, {"summary": [summary], "timings": [timing]})


def experiments(variant: str, local: bool = False) -> tuple[Experiment, Experiment, Experiment]:
    """Every method on each instance, the exact trade-off of an example, and the paper's model on a sample."""
    return (
        Experiment(variant, measure_instance, lambda summary: summary.iloc[:: max(len(summary) // 8, 1)], local=local),
        Experiment(f"{variant}_example", measure_frontier, local=local),
        Experiment(f"{variant}_model", measure_model, local=local),
    )


EXPERIMENTS = [*(experiments(variant)[0] for variant in VARIANTS), experiments("R0")[1]]
