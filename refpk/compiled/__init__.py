"""Machine-integer code (numba and numpy), each part with the check that admits it.

It changes speed, and at most which of two equally good packings is found. The plain code in
`knapsack` and `parametric` is the statement to read. This folder may import the model alone.
"""
