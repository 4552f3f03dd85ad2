"""Decide the guarantee for every λ, by bounding p* at the corners of the answer's cells."""

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from operator import mul

from refpk.errors import InternalError, LimitError, cause_of
from refpk.model.answer import Answer
from refpk.model.bitsets import members
from refpk.model.box import Range, place_in
from refpk.model.guarantee import least_needed, ratio_to, share_of
from refpk.model.instance import Instance
from refpk.model.numbers import format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem
from refpk.model.wording import formatted_place
from verify.verdicts.bounds import Beaten, Bounds, Open
from verify.verdicts.cells import Cells, best_cells
from verify.verdicts.claims import Defect, cells_of, false_corners, is_bare, true_lines
from verify.verdicts.verdict import Verdict, Witness, stopped
from verify.verdicts.worst_ratio import QUOTA, Worst, worst_ratio

_ROUNDING = Fraction(1, 10**9)
BARE_SET = "No intervals are given, so at each λ the best of the packings counts."
_ONLY_BREAKPOINTS = "The packings are good enough for every λ; only the stated breakpoints are off."


def judge(
    instance: Instance,
    answer: Answer,
    eps: Fraction,
    span: Range,
    quota: float = math.inf,
    kernel: bool = True,
) -> Verdict:
    """Judge the guarantee on the range. A finite quota of states a point makes it reproducible."""
    verdict = _verdict(instance, answer, eps, span, quota, kernel)
    if not (answer.pieces and is_bare(answer)):
        return verdict
    # With a single packing, or with several parameters, there is no other reading to rule out.
    is_news = len(answer.pieces) > 1 and len(span.spans) == 1
    reason = f"{verdict.reason} {BARE_SET}" if is_news else verdict.reason
    return replace(verdict, bare=True, reason=reason)


def _verdict(
    instance: Instance, answer: Answer, eps: Fraction, span: Range, quota: float, kernel: bool
) -> Verdict:
    verdict, lines = Verdict("refuted", eps, span.lo, span.hi, ""), None
    try:
        bounds = Bounds(Problem.of(instance, len(span.spans)), kernel)
        lines = true_lines(instance, answer, span)
        cells = cells_of(answer, lines, span)
        verdict = replace(verdict, left=false_corners(answer, cells))
    except Defect as defect:
        verdict = replace(verdict, reason=defect.reason, fault=defect.fault)
        if lines is not None:
            return _diagnosed(verdict, bounds, lines)
        with suppress(LimitError):
            bounds.solver.any_packing()  # If there is none, the fault is the instance's.
        return verdict
    except (LimitError, MemoryError) as error:
        return stopped(eps, span, f"{cause_of(error)} before the pieces were checked")

    outcome = bounds.decide(cells, eps, quota)
    if isinstance(outcome, Open):
        return replace(
            verdict,
            verdict="undecided",
            reason=_what_is_open(outcome, bounds, cells, eps),
            open_at=place_in(span, outcome.corner),
            ratio_at_least=_proved_ratio(bounds, cells),
        )
    worst = worst_ratio(bounds, cells) if eps or outcome else Worst(Fraction(1))
    verdict = replace(verdict, worst_ratio=worst.ratio, ratio_at_least=worst.at_least)
    if worst.at is not None:
        verdict = replace(verdict, worst_at=place_in(span, worst.at), worst_corner=worst.at)
    if outcome is None:
        return replace(
            verdict,
            verdict="certified",
            reason=f"For every λ in {span} the answer {_guarantee(cells, eps)}.",
            ratio_at_least=max(worst.at_least or Fraction(0), 1 - eps),
        )

    if worst.lowest is not None:  # The witness is where the ratio is worst, if that is known.
        corner, better = worst.lowest
        if cells.earned(corner) < least_needed(better.at(corner), eps):
            outcome = Beaten(corner, better)
    point, piece = cells.witness(*outcome, eps)
    witness = Witness(place_in(span, point), piece, members(outcome.better.mask))
    reason = _checked_by_hand(instance, answer, witness, point, eps)
    verdict = replace(verdict, reason=reason, fault="suboptimal", witness=witness)
    # At ε > 0 neighbouring packings often cover for a poor one, whatever made it poor.
    is_rounding = worst.ratio is not None and worst.ratio >= (1 - eps) * (1 - _ROUNDING)
    if is_bare(answer) or (eps and not is_rounding):
        return verdict
    return _diagnosed(verdict, bounds, lines)


def _guarantee(cells: Cells, eps: Fraction) -> str:
    if not eps:
        return "is optimal"
    gain = f"earns at least {format_number(1 - eps)} of the optimum"
    loss = f"costs at most {format_number(1 + eps)} times the least cost"
    profits = list(map(cells.earned, cells.corners))
    if min(profits) >= 0:
        return gain
    return loss if max(profits) <= 0 else f"{gain} where that is positive, and elsewhere {loss}"


def _ratio_proved_at(corner: Point, bounds: Bounds, cells: Cells) -> Fraction | None:
    earned, upper = cells.earned(corner), bounds.upper.get(corner)
    if upper is None or earned < 0 <= upper:
        return None
    return ratio_to(upper, earned) if upper else Fraction(1)


def _proved_ratio(bounds: Bounds, cells: Cells) -> Fraction | None:
    """Return the greatest r for which the bounds found so far would certify 1 - r."""
    ratios = [Fraction(1)]
    for corner in cells.corners:
        if (ratio := _ratio_proved_at(corner, bounds, cells)) is None:
            return None
        ratios.append(ratio)
    has_losses = any(cells.earned(corner) < 0 for corner in cells.corners)
    return None if has_losses and min(ratios) <= 0 else min(ratios)


def _what_is_open(outcome: Open, bounds: Bounds, cells: Cells, eps: Fraction) -> str:
    corner, cause = outcome
    earned, at = cells.earned(corner), formatted_place(place_in(cells.span, corner))
    what = "p*" if corner[0] else "the growth of p*"
    most = format_number(earned / share_of(earned, eps) / (bounds.problem.scale * (corner[0] or 1)))
    reason = (
        f"λ = {at} (piece {cells.corners[corner]}) is open: {cause}. It is settled by a proof that "
        f"{what} is at most {most} there, or by a packing that earns more. A higher limit may "
        "find one"
    )
    if (ratio := _ratio_proved_at(corner, bounds, cells)) and ratio > 0:
        return f"{reason}; at eps = {format_number(1 - ratio)} this λ is certified."
    return reason + "."


def _checked_by_hand(
    instance: Instance, answer: Answer, witness: Witness, point: Point, eps: Fraction
) -> str:
    """Redo the witness's arithmetic in the user's own units, and return it as a sentence."""

    def earned_by(numbers: tuple[int, ...]) -> Fraction:
        sums = map(sum, zip(*(instance.items[i].values for i in numbers)))
        return Fraction(sum(map(mul, point, sums)), point[0])

    at = formatted_place(witness.at)
    earned, rival = earned_by(answer.pieces[witness.piece].items), earned_by(witness.better_items)
    try:
        Tally(instance).packing(witness.better_items)
    except NotAPacking as error:
        raise InternalError(f"the witness at λ = {at} {error}") from None
    if earned >= least_needed(rival, eps):
        raise InternalError(f"the witness at λ = {at} does not hold")
    if rival < 0:
        times = f"{format_number(1 + eps)} times " if eps else ""
        return (
            f"At λ = {at}, piece {witness.piece} costs {format_number(-earned)}, "
            f"more than {times}the {format_number(-rival)} that a better packing costs."
        )
    share = f"{format_number(1 - eps)} of " if eps else ""
    return (
        f"At λ = {at}, piece {witness.piece} earns {format_number(earned)}, "
        f"less than {share}the {format_number(rival)} that a better packing earns."
    )


def _diagnosed(refuted: Verdict, bounds: Bounds, lines: list[Packing]) -> Verdict:
    """Say so if the same packings would pass with other breakpoints."""
    try:
        cells = best_cells(lines, refuted.range)
    except LimitError:
        return refuted
    if bounds.decide(cells, refuted.eps, QUOTA) is not None:
        return refuted
    fault = "breakpoints" if refuted.witness else refuted.fault
    return replace(refuted, fault=fault, reason=f"{_ONLY_BREAKPOINTS} {refuted.reason}")
