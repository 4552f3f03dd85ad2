"""The paper's schemes against n and 1/ε, beside its bounds."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import refpk
from benchmarks.measure import best_of, print_table
from refpk.model.problem import Problem
from refpk.paper.critical import critical_values
from refpk.paper.half import half_approximation
from verify.selfcheck.lemmas import cell_bound

_SIZES = [(25, 10), (50, 10), (100, 10), (200, 10), (50, 5), (50, 20), (50, 40)]


def _rows() -> Iterator[list[object]]:
    refpk.solve(refpk.generate("signed", 5), "1/2", "paper")
    for n, inverse in _SIZES:
        instance, eps = refpk.generate("uncorrelated", n), Fraction(1, inverse)
        problem = Problem.of(instance)
        cells = len(critical_values(problem, half_approximation(problem), eps)) + 1
        paper, basic, combined = (
            best_of(1, partial(refpk.solve, instance, eps, method))[0]
            for method in ("paper", "paper-basic", "paper-combined")
        )
        per_step = paper * 1e9 / (n**4 * inverse**2)
        yield [n, inverse, cells, cell_bound(n, eps), paper, per_step, basic, combined]


def run() -> None:
    header = ["n", "1/ε", "cells", "bound", "`paper`", "ns per n⁴/ε²"]
    print_table([*header, "`paper-basic`", "`paper-combined`"], _rows())
