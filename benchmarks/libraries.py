"""All pieces: the exact solver beside the same dichotomy over OR-Tools and over HiGHS."""

import shlex
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import refpk
from benchmarks.engine import ask_peer, missing_pieces
from benchmarks.measure import best_of, print_table
from verify.cases.domain import in_integers


def _rows(instances: dict[str, refpk.Instance]) -> Iterator[list[object]]:
    for name, instance in instances.items():
        seconds, answer = best_of(5, partial(refpk.solve, instance))
        row: list[object] = [name, len(answer.pieces), seconds]
        for library in ("ortools", "highs"):
            peer = shlex.join([sys.executable, str(Path(__file__).with_name("peer.py")), library])
            theirs, lines = ask_peer(peer, instance)
            row += [theirs, missing_pieces(answer, lines)]
        yield row


def run(files: list[Path]) -> None:
    instances = {path.name: in_integers(refpk.read(path)) for path in files} or {
        f"{size:,} uncorrelated": refpk.generate("uncorrelated", size) for size in (200, 750)
    }
    header = ["instance", "pieces", "refpk", "OR-Tools", "missed", "HiGHS", "missed"]
    print_table(header, _rows(instances))
