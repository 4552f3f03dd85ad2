"""Proofs: the time to write one, and to check it with each of the two checkers."""

from collections.abc import Iterator
from pathlib import Path

import refpk
from benchmarks.fronts import bazgan
from benchmarks.measure import command, print_table, python
from refpk.families import PISINGER

_ROOT = Path(__file__).parent.parent
_FORMAL = _ROOT / "build/refpk-formal"
_AT_ZERO = ["--from", "0", "--to", "0"]
_CASES: list[tuple[str, int, list[str]]] = [
    *((family, 1000, []) for family in PISINGER),
    *(("uncorrelated", size, []) for size in (2000, 10_000, 20_000)),
    *(("strongly-correlated", size, []) for size in (2000, 10_000, 20_000)),
    ("inverse-strongly-correlated", 10_000, []),
    ("strongly-correlated", 10_000, _AT_ZERO),
    ("jooken", 400, ["--eps", "1/1000"]),
    ("signed", 100_000, ["--eps", "1/1000"]),
    ("signed", 1_000_000, ["--eps", "1/10"]),
]
_FRONTS = [("A", 750, 2), ("C", 200, 2), ("A", 50, 3)]


def _figures(folder: Path, *words: object) -> list[object]:
    """Time a command without a proof and with one, and then each checker on that proof."""
    proof = folder / "proof.json"
    plain, proving = (python("-m", "refpk", *words, *more) for more in ([], ["--proof", proof]))
    check = python("-I", "-S", _ROOT / "verify/checker.py", proof)
    formal_seconds: object = "–"
    if _FORMAL.exists():
        formal = command(_FORMAL, proof)
        if formal.output != check.output:
            raise SystemExit(f"The checkers disagree:\n{check.output}{formal.output}")
        formal_seconds = formal.seconds
    megabytes = proof.stat().st_size / 1e6
    return [plain.seconds, proving.seconds, megabytes, check.seconds, formal_seconds]


def _of_answers(folder: Path) -> Iterator[list[object]]:
    instance = folder / "instance.json"
    for family, size, flags in _CASES:
        python("-m", "refpk", "generate", family, "--size", size, "-o", instance)
        name = f"{size:,} {family}"
        if flags:
            name += f", `{' '.join(flags)}`"
        yield [name, *_figures(folder, "certify", instance, *flags)]


def _of_fronts(folder: Path, files: list[Path]) -> Iterator[list[object]]:
    instance = folder / "instance.json"
    for kind, size, objectives in () if files else _FRONTS:
        refpk.write(bazgan(kind, size, objectives), instance)
        name = f"type {kind}, {size} items, {objectives} objectives"
        yield [name, *_figures(folder, "front", instance)]
    for path in files:
        yield [f"`{path.name}`", *_figures(folder, "front", path)]


def run(folder: Path, files: list[Path]) -> None:
    """Print the tables, or that of the files' fronts. `make formal` builds the formal checker."""
    columns = ["with `--proof`", "MB", "checker", "formal checker"]
    if not files:
        print_table(["instance", "`certify`", *columns], _of_answers(folder))
    print_table(["instance", "`front`", *columns], _of_fronts(folder, files))
