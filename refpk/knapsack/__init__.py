"""One ordinary knapsack, solved exactly or to within a proved bound. Start at `search`.

It may import the model, `compiled`, and the paper's table over profits.
"""
