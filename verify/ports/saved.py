"""Failures on disk: saving one with its request, and reading back those that are known."""

import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

from refpk.errors import InputError
from refpk.formats.documents import check_format, compact, fields, listed, parse, write_document
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import placed
from refpk.formats.instances import instance_json
from refpk.formats.read_options import ReadOptions
from refpk.formats.text import read_text
from refpk.formats.writing import write
from refpk.keywords import keyword
from refpk.model.instance import Instance
from verify.cases.corpus import EARLIER, as_case, as_sent, load_corpus
from verify.cases.domain import Domain
from verify.cases.family import Case
from verify.ports import wire
from verify.ports.options import PortOptions
from verify.ports.outcome import OUTSIDE, Outcome
from verify.ports.port import Subject

_EARLIER_FORMAT = "refpk-earlier/1"
_OF_A_FRONT = ", as a Pareto front"
_NOTE = re.compile(r"([a-z-]+(?:: .*)?), from (?:large case|case|the conformance case) .*")


def request_file(file: Path) -> Path:
    return file.with_suffix(".request")


class Sent(NamedTuple):
    """A case on which a port failed, as request number `asked`."""

    instance: Instance
    asked: int
    earlier: Sequence[Instance] = ()
    """The cases that the port must be sent first, if it keeps state."""

    def requests(self, options: PortOptions) -> bytes:
        numbered = [*enumerate(self.earlier, 1), (self.asked, self.instance)]
        return b"".join(wire.request(number, case, options) for number, case in numbered)


def save_failure(file: Path, sent: Sent, key: str, origin: str, options: PortOptions) -> None:
    """Write the instance, whose note names the failure, and beside it what the port was sent."""
    note = f"{key}, from {origin}{_OF_A_FRONT if options.domain.pareto else ''}"
    write(Instance(sent.instance.capacity, sent.instance.items, note), file)
    if options.command:
        write_bytes(request_file(file), sent.requests(options))
    if sent.earlier:
        cases = [instance_json.instance_document(case) for case in sent.earlier]
        write_document(file.with_suffix(EARLIER), {"format": _EARLIER_FORMAT, "cases": cases})
    else:
        file.with_suffix(EARLIER).unlink(missing_ok=True)


def remove_failure(file: Path) -> None:
    for path in (file, request_file(file), file.with_suffix(EARLIER)):
        path.unlink(missing_ok=True)


def earlier_cases(file: Path, domain: Domain) -> list[Instance]:
    """Return the cases that were saved to be sent before this file's, as far as the port takes."""
    if not (path := file.with_suffix(EARLIER)).is_file():
        return []
    text = read_text(path)
    with placed(str(path)):
        document = parse(text)
        check_format(document, _EARLIER_FORMAT)
        entries = listed(fields(document, ("format", "cases"), ()), "cases")
        cases = [instance_json.read(compact(entry), ReadOptions()) for entry in entries]
    return [case for case in cases if not domain.objection(as_case(case, path))]


def is_failure_note(note: str) -> bool:
    return bool(_NOTE.fullmatch(note))


def warn_if_other_task(case: Case, domain: Domain) -> None:
    """A port that lacks a point of the front may still have every piece, and would seem mended."""
    if is_failure_note(case.note) and case.note.endswith(_OF_A_FRONT) and not domain.pareto:
        cause = f"{case.path} failed as a Pareto front"
        warnings.warn(f"{cause}; replay it with {keyword('pareto', True)}.", stacklevel=2)


class Known(NamedTuple):
    """What the port now does on a saved failure that the user expects."""

    name: str
    file: Path
    instance: Instance
    outcome: Outcome
    state: Literal["fails", "passes", "changed", "unjudged"]


class Expected:
    """The failures that a user has named as known, and which others they excuse."""

    def __init__(self, known: Iterable[Known] = ()) -> None:
        self.outcomes = {k.instance: k.outcome for k in known if k.state == "fails"}
        self.keys = {outcome.key for outcome in self.outcomes.values()}

    def excuses(self, case: Case, instance: Instance, outcome: Outcome) -> bool:
        """An error line or a signal names a fault, and drawn cases can only be matched by kind.

        But a fixed case is aimed at a fault of its own, which a known one must not hide.
        """
        if case.is_drawn or (outcome.kind == "crash" and outcome.cause):
            return outcome.key in self.keys
        return instance in self.outcomes and self.outcomes[instance].key == outcome.key


def replay_known(port: Subject, sources: Sequence[Path]) -> list[Known]:
    """Run each saved failure. It is known only while it fails in the way that its note says."""
    if not sources:
        return []
    port.warm_up()  # Its start is timed first, or a known hang would pass for a slow one.
    port.close()
    results = []
    for case in load_corpus(sources, may_be_empty=True).cases:
        warn_if_other_task(case, port.options.domain)
        ran = [_replayed(port, sent) for sent in as_sent([case], port.options.domain)]
        results += [known for known in ran if known.state != "passes"] or ran[:1]
    return results


def _replayed(port: Subject, case: Case) -> Known:
    if isinstance(instance := case.make(), InputError):
        raise instance
    assert instance is not None and case.path is not None
    if objection := port.objection(instance):
        outcome = Outcome("skipped", reason=f"{OUTSIDE}: {objection}")
    else:
        if earlier := earlier_cases(case.path, port.options.domain):
            port.restart_with(earlier)
        outcome = port.judge(instance)
    known, noted = (
        Known(case.name, case.path, instance, outcome, "unjudged"),
        _NOTE.fullmatch(case.note),
    )
    if outcome.status == "failed":
        is_same = noted is None or noted[1] in (outcome.key, outcome.kind)
        return known._replace(state="fails" if is_same else "changed")
    return known._replace(state="passes") if outcome.status == "passed" else known


def known_document(known: list[Known]) -> list[dict[str, Any]]:
    return [{"file": str(k.file), "state": k.state, "reason": k.outcome.reason} for k in known]
