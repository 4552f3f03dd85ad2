"""Machine-integer code (numba and numpy), each part with the check that admits it.

It changes speed, and at most which of two equally good packings is found. The interpreted code in
`knapsack` and `parametric` is the one to read. This folder may import the model alone.
"""
