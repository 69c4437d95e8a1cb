"""The explorer: one page for choosing a point of a front."""
