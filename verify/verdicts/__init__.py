"""Judging one answer: the certifier, the worst ratio, and fronts of objective points.

It may import refpk's model and its search for one knapsack, but no method that it judges.
"""
