"""Table 2's guarantees. A check counts only if the algorithm with the next weaker guarantee fails it."""

from fractions import Fraction

import numpy as np
import pandas as pd

from bikp.assign import assign
from bikp.grouped.packing import assign_greedily
from bikp.grouped.paper.algorithms import approximate
from bikp.grouped.paper.breaking import THEOREMS, breaking_instance
from bikp.grouped.paper.instances import small_instance
from bikp.grouped.problem import GroupedKnapsack
from bikp.study.grouped.measure import LABELS
from bikp.study.verdicts import DIFFERS, UNTESTED, Outcome, parts, published

NUMBERED = {f"Algorithm {number}": name for number, name in zip((0, 1, 2, 3, 6), LABELS, strict=True)}
NUMBERED["Algorithm 4"] = "powers"
EVERY_GROUP = "every group"  # No algorithm is weaker than LP, so its control selects nothing out.
NAMES = LABELS | {"powers": "mKP′", EVERY_GROUP: EVERY_GROUP}
WEAKER = {"2": EVERY_GROUP, "1": "lp", "1/2": "kp", "1/3": "2mkp"}
WEAKER_THAN_EXACT = {"2mkp": "kp", "kp": "lp", "powers": "kp"}
RANDOM_FOR_EACH_BREAKING = 5


def table_2() -> pd.Series:
    """The paper's β as printed, by algorithm and case."""
    cells = published("grouped").items()
    return pd.Series({(NUMBERED[cell.row], cell.column): beta for cell, beta in cells if cell.source == "Table 2"})


def checks(instances: int, seed: int) -> pd.DataFrame:
    """Each cell of Table 2, on `instances` random ones for its case, and a fifth as many built to break it."""
    rows, betas = {}, table_2()
    for case in betas.index.unique(1):
        rng = np.random.default_rng(seed)
        problems = [small_instance(case, rng) for _ in range(instances)]
        if case in THEOREMS:
            problems += [breaking_instance(case, k, rng) for k in range(instances // RANDOM_FOR_EACH_BREAKING)]
        optima = [assign(problem).bound for problem in problems]
        for algorithm, beta in betas.xs(case, level=1).items():
            rows[NAMES[str(algorithm)], case] = check(str(algorithm), beta, problems, optima)
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["algorithm", "case"])


def check(algorithm: str, beta: str, problems: list[GroupedKnapsack], optima: list[int]) -> dict[str, object]:
    control = WEAKER_THAN_EXACT[algorithm] if beta == "0" else WEAKER[beta]
    worst, broken = _violations(algorithm, Fraction(beta), problems, optima)
    control_worst, control_broken = _violations(control, Fraction(beta), problems, optima)
    row = {"β": beta, "instances": len(problems), "largest excess": worst, "violations": broken}
    return row | {"control": NAMES[control], "control's excess": control_worst, "control violations": control_broken}


def _violations(
    algorithm: str, beta: Fraction, problems: list[GroupedKnapsack], optima: list[int]
) -> tuple[float, int]:
    """The largest excess over the largest capacity, and on how many instances excess or reward breaks the promise."""
    excesses, broken = [], 0
    for problem, optimum in zip(problems, optima, strict=True):
        instance = problem.instance
        if algorithm == EVERY_GROUP:
            packing = assign_greedily(instance, instance.eligible())
        else:
            packing = approximate(problem, algorithm).knapsack_of
        excesses.append(Fraction(instance.excess(packing), int(instance.capacities.max())))
        broken += excesses[-1] > beta or instance.reward(packing) < optimum
    return float(max(excesses, default=np.nan)), broken


def hold(cases: pd.DataFrame) -> Outcome:
    """One violation refutes a theorem."""
    if not cases.instances.min():
        return UNTESTED
    if len(broken := cases[cases.violations > 0]):
        return Outcome(DIFFERS, f"Violated: {'; '.join(broken.index.map(', '.join))}.")
    told_apart = {", ".join(name): count > 0 or None for name, count in cases["control violations"].to_dict().items()}
    return parts(told_apart, "cases").led_by(f"No violation in {cases.instances.min():,} or more instances a case.")
