"""Holzhauser and Krumke, "An FPTAS for the Parametric Knapsack Problem", in the paper's order.

    §2.1  greedy.py        the 1/2-approximation of an ordinary knapsack
    §2.2  sweep.py         the greedy order as λ changes
          half.py          φ, the convex 1/2-approximation for all λ
    §3.1  profit_table.py  the dynamic program w(k, p)
          lawler.py        the FPTAS for an ordinary knapsack
    §3.2  critical.py      the λ at which a scaled profit changes (also for §3.3)
          cells.py         the intervals between those λ, and the knapsack on each
          basic.py         the parametric FPTAS
    §3.3  improved.py      the same with the improved analysis: the paper's main result
    §4    combined.py      the same with any ordinary FPTAS inside
          trace.py         every step of a run, for comparison with a port

docs/algorithm.md explains the steps with an example. In the code, a `Problem` is an instance in
integers without the items that do not fit, a `Span` is an interval of λ, and a `Segment` is a span
with a packing.

This folder imports the model alone, and none of the fast machinery.
"""
