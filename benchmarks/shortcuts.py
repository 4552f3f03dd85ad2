"""Solvers that cut their search short, against the ladders of hard cases, in a grid of domains."""

import os
import shutil
import subprocess
import time
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

import verify
from benchmarks.measure import print_table
from refpk.cli.spelling import as_flag
from tests.verify.ports import catalogue
from tests.verify.ports.refuting import first_refutation
from tests.verify.ports.shortcuts import AT_ONE_POINT

_ROOT = Path(__file__).parent.parent
_KINDS = list(catalogue.SHORTCUTS | catalogue.FRONT_SHORTCUTS)
_STATES = 20_000


def _flags(keywords: dict[str, Any]) -> str:
    return " ".join(as_flag(name, value) for name, value in keywords.items()) or "none"


def _shortcuts(keywords: dict[str, Any]) -> dict[str, tuple[list[str], list[int]]]:
    if keywords.get("pareto"):
        return catalogue.FRONT_SHORTCUTS
    kinds = ("states", "core", "nodes") if keywords.get("plain") else catalogue.SHORTCUTS
    return {kind: catalogue.SHORTCUTS[kind] for kind in kinds}


def _largest_cap(kind: str, keywords: dict[str, Any]) -> int | str:
    """Return the cap up to which every shortcut of the kind is refuted."""
    if kind not in _shortcuts(keywords):
        return ""
    names, caps = _shortcuts(keywords)[kind]

    def is_refuted(cap: int) -> bool:
        return all(first_refutation(kind, name, cap, keywords) for name in names)

    return max(takewhile(is_refuted, caps), default="none")


def _capped_port(keywords: dict[str, Any], folder: Path) -> list[str]:
    """Run a whole `conform` on the shortcut that takes longest to reach its cap."""
    (name, *_), _ = _shortcuts(keywords)["states"]
    command = catalogue.shortcut_port(name, _STATES, keywords)
    limits: dict[str, Any] = {"max_items": 50, **keywords}
    report = verify.conform(command, out=folder, **limits)
    failed = [
        f"{r.name} ({r.outcome.kind})" for r in report.results if r.outcome.status == "failed"
    ]
    return [_flags(keywords), ", ".join(failed) or "none"]


def _ways_to_keep_states() -> Iterator[list[str]]:
    names = [name for name in AT_ONE_POINT if name.startswith("states")]
    for keywords in catalogue.DOMAINS:
        if keywords.get("plain"):
            missed = [n for n in names if not first_refutation("states", n, _STATES, keywords)]
            refuted = f"{len(names) - len(missed)} of {len(names)}"
            yield [_flags(keywords), refuted, ", ".join(missed)]


def _right_port(folder: Path) -> Iterator[list[object]]:
    port = folder / "port"
    subprocess.run(
        ["g++", "-O2", "-std=c++17", "-o", port, _ROOT / "examples/port.cpp"], check=True
    )
    for keywords in catalogue.DOMAINS:
        if not keywords.keys() & {"plain", "pareto", "parameters"}:
            limits = {"max_items": 1000, "max_abs": 10**15, **keywords}
            began, before = time.perf_counter(), sum(os.times()[:4])
            report = verify.conform([str(port)], wire="text", out=folder, **limits)
            seconds, cpu = time.perf_counter() - began, sum(os.times()[:4]) - before
            yield [_flags(keywords), report.status, seconds, cpu]


def run() -> None:
    rows = (
        [_flags(keywords), *(_largest_cap(kind, keywords) for kind in _KINDS)]
        for keywords in catalogue.DOMAINS
    )
    print_table(["domain", *_KINDS], rows)
    print_table(["domain", "lists of 20,000 states refuted", "missed"], _ways_to_keep_states())


def as_ports(folder: Path) -> None:
    rows = (_capped_port(keywords, folder) for keywords in catalogue.DOMAINS)
    print_table(["domain", "cases that refute a cap of 20,000 states"], rows)
    if shutil.which("g++"):
        header = ["domain", "status of examples/port.cpp", "seconds", "CPU seconds"]
        print_table(header, _right_port(folder))
