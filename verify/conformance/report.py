"""What became of each case of a conformance run, and its JSON."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from refpk.formats.documents import coefficient
from refpk.model.instance import Instance
from refpk.model.numbers import format_number
from verify.account import Account
from verify.ports import accounting
from verify.ports.causes import error_line
from verify.ports.options import PortOptions
from verify.ports.outcome import Outcome
from verify.ports.reporting import PortReport
from verify.ports.saved import Known, Sent, known_document, request_file
from verify.verdicts.verdict import verdict_document

_STATUSES = ("passed", "failed", "undecided", "skipped", "unreadable", "known")


@dataclass
class Result:
    name: str
    path: Path | None
    """The case's file, unless it was generated."""
    note: str
    outcome: Outcome
    seconds: float = 0
    instance: Instance | None = None
    """As it was sent."""
    sent: Sent | None = None
    """For a failure, what it takes to repeat it."""
    saved: Path | None = None
    """Where a failure was saved."""


@dataclass(repr=False)
class ConformReport(PortReport):
    """The `results` of a port on each case. It is true only if the port has passed."""

    options: PortOptions
    asked: int = 0
    """How many cases were planned."""
    results: list[Result] = field(default_factory=list)
    known: list[Known] = field(default_factory=list)
    too_slow: int = 0
    """Large and hard cases that were dropped."""
    needed: dict[str, int] = field(default_factory=dict)
    """The most pieces, states and so on that a case which passed has needed."""
    passed_over: list[Path] = field(default_factory=list)
    """Files in the user's folders that hold no instance."""
    unwritten: list[str] = field(default_factory=list)
    """Why an output could not be written."""

    @property
    def counts(self) -> Counter[str]:
        """The number of cases with each status."""
        return Counter(result.outcome.status for result in self.results)

    @property
    def notes(self) -> Counter[str]:
        return Counter(note for result in self.results for note in result.outcome.notes)

    @property
    def largest_items(self) -> int:
        """The size of the largest case that was judged."""
        judged = (r for r in self.results if r.outcome.status in ("passed", "failed", "known"))
        return max((len(r.instance.items) for r in judged if r.instance), default=0)

    def account(self) -> Account:
        account = Account("case", self.asked, of_refpk=not self.options.command)
        for result in self.results:
            accounting.enter(account, result.outcome)
        accounting.enter_too_slow(account, self.too_slow)
        if self.passed_over:
            why = f"in no format of instances, such as {self.passed_over[0]}"
            account.leave(why, len(self.passed_over), what="file", waived=True)
        account.leave_unwritten(self.unwritten)
        return account

    def _first_failure(self) -> list[str]:
        for result in self.results:
            if (outcome := result.outcome).status == "failed":
                source = result.saved or result.path
                replay = [f"replay: {self.options.replay(source)}"] if source else []
                return [f"{outcome.kind}: {result.name}", outcome.reason, *replay]
        return []

    def _document(self) -> dict[str, Any]:
        counts = self.counts
        return {
            "format": "refpk-conform/1",
            "eps": format_number(self.options.eps),
            **{status: counts[status] for status in _STATUSES},
            "largest_items": self.largest_items,
            "needed": {name: coefficient(count) for name, count in self.needed.items()},
            "notes": dict(self.notes),
            "known_failures": known_document(self.known),
            "cases": [_case_document(result) for result in self.results],
        }


def _case_document(result: Result) -> dict[str, Any]:
    outcome, saved = result.outcome, result.saved
    return {
        "name": result.name,
        "file": str(result.path or saved or ""),
        "status": outcome.status,
        "kind": outcome.kind or None,
        "cause": outcome.cause or None,
        "reason": outcome.reason,
        "reply": outcome.reply,
        "stderr": outcome.stderr,
        "error_line": error_line(outcome.stderr) or None,
        "saved": saved and str(saved),
        "request": saved and str(request_file(saved)),
        "earlier_requests": len(result.sent.earlier) if result.sent else 0,
        "verdict": None if outcome.verdict is None else verdict_document(outcome.verdict),
    }
