"""The paper's propositions on the linear relaxation and on cuts, and its worked examples."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from bikp.assign import assign
from bikp.grouped.cuts import divisor_cuts
from bikp.grouped.paper.algorithms import approximate, solve_relaxation
from bikp.grouped.paper.instances import small_instance
from bikp.grouped.paper.tight import tight_example
from bikp.grouped.problem import GroupedInstance, GroupedKnapsack
from bikp.study.verdicts import DIFFERS, INCONCLUSIVE, REPRODUCED, UNTESTED, Outcome, paper_value

# There are infinitely many cuts. We check every divisor down to the largest capacity over this.
FINEST = 20
TOLERANCE = 1e-7
ACTIVE = "independent active constraints"
# By theorem: where the paper has its worst case, and which algorithm that misleads.
EXAMPLES = {
    1: ("Figure 7", "LP"),
    2: ("Theorem 2", "KP"),
    3: ("Figure 8", "2mKP"),
    4: ("Figure 9", "3mKP"),
    6: ("Figure 10", "100mKP"),
    7: ("Figure 11", "four cuts"),
}


def small_problems(count: int, seed: int) -> list[GroupedKnapsack]:
    rng = np.random.default_rng(seed)
    return [small_instance("any capacities", rng) for _ in range(count)]


def _strictly(holds: bool, ours: str) -> Outcome:
    """One exception refutes a theorem."""
    return Outcome(REPRODUCED if holds else DIFFERS, ours)


def _relaxation(instance: GroupedInstance) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """The rewards, the rows of loads and of whole groups, and the optimum. Variables are x, by knapsack, and then z."""
    m, n, k = len(instance.capacities), len(instance.weights), len(instance.rewards)
    rewards = np.append(np.zeros(m * n), instance.rewards * instance.eligible())
    loads = np.hstack([np.kron(np.eye(m), instance.weights), np.zeros((m, k))])
    whole = np.hstack([np.tile(np.eye(n), m), -np.eye(k)[instance.groups]])
    return rewards, loads, whole, -linprog(-rewards, loads, instance.capacities, whole, np.zeros(n), (0, 1)).fun


def _is_optimal(instance: GroupedInstance, point: np.ndarray) -> bool:
    rewards, loads, whole, optimum = _relaxation(instance)
    slack = np.concatenate([instance.capacities - loads @ point, -np.abs(whole @ point), point, 1 - point])
    return bool(slack.min() > -TOLERANCE and np.isclose(rewards @ point, optimum))


def _partial(shares: np.ndarray) -> int:
    return int(((shares > 0) & (shares < 1)).sum())


def greedy_is_optimal(problems: list[GroupedKnapsack]) -> Outcome:
    holds, rng = 0, np.random.default_rng(len(problems))
    for problem in problems:
        # With rewards equal to weights, any order of the groups would be optimal.
        weights, groups, rewards, capacities, *_ = problem.instance
        varied = GroupedKnapsack(weights, groups, rng.integers(1, 100, len(rewards)), capacities)
        x, z = solve_relaxation(varied)
        holds += _is_optimal(varied.instance, np.append(x, z)) and _partial(z) <= 1
    ours = f"It matches a linear solver's optimum and splits at most one group on {holds} of {len(problems)} instances."
    return _strictly(holds == len(problems), ours) if problems else UNTESTED


def _fractions(amounts: np.ndarray, least: Fraction) -> set[Fraction]:
    return {Fraction(amount, q) for amount in amounts.tolist() for q in range(1, int(amount / least) + 1)}


def _allowed(instance: GroupedInstance, divisors: Iterable[Fraction]) -> np.ndarray:
    """For every selection of groups, whether it meets the total capacity and these cuts."""
    selections = np.array(list(product((0, 1), repeat=len(instance.rewards))))
    allowed = selections @ instance.by_group(instance.weights) <= instance.total_capacity
    for cut in divisor_cuts(instance, divisors):
        allowed &= selections @ cut.values <= cut.limit
    return allowed


def cuts_suffice(problems: list[GroupedKnapsack], sizes: list[int]) -> Outcome:
    """The control, which must fail somewhere, takes fractions of the largest capacity alone."""
    implied = control_fails = survived = 0
    for instance in (problem.instance for problem in problems):
        weights, capacities = instance.weights, instance.capacities
        least = Fraction(int(capacities.max()), FINEST)
        # Both sides of a cut change only at these divisors, so they stand for all real ones from the least upwards.
        by_all = _allowed(instance, _fractions(np.append(weights, capacities), least))
        by_papers = _allowed(instance, (d for d in _fractions(capacities, least) if d < weights.max()))
        by_control = _allowed(instance, _fractions(capacities.max(keepdims=True), least))
        implied += np.array_equal(by_all, by_papers)
        control_fails += not np.array_equal(by_all, by_control)
    for size in sizes:
        problem, _, formula, _ = tight_example(6, size)
        capacities = problem.instance.capacities
        divisors = _fractions(capacities, Fraction(int(capacities.max()), FINEST))
        excess = approximate(problem, [d / problem.weight_scale for d in divisors]).excess
        # A group that can be packed meets every valid cut, however fine.
        survived += bool(assign(problem).chosen.all() and np.isclose(excess, float(formula)))
    ours = (
        f"They imply all cuts down to 1/{FINEST} of the largest capacity on {implied} of {len(problems)} instances; "
        f"a control fails on {control_fails}. The worst case survives them at {survived} of {len(sizes)} sizes."
    )
    if implied < len(problems) or survived < len(sizes) or control_fails:
        return _strictly(implied == len(problems) and survived == len(sizes), ours)
    return Outcome(INCONCLUSIVE, ours)


def extreme_point() -> Outcome:
    instance = GroupedKnapsack([1, 2, 3], [0, 0, 1], [3, 3], [3, 1]).instance
    x, z = np.array([1 / 2, 0, 5 / 6, 0, 1 / 2, 0]), np.array([1 / 2, 5 / 6])
    point, (_, loads, whole, _) = np.append(x, z), _relaxation(instance)
    full, at_a_bound = np.isclose(loads @ point, instance.capacities), np.isin(point, (0, 1))
    rank = int(np.linalg.matrix_rank(np.vstack([loads[full], whole, np.eye(len(point))[at_a_bound]])))
    paper = [paper_value("grouped", "Proposition 1", row) for row in ("partly assigned groups", ACTIVE)]
    is_optimal = _is_optimal(instance, point)
    ours = f"The paper's point is {'' if is_optimal else 'not '}optimal, splits {_partial(z)} groups, and has {rank} "
    return _strictly(is_optimal and [_partial(z), rank] == paper, f"{ours}{ACTIVE} for {len(point)} variables.")


def first_cut() -> Outcome:
    problem = GroupedKnapsack([6, 6, 6], [0, 0, 0], [18], [10, 10])  # in tenths
    (cut,) = divisor_cuts(problem.instance, [Fraction(5)])
    by_kp, by_2mkp = (int(approximate(problem, algorithm).chosen.sum()) for algorithm in ("kp", "2mkp"))
    paper = [paper_value("grouped", "Section 6", f"{side} side of the cut") for side in ("left", "right")]
    ours = f"The cut counts {cut.values[0]} against {cut.limit}. KP takes {by_kp} group and 2mKP {by_2mkp}."
    return _strictly([cut.values[0], cut.limit, by_kp, by_2mkp] == [*paper, 1, 0], ours)


def tight_excesses(sizes: list[int]) -> pd.DataFrame:
    """A row for each of the paper's worst cases and each size: our excess, that of its formula, and its β."""
    rows = []
    for theorem, size in product(EXAMPLES, sizes):
        problem, algorithm, formula, beta = tight_example(theorem, size)
        excess = approximate(problem, algorithm).excess
        rows.append((": ".join(EXAMPLES[theorem]), size, excess, float(formula), float(beta)))
    return pd.DataFrame(rows, columns=["example", "size", "excess", "formula", "β"])


def are_tight(excesses: pd.DataFrame) -> Outcome:
    follows = np.isclose(excesses.excess, excesses.formula)
    return _strictly(follows.all(), f"The excess is that of the formula in {follows.sum()} of {len(follows)} runs.")
