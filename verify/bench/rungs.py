"""What a benchmark has measured, and the file `refpk-bench/1` that keeps it."""

import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

from refpk.errors import InputError
from refpk.formats.documents import check_format, listed, parse
from refpk.formats.files import FilePath, label, placed
from refpk.formats.text import read_text
from refpk.model.numbers import spell, tolerance
from verify.ports.outcome import Outcome
from verify.verdicts.verdict import spelled

FORMAT = "refpk-bench/1"
SHORTEST = 0.001
"""A difference of fewer seconds than this is noise."""


class Step(NamedTuple):
    """One case of a ladder."""

    family: str
    eps: Fraction
    size: int

    def __str__(self) -> str:
        return f"{self.family}, {self.size:,} items, eps = {spell(self.eps)}"


class Saved(NamedTuple):
    """A case's time in an earlier run."""

    digest: str
    seconds: float
    cpu: float
    yardstick: float


@dataclass
class Rung:
    step: Step
    digest: str
    """Of the request, so that a later run knows that it has the same case."""
    outcome: Outcome
    seconds: float | None = None
    cpu: float = 0
    yardstick: float = 0
    """The CPU time of a fixed loop beside this case: how fast the machine was just then."""
    own: float | None = None
    other: float | None = None
    """The other command's time, or what the baseline leads us to expect."""
    other_outcome: Outcome | None = None
    slower: bool = False

    @property
    def failure(self) -> Outcome | None:
        if self.outcome.status == "failed":
            return self.outcome
        if self.other_outcome and self.other_outcome.status == "failed":
            return self.other_outcome._replace(
                reason=f"The other command: {self.other_outcome.reason}"
            )
        if self.slower and self.other:
            took = "did not finish" if self.seconds is None else f"takes {self.seconds:.3g} s"
            factor = f", {self.seconds / self.other:.2f} times as long" if self.seconds else ""
            return Outcome(
                "failed", "slower", f"The port {took} against {self.other:.3g} s{factor}."
            )
        return None


def ladders(rungs: list[Rung]) -> Iterator[list[Rung]]:
    return (list(ladder) for _, ladder in groupby(rungs, key=lambda rung: rung.step[:2]))


def growth(ladder: list[Rung]) -> float | None:
    """Return the k for which the time grows like n^k over the last three sizes that took any."""
    points = [
        (math.log(r.step.size), math.log(r.seconds))
        for r in ladder
        if (r.seconds or 0) >= SHORTEST / 4 and r.seconds
    ]
    if len(points) < 2:
        return None
    return statistics.linear_regression(*map(list, zip(*points[-3:]))).slope


def rung_document(rung: Rung) -> dict[str, Any]:
    family, eps, size = rung.step
    failure = rung.failure
    return {
        "family": family,
        "eps": spell(eps),
        "size": size,
        "digest": rung.digest,
        "status": "failed" if failure else rung.outcome.status,
        "kind": failure.kind if failure else None,
        "reason": (failure or rung.outcome).reason,
        "seconds": rung.seconds,
        "cpu_seconds": rung.cpu,
        "yardstick_seconds": rung.yardstick,
        "pieces": rung.outcome.pieces,
        "worst_ratio": spelled(rung.outcome.ratio),
        "refpk_seconds": rung.own,
        "other_seconds": rung.other,
    }


def read_baseline(path: FilePath) -> tuple[int, dict[Step, Saved]]:
    """Return a saved run's seed, and the cases that its port answered rightly."""
    with placed(label(path)):
        document = parse(read_text(path))
        check_format(document, FORMAT)
        try:
            saved = {
                Step(str(row["family"]), tolerance(row["eps"]), int(row["size"])): Saved(
                    row["digest"],
                    *(float(row[k]) for k in ("seconds", "cpu_seconds", "yardstick_seconds")),
                )
                for row in listed(document, "rungs")
                if row["seconds"] is not None and row["kind"] in (None, "slower")
            }
            if not all(
                0 < s.seconds < math.inf and 0 <= s.cpu <= s.seconds and 0 < s.yardstick < math.inf
                for s in saved.values()
            ):
                raise ValueError("a time is out of range")
            return int(document["seed"]), saved
        except (KeyError, TypeError, ValueError) as error:
            cause = (
                f"it lacks the key {error}"
                if isinstance(error, KeyError)
                else str(error).rstrip(".")
            )
            raise InputError(f"this is no file that bench --save wrote: {cause}.") from None
