"""Judging one answer, for any number of parameters. Start at `certifier`.

It may import refpk's model and its search for one knapsack, but no method that it judges.
"""
