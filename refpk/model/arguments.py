"""The arguments that many public calls share: their kinds, and the range."""

from refpk.errors import InputError, require_type
from refpk.model.answer import Answer
from refpk.model.box import Box, Ends, Range, read_range
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.wording import counted


def require_instance(instance: object) -> None:
    expected = "a refpk.Instance, as from refpk.read(path) or refpk.Instance(capacity, items)"
    require_type(instance, Instance, "instance", expected)


def require_answer(answer: object) -> None:
    expected = (
        "a refpk.Answer, as from refpk.read_answer(path) or "
        "refpk.Answer([refpk.Piece(lo, hi, items), …])"
    )
    require_type(answer, Answer, "answer", expected)


def range_for(instance: Instance, lo: Ends, hi: Ends) -> Range:
    """Read a range for an instance. One with no items has as many parameters as the range has."""
    return read_range(lo, hi, instance.parameters if instance.items else None)


def refuse_constraints(instance: Instance, purpose: str, advice: str = "") -> None:
    """Refuse further constraints where they could not be kept."""
    if instance.constraints:
        further = counted(len(instance.constraints), "further constraint")
        raise InputError(f"{purpose} takes one constraint, but the instance has {further}{advice}.")


def require_one(span: Range, purpose: str, advice: str = "") -> Span:
    """Refuse several parameters where only one is taken."""
    if isinstance(span, Box):
        cause = f"{purpose} takes one parameter, but the instance has {len(span.lo)}"
        raise InputError(f"{cause}{advice}.")
    return span
