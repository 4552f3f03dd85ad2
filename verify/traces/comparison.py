"""Compare a port's trace with the paper's steps, in the paper's order."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refpk.errors import InputError
from refpk.formats.answers.trace_json import STEPS, port_trace
from refpk.limits import limited
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, Number, excerpt, spell
from refpk.model.scheme import positive_tolerance
from refpk.paper.trace import TRACEABLE
from verify.traces import cell_steps, phi
from verify.traces.reference import Difference, Reference

_IN_CELLS = ("lambda", "scaled_profits", "scaled_optimum", "items")


@dataclass(frozen=True)
class TraceComparison:
    """It is true if all that the port has sent agrees with our steps."""

    difference: Difference | None
    compared: tuple[str, ...]
    """The keys that the port's trace has. Nothing is known of the others."""
    eps: Fraction
    lo: End
    hi: End

    @property
    def step(self) -> str | None:
        """The key that differs first."""
        return self.difference.step if self.difference else None

    def __bool__(self) -> bool:
        return self.difference is None


def diff_trace(
    instance: Instance,
    trace: Mapping[str, Any],
    eps: Number | None = None,
    *,
    method: str | None = None,
    lo: Number | None = None,
    hi: Number | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> TraceComparison:
    """Find the first step at which a port's trace departs from the paper's scheme.

    `eps` and `method` fall back on the trace's own.

    >>> instance = Instance(1, [(1, 10, 0), (1, 0, 1)])
    >>> found = diff_trace(instance, {"eps": "1/2", "critical_values": [5, 10, 20]}).difference
    >>> found.step, found.at, found.item
    ('critical_values', Fraction(5, 2), 1)
    """
    with limited(time_limit, memory_limit):
        theirs = port_trace(dict(trace) if isinstance(trace, Mapping) else trace)
        method = method or theirs.get("method") or "paper"
        if method not in TRACEABLE:
            raise InputError(f"method is {excerpt(method)}; choose {' or '.join(TRACEABLE)}.")
        combined = method == "paper-combined"
        if eps is None and (eps := theirs.get("eps")) is None and "scaling_eps" in theirs:
            eps = theirs["scaling_eps"].value * (1 + combined)
        if eps is None:
            raise InputError('the trace has no "eps"; add it, or give it with --eps.')
        asked = positive_tolerance(eps, "a trace")
        span = _own_range(theirs) if (lo, hi) == (None, None) else Span.read(lo, hi)
        difference = next(_differences(Reference(instance, asked, combined, span), theirs), None)
    keys = [key for key in STEPS if key in theirs]
    keys += [key for key in _IN_CELLS if any(key in cell for cell in theirs.get("cells", ()))]
    return TraceComparison(difference, tuple(keys), asked, *span)


def _own_range(theirs: dict[str, Any]) -> Span:
    """Take a narrower range from the trace only if both φ and the cells have it."""
    lists = [theirs.get(key) or [{}] for key in ("phi", "cells")]
    ends = [{entries[k].get(key) for entries in lists} for k, key in ((0, "from"), (-1, "to"))]
    lo, hi = (stated.value if len(seen) == 1 and (stated := seen.pop()) else None for seen in ends)
    return Span.read(lo, hi)


def _differences(ours: Reference, theirs: dict[str, Any]) -> Iterator[Difference]:
    if "n" in theirs and not theirs["n"].matches(n := len(ours.problem)):
        total = len(ours.instance.items)
        formula, rule = (
            f"n = {total} − {total - n} = {n}",
            "n counts the items that fit on their own.",
        )
        yield Difference("n", "§3.1", str(n), theirs["n"].text, rule, formula=formula)
    if "scaling_eps" in theirs and not theirs["scaling_eps"].matches(ours.eps):
        section, share = ("§4", "half of ε") if ours.combined else ("§3.1", "ε itself")
        own, other = spell(ours.eps), theirs["scaling_eps"].text
        yield Difference("scaling_eps", section, own, other, f"The scaling uses {share}.")
    if "phi" in theirs:
        yield from phi.differences(ours, theirs["phi"])
    if "critical_values" in theirs:
        yield from cell_steps.critical_differences(
            ours, theirs["critical_values"], "critical_values"
        )
    if "cells" in theirs:
        yield from cell_steps.cell_differences(ours, theirs["cells"])
