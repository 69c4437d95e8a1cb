"""The study of grouped items on a researcher's files."""

import json
from collections.abc import Sequence
from typing import Any

from bikp.grouped.paper.instances import random_instance
from bikp.grouped.problem import GroupedKnapsack
from bikp.io.groups import read_grouped
from bikp.study.experiment import Tables
from bikp.study.inputs import file_tasks, path_of
from bikp.study.parallel import Task
from bikp.support.errors import InputError

WEIGHTS = ("excess", "greedy_excess")
REWARDS = ("reward", "best_reward", "bound", "shuffled_reward", "heuristic_reward")


def own_instances(files: Sequence[str], capacities: Sequence[Any], example: int = 0) -> list[Task]:
    """What a task says about each file. All the files are checked first."""
    if not files:
        if len(capacities):
            raise InputError("capacities is for your own files, and files is empty; generated instances have their own")
        return []
    if not len(capacities):
        raise InputError("files needs capacities: a number for each knapsack, like [100, 100, 80]")
    named = file_tasks(files, lambda file: _read(file, capacities))
    if not 0 <= example < len(files):
        raise InputError(f"example counts the files from 0 to {len(files) - 1}; got {example}")
    return [own | {"capacities": json.dumps(list(capacities))} for own in named]


def _read(file: str, capacities: Sequence[Any]) -> GroupedKnapsack:
    problem = read_grouped(path_of(file), capacities)
    problem.require_plain("the study of grouped items")
    if not problem.instance.eligible().any():
        raise InputError(f"no group that earns a reward fits in knapsacks of {list(capacities)}")
    return problem


def problem_of(variant: str, index: int, seed: int, file: str, capacities: str) -> GroupedKnapsack:
    return _read(file, json.loads(capacities)) if file else random_instance(index, variant, seed)


def in_own_units(problem: GroupedKnapsack, tables: Tables) -> Tables:
    """The algorithms count decimals in whole units, such as cents. Results are in the units of the file."""
    scales = dict.fromkeys(WEIGHTS, problem.weight_scale) | dict.fromkeys(REWARDS, problem.reward_scale)

    def converted(row: dict[str, Any]) -> dict[str, Any]:
        return row | {name: row[name] / scale for name, scale in scales.items() if name in row and scale != 1}

    return {table: [converted(row) for row in rows] for table, rows in tables.items()}
