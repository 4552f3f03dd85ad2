"""The proof that backs up an audit against the whole Pareto front."""

from typing import TYPE_CHECKING

from refpk.errors import LimitError, cause_of
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.fronts.points import FrontPoint
from refpk.model.instance import Instance
from verify.fronts.pareto_report import ParetoReport
from verify.proofs.front_prover import audit_proof

if TYPE_CHECKING:
    from refpk.pareto.search import Search


def save_proof(
    instance: Instance,
    points: list[FrontPoint],
    report: ParetoReport,
    search: "Search",
    path: FilePath,
) -> None:
    """Save the proof, and note in the report what it proves, or why there is none."""
    if report.has_fault and not report.missing:  # A proof that they are complete would mislead.
        report.no_proof = "a proof can refute a front only by a missing point"
    elif not (report.missing or report.is_compared):
        report.no_proof = "the verdict is undecided"
    else:
        packings = [point.stored_items for point in points]
        try:
            data, report.proved = audit_proof(instance, report.values, packings, report.eps, search)
        except (LimitError, MemoryError) as error:
            report.no_proof = cause_of(error)
            return
        write_bytes(path, data)
        report.proof = path
