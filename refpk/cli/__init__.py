"""The `refpk` command: it parses, calls and prints. Its functions are not public API.

It may import everything, and nothing imports it.
"""
