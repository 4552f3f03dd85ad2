"""`refpk bench`."""

import shlex
from collections import Counter
from fractions import Fraction
from itertools import product
from typing import Annotated, Any

from refpk.cli import port_reports as reports
from refpk.cli.flags import JSON, XML, AsJson, check_outputs, option
from refpk.cli.port_flags import JUnit, PortFlags, status_of
from refpk.cli.terminal import say, showing_progress, table
from refpk.errors import InputError
from refpk.families import FAMILIES, generate
from refpk.formats.documents import write_document
from refpk.formats.files import write_bytes
from refpk.model.numbers import excerpt, rational, spell, tolerance
from refpk.model.wording import counted, number, short_number
from refpk.pictures.saving import PICTURES, check_picture, save_picture
from verify.bench.ladder import Bench
from verify.bench.rungs import (
    FORMAT,
    SHORTEST,
    Rung,
    Saved,
    Step,
    growth,
    ladders,
    read_baseline,
    rung_document,
)
from verify.cases.domain import Domain
from verify.ports.junit import Entry, junit_xml

_FAMILIES = ("uncorrelated", "strongly-correlated")
_SIZES = (10, 30, 100, 300, 1000, 3000, 10_000)


def bench(
    port: PortFlags,
    eps: Annotated[
        list[str] | None,
        option("--eps", "E", "The share that the port may lose; may be repeated. Default: 0."),
    ] = None,
    family: Annotated[
        list[str] | None,
        option(
            "--family",
            "F",
            f"A family of refpk generate; may be repeated. Default: {' and '.join(_FAMILIES)}.",
        ),
    ] = None,
    sizes: Annotated[
        str | None, option("--sizes", "N,N,…", "Numbers of items. Default: 10,30,100,…,10000.")
    ] = None,
    seed: Annotated[
        int | None, option("--seed", "S", "The same seed gives the same cases. Default: 0.")
    ] = None,
    against: Annotated[
        str | None, option("--against", '"COMMAND"', "Another port to compare with, in turns.")
    ] = None,
    save: Annotated[str | None, option("--save", "FILE", "Save the times as a baseline.")] = None,
    baseline: Annotated[
        str | None, option("--baseline", "FILE", "Compare with saved times, on their cases.")
    ] = None,
    factor: Annotated[
        float, option("--tolerance", "X", "Fail if the port is over X times slower. Default: 1.5.")
    ] = 1.5,
    plot: Annotated[
        str | None, option("--plot", "FILE", "Draw the times: .png, .svg, .pdf.")
    ] = None,
    junit: JUnit = None,
    as_json: AsJson = False,
) -> int:
    """Time a port on growing cases, and certify its answers."""
    options = port.read("0")
    if not options.command:
        raise InputError("name the port after --, as in: refpk bench -- python port.py")
    if not 1 <= factor < 10**9:
        raise InputError(f"--tolerance is {factor:g}; it is a factor of at least 1, such as 1.5.")
    if against is not None and baseline:
        raise InputError("compare with one thing at a time: --against or --baseline.")
    check_outputs([(save, JSON), (plot, PICTURES), (junit, XML)], [baseline])
    if plot:
        check_picture(plot)
    saved_seed, saved = read_baseline(baseline) if baseline else (0, {})
    steps = _steps(family, eps, sizes, saved, options.domain)
    seed = saved_seed if seed is None else seed
    with showing_progress():
        rungs = list(Bench(options, seed, factor, _words(against), saved, bool(save)).run(steps))

    counts = Counter[str]("failed" if r.failure else r.outcome.status for r in rungs)
    counts["undecided"] += sum(
        r.other_outcome is not None and r.other_outcome.status == "undecided" for r in rungs
    )
    remarks = _remarks(
        rungs, "the other command" if against else "the baseline" if baseline else ""
    )
    if (against or baseline) and all(rung.other is None for rung in rungs):
        counts["undecided"] += 1
    document: dict[str, Any] = {
        "format": FORMAT,
        "seed": seed,
        "options": options.flags(),
        "tolerance": factor,
        **{status: counts[status] for status in ("passed", "failed", "undecided", "skipped")},
        "largest_items": max((r.step.size for r in rungs if r.seconds is not None), default=0),
        "remarks": remarks,
        "growth": [
            {"family": one[0].step.family, "eps": spell(one[0].step.eps), "exponent": growth(one)}
            for one in ladders(rungs)
        ],
        "rungs": [rung_document(rung) for rung in rungs],
    }
    other = "other" if against else "baseline" if baseline else ""
    if save:
        write_document(save, document)
    if junit:
        entries = [Entry(str(r.step), "", r.failure or r.outcome, r.seconds or 0) for r in rungs]
        write_bytes(junit, junit_xml("bench", entries))
    if plot:
        _plot(rungs, other, plot)
    if as_json:
        write_document("-", document)
    else:
        for ladder in ladders(rungs):
            _print(ladder, other)
        for remark in remarks:
            say(remark)
        largest = counted(document["largest_items"], "item")
        say(f"{reports.tally(counts)}; the largest case has {largest}")
    return status_of(counts, options)


def _words(command: str | None) -> tuple[str, ...]:
    try:
        if (words := tuple(shlex.split(command or ""))) or command is None:
            return words
    except ValueError as error:
        raise InputError(f"--against cannot be split into words: {error}.") from None
    raise InputError("--against is empty; give the other port's command in quotes.")


def _steps(
    families: list[str] | None,
    eps: list[str] | None,
    sizes: str | None,
    saved: dict[Step, Saved],
    domain: Domain,
) -> list[Step]:
    """What the user leaves open is the baseline's, or else the default."""
    for family in families or ():
        generate(family, 0)
    if "exponential" in (families or ()):
        others = ", ".join(name for name in FAMILIES if name != "exponential")
        raise InputError(f"the size of exponential is no number of items; choose from {others}.")
    numbers = [rational(word, "a size in --sizes") for word in sizes.split(",")] if sizes else []
    for size in numbers:
        if not isinstance(size, int) or size < 1:
            raise InputError(f"--sizes holds {excerpt(size)}; expected whole numbers from 1 up.")
    names = families or [step.family for step in saved] or _FAMILIES
    losses = [*map(tolerance, eps or ())] or [step.eps for step in saved] or [Fraction(0)]
    counts = sorted({*map(int, numbers)} or {step.size for step in saved} or _SIZES)
    steps = [Step(*parts) for parts in product(dict.fromkeys(names), dict.fromkeys(losses), counts)]
    if not (steps := [s for s in steps if domain.min_items <= s.size <= domain.most_items]):
        raise InputError(
            f"no size is within the port's domain, of up to {domain.most_items:,} items."
        )
    return steps


def _remarks(rungs: list[Rung], rival: str) -> list[str]:
    """Say what was not checked."""
    remarks = list(dict.fromkeys(note for rung in rungs for note in rung.outcome.notes))
    timed = [rung for rung in rungs if rung.seconds is not None]
    if rival and (lacking := sum(rung.other is None for rung in timed)):
        remarks.append(f"Not compared: {counted(lacking, 'case')} that {rival} has no time for.")
    if rival and timed and all((rung.other or 0) < 2 * SHORTEST for rung in timed if rung.other):
        remarks.append("Differences under a millisecond count as noise; use larger sizes.")
    return remarks


def _seconds(value: float | None) -> str:
    return (
        "–" if value is None else f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"
    )


def _print(ladder: list[Rung], other: str) -> None:
    say(f"{ladder[0].step.family}, eps = {number(ladder[0].step.eps)}")
    rows = [
        ["items", "port", *([other, "factor"] if other else []), "pieces", "worst ratio", "refpk"]
    ]
    for rung in ladder:
        factor = f"{rung.seconds / rung.other:.2f}" if rung.seconds and rung.other else "–"
        status = rung.outcome.status.replace("slow", "too slow")
        row = [f"{rung.step.size:,}", status if rung.seconds is None else _seconds(rung.seconds)]
        row += [_seconds(rung.other), factor] if other else []
        pieces = "–" if rung.outcome.pieces is None else f"{rung.outcome.pieces:,}"
        ratio = "–" if rung.outcome.ratio is None else short_number(rung.outcome.ratio)
        rows.append([*row, pieces, ratio, _seconds(rung.own)])
    table(rows, "  ")
    if (exponent := growth(ladder)) is not None:
        say(f"  The port's time grows like n^{exponent:.1f}.")
    for rung in ladder:
        if outcome := rung.failure or (
            rung.outcome if rung.outcome.status in ("undecided", "skipped") else None
        ):
            say(f"  {outcome.kind or outcome.status}, at {counted(rung.step.size, 'item')}:")
            reports.print_evidence(outcome.reason, outcome.reply, outcome.stderr)
    say()


def _plot(rungs: list[Rung], other: str, path: str) -> None:
    from refpk.pictures.times import draw_times

    series = {
        f"{ladder[0].step.family}, ε = {spell(ladder[0].step.eps)}": {
            name: [(rung.step.size, seconds) for rung in ladder if (seconds := getattr(rung, key))]
            for name, key in (("port", "seconds"), (other, "other"), ("refpk", "own"))
        }
        for ladder in ladders(rungs)
    }
    save_picture(draw_times(series), path)
