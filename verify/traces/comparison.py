"""Compare a port's trace with the paper's steps, in the paper's order."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from refpk.errors import InputError
from refpk.formats.answers.trace_json import CELL_KEYS, PIECE_KEYS, STEPS, port_trace
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.model.arguments import refuse_constraints, require_instance
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, Number, excerpt, format_number, tolerance
from refpk.model.scheme import positive_tolerance
from refpk.paper.trace import TRACEABLE
from verify.account import Account, Report, Unchecked
from verify.traces import cell_steps, phi
from verify.traces.reference import Difference, Reference
from verify.verdicts.verdict import formatted

_IN_CELLS = ("lambda", "scaled_profits", "scaled_optimum", "items")
_OF_THE_REQUEST = ("n", "scaling_eps")
_DETAILS = ("section", "item", "ours", "theirs", "formula", "explanation")


@dataclass(frozen=True)
class TraceComparison(Report):
    """It is true if all that the port has sent agrees with our steps."""

    difference: Difference | None
    compared: tuple[str, ...]
    """The keys that the port's trace has. Nothing is known of the others."""
    eps: Fraction
    lo: End
    hi: End
    left_out: tuple[Unchecked, ...] = ()
    """What the trace does not state, or what could not be compared."""

    @property
    def step(self) -> str | None:
        """The key that differs first."""
        return self.difference.step if self.difference else None

    def account(self) -> Account:
        account = Account("trace", 1)
        if self.difference is not None:
            account.failed += 1
        elif set(self.compared).difference(_OF_THE_REQUEST):
            account.passed += 1
        elif self.compared:
            account.leave(f"it has only {' and '.join(self.compared)}, and no step of the work")
        for part in self.left_out:
            account.leave(part.why, part.count, what=part.what, waived=part.waived)
        return account

    def _document(self) -> dict[str, Any]:
        found = self.difference
        return {
            "format": "refpk-diff-trace/1",
            "agrees": bool(self),
            "step": self.step,
            "lambda": formatted(found.at if found else None),
            **{key: getattr(found, key, None) for key in _DETAILS},
            "compared": self.compared,
            "eps": format_number(self.eps),
            "from": format_number(self.lo),
            "to": format_number(self.hi),
        }


def unfinished(eps: Fraction, span: Span, cause: str) -> TraceComparison:
    """Return the result of a comparison that reached a limit."""
    return TraceComparison(None, (), eps, *span, (Unchecked("trace", cause, 1, False),))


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

    Parameters
    ----------
    instance, trace
        The items, and the port's steps on them as a dict. It may leave out any of its keys.
    eps, method
        The defaults are the trace's own, and else the method "paper".
    lo, hi
        The range of λ that the port covers. A trace cannot narrow it.
    time_limit, memory_limit
        In seconds and in MiB.

    Returns
    -------
    TraceComparison
        Its `unchecked` lists the keys that the trace leaves out.

    Raises
    ------
    InputError
        If the trace is malformed, has nothing to compare, or no ε is known.
    LimitError
        At a limit.

    >>> instance = Instance(1, [(1, 10, 0), (1, 0, 1)])
    >>> found = diff_trace(instance, {"eps": "1/2", "critical_values": [5, 10, 20]}).difference
    >>> found.step, found.at, found.item
    ('critical_values', Fraction(5, 2), 1)
    """
    require_instance(instance)
    refuse_constraints(instance, "a trace of the paper's steps")
    with limited(time_limit, memory_limit):
        theirs = port_trace(dict(trace) if isinstance(trace, Mapping) else trace)
        method = method or theirs.get("method") or "paper"
        if method not in TRACEABLE:
            raise InputError(f"method is {excerpt(method)}; choose {' or '.join(TRACEABLE)}.")
        combined = method == "paper-combined"
        asked, span = _tolerance(eps, theirs, combined), Span.read(lo, hi)
        difference = next(_differences(Reference(instance, asked, combined, span), theirs), None)
    if difference is not None and (advice := _advice_on_range(theirs, span)):
        difference = replace(difference, explanation=f"{difference.explanation} {advice}")
    keys = [key for key in STEPS if key in theirs]
    keys += [key for key in _IN_CELLS if any(key in cell for cell in theirs.get("cells", ()))]
    left_out = (*_left_out(theirs), *_not_taken(theirs, asked, method))
    return TraceComparison(difference, tuple(keys), asked, *span, left_out)


def _tolerance(eps: Number | None, theirs: dict[str, Any], combined: bool) -> Fraction:
    if eps is None:
        eps = theirs.get("eps")
    if eps is None and "scaling_eps" in theirs:
        eps = theirs["scaling_eps"].value * (2 if combined else 1)
    if eps is None:
        raise InputError(f'the trace has no "eps"; add it, or give it as {keyword("eps")}.')
    return positive_tolerance(eps, "a trace")


def _advice_on_range(theirs: dict[str, Any], span: Span) -> str | None:
    """Say how to narrow the range, if the trace stops short of it."""
    entries = theirs.get("phi") or theirs.get("cells") or [{}]
    ends = {"lo": entries[0].get("from"), "hi": entries[-1].get("to")}
    options = [
        keyword(name, stated.text)
        for (name, stated), own in zip(ends.items(), span)
        if stated and not stated.matches(own)
    ]
    if not options:
        return None
    return f"If the port is meant to cover less than {span}, say so: {' '.join(options)}."


def _left_out(theirs: dict[str, Any]) -> Iterator[Unchecked]:
    """A port may leave out any key, which waives it."""
    if absent := [key for key in STEPS if key not in theirs]:
        yield Unchecked("step", f"the trace has no {', '.join(absent)}", len(absent), True)
    parts = {"φ piece": ("phi", PIECE_KEYS), "cell": ("cells", CELL_KEYS)}
    for what, (step, keys) in parts.items():
        lacking = Counter(
            ", ".join(key for key in keys if key not in entry) for entry in theirs.get(step, ())
        )
        for names, count in lacking.items():
            if names:
                yield Unchecked(what, f"the trace gives no {names}", count, True)


def _not_taken(theirs: dict[str, Any], eps: Fraction, method: str) -> Iterator[Unchecked]:
    """Name the keys that are null, and those in whose place the caller has given another value."""
    for key, value in theirs.items():
        if value is None:
            yield Unchecked("key", f"the trace's {key} is null", 1, True)
    if theirs.get("eps") is not None and tolerance(theirs["eps"]) != eps:
        yield Unchecked("key", f"the trace's eps gives way to {format_number(eps)}", 1, True)
    if theirs.get("method") not in (None, method):
        yield Unchecked("key", f"the trace's method gives way to {method}", 1, True)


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
        own, other = format_number(ours.eps), theirs["scaling_eps"].text
        yield Difference("scaling_eps", section, own, other, f"The scaling uses {share}.")
    if "phi" in theirs:
        yield from phi.differences(ours, theirs["phi"])
    if "critical_values" in theirs:
        yield from cell_steps.critical_differences(
            ours, theirs["critical_values"], "critical_values"
        )
    if "cells" in theirs:
        yield from cell_steps.cell_differences(ours, theirs["cells"])
