"""Reading and writing users' files."""

from bikp.io.read import read_knapsack

__all__ = ["read_knapsack"]
