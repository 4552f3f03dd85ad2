"""Results as JUnit XML."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from refpk.formats.files import printable
from verify.account import Report, Status
from verify.ports.outcome import Outcome

# An undecided case is neither a pass nor the port's fault.
_TAGS = {"failed": "failure", "unreadable": "error", "passed": None}


class Entry(NamedTuple):
    name: str
    outcome: Outcome
    seconds: float


def junit_xml(command: str, entries: Sequence[Entry], report: Report) -> bytes:
    """An undecided run gets an error of its own, since a CI server shows skipped tests as green."""
    tags = [_TAGS.get(entry.outcome.status, "skipped") for entry in entries]
    if report.status == Status.UNDECIDED:
        reason = " ".join(str(part) for part in report.unchecked if not part.waived)
        entries = [*entries, Entry("the whole run", Outcome("undecided", reason=reason), 0)]
        tags.append("error")
    counts = Counter(tags)
    suite = ElementTree.Element(
        "testsuite",
        name=f"refpk {command}",
        tests=str(len(entries)),
        failures=str(counts["failure"]),
        errors=str(counts["error"]),
        skipped=str(counts["skipped"]),
    )
    for (name, outcome, seconds), tag in zip(entries, tags):
        case = ElementTree.SubElement(
            suite,
            "testcase",
            classname=f"refpk.{command}",
            name=printable(name),
            time=f"{seconds:.3f}",
        )
        if tag:
            kind = outcome.kind if outcome.status == "failed" else outcome.status
            ElementTree.SubElement(case, tag, type=kind, message=printable(outcome.reason))
        if outcome.stderr:
            lines = map(printable, outcome.stderr.splitlines())
            ElementTree.SubElement(case, "system-err").text = "\n".join(lines)
    ElementTree.indent(suite)
    return bytes(ElementTree.tostring(suite, encoding="utf-8", xml_declaration=True)) + b"\n"
