"""Proved bounds on the best reward for every excess, beside the plans of Heuristic 2."""

from collections.abc import Sequence

import numpy as np

from bikp.grouped.exact.search import best_plan
from bikp.grouped.paper.heuristics import feasible_plans, heuristic_2, selector_for
from bikp.grouped.paper.instances import VARIANTS, random_instance, recipe_of
from bikp.grouped.problem import GroupedInstance, relative_gap
from bikp.study.experiment import Experiment, Tables
from bikp.study.grouped.inputs import instance_tasks, limits
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.monitor import Monitor
from bikp.support.scaling import check_choice, check_count


def best_within(instance: GroupedInstance, packings: Sequence[np.ndarray], max_excess: int) -> np.ndarray:
    """For each excess from 0, the largest reward of the packings within it, or 0 if there is none."""
    rewards = np.zeros(max_excess + 1, np.int64)
    for packing in packings:
        allowing = rewards[max(instance.excess(packing), 0) :]
        np.maximum(allowing, instance.reward(packing), out=allowing)
    return rewards


def frontier_bounds(
    instance: GroupedInstance, max_excess: int, monitor: Monitor, max_gap: float, known: Sequence[np.ndarray] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """For each excess from 0, a reward that some plan earns, and one that none exceeds. `known` are packings to beat.

    A plan serves every larger excess and a bound every smaller one, so some excesses need no search.
    """
    rewards, bounds = best_within(instance, known, max_excess), np.full(max_excess + 1, instance.rewards.sum())
    for excess in range(max_excess, -1, -1):
        if relative_gap(rewards[excess], bounds[excess]) > max_gap:
            widened = instance._replace(capacities=instance.capacities + excess)
            outcome = best_plan(widened, monitor, feasible_plans, max_gap)
            if not widened.fits(outcome.packing):
                raise AssertionError(f"the plan for an excess of {excess} is not feasible")
            rewards = np.maximum(rewards, best_within(instance, [outcome.packing], max_excess))
            bounds[: excess + 1] = min(bounds[excess], outcome.bound)
    if (rewards > bounds).any():
        raise AssertionError("a plan beats a bound")
    return rewards, bounds


def measure_tradeoff(variant: str, index: int, seed: int, max_excess: int, max_nodes: int, max_gap: float) -> Tables:
    """Heuristic 2 runs with 2mKP, as in the paper. `own` marks the excesses at which it offers a better plan."""
    instance, monitor = random_instance(index, variant, seed).instance, Monitor(max_nodes=max_nodes)
    outcomes = list(heuristic_2(selector_for(instance, "2mkp", monitor), monitor))
    packings = [outcome.packing for outcome in outcomes]
    offered = best_within(instance, packings, max_excess)
    points = {(instance.excess(packing), instance.reward(packing)) for packing in packings}
    rewards, bounds = frontier_bounds(instance, max_excess, monitor, max_gap, packings)
    summary = {
        "knapsacks": len(instance.capacities),
        "load_ratio": round(recipe_of(index, seed).load_ratio, 4),
        "mean_weight": round(instance.weights.mean(), 4),
        "weight_range": int(np.ptp(instance.weights)),
        "group_size": round(len(instance.weights) / len(instance.rewards), 4),
        "heuristic_cut_short": any(outcome.cut_short for outcome in outcomes),
    }
    rows = []
    for excess, (reward, bound, heuristic) in enumerate(np.column_stack((rewards, bounds, offered)).tolist()):
        is_own = (excess, heuristic) in points and all(e >= excess or r < heuristic for e, r in points)
        rows.append({"excess": excess, "reward": reward, "bound": bound, "heuristic": heuristic, "own": int(is_own)})
    return {"summary": [summary], "frontier": rows}


def tasks(
    variants: Sequence[str], count: int, seed: int, max_excess: int, max_nodes: int, max_gap: float
) -> list[Task]:
    """The first `count` instances of the design, which are a random sample of it, with each kind of reward."""
    if isinstance(variants, str) or len(set(variants)) < len(variants):
        raise InputError(f"variants must be a list without repeats, like [R0, R1]; got {variants!r}")
    for variant in variants:
        check_choice(variant, "each of variants", VARIANTS)
    check_count(max_excess, "max_excess")
    settings = {"max_excess": max_excess} | limits(max_nodes, max_gap) | {"max_gap": max_gap}
    return [task | settings for variant in variants for task in instance_tasks(variant, count, seed)]


TRADEOFF = Experiment("tradeoff", measure_tradeoff, lambda summary: summary.nsmallest(2, "knapsacks"))
EXPERIMENTS = [TRADEOFF]
