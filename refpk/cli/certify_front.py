"""`refpk certify --front`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated

import verify
from refpk.cli.ending import conclude
from refpk.cli.flags import Solving, option
from refpk.cli.reading_flags import Reading, whole_numbers
from refpk.cli.terminal import abridged, item_list, say, table
from refpk.model.instance import Instance
from refpk.model.numbers import format_number, tolerance
from refpk.model.wording import counted, number, place
from verify.fronts.audit import front_range
from verify.fronts.report import FrontReport


@dataclass(frozen=True)
class FrontFlags:
    front: Annotated[
        str | None,
        option("--front", "FILE", "Judge a two-objective solver's points in place of an answer."),
    ] = None
    negated: Annotated[
        bool, option("--negated", None, "The points come from a minimiser, and are negated.")
    ] = False
    front_columns: Annotated[
        str | None,
        option("--front-columns", "I,J", "The points' two objectives, counted from 1."),
    ] = None


def certify_front(
    path: str,
    flags: FrontFlags,
    solving: Solving,
    reading: Reading,
    first_item: int,
    as_json: bool,
    everything: bool,
) -> int:
    eps, span = tolerance(solving.asked), front_range(solving.lo, solving.hi)
    columns = whole_numbers(flags.front_columns, "--front-columns")
    instance = cache(partial(reading.instance, path))

    def judge() -> FrontReport:
        return verify.certify_front(
            instance(),
            flags.front or "",
            eps,
            lo=solving.lo,
            hi=solving.hi,
            negated=flags.negated,
            front_columns=columns,
            objectives=reading.picked(),
            first_item=first_item,
            decimal=reading.decimal,
            encoding=reading.encoding,
            kernel=not solving.no_kernel,
        )

    def show(report: FrontReport) -> int:
        return conclude(report, as_json, partial(_print, instance, report, everything), report.hint)

    return solving.limits().run(judge, show, lambda cause: FrontReport(eps, span, limit=cause))


def _finding(report: FrontReport) -> str:
    eps, span = report.eps, report.span
    if not report.is_compared:
        return f"The points were not compared with the optimum: {report.limit}."
    if eps and report.missing:
        share = f"falls short of {format_number(1 - eps)} of the optimum"
        return f"At some λ in {span} the best of the points {share}."
    if eps:
        share = f"earns at least {format_number(1 - eps)} of the optimum"
        return f"For every λ in {span} the best of the points {share}."
    total = report.true_count
    true = counted(total, "extreme supported point")
    return f"the file has {total - len(report.missing):,} of the {true} on {span}."


def _on_packings(report: FrontReport) -> str:
    trusted = report.taken_on_trust
    if not trusted:
        return " Every point's packing was checked." if report.points and report.is_compared else ""
    which = "The points themselves" if trusted == report.points else f"{trusted:,} of the points"
    why = "their further columns were not read" if report.unread else "no packings are given"
    return f" {which} were taken on trust: {why}."


def _print(instance: Callable[[], Instance], report: FrontReport, everything: bool) -> None:
    say(f"{report.verdict}: {_finding(report)}{_on_packings(report)}")
    if report.worst_ratio is not None:
        table([("worst ratio", number(report.worst_ratio, True))], "  ")
    shown = []
    for title, rows in _sections(instance, report, everything).items():
        if rows:
            say(f"{counted(len(rows), 'point')} {title}:")
            table(part := [row or ["…"] for row in abridged(rows, everything)], "  ")
            shown += part
    if not everything and any("…" in row[-1] for row in shown):
        say("Shortened. For everything, add --all or --json.")


def _sections(
    instance: Callable[[], Instance], report: FrontReport, everything: bool
) -> dict[str, list[list[str]]]:
    lacking = "missing"
    if report.missing and report.missing_at is not None:
        lacking = f"far better at λ = {place(report.missing_at)}"
    return {
        f"{lacking}, each with a packing": [
            [
                *map(number, (p.intercept, *(p.slopes or ()))),
                item_list(instance(), p.items, everything),
            ]
            for p in report.missing
        ],
        "beyond the optimum, so no packing has them": [[*map(number, p)] for p in report.beyond],
        "with a wrong packing": [[*map(number, line), why] for line, why in report.wrong_packings],
        "not extreme": [] if report.eps else [[*map(number, p)] for p in report.not_extreme],
    }
