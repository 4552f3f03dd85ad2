"""All that `refpk front` does: find the Pareto front, save it, and prove that it is complete."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

from refpk.formats.files import FilePath
from refpk.formats.fronts.front_writer import streamed_front
from refpk.formats.outputs import JSON, check_outputs, write_or_keep
from refpk.formats.writing import FRONT_SUFFIXES, require_compactable, write
from refpk.limits import limited
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import Number
from verify.account import Account, Report, attempt
from verify.proofs.front_prover import write_front_proof


@dataclass(repr=False)
class FoundFront(Report):
    """A `front` that refpk has found. It is true if all that was asked for came about."""

    front: ParetoFront
    is_compact: bool = False
    proved: str | None = None
    """The statement of the proof, if one was saved."""
    lacking: dict[str, str] = field(default_factory=dict)
    """Under "proof", why there is none, if one was asked for."""
    unwritten: list[str] = field(default_factory=list)
    """The errors of outputs that failed only after the work."""

    def account(self) -> Account:
        account = Account("front", 1)
        account.passed += 1
        for what, why in self.lacking.items():
            account.leave(why, what=what)
        account.leave_unwritten(self.unwritten)
        return account

    def _document(self) -> dict[str, Any]:
        return streamed_front(self.front, self.is_compact)


def front_with_evidence(
    instance: Instance,
    eps: Number = 0,
    *,
    output: FilePath | None = None,
    compact: bool = False,
    proof: FilePath | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> FoundFront:
    """Do all that the command `refpk front` does.

    Parameters
    ----------
    instance, eps, kernel, time_limit, memory_limit
        As for `refpk.pareto_front`.
    output, compact
        A file for the front, and how to write it, as for `refpk.write`.
    proof
        A file for the proof that the front is complete.

    Returns
    -------
    FoundFront
        It is false if an output failed, or if a limit was reached before there was a proof.

    Raises
    ------
    InputError
        If an argument is malformed, or an output is known in advance to be unwritable.
    LimitError
        At a limit, if there is no front yet.

    >>> report = front_with_evidence(Instance(1, [(1, 3, 0), (1, 1, 0), (1, 0, 1)]))
    >>> report.status, [point.values for point in report.front]
    (0, [(0, 1), (3, 0)])
    """
    from refpk.pareto.fronts import pareto_front  # It needs numpy, which is slow to import.

    check_outputs([(output, FRONT_SUFFIXES), (proof, JSON)], [])
    if compact and output:
        require_compactable(output, ParetoFront)
    with limited(time_limit, memory_limit):
        report = FoundFront(pareto_front(instance, eps, kernel=kernel), compact)
        save = partial(write, report.front, instance=instance, compact=compact)
        if output and (error := write_or_keep(output, save)):
            report.unwritten.append(error)
        if proof is not None:
            with attempt("proof", report.lacking, report.unwritten):
                report.proved = write_front_proof(instance, report.front, proof, kernel=kernel)
    return report
