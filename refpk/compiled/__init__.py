"""Machine-integer code (numba and numpy), each part with the check that admits it.

It changes speed and nothing else. It may import the model and `knapsack`.
"""
