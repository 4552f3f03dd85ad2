"""`verify.conform`: run the fixed set of cases, or the user's own."""

import os
import re
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from refpk.errors import InputError
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.outputs import XML, check_outputs, new_folder
from refpk.keywords import keyword
from refpk.limits import in_bulk, progress
from refpk.model.numbers import Number
from verify.cases.corpus import Paths, as_sent, listed_paths, load_corpus, shipped_cases
from verify.cases.family import Case
from verify.cases.signatures import with_keywords_of
from verify.cases.stream import Stream
from verify.conformance.report import ConformReport
from verify.ports.junit import Entry, junit_xml
from verify.ports.loop import Loop, Result
from verify.ports.options import DEFAULT_TIMEOUT, PortOptions, whole_number
from verify.ports.port import HANGS, Port, Subject
from verify.ports.saved import (
    Expected,
    replay_known,
    request_file,
    save_failure,
    warn_if_other_task,
)
from verify.ports.shrinking import Shrinker
from verify.selfcheck.own_methods import OwnMethods

_MAX_HANGS_IN_A_ROW, _MAX_HANGS_WITH_NO_ANSWER = 5, 2
_TIMEOUTS_FOR_ORDINARY = 2
_SECONDS_FOR_SHRINKING = 10


@with_keywords_of(PortOptions.read)
def conform(
    command: Sequence[str] | None,
    *,
    eps: Number = 0,
    corpus: Paths = (),
    known: Paths = (),
    out: FilePath | None = None,
    junit: FilePath | None = None,
    examples: int | None = None,
    seed: int = 0,
    **port: Any,
) -> ConformReport:
    """Test a port on a fixed set of cases: tricky ones, ordinary ones, and large and hard ones.

    Parameters
    ----------
    command
        The port's program and its arguments. With None, refpk checks its own methods.
    eps
        The share of the optimum that the port may lose.
    corpus
        Your own files or folders of instances, to run in place of ours.
    known
        Saved failures that you expect.
    out, junit
        A folder for the failures, by default under refpk-conform/, and a file for JUnit XML.
    examples, seed
        How many ordinary cases the set has, by default thousands, and which ones.
    port
        The port's protocol, time and domain; docs/reference/ports.md explains each keyword.

    Returns
    -------
    ConformReport

    Raises
    ------
    InputError
        If the port cannot be started, or an argument is malformed.
    """
    options, sources = PortOptions.read(command, eps, **port), listed_paths(corpus)
    whole_number(examples, "examples", least=0)
    stream = Stream(options.domain, options.eps, whole_number(seed, "seed") or 0)
    files, passed_over = load_corpus(sources) if sources else ([], [])
    check_outputs([(junit, XML)], [case.path for case in files])
    report = ConformReport(options, passed_over=passed_over)
    with closing(Port(options) if options.command else OwnMethods(options)) as subject, in_bulk():
        if options.command:
            report.known = replay_known(subject, listed_paths(known))
            cases = list(as_sent(files, options.domain)) or stream.fixed(examples)
        else:
            cases = files or list(_own_cases(stream))
        for case in files:
            warn_if_other_task(case, options.domain)
        _shrink(subject, _Run(subject, report).failures(cases))
    _save(report, new_folder("refpk-conform") if out is None else Path(out))
    if junit is not None:
        entries = [Entry(r.name, r.outcome, r.seconds) for r in report.results]
        try:
            write_bytes(junit, junit_xml("conform", entries, report))
        except InputError as error:
            report.unwritten.append(str(error))
    return report


def _own_cases(stream: Stream) -> Iterator[Case]:
    """Yield our cases for refpk itself, in the kind of knapsack that the options name."""
    if stream.domain.parameters > 1:
        return stream.aimed()
    shipped = shipped_cases(stream.domain)
    return as_sent(shipped, stream.domain) if stream.domain.ordinary else shipped


class _Run:
    """Hands the cases that are due to the loop, and counts those that are not worth sending."""

    def __init__(self, port: Subject, report: ConformReport) -> None:
        self._port, self._report = port, report
        self._loop = Loop(port, report.tally, expected=Expected(report.known))
        self._hangs_in_a_row = 0
        self._failed_families: set[str] = set()

    def failures(self, cases: list[Case]) -> list[tuple[Case, Result]]:
        """Fill in the report, and return the failures that are not known."""
        report, failures = self._report, []
        report.asked = len(cases)
        for case, result in self._loop.run(self._worth_sending(cases)):
            outcome = result.outcome
            (report.dropped if outcome.status == "slow" else report.results).append(result)
            if outcome.status in ("passed", "failed"):
                self._hangs_in_a_row = self._hangs_in_a_row + 1 if outcome.kind in HANGS else 0
            if case.rung and (result.sent or (outcome.status == "known" and not case.is_drawn)):
                self._failed_families.add(case.family)
            if result.sent:
                failures.append((case, result))
        for known in report.known:
            if known.state == "changed":
                report.asked += 1
                report.tally.add(known.outcome)
                result = Result(known.name, known.file, "", known.outcome, 0, known.instance)
                report.results.append(result)
        report.too_slow = (
            report.asked - report.tally.done - report.after_failure - report.after_hangs
        )
        return failures

    def _worth_sending(self, cases: list[Case]) -> Iterator[Case]:
        is_late = _pacer(sum(case.is_drawn for case in cases), self._port.options.timeout)
        for done, case in enumerate(cases):
            progress("cases", done, len(cases))
            has_answered = self._port.start is not None
            most = _MAX_HANGS_IN_A_ROW if has_answered else _MAX_HANGS_WITH_NO_ANSWER
            if self._hangs_in_a_row >= most:
                self._report.after_hangs = len(cases) - done
                return
            if case.rung and case.is_drawn and next(is_late):
                continue
            if case.family in self._failed_families:
                self._report.after_failure += 1
            else:
                yield case


def _pacer(count: int, timeout: float) -> Iterator[bool]:
    """Say of each ordinary case whether it is too late for it.

    A quarter of the time is there from the start, and the rest comes case by case. So a slow port
    gets some of every size.
    """
    began, seconds = time.monotonic(), _TIMEOUTS_FOR_ORDINARY * max(timeout, DEFAULT_TIMEOUT)
    for number in range(count):
        yield time.monotonic() - began > seconds * (count + 3 * number) / (4 * count)


def _shrink(port: Subject, failures: list[tuple[Case, Result]]) -> None:
    """Shrink the first ordinary failure of each key. Of the others, keep the requests they need.

    Each try restarts the port. So a failure that recurs alone speaks for the later ones with its
    key, unless the port has been seen to keep state. When the time is up, all requests are kept.
    """
    deadline = time.monotonic() + _SECONDS_FOR_SHRINKING + port.options.timeout
    alone, keeps_state = set[str](), False
    for case, result in failures:
        assert result.sent is not None
        key, left = result.outcome.key, deadline - time.monotonic()
        if key in alone and not keeps_state:
            result.sent = result.sent._replace(earlier=())
        elif case.is_drawn and left > 0:
            shrinker = Shrinker(
                port, result.sent, result.outcome, min(left, _SECONDS_FOR_SHRINKING)
            )
            result.sent, result.outcome, *_ = shrinker.smallest()
            result.instance = result.sent.instance
        elif result.sent.earlier and left > 0:
            result.sent = (
                Shrinker(port, result.sent, result.outcome, left).with_fewest_requests().sent
            )
        if result.sent.earlier:
            keeps_state = True
        else:
            alone.add(key)


def _save(report: ConformReport, folder: Path) -> None:
    """Save each failure under a name of its own."""
    for result in report.results:
        if result.sent is None:
            continue
        stem = re.sub(r"[^\w-]+", "_", result.name.replace(" at λ = ", "-at-"))[:100]
        while os.path.lexists(file := folder / f"{stem}.json") or request_file(file).exists():
            stem += "_"
        origin = f"the conformance case {result.name}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            save_failure(file, result.sent, result.outcome.key, origin, report.options)
        except (OSError, InputError) as error:
            way_out = f"name a folder with {keyword('out')}"
            warnings.warn(f"the failures were not saved ({error}); {way_out}.", stacklevel=3)
            return
        result.saved = file
