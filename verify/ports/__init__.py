"""Running and judging other people's solvers.

It may import `cases`, `verdicts` and refpk, and nothing of `selfcheck`.
"""
