"""`refpk fuzz`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import verify
from refpk.cli import port_reports as reports
from refpk.cli.ending import conclude
from refpk.cli.flags import AsJson, option
from refpk.cli.port_flags import Eps, KnownFiles, PortFlags, Steps
from refpk.cli.terminal import complain, say, showing_progress, table
from refpk.model.numbers import rational
from refpk.model.wording import counted, number
from verify.campaign.fuzzing import DEFAULT_SECONDS, Interrupted
from verify.campaign.records import Finding
from verify.campaign.summary import FuzzReport
from verify.ports.options import PortOptions


def fuzz(
    port: PortFlags,
    eps: Eps = "0",
    steps: Steps = False,
    seconds: Annotated[
        float | None,
        option("--time", "SECONDS", f"Run this long. With no --examples: {DEFAULT_SECONDS}."),
    ] = None,
    examples: Annotated[
        int | None, option("--examples", "N", "Run until the campaign holds N cases.")
    ] = None,
    seed: Annotated[
        int | None,
        option("--seed", "S", "The same seed gives the same cases. Default: the folder's, or 0."),
    ] = None,
    jobs: Annotated[
        int | None, option("--jobs", "N", "Run N ports at once. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on the workers of this Dask scheduler.")
    ] = None,
    known: KnownFiles = None,
    out: Annotated[
        Path | None, option("--out", "DIR", "Start or resume here. Default: under refpk-fuzz/.")
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Search for instances on which a port fails. With no port, test refpk itself."""
    try:
        with showing_progress():
            report = verify.fuzz(
                port.command or None,
                eps=eps,
                steps=steps,
                examples=examples,
                time=seconds,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                known=known or (),
                out=out,
                **port.keywords(),
            )
    except Interrupted as interruption:
        report = interruption.report
        complain(f"interrupted; the same command with --out {report.folder.path} resumes.")
    return conclude(report, as_json, partial(_print, report))


def _print(report: FuzzReport) -> None:
    summary = report.to_dict()
    for failure, (file, finding) in zip(summary["failures"], report.failures.items()):
        _print_failure(report.folder.options, failure, file, finding)
    rows = [("cases", f"{summary['cases']:,}: {reports.tally(summary)}")]
    if report.folder.cases_before:
        rows.append(("run now", f"{summary['run_now']:,}; the others are from earlier runs"))
    if others := summary["failed"] - sum(failure["count"] for failure in summary["failures"]):
        rows.append(("not shown", f"{counted(others, 'failure')} with further causes"))
    rows.append(("largest", counted(summary["largest_items"], "item")))
    ratio = summary["worst_ratio"]
    rows += [
        ("worst ratio", "none" if ratio is None else f"{number(rational(ratio))} among passes"),
        ("families", f"{len(summary['families'])}, which summary.json lists"),
        ("folder", f"{summary['out']} (seed {summary['seed']})"),
    ]
    table(rows)
    reports.print_remarks(summary["notes"], report.known)


def _print_failure(
    options: PortOptions, failure: dict[str, Any], file: Path, finding: Finding
) -> None:
    size = counted(len(finding.instance.items), "item")
    title = f"{finding.kind} ({finding.cause})" if finding.cause else finding.kind
    say(f"{title}: {counted(failure['count'], 'case')}; the one saved has {size}")
    reports.print_evidence(finding.reason, finding.reply, finding.stderr)
    if not finding.alone:
        say("  It does not fail as a first request: the port keeps state, or is random.")
    if finding.earlier:
        reports.print_earlier(len(finding.earlier))
    reports.print_instance(finding.instance, options.domain.ordinary)
    reports.print_next_steps(options, finding.kind, failure["replay"], file)
    if failure["shrink"]:
        say("  It is not fully shrunk yet. This goes on shrinking, and runs no new case:")
        say(f"    {failure['shrink']}")
    say()
