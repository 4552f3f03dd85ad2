"""What a planner asks: where a packing is good enough, and which few packings serve best.

It may import the model, `knapsack`, `parametric` and `pareto`.
"""
