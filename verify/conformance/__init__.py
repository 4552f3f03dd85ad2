"""Testing a port, or refpk's own methods, on a fixed set of cases.

It may import `ports`, `cases`, `selfcheck` and refpk.
"""
