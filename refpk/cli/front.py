"""`refpk front`."""

from functools import cache, partial
from typing import Annotated

from refpk.cli.ending import Outputs, RunLimits, deliver
from refpk.cli.flags import (
    AsJson,
    Compact,
    Everything,
    InstancePath,
    MemoryLimit,
    NoKernel,
    TimeLimit,
    option,
)
from refpk.cli.pieces import is_decimal, written
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import abridged, item_list, say, table
from refpk.formats.outputs import JSON, check_outputs
from refpk.formats.writing import FRONT_SUFFIXES, names_json
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import format_number
from refpk.model.wording import counted, number
from verify.evidence.whole_front import FoundFront, front_with_evidence


def front(
    path: InstancePath,
    reading: Reading,
    eps: Annotated[
        str, option("--eps", "E", "List only enough points to cover the others within this share.")
    ] = "0",
    output: Annotated[
        str | None,
        option("-o --output", "FILE", "Save the front: .json, .csv, .tsv, .xlsx, or bare as .txt."),
    ] = None,
    proof: Annotated[
        str | None, option("--proof", "FILE", "Save a proof that the front is complete.")
    ] = None,
    compact: Compact = False,
    no_kernel: NoKernel = False,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """List the Pareto front: every nondominated point, each with a packing.

    The objectives are the intercept and the slopes, and all are maximised.
    """
    saved, as_json = None if output == "-" else output, as_json or output == "-"
    check_outputs([(saved, FRONT_SUFFIXES), (proof, JSON)], [path])
    instance = cache(partial(reading.instance, path))

    def find() -> FoundFront:
        return front_with_evidence(
            instance(), eps, output=saved, compact=compact, proof=proof, kernel=not no_kernel
        )

    def print_front(report: FoundFront) -> None:
        _print(instance(), report.front, everything, None if report.unwritten else saved)
        if report.proved:
            say(f"The proof that it is complete is in {proof}.")

    def show(report: FoundFront) -> int:
        return deliver(report, as_json, partial(print_front, report))

    return RunLimits(time_limit, memory_limit, Outputs([saved, proof])).run(find, show)


def _print(instance: Instance, found: ParetoFront, everything: bool, saved: str | None) -> None:
    if found.eps:
        say(f"{counted(len(found), 'point')}, covering the front within eps = {number(found.eps)}")
    else:
        extreme = sum(bool(point.extreme) for point in found)
        say(f"{counted(len(found), 'nondominated point')}; * marks the {extreme:,} extreme")
    is_shortened = _print_points(instance, found, everything)
    if saved and found.eps and not names_json(saved):
        advice = f"It holds no eps, so certify it with --eps {format_number(found.eps)}."
        say(f"The points are in {saved}. {advice}")
    elif saved:
        say(f"All the points are in {saved}.")
    elif is_shortened:
        say("To see everything exactly, add --all, --json or -o FILE.")


def _print_points(instance: Instance, found: ParetoFront, everything: bool) -> bool:
    """Print the table, and return whether anything in it is rounded or left out."""
    numbers = abridged(range(len(found)), everything)
    shown = {k: found.points[k] for k in numbers if k is not None}
    columns = {"point": [f"{k}{'*' if point.extreme else ''}" for k, point in shown.items()]}
    decimal = is_decimal(instance)
    for j, values in enumerate(zip(*(point.values for point in shown.values())), 1):
        columns[f"objective {j}"] = written(values, decimal, everything)
    columns["items"] = [item_list(instance, point.items, everything) for point in shown.values()]
    cells = dict(zip(shown, zip(*columns.values())))
    rows = [("…",) if k is None else cells[k] for k in numbers]
    table([list(columns), *rows])
    return not everything and any("…" in cell or cell[:1] == "≈" for row in rows for cell in row)
