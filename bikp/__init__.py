"""Bi-criteria knapsack problems: exact and approximate solvers."""

from bikp.cores import core_sizes
from bikp.errors import InputError, Interrupted, SearchTooLarge
from bikp.front import Front
from bikp.io import read_knapsack
from bikp.knapsack import Knapsack
from bikp.solve import solve

__all__ = ["Front", "InputError", "Interrupted", "Knapsack", "SearchTooLarge", "core_sizes", "read_knapsack", "solve"]
