"""Rebuild instances/ and answers/ from cases.py: `make corpus`, or `python -m corpus.build`."""

from pathlib import Path

import refpk
from corpus.cases import CASES
from verify.selfcheck.cross_check import ORACLES, confirmed_optimum


def build(folder: Path) -> None:
    """Write each instance with its exact answer, once both oracles have confirmed that."""
    solved = {}
    for name, note, capacity, items in CASES:
        instance = refpk.Instance(capacity, items, note)
        if len(confirmed_optimum(instance)[0]) < len(ORACLES):
            raise SystemExit(f"{name} is too large for one of the oracles")
        solved[name] = instance, refpk.solve(instance, kernel=False)
    for k, part in enumerate((folder / "instances", folder / "answers")):
        part.mkdir(parents=True, exist_ok=True)
        for stale in part.glob("*.json"):
            stale.unlink()
        for name, pair in solved.items():
            refpk.write(pair[k], part / f"{name}.json")


if __name__ == "__main__":
    build(Path(__file__).parent)
    print(f"wrote {len(CASES)} instances, each confirmed by {' and '.join(ORACLES)}")
