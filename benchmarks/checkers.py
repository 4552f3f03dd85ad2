"""Proofs: the time to write one, and to check it with each of the two checkers."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import command, print_table, python
from refpk.families import PISINGER

_ROOT = Path(__file__).parent.parent
_FORMAL = _ROOT / "build/refpk-formal"
_AT_ZERO = ["--from", "0", "--to", "0"]
_CASES: list[tuple[str, int, list[str]]] = [
    *((family, 1000, []) for family in PISINGER),
    ("strongly-correlated", 10_000, _AT_ZERO),
    ("inverse-strongly-correlated", 10_000, _AT_ZERO),
    ("strongly-correlated", 10_000, []),
    ("inverse-strongly-correlated", 10_000, []),
    ("jooken", 400, ["--eps", "1/1000"]),
    ("signed", 100_000, ["--eps", "1/1000"]),
    ("signed", 1_000_000, ["--eps", "1/10"]),
]


def _rows(folder: Path) -> Iterator[list[object]]:
    instance, proof = folder / "instance.json", folder / "proof.json"
    for family, size, flags in _CASES:
        python("-m", "refpk", "generate", family, "--size", size, "-o", instance)
        write = python("-m", "refpk", "certify", instance, *flags, "--proof", proof)
        check = python("-I", "-S", _ROOT / "verify/checker.py", proof)
        formal_seconds: object = "–"
        if _FORMAL.exists():
            formal = command(_FORMAL, proof)
            if formal.output != check.output:
                raise SystemExit(f"The checkers disagree:\n{check.output}{formal.output}")
            formal_seconds = formal.seconds
        name = f"{size:,} {family}"
        if flags:
            name += f", `{' '.join(flags)}`"
        yield [name, write.seconds, proof.stat().st_size / 1e6, check.seconds, formal_seconds]


def run(folder: Path) -> None:
    """Print the table. The formal checker is timed if `make formal` has built it."""
    print_table(["instance", "`certify --proof`", "MB", "checker", "formal checker"], _rows(folder))
