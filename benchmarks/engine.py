"""The exact engine on Pisinger's classes, beside an outside peer that is given as a command.

A peer reads `n capacity` and then n lines `weight intercept slope`. It prints the seconds that it
spent on solving, followed by the optimum at λ = 0, or by the intercept and slope of each line.
For the suite `front`, the values of each point follow.
"""

import json
import shlex
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import refpk
import verify
from benchmarks.measure import best_of, print_table, python
from refpk.families import PISINGER

_ONE_LAMBDA = [(1000, 1000), (10_000, 1000), (1000, 10**6)]
_ALL_PIECES = [(1000, 1000), (1000, 10_000)]
_PEER_SECONDS = 120
_SMALL_CAPACITY = Path(__file__).parents[1] / "tests/cases/instances/slow-small-capacity.txt"


def ask_peer(peer: str | None, instance: refpk.Instance) -> tuple[float | str, list[int]]:
    """Return the peer's least time of up to three runs, or why there is none, and its result."""
    if peer is None:
        return "–", []
    rows = [f"{len(instance.items)} {instance.capacity}"]
    rows += [" ".join(map(str, (item.weight, *item.values))) for item in instance.items]
    ask = partial(subprocess.check_output, shlex.split(peer), text=True, timeout=_PEER_SECONDS)
    times: list[float] = []
    try:
        while len(times) < 3 and sum(times) < 2:
            seconds, *numbers = ask(input="\n".join(rows) + "\n").split()
            times.append(float(seconds))
    except subprocess.TimeoutExpired:
        return f"over {_PEER_SECONDS}", []
    except (subprocess.CalledProcessError, ValueError):
        return "failed", []
    return min(times), [int(number) for number in numbers]


def missing_pieces(answer: refpk.Answer, numbers: list[int]) -> int | str:
    found = set(zip(numbers[::2], numbers[1::2]))
    return sum((p.intercept, p.slope) not in found for p in answer.pieces) if numbers else "–"


def one_lambda(peer: str | None) -> None:
    def row(family: str) -> Iterator[object]:
        yield family
        for size, top in _ONE_LAMBDA:
            instance = refpk.generate(family, size, range=top)
            seconds, answer = best_of(3, partial(refpk.solve, instance, lo=0, hi=0))
            theirs, value = ask_peer(peer, instance)
            yield seconds * 1000
            if value and value != [answer.pieces[0].intercept]:
                yield "differs"
            else:
                yield theirs * 1000 if isinstance(theirs, float) else theirs

    header = [cell for n, top in _ONE_LAMBDA for cell in (f"n = {n:,}, R = {top:,}", "peer")]
    print_table(["milliseconds", *header], (list(row(family)) for family in PISINGER))


def all_pieces(peer: str | None) -> None:
    def row(family: str) -> Iterator[object]:
        yield family
        for size, top in _ALL_PIECES:
            instance = refpk.generate(family, size, range=top)
            seconds, answer = best_of(5, partial(refpk.solve, instance))
            theirs, lines = ask_peer(peer, instance)
            yield seconds * 1000
            if lines and missing_pieces(answer, lines):
                yield "differs"
            else:
                yield seconds / theirs if isinstance(theirs, float) else theirs

    header = [c for n, top in _ALL_PIECES for c in (f"n = {n:,}, R = {top:,}", "of the peer's")]
    print_table(["milliseconds", *header], (list(row(family)) for family in PISINGER))


def hard_cases(files: list[Path]) -> None:
    instances = {path.name: refpk.read(path) for path in files} or {
        "580 items, capacity 900,000": refpk.read(_SMALL_CAPACITY, format="plain"),
        "2,000 uncorrelated, R = 1,000": refpk.generate("uncorrelated", 2000),
        "2,000 uncorrelated, R = 1,000,000": refpk.generate("uncorrelated", 2000, range=10**6),
        "10,000 signed, R = 1,000": refpk.generate("signed", 10_000),
        "200 strongly-correlated, R = 1,000,000": refpk.generate(
            "strongly-correlated", 200, range=10**6
        ),
    }

    def rows() -> Iterator[list[object]]:
        for name, instance in instances.items():
            fast, answer = best_of(5, partial(refpk.solve, instance))
            slow, interpreted = best_of(1, partial(refpk.solve, instance, kernel=False))
            if answer.breakpoints != interpreted.breakpoints:
                raise SystemExit(f"{name}: the compiled code changes the breakpoints")
            yield [name, len(answer.pieces), fast, slow]

    print_table(["instance", "pieces", "seconds", "without `fast`"], rows())


def _certify_file(instance: refpk.Instance, path: Path) -> verify.Verdict:
    return verify.certify(instance, refpk.read_answer(path))


def _json_load(path: Path) -> None:
    with path.open() as stream:
        json.load(stream)


def certifying(folder: Path) -> None:
    def rows() -> Iterator[list[object]]:
        for family, size in (("uncorrelated", 2000), ("signed", 10_000), ("uncorrelated", 10_000)):
            instance, path = refpk.generate(family, size), folder / "answer.json"
            solve, answer = best_of(5, partial(refpk.solve, instance))
            refpk.write(answer, path)
            warm, verdict = best_of(5, partial(verify.certify, instance, answer))
            filed, again = best_of(3, partial(_certify_file, instance, path))
            if not (verdict and again):
                raise SystemExit(verdict.reason)
            load = best_of(3, partial(_json_load, path))[0]
            yield [f"{size:,} {family}", len(answer.pieces), solve, warm, filed, load]

    print_table(["instance", "pieces", "solve", "certify", "from a file", "`json.load`"], rows())


def million(folder: Path) -> None:
    path = folder / "million.json"
    python("-m", "refpk", "generate", "signed", "--size", 10**6, "-o", path)
    ran = python("-m", "refpk", "certify", path, "--eps", "1/1000")
    load = best_of(3, partial(_json_load, path))[0]
    header = ["instance", "`certify --eps 1/1000`", "MiB", "`json.load`"]
    print_table(header, [["1,000,000 signed", ran.seconds, ran.mebibytes, load]])
