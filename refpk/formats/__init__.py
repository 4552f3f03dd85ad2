"""Readers and writers, a file for each format. `reading` and `writing` choose among them.

They may import the model alone.
"""
