"""The knapsack at one λ, solved exactly or to within a proved bound. Start at `solver`.

It may import the model, `compiled`, and the paper's table over profits.
"""
