"""Figures, drawn with matplotlib from the `plot` extra. Floats appear here only to be drawn.

It may import `verify` and the rest of refpk, but not the command line.
"""
