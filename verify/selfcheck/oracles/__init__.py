"""Exact solvers that share no solving code with `exact`, or with each other.

Each returns the lines (intercept, slope) of p* from left to right, or None if the instance is
too large for it. `margins` does the same for several parameters.
"""
