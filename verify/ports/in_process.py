"""Test a Python port from pytest, with no subprocess."""

import os
import traceback
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from refpk.errors import InputError
from refpk.formats.documents import compact
from refpk.formats.files import FilePath
from refpk.formats.instances.instance_json import instance_document
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.numbers import Number, tolerance
from verify.cases.aimed import aimed_cases
from verify.cases.corpus import requests, shipped_instances
from verify.cases.domain import Domain
from verify.cases.large import climb, large_case
from verify.cases.shrink import shrink
from verify.cases.traps import Dice
from verify.ports.causes import crash_cause
from verify.ports.outcome import Outcome, Reply, outcome_of
from verify.ports.saved import replay_known
from verify.ports.wire import plain_answer, reply_from
from verify.verdicts.certifier import BARE_SET


class PortFailure(AssertionError):
    """The port fails on `instance`, in the way that `kind` names."""

    def __init__(self, instance: Instance, kind: str, reason: str) -> None:
        size = len(instance.items)
        shown = (
            compact(instance_document(instance)) if size <= 200 else f"The case has {size:,} items."
        )
        super().__init__(f"{kind}: {reason}\n{shown}")
        self.instance, self.kind = instance, kind


class _Found(Exception):
    """Ends the search at the first failure."""


def _as_reply(result: Any, plain: bool) -> Reply:
    if isinstance(result, Answer):
        return Reply(result)
    if isinstance(result, dict) and (plain or "skip" in result):
        return reply_from(result, plain)
    if plain:
        return Reply(plain_answer(result))
    pieces = result.get("pieces") if isinstance(result, dict) else result
    if not isinstance(pieces, Iterable):
        raise InputError("expected an Answer or a list of pieces.")
    pieces = list(pieces)
    if all(isinstance(piece, Piece) for piece in pieces):
        return Reply(Answer(pieces))
    return reply_from({"pieces": pieces}, plain)


def _outcome(
    function: Callable[..., Any], eps: Fraction, domain: Domain, case: Instance
) -> Outcome:
    weights, profits = [i.weight for i in case.items], [i.intercept for i in case.items]
    try:
        result = function(*((weights, profits, case.capacity) if domain.plain else (case,)), eps)
        result = list(result) if isinstance(result, Iterator) else result
    except Exception as error:
        trace = traceback.format_exc()
        cause = crash_cause(None, trace)
        return Outcome("failed", "crash", f"The port raised {error!r}.", trace, cause=cause)
    try:
        reply = _as_reply(result, domain.plain)
    except InputError as error:
        return Outcome("failed", "malformed", f"The port's result is unreadable: {error}")
    return outcome_of(reply, case, eps, domain.span)


def _fixed_cases(domain: Domain, eps: Fraction) -> Iterator[Instance]:
    """Yield the corpus, the cases made for the options, and an easy one of the claimed size."""
    for instance in (*shipped_instances(), *(case for _, case in aimed_cases(eps, domain))):
        yield from (
            sent for _, sent in requests("", instance, domain) if not domain.objection(sent)
        )
    if domain.max_items:
        yield large_case(Dice(Random(0).randint, domain, eps), next(climb(domain, [])))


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
    min_items: int = 0,
    positive: bool = False,
    all_fit: bool = False,
    max_sum: int | None = None,
    zero_weights: bool = False,
    decimals: int = 0,
    known: Iterable[FilePath] | FilePath = (),
) -> int:
    """Run the corpus and `examples` generated cases, and return how many were certified.

    `function(instance, eps)` returns an Answer, or its pieces as Piece or as dicts. With `plain`,
    `function(weights, profits, capacity, eps)` returns items, or a dict as on the wire. Either
    may return {"skip": why}. The first failure that is not `known` is shrunk and raised as
    PortFailure.

    >>> import refpk
    >>> check_port(refpk.lawler, "1/4", plain=True, examples=20) > 20
    True
    """
    import hypothesis

    from verify.strategies import in_domain, steer

    domain = Domain.read(
        max_items,
        max_abs,
        nonnegative,
        lo,
        hi,
        plain,
        min_items=min_items,
        positive=positive,
        all_fit=all_fit,
        max_sum=max_sum,
        zero_weights=zero_weights,
        decimals=decimals,
    )
    asked, counts, failures = tolerance(eps), Counter[str](), list[Instance]()
    judge = cache(partial(_outcome, function, asked, domain))
    files = [Path(file) for file in ([known] if isinstance(known, str | os.PathLike) else known)]
    replayed = replay_known(files, domain, judge)
    expected = {entry.outcome.key for entry in replayed if entry.state == "fails"}
    notes = {f"The known failure {k.file} now passes." for k in replayed if k.state == "passes"}

    def run(instance: Instance) -> None:
        outcome = judge(instance)
        counts[outcome.status] += 1
        notes.update(note for note in outcome.notes if note != BARE_SET)
        if outcome.status == "failed" and outcome.key not in expected:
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
        for instance in chain(
            (entry.instance for entry in replayed if entry.state == "changed"),
            _fixed_cases(domain, asked),
        ):
            run(instance)
        generated()
    if failures:
        key = judge(failures[0]).key
        smallest = shrink(
            failures[0], lambda case: not domain.objection(case) and judge(case).key == key
        )
        outcome = judge(smallest)
        raise PortFailure(smallest, outcome.kind, f"{outcome.reason}\n{outcome.stderr}".strip())
    if not counts["passed"]:
        raise PortFailure(
            domain.simplest, "undecided", "No case was certified, so nothing is known."
        )
    if counts["undecided"]:
        notes.add(f"{counts['undecided']} cases were undecided.")
    for note in sorted(notes):
        warnings.warn(note, stacklevel=2)
    return counts["passed"]
