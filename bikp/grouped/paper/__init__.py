"""The algorithms, heuristics and instances of Castillo-Zunino and Keskinocak (2021)."""
