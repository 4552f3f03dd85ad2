"""The parts that the reports of `conform`, `fuzz` and `bench` share."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path

from refpk.cli.terminal import say
from refpk.model.instance import Instance
from refpk.model.numbers import format_decimal
from refpk.model.wording import counted
from verify.ports.causes import error_line
from verify.ports.options import PortOptions
from verify.ports.outcome import PROFIT_ALONE, STEPS, UNREAD_PACKING
from verify.ports.saved import Known, request_file

_STDERR_LINES = 8
_ROWS = 8
_REFUTATIONS = ("suboptimal", "breakpoints", "gap", "order", "overweight", "misstated-line")
_KNOWN = {
    "passes": "now passes; you can remove it",
    "changed": "now fails in another way, which is not expected",
    "unjudged": "was not judged",
}


def print_evidence(reason: str, reply: str, stderr: str) -> None:
    """Print why a case failed, and what the port said; of much standard error, the error's line."""
    say(f"  {reason}")
    if reply:
        say(f"  reply: {reply}")
    lines, error = stderr.splitlines()[-_STDERR_LINES:], error_line(stderr)
    if not any(line.strip() and line.strip() in error for line in lines) and error:
        lines = [error, "…", *lines[2 - _STDERR_LINES :]]
    for line in lines:
        say(f"  stderr: {line[:300]}")


def print_instance(instance: Instance, ordinary: bool) -> None:
    """Print a case if it is short, with a row for each run of equal items."""
    runs = [(item, len(list(same))) for item, same in groupby(instance.items)]
    if len(runs) <= _ROWS:
        say(f"  capacity {format_decimal(instance.capacity)}")
        first = 0
        for item, length in runs:
            which = f"item {first}" if length == 1 else f"items {first} to {first + length - 1}"
            weight, a, *b = map(format_decimal, (item.weight, item.intercept, *item.slopes))
            slopes = f"{'slope' if len(b) == 1 else 'slopes'} {' '.join(b)}"
            profit = f"profit {a}" if ordinary else f"intercept {a}, {slopes}"
            say(f"  {which}: weight {weight}, {profit}")
            first += length


def print_earlier(count: int) -> None:
    say(f"  The commands below first send {counted(count, 'earlier request')}.")


def print_next_steps(options: PortOptions, kind: str, replay: str, saved: Path | None) -> None:
    say(f"  replay: {replay}")
    if saved and options.command:
        say(f"  debug: {options.debug(request_file(saved))}")
        is_scheme = options.eps > 0 and options.domain.parameters == 1 and not options.domain.pareto
        if options.writes_trace and kind in (STEPS, *_REFUTATIONS):
            say(f"  then: {options.diff_trace(saved)}")
        elif is_scheme and not options.steps and kind in _REFUTATIONS:
            say("  If it follows the paper, save its steps on this case as TRACE.json and run")
            say(f"    {options.diff_trace(saved)}")


def print_remarks(notes: Mapping[str, int], known: list[Known]) -> None:
    for note, cases in notes.items():
        if note not in (PROFIT_ALONE, UNREAD_PACKING):  # Those stand among what was not checked.
            say(f"Note, on {counted(cases, 'case')}: {note}")
    for entry in known:
        if entry.state in _KNOWN:
            say(f"The known failure {entry.file} {_KNOWN[entry.state]}. {entry.outcome.reason}")


def tally(counts: Mapping[str, int]) -> str:
    always, others = ("passed", "failed", "undecided"), ("known", "skipped", "unreadable")
    return ", ".join(
        f"{counts[s]:,} {s}" for s in (*always, *others) if s in always or counts.get(s)
    )
