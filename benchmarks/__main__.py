"""Print the tables of docs/benchmarks.md: `make bench`, or `make bench ONLY=paper`."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import refpk
from benchmarks import (
    checkers,
    commands,
    constraints,
    decisions,
    engine,
    faults,
    fronts,
    headlines,
    libraries,
    mutants,
    paper,
    several,
    shortcuts,
    soak,
)
from refpk.compiled import loading

_SUITES: dict[str, Callable[[argparse.Namespace, Path], None]] = {
    "one-lambda": lambda given, _: engine.one_lambda(given.peer),
    "all-pieces": lambda given, _: engine.all_pieces(given.peer),
    "hard": lambda given, _: engine.hard_cases(given.files),
    "certify": lambda _, folder: engine.certifying(folder),
    "million": lambda _, folder: engine.million(folder),
    "exact": lambda given, _: libraries.run(given.files),
    "several": lambda *_: several.run(),
    "qhull": lambda *_: several.qhull(),
    "front": lambda given, _: fronts.exact(given.files, given.peer),
    "constraints": lambda given, _: constraints.run(given.files, given.peer),
    "rough-front": lambda *_: fronts.rough(),
    "enumeration": lambda *_: fronts.beside_enumeration(),
    "max-pieces": lambda *_: decisions.run(),
    "paper": lambda *_: paper.run(),
    "scale": lambda _, folder: commands.scale(folder),
    "compact": lambda _, folder: commands.compact(folder),
    "headlines": lambda given, folder: headlines.run(folder, given.against),
    "proofs": lambda given, folder: checkers.run(folder, given.files),
    "vipr": lambda given, folder: commands.vipr(folder, given.peer),
    "soak": lambda given, _: soak.run(given.cases, given.seed),
    "faults": lambda _, folder: faults.run(folder),
    "mutants": lambda given, folder: mutants.run(folder, given.mutants),
    "shortcuts": lambda *_: shortcuts.run(),
    "shortcut-ports": lambda _, folder: shortcuts.as_ports(folder),
    "port": lambda _, folder: commands.port(folder),
    "fuzz": lambda _, folder: commands.fuzz(folder),
}
_WARM = {"one-lambda", "all-pieces", "hard", "certify", "exact", "several", "qhull", "max-pieces"}
_WARM |= {"front", "rough-front", "enumeration", "constraints"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("only", nargs="?", choices=list(_SUITES))
    parser.add_argument(
        "files", nargs="*", type=Path, help="your instances, where a suite takes them"
    )
    parser.add_argument("--peer", help="an outside command, where a suite takes one")
    parser.add_argument("--against", default="HEAD", metavar="COMMIT", help="for headlines")
    parser.add_argument("--cases", type=int, default=20_000, help="for soak")
    parser.add_argument("--mutants", type=int, default=50, help="for mutants: so many a mode")
    parser.add_argument("--seed", type=int, default=0, help="for soak")
    given = parser.parse_args()
    if given.only in _WARM:
        loading.load()
        refpk.solve(refpk.generate("signed", 50))
    if given.only:
        with tempfile.TemporaryDirectory() as folder:
            return _SUITES[given.only](given, Path(folder))
    # A process a suite: a child's peak memory would otherwise include what an earlier one loaded.
    for name in _SUITES:
        subprocess.run([sys.executable, "-m", "benchmarks", name], check=True)


if __name__ == "__main__":
    main()
