"""Numbers, lines, instances and answers, and how they show themselves.

The model knows nothing of files, tables or flags. It imports only `errors` and `limits`.
"""
