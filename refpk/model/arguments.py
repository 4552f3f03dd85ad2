"""What a public call says when it is handed the wrong kind of value."""

from refpk.errors import require_type
from refpk.model.answer import Answer
from refpk.model.instance import Instance


def require_instance(instance: object) -> None:
    expected = "a refpk.Instance, as from refpk.read(path) or refpk.Instance(capacity, items)"
    require_type(instance, Instance, "instance", expected)


def require_answer(answer: object) -> None:
    expected = (
        "a refpk.Answer, as from refpk.read_answer(path) or "
        "refpk.Answer([refpk.Piece(lo, hi, items), …])"
    )
    require_type(answer, Answer, "answer", expected)
