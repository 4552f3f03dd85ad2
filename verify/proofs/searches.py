"""The evidence where there are further constraints: the solver's own searches, and its branches."""

from collections.abc import Iterator
from dataclasses import replace

from refpk.constrained.solver import ConstrainedSolver
from refpk.decisions.rivals import LeastProfit
from refpk.errors import InternalError
from refpk.model.points import Point
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from verify.proofs.bounds import Evidence


def _cases(solver: ConstrainedSolver, corner: Point, limit: int) -> Evidence:
    if (cases := solver.bound_record(corner, limit)) is None:
        raise InternalError("the prover finds a packing that an earlier search has missed")
    return {"cases": cases}


def bounds_evidence(
    problem: Problem, limits: dict[Point, int], kernel: bool
) -> Iterator[tuple[Point, Evidence]]:
    """Yield each corner with the evidence that no packing earns more than its limit there."""
    solver = ConstrainedSolver.of(problem, kernel)
    return ((corner, _cases(solver, corner, limit)) for corner, limit in limits.items())


def apart_evidence(
    problem: Problem, first: LeastProfit, second: LeastProfit, kernel: bool
) -> Evidence:
    """Return the evidence that no packing meets both demands. The first becomes one more row."""
    row = first.as_row(problem)
    solver = ConstrainedSolver.of(replace(problem, rows=(*problem.rows, row)), kernel)
    return _cases(solver, second.point, second.enough - 1)


def search_evidence(solver: ConstrainedSolver, weighting: Point, threshold: int) -> Evidence:
    """Return a front's search of the solver's side, scaled so that its multipliers are whole."""
    plan = solver.listing_record(weighting, threshold)
    scale, fixings = plan.pop("scale"), solver.side.fixings
    evidence = {"weighting": [scale * x for x in weighting], "threshold": scale * threshold}
    for key, way in (("with", True), ("without", False)):
        if items := [item for item, is_packed in fixings.items() if is_packed == way]:
            evidence[key] = items
    return evidence | plan


def branched_item(side: Solver) -> int:
    assert isinstance(side, ConstrainedSolver)
    return next(reversed(side.side.fixings))
