"""`refpk bench`."""

from functools import partial
from typing import Annotated

import verify
from refpk.cli import port_reports as reports
from refpk.cli.ending import conclude
from refpk.cli.flags import AsJson, option
from refpk.cli.port_flags import JUnit, PortFlags
from refpk.cli.terminal import say, showing_progress, table
from refpk.errors import InputError
from refpk.model.wording import counted, number, short_number
from verify.bench.report import BenchReport
from verify.bench.results import SizeResult, growth, ladders
from verify.bench.timing import DEFAULT_FAMILIES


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
            "A family of refpk generate; may be repeated. "
            f"Default: {' and '.join(DEFAULT_FAMILIES)}.",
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
    if not port.command:
        raise InputError("name the port after --, as in: refpk bench -- python port.py")
    with showing_progress():
        report = verify.time_port(
            port.command,
            families=family,
            sizes=sizes.split(",") if sizes else None,
            eps=eps,
            seed=seed,
            against=against,
            baseline=baseline,
            tolerance=factor,
            save=save,
            plot=plot,
            junit=junit,
            **port.keywords(),
        )
    return conclude(report, as_json, partial(_print, report))


def _print(report: BenchReport) -> None:
    other = "other" if report.against else "baseline"
    for ladder in ladders(report.rungs):
        _print_ladder(ladder, other if report.rival else None, report.options.domain.pareto)
    for remark in report.remarks:
        say(remark)
    largest = counted(report.largest_items, "item")
    say(f"{reports.tally(report.counts)}; the largest case has {largest}")


def _seconds(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def _row(result: SizeResult, compared: bool) -> list[str]:
    outcome = result.outcome
    status = "too slow" if outcome.status == "slow" else outcome.status
    row = [f"{result.step.size:,}", status if result.seconds is None else _seconds(result.seconds)]
    if compared:
        factor = f"{result.seconds / result.other:.2f}" if result.seconds and result.other else "–"
        row += [_seconds(result.other), factor]
    pieces = "–" if outcome.pieces is None else f"{outcome.pieces:,}"
    ratio = "–" if outcome.ratio is None else short_number(outcome.ratio)
    return [*row, pieces, ratio, _seconds(result.own)]


def _print_ladder(ladder: list[SizeResult], other: str | None, pareto: bool) -> None:
    say(f"{ladder[0].step.family}, eps = {number(ladder[0].step.eps)}")
    comparison = [other, "factor"] if other else []
    header = [
        "items",
        "port",
        *comparison,
        "points" if pareto else "pieces",
        "worst ratio",
        "refpk",
    ]
    table([header, *(_row(result, bool(other)) for result in ladder)], "  ")
    if (exponent := growth(ladder)) is not None:
        how = f"grows like n^{exponent:.1f}" if round(exponent, 1) > 0 else "does not grow yet"
        say(f"  The port's time {how}.")
    for result in ladder:
        outcome = result.failure or result.outcome
        if outcome.status in ("failed", "undecided", "skipped"):
            say(f"  {outcome.kind or outcome.status}, at {counted(result.step.size, 'item')}:")
            reports.print_evidence(outcome.reason, outcome.reply, outcome.stderr)
    say()
