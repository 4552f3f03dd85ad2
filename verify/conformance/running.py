"""Run a corpus against a port, and with the shipped corpus the cases made for its options."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.limits import progress
from refpk.model.instance import Instance
from verify.cases.aimed import aimed_cases
from verify.cases.corpus import Case, requests
from verify.cases.large import climb
from verify.ports.climbing import Reach, try_large
from verify.ports.options import PortOptions
from verify.ports.outcome import Outcome
from verify.ports.port import HANGS, Port
from verify.ports.saved import Known, replay_known

_MAX_HANGS_IN_A_ROW = 5
_LARGE_FAMILIES = ["most-packed", "profit-sums-31", "weight-sums-31"]
_LARGEST_OF_THOSE = 4200


class Result(NamedTuple):
    name: str
    path: Path | None
    """The case's file, unless it was generated."""
    note: str
    outcome: Outcome
    seconds: float = 0
    instance: Instance | None = None
    """As it was sent."""
    request: bytes = b""
    """Kept for a failure only."""


def conform(
    cases: list[Case], options: PortOptions, known_files: list[Path], generate: bool
) -> tuple[list[Result], list[Known]]:
    """Return a result for each case, and what became of the known failures."""
    with closing(Port(options)) as port:
        known = replay_known(known_files, options.domain, port.judge)
        results = list(_results(cases, port, generate))
    instances = {(k.instance, k.outcome.key) for k in known if k.state == "fails"}
    # An error line or a signal names a fault. A wrong answer elsewhere may be another one.
    crashes = {key for _, key in instances if key.startswith("crash: ")}
    for k, result in enumerate(results):
        key = result.outcome.key
        if result.outcome.status == "failed" and (
            key in crashes or (result.instance, key) in instances
        ):
            results[k] = result._replace(outcome=result.outcome._replace(status="known"))
    changed = (k for k in known if k.state == "changed")
    return results + [Result(k.name, k.file, "", k.outcome, 0, k.instance) for k in changed], known


def own_results(cases: list[Case], check: Callable[[Instance], Outcome]) -> Iterator[Result]:
    """Run the cases through a check that stands in for a port."""
    for done, (name, path, instance) in enumerate(cases):
        progress("cases", done, len(cases))
        began = time.monotonic()
        if isinstance(instance, InputError):
            yield Result(name, path, "", Outcome("unreadable", reason=str(instance)))
        else:
            outcome = check(instance)
            yield Result(
                name, path, instance.note or "", outcome, time.monotonic() - began, instance
            )


def _results(cases: list[Case], port: Port, generate: bool) -> Iterator[Result]:
    """A port that only hangs is not asked to the end."""
    domain, hangs, given_up = port.options.domain, 0, False

    def result(name: str, path: Path | None, note: str, sent: Instance, outcome: Outcome) -> Result:
        request = port.request if outcome.status == "failed" else b""
        seconds = port.seconds * (outcome.status != "skipped")
        return Result(name, path, note, outcome, seconds, sent, request)

    def run(name: str, path: Path | None, instance: Instance) -> Iterator[Result]:
        nonlocal hangs, given_up
        for label, sent in requests(name, instance, domain):
            if objection := domain.objection(sent):
                outcome = Outcome("skipped", reason=f"outside the domain: {objection}")
            elif given_up:
                outcome = Outcome("skipped", reason="not run: the port does not answer")
            else:
                outcome = port.judge(sent)
                hangs = hangs + 1 if outcome.kind in HANGS else 0
                given_up = hangs >= (2 if port.start is None else _MAX_HANGS_IN_A_ROW)
            yield result(label, path, instance.note or "", sent, outcome)

    for done, (name, path, instance) in enumerate(cases):
        progress("cases", done, len(cases))
        if isinstance(instance, InputError):
            yield Result(name, path, "", Outcome("unreadable", reason=str(instance)))
        else:
            yield from run(name, path, instance)
    if not generate or given_up:
        return
    for name, instance in aimed_cases(port.options.eps, domain):
        yield from run(name, None, instance)
    reach = Reach()
    for planned in climb(domain, _LARGE_FAMILIES):
        name = f"{planned.family}-{planned.size}"
        progress("items in a large case", planned.size)
        wanted = planned.family not in _LARGE_FAMILIES or planned.size <= _LARGEST_OF_THOSE
        if wanted and (tried := try_large(port, reach, planned, name)):
            yield result(name, None, "", *tried)
