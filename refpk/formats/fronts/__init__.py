"""Fronts: the points that a multi-objective solver has found."""
