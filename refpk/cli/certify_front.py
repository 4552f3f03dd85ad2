"""`refpk certify --front`."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Annotated, Any

from refpk.cli.ending import Outputs
from refpk.cli.flags import Solving, option
from refpk.cli.reading_flags import Reading, pair_of_numbers
from refpk.cli.terminal import Status, abridged, item_list, say, table
from refpk.errors import LimitError
from refpk.formats.answers.answer_json import piece_document
from refpk.formats.documents import coefficient, write_document
from refpk.formats.fronts.points import FrontOptions, FrontPoint
from refpk.formats.reading import read_front
from refpk.limits import MIB, limited, memory_left, seconds_left
from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import denoised, spell, tolerance
from refpk.model.problem import Problem
from refpk.model.wording import counted, number
from verify.verdicts.front import FrontReport, judge_front
from verify.verdicts.verdict import spelled

_SECONDS_FOR_OPTIMUM = 10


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
    """Both objectives are maximised, so the range starts at λ = 0 unless the user moves it."""
    solving = solving if solving.lo is not None else replace(solving, lo="0")
    span, eps = solving.span, tolerance(solving.asked)
    columns = pair_of_numbers(flags.front_columns, "--front-columns")
    with solving.limits(Outputs()):
        instance = reading.instance(path)
        options = FrontOptions(instance, columns, reading.picked(), reading.decimal, first_item)
        points = _on_the_grid(instance, read_front(flags.front or "", options, reading.encoding))
        points = _negated(points) if flags.negated else points
        trusted = sum(point.items is None for point in points)
        optimum = _optimum(instance, solving, bool(eps), bool(trusted))

        def judged(points: list[FrontPoint]) -> FrontReport:
            return judge_front(instance, points, eps, span, optimum, not solving.no_kernel)

        report, hint = judged(points), None
        with suppress(LimitError):
            readings = () if report.complete else _other_readings(points, flags)
            hint = next((hint for hint, other in readings if judged(other).complete), None)
    if as_json:
        extra = {
            "verdict": _verdict(report, eps),
            "eps": spell(eps),
            "taken_on_trust": trusted,
            "hint": hint,
        }
        write_document("-", _document(report, span) | extra)
    else:
        say(_first_line(report, eps, span, len(points), trusted))
        if trusted and optimum is None:
            say("The optimum is out of reach, so no point was checked for lying beyond it.")
        _print(instance, report, eps, everything)
        if hint:
            say(f"hint: {hint}")
    return Status.DONE if report.complete else Status.REFUTED


def _optimum(instance: Instance, solving: Solving, optional: bool, useful: bool) -> Answer | None:
    """At ε > 0 the exact answer is only sought briefly, to expose impossible points."""
    exactly = replace(solving, eps=None)
    if not optional:
        return exactly.answer(instance)
    seconds, room = min(_SECONDS_FOR_OPTIMUM, seconds_left() / 2), memory_left() / MIB / 2
    with suppress(LimitError):
        if useful and min(seconds, room) > 0:
            with limited(seconds, room):
                return exactly.answer(instance)
    return None


def _on_the_grid(instance: Instance, points: list[FrontPoint]) -> list[FrontPoint]:
    scale = Problem.whole(instance).scale
    moved = [
        p._replace(line=(denoised(p.line[0], scale), denoised(p.line[1], scale))) for p in points
    ]
    if count := sum(old != new for old, new in zip(points, moved)):
        step = spell(Fraction(1, scale))
        warnings.warn(
            f"floating-point noise was removed from {counted(count, 'point')}: each value was "
            f"taken as the nearest multiple of {step}, as every packing's is.",
            stacklevel=2,
        )
    return moved


def _negated(points: list[FrontPoint]) -> list[FrontPoint]:
    return [point._replace(line=(-point.line[0], -point.line[1])) for point in points]


def _other_readings(
    points: list[FrontPoint], flags: FrontFlags
) -> Iterator[tuple[str, list[FrontPoint]]]:
    swapped = [point._replace(line=(point.line[1], point.line[0])) for point in points]
    negate = "leave out --negated" if flags.negated else "add --negated"
    swap = "name its columns the other way round, as in --front-columns 2,1"
    yield f"it would pass if negated, as a minimiser's output is; {negate}.", _negated(points)
    yield f"it would pass with its objectives swapped; {swap}.", swapped
    yield f"it would pass if negated and swapped; {negate}, and {swap}.", _negated(swapped)
    lowered = [p._replace(items=p.items and [item - 1 for item in p.items]) for p in points]
    if lowered != points:
        yield "it would pass if its items count from 1; add --first-item 1.", lowered


def _document(report: FrontReport, span: Span) -> dict[str, Any]:
    lists = {key: getattr(report, key) for key in ("extreme", "not_extreme", "beyond")}
    return {
        "format": "refpk-front/1",
        "complete": report.complete,
        "from": spell(span.lo),
        "to": spell(span.hi),
        "missing": [piece_document(piece) for piece in report.missing],
        **{key: [[*map(coefficient, point)] for point in part] for key, part in lists.items()},
        "wrong_packings": [
            {"point": [*map(coefficient, line)], "reason": why}
            for line, why in report.wrong_packings
        ],
        "worst_ratio": spelled(report.worst_ratio),
    }


def _verdict(report: FrontReport, eps: Fraction) -> str:
    return "refuted" if not report.complete else "certified" if eps else "complete"


def _first_line(report: FrontReport, eps: Fraction, span: Span, count: int, trusted: int) -> str:
    if eps:
        verb = "falls short of" if report.missing else "earns at least"
        where = f"At some λ in {span}" if report.missing else f"For every λ in {span}"
        line = f"{where} the best of the points {verb} {spell(1 - eps)} of the optimum."
    else:
        total = 1 if span.lo == span.hi else len(report.extreme) + len(report.missing)
        true = counted(total, "extreme supported point")
        line = f"the file has {total - len(report.missing):,} of the {true} on {span}."
    verdict = _verdict(report, eps)
    if trusted:
        which = (
            "The points themselves were" if trusted == count else f"{trusted:,} of the points were"
        )
        return f"{verdict}: {line} {which} taken on trust: no packings are given."
    return f"{verdict}: {line}" + " Every point's packing was checked." * bool(count)


def _print(instance: Instance, report: FrontReport, eps: Fraction, everything: bool) -> None:
    if report.worst_ratio is not None:
        table([("worst ratio", number(report.worst_ratio, True))], "  ")
    missing = [
        [*map(number, (p.intercept, p.slope)), item_list(instance, p.items, everything)]
        for p in report.missing
    ]
    better = f"far better at λ = {number(report.missing[0].lo)}" if missing else ""
    sections = {
        f"{better if eps else 'missing'}, each with a packing": missing,
        "beyond the optimum, so no packing has them": [[*map(number, p)] for p in report.beyond],
        "with a wrong packing": [[*map(number, line), why] for line, why in report.wrong_packings],
        "not extreme": [[*map(number, p)] for p in report.not_extreme if not eps],
    }
    shown = []
    for title, rows in sections.items():
        if rows:
            say(f"{counted(len(rows), 'point')} {title}:")
            table(part := [row or ["…"] for row in abridged(rows, everything)], "  ")
            shown += part
    if not everything and any("…" in row[-1] for row in shown):
        say("Shortened. For everything, add --all or --json.")
