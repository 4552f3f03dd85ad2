"""`refpk conform` and `refpk fuzz`."""

import os
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from refpk.cli.options import AsJson, Everything, From, To, check_outputs, option
from refpk.cli.port_reports import conformance_document, print_campaign, print_conformance
from refpk.cli.terminal import Status, complain, showing_progress
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import write_bytes
from refpk.limits import announce, positive
from refpk.numbers import excerpt, rational, tolerance
from verify.cases.corpus import load_cases
from verify.cases.domain import Domain
from verify.ports import conformance
from verify.ports.port import DEFAULT_TIMEOUT, PortOptions
from verify.ports.wire import WIRES
from verify.selfcheck.own_methods import check_all

_DEFAULT_SECONDS = 30


@dataclass(frozen=True)
class PortFlags:
    command: Annotated[
        list[str] | None, Argument(metavar="-- COMMAND...", help="The port. It runs with no shell.")
    ] = None
    eps: Annotated[str, option("--eps", "E", "The port's guarantee. Default: 0, exact.")] = "0"
    timeout: Annotated[
        float, option("--timeout", "SECONDS", f"For one request. Default: {DEFAULT_TIMEOUT:g}.")
    ] = DEFAULT_TIMEOUT
    max_items: Annotated[int | None, option("--max-items", "N", "The most items.")] = None
    max_abs: Annotated[str | None, option("--max-abs", "N", "The largest number.")] = None
    nonnegative: Annotated[bool, option("--nonnegative", None, "No negative data.")] = False
    lo: From = None
    hi: To = None
    wire: Annotated[str, option("--wire", "json|text", "Default: json.")] = "json"
    plain: Annotated[bool, option("--plain", None, "An ordinary 0-1 knapsack solver.")] = False

    def read(self) -> PortOptions:
        positive(self.timeout, "--timeout")
        if self.wire not in WIRES:
            raise InputError(f"--wire is {excerpt(self.wire)}; choose {' or '.join(WIRES)}.")
        top: Any = None if self.max_abs is None else rational(self.max_abs, "--max-abs")
        domain = Domain.read(self.max_items, top, self.nonnegative, self.lo, self.hi, self.plain)
        command = tuple(self.command or ())
        return PortOptions(command, tolerance(self.eps), domain, self.timeout, self.wire)


def _status(counts: Counter[str], options: PortOptions) -> int:
    """Only certified cases make a pass: none at all, or an undecided one, does not."""
    if counts["failed"]:
        return Status.REFUTED if options.command else Status.OUR_FAULT
    if counts["unreadable"]:
        return Status.BAD_INPUT
    return Status.LIMIT if counts["undecided"] or not counts["passed"] else Status.DONE


def conform(
    port: PortFlags,
    corpus: Annotated[
        list[Path] | None, option("--corpus", "PATH", "Your own folder or file; may be repeated.")
    ] = None,
    own: Annotated[bool, option("--self", None, "Check refpk's own methods instead.")] = False,
    junit: Annotated[str | None, option("--junit", "FILE", "Also write JUnit XML.")] = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Run a corpus against a port. Answers are judged by the guarantee."""
    options = port.read()
    if own == bool(options.command):
        raise InputError("name the port after --, as in: refpk conform -- python port.py")
    stand_in = partial(check_all, eps=options.eps) if own else None
    cases = load_cases(corpus or ())
    check_outputs([junit], [str(case.path) for case in cases])
    with showing_progress():
        results = list(conformance.conform(cases, options, stand_in))
    if junit:
        from verify.ports.junit import junit_xml

        write_bytes(junit, junit_xml(results))
    if as_json:
        write_document("-", conformance_document(results, options))
    else:
        print_conformance(results, options, everything)
    return _status(Counter(result.outcome.status for result in results), options)


def _new_folder() -> Path:
    return next(path for k in count(1) if not (path := Path("refpk-fuzz", str(k))).exists())


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def fuzz(
    port: PortFlags,
    seed: Annotated[int | None, option("--seed", "S", "Default: the folder's, or 0.")] = None,
    seconds: Annotated[
        float | None, option("--time", "SECONDS", f"With no --examples: {_DEFAULT_SECONDS}.")
    ] = None,
    examples: Annotated[int | None, option("--examples", "N", "Cases in all.")] = None,
    jobs: Annotated[int | None, option("--jobs", "N", "Default: one a core.")] = None,
    scheduler: Annotated[
        str | None, option("--scheduler", "ADDRESS", "Run on this Dask scheduler.")
    ] = None,
    out: Annotated[
        Path | None, option("--out", "DIR", "Start or resume here. Default: under refpk-fuzz/.")
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Search for instances on which a port fails. With no command, test refpk itself."""
    from verify.campaign import folder, runner, workers
    from verify.campaign.summary import summary

    options, interrupted = port.read(), False
    for name, value in (("--time", seconds), ("--examples", examples), ("--jobs", jobs)):
        positive(value, name)
    pool = workers.cluster(scheduler) if scheduler else workers.local_pool(jobs or _cores())
    with pool as team, folder.opened(out or _new_folder(), seed, options) as campaign:

        def show() -> None:
            cases = sum(shard.done for shard in campaign.shards.values())
            announce(f"{cases:,} cases; failures: {', '.join(campaign.findings) or 'none'}")

        try:
            with showing_progress():
                time = seconds or (None if examples else _DEFAULT_SECONDS)
                runner.run_campaign(campaign, options, team, examples, time, show)
        except KeyboardInterrupt:
            interrupted = True
        document = summary(campaign, options)
        write_document(campaign.path / "summary.json", document)
    if as_json:
        write_document("-", document)
    else:
        print_campaign(document)
    if interrupted:
        complain(f"interrupted; the same command with --out {campaign.path} resumes.")
        return Status.INTERRUPTED
    counts = Counter({key: document[key] for key in ("failed", "undecided", "passed")})
    return _status(counts, options)
