"""Failures on disk: saving one with its request, and reading back those that are known."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from refpk.errors import InputError
from refpk.formats.files import write_bytes
from refpk.formats.writing import write
from refpk.model.instance import Instance
from verify.cases.corpus import load_corpus, requests
from verify.cases.domain import Domain
from verify.ports.outcome import OUTSIDE, Outcome
from verify.ports.port import Port

_NOTE = re.compile(r"([a-z-]+(?:: .*)?), from (?:large case|case|the conformance case) .*")


def request_file(file: Path) -> Path:
    return file.with_suffix(".request")


def save_failure(file: Path, instance: Instance, key: str, origin: str, request: bytes) -> None:
    """Write the instance, whose note names the failure, and beside it what the port was sent."""
    write(Instance(instance.capacity, instance.items, f"{key}, from {origin}"), file)
    if request:
        write_bytes(request_file(file), request)


def is_failure_note(note: str) -> bool:
    return bool(_NOTE.fullmatch(note))


class Known(NamedTuple):
    """What the port now does on a saved failure that the user expects."""

    name: str
    file: Path
    instance: Instance
    outcome: Outcome
    state: Literal["fails", "passes", "changed", "unjudged"]


def replay_known(
    sources: Sequence[Path], domain: Domain, judge: Callable[[Instance], Outcome]
) -> list[Known]:
    """Run each saved failure. It is known only while it fails in the way that its note says."""
    results = []
    for case_name, file, saved in load_corpus(sources, may_be_empty=True).cases if sources else ():
        if isinstance(saved, InputError):
            raise saved
        noted, ran = _NOTE.fullmatch(saved.note or ""), []
        for name, instance in requests(case_name, saved, domain):
            if objection := domain.objection(instance):
                outcome = Outcome("skipped", reason=f"{OUTSIDE}: {objection}")
            else:
                outcome = judge(instance)
            known = Known(name, file, instance, outcome, "unjudged")
            if outcome.status == "failed":
                same = noted is None or noted[1] in (outcome.key, outcome.kind)
                known = known._replace(state="fails" if same else "changed")
            ran.append(known._replace(state="passes") if outcome.status == "passed" else known)
        results += [known for known in ran if known.state != "passes"] or ran[:1]
    return results


def known_document(known: list[Known]) -> list[dict[str, Any]]:
    return [{"file": str(k.file), "state": k.state, "reason": k.outcome.reason} for k in known]


def replay_on(port: Port, sources: Sequence[Path]) -> list[Known]:
    """Replay on a command. Its start is timed first, or a known hang would pass for a slow one."""
    if sources:
        port.warm_up()
        port.close()
    return replay_known(sources, port.options.domain, port.judge)
