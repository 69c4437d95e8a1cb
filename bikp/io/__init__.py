"""Reading and writing users' files."""

from bikp.io.read import read_grouped, read_knapsack

__all__ = ["read_grouped", "read_knapsack"]
