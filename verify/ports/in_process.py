"""Test a Python port from pytest, with no subprocess."""

import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from refpk.answer import Answer, Piece
from refpk.errors import InputError
from refpk.formats.answer_json import answer_from
from refpk.formats.documents import compact
from refpk.formats.instance_json import instance_document
from refpk.instance import Instance
from refpk.numbers import Number, tolerance
from verify.cases.corpus import load_cases, requests
from verify.cases.domain import Domain
from verify.cases.shrink import shrink
from verify.ports.outcome import Misbehaviour, Outcome, outcome_of
from verify.ports.wire import plain_answer


class PortFailure(AssertionError):
    """The port fails on `instance`, in the way that `kind` names."""

    def __init__(self, instance: Instance, kind: str, reason: str) -> None:
        super().__init__(f"{kind}: {reason}\n{compact(instance_document(instance))}")
        self.instance, self.kind = instance, kind


class _Found(Exception):
    """Ends the search at the first failure."""


def _as_answer(result: Any) -> Answer:
    if isinstance(result, Answer):
        return result
    pieces = result.get("pieces") if isinstance(result, dict) else result
    if not isinstance(pieces, Iterable):
        raise InputError("expected an Answer or a list of pieces.")
    pieces = list(pieces)
    if all(isinstance(piece, Piece) for piece in pieces):
        return Answer(pieces)
    return answer_from({"pieces": pieces})


def _ask(function: Callable[..., Any], instance: Instance, eps: Fraction, plain: bool) -> Answer:
    weights, profits = [i.weight for i in instance.items], [i.intercept for i in instance.items]
    try:
        result = (
            function(weights, profits, instance.capacity, eps) if plain else function(instance, eps)
        )
        result = list(result) if isinstance(result, Iterator) else result
    except Exception as error:
        raise Misbehaviour("crash", f"The port raised {error!r}.", traceback.format_exc()) from None
    try:
        return plain_answer(result) if plain else _as_answer(result)
    except InputError as error:
        raise Misbehaviour("malformed", f"The port's result is unreadable: {error}") from None


def check_port(
    function: Callable[..., Any],
    eps: Number = 0,
    *,
    plain: bool = False,
    max_items: int | None = None,
    max_abs: int | None = None,
    nonnegative: bool = False,
    lo: Number | None = None,
    hi: Number | None = None,
    examples: int = 500,
    seed: int = 0,
) -> int:
    """Run the corpus and `examples` generated cases, and return how many were certified.

    `function(instance, eps)` returns an Answer, or its pieces as Piece or as dicts. With `plain`,
    `function(weights, profits, capacity, eps)` returns items. The first failure is shrunk and
    raised as PortFailure.

    >>> import refpk
    >>> check_port(refpk.lawler, "1/4", plain=True, examples=20) > 20
    True
    """
    import hypothesis

    from verify.strategies import in_domain, steer

    domain, asked = Domain.read(max_items, max_abs, nonnegative, lo, hi, plain), tolerance(eps)
    counts, failures = Counter[str](), list[Instance]()
    outcomes: dict[Instance, Outcome] = {}

    def judge(instance: Instance) -> Outcome:
        if instance not in outcomes:
            ask = partial(_ask, function, instance, asked, plain)
            outcomes[instance] = outcome_of(ask, instance, asked, domain.span)
        return outcomes[instance]

    def run(instance: Instance) -> None:
        outcome = judge(instance)
        counts[outcome.status] += 1
        if outcome.status == "failed":
            failures.append(instance)
            raise _Found
        if outcome.verdict is not None:
            steer(outcome.verdict)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=max(1, examples),
        database=None,
        deadline=None,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(in_domain(domain, asked))
    def generated(instance: Instance) -> None:
        run(instance)

    with suppress(_Found):
        for name, _, instance in load_cases():
            if isinstance(instance, InputError):
                raise instance
            for _, request in requests(name, instance, domain):
                if not domain.objection(request):
                    run(request)
        generated()
    if failures:
        kind = judge(failures[0]).kind
        smallest = shrink(failures[0], lambda instance: judge(instance).kind == kind)
        outcome = judge(smallest)
        raise PortFailure(smallest, kind, f"{outcome.reason}\n{outcome.stderr}".strip())
    if counts["undecided"]:
        warnings.warn(f"{counts['undecided']} cases were undecided.", stacklevel=2)
    return counts["passed"]
