"""`refpk check-proof`."""

from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument

from refpk.cli.ending import Outputs, within_limits
from refpk.cli.flags import AsJson, FirstItem, MemoryLimit, TimeLimit, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import Status, say
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import label, placed, read_bytes
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.reading import read_answer
from refpk.limits import checkpoint
from refpk.model.lines import Span
from refpk.model.numbers import excerpt, spell, tolerance
from verify import checker
from verify.proofs.demands import Demand, Statement, shortfalls


@dataclass(frozen=True)
class Demands:
    claim: Annotated[str | None, option("--claim", "certified|refuted", "Demand this verdict.")] = (
        None
    )
    eps: Annotated[
        str | None, option("--eps", "E", "Demand that the proof holds for this eps.")
    ] = None
    lo: Annotated[
        str | None, option("--from", "LO", "Demand that the proof holds from this λ.")
    ] = None
    hi: Annotated[str | None, option("--to", "HI", "Demand that the proof holds up to this λ.")] = (
        None
    )
    answer: Annotated[
        str | None, option("--answer", "FILE", "Demand that the proof is about this answer.")
    ] = None

    first_item: FirstItem = 0

    def read(self) -> Demand | None:
        if self == Demands(first_item=self.first_item):
            return None
        if self.claim not in (None, *checker.CLAIMS):
            raise InputError(f"--claim is {excerpt(self.claim)}; choose certified or refuted.")
        lo, hi = Span.read(self.lo, self.hi)
        return Demand(
            self.claim or "certified",
            None if self.eps is None else tolerance(self.eps),
            None if self.lo is None else lo,
            None if self.hi is None else hi,
            None if self.answer is None else read_answer(self.answer, first_item=self.first_item),
        )


def check_proof(
    path: Annotated[str, Argument(metavar="FILE", help="A proof, or - for standard input.")],
    demands: Demands,
    reading: Reading,
    instance: Annotated[
        str | None, option("--instance", "INSTANCE", "The file that the proof must be about.")
    ] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
) -> int:
    """Check a saved proof.

    With no demand, any valid proof exits with 0, even one that refutes its answer. With a
    demand, the claim must be "certified" unless --claim says otherwise. A proof that is invalid,
    or that falls short of a demand, exits with 1.
    """
    with within_limits(time_limit, memory_limit, Outputs()):
        demand, digest = demands.read(), None
        try:
            if instance is not None:
                digest = checker.Knapsack(instance_document(reading.instance(instance))).digest
            report = _report(path, digest, demand)
        except checker.Unreadable as error:
            raise InputError(f"{path}: unreadable: {error}") from None
    if as_json:
        write_document("-", {"format": "refpk-check/1", **report})
    else:
        say(f"{report['result']}: {report['statement']}")
    return Status.DONE if report["result"] == "valid" else Status.REFUTED


def _report(path: str, digest: str | None, demand: Demand | None) -> dict[str, Any]:
    keys = ("claim", "eps", "from", "to", "digest")
    with placed(label(path)):
        data = read_bytes(path)
    try:
        sentence = checker.check(proof := checker.parse(data), digest, checkpoint)
    except checker.Invalid as error:
        return {"result": "invalid", "statement": str(error), **dict.fromkeys(keys)}
    claim, eps, (lo, hi), digest = proved = Statement.of(proof, sentence)
    about = dict(zip(keys, (claim, *map(spell, (eps, lo, hi)), digest)))
    if demand and (lacking := " and ".join(shortfalls(proof, proved, demand))):
        sentence = f"{lacking}; it proves that {sentence}"
        return {"result": "insufficient", "statement": sentence, **about}
    return {"result": "valid", "statement": sentence, **about}
