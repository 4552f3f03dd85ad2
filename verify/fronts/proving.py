"""The proof that backs up an audit against the whole Pareto front."""

from typing import TYPE_CHECKING

from refpk.errors import LimitError
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.fronts.points import FrontPoint
from refpk.model.instance import Instance
from verify.account import attempt
from verify.fronts.pareto_report import ParetoReport
from verify.proofs.front_prover import audit_proof

if TYPE_CHECKING:
    from refpk.pareto.search import ZoneSearch


def save_proof(
    instance: Instance,
    points: list[FrontPoint],
    report: ParetoReport,
    search: "ZoneSearch",
    path: FilePath,
) -> None:
    """Save the proof, and note in the report what it proves, or why there is none."""
    with attempt("proof", report.lacking, report.unwritten):
        if report.has_fault and not report.missing:  # A proof that they are complete would mislead.
            raise LimitError("a proof can refute a front only by a missing point")
        if not (report.missing or report.is_compared):
            raise LimitError("the verdict is undecided")
        packings = [point.stored_items for point in points]
        data, report.proved = audit_proof(instance, report.values, packings, report.eps, search)
        write_bytes(path, data)
        report.proof = path
