"""The time that a campaign takes to find each of our own faulty ports, and to shrink the case."""

import json
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import print_table
from refpk.cli.spelling import as_flag
from tests.verify.ports.catalogue import EDGE_FAULTS, FAULTS, LARGE_FAULTS, OPTIONS, PAPER, PORT

_GIVE_UP = 60


def _first_finding(journal: Path, kind: str | None, shrunk: bool) -> int | None:
    """Return the number of items in the first such finding, if any. None is any kind."""
    for line in journal.read_text().split("\n")[:-1] if journal.exists() else ():
        record = json.loads(line)
        for finding in record.get("findings", [record]):
            if kind in (None, finding["kind"]) and finding["shrunk"] == shrunk:
                return len(finding["instance"]) - 1
    return None


def _hunt(out: Path, kind: str | None, words: list[str]) -> Iterator[object]:
    command = [sys.executable, "-m", "refpk", "fuzz", "--time", str(_GIVE_UP), "--out", str(out)]
    began, items = time.monotonic(), None
    nowhere = subprocess.DEVNULL
    with subprocess.Popen([*command, *words], stdout=nowhere, stderr=nowhere) as run:
        for shrunk in (False, True):
            while (items := _first_finding(out / "journal.jsonl", kind, shrunk)) is None:
                if run.poll() is not None:
                    break
                time.sleep(0.05)
            yield "missed" if items is None else time.monotonic() - began
        run.kill()
    yield items or 0


def run(folder: Path) -> None:
    hunts: list[tuple[str, str | None, list[str]]] = [
        (fault + " (large)" * large, kind, [*more, *OPTIONS[solver], "--", *PORT, solver, fault])
        for large, listed in enumerate(([(*entry, list[str]()) for entry in FAULTS], LARGE_FAULTS))
        for solver, fault, kind, _, more in listed
    ]
    hunts += [
        (f"§3.3 with {name}", "suboptimal", ["--eps", "1/10", "--", *PAPER, *words])
        for name, words in (
            ("a scale 1.25 times too coarse", ["5/4"]),
            ("rounding to nearest", ["1", "nearest"]),
        )
    ]
    for port, fault, keywords in EDGE_FAULTS:
        flags = " ".join(as_flag(name, value) for name, value in keywords.items())
        words = ["--max-items", "20", *shlex.split(flags), "--", *port, fault]
        hunts.append((f"{fault} ({flags})", None, words))
    rows = (
        [name, *_hunt(folder / str(k), kind, words)] for k, (name, kind, words) in enumerate(hunts)
    )
    print_table(["fault", "found after", "shrunk after", "items"], rows)
