"""Test a Python port from pytest, with no subprocess."""

import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from refpk.errors import InputError, WrongType
from refpk.formats.documents import compact
from refpk.formats.instances.instance_json import instance_document
from refpk.model.answer import Answer, Piece
from refpk.model.box import Ends
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance
from refpk.model.numbers import Number, excerpt, tolerance
from verify.account import Account, Status
from verify.cases.aimed import aimed_cases
from verify.cases.corpus import Paths, listed_paths, requests, shipped_instances
from verify.cases.domain import Domain, Limits, as_subset_sum
from verify.cases.hard.ladders import small_hard_cases
from verify.cases.large import climb, large_case
from verify.cases.shrink import shrink
from verify.cases.signatures import with_keywords_of
from verify.cases.traps import Dice
from verify.ports import accounting
from verify.ports.causes import crash_cause
from verify.ports.outcome import NO_REASON, Outcome, Reply, outcome_of
from verify.ports.saved import replay_known
from verify.ports.wire import ordinary_answer, reply_from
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


def _as_reply(result: Any, ordinary: bool) -> Reply:
    if isinstance(result, Answer):
        return Reply(result)
    if isinstance(result, ParetoFront):
        return Reply(
            Answer([Piece(None, None, p.items, p.values[0], p.values[1:]) for p in result])
        )
    if isinstance(result, dict) and (ordinary or "skip" in result):
        return reply_from(result, ordinary)
    if ordinary:
        return Reply(ordinary_answer(result))
    pieces = result.get("pieces") if isinstance(result, dict) else result
    if not isinstance(pieces, Iterable):
        raise InputError("expected an Answer or a list of pieces.")
    pieces = list(pieces)
    if all(isinstance(piece, Piece) for piece in pieces):
        return Reply(Answer(pieces))
    return reply_from({"pieces": pieces}, ordinary)


def _outcome(
    function: Callable[..., Any], eps: Fraction, domain: Domain, case: Instance
) -> Outcome:
    weights, profits = [i.weight for i in case.items], [i.intercept for i in case.items]
    try:
        result = function(*((weights, profits, case.capacity) if domain.ordinary else (case,)), eps)
        result = list(result) if isinstance(result, Iterator) else result
    except Exception as error:
        frames = error.__traceback__ and error.__traceback__.tb_next  # The first one is ours.
        trace = "".join(traceback.format_exception(type(error), error, frames))
        cause = crash_cause(None, trace)
        return Outcome("failed", "crash", f"The port raised {error!r}.", trace, cause=cause)
    try:
        reply = _as_reply(result, domain.ordinary)
    except InputError as error:
        return Outcome("failed", "malformed", f"The port's result is unreadable: {error}")
    return outcome_of(reply, case, eps, domain.span, domain.pareto)


def _fixed_cases(domain: Domain, eps: Fraction) -> Iterator[Instance]:
    """Yield the corpus, the cases made for the options, and an easy one of the claimed size."""
    shipped = shipped_instances()
    if domain.subset_sum:
        shipped = list(map(as_subset_sum, shipped))
    for instance in (*shipped, *(case for _, case in aimed_cases(eps, domain))):
        yield from (
            sent for _, sent in requests("", instance, domain) if not domain.objection(sent)
        )
    yield from small_hard_cases(domain, eps)
    if domain.max_items:
        yield large_case(Dice(Random(0).randint, domain, eps), next(climb(domain, [])))


@with_keywords_of(Limits)
def check_port(
    function: Callable[..., Any],
    eps: Number = 0,
    *,
    plain: bool = False,
    pareto: bool = False,
    lo: Ends = None,
    hi: Ends = None,
    parameters: int = 1,
    examples: int = 500,
    seed: int = 0,
    known: Paths = (),
    **limits: Any,
) -> int:
    """Test a Python port, in this process, on the corpus and on generated cases.

    Parameters
    ----------
    function
        It is called as `function(instance, eps)`, and returns an Answer, or its pieces as Piece
        or as dicts. It may decline a case by returning {"skip": why}.
    eps, lo, hi
        The share of the optimum that it may lose, and the range of λ that it covers.
    parameters
        How many slopes an item has, from 1 to 5.
    plain
        True for a solver of ordinary knapsacks. It is called as
        `function(weights, profits, capacity, eps)`, and returns items, or a dict as on the wire.
    pareto
        True if it returns a whole Pareto front: a ParetoFront, or pieces with no ends.
    examples, seed
        How many cases to generate. The same seed gives the same ones.
    known
        Saved failures that you expect.
    limits
        The port's domain; docs/reference/ports.md explains each keyword.

    Returns
    -------
    int
        How many cases were certified.

    Raises
    ------
    PortFailure
        With the first failure that is not known, shrunk. Its kind is "undecided" if a case could
        not be judged or was declined with no reason, or if none was certified.

    >>> import refpk
    >>> check_port(refpk.lawler, "1/4", plain=True, examples=20) > 20
    True
    """
    __tracebackhide__ = True  # pytest then shows the caller's line, and none of ours.
    if not callable(function):
        raise WrongType(f"function is {excerpt(function)}; expected your solver, as a function.")
    trial = _Trial(
        function,
        tolerance(eps),
        Domain.read(plain=plain, pareto=pareto, lo=lo, hi=hi, parameters=parameters, **limits),
    )
    if failure := trial.first_failure(listed_paths(known), examples, seed):
        raise failure
    for note in sorted(trial.notes):
        warnings.warn(note, stacklevel=2)
    return trial.account.passed


class _Trial:
    """One call of `check_port`."""

    def __init__(self, function: Callable[..., Any], eps: Fraction, domain: Domain) -> None:
        self._eps, self._domain = eps, domain
        self._judge = cache(partial(_outcome, function, eps, domain))
        self._expected: set[str] = set()
        self._failing: Instance | None = None
        self._first_open: Instance | None = None
        self.account, self.notes = Account("case", 0), set[str]()

    def first_failure(self, known: list[Path], examples: int, seed: int) -> PortFailure | None:
        replayed = replay_known(known, self._domain, self._judge)
        self._expected = {entry.outcome.key for entry in replayed if entry.state == "fails"}
        self.notes |= {
            f"The known failure {k.file} now passes." for k in replayed if k.state == "passes"
        }
        changed = [entry.instance for entry in replayed if entry.state == "changed"]
        with suppress(_Found):
            for instance in chain(changed, _fixed_cases(self._domain, self._eps)):
                self._run(instance)
            self._run_generated(examples, seed)
        if self._failing is not None:
            return self._shrunk(self._failing)
        status, unchecked = self.account.conclusion()
        if status == Status.DONE:
            return None
        lines = [str(part) for part in unchecked]
        if not self.account.passed:
            lines.insert(0, "No case was certified, so nothing is known.")
        instance = self._first_open or self._domain.simplest
        return PortFailure(instance, "undecided", "\n".join(lines))

    def _run(self, instance: Instance) -> None:
        from verify.strategies import steer

        self.account.asked += 1
        outcome = self._judge(instance)
        if outcome.status == "failed" and outcome.key in self._expected:
            outcome = outcome._replace(status="known")
        accounting.enter(self.account, outcome)
        self.notes.update(note for note in outcome.notes if note != BARE_SET)
        if outcome.status == "failed":
            self._failing = instance
            raise _Found
        if outcome.status == "undecided" or outcome.reason == NO_REASON:
            self._first_open = self._first_open or instance
        if outcome.verdict is not None:
            steer(outcome.verdict)

    def _run_generated(self, examples: int, seed: int) -> None:
        import hypothesis

        from verify.strategies import in_domain

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=max(1, examples),
            database=None,
            deadline=None,
            phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )
        @hypothesis.given(in_domain(self._domain, self._eps))
        def generated(instance: Instance) -> None:
            self._run(instance)

        generated()

    def _shrunk(self, failing: Instance) -> PortFailure:
        key = self._judge(failing).key

        def fails(case: Instance) -> bool:
            return not self._domain.objection(case) and self._judge(case).key == key

        smallest = shrink(failing, fails, self._domain.subset_sum)
        outcome = self._judge(smallest)
        return PortFailure(smallest, outcome.kind, f"{outcome.reason}\n{outcome.stderr}".strip())
