"""`refpk fuzz`."""

import os
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from refpk.cli import port_reports as reports
from refpk.cli.flags import AsJson, option
from refpk.cli.port_flags import Eps, KnownFiles, PortFlags, new_folder, status_of
from refpk.cli.terminal import Status, complain, say, showing_progress, table
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.limits import positive
from refpk.model.numbers import rational
from refpk.model.wording import counted, number
from verify.ports.port import Port
from verify.ports.saved import Known, replay_known

if TYPE_CHECKING:
    from verify.campaign.folder import Folder

_DEFAULT_SECONDS = 30
_FEWEST_IN_TIME = 20


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def fuzz(
    port: PortFlags,
    eps: Eps = "0",
    seconds: Annotated[
        float | None,
        option("--time", "SECONDS", f"Run this long. With no --examples: {_DEFAULT_SECONDS}."),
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
    from verify.campaign import cluster, folder, runner, workers
    from verify.campaign.summary import summary

    options, mishap = port.read(eps), None
    for name, value in (("--time", seconds), ("--examples", examples), ("--jobs", jobs)):
        positive(value, name)
    if known and not options.command:
        raise InputError("--known needs a port's command.")
    seconds = seconds or (None if examples else _DEFAULT_SECONDS)
    with closing(Port(options)) as local:
        expected = replay_known(known or [], options.domain, local.judge)
    team = cluster.Cluster(scheduler) if scheduler else workers.LocalPool(jobs or _cores())
    with closing(team), folder.opened(out or new_folder("refpk-fuzz"), seed, options) as campaign:
        campaign.known = {entry.outcome.key for entry in expected if entry.state == "fails"}
        campaign.save_failures()
        try:
            with showing_progress():
                runner.Runner(campaign, team, examples, seconds).run()
                if campaign.cases == campaign.cases_before and not scheduler:
                    _confirm_still_sound(campaign)
        except (KeyboardInterrupt, InputError) as error:
            mishap = error
        document = summary(campaign)
        document["known_failures"] = reports.known_document(expected)
        judged = document["passed"] + document["failed"] + document["known"]
        if (
            judged < min(_FEWEST_IN_TIME, examples or _FEWEST_IN_TIME)
            and seconds
            and not document["failed"]
        ):
            document["cut_off"] = f"Only {counted(judged, 'case')} could be judged in the time."
        write_document(campaign.path / "summary.json", document)
    if isinstance(mishap, InputError):
        kept = f" The summary so far is in {campaign.path / 'summary.json'}." * bool(campaign.cases)
        raise InputError(f"{mishap}{kept}")
    if as_json:
        write_document("-", document)
    else:
        _print(document, campaign, expected)
    if mishap:
        complain(f"interrupted; the same command with --out {campaign.path} resumes.")
        return Status.INTERRUPTED
    counts = Counter({key: document[key] for key in ("failed", "undecided", "passed")})
    counts["undecided"] += bool(document["cut_off"])
    counts["failed"] += sum(entry.state == "changed" for entry in expected)
    return status_of(counts, options)


def _confirm_still_sound(campaign: "Folder") -> None:
    """A run with nothing left to do must not pass a port that no longer works at all."""
    if (
        campaign.options.command
        and campaign.cases
        and not any(s.failed for s in campaign.shards.values())
    ):
        with closing(Port(campaign.options)) as port:
            outcome = port.judge(campaign.options.domain.simplest)
        if outcome.status == "failed":
            cause = (
                f"the port now fails the campaign's first case, so it has changed: {outcome.reason}"
            )
            raise InputError(f"{cause} Use a new --out.")


def _print(summary: dict[str, Any], campaign: "Folder", known: list[Known]) -> None:
    options = campaign.options
    for failure, (file, finding) in zip(summary["failures"], campaign.findings().items()):
        size, cause = counted(len(finding.instance.items), "item"), finding.cause
        title = f"{finding.kind} ({cause})" if cause else finding.kind
        say(f"{title}: {counted(failure['count'], 'case')}; the one saved has {size}")
        reports.print_evidence(finding.reason, finding.reply, finding.stderr)
        if not finding.alone:
            say("  It does not fail as a first request: the port keeps state, or is random.")
        elif not finding.shrunk:
            say("  It is not fully shrunk yet; resume the campaign to go on.")
        reports.print_instance(finding.instance, options.domain.plain)
        reports.print_next_steps(options, finding.kind, failure["replay"], file)
        say()
    ratio, families = summary["worst_ratio"], summary["families"]
    rows = [("cases", f"{summary['cases']:,}: {reports.tally(summary)}")]
    if campaign.cases_before:
        rows.append(("run now", f"{summary['run_now']:,}; the others are from earlier runs"))
    if others := summary["failed"] - sum(failure["count"] for failure in summary["failures"]):
        rows.append(("not shown", f"{counted(others, 'failure')} with further causes"))
    if summary["known"]:
        rows.append(("known", "; ".join(sorted(campaign.known)) + " (any failure like these)"))
    rows += [
        ("skipped", f"{cases:,} {why}")
        for why, cases in Counter(summary["skip_reasons"]).most_common(5)
    ]
    rows += [
        ("largest", counted(summary["largest_items"], "item")),
        ("worst ratio", "none" if ratio is None else f"{number(rational(ratio))} among passes"),
        ("families", f"{len(families)}, which summary.json lists"),
        ("folder", f"{summary['out']} (seed {summary['seed']})"),
    ]
    if summary["abandoned_shards"]:
        rows.append(("cut short", f"{counted(summary['abandoned_shards'], 'shard')}, by a hang"))
    if summary["cut_off"]:
        rows.append(("undecided", summary["cut_off"]))
    table(rows)
    reports.print_remarks(summary["notes"], known)
