"""What became of each case of a conformance run, and its JSON."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from refpk.model.numbers import format_number
from verify.account import Account
from verify.ports import wire
from verify.ports.causes import error_line
from verify.ports.counts import Counts
from verify.ports.loop import Result
from verify.ports.options import PortOptions
from verify.ports.reporting import PortReport
from verify.ports.saved import Known, known_document, request_file
from verify.verdicts.verdict import verdict_document

_STATUSES = ("passed", "failed", "undecided", "skipped", "unreadable", "known")


@dataclass(repr=False)
class ConformReport(PortReport):
    """The `results` of a port on each case. It is true only if the port has passed."""

    options: PortOptions
    asked: int = 0
    """How many cases were due, which depends on the options alone."""
    results: list[Result] = field(default_factory=list)
    known: list[Known] = field(default_factory=list)
    too_slow: int = 0
    """The cases that were dropped, or never sent, because the port was slow."""
    needed: dict[str, int] = field(default_factory=dict)
    """It is empty. What a case needs of one search says nothing of the port's own."""
    passed_over: list[Path] = field(default_factory=list)
    """Files in the user's folders that hold no instance."""
    unwritten: list[str] = field(default_factory=list)
    """Why an output could not be written."""
    after_failure: int = 0
    """The cases that were not sent because a smaller one of their family had failed."""
    after_hangs: int = 0
    """The cases that were not sent because the port had stopped answering."""
    tally: Counts = field(default_factory=Counts)
    dropped: list[Result] = field(default_factory=list)
    """The cases that were sent on trial and got no answer."""

    @property
    def counts(self) -> Counter[str]:
        """The number of cases with each status."""
        return Counter(result.outcome.status for result in self.results)

    @property
    def notes(self) -> Counter[str]:
        return self.tally.notes

    @property
    def largest_items(self) -> int:
        """The size of the largest case that was judged."""
        return self.tally.largest

    def account(self) -> Account:
        account = Account("case", self.asked, of_refpk=not self.options.command)
        known = Counter(r.outcome.key for r in self.results if r.outcome.status == "known")
        self.tally.enter(account, known.items())
        account.has_bad_input = "unreadable" in self.counts
        why = "not sent, since others took too long; a longer timeout sends more"
        account.leave(why, self.too_slow - self.tally.too_slow, waived=True)
        why = "not sent, since a smaller case of the same family has failed"
        account.leave(why, self.after_failure, waived=True)
        account.leave("not sent, since the port does not answer", self.after_hangs)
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

    def _smallest_dropped(self) -> dict[str, Any] | None:
        """Only the user can tell whether the port was slow on it, or would never have answered."""
        sent = [(result.instance, result) for result in self.dropped if result.instance is not None]
        if not sent:
            return None
        instance, result = min(sent, key=lambda pair: len(pair[0].items))
        return {
            "name": result.name,
            "items": len(instance.items),
            "reason": result.outcome.reason,
            "stderr": result.outcome.stderr,
            "request": wire.request(1, instance, self.options).decode(),
        }

    def _document(self) -> dict[str, Any]:
        counts = self.counts
        return {
            "format": "refpk-conform/1",
            "eps": format_number(self.options.eps),
            "due": self.asked,
            **{status: counts[status] for status in _STATUSES},
            "largest_items": self.largest_items,
            "left_out": self.too_slow + self.after_failure + self.after_hangs,
            "smallest_dropped": self._smallest_dropped(),
            "needed": self.needed,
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
