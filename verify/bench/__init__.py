"""Timing a port on a ladder of sizes, alone or against another command or a saved run.

It may import `ports`, `cases` and refpk.
"""
