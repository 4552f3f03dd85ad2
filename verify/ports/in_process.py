"""Test a Python port from pytest, with no subprocess."""

import math
import time
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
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
from verify.cases.corpus import Paths, listed_paths
from verify.cases.domain import Domain, Limits
from verify.cases.family import Case
from verify.cases.hard.ladders import AGAINST_FEW_PIECES, AGAINST_GRIDS
from verify.cases.large import CLAIMED
from verify.cases.signatures import with_keywords_of
from verify.cases.stream import Stream
from verify.ports.causes import crash_cause
from verify.ports.loop import Loop
from verify.ports.options import DEFAULT_TIMEOUT, PortOptions
from verify.ports.outcome import Outcome, Reply, outcome_of
from verify.ports.port import Subject
from verify.ports.saved import Expected, replay_known
from verify.ports.shrinking import Shrinker
from verify.ports.wire import ordinary_answer, reply_from
from verify.verdicts.certifier import BARE_SET

_FEW_ITEMS, _SMALL_NUMBERS = 20, 10_000
"""A function cannot be stopped. So hard cases have few items, and ordinary ones small numbers."""


class PortFailure(AssertionError):
    """The port fails on `instance`, in the way that `kind` names."""

    def __init__(self, instance: Instance, kind: str, reason: str) -> None:
        size = len(instance.items)
        shown = (
            compact(instance_document(instance)) if size <= 200 else f"The case has {size:,} items."
        )
        super().__init__(f"{kind}: {reason}\n{shown}")
        self.instance, self.kind = instance, kind


def _as_reply(result: Any, domain: Domain) -> Reply:
    if isinstance(result, Answer):
        return Reply(result)
    if isinstance(result, ParetoFront):
        return Reply(
            Answer([Piece(None, None, p.items, p.values[0], p.values[1:]) for p in result])
        )
    if isinstance(result, dict) and (domain.ordinary or domain.pareto or "skip" in result):
        return reply_from(result, domain)
    if domain.ordinary:
        return Reply(ordinary_answer(result))
    pieces = result.get("pieces") if isinstance(result, dict) else result
    if not isinstance(pieces, Iterable):
        raise InputError("expected an Answer or a list of pieces.")
    pieces = list(pieces)
    if all(isinstance(piece, Piece) for piece in pieces):
        return Reply(Answer(pieces))
    return reply_from({"pieces": pieces}, domain)


class _Function(Subject):
    def __init__(self, function: Callable[..., Any], options: PortOptions) -> None:
        super().__init__(options)
        self._function = function

    def judge(
        self,
        instance: Instance,
        patience: float = math.inf,
        within: float | None = None,
        is_brief: bool = False,
    ) -> Outcome:
        domain, eps, items = self.options.domain, self.options.eps, instance.items
        columns = [i.weight for i in items], [i.intercept for i in items], instance.capacity
        began = time.thread_time()
        try:
            result = self._function(*(columns if domain.ordinary else (instance,)), eps)
            result = list(result) if isinstance(result, Iterator) else result
        except Exception as error:
            frames = error.__traceback__ and error.__traceback__.tb_next  # The first one is ours.
            trace = "".join(traceback.format_exception(type(error), error, frames))
            cause = crash_cause(None, trace)
            return Outcome("failed", "crash", f"The port raised {error!r}.", trace, cause=cause)
        self.seconds = self.net_seconds = time.thread_time() - began
        try:
            reply = _as_reply(result, domain)
        except InputError as error:
            return Outcome("failed", "malformed", f"The port's result is unreadable: {error}")
        return outcome_of(reply, instance, eps, domain, is_brief)


def _fixed_cases(stream: Stream) -> Iterator[Case]:
    """Yield those of the fixed set that need no timeout. Any known failure of their kind counts."""
    most = max(_FEW_ITEMS, stream.domain.min_items)
    for case in chain(stream.aimed(), stream.climb([*AGAINST_GRIDS, *AGAINST_FEW_PIECES, CLAIMED])):
        instance = case.make()
        assert isinstance(instance, Instance)
        is_hard = case.rung and case.rung.family is not CLAIMED
        if not stream.domain.objection(instance) and not (is_hard and len(instance.items) > most):
            yield case._replace(rung=None, is_drawn=True)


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
    domain = Domain.read(plain=plain, pareto=pareto, lo=lo, hi=hi, parameters=parameters, **limits)
    port = _Function(function, PortOptions((), tolerance(eps), domain, DEFAULT_TIMEOUT, "json"))
    result = _first_failure(port, known, max(1, examples), seed)
    if isinstance(result, PortFailure):
        raise result
    return result


def _first_failure(port: _Function, known: Paths, examples: int, seed: int) -> PortFailure | int:
    """Return the failure, or else how many cases have passed."""
    domain, replayed = port.options.domain, replay_known(port, listed_paths(known))
    stream = Stream(domain, port.options.eps, seed, most_ordinary=_SMALL_NUMBERS)
    changed = [Case.of(k.name, k.instance) for k in replayed if k.state == "changed"]
    loop, first_open = Loop(port, expected=Expected(replayed)), None
    fixed = loop.run(chain(changed, _fixed_cases(stream)))
    for _, result in chain(fixed, islice(loop.run(stream.drawn("function")), examples)):
        if result.sent:
            sent, outcome, *_ = Shrinker(port, result.sent, result.outcome, math.inf).smallest()
            reason = f"{outcome.reason}\n{outcome.stderr}".strip()
            return PortFailure(sent.instance, outcome.kind, reason)
        if result.outcome.lack:
            first_open = first_open or result.instance
    account = Account("case", loop.counts.done + loop.counts.too_slow)
    loop.counts.enter(account, loop.counts.failed.items())
    status, unchecked = account.conclusion()
    if status != Status.DONE:
        lines = [] if account.passed else ["No case was certified, so nothing is known."]
        lines += map(str, unchecked)
        return PortFailure(first_open or domain.simplest, "undecided", "\n".join(lines))
    mended = [f"The known failure {k.file} now passes." for k in replayed if k.state == "passes"]
    for note in sorted({*loop.counts.notes, *mended} - {BARE_SET}):
        warnings.warn(note, stacklevel=3)
    return account.passed
