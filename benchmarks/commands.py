"""Whole commands, as a user runs them: certifying at scale, VIPR files and campaigns."""

import json
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Ran, print_table, python

_ROOT = Path(__file__).parent.parent


def _refpk(*words: object) -> Ran:
    return python("-m", "refpk", *words)


def _generated(folder: Path, family: str, size: int) -> Path:
    _refpk("generate", family, "--size", size, "-o", path := folder / f"{family}-{size}.json")
    return path


def _certified(folder: Path) -> Iterator[list[object]]:
    for family, size, eps in [
        ("signed", 10_000, "1/1000"),
        ("signed", 100_000, "1/1000"),
        ("jooken", 400, "1/1000"),
        ("exponential", 12, "1/1000"),
        ("exponential", 6, "0"),
        ("exponential", 8, "0"),
    ]:
        path, answer = _generated(folder, family, size), folder / "answer.json"
        solve = _refpk("solve", path, "--eps", eps, "-o", answer)
        both = _refpk("certify", path, "--eps", eps, "--json")
        ratio = "exact" if json.loads(both.output)["worst_ratio"] else "bounded"
        pieces = answer.read_bytes().count(b'"items"')
        yield [
            f"{family} {size:,}",
            eps,
            pieces,
            solve.seconds,
            both.seconds,
            both.mebibytes,
            ratio,
        ]


def scale(folder: Path) -> None:
    header = ["instance", "ε", "pieces", "`solve`", "solve and certify", "MiB", "worst ratio"]
    print_table(header, _certified(folder))


def compact(folder: Path) -> None:
    path, answer = _generated(folder, "uncorrelated", 20_000), folder / "answer.json"
    solve = _refpk("solve", path, "--compact", "-o", answer)
    filed, plain = _refpk("certify", path, answer), _refpk("certify", path)
    times = [ran.seconds for ran in (solve, filed, plain)]
    header = ["instance", "MB", "`solve --compact -o`", "`certify` of it", "`certify` alone"]
    print_table(header, [["20,000 uncorrelated", answer.stat().st_size / 1e6, *times]])


def vipr(folder: Path, checker: str | None) -> None:
    """`checker` is a command that takes a VIPR file, and exits with 0 if it accepts it."""
    path, out = _generated(folder, "strongly-correlated", 200), folder / "vipr"
    write, files = _refpk("certify", path, "--vipr", out), sorted(out.glob("*.vipr"))
    accepted: object = "–"
    if checker:
        runs = (subprocess.run([*shlex.split(checker), f], capture_output=True) for f in files)
        accepted = sum(run.returncode == 0 for run in runs)
    size = sum(file.stat().st_size for file in files) / 1e6
    row = ["200 strongly-correlated", write.seconds, size, len(files), accepted]
    print_table(["instance", "`certify --vipr`", "MB", "files", "accepted"], [row])


def _built(folder: Path, name: str, place: str = "examples") -> Path:
    source = _ROOT / place / f"{name}.cpp"
    subprocess.run(["g++", "-O2", "-std=c++17", "-o", folder / name, source], check=True)
    return folder / name


def port(folder: Path) -> None:
    """Time the C++ port of §3.3 against refpk's own, with `refpk bench`."""
    reference = shlex.join([sys.executable, str(_ROOT / "examples/reference_port.py")])
    flags = ["--wire", "text", "--eps", "1/10", "--family", "uncorrelated", "--sizes", "10,30,100"]
    ran = _refpk(
        "bench", *flags, "--against", reference, "--json", "--", _built(folder, "paper_port")
    )
    rows = [
        [rung["size"], *(1000 * rung[key] for key in ("seconds", "other_seconds", "refpk_seconds"))]
        for rung in json.loads(ran.output)["rungs"]
    ]
    print_table(["items", "`paper_port.cpp`", "`paper`", "`sandwich`"], rows)


def _fuzzed(folder: Path) -> Iterator[list[object]]:
    ports: dict[str, tuple[int, list[object]]] = {
        "refpk's own checks": (3000, []),
        "`port.py`, up to 12 items": (
            10_000,
            ["--max-items", 12, "--", sys.executable, _ROOT / "examples/port.py"],
        ),
    }
    if shutil.which("g++"):
        port = ["--wire", "text", "--max-abs", "1e9", "--", _built(folder, "solver", "benchmarks")]
        plain, parametric = ["--plain", "--max-items", 100], ["--max-items", 30]
        ports["`solver.cpp`, plain, up to 100 items"] = (100_000, [*plain, *port, "plain"])
        ports["`solver.cpp`, up to 30 items"] = (20_000, [*parametric, *port, "parametric"])
    for k, (name, (cases, flags)) in enumerate(ports.items()):
        one, two = (
            _refpk(
                "fuzz", "--examples", cases, "--jobs", jobs, "--out", folder / f"{k}-{jobs}", *flags
            )
            for jobs in (1, 2)
        )
        rates = [round(cases / run.seconds) for run in (one, two)]
        yield [name, cases, *rates, one.seconds / two.seconds]


def fuzz(folder: Path) -> None:
    print_table(["judged", "cases", "a second, 1 job", "2 jobs", "speed-up"], _fuzzed(folder))
