"""Every step of one of the paper's schemes, for comparison with a port."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.model.answer import Answer, Piece
from refpk.model.arguments import refuse_constraints
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import format_number
from refpk.model.problem import Problem
from refpk.paper.cells import Run, merged

TRACEABLE = ("paper", "paper-basic", "paper-combined")


class Traced(NamedTuple):
    answer: Answer
    phi: list[Piece]
    steps: dict[str, object]
    """The trace's keys, as docs/reference/formats.md gives them, but for `format` and `phi`."""


def traced(
    instance: Instance, name: str, solver: Callable[..., object], eps: Fraction, span: Span
) -> Traced:
    """Solve, and keep φ, the critical values and each cell."""
    refuse_constraints(instance, "a trace of the paper's steps")
    problem = Problem.of(instance)
    run = solver(problem, eps, span) if name in TRACEABLE else None
    if not isinstance(run, Run):
        methods = " or ".join(TRACEABLE)
        raise InputError(f"{keyword('trace')} needs the method {methods}, not {name}.")
    cells, position = list(run.cells), {item: k for k, item in enumerate(problem.index)}
    steps: dict[str, object] = {
        "method": name,
        "eps": format_number(eps),
        "scaling_eps": format_number(run.scaling_eps),
        "n": len(problem),
        "critical_values": [format_number(value) for value in run.critical_values],
        "cells": [
            {
                "from": format_number(cell.lo),
                "to": format_number(cell.hi),
                "lambda": format_number(cell.inner_point),
                "scaled_profits": [
                    scaled[position[i]] if i in position else 0 for i in range(len(instance.items))
                ],
                "scaled_optimum": sum(scaled[k] for k in chosen),
                "items": [problem.index[k] for k in chosen],
            }
            for cell, scaled, chosen in cells
        ],
    }
    answer = Answer(problem.pieces(merged(problem, cells)), eps, name)
    return Traced(answer, problem.pieces(run.phi), steps)
