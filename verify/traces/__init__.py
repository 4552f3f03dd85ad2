"""Comparing a port's steps with the paper's: `comparison` in general, and a file for each step.

It may import refpk, whose `paper` folder is the reference.
"""
