"""Write the proof that a front is complete, or that it is not. The checker has accepted it."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from refpk.errors import InputError, require_type
from refpk.formats import compact
from refpk.formats.documents import coefficient
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.writing import check_suffix
from refpk.limits import in_bulk, limited, paced
from refpk.model.arguments import require_instance
from refpk.model.bitsets import Bits
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import Line, format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.problem import Problem
from verify import checker
from verify.proofs.prover import checked

if TYPE_CHECKING:
    from refpk.pareto.search import ZoneSearch


def write_front_proof(
    instance: Instance,
    front: ParetoFront,
    path: FilePath,
    *,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> str:
    """Save a proof that a front covers every packing within its ε, and return its statement.

    For points from elsewhere, use `certify_front` with `pareto` and `proof`.

    Parameters
    ----------
    instance, front
        What `refpk.pareto_front` was given, and what it returned.
    path
        The file to write. The checker has accepted the proof before it is saved.
    kernel, time_limit, memory_limit
        As for `certify`.

    Raises
    ------
    InputError
        If the front is not one of this instance, or the file cannot be written.
    LimitError
        At a limit, or if the proof would pass the checker's limits.
    """
    from refpk.pareto.fronts import search_for  # It needs numpy, which is slow to import.

    require_instance(instance)
    require_type(front, ParetoFront, "front", "the ParetoFront that refpk.pareto_front returns")
    check_suffix(path, (".json",))
    lines, stated = [p.values for p in front], [p.stored_items for p in front]
    with limited(time_limit, memory_limit), in_bulk():
        if (packings := _true_packings(instance, lines, stated)) is None:
            raise InputError("the front's points are not those of this instance's packings.")
        search = search_for(Problem.of(instance), front.eps, kernel)
        document = _document(instance, lines, packings, front.eps, search)
        if document["claim"] == "refuted":
            raise InputError("the front does not cover this instance's packings within its eps.")
        data, statement = checked(document)
    write_bytes(path, data)
    return statement


def audit_proof(
    instance: Instance,
    lines: Sequence[Line],
    stated: Sequence[compact.Items | None],
    eps: Fraction,
    search: "ZoneSearch",
) -> tuple[bytes, str]:
    """Return the proof about somebody's points, and its statement.

    A point without a packing gets one from the search. Unless all have a true one, none is given,
    and "attaining" shows instead that packings equal or beat them.
    """
    known, problem = search.known, Problem.of(instance)
    known.settle()
    found = {problem.unscaled(values): Bits(mask) for values, mask in known.packings()}
    stated = [found.get(line) if items is None else items for line, items in zip(lines, stated)]
    packings = _true_packings(instance, lines, stated)
    document = _document(instance, lines, packings, eps, search)
    if packings is None and document["claim"] == "certified":
        floors = ([math.ceil(x * problem.scale) for x in line] for line in lines)
        better = known.dominators(known.table([[*map(max, x, known.lowest)] for x in floors]))
        document["attaining"] = list(compact.entries(Bits(known.masks[k]) for k in better))
    return checked(document)


def _true_packings(
    instance: Instance, lines: Sequence[Line], stated: Sequence[compact.Items | None]
) -> list[Bits] | None:
    """Return the points' packings, or None unless each has one with its values."""
    tally, packings = Tally(instance), []
    for line, items in zip(paced(lines), stated):
        try:
            packing = None if items is None else tally.packing(items)
        except NotAPacking:
            return None
        if packing is None or tally.whole.unscaled(packing.values) != tuple(line):
            return None
        packings.append(Bits(packing.mask))
    return packings


def _document(
    instance: Instance,
    lines: Sequence[Line],
    packings: list[Bits] | None,
    eps: Fraction,
    search: "ZoneSearch",
) -> dict[str, Any]:
    from verify.proofs.fronts import front_evidence

    evidence = front_evidence(instance, lines, eps, search)
    points = [{"values": list(map(coefficient, line))} for line in lines]
    for point, packing in zip(points, compact.entries(packings or [])):
        point |= packing
    return {
        "format": checker.FORMATS[4 if instance.constraints else 3],
        "claim": evidence["claim"],
        "eps": format_number(eps),
        "instance": instance_document(instance),
        "front": {"points": points},
        **evidence,
    }
