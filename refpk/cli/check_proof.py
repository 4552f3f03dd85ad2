"""`refpk check-proof`."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from typer import Argument

import verify
from refpk.cli.ending import RunLimits, conclude
from refpk.cli.flags import AsJson, FirstItem, FrontColumns, MemoryLimit, Negated, TimeLimit, option
from refpk.cli.reading_flags import Reading, whole_numbers
from refpk.cli.terminal import say
from verify.proofs.checking import ProofReport


@dataclass(frozen=True)
class DemandFlags:
    claim: Annotated[str | None, option("--claim", "certified|refuted", "Demand this verdict.")] = (
        None
    )
    eps: Annotated[
        str | None,
        option("--eps", "E", "Demand this eps. Default: that of --answer or --front, or 0."),
    ] = None
    lo: Annotated[
        str | None, option("--from", "LO", "Demand a range from this λ; without --to, up to inf.")
    ] = None
    hi: Annotated[
        str | None, option("--to", "HI", "Demand a range up to this λ; without --from, from -inf.")
    ] = None
    answer: Annotated[
        str | None, option("--answer", "FILE", "Demand that the proof is about this answer.")
    ] = None
    front: Annotated[
        str | None, option("--front", "FILE", "Demand that the proof is about this front.")
    ] = None
    negated: Negated = False
    front_columns: FrontColumns = None
    first_item: FirstItem = 0


def check_proof(
    path: Annotated[str, Argument(metavar="FILE", help="A proof, or - for standard input.")],
    demands: DemandFlags,
    reading: Reading,
    instance: Annotated[
        str | None, option("--instance", "INSTANCE", "The file that the proof must be about.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> int:
    """Check a saved proof.

    With no demand, any valid proof exits with 0, even one that refutes its answer or front.
    With a demand other than --instance, the claim must be "certified" unless --claim says
    otherwise. A proof that is invalid, or that falls short of a demand, exits with 1.
    --answer and --front pass only where certify would, with the same --eps, --from and --to.
    """

    def show(report: ProofReport) -> int:
        return conclude(report, as_json, lambda: say(f"{report.result}: {report.statement}"))

    def judge() -> ProofReport:
        wanted = None if instance is None else reading.instance(instance)
        keywords: dict[str, Any] = dict(vars(demands))
        keywords["front_columns"] = whole_numbers(demands.front_columns, "--front-columns")
        if wanted is not None:
            keywords |= {"decimal": reading.decimal, "encoding": reading.encoding}
            keywords["objectives"] = reading.picked()
            # Reading flags may give a meaning to further keys.
            keywords["instance_file"] = instance if reading == Reading() else None
        return verify.check_proof(path, instance=wanted, **keywords)

    return RunLimits(time_limit, memory_limit).run(judge, show, partial(ProofReport, "undecided"))
