"""The whole Pareto front, by the two-phase method or, for few items, in one pass.

Start at `fronts`, and go on to `search` or `one_pass`.

The objectives are a packing's values, and all are maximised. A *weighting* is a point with no
negative entry. This folder may import the model, `knapsack`, `parametric` and `compiled`.
"""
