"""Knapsacks as linear models, in LP and MPS files."""
