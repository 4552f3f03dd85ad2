"""`refpk conform`."""

from functools import partial
from itertools import islice
from pathlib import Path
from typing import Annotated

import verify
from refpk.cli import port_reports as reports
from refpk.cli.ending import conclude
from refpk.cli.flags import AsJson, Everything, option
from refpk.cli.port_flags import Eps, JUnit, KnownFiles, Ordinary, PortFlags, Seed, Steps
from refpk.cli.terminal import say, showing_progress, table
from refpk.errors import InputError
from refpk.model.wording import counted
from verify.conformance.report import ConformReport
from verify.ports.loop import Result
from verify.ports.options import PortOptions
from verify.ports.saved import is_failure_note

_CASES_A_KIND = 3
_MOST_GROUPS = 24


def conform(
    port: PortFlags,
    eps: Eps = "0",
    steps: Steps = False,
    examples: Ordinary = None,
    seed: Seed = 0,
    corpus: Annotated[
        list[Path] | None,
        option("--corpus", "PATH", "Run your own file or folder instead; may be repeated."),
    ] = None,
    known: KnownFiles = None,
    out: Annotated[
        Path | None, option("--out", "DIR", "Save failures here. Default: under refpk-conform/.")
    ] = None,
    own: Annotated[bool, option("--self", None, "Check refpk's own methods instead.")] = False,
    junit: JUnit = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Test a port on a fixed set of cases: tricky, ordinary, large and hard."""
    if own == bool(port.command):
        raise InputError("name the port after --, as in: refpk conform -- python port.py")
    with showing_progress():
        report = verify.conform(
            port.command or None,
            eps=eps,
            steps=steps,
            examples=examples,
            seed=seed,
            corpus=corpus or (),
            known=known or (),
            out=out,
            junit=junit,
            **port.keywords(),
        )
    return conclude(report, as_json, partial(_print, report, everything))


def _print(report: ConformReport, everything: bool) -> None:
    groups: dict[str, list[Result]] = {}
    for result in report.results:
        status = result.outcome.status
        detail = result.outcome.reason if status == "skipped" else result.outcome.key
        groups.setdefault(f"{status}: {detail}" if detail else status, []).append(result)
    shown = groups if everything else dict(islice(groups.items(), _MOST_GROUPS))
    rows = [("result", "cases", "which")]
    for title, group in shown.items():
        rows.append(
            (title, f"{len(group):,}", "" if title == "passed" else _names(group, everything))
        )
    if len(shown) < len(groups):
        rows.append(("… (--all lists more)", "", ""))
    table(rows)
    for group in shown.values():
        for result in group if everything else group[:1]:
            if result.outcome.status in ("failed", "undecided", "unreadable"):
                _print_case(result, report.options)
    say()
    reports.print_remarks(report.notes, report.known)
    due, largest = counted(report.asked, "case"), counted(report.largest_items, "item")
    say(f"The set has {due}. The largest one judged has {largest}.")
    say(reports.tally(report.counts))


def _names(group: list[Result], everything: bool) -> str:
    names = [result.name for result in group]
    if not everything and len(names) > _CASES_A_KIND:
        names[_CASES_A_KIND - 1 :] = ["… (--all lists them)"]
    return ", ".join(names)


def _print_case(result: Result, options: PortOptions) -> None:
    outcome = result.outcome
    say()
    say(f"{outcome.kind or outcome.status}: {result.name}")
    reports.print_evidence(outcome.reason, outcome.reply, outcome.stderr)
    if outcome.status != "failed" or result.instance is None:
        return
    reports.print_instance(result.instance, options.domain.ordinary)
    if result.sent and result.sent.earlier:
        reports.print_earlier(len(result.sent.earlier))
    if is_failure_note(result.note):
        say(f"  It was saved as: {result.note}")
    if source := result.saved or result.path:
        reports.print_next_steps(options, outcome.kind, options.replay(source), result.saved)
