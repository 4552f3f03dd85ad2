"""The paper's §3.3 with its scaling spoilt: `python faulty_paper.py COARSENESS [nearest]`."""

import json
import sys
from fractions import Fraction

import refpk
from refpk.model.lines import height
from refpk.model.points import point_at
from refpk.paper import cells


def to_nearest(problem, phi, eps, at):
    unit = eps * height(phi, at) / max(1, len(problem))
    return [int(p / unit + Fraction(1, 2)) if p > 0 else 0 for p in problem.profits(point_at(at))]


def solve(instance, eps):
    problem = refpk.model.problem.Problem.of(instance)
    run = refpk.paper.improved.paper_fptas(
        problem, eps * Fraction(sys.argv[1]), refpk.model.lines.WHOLE_LINE
    )
    return problem.pieces(cells.merged(problem, run.cells))


if __name__ == "__main__":
    if "nearest" in sys.argv:
        cells.scaled_profits = to_nearest
    for line in sys.stdin:
        request = json.loads(line)
        pieces = solve(refpk.Instance(**request["instance"]), Fraction(request["eps"]))
        listed = [{"from": str(p.lo), "to": str(p.hi), "items": p.items} for p in pieces]
        print(json.dumps({"id": request["id"], "pieces": listed}), flush=True)
