"""The evidence where there are further constraints: the solver's own searches, and its branches."""

from collections.abc import Iterator
from dataclasses import replace

from refpk.constrained.solver import ConstrainedSolver
from refpk.decisions.rivals import LeastProfit
from refpk.errors import InternalError
from refpk.model.points import Point
from refpk.model.problem import Problem
from refpk.model.rows import Row
from refpk.model.solver import Solver
from verify.proofs.bounds import Evidence


def bounds_evidence(
    problem: Problem, limits: dict[Point, int], kernel: bool
) -> Iterator[tuple[Point, Evidence]]:
    """Yield each corner with the evidence that no packing earns more than its limit there."""
    solver = ConstrainedSolver.of(problem, kernel)
    for corner, limit in limits.items():
        if (cases := solver.bound_record(corner, limit)) is None:
            raise InternalError("the prover finds a packing that the certifier has missed")
        yield corner, {"cases": cases}


def apart_evidence(
    problem: Problem, first: LeastProfit, second: LeastProfit, kernel: bool
) -> Evidence | None:
    """Return the evidence that no packing meets both demands, or None if one does."""
    losses = {item: -profit for item, profit in enumerate(problem.profits(first.point))}
    meeting = replace(problem, rows=(*problem.rows, Row.of({**losses}, -first.enough)))
    cases = ConstrainedSolver.of(meeting, kernel).bound_record(second.point, second.enough - 1)
    return None if cases is None else {"cases": cases}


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
