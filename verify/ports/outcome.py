"""What became of one case, and the judging of a port's reply."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from refpk.errors import LimitError, cause_of
from refpk.knapsack.solver import Solver
from refpk.limits import limited
from refpk.model.answer import Answer, Piece
from refpk.model.bitsets import members
from refpk.model.box import Range
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import Rational, denoised, format_decimal, format_number
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.ports.fronts import MOST_LISTED, is_whole_front, listed
from verify.verdicts.certifier import BARE_SET, judge
from verify.verdicts.claims import Defect
from verify.verdicts.verdict import Verdict

QUOTA = 5_000_000
"""The states that judging may take at one λ. A count, unlike a clock, is reproducible."""
SLIGHT = "by less than a millionth"
OUTSIDE, DECLINED = "outside the domain", "declined by the port"
"""How the reasons for skipping a case begin. Campaigns store them."""
NO_REASON = f"{DECLINED}: no reason given"
STEPS = "steps"
"""The kind of failure of a trace that differs from ours."""
NO_STEPS = "the answer is right, but its steps were not compared"
"""How the reason begins if a case is undecided for that alone."""
_SMALL = 200  # Up to so many items interpreted code judges, so all installs report alike.
_SMALL_FRONT = 4000  # Likewise for a front, as its items times its points.
FRONT_TOO_LARGE = "The whole front is out of refpk's reach."
_ENDS_UNREAD = "A front has no intervals, so the ends of the pieces were left out."
PROFIT_ALONE = "The reply states a profit and no items, so only that number was checked."
UNREAD_PACKING = 'The reply may hold its packing under a key that was not read; use "items".'


class Outcome(NamedTuple):
    status: Literal["passed", "failed", "undecided", "skipped", "unreadable", "known", "slow"]
    kind: str = ""
    """One word for the way in which the port failed."""
    reason: str = ""
    stderr: str = ""
    verdict: Verdict | None = None
    cause: str = ""
    """What tells this failure from others of its kind."""
    reply: str = ""
    """The start of what the port replied."""
    notes: tuple[str, ...] = ()
    """What the user should know of how the reply was judged."""
    ratio: Fraction | None = None
    pieces: int | None = None
    left_out: tuple[str, ...] = ()
    """What was not compared in the port's trace, by the user's choice."""

    @property
    def key(self) -> str:
        return failure_key(self.kind, self.cause)


def failure_key(kind: str, cause: str | None) -> str:
    """Failures with the same key count as one fault."""
    return f"{kind}: {cause}" if cause else kind


class Misbehaviour(Exception):
    """The port gave no answer that could be judged."""

    def __init__(self, kind: str, reason: str, cause: str = "") -> None:
        super().__init__(reason)
        self.outcome = Outcome("failed", kind, reason, cause=cause)


class Reply(NamedTuple):
    """An answer, an ordinary knapsack's profit, or both; or else why the port declines."""

    answer: Answer | None = None
    profit: Rational | None = None
    skip: str | None = None
    """It is empty if the port declines and does not say why."""
    notes: tuple[str, ...] = ()
    trace: Any = None
    """The port's steps, as yet unread."""


def outcome_of(
    reply: Reply, instance: Instance, eps: Fraction, span: Range, pareto: bool
) -> Outcome:
    """Judge by the guarantee alone, so that another equally good packing passes."""
    if reply.skip is not None:
        return Outcome("skipped", reason=f"{DECLINED}: {reply.skip}" if reply.skip else NO_REASON)
    try:
        with limited():
            if reply.answer is None:
                outcome = _of_profit(reply.profit or 0, instance, eps)
                alone = () if UNREAD_PACKING in reply.notes else (PROFIT_ALONE,)
                return outcome._replace(notes=(*reply.notes, *alone))
            if pareto:
                return _of_front(reply.answer, reply.notes, instance, eps, span)
            verdict = judge(instance, reply.answer, eps, span, QUOTA, len(instance.items) > _SMALL)
    except LimitError as error:
        return Outcome("undecided", reason=cause_of(error))
    chose_ends = verdict.bare and isinstance(span, Span)
    outcome = Outcome(
        "passed" if verdict else "undecided",
        reason="" if verdict else verdict.reason,
        verdict=verdict,
        notes=(*reply.notes, BARE_SET) if chose_ends else reply.notes,
        ratio=verdict.worst_ratio,
        pieces=len(reply.answer.pieces),
    )
    if verdict.verdict == "refuted":
        return _refuted(outcome, verdict, reply.answer)
    if reply.profit is not None:
        true = sum(instance.items[i].intercept for i in reply.answer.pieces[0].items)
        if denoised(reply.profit, Problem.whole(instance).scale) != true:
            stated = f"The reply states the profit {format_decimal(reply.profit)}"
            reason = f"{stated}, but its items earn {format_decimal(true)}."
            return Outcome("failed", "misstated-profit", reason)
    return outcome


def _of_front(
    answer: Answer, notes: tuple[str, ...], instance: Instance, eps: Fraction, span: Range
) -> Outcome:
    if any(piece.lo is not None for piece in answer.pieces):
        answer = Answer([Piece(None, None, p.items, p.intercept, p.slope) for p in answer.pieces])
        notes += (_ENDS_UNREAD,)
    outcome = Outcome("passed", notes=notes, pieces=len(answer.pieces))
    kernel = len(instance.items) * len(answer.pieces) > _SMALL_FRONT
    try:
        if is_whole_front(answer, instance, eps, span, kernel):
            return outcome if eps else outcome._replace(ratio=Fraction(1))
    except Defect as defect:
        return outcome._replace(status="failed", kind=defect.fault, reason=defect.reason)
    return outcome._replace(status="undecided", reason=FRONT_TOO_LARGE)


def _refuted(outcome: Outcome, verdict: Verdict, answer: Answer) -> Outcome:
    reason, cause = verdict.reason, ""
    if witness := verdict.witness:
        reason += " " + _side_by_side(answer.pieces[witness.piece].items, witness.better_items)
        if verdict.fault == "suboptimal":
            cause = _size_of_loss(verdict.worst_ratio, verdict.eps)
    return outcome._replace(status="failed", kind=verdict.fault or "", reason=reason, cause=cause)


def _size_of_loss(ratio: Fraction | None, eps: Fraction) -> str:
    """A tolerance and a plain mistake are different faults, so the one must not hide the other."""
    return SLIGHT if ratio is not None and 0 < (1 - eps - ratio) * 10**6 < 1 else ""


def _side_by_side(own: Sequence[int], better: Sequence[int]) -> str:
    if max(len(own), len(better)) <= MOST_LISTED:
        return f"The port's items: {listed(own)}. Better items: {listed(better)}."
    added, dropped = (listed(sorted({*a} - {*b})) for a, b in ((better, own), (own, better)))
    packed = counted(len(own), "item")
    return f"The port packs {packed}. The better packing drops {dropped} and adds {added}."


def _of_profit(profit: Rational, instance: Instance, eps: Fraction) -> Outcome:
    """A profit passes if it lies between (1 - ε)·p* and p*."""
    problem = Problem.of(instance)
    found = Solver(problem, len(problem) > _SMALL).bound((1, 0), quota=QUOTA)
    profit, said = denoised(profit, problem.scale), f"The port's profit is {format_decimal(profit)}"
    lower, upper = problem.unscaled((found.value, found.upper))
    ratio = Fraction(profit) / lower if lower else None
    if profit > upper:
        reason = f"{said}, but no packing earns more than {format_decimal(upper)}."
        return Outcome("failed", "impossible-profit", reason)
    if profit < (1 - eps) * lower:
        share = f"{format_number(1 - eps)} of " if eps else ""
        items = members(found.packing.mask if found.packing else 0)
        reason = f"{said}, less than {share}the {format_decimal(lower)} that {listed(items)} earn."
        return Outcome("failed", "suboptimal", reason, cause=_size_of_loss(ratio, eps))
    if (1 - eps) * upper <= profit <= lower:
        return Outcome("passed", ratio=ratio if lower == upper else None, pieces=1)
    return Outcome("undecided", reason=f"{said}; the optimum is out of reach in {QUOTA:,} states.")
