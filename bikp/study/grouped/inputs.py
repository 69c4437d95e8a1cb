"""The instances of the study, generated or from a researcher's files, and what every measurement of them shares."""

import json
import time
import zlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from bikp.grouped.paper.instances import DESIGN_SIZE, VARIANTS, random_instance
from bikp.grouped.problem import GroupedInstance, GroupedKnapsack
from bikp.io.groups import read_grouped
from bikp.study.experiment import Tables
from bikp.study.inputs import file_tasks, path_of
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.scaling import check_choice, check_count, check_gap

CHECKSUMS = {"R0": 814845792, "R1": 964699646, "R2": 3152737139, "R3": 1804081798, "unequal": 3695679535}
WEIGHTS = ("excess", "greedy_excess")
REWARDS = ("reward", "best_reward", "bound", "shuffled_reward", "heuristic_reward")


def instance_tasks(
    variant: str, count: int, seed: int, files: Sequence[str] = (), capacities: Sequence[Any] = (), example: int = 0
) -> list[Task]:
    """The first `count` instances of the design, which are a random sample of it; or else the files."""
    check_choice(variant, "variant", VARIANTS)
    check_count(seed, "seed", 0)
    if not (own := own_instances(files, capacities, example)):
        check_count(count, "count")
        if count > DESIGN_SIZE:
            raise InputError(f"count is {count}, but the design has {DESIGN_SIZE} instances")
    return [{"variant": variant, "index": index, "seed": seed} | task for index, task in enumerate(own or [{}] * count)]


def limits(max_nodes: int, max_gap: float) -> Task:
    check_count(max_nodes, "max_nodes")
    check_gap(max_gap)
    return {"max_nodes": max_nodes} | ({"max_gap": max_gap} if max_gap else {})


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


@cache
def checksum(variant: str) -> int:
    """Of the design's first instances."""
    instances = [random_instance(index, variant).instance for index in range(8)]
    arrays = [array for own in instances for array in (own.weights, own.groups, own.rewards, own.capacities)]
    return zlib.crc32(np.concatenate(arrays).astype("<i8").tobytes())


def edit_mark(variant: str) -> dict[str, bool]:
    """A column for a run's summary, only if the generator is not the paper's."""
    return {} if checksum(variant) == CHECKSUMS.get(variant) else {"edited": True}


def on_cpu(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, float]:
    """The result of a call and its processor time, which is what the paper measures."""
    start = time.process_time()  # not this thread's alone: HiGHS runs in another
    return function(*arguments, **keywords), round(time.process_time() - start, 5)


def checked_reward(instance: GroupedInstance, packing: np.ndarray, max_excess: Fraction | int = 0) -> int:
    """The reward of a packing that keeps groups whole and its excess within the limit."""
    if not np.array_equal(instance.chosen(packing)[instance.groups], packing >= 0):
        raise AssertionError("a group is split")
    if instance.excess(packing) > max_excess:
        raise AssertionError(f"the excess is {instance.excess(packing)}, above {max_excess}")
    return instance.reward(packing)
