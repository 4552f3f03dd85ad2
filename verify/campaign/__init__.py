"""Fuzzing campaigns: seeded shards of cases, run here or on Dask, and recorded as they end.

It may import all the rest of `verify`.
"""
