"""Numbers, lines, instances and answers, and how they show themselves.

The model knows nothing of files, tables or flags. It imports only the modules directly in
`refpk` that are about errors, limits and keywords.
"""
