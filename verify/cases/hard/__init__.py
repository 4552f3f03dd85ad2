"""Cases that are built to be hard inside a port's domain, for a solver that cuts its search short.

`ladders` lists them, `lines` and `knapsacks` build them, and `measures` says how hard one is.
"""
