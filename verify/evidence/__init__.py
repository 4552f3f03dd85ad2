"""A verdict together with the work around it: solving first, proofs, and independent solvers.

It may import `verdicts`, `proofs`, `selfcheck` and refpk's methods.
"""
