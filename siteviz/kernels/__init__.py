"""Tuned, compiled copies of the slow loops, and all that knows of numba."""
