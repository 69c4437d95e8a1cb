"""Bi-criteria knapsack problems: exact and approximate solvers."""

from bikp.assign import assign, tradeoff
from bikp.cores import core_sizes
from bikp.errors import InputError, InputWarning, Interrupted, SearchTooLarge
from bikp.front import Front
from bikp.grouped.plan import Plan, Tradeoff
from bikp.grouped.problem import GroupedKnapsack
from bikp.io import read_grouped, read_knapsack
from bikp.knapsack import Knapsack
from bikp.solve import solve

__all__ = [
    "Front",
    "GroupedKnapsack",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Knapsack",
    "Plan",
    "SearchTooLarge",
    "Tradeoff",
    "assign",
    "core_sizes",
    "read_grouped",
    "read_knapsack",
    "solve",
    "tradeoff",
]
