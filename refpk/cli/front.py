"""`refpk front`."""

from functools import partial
from typing import Annotated, NamedTuple

import refpk
from refpk.cli.ending import Limits, Outputs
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
from refpk.cli.terminal import abridged, complain, item_list, say, table
from refpk.formats.documents import write_document
from refpk.formats.fronts.front_writer import streamed_front
from refpk.formats.outputs import JSON, check_outputs, write_or_keep
from refpk.formats.writing import FRONT_SUFFIXES, names_json, require_compactable, write
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import format_number, tolerance
from refpk.model.wording import counted, number
from verify.account import Status, attempt
from verify.proofs.front_prover import write_front_proof


class _Found(NamedTuple):
    instance: Instance
    front: ParetoFront
    unwritten: list[str]
    """The errors of outputs that failed after the work."""
    no_proof: str | None
    """Why there is no proof, if one was asked for."""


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
    if compact and saved:
        require_compactable(saved, ParetoFront)
    asked = tolerance(eps)

    def find() -> _Found:
        instance = reading.instance(path)
        found = refpk.pareto_front(instance, asked, kernel=not no_kernel)
        save = partial(write, found, instance=instance, compact=compact)
        error = write_or_keep(saved, save) if saved else None
        unwritten, lacking = [error] if error else [], dict[str, str]()
        if proof is not None:
            with attempt("proof", lacking, unwritten):
                write_front_proof(instance, found, proof, kernel=not no_kernel)
        return _Found(instance, found, unwritten, lacking.get("proof"))

    def show(result: _Found) -> int:
        instance, found, unwritten, no_proof = result
        if unwritten:
            complain(" ".join(unwritten))
        if as_json:
            write_document("-", streamed_front(found, compact))
        else:
            _print(instance, found, everything, None if unwritten else saved)
        if no_proof:
            complain(f"undecided: there is no proof: {no_proof}.")
        elif proof is not None and not (as_json or unwritten):
            say(f"The proof that it is complete is in {proof}.")
        if unwritten:
            return Status.BAD_INPUT
        return Status.UNDECIDED if no_proof else Status.DONE

    return Limits(time_limit, memory_limit, Outputs([saved, proof])).run(find, show)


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
