"""The engine for all λ: the dichotomy, and the methods `exact` and `sandwich` on top of it.

It may import the model, `knapsack` and `compiled`.
"""
