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
from refpk.model.numbers import format_number, tolerance
from verify.ports.outcome import Outcome
from verify.verdicts.verdict import formatted

FORMAT = "refpk-bench/1"
SHORTEST = 0.001
"""A difference of fewer seconds than this is noise."""


class Step(NamedTuple):
    """One case of a ladder."""

    family: str
    eps: Fraction
    size: int

    @property
    def ladder(self) -> tuple[str, Fraction]:
        """What the steps of one ladder share."""
        return self.family, self.eps

    def document(self) -> dict[str, Any]:
        return {"family": self.family, "eps": format_number(self.eps), "size": self.size}

    def __str__(self) -> str:
        return f"{self.family}, {self.size:,} items, eps = {format_number(self.eps)}"


class Saved(NamedTuple):
    """A case's time in an earlier run."""

    digest: str
    seconds: float
    cpu: float
    yardstick: float


class Baseline(NamedTuple):
    """An earlier run: the cases that its port answered rightly, and those beyond its reach."""

    seed: int
    times: dict[Step, Saved]
    beyond_reach: set[Step]


@dataclass
class SizeResult:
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

    def document(self) -> dict[str, Any]:
        failure = self.failure
        return {
            **self.step.document(),
            "digest": self.digest,
            "status": "failed" if failure else self.outcome.status,
            "kind": failure.kind if failure else None,
            "reason": (failure or self.outcome).reason,
            "seconds": self.seconds,
            "cpu_seconds": self.cpu,
            "yardstick_seconds": self.yardstick,
            "pieces": self.outcome.pieces,
            "worst_ratio": formatted(self.outcome.ratio),
            "refpk_seconds": self.own,
            "other_seconds": self.other,
        }


def ladders(results: list[SizeResult]) -> Iterator[list[SizeResult]]:
    return (list(ladder) for _, ladder in groupby(results, key=lambda result: result.step.ladder))


def growth(ladder: list[SizeResult]) -> float | None:
    """Return the k for which the time grows like n^k over the last three sizes that took any."""
    points = [
        (math.log(r.step.size), math.log(r.seconds))
        for r in ladder
        if r.seconds is not None and r.seconds >= SHORTEST / 4
    ]
    if len(points) < 2:
        return None
    return statistics.linear_regression(*map(list, zip(*points[-3:]))).slope


def read_baseline(path: FilePath) -> Baseline:
    with placed(label(path)):
        document = parse(read_text(path))
        check_format(document, FORMAT)
        try:
            rows = listed(document, "rungs")
            right = [r for r in rows if r["seconds"] is not None and r["kind"] in (None, "slower")]
            beyond = [row for row in rows if row["status"] in ("skipped", "slow")]
            beyond += document.get("too_slow", [])
            times = {_step(row): _saved(row) for row in right}
            return Baseline(int(document["seed"]), times, set(map(_step, beyond)))
        except KeyError as error:
            cause = f"it lacks the key {error}"
        except (TypeError, ValueError) as error:
            cause = str(error).rstrip(".")
        raise InputError(f"this is no file of saved times: {cause}.")


def _step(row: dict[str, Any]) -> Step:
    return Step(str(row["family"]), tolerance(row["eps"]), int(row["size"]))


def _saved(row: dict[str, Any]) -> Saved:
    seconds, cpu = float(row["seconds"]), float(row["cpu_seconds"])
    yardstick = float(row["yardstick_seconds"])
    if not (0 < seconds < math.inf and 0 <= cpu <= seconds and 0 < yardstick < math.inf):
        raise ValueError("a time is out of range")
    return Saved(row["digest"], seconds, cpu, yardstick)
