"""The README's figures for the working tree, beside those of a commit. The two take turns."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path

from benchmarks.measure import print_table

_ROOT = Path(__file__).parent.parent
_TURNS = 3
_WARM_UP = """
import subprocess, sys, time, refpk, verify
from refpk.compiled import loading
from refpk.families import PISINGER
loading.load()
refpk.solve(refpk.generate("signed", 50))
def command(*words, status=0):
    ran = subprocess.run([sys.executable, "-m", "refpk", *words], capture_output=True)
    assert ran.returncode == status, ran.stderr
"""
_SIGNED = 'instance = refpk.generate("signed", 10_000)'
_THREE = 'instance = refpk.generate("uncorrelated", 1000, parameters=2)'
_FIGURES = {
    "One λ of 10,000 items, in all eleven classes": (
        "instances = [refpk.generate(family, 10_000) for family in PISINGER]",
        "[refpk.solve(instance, lo=0, hi=0) for instance in instances]",
    ),
    "All pieces of 10,000 signed items": (_SIGNED, "refpk.solve(instance)"),
    "Certifying those": (
        f"{_SIGNED}; answer = refpk.solve(instance)",
        "assert verify.certify(instance, answer)",
    ),
    "The extreme points of 1,000 items, three objectives": (_THREE, "refpk.solve(instance, lo=0)"),
    "Certifying those points": (
        f"{_THREE}; answer = refpk.solve(instance, lo=0)",
        "assert verify.certify(instance, answer, lo=0)",
    ),
    "The Pareto front of 2,000 items": (
        "from benchmarks.fronts import bazgan; instance = bazgan('A', 2000, 2)",
        "refpk.pareto_front(instance)",
    ),
    "A million items at ε = 1/1000, from a file": (
        "",
        "command('certify', sys.argv[1], '--eps', '1/1000')",
    ),
}
"""For each figure: the code that prepares it, and the code that is timed."""


def _python(tree: Path, *words: object) -> subprocess.CompletedProcess[str]:
    settings = os.environ | {"PYTHONPATH": str(tree)}
    texts = [sys.executable, *map(str, words)]
    return subprocess.run(texts, cwd=tree, env=settings, capture_output=True, text=True)


def _seconds(tree: Path, figure: str, million: Path) -> float | None:
    """Return the time in a fresh process, or None if that tree cannot do the work."""
    prepare, work = _FIGURES[figure]
    timed = f"began = time.perf_counter()\n{work}\nprint(time.perf_counter() - began)"
    ran = _python(tree, "-c", f"{_WARM_UP}\n{prepare}\n{timed}", million)
    if ran.returncode and tree == _ROOT:
        raise SystemExit(ran.stderr)
    return None if ran.returncode else float(ran.stdout)


def run(folder: Path, commit: str) -> None:
    other, archive, million = folder / "tree", folder / "tree.tar", folder / "million.json"
    subprocess.run(["git", "archive", "-o", archive, commit], cwd=_ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(other, filter="data")
    for tree in (_ROOT, other):
        _python(tree, "-m", "refpk.compiled").check_returncode()
    generate = ("-m", "refpk", "generate", "signed", "--size", 10**6, "-o", million)
    _python(_ROOT, *generate).check_returncode()

    def row(figure: str) -> list[object]:
        turns = [[_seconds(t, figure, million) for t in (_ROOT, other)] for _ in range(_TURNS)]
        now, then = (min(filter(None, times), default=None) for times in zip(*turns))
        return [figure, now, then or "–", now / then if now and then else "–"]

    print_table(["seconds", "this tree", commit, "ratio"], map(row, _FIGURES))
