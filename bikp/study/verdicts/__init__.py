"""Judges each paper's claims against our results, and tests what causes the differences."""
