"""Searches for problems whose rules, but for one row at most, say that one item needs another."""
