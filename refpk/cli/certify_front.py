"""`refpk certify --front`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated, Any, TypeAlias

import verify
from refpk.cli.ending import conclude
from refpk.cli.flags import FrontColumns, Negated, Solving, option
from refpk.cli.reading_flags import Reading, whole_numbers
from refpk.cli.terminal import abridged, item_list, say, table
from refpk.model.instance import Instance
from refpk.model.numbers import Line, tolerance
from refpk.model.wording import counted, number
from verify.fronts.audit import UNSTATED, front_range, unaudited
from verify.fronts.pareto_report import ParetoReport
from verify.fronts.report import FrontReport

_Audit: TypeAlias = FrontReport | ParetoReport


@dataclass(frozen=True)
class FrontFlags:
    front: Annotated[
        str | None,
        option("--front", "FILE", "A multi-objective solver's points, in place of an answer."),
    ] = None
    pareto: Annotated[
        bool, option("--pareto", None, "Take the whole Pareto front, not only its extreme points.")
    ] = False
    negated: Negated = False
    front_columns: FrontColumns = None

    def keywords(self, solving: Solving, reading: Reading, first_item: int) -> dict[str, Any]:
        """Return the options as `verify.certify_front` takes them."""
        return {
            "eps": UNSTATED if solving.eps is None else tolerance(solving.eps),
            "lo": solving.lo,
            "hi": solving.hi,
            "pareto": self.pareto,
            "negated": self.negated,
            "front_columns": whole_numbers(self.front_columns, "--front-columns"),
            "objectives": reading.picked(),
            "first_item": first_item,
            "decimal": reading.decimal,
            "encoding": reading.encoding,
            "kernel": not solving.no_kernel,
        }


def certify_front(
    path: str,
    flags: FrontFlags,
    solving: Solving,
    reading: Reading,
    first_item: int,
    reference: str | None,
    proof: str | None,
    as_json: bool,
    everything: bool,
) -> int:
    eps, span = tolerance(solving.asked), front_range(solving.lo, solving.hi)
    keywords = flags.keywords(solving, reading, first_item)
    instance = cache(partial(reading.instance, path))

    def judge() -> _Audit:
        return verify.certify_front(
            instance(), flags.front, reference=reference, proof=proof, **keywords
        )

    def show(report: _Audit) -> int:
        return conclude(report, as_json, partial(_print, instance, report, everything), report.hint)

    return solving.limits(proof).run(judge, show, partial(unaudited, eps, span, flags.pareto))


def _on_packings(report: _Audit) -> str:
    trusted, count = report.taken_on_trust, len(report.values)
    if not trusted:
        return " Every point's packing was checked." if count and report.is_compared else ""
    if isinstance(report, ParetoReport):  # Each point was held against the true ones.
        return ""
    which = "The points themselves" if trusted == count else f"{trusted:,} of the points"
    why = "their further columns were not read" if report.unread else "no packings are given"
    return f" {which} were taken on trust: {why}."


def _print(instance: Callable[[], Instance], report: _Audit, everything: bool) -> None:
    def cells(line: Line, beside: Any) -> list[str]:
        if beside is not None and not isinstance(beside, str):
            beside = item_list(instance(), beside.items, everything)
        return [*map(number, line), *([beside] if beside else [])]

    say(report.finding + _on_packings(report))
    table(report.figures(), "  ")
    if runs := report.run_table():
        say("Each run alone:")
        table(runs, "  ")
    if isinstance(report, ParetoReport) and report.proof:
        say(f"The proof is in {report.proof}. It shows that {report.proved}")
    shown = []
    for title, rows in report.sections().items():
        if rows:
            say(f"{counted(len(rows), 'point')} {title}:")
            part = [["…"] if row is None else cells(*row) for row in abridged(rows, everything)]
            table(part, "  ")
            shown += part
    if not everything and any("…" in row[-1] for row in shown):
        say("Shortened. For everything, add --all or --json.")
