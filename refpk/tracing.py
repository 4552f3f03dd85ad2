"""`refpk.trace`."""

from typing import Any

from refpk.formats.answers.trace_json import trace_document
from refpk.limits import limited
from refpk.methods import choose
from refpk.model.arguments import range_for, require_instance, require_one
from refpk.model.instance import Instance
from refpk.model.numbers import Number
from refpk.model.scheme import Scheme
from refpk.paper.trace import traced


def trace(
    instance: Instance,
    eps: Number,
    method: str = "paper",
    *,
    lo: Number | None = None,
    hi: Number | None = None,
    inner: str | Scheme | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> dict[str, Any]:
    """Return the steps of one of the paper's schemes.

    Parameters
    ----------
    instance, eps, lo, hi, inner, time_limit, memory_limit
        As for `solve`. `eps` must be above 0.
    method
        "paper", "paper-basic" or "paper-combined".

    Returns
    -------
    dict
        The JSON of a trace, as docs/reference/formats.md describes it.

    Raises
    ------
    InputError
        If an argument is malformed.
    LimitError
        At a limit.

    >>> trace(Instance(1, [(1, 10, 0), (1, 0, 1)]), "1/2")["critical_values"]
    ['5/2', '5', '15/2', '10', '40/3', '20', '40']
    """
    require_instance(instance)
    choice, span = (
        choose(eps, method, inner, False),
        require_one(range_for(instance, lo, hi), "a trace"),
    )
    with limited(time_limit, memory_limit):
        return trace_document(*traced(instance, *choice, span)[1:])
