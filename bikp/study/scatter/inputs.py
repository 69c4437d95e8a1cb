"""The instances of the scatter search study: the authors', fresh ones with any capacity, and a researcher's files."""

import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bikp.knapsack import Knapsack
from bikp.scatter.instances import CAPACITY_RATIO, original_instance, random_instance
from bikp.scatter.multipliers import NORMS
from bikp.study.inputs import file_tasks, own_knapsack
from bikp.study.parallel import Task
from bikp.support.errors import InputError
from bikp.support.scaling import check_capacity_ratio, check_choice

RECIPE_CHECKSUM = 4188014829


def edit_mark() -> dict[str, bool]:
    """A column for a run's summary, only if `random_instance` has been edited away from the paper's recipe."""
    numbers = [part.tolist() for part in random_instance(1000, 10).instance]
    return {} if zlib.crc32(repr(numbers).encode()) == RECIPE_CHECKSUM else {"edited": True}


def ratio_setting(capacity_ratio: float) -> dict[str, float]:
    """The part of a task that sets the capacities. The paper's own ratio is not saved."""
    check_capacity_ratio(capacity_ratio)
    return {} if capacity_ratio == CAPACITY_RATIO else {"capacity_ratio": capacity_ratio}


def check_suitable(problem: Knapsack) -> Knapsack:
    """Gaps and hypervolumes are measured from the origin, so both criteria must be able to rise above it."""
    instance = problem.as_in_the_papers("the scatter search study")
    if problem.minimize or (instance.profits < 0).any():
        raise InputError("the scatter search study needs criteria to maximise, and no negative profit")
    if not instance.profits[:, instance.fitting_items()].any(axis=1).all():
        raise InputError(f"no item with a profit in each criterion fits the capacities of this {problem}")
    return problem


def file_instances(files: Sequence[str], capacity_ratio: float) -> list[Task]:
    """Each file's name, digest, items and constraints. An unsuitable one is refused."""
    setting, shapes = ratio_setting(capacity_ratio), {}

    def check(file: str) -> None:
        constraints, size = check_suitable(own_knapsack(file, capacity_ratio)).instance.weights.shape
        shapes[file] = {"size": size, "constraints": constraints}

    return [task | shapes[task["file"]] | setting for task in file_tasks(files, check)]


def check_source(
    source: str, sizes: Mapping[Any, Sequence[int]], count: int, capacity_ratio: float, files: Sequence[str], norm: str
) -> None:
    """Raises every mistake in a run of Table II before anything runs."""
    check_choice(source, "source", ("fresh", "original"))
    check_choice(norm, "norm", NORMS)
    if source == "original":
        if files or capacity_ratio != CAPACITY_RATIO:
            raise InputError("the authors' instances take no files and no capacity_ratio; those need source 'fresh'")
        for task in large_instances(sizes, 1, capacity_ratio, files):
            original_instance(task["size"], task["constraints"], count - 1)


def large_instances(
    sizes: Mapping[Any, Sequence[int]], count: int, capacity_ratio: float, files: Sequence[str]
) -> list[Task]:
    """The instances for Table II: `count` for each number of items and constraints, or else the files."""
    if files:
        return [task | {"index": 0} for task in file_instances(files, capacity_ratio)]
    setting = ratio_setting(capacity_ratio)
    return [
        {"size": int(size), "constraints": constraints, "index": index} | setting
        for size in sizes
        for constraints in sizes[size] or ()
        for index in range(count)
    ]


def large_instance(
    size: int, constraints: int, index: int, seed: int | None, capacity_ratio: float = CAPACITY_RATIO, file: str = ""
) -> Knapsack:
    """Without a seed it is the authors' own."""
    if file:
        return own_knapsack(file, capacity_ratio)
    if seed is None:
        return original_instance(size, constraints, index)
    return random_instance(size, constraints, index, seed, capacity_ratio=capacity_ratio)


def shuffled(problem: Knapsack, seed: int, order: int) -> Knapsack:
    """The same problem with its items in another order, which breaks ties differently. Order 0 changes nothing."""
    size = problem.instance.size
    items = np.random.default_rng([seed, size, order]).permutation(size) if order else np.arange(size)
    return Knapsack(problem.profits[:, items], problem.weights[..., items], problem.capacity)


def in_units(problem: Knapsack, frontier: np.ndarray) -> np.ndarray:
    """A relaxation counts in whole numbers, but the points of a front keep a file's decimals."""
    return frontier / np.array(problem.profit_scales, float)
