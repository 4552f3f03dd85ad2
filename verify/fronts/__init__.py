"""Auditing a front: the objective points that a multi-objective solver has found.

It may import `verdicts` and refpk, whose exact solver it uses.
"""
