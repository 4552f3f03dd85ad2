"""The reports of `conform` and `fuzz`."""

import textwrap
from collections import Counter
from typing import Any

from refpk.cli.terminal import counted, number, say, table
from refpk.formats.documents import compact
from refpk.numbers import rational, spell
from verify.ports.conformance import Result
from verify.ports.port import PortOptions
from verify.verdicts.verdict import verdict_document

_STATUSES = ("passed", "failed", "undecided", "skipped", "unreadable")
_CASES_A_KIND = 5
_STDERR_LINES = 8


def conformance_document(results: list[Result], options: PortOptions) -> dict[str, Any]:
    counts = Counter[str](result.outcome.status for result in results)
    return {
        "format": "refpk-conform/1",
        "eps": spell(options.eps),
        **{status: counts[status] for status in _STATUSES},
        "cases": [
            {
                "name": name,
                "file": str(path),
                "status": outcome.status,
                "kind": outcome.kind or None,
                "reason": outcome.reason,
                "stderr": outcome.stderr,
                "verdict": None if outcome.verdict is None else verdict_document(outcome.verdict),
            }
            for name, path, _, outcome, _ in results
        ],
    }


def _print_stderr(text: str) -> None:
    for line in text.splitlines()[-_STDERR_LINES:]:
        say(f"  stderr: {line}")


def print_conformance(results: list[Result], options: PortOptions, everything: bool) -> None:
    groups: dict[str, list[Result]] = {}
    for result in results:
        status, kind, reason, _, _ = result.outcome
        groups.setdefault(kind or (reason if status == "skipped" else status), []).append(result)
    rows = [("result", "cases", "which")]
    for label, group in groups.items():
        names = [result.name for result in group]
        if not everything and len(names) > _CASES_A_KIND:
            names[_CASES_A_KIND - 2 :] = ["… (--all lists them)"]
        status = group[0].outcome.status
        title = status if label == status else f"{status}: {label}"
        rows.append((title, str(len(group)), "" if status == "passed" else ", ".join(names)))
    table(rows)
    for label, group in groups.items():
        if group[0].outcome.status not in ("passed", "skipped"):
            for name, path, note, outcome, _ in group if everything else group[:1]:
                say()
                say(f"{label}: {name}" + (f" ({note})" if note else ""))
                say(f"  {outcome.reason}")
                _print_stderr(outcome.stderr)
                if outcome.status == "failed":
                    say(f"  replay: {options.replay(path)}")
    counts = Counter[str](result.outcome.status for result in results)
    say()
    say(", ".join(f"{counts[s]} {s}" for s in _STATUSES if counts[s] or s in _STATUSES[:3]))


def print_campaign(summary: dict[str, Any]) -> None:
    for failure in summary["failures"]:
        instance = failure["instance"]
        size = counted(len(instance["items"]), "item")
        say(f"{failure['kind']}: {counted(failure['count'], 'case')}; the one saved has {size}")
        say(f"  {failure['reason']}")
        if not failure["alone"]:
            say("  It does not fail as a first request: the port keeps state, or is random.")
        elif not failure["shrunk"]:
            say("  It is not shrunk yet; resume the campaign to go on.")
        if len(instance["items"]) <= 8:
            say(f"  capacity {compact(instance['capacity'])}")
            for item in instance["items"]:
                say(f"  {compact(item)}")
        _print_stderr(failure["stderr"])
        say(f"  replay: {failure['replay']}")
        say()
    counts = ", ".join(f"{summary[status]:,} {status}" for status in _STATUSES[:3])
    families = ", ".join(f"{name} {count:,}" for name, count in summary["families"].items())
    ratio = summary["worst_ratio"]
    rows = [
        ("cases", f"{summary['cases']:,}: {counts}"),
        ("worst ratio", "none" if ratio is None else f"{number(rational(ratio))} among passes"),
        *(
            ("" if k else "families", line)
            for k, line in enumerate(textwrap.wrap(families, 80, break_on_hyphens=False))
        ),
        ("folder", f"{summary['out']} (seed {summary['seed']})"),
    ]
    if summary["abandoned_shards"]:
        rows.append(("cut short", f"{counted(summary['abandoned_shards'], 'shard')}, by a hang"))
    if summary["cut_off"]:
        rows.append(("undecided", summary["cut_off"]))
    table(rows)
