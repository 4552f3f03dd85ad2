"""Several constraints: an optimum or a whole front, beside CP-SAT."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import refpk
from benchmarks.measure import best_of, print_table
from refpk.model.numbers import Line
from refpk.model.problem import Problem

_PEER_SECONDS = 300


def _peer(problem: Problem, objectives: int) -> tuple[float, list[list[int]], bool]:
    rows = [(list(row.terms.items()), row.limit) for row in problem.rows]
    rows.append((list(enumerate(problem.weights)), problem.capacity))
    asked = {"columns": problem.columns[:objectives], "rows": rows, "seconds": _PEER_SECONDS}
    words = [sys.executable, str(Path(__file__).with_name("cp_sat.py"))]
    ran = subprocess.run(
        words, input=json.dumps(asked), stdout=subprocess.PIPE, text=True, check=True
    )
    return tuple(json.loads(ran.stdout))


def _points(instance: refpk.Instance, objectives: int) -> set[Line]:
    if objectives == 1:
        return {(refpk.solve(instance, lo=0, hi=0).pieces[0].intercept or 0,)}
    return {point.values for point in refpk.pareto_front(instance)}


def _row(name: str, instance: refpk.Instance, with_peer: bool) -> list[object]:
    problem = Problem.whole(instance)
    objectives = len(problem.columns) if any(problem.slopes) else 1
    seconds, ours = best_of(3, partial(_points, instance, objectives))
    row = [name, len(ours) if objectives > 1 else min(ours)[0], seconds]
    if objectives > 2 or not with_peer:
        return [*row, "", ""]
    theirs, found, is_complete = _peer(problem, objectives)
    points = {problem.unscaled(tuple(point)) for point in found}
    if not points <= ours or (is_complete and points != ours):
        raise SystemExit(f"{name}: CP-SAT finds other points.")
    if is_complete:
        return [*row, theirs, theirs / seconds]
    return [*row, f"{len(points)} points in {theirs:.0f}", f"over {theirs / seconds:,.0f}"]


def run(files: list[Path], peer: str | None) -> None:
    """Files that end in .dat are OR-Library's. `--peer none` does without CP-SAT."""
    instances = [
        (path.name, refpk.read(path, format="orlib" if path.suffix == ".dat" else None))
        for path in files
    ]
    instances = instances or [("100 zitzler", refpk.generate("zitzler", 100))]
    header = ["instance", "points, or the optimum", "refpk", "CP-SAT", "times as fast"]
    print_table(header, (_row(name, instance, peer != "none") for name, instance in instances))
