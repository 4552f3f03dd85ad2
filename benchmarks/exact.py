"""All breakpoints: the exact solver with and without its kernel, beside two peers."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import refpk
from benchmarks.measure import best_of, print_table
from refpk.compiled import accelerator
from refpk.problem import Problem

_CASES = [
    ("uncorrelated", 200),
    ("uncorrelated", 750),
    ("uncorrelated", 2000),
    ("signed", 10_000),
    ("strongly-correlated", 1000),
]
_PEER_SECONDS = 120


def _peer(name: str, instance: refpk.Instance, answer: refpk.Answer) -> tuple[object, object]:
    """Return the peer's time, and how many of the true pieces it lacks."""
    problem = Problem.of(instance)
    request = json.dumps([problem.capacity, problem.weights, problem.intercepts, problem.slopes])
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), name]
    try:
        reply = subprocess.check_output(command, input=request, text=True, timeout=_PEER_SECONDS)
    except subprocess.TimeoutExpired:
        return f"over {_PEER_SECONDS}", "–"
    except subprocess.CalledProcessError:
        return "failed", "–"
    seconds, lines = json.loads(reply.splitlines()[-1])
    found = {(problem.unscaled(a), problem.unscaled(b)) for a, b in lines}
    return seconds, sum((piece.intercept, piece.slope) not in found for piece in answer.pieces)


def _rows(instances: dict[str, refpk.Instance]) -> Iterator[list[object]]:
    accelerator.load()
    refpk.solve(refpk.generate("signed", 50))
    for name, instance in instances.items():
        fast, answer = best_of(5, partial(refpk.solve, instance))
        slow, plain = best_of(2, partial(refpk.solve, instance, kernel=False))
        if answer != plain:
            raise SystemExit(f"{name}: the kernel changes the answer")
        peers = [cell for peer in ("ortools", "highs") for cell in _peer(peer, instance, answer)]
        yield [name, len(answer.pieces), fast, slow, *peers]


def run(files: list[Path]) -> None:
    instances = {path.name: refpk.read(path) for path in files} or {
        f"{size:,} {family}": refpk.generate(family, size) for family, size in _CASES
    }
    header = ["instance", "pieces", "kernel", "plain", "OR-Tools", "wrong", "HiGHS", "wrong"]
    print_table(header, _rows(instances))
