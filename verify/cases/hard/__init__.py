"""Cases that are built to be hard inside a port's domain, for a solver that cuts its search short.

`ladders` lists them, and `lines`, `knapsacks` and `drawn` build them.
"""
