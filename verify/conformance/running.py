"""`verify.conform`: run a corpus, and with the shipped one the cases made for the options."""

import os
import re
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from refpk.errors import InputError
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.outputs import XML, check_outputs, new_folder
from refpk.keywords import keyword
from refpk.limits import progress
from refpk.model.instance import Instance
from refpk.model.numbers import Number
from verify.cases.aimed import aimed_cases
from verify.cases.corpus import (
    Case,
    Corpus,
    Paths,
    listed_paths,
    load_corpus,
    requests,
    shipped_cases,
)
from verify.cases.fitting import clamped
from verify.cases.hard.ladders import rungs
from verify.cases.large import PRODUCTS, climb
from verify.cases.several import fixed_cases
from verify.cases.signatures import with_keywords_of
from verify.conformance.report import ConformReport, Result
from verify.ports.climbing import Ascent, Reach, try_hard, try_large
from verify.ports.junit import Entry, junit_xml
from verify.ports.options import PortOptions
from verify.ports.outcome import OUTSIDE, Outcome
from verify.ports.port import HANGS, Port
from verify.ports.saved import (
    Known,
    Sent,
    earlier_cases,
    replay_on,
    request_file,
    save_failure,
    warn_if_other_task,
)
from verify.ports.sequences import shortest_sequence
from verify.ports.transports import OutOfTime
from verify.selfcheck.own_methods import check_all

_MAX_HANGS_IN_A_ROW, _MAX_HANGS_WITH_NO_ANSWER = 5, 2
_LARGE_FAMILIES = ["most-packed", "profit-sums-31", "weight-sums-31", PRODUCTS]
_LARGEST_OF_THOSE = 4200
_SECONDS_FOR_RUNS = 10  # to find out which failures need the requests before them


@with_keywords_of(PortOptions.read)
def conform(
    command: Sequence[str] | None,
    *,
    eps: Number = 0,
    corpus: Paths = (),
    known: Paths = (),
    out: FilePath | None = None,
    junit: FilePath | None = None,
    **port: Any,
) -> ConformReport:
    """Test a port on a fixed set of tricky cases.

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
    options = PortOptions.read(command, eps, **port)
    sources = listed_paths(corpus)
    cases, passed_over = (
        load_corpus(sources) if sources else Corpus(shipped_cases(options.domain), [])
    )
    check_outputs([(junit, XML)], [case.path for case in cases])
    report = ConformReport(options, passed_over=passed_over)
    if options.command:
        with closing(Port(options)) as running:
            report.known = replay_on(running, listed_paths(known))
            _Sender(running, report).all_cases(cases, generate=not sources)
            _keep_needed_requests(running, report.results)
    else:
        cases = cases if sources else list(_own_cases(cases, options))
        report.asked, report.results = len(cases), list(_own_results(cases, options))
    _save(report, new_folder("refpk-conform") if out is None else Path(out))
    if junit is not None:
        entries = [Entry(r.name, r.note, r.outcome, r.seconds) for r in report.results]
        try:
            write_bytes(junit, junit_xml("conform", entries, report))
        except InputError as error:
            report.unwritten.append(str(error))
    return report


def _unreadable(case: Case) -> Result:
    return Result(case.name, case.path, "", Outcome("unreadable", reason=str(case.instance)))


def _own_cases(shipped: list[Case], options: PortOptions) -> Iterator[Case]:
    """Yield our corpus for refpk itself, in the kind of knapsack that the options name."""
    domain = options.domain
    for case in shipped:
        if isinstance(case.instance, Instance) and (domain.ordinary or domain.parameters > 1):
            for name, instance in requests(case.name, case.instance, domain):
                yield Case(name, None, instance)
        else:
            yield case
    if domain.parameters > 1:
        for name, _, draft in fixed_cases(domain, options.eps):
            yield Case(name, None, clamped(domain, draft))


def _own_results(cases: list[Case], options: PortOptions) -> Iterator[Result]:
    for done, case in enumerate(cases):
        progress("cases", done, len(cases))
        if isinstance(instance := case.instance, InputError):
            yield _unreadable(case)
            continue
        began = time.monotonic()
        if objection := options.domain.own_objection(instance):
            outcome = Outcome("skipped", reason=f"{OUTSIDE}: {objection}")
        else:
            outcome = check_all(instance, options.eps)
        seconds = time.monotonic() - began
        sent = Sent(instance, 1) if outcome.status == "failed" else None
        yield Result(case.name, case.path, instance.note or "", outcome, seconds, instance, sent)


class _Sender:
    """Sends the cases. A port that keeps hanging is not asked to the end, unless that is known."""

    def __init__(self, port: Port, report: ConformReport) -> None:
        self._port, self._report = port, report
        self._domain = port.options.domain
        self._expected = {k.instance: k.outcome for k in report.known if k.state == "fails"}
        self._hangs_in_a_row = 0

    def all_cases(self, cases: list[Case], generate: bool) -> None:
        report = self._report
        for done, case in enumerate(cases):
            progress("cases", done, len(cases))
            if isinstance(case.instance, InputError):
                report.asked += 1
                report.results.append(_unreadable(case))
            else:
                self._run(case.name, case.path, case.instance)
        if generate:
            self._generated_cases()
        report.results += [_of_changed(known) for known in report.known if known.state == "changed"]

    @property
    def _has_given_up(self) -> bool:
        has_answered = self._port.start is not None
        most = _MAX_HANGS_IN_A_ROW if has_answered else _MAX_HANGS_WITH_NO_ANSWER
        return self._hangs_in_a_row >= most

    def _generated_cases(self) -> None:
        aimed = list(aimed_cases(self._port.options.eps, self._domain))
        large = [
            planned
            for planned in climb(self._domain, _LARGE_FAMILIES)
            if planned.family not in _LARGE_FAMILIES or planned.size <= _LARGEST_OF_THOSE
        ]
        hard = rungs(self._domain, self._port.options.eps)
        if self._has_given_up:
            self._report.asked += len(aimed) + len(large) + len(hard)
            return
        for name, instance in aimed:
            self._run(name, None, instance)
        reach = Reach()
        for planned in large:
            name = f"{planned.family}-{planned.size}"
            progress("items in a large case", planned.size)
            self._record_trial(name, try_large(self._port, reach, planned, name))
        ascent = Ascent(needed=self._report.needed)
        for done, rung in enumerate(hard):
            progress("hard cases", done, len(hard))
            self._record_trial(str(rung), try_hard(self._port, ascent, rung))

    def _record_trial(self, name: str, tried: tuple[Instance, Outcome] | None) -> None:
        if tried is None:
            return
        instance, outcome = tried
        if outcome.status == "slow":
            self._report.too_slow += 1
        else:
            self._report.asked += 1
            note = instance.note or ""
            self._record(Result(name, None, note, outcome, self._port.seconds, instance))

    def _run(self, name: str, path: Path | None, instance: Instance) -> None:
        if path is not None:
            warn_if_other_task(path, instance, self._domain)
        for label, sent in requests(name, instance, self._domain):
            self._report.asked += 1
            outcome = self._outcome(sent, path)
            seconds = 0 if outcome.status in ("skipped", "known") else self._port.seconds
            self._record(Result(label, path, instance.note or "", outcome, seconds, sent))

    def _outcome(self, sent: Instance, path: Path | None) -> Outcome:
        if objection := self._domain.objection(sent):
            return Outcome("skipped", reason=f"{OUTSIDE}: {objection}")
        if (expected := self._expected.get(sent)) and expected.kind in HANGS:
            return expected._replace(status="known")  # It has just been waited for once.
        if self._has_given_up:
            return Outcome("skipped", reason="not run: the port does not answer")
        if path is not None and (earlier := earlier_cases(path, self._domain)):
            self._port.restart_with(earlier)
        outcome = self._port.judge(sent)
        self._hangs_in_a_row = self._hangs_in_a_row + 1 if outcome.kind in HANGS else 0
        return outcome

    def _record(self, result: Result) -> None:
        if result.outcome.status == "failed" and self._is_expected(result):
            result = replace(result, outcome=result.outcome._replace(status="known"))
        elif result.outcome.status == "failed" and result.instance is not None:
            result.sent = Sent(result.instance, self._port.asked, self._port.earlier)
        self._report.results.append(result)

    def _is_expected(self, result: Result) -> bool:
        """An error line or a signal names a fault. A wrong answer elsewhere may be another one."""
        is_named = result.outcome.kind == "crash" and result.outcome.cause
        return any(
            outcome.key == result.outcome.key and (is_named or instance == result.instance)
            for instance, outcome in self._expected.items()
        )


def _of_changed(known: Known) -> Result:
    return Result(known.name, known.file, "", known.outcome, 0, known.instance)


def _keep_needed_requests(port: Port, results: list[Result]) -> None:
    """Cut the requests before each failure down to those without which it does not recur.

    Each try restarts the port. So a failure that recurs alone speaks for the later ones with its
    key, unless the port has been seen to keep state. When the time is up, all requests are kept.
    """
    deadline = time.monotonic() + _SECONDS_FOR_RUNS + port.options.timeout + 2 * (port.start or 0)
    alone, keeps_state = set[str](), False
    for result in results:
        if result.sent is None:
            continue
        key = result.outcome.key
        if key in alone and not keeps_state:
            result.sent = result.sent._replace(earlier=())
        elif result.sent.earlier and time.monotonic() < deadline:
            with suppress(OutOfTime):
                result.sent = _shortest(port, result.sent, key, deadline)
        if result.sent.earlier:
            keeps_state = True
        else:
            alone.add(key)


def _shortest(port: Port, sent: Sent, key: str, deadline: float) -> Sent:
    port.close()
    if port.judge(sent.instance, deadline - time.monotonic()).key == key:
        return sent._replace(earlier=())
    run = shortest_sequence(port, sent.earlier, sent.instance, lambda o: o.key == key, deadline)
    return sent if run is None else Sent(sent.instance, len(run.earlier) + 1, run.earlier)


def _save(report: ConformReport, folder: Path) -> None:
    """Save each failure as it was sent, under a name of its own."""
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
