"""`explain` beside HiGHS, which gets one program for each question and so checks every value."""

import copy
import math
import time
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from bikp.explain import explain
from bikp.explaining.limits import limits_of
from bikp.explaining.solver import reduced
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.rules import Row
from bikp.study.benchmarks.peers import best_reaching
from bikp.study.experiment import Experiment, Tables, timed

YEARS, BUDGETS = ["FY27", "FY28", "FY29", "FY30"], np.array([18, 16, 14, 10]) * 10**6
POLICY = [
    "count <= 1 per Alternative",
    "Total cost >= {floor} per District",
    "share of Total cost >= 30% where Deprived = Yes",
    "average Score >= 4",
]


def city_table(rng: np.random.Generator, size: int) -> pd.DataFrame:
    """A capital plan. Each project spends for one to three years in a row."""
    starts, years = rng.choice(4, (size, 1), p=[0.55, 0.25, 0.15, 0.05]), np.arange(4)
    is_running = (years >= starts) & (years < starts + rng.integers(1, 4, (size, 1)))
    costs = (
        1000 * np.ceil(rng.lognormal(6.6, 0.9, (size, 1)) * rng.uniform(0.5, 1.5, (size, 4))).astype(int) * is_running
    )
    names, districts = [f"Project {k + 1}" for k in range(size)], rng.permutation(size) % np.clip(size // 12, 2, 8)
    return pd.DataFrame(costs, columns=YEARS).assign(
        **{"Total cost": costs.sum(axis=1)},
        Project=names,
        District=[f"District {k + 1}" for k in districts],
        Deprived=np.where(districts % 3 == 0, "Yes", "No"),
        Benefit=1000 * (costs.sum(axis=1) * rng.lognormal(0.3, 0.45, size) // 1000).astype(int),
        Score=rng.integers(25, 51, size) / 10,
        Alternative=[f"Set {k // 3 + 1}" if k < size // 6 else "" for k in range(size)],
        Needs=[names[k - 1] if k % 14 == 13 else "" for k in range(size)],
        Mandatory=["Yes" if k % 33 == 32 else "" for k in range(size)],
    )


def load_city(case: str, seed: int) -> Knapsack:
    """A fresh "city, N" with budgets in proportion to N; or the path of a file with the columns of `city_table`."""
    family, _, size = case.partition(", ")
    source, percent = (
        (city_table(np.random.default_rng(seed), int(size)), int(size)) if family == "city" else (case, 100)
    )
    rules = [rule.format(floor=40_000 * percent) for rule in POLICY]
    roles: dict[str, Any] = {"item": "Project", "needs": "Needs", "required": "Mandatory"}
    return read_knapsack(source, BUDGETS * percent // 100, "Benefit", YEARS, rules=rules, **roles)


def peer_values(problem: Knapsack, solution: np.ndarray) -> tuple[list[float], int]:
    """The losses, the gains without each limit and those with more; and the number of programs."""
    limits, programs = limits_of(problem, solution.astype(np.int64)), []
    rows = [limit.rows for limit in limits]

    def best(groups: list[list[Row]]) -> float:
        bare = copy.copy(problem)
        bare.instance = problem.instance._replace(weights=problem.instance.weights[:0], capacity=np.arange(0))
        bare.rule_rows = [[reduced(row) for row in chain(*groups)]]
        programs.append(value := best_reaching(bare, [])[0])
        return -math.inf if value is None else value / problem.profit_scales[0]

    top = best(rows)
    flips = [Row(np.array([j]), np.array([1]), int(not own), int(not own)) for j, own in enumerate(solution)]
    others = [rows[:k] + rows[k + 1 :] for k in range(len(rows))]
    values = [top - best([*rows, [flip]]) for flip in flips] + [best(own) - top for own in others]
    for own, limit in zip(others, limits, strict=True):
        values.append(best([*own, list(limit.loosened)]) - top if limit.loosened else math.nan)
    return values, len(programs)


def measure_explanation(case: str, seed: int) -> Tables:
    """We have two threads, and HiGHS takes its programs in turn, so processor time is the like-for-like figure."""
    problem = load_city(case, seed)
    explain(problem, time_limit=0.5)  # This loads the code of both.
    start = time.process_time()
    answer, seconds = timed(explain, problem, threads=2)
    middle = time.process_time()
    (theirs, programs), peer_seconds = timed(peer_values, problem, answer.solution)
    ours = [*answer.items["loss"], *answer.limits["gain_without"], *answer.limits["gain_with_more"]]
    row = {
        "items": len(problem.items),
        "programs": programs,
        "complete": answer.complete,
        "differences": int((~np.isclose(ours, theirs, rtol=1e-9, equal_nan=True)).sum()),
        "seconds": seconds,
        "processor_seconds": round(middle - start, 5),
        "peer_seconds": peer_seconds,
        "peer_processor_seconds": round(time.process_time() - middle, 5),
    }
    return {"summary": [row]}


EXPLANATIONS = Experiment("explanations", measure_explanation, workers=1, local=True)
