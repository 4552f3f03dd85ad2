"""What became of one case, and the judging of a port's reply."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from refpk.errors import LimitError, cause_of
from refpk.knapsack.solver import KnapsackSolver
from refpk.limits import limited
from refpk.model.answer import Answer, Piece
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import Rational, denoised, format_decimal, format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.cases.domain import Domain
from verify.ports.fronts import MOST_LISTED, is_whole_front, listed
from verify.verdicts.certifier import BARE_SET, judge
from verify.verdicts.claims import Defect
from verify.verdicts.verdict import Verdict

QUOTA = 5_000_000
"""The states that judging may take at one λ. A count, unlike a clock, is reproducible."""
_AT_ONCE = 50_000  # So many states need no watching, and so no thread.
ZERO, _ALL = Fraction(0), Fraction(1)
SLIGHT = "by less than a millionth"
OUTSIDE, DECLINED = "outside the domain", "declined by the port"
NO_REASON = f"{DECLINED}: no reason given"
STEPS = "steps"
"""The kind of failure of a trace that differs from ours."""
AT_A_LIMIT = "refpk reached a limit before it could judge the port's answer"
_SMALL = 200  # Up to so many items interpreted code finds the fault, so all installs report alike.
FRONT_TOO_LARGE = "The whole front is out of refpk's reach."
_ENDS_UNREAD = "A front has no intervals, so the ends of the pieces were left out."
OUT_OF_MEMORY = "The port ran out of memory."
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
    lack: str = ""
    """Why a case that neither passed nor failed forbids a pass. With none, it is waived."""

    @property
    def key(self) -> str:
        return failure_key(self.kind, self.cause)


def undecided(reason: str) -> Outcome:
    return Outcome("undecided", reason=reason, lack=AT_A_LIMIT)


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
    extreme: tuple[bool | None, ...] = ()
    """What a front says of each point's being an extreme one."""


def outcome_of(
    reply: Reply, instance: Instance, eps: Fraction, domain: Domain, is_brief: bool = False
) -> Outcome:
    """Judge by the guarantee alone, so that another equally good packing passes."""
    if reply.skip == "":
        return Outcome("skipped", reason=NO_REASON, lack=NO_REASON)
    if reply.skip is not None:
        return Outcome("skipped", reason=f"{DECLINED}: {reply.skip}")
    answer = reply.answer
    try:
        with limited():
            if answer is None:
                outcome = _of_profit(reply.profit or 0, instance, eps)
                alone = () if UNREAD_PACKING in reply.notes else (PROFIT_ALONE,)
                return outcome._replace(notes=(*reply.notes, *alone))
            if domain.pareto:
                return _of_front(answer, reply, instance, eps, domain)
            is_quick = is_brief and _is_one_packing(answer, domain)
            ratio = _ratio_at_once(answer, instance) if is_quick else None
            if ratio is _ALL or (ratio is not None and ratio >= 1 - eps):
                outcome = Outcome("passed", notes=reply.notes, ratio=ratio, pieces=1)
            else:
                outcome = _of_answer(answer, reply.notes, instance, eps, domain)
    except LimitError as error:
        return undecided(cause_of(error))
    if reply.profit is not None and outcome.status != "failed":
        true = sum(instance.items[i].intercept for i in answer.pieces[0].items)
        if denoised(reply.profit, Problem.whole(instance).scale) != true:
            stated = f"The reply states the profit {format_decimal(reply.profit)}"
            reason = f"{stated}, but its items earn {format_decimal(true)}."
            return Outcome("failed", "misstated-profit", reason)
    return outcome


def _is_one_packing(answer: Answer, domain: Domain) -> bool:
    """Say whether the answer is a packing of an ordinary knapsack, and states nothing else."""
    if not domain.ordinary or len(answer.pieces) != 1:
        return False
    piece = answer.pieces[0]
    return (piece.lo, piece.hi, piece.intercept, piece.slope) == (ZERO, ZERO, None, None)


def _ratio_at_once(answer: Answer, instance: Instance) -> Fraction | None:
    """Return the share of an ordinary knapsack's optimum that a packing earns, if one solve tells.

    This only saves time on right replies. The certifier gets all the others.
    """
    tally = Tally(instance)
    try:
        earned = tally.packing(answer.pieces[0].stored_items).intercept
    except NotAPacking:
        return None
    if earned < 0:
        return None
    found = KnapsackSolver(tally.whole.fitting()).bound((1, 0), earned, quota=min(QUOTA, _AT_ONCE))
    if found.upper <= earned:
        return _ALL
    return Fraction(earned, found.value) if found.upper <= found.value else None


def _of_answer(
    answer: Answer, notes: tuple[str, ...], instance: Instance, eps: Fraction, domain: Domain
) -> Outcome:
    verdict = judge(instance, answer, eps, domain.span, QUOTA)
    if verdict.verdict == "refuted" and len(instance.items) <= _SMALL:
        again = judge(instance, answer, eps, domain.span, QUOTA, kernel=False)
        verdict = again if again.verdict == "refuted" else verdict
    if verdict.bare and isinstance(domain.span, Span):
        notes += (BARE_SET,)
    outcome = Outcome(
        "passed", verdict=verdict, notes=notes, ratio=verdict.worst_ratio, pieces=len(answer.pieces)
    )
    if verdict.verdict == "certified":
        return outcome
    if verdict.verdict == "undecided":
        return outcome._replace(status="undecided", reason=verdict.reason, lack=AT_A_LIMIT)
    is_plain = _is_one_packing(answer, domain)
    reason = _in_plain_words(verdict, answer, instance) if is_plain else verdict.reason
    cause = _size_of_loss(verdict.worst_ratio, eps) if verdict.fault == "suboptimal" else ""
    if witness := verdict.witness:
        reason += " " + _side_by_side(answer.pieces[witness.piece].items, witness.better_items)
    return outcome._replace(status="failed", kind=verdict.fault or "", reason=reason, cause=cause)


def _in_plain_words(refuted: Verdict, answer: Answer, instance: Instance) -> str:
    """Say what is wrong with the packing of an ordinary knapsack, which has no λ and no pieces."""
    own = answer.pieces[0]
    try:
        Tally(instance).packing(own.stored_items)
    except NotAPacking as error:
        return f"The reply {error}."
    assert refuted.witness is not None
    earned, better = (
        format_decimal(sum(instance.items[i].intercept for i in items))
        for items in (own.items, refuted.witness.better_items)
    )
    share = f"{format_number(1 - refuted.eps)} of " if refuted.eps else ""
    return f"The packing earns {earned}, less than {share}the {better} that a better one earns."


def _of_front(
    answer: Answer, reply: Reply, instance: Instance, eps: Fraction, domain: Domain
) -> Outcome:
    notes = reply.notes
    if any(piece.lo is not None for piece in answer.pieces):
        answer = Answer([Piece(None, None, p.items, p.intercept, p.slope) for p in answer.pieces])
        notes += (_ENDS_UNREAD,)
    outcome = Outcome("passed", notes=notes, pieces=len(answer.pieces))
    try:
        if is_whole_front(answer, reply.extreme, instance, eps, domain.span):
            return outcome if eps else outcome._replace(ratio=_ALL)
    except Defect as defect:
        return outcome._replace(status="failed", kind=defect.fault, reason=defect.reason)
    return outcome._replace(status="undecided", reason=FRONT_TOO_LARGE, lack=AT_A_LIMIT)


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
    found = KnapsackSolver(problem).bound((1, 0), quota=QUOTA)
    profit, said = denoised(profit, problem.scale), f"The port's profit is {format_decimal(profit)}"
    lower, upper = problem.unscaled((found.value, found.upper))
    ratio = Fraction(profit) / lower if lower else None
    if profit > upper:
        reason = f"{said}, but no packing earns more than {format_decimal(upper)}."
        return Outcome("failed", "impossible-profit", reason)
    if profit < (1 - eps) * lower:
        share = f"{format_number(1 - eps)} of " if eps else ""
        again = KnapsackSolver(problem, len(problem) > _SMALL).bound(
            (1, 0), found.value - 1, quota=QUOTA
        )
        items = members((again.packing or found.packing or Packing()).mask)
        reason = f"{said}, less than {share}the {format_decimal(lower)} that {listed(items)} earn."
        return Outcome("failed", "suboptimal", reason, cause=_size_of_loss(ratio, eps))
    if (1 - eps) * upper <= profit <= lower:
        return Outcome("passed", ratio=ratio if lower == upper else None, pieces=1)
    return undecided(f"{said}; the optimum is out of reach in {QUOTA:,} states.")
