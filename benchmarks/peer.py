"""The dichotomy over another solver: `python peer.py ortools|highs`.

It speaks as `engine.py` describes. Each peer needs a process of its own, since the two
libraries cannot be loaded together.
"""

import math
import sys
import time
from collections.abc import Callable

Solver = Callable[[list[int]], list[int]]
"""Profits to the items of a best packing."""


def ortools(weights: list[int], capacity: int) -> Solver:
    from ortools.algorithms.python import knapsack_solver as library

    kind = library.SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER

    def solve(profits: list[int]) -> list[int]:
        useful = [i for i, profit in enumerate(profits) if profit > 0]
        if not useful:
            return []
        solver = library.KnapsackSolver(kind, "peer")
        solver.init([profits[i] for i in useful], [[weights[i] for i in useful]], [capacity])
        solver.solve()
        return [i for k, i in enumerate(useful) if solver.best_solution_contains(k)]

    return solve


def highs(weights: list[int], capacity: int) -> Solver:
    """HiGHS with its default tolerances and gap, as people run it."""
    import highspy

    model, n = highspy.Highs(), len(weights)
    model.silent()
    model.addBinaries(n)
    model.addRow(0, capacity, n, range(n), weights)
    model.setMaximize()

    def solve(profits: list[int]) -> list[int]:
        model.clearSolver()
        model.changeColsCost(n, range(n), profits)
        model.run()
        return [i for i, x in enumerate(model.getSolution().col_value) if x > 0.5]

    return solve


def dichotomy(intercepts: list[int], slopes: list[int], solve: Solver) -> list[tuple[int, int]]:
    def best(u: int, v: int) -> tuple[int, int]:
        items = solve([u * a + v * b for a, b in zip(intercepts, slopes)])
        return sum(intercepts[i] for i in items), sum(slopes[i] for i in items)

    lines = [best(0, -1), best(1, 0), best(0, 1)]
    stack = [(lines[0], lines[1]), (lines[1], lines[2])]
    while stack:
        left, right = stack.pop()
        u, v = right[1] - left[1], left[0] - right[0]
        if u > 0:
            new = best(u // math.gcd(u, v), v // math.gcd(u, v))
            if u * new[0] + v * new[1] > u * left[0] + v * left[1] and new not in lines:
                lines.append(new)
                stack += [(left, new), (new, right)]
    return lines


if __name__ == "__main__":
    _, capacity, *numbers = map(int, sys.stdin.read().split())
    weights, intercepts, slopes = (numbers[k::3] for k in range(3))
    solver = {"ortools": ortools, "highs": highs}[sys.argv[1]](weights, capacity)
    began = time.perf_counter()
    found = dichotomy(intercepts, slopes, solver)
    print(time.perf_counter() - began, *(number for line in found for number in line))
