"""Answers as JSON or as a table, and the traces of the paper's steps."""
