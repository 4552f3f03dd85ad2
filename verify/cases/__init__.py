"""Test cases: families of traps, a port's domain, relations, shrinking and the corpus.

It may import `verdicts` and refpk, and runs no program.
"""
