"""The benchmark's cases by name: families with rules or with money, uniform instances, and public files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from bikp import cores, scatter
from bikp.grouped.problem import GroupedKnapsack
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.rules import Rule
from bikp.study.benchmarks.jobs import JOBS
from bikp.study.benchmarks.portfolios import everyday
from bikp.study.paths import public_data
from bikp.support.errors import InputError

Family = Callable[[np.random.Generator, int], Knapsack]


def load_case(case: str, seed: int) -> Knapsack:
    """A fresh "everyday", "FAMILY, N", "type K, N", "P criteria, N" or "NxM"; or a public file.

    N counts the items, or the periods of *batches*, and M the constraints.
    """
    if case == "everyday":
        return everyday(np.random.default_rng(seed))
    if named := re.fullmatch(r"type (\d+), (\d+)", case):
        return cores.random_instance(int(named[1]), int(named[2]), seed=seed)
    if named := re.fullmatch(r"(\d+)x(\d+)", case):
        return scatter.random_instance(int(named[1]), int(named[2]), seed=seed)
    if named := re.fullmatch(r"(\d) criteria, (\d+)", case):
        return _uniform(np.random.default_rng(seed), int(named[2]), int(named[1]))
    if (named := re.fullmatch(r"(\w+), (\d+)", case)) and (family := (FAMILIES | JOBS).get(named[1])):
        return family(np.random.default_rng(seed), int(named[2]))
    path = _public(case)
    return _several_resources(path) if path.parent.name == "several-resources" else read_knapsack(path)


def load_grouped_case(case: str, seed: int) -> GroupedKnapsack:
    """A fresh "N items, K groups, M knapsacks" of which half the weight fits, or a public multiple knapsack."""
    if not (named := re.fullmatch(r"(\d+) items, (\d+) groups, (\d+) knapsacks", case)):
        count, size, *numbers = map(int, _public(case).read_text().split())
        return GroupedKnapsack(numbers[count::2], range(size), numbers[count + 1 :: 2], numbers[:count])
    size, kinds, count = map(int, named.groups())
    rng = np.random.default_rng([seed, size, kinds, count])
    weights, groups, shares = rng.integers(10**5, 10**6, size), np.arange(size) % kinds, rng.uniform(1, 3, count)
    rewards = (np.bincount(groups, weights) / 1000 * rng.uniform(0.8, 1.2, kinds)).round()
    return GroupedKnapsack(weights, groups, rewards, (shares / shares.sum() * weights.sum() / 2).round())


def _public(case: str) -> Path:
    if not (path := public_data() / case).exists():
        raise InputError(f"{case} is not in {public_data()}; docs/benchmarks.md says where to get it")
    return path


def published_points(case: str) -> np.ndarray | None:
    """The front that comes with a public file, ascending."""
    from bikp.io.benchmarks import parse_benchmark

    path = public_data() / case
    if not path.exists():
        return None
    if path.parent.name == "several-resources":
        points = _labelled(path / "pareto_sols.csv")
    elif path.parent.name == "kirlik":
        points = -np.loadtxt(path.with_name(f"EffSet_{path.stem}.txt"))
    elif ending := {"set-packing": ".01", "bazgan": ".eff"}.get(path.parent.name):
        points = np.loadtxt(path.with_suffix(ending))
    else:
        benchmark = parse_benchmark(path.read_text())
        points = np.array(benchmark.published_points if benchmark else [])
    return np.unique(points.round().astype(np.int64), axis=0) if len(points) else None


def _uniform(rng: np.random.Generator, size: int, criteria: int = 2, share: float = 0.5, **more: Any) -> Knapsack:
    """As mobkp's random instances: everything from 1 to 300."""
    *profits, weights = rng.integers(1, 301, (criteria + 1, size))
    return Knapsack(profits, weights, int(share * (weights * more.get("quantities", 1)).sum()), **more)


def _count(members: Any, at_least: int | None, at_most: int | None) -> Rule:
    return Rule(dict.fromkeys(map(int, members), 1), at_least, at_most)


def _options(rng: np.random.Generator, size: int) -> Knapsack:
    return _uniform(rng, size, share=0.2, rules=[_count(members, 1, 1) for members in np.arange(size).reshape(-1, 5)])


def _links(rng: np.random.Generator, size: int) -> Knapsack:
    """A tenth as many "needs" and "excludes" as items, and a fiftieth required; drawn again if they contradict."""
    while True:
        needs, excludes = np.array([rng.choice(size, 2, replace=False) for _ in range(size // 10 * 2)]).reshape(
            2, -1, 2
        )
        required = rng.choice(size, size // 50, replace=False)
        forced = np.isin(np.arange(size), required)
        for _ in needs:
            forced[needs[forced[needs[:, 0]], 1]] = True
        if not forced[excludes].all(axis=1).any():
            rules = [Rule({a: 1, b: -1}, at_most=0) for a, b in needs] + [_count(pair, None, 1) for pair in excludes]
            return _uniform(rng, size, rules=rules + [_count([item], 1, None) for item in required])


def _floor(rng: np.random.Generator, size: int) -> Knapsack:
    free = _uniform(rng, size)
    rule = Rule(free.weights, at_least=0.9 * free.capacity)
    return Knapsack(free.profits, free.weights, free.capacity, rules=[rule], minimize="profit 2")


def _squad(rng: np.random.Generator, size: int) -> Knapsack:
    cost, position, club = rng.integers(40, 131, size), rng.integers(4, size=size), rng.integers(20, size=size)
    rules = [Rule(position == k, count, count) for k, count in enumerate((2, 5, 5, 3))]
    rules += [Rule(club == k, at_most=3) for k in range(20)]
    return Knapsack((cost * rng.uniform(0, 2, (2, size))).round().astype(int), cost, 1000, rules=rules)


def _money(first: str, second: str, limit: str | None = None, percent: int = 0) -> Family:
    def family(rng: np.random.Generator, size: int) -> Knapsack:
        cost = rng.lognormal(11, 1, size).round(2)
        columns = {
            "cost": cost,
            "value": (cost * rng.lognormal(0.2, 0.3, size)).round(2),
            "carbon": (cost * rng.lognormal(-6, 0.8, size)).round(1),
            "staff": (cost / 50_000 * rng.lognormal(0, 0.4, size)).round(1),
            "score": rng.integers(1, 11, size),
            "risk": rng.random(size).round(3),
            "count": np.ones(size, int),
        }
        shares = {"cost": 35} | ({limit: percent} if limit else {})
        return Knapsack(
            [columns[first], columns[second]],
            [columns[name] for name in shares],
            [round(columns[name].sum() * share / 100, 2) for name, share in shares.items()],
            criteria=[first, second],
            resources=list(shares),
            minimize=["risk"] * (second == "risk"),
        )

    return family


FAMILIES: dict[str, Family] = {
    "options": _options,
    "count": lambda rng, size: _uniform(rng, size, share=0.25, rules=[_count(range(size), *[size * 3 // 10] * 2)]),
    "links": _links,
    "quantities": lambda rng, size: _uniform(rng, size, quantities=rng.integers(1, 21, size)),
    "floor": _floor,
    "squad": _squad,
    "score": _money("value", "score"),
    "risk": _money("value", "risk"),
    "carbon": _money("value", "carbon"),
    "few": _money("value", "carbon", "count", 20),
    "staff": _money("value", "carbon", "staff", 30),
    "spend": _money("score", "cost"),
}


def _several_resources(folder: Path) -> Knapsack:
    profits, weights, capacities = (_labelled(folder / f"{name}.csv") for name in "cab")
    return Knapsack(profits, weights, capacities.ravel())


def _labelled(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)[:, 1:]
