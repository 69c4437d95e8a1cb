"""Reading and writing users' files."""

from bikp.io.groups import read_grouped
from bikp.io.read import read_knapsack

__all__ = ["read_grouped", "read_knapsack"]
