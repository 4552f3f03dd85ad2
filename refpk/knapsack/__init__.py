"""One ordinary knapsack, solved exactly or to within a proved bound. Start at `search.bracket`.

It may import the model, and the paper's table over profits.
"""
