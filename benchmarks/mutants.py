"""Faults that nobody chose: spoil `solver.cpp` mechanically, and count the mutants that are killed.

A mutant is killed if a case refutes it. The cases of `conform` are compared with a uniform random
loop that runs ten times as long as `conform` takes on the right solver.
"""

import re
import subprocess
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from itertools import count
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.measure import print_table
from refpk.compiled import loading
from refpk.model.instance import Instance
from verify.cases.family import Case
from verify.cases.stream import Stream
from verify.ports import wire
from verify.ports.loop import Loop
from verify.ports.options import PortOptions
from verify.ports.port import Port

SOLVER = Path(__file__).with_name("solver.cpp")
_MOST_ITEMS = {"plain": 100, "parametric": 30, "pareto": 20}
"""The modes, each with the size up to which the random loop draws."""
_LONGER = 10
_CHANGES = {
    " < ": [" <= ", " > "],
    " <= ": [" < "],
    " > ": [" >= ", " < "],
    " >= ": [" > "],
    " == ": [" != "],
    " != ": [" == "],
    " && ": [" || "],
    " || ": [" && "],
    " + ": [" + 1 + ", " - "],
    " - ": [" - 1 - ", " + 1 - "],
    " + 1": [""],
    " - 1": [""],
    " = 0": [" = 1"],
    "std::max": ["std::min"],
    "std::min": ["std::max"],
}
_DROPPABLE = re.compile(r" +(?!return|[\w:<>]+ [\w&]+( =|;|\{|\())\S.*;")


class Mutant(NamedTuple):
    mode: str
    line: int
    text: str

    def built(self, folder: Path) -> Path | None:
        lines = SOLVER.read_text().splitlines()
        lines[self.line] = self.text
        return build("\n".join(lines), folder / "mutant")


def build(source: str, program: Path) -> Path | None:
    words = ["g++", "-O2", "-std=c++17", "-w", "-x", "c++", "-o", str(program), "-"]
    ran = subprocess.run(words, input=source, text=True, capture_output=True)
    return None if ran.returncode else program


def mutants() -> Iterator[Mutant]:
    """Yield each change of one comparison, sum or line. A heading in the source names its mode."""
    mode = ""
    for number, line in enumerate(SOLVER.read_text().splitlines()):
        mode = line.removeprefix("// ==== ") if line.startswith("// ==== ") else mode
        code = line.partition("//")[0]
        if mode not in _MOST_ITEMS:
            continue
        if _DROPPABLE.fullmatch(code):
            yield Mutant(mode, number, "")
        for old, others in _CHANGES.items():
            for found in re.finditer(re.escape(old), code):
                for new in others:
                    yield Mutant(mode, number, code[: found.start()] + new + code[found.end() :])


def options_for(program: Path, mode: str) -> PortOptions:
    limited = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", str(program), mode]
    task = {"plain": mode == "plain", "pareto": mode == "pareto"}
    return PortOptions.read(
        limited, 0, wire="text", timeout=3, max_abs=10**9, max_items=10_000, **task
    )


def refuting(options: PortOptions, cases: Iterable[Case]) -> Iterator[Case]:
    with closing(Port(options)) as port:
        yield from (case for case, result in Loop(port).run(cases) if result.sent)


def _uniform(mode: str, number: int) -> Case:
    draw = Random(number).randint
    top, is_plain = 10 ** draw(1, 4), mode == "plain"
    items = [
        (draw(1, top), draw(1, top), 0 if is_plain else draw(-top, top))
        for _ in range(draw(1, _MOST_ITEMS[mode]))
    ]
    instance = Instance(draw(0, sum(weight for weight, _, _ in items)), items)
    return Case(str(number), "uniform", lambda: instance, is_drawn=True)


class _RandomLoop:
    """It runs once on the right solver. For a mutant, only the replies that differ are judged."""

    def __init__(self, right: PortOptions, mode: str, seconds: float) -> None:
        self._mode, requests = mode, []
        with closing(Port(right)) as port:
            for _, result in Loop(port).run((_uniform(mode, k) for k in count()), seconds):
                assert result.outcome.status == "passed" and result.instance is not None
                requests.append(wire.request(len(requests), result.instance, right))
                if len(requests) % 1000 == 0:
                    port.close()  # It remembers all that its process was sent.
        self.cases, self._requests = len(requests), b"".join(requests)
        began, self._replies = time.monotonic(), self._all_replies(right, None)
        self._patience = 5 + 5 * (time.monotonic() - began)

    def _all_replies(self, options: PortOptions, seconds: float | None) -> list[bytes]:
        try:
            return subprocess.run(
                options.command, input=self._requests, capture_output=True, timeout=seconds
            ).stdout.splitlines()
        except subprocess.TimeoutExpired as stop:
            return (stop.stdout or b"").splitlines()

    def kills(self, options: PortOptions) -> bool:
        replies = [*self._all_replies(options, self._patience), b""]
        differing = (k for k, pair in enumerate(zip(replies, self._replies)) if pair[0] != pair[1])
        return any(refuting(options, (_uniform(self._mode, k) for k in differing)))


def _killers(options: PortOptions, fixed: list[Case]) -> list[str]:
    """Return "ordinary" if such a case kills it, or else the other families that do."""
    if any(refuting(options, (case for case in fixed if case.is_drawn))):
        return ["ordinary"]
    others = refuting(options, (case for case in fixed if not case.is_drawn))
    return list(dict.fromkeys(case.family if case.rung else case.name for case in others))


def _row(mode: str, most: int, folder: Path) -> list[object]:
    right = options_for(build(SOLVER.read_text(), folder / "right") or folder, mode)
    fixed, began = Stream(right.domain, Fraction(0)).fixed(), time.monotonic()
    assert not any(refuting(right, fixed))
    seconds = time.monotonic() - began
    loop, counts = _RandomLoop(right, mode, _LONGER * seconds), Counter[str]()
    chosen = [mutant for mutant in mutants() if mutant.mode == mode]
    for mutant in sorted(Random(0).sample(chosen, min(most, len(chosen)))):
        if (program := mutant.built(folder)) is None:
            continue
        options = options_for(program, mode)
        killers, by_loop = _killers(options, fixed), loop.kills(options)
        counts.update(mutants=1, conform=bool(killers), loop=by_loop)
        counts.update(ordinary=killers == ["ordinary"], missed=by_loop and not killers)
        if killers != ["ordinary"] or not by_loop:
            by = ", ".join(killers[:12] + ["the loop"] * by_loop) or "nothing"
            print(f"<!-- line {mutant.line + 1}: {mutant.text.strip()} killed by {by} -->")
    kills = [counts[key] for key in ("conform", "ordinary", "loop", "missed")]
    return [mode, counts["mutants"], seconds, loop.cases, *kills]


def run(folder: Path, most: int) -> None:
    loading.load()
    header = ["mode", "mutants", "seconds of `conform`", "cases of the loop"]
    header += ["killed by `conform`", "by its ordinary cases", "by the loop", "by the loop alone"]
    print_table(header, (_row(mode, most, folder) for mode in _MOST_ITEMS))
