"""Decide the guarantee for every λ, by bounding p* at the corners of the pieces."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from refpk.errors import InternalError, LimitError, cause_of
from refpk.knapsack.runs import Corner
from refpk.limits import limited
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_answer, require_instance
from refpk.model.bitsets import members
from refpk.model.box import Box, Ends
from refpk.model.instance import Instance
from refpk.model.lines import Packing, Point, Span
from refpk.model.numbers import Number, format_number, tolerance
from refpk.model.problem import Problem
from verify.verdicts.bounds import Bounds
from verify.verdicts.claims import (
    Claim,
    Defect,
    best_claims,
    claims_of,
    is_bare,
    true_lines,
    weakest_at_corners,
)
from verify.verdicts.hints import with_hint
from verify.verdicts.rounds import in_rounds
from verify.verdicts.several import judge_several
from verify.verdicts.verdict import Verdict, Witness, stopped
from verify.verdicts.worst_ratio import QUOTA, Worst, worst_ratio

_ROUNDING = Fraction(1, 10**9)
BARE_SET = "No intervals are given, so at each λ the best of the packings counts."
_ONLY_BREAKPOINTS = "The packings are good enough for every λ; only the stated breakpoints are off."


class Beaten(NamedTuple):
    point: Point
    claim: Claim
    better: Packing


class Open(NamedTuple):
    point: Point
    claim: Claim
    cause: str


def certify(
    instance: Instance,
    answer: Answer,
    eps: Number | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    kernel: bool = True,
) -> Verdict:
    """Decide whether the answer earns at least (1 - eps)·p* for every λ from `lo` to `hi`.

    Parameters
    ----------
    instance, answer
        The items, and the packings that are claimed to be good enough.
    eps
        The share of the optimum that may be lost. The default is the answer's own, or else 0.
    lo, hi
        The range of λ. An end that is left out is infinite. With several parameters, give one
        value for all of them, or a list.
    time_limit, memory_limit
        In seconds and in MiB.
    kernel
        False does without compiled code.

    Returns
    -------
    Verdict
        It is true only if the answer is certified. At a limit it is "undecided".

    Raises
    ------
    InputError
        If an argument is malformed. A wrong answer is refuted, and raises nothing.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 2, 0), (1, 1, 0)])
    >>> verdict = certify(instance, refpk.Answer([refpk.Piece("-inf", "inf", [1])]), "1/3")
    >>> verdict.verdict, verdict.worst_ratio, verdict.witness.better_items
    ('refuted', Fraction(1, 2), (0,))
    """
    require_instance(instance)
    require_answer(answer)
    asked = tolerance((answer.eps or 0) if eps is None else eps)
    with limited(time_limit, memory_limit):
        span = range_for(instance, lo, hi)

        def passes(other: Answer, eps: Fraction) -> bool:
            return bool(judge(instance, other, eps, span, QUOTA, kernel))

        verdict = judge(instance, answer, asked, span, kernel=kernel)
        if eps is None:
            verdict = replace(verdict, eps_source="default" if answer.eps is None else "answer")
        return with_hint(verdict, instance, answer, passes)


def judge(
    instance: Instance,
    answer: Answer,
    eps: Fraction,
    span: Span | Box,
    quota: float = math.inf,
    kernel: bool = True,
) -> Verdict:
    """`certify` with its arguments read. A finite quota of states a point makes it reproducible."""
    if isinstance(span, Box):
        return judge_several(instance, answer, eps, span, quota, kernel)
    verdict = _verdict(instance, answer, eps, span, quota, kernel)
    if not (answer.pieces and is_bare(answer)):
        return verdict
    # A single packing is held to the whole range, so there is nothing to choose, or to say.
    reason = f"{verdict.reason} {BARE_SET}" if len(answer.pieces) > 1 else verdict.reason
    return replace(verdict, bare=True, reason=reason)


def _verdict(
    instance: Instance, answer: Answer, eps: Fraction, span: Span, quota: float, kernel: bool
) -> Verdict:
    verdict = partial(Verdict, eps=eps, lo=span.lo, hi=span.hi)
    try:
        whole = Problem.whole(instance)
        lines = true_lines(instance, whole, answer)
        bounds = Bounds(whole.fitting(), kernel)
    except Defect as defect:
        return verdict("refuted", reason=defect.reason, fault=defect.fault)
    except (LimitError, MemoryError) as error:
        return stopped(eps, span, f"{cause_of(error)} before the packings were checked")
    try:
        claims = claims_of(answer, lines, span)
    except Defect as defect:
        refuted = verdict("refuted", reason=defect.reason, fault=defect.fault)
        return _diagnosed(refuted, bounds, lines)
    except (LimitError, MemoryError) as error:
        return stopped(eps, span, f"{cause_of(error)} before the pieces were checked")

    outcome = decide(bounds, claims, eps, quota)
    if isinstance(outcome, Open):
        reason = _what_is_open(outcome, bounds, eps)
        proved = _proved_ratio(bounds, claims)
        return verdict(
            "undecided", reason=reason, open_at=outcome.point.place, ratio_at_least=proved
        )
    if outcome is not None:
        return _beaten(
            instance, answer, outcome, bounds, lines, claims, verdict("refuted", reason="")
        )
    worst = worst_ratio(bounds, claims) if eps else Worst(Fraction(1))
    how = f"earns at least {format_number(1 - eps)} of the optimum" if eps else "is optimal"
    return verdict(
        "certified",
        reason=f"For every λ in {span} the answer {how}.",
        worst_ratio=worst.ratio,
        worst_at=worst.at,
        ratio_at_least=max(worst.at_least or Fraction(0), 1 - eps),
    )


def _beaten(
    instance: Instance,
    answer: Answer,
    outcome: Beaten,
    bounds: Bounds,
    lines: list[Packing],
    claims: list[Claim],
    refuted: Verdict,
) -> Verdict:
    """Fill in a refutation, with its witness where the ratio is worst if that is known."""
    eps, worst = refuted.eps, worst_ratio(bounds, claims)
    if worst.evidence is not None:
        point, claim, better = worst.evidence
        if claim.line.at(point) < (1 - eps) * better.at(point):
            outcome = Beaten(point, claim, better)
    witness = witness_of(outcome, eps)
    refuted = replace(
        refuted,
        reason=_checked_by_hand(instance, answer, witness, eps),
        fault="suboptimal",
        witness=witness,
        worst_ratio=worst.ratio,
        worst_at=worst.at,
        ratio_at_least=worst.at_least,
    )
    # At ε > 0 neighbouring packings often cover for a poor one, whatever made it poor.
    is_rounding = worst.ratio is not None and worst.ratio >= (1 - eps) * (1 - _ROUNDING)
    if is_bare(answer) or (eps and not is_rounding):
        return refuted
    return _diagnosed(refuted, bounds, lines)


def decide(bounds: Bounds, claims: list[Claim], eps: Fraction, most: float) -> Beaten | Open | None:
    """Bound p* at the corners: over whole runs of them where that is easy, and else one by one."""
    weakest = weakest_at_corners(claims)
    top, bottom = (1 / (1 - eps)).as_integer_ratio()
    corners = [Corner(p, c.line, c.line.at(p) * top // bottom) for p, c in weakest.items()]
    with suppress(LimitError, MemoryError):  # The rounds say which point is then open.
        bounds.sweep(corners, most)
    waiting = [(c.point, c.most) for c in corners if bounds.upper.get(c.point, math.inf) > c.most]
    search = partial(bounds.search, first=True)
    if (outcome := in_rounds(waiting, search, most, len(corners) - len(waiting))) is None:
        return None
    point, found, cause = outcome
    if found is None or found.packing is None:
        return Open(point, weakest[point], cause)
    return Beaten(point, weakest[point], found.packing)


def _proved_ratio(bounds: Bounds, claims: list[Claim]) -> Fraction | None:
    """Return the greatest r for which the bounds found so far would certify 1 - r."""
    ratios = [Fraction(1)]
    for point, claim in weakest_at_corners(claims).items():
        if point not in bounds.upper or claim.line.at(point) < 0:
            return None
        if bounds.upper[point]:
            ratios.append(Fraction(claim.line.at(point), bounds.upper[point]))
    return min(ratios)


def _what_is_open(outcome: Open, bounds: Bounds, eps: Fraction) -> str:
    point, claim, cause = outcome
    unit, earned = bounds.problem.scale * (point.u or 1), claim.line.at(point)
    what = "p*" if point.u else "the growth of p*"
    reason = (
        f"λ = {format_number(point.place)} (piece {claim.piece}) is open: {cause}. It is settled by a "
        f"proof that {what} is at most {format_number(earned / (1 - eps) / unit)} there, or by a packing "
        "that earns more. A higher limit may find one"
    )
    if earned > 0 and (upper := bounds.upper.get(point)):
        return (
            f"{reason}; at eps = {format_number(1 - Fraction(earned, upper))} this λ is certified."
        )
    return reason + "."


def witness_of(outcome: Beaten, eps: Fraction) -> Witness:
    """Turn a steeper slope at infinity into a finite λ, beyond where the two lines cross."""
    point, claim, better = outcome
    at = point.place
    if isinstance(at, float):
        lead = claim.line.intercept - (1 - eps) * better.intercept
        meeting = lead / ((1 - eps) * better.slope - claim.line.slope)
        further = max if point.v > 0 else min
        at = further(claim.span.inner_point, Fraction(math.trunc(meeting) + point.v))
    return Witness(at, claim.piece, members(better.mask))


def _checked_by_hand(instance: Instance, answer: Answer, witness: Witness, eps: Fraction) -> str:
    """Redo the witness's arithmetic in the user's own units, and return it as a sentence."""
    own, better = (
        [instance.items[i] for i in items]
        for items in (answer.pieces[witness.piece].items, witness.better_items)
    )
    earned, rival = (
        sum(item.intercept for item in items) + witness.at * sum(item.slope for item in items)
        for items in (own, better)
    )
    if earned >= (1 - eps) * rival or sum(item.weight for item in better) > instance.capacity:
        raise InternalError(f"the witness at λ = {format_number(witness.at)} does not hold")
    share = f"{format_number(1 - eps)} of " if eps else ""
    return (
        f"At λ = {format_number(witness.at)}, piece {witness.piece} earns {format_number(earned)}, "
        f"less than {share}the {format_number(rival)} that a better packing earns."
    )


def _diagnosed(refuted: Verdict, bounds: Bounds, lines: list[Packing]) -> Verdict:
    """Say so if the same packings would pass with other breakpoints."""
    try:
        claims = best_claims(lines, Span(refuted.lo, refuted.hi))
    except LimitError:
        return refuted
    if decide(bounds, claims, refuted.eps, QUOTA) is not None:
        return refuted
    fault = "breakpoints" if refuted.witness else refuted.fault
    return replace(refuted, fault=fault, reason=f"{_ONLY_BREAKPOINTS} {refuted.reason}")
