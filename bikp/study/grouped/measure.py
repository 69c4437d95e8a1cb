"""What the study of grouped items measures on each instance."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bikp.assign import assign
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.exact.frontier import exact_frontier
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
from bikp.grouped.problem import GroupedInstance, GroupedKnapsack
from bikp.study.experiment import Experiment, Tables
from bikp.study.grouped.inputs import checked_reward, edit_mark, in_own_units, on_cpu, problem_of
from bikp.study.grouped.optima import identity, optima_of, saved_optima
from bikp.study.inputs import method_digest, own_method
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.monitor import Monitor

# `ALGORITHMS` is the one list of the paper's five. Tables and figures spell them as the paper does.
LABELS = {name: name.upper().replace("MKP", "mKP") for name in ALGORITHMS}
METHODS = list(LABELS.values())
OTHER_LABELS = ["Best", "exact", "IP on HiGHS"]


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
    """The five algorithms, Heuristic 1 with each, and Heuristic 2 with 2mKP. `max_gap` is for the optimum alone."""
    problem = problem_of(variant, index, seed, file, capacities)
    assign(GroupedKnapsack([], [], [], [1]), time_limit=0)  # Load the kernels before any clock starts.
    instance, monitor = problem.instance, Monitor(max_nodes=max_nodes)
    rows, timings = zip(*(_measure_algorithm(instance, name, monitor) for name in ALGORITHMS), strict=True)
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
        "timings": list(timings),
    }
    return in_own_units(problem, tables)


def _measure_algorithm(instance: GroupedInstance, name: str, monitor: Monitor) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each timed run builds its own selector, so that none profits from another's work."""
    greedy, seconds = on_cpu(lambda: approximate(selector_for(instance, name, monitor), monitor, swaps=False))
    swapped, swap_seconds = on_cpu(swap_optimal, instance, greedy.packing, monitor)
    feasible, heuristic_seconds = on_cpu(lambda: heuristic_1(selector_for(instance, name, monitor), monitor))
    checked_reward(instance, swapped, instance.excess(greedy.packing))
    row = {
        "method": LABELS[name],
        "greedy_excess": instance.excess(greedy.packing),
        "excess": instance.excess(swapped),
        "reward": checked_reward(instance, greedy.packing, guarantee(instance, name)),
        "cut_short": int(greedy.cut_short),
        "heuristic_reward": checked_reward(instance, feasible.packing),
        "heuristic_cut_short": int(feasible.cut_short),
    }
    timing = {"seconds": round(seconds + swap_seconds, 5), "heuristic_seconds": heuristic_seconds}
    return row, {"method": LABELS[name]} | timing


def _best_of_shuffles(instance: GroupedInstance, monitor: Monitor, rng: np.random.Generator) -> int:
    """Heuristic 1 with KP on five random orders of the groups. They differ only in how ties fall."""
    rewards = []
    for _ in ALGORITHMS:
        order = rng.permutation(len(instance.rewards))
        shuffled = instance._replace(groups=np.argsort(order)[instance.groups], rewards=instance.rewards[order])
        rewards.append(checked_reward(shuffled, heuristic_1(selector_for(shuffled, "kp", monitor), monitor).packing))
    return max(rewards)


def measure_own(function: str, variant: str, index: int, seed: int, **task: Any) -> Tables:
    """A researcher's method, with the paper's swaps. If it takes `overflow`, a second call asks it to fit."""
    problem = problem_of(variant, index, seed, task.get("file", ""), task.get("capacities", ""))
    instance, method = problem.instance, own_method(function)
    parameters = inspect.signature(method).parameters
    settings = {"seed": seed} if "seed" in parameters else {}
    swap_optimal(instance, instance.nothing(), Monitor())  # Load the kernel before any clock starts.
    plan, seconds = on_cpu(assign, problem, method, overflow=True, **settings)
    swapped, swap_seconds = on_cpu(swap_optimal, instance, plan.knapsack_of.copy(), Monitor())
    seconds = round(seconds + swap_seconds, 5)
    fitting, fitting_seconds = swapped if instance.excess(swapped) <= 0 else instance.nothing(), seconds
    if "overflow" in parameters:
        strict, fitting_seconds = on_cpu(assign, problem, method, **settings)
        fitting = strict.knapsack_of
    row = {
        "greedy_excess": instance.excess(plan.knapsack_of),
        "excess": instance.excess(swapped),
        "reward": instance.reward(swapped),
        "cut_short": 0,
        "heuristic_reward": instance.reward(fitting),
        "heuristic_cut_short": 0,
    }
    timing = {"seconds": seconds, "heuristic_seconds": fitting_seconds}
    return in_own_units(problem, {"algorithms": [row], "timings": [timing]})


def _own_tasks(methods: Mapping[str, str]) -> list[Task]:
    for label, place in methods.items():
        if label in METHODS + OTHER_LABELS:
            raise InputError(f"{label!r} is one of the study's own methods; give yours another label")
        if not (isinstance(label, str) and label[:1].isalpha()):
            raise InputError(f"a method's label must be text that starts with a letter; got {label!r}")
        signature = inspect.signature(own_method(place))
        try:
            signature.bind(None, **{name: None for name in ("seed", "overflow") if name in signature.parameters})
        except TypeError as error:
            raise InputError(f"{place} cannot be called with a problem alone: {error}") from None
    return [{"method": label, "function": own, "function_digest": method_digest(own)} for label, own in methods.items()]


@dataclass(frozen=True)
class Comparison(Experiment):
    """The paper's methods and a researcher's, with a copy of each instance's optimum. Only missing optima are found."""

    methods: Mapping[str, str] = field(default_factory=dict)
    results: Path | None = None  # where earlier runs may have left optima

    def run(self, tasks: Sequence[Task], checkpoints: Path) -> dict[str, pd.DataFrame]:
        # A researcher's method goes first, since it is the likeliest to fail.
        own_tasks = [task | own for own in _own_tasks(self.methods) for task in tasks]
        own = Experiment("own", measure_own, local=True).run(own_tasks, checkpoints) if own_tasks else {}
        optima, tables = self._optima(tasks, checkpoints), super().run(tasks, checkpoints)
        _check_against(optima.set_index("index"), tables["algorithms"])
        for column in ("best_reward", "bound"):
            tables["summary"].insert(list(tables["summary"]).index("shuffled_reward"), column, optima[column])
        exact = pd.DataFrame(tasks).assign(method="exact", seconds=optima.seconds, heuristic_seconds=optima.seconds)
        tables["timings"] = pd.concat([exact, tables["timings"]])
        for name in ("algorithms", "timings"):
            rows = pd.concat([tables[name], own.get(name)])
            tables[name] = rows.sort_values("index", kind="stable", ignore_index=True)
        return tables

    def _optima(self, tasks: Sequence[Task], checkpoints: Path) -> pd.DataFrame:
        known = saved_optima(self.name, tasks, self.results)
        print(f"Reusing the optima of {len(known):,} of {len(tasks):,} instances.")
        if missing := [task for task in tasks if identity(task) not in known]:
            found = optima_of(self.name, self.local).run(missing, checkpoints)
            known |= {identity(row): row for row in found["summary"].merge(found["timings"]).to_dict("records")}
        return pd.DataFrame([known[identity(task)] for task in tasks])


def _check_against(optima: pd.DataFrame, rows: pd.DataFrame) -> None:
    rows = rows.join(optima[["best_reward", "bound"]], on="index")
    broken = rows.query("heuristic_reward > bound or (reward < best_reward and cut_short == 0)")
    for method, index in zip(broken.method, broken["index"], strict=True):
        raise AssertionError(f"on instance {index}, {method} earns less than a plan that fits, or beats the bound")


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
    outcome, seconds = on_cpu(solve_assignment_model, instance, Monitor(time_limit))
    timing = {"seconds": seconds, "reward": checked_reward(instance, outcome.packing), "proved": not outcome.cut_short}
    summary = {"variables": len(instance.weights) * len(instance.capacities)}
    return in_own_units(problem, {"summary": [summary], "timings": [timing]})


def _spread(summary: pd.DataFrame) -> pd.DataFrame:
    return summary.iloc[:: max(len(summary) // 8, 1)]


def experiments(
    variant: str, local: bool = False, methods: Mapping[str, str] | None = None, results: Path | None = None
) -> tuple[Experiment, Experiment, Experiment]:
    """Every method on each instance, the exact trade-off of an example, and the paper's model on a sample."""
    return (
        Comparison(variant, measure_instance, _spread, local=local, methods=methods or {}, results=results),
        Experiment(f"{variant}_example", measure_frontier, local=local),
        Experiment(f"{variant}_model", measure_model, local=local),
    )


EXPERIMENTS = [*map(optima_of, VARIANTS), *(experiments(variant)[0] for variant in VARIANTS), experiments("R0")[1]]
