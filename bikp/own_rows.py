"""A result beside the rows that the problem was read from."""
