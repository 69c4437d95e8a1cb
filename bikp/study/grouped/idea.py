"""The tiny instances of the chapter on the grouped paper's idea, and the tables that trace the algorithms on them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import pandas as pd

from bikp.assign import assign
from bikp.grouped import approximate, solve_relaxation
from bikp.grouped.cuts import fraction_cuts
from bikp.grouped.plan import Plan
from bikp.grouped.problem import GroupedKnapsack
from bikp.study.grouped.guarantees import NUMBERED, table_2
from bikp.study.grouped.measure import LABELS, METHODS
from bikp.support.errors import InputError

Item = tuple[float, str]  # its weight and its group
Packing = list[list[Item]]  # the items of each knapsack, from the bottom up

NAMES = METHODS


class Trial(NamedTuple):
    """What an algorithm makes of one total capacity."""

    total: int
    selection: str
    reward: int
    excess: int


def problem_of(
    groups: Mapping[str, Sequence[float]], rewards: Mapping[str, float], capacities: Sequence[float]
) -> GroupedKnapsack:
    if set(groups) != set(rewards):
        raise InputError(f"groups and rewards must name the same groups; got {list(groups)} and {list(rewards)}")
    weights = [weight for group in groups.values() for weight in group]
    members = [index for index, group in enumerate(groups.values()) for _ in group]
    return GroupedKnapsack(weights, members, [rewards[name] for name in groups], capacities, group_names=list(groups))


def selection_of(plan: Plan) -> str:
    return "".join(name for name, chosen in zip(plan.problem.group_names, plan.chosen, strict=True) if chosen)


def packing_of(plan: Plan) -> Packing:
    packing: Packing = [[] for _ in plan.problem.capacities]
    for item in plan.to_frame().sort_values("weight", ascending=False, kind="stable").to_dict("records"):
        if item["knapsack"] >= 0:
            packing[item["knapsack"]].append((item["weight"], item["group"]))
    return packing


def _in_words(selection: Iterable[str]) -> str:
    return " + ".join(selection) or "nothing"


def relaxation_table(problem: GroupedKnapsack) -> pd.DataFrame:
    """The groups in LP's order, with the share of each that the linear relaxation takes."""
    weights = problem.instance.by_group(problem.instance.weights)
    columns = {
        "reward": problem.rewards,
        "weight": weights,
        "reward / weight": problem.rewards / weights,
        "share taken": solve_relaxation(problem)[1],
    }
    table = pd.DataFrame(columns, pd.Index(problem.group_names, name="group"))
    return table.sort_values("reward / weight", ascending=False, kind="stable")


def _subsets(size: int) -> Iterator[list[int]]:
    for count in range(1, size + 1):
        yield from map(list, combinations(range(size), count))


def selections_table(problem: GroupedKnapsack) -> pd.DataFrame:
    """Every selection within the total capacity, richest first, with its counts for the first three cuts."""
    instance, rows = problem.instance, {}
    weights, cuts = instance.by_group(instance.weights), fraction_cuts(instance, 4)
    for chosen in _subsets(len(weights)):
        if weights[chosen].sum() > instance.total_capacity:
            continue
        row = {"reward": problem.rewards[chosen].sum(), f"weight ≤ {instance.total_capacity}": weights[chosen].sum()}
        for parts, cut in enumerate(cuts, 2):
            count, piece = cut.values[chosen].sum(), Fraction(int(instance.capacities.max()), parts)
            row[f"d = {piece}: count ≤ {cut.limit}"] = f"{count} ✗" if count > cut.limit else str(count)
        rows[_in_words(problem.group_names[k] for k in chosen)] = row
    return pd.DataFrame.from_dict(rows, "index").rename_axis("selection").sort_values("reward", ascending=False)


def trials_table(trials: Sequence[Trial]) -> pd.DataFrame:
    table = pd.DataFrame(trials, pd.RangeIndex(1, len(trials) + 1, name="step"))
    return table.assign(selection=table.selection.map(_in_words)).rename(columns={"total": "total capacity T"})


def summary_table(problem: GroupedKnapsack) -> pd.DataFrame:
    """Each algorithm's selection, its excess before and after swaps, and its reward inside Heuristic 1."""
    rows = {}
    for algorithm, name in LABELS.items():
        plan = approximate(problem, algorithm)
        rows[name] = {
            "selection": _in_words(
                group for group, chosen in zip(problem.group_names, plan.chosen, strict=True) if chosen
            ),
            "reward": plan.reward,
            "excess": plan.excess,
            "excess after swaps": approximate(problem, algorithm, swaps=True).excess,
            "reward of Heuristic 1": assign(problem, algorithm).reward,
        }
    return pd.DataFrame.from_dict(rows, "index").rename_axis("algorithm")


def names_table(_: object = None) -> pd.DataFrame:
    """The book's name for each of the paper's algorithms, with its guarantees. A released notebook passes a ledger."""
    rows = {
        LABELS[name]: {"in the paper": number}
        | {f"β, {case}": table_2()[name, case] for case in ("any capacities", "equal capacities")}
        for number, name in NUMBERED.items()
        if name in LABELS
    }
    rows["mKP′, for a special case"] = {"in the paper": "Algorithm 4"}
    rows["LP's greedy pass"] = {"in the paper": "Algorithm 5"}
    return pd.DataFrame.from_dict(rows, "index").fillna("").rename_axis("name")
