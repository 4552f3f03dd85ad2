"""`refpk conform`."""

import os
import re
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from refpk.cli import port_reports as reports
from refpk.cli.flags import XML, AsJson, Everything, check_outputs, option
from refpk.cli.port_flags import Eps, JUnit, KnownFiles, PortFlags, new_folder, status_of
from refpk.cli.terminal import complain, say, showing_progress, table
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import write_bytes
from refpk.model.numbers import spell
from refpk.model.wording import counted
from verify.cases.corpus import load_cases
from verify.ports import conformance
from verify.ports.causes import error_line
from verify.ports.conformance import Result
from verify.ports.junit import Entry, junit_xml
from verify.ports.options import PortOptions
from verify.ports.saved import Known, is_failure_note, request_file, save_failure
from verify.selfcheck.own_methods import check_all
from verify.verdicts.verdict import verdict_document

_STATUSES = ("passed", "failed", "undecided", "skipped", "unreadable", "known")
_CASES_A_KIND = 3
_MOST_GROUPS = 12


def conform(
    port: PortFlags,
    eps: Eps = "0",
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
    """Test a port on a fixed set of tricky cases."""
    options = port.read(eps)
    if own == bool(options.command):
        raise InputError("name the port after --, as in: refpk conform -- python port.py")
    cases = load_cases(corpus or ())
    check_outputs([(junit, XML)], [str(case.path) for case in cases])
    with showing_progress():
        if own:
            results = list(conformance.own_results(cases, partial(check_all, eps=options.eps)))
            expected = list[Known]()
        else:
            results, expected = conformance.conform(cases, options, known or [], not corpus)
    saved = _save(results, out or new_folder("refpk-conform"))
    if junit:
        entries = [Entry(r.name, r.note, r.outcome, r.seconds) for r in results]
        write_bytes(junit, junit_xml("conform", entries))
    if as_json:
        write_document("-", _document(results, saved, expected, options))
    else:
        _print(results, saved, options, everything)
        reports.print_remarks(_notes(results), expected)
        say(f"The largest case judged has {counted(_largest(results), 'item')}.")
        say(reports.tally(Counter(result.outcome.status for result in results)))
    return status_of(Counter(result.outcome.status for result in results), options)


def _save(results: list[Result], folder: Path) -> list[Path | None]:
    """Save each failure as it was sent, under a name of its own, and return the files."""
    files: list[Path | None] = [None] * len(results)
    for k, (name, _, _, outcome, _, instance, request) in enumerate(results):
        if request and instance and outcome.status == "failed":
            stem = re.sub(r"[^\w-]+", "_", name.replace(" at λ = ", "-at-"))[:100]
            while os.path.lexists(file := folder / f"{stem}.json") or request_file(file).exists():
                stem += "_"
            try:
                folder.mkdir(parents=True, exist_ok=True)
                save_failure(file, instance, outcome.key, f"the conformance case {name}", request)
            except (OSError, InputError) as error:
                complain(
                    f"warning: the failures were not saved ({error}); name a folder with --out."
                )
                break
            files[k] = file
    return files


def _largest(results: list[Result]) -> int:
    judged = (r for r in results if r.outcome.status in ("passed", "failed", "known"))
    return max((len(r.instance.items) for r in judged if r.instance), default=0)


def _notes(results: list[Result]) -> Counter[str]:
    return Counter(note for result in results for note in result.outcome.notes)


def _document(
    results: list[Result], saved: list[Path | None], known: list[Known], options: PortOptions
) -> dict[str, Any]:
    counts = Counter[str](result.outcome.status for result in results)
    return {
        "format": "refpk-conform/1",
        "eps": spell(options.eps),
        **{status: counts[status] for status in _STATUSES},
        "largest_items": _largest(results),
        "notes": dict(_notes(results)),
        "known_failures": reports.known_document(known),
        "cases": [
            {
                "name": name,
                "file": str(path or file or ""),
                "status": outcome.status,
                "kind": outcome.kind or None,
                "cause": outcome.cause or None,
                "reason": outcome.reason,
                "reply": outcome.reply,
                "stderr": outcome.stderr,
                "error_line": error_line(outcome.stderr) or None,
                "saved": file and str(file),
                "request": file and str(request_file(file)),
                "verdict": None if outcome.verdict is None else verdict_document(outcome.verdict),
            }
            for (name, path, _, outcome, *_), file in zip(results, saved)
        ],
    }


def _print(
    results: list[Result], saved: list[Path | None], options: PortOptions, everything: bool
) -> None:
    groups: dict[str, list[tuple[Result, Path | None]]] = {}
    for result, file in zip(results, saved):
        status = result.outcome.status
        detail = result.outcome.reason if status == "skipped" else result.outcome.key
        groups.setdefault(f"{status}: {detail}" if detail else status, []).append((result, file))
    shown = dict(groups if everything else list(groups.items())[: 2 * _MOST_GROUPS])
    rows = [("result", "cases", "which")]
    for title, group in shown.items():
        names = [result.name for result, _ in group]
        if not everything and len(names) > _CASES_A_KIND:
            names[_CASES_A_KIND - 1 :] = ["… (--all lists them)"]
        rows.append((title, str(len(group)), "" if title == "passed" else ", ".join(names)))
    table(rows + [("… (--all lists more)", "", "")] * (len(shown) < len(groups)))
    for group in shown.values():
        for (name, path, note, outcome, _, instance, _), file in group if everything else group[:1]:
            if outcome.status in ("failed", "undecided", "unreadable"):
                say()
                say(f"{outcome.kind or outcome.status}: {name}")
                reports.print_evidence(outcome.reason, outcome.reply, outcome.stderr)
                if outcome.status == "failed" and instance:
                    reports.print_instance(instance, options.domain.plain)
                    if is_failure_note(note):
                        say(f"  It was saved as: {note}")
                    elif note:
                        say(f"  The case was made for this fault; yours may differ: {note}")
                    if source := file or path:
                        reports.print_next_steps(
                            options, outcome.kind, options.replay(source), file
                        )
    say()
