"""The methods for all λ: dichotomy and sandwich for one parameter, and outer approximation.

It may import the model, `knapsack` and `compiled`.
"""
