"""The knapsack with several constraints, behind the same interface as `refpk.knapsack`.

One search does all the work: it finds the packings whose weighted sum reaches a threshold. Read
`blocks`, `costs`, `changes` and `halves` for that search, and then `solver` and `branching` for its
uses. This folder may import the model and `compiled`.
"""
