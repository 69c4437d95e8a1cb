"""Castillo-Zunino and Keskinocak (2021): several knapsacks, and groups of items that go in whole or not at all."""

from bikp.grouped.paper.algorithms import approximate, solve_relaxation
from bikp.grouped.paper.instances import random_instance

__all__ = ["approximate", "random_instance", "solve_relaxation"]
