"""Checks of refpk itself on one instance: what `fuzz` runs when it is given no port."""

import math
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random

from refpk.cited.kellerer_pferschy import kellerer_pferschy
from refpk.compiled import loading
from refpk.errors import InternalError, LimitError
from refpk.formats.documents import compact
from refpk.formats.instances.instance_json import instance_document
from refpk.limits import limited
from refpk.methods import solve
from refpk.model.answer import Answer, Piece
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span
from refpk.paper.greedy import greedy
from refpk.paper.lawler import lawler
from verify.cases.constraints import with_constraints
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.relations import RELATIONS
from verify.ports.options import PortOptions
from verify.ports.outcome import QUOTA, Outcome, undecided
from verify.ports.port import Subject
from verify.ports.wire import ordinary_answer
from verify.proofs.prover import proof_of
from verify.selfcheck.constrained import bounds_and_listings
from verify.selfcheck.cross_check import confirm_verdict, confirmed_optimum, require
from verify.selfcheck.decisions import decisions
from verify.selfcheck.engine import both_paths, each_search, runs_of_corners
from verify.selfcheck.extremes import at_the_extremes
from verify.selfcheck.lemmas import check_lemmas, confirm_lemmas
from verify.selfcheck.pareto import whole_front
from verify.selfcheck.several import with_several_parameters
from verify.verdicts.certifier import judge
from verify.verdicts.verdict import Verdict

Check = Callable[[Instance, Dice], Verdict | None]

_TOLERANCES = (Fraction(1, 2), Fraction(1, 3), Fraction(3, 10), Fraction(1, 5), Fraction(1, 10))
_SHARE = 64
_SECONDS = 60
_AT_ZERO = Span(Fraction(0), Fraction(0))


def _first(instance: Instance, count: int) -> Instance:
    """Cut an instance down for a method that is slow by design."""
    return Instance(instance.capacity, instance.items[:count])


def _judged(instance: Instance, answer: Answer, eps: Fraction, span: Span) -> Verdict:
    """Return the certifier's verdict, once `exact` and the oracles that fit agree with it."""
    verdict = judge(instance, answer, eps, span, QUOTA, kernel=False)
    if verdict.verdict == "undecided":
        raise LimitError(verdict.reason)
    confirm_verdict(instance, answer, verdict, confirmed_optimum(instance, span, _SHARE)[1])
    return verdict


def _some_range(d: Dice) -> Span:
    lo = Fraction(d.roll(-9, 9), d.roll(1, 3))
    return d.pick((WHOLE_LINE,) * 4 + (Span(lo=lo), Span(hi=lo), Span(lo, lo + d.roll(0, 5))))


def _method(name: str, most: int, instance: Instance, d: Dice, inner: str | None = None) -> Verdict:
    instance, span = _first(instance, most), _some_range(d)
    if name == "bicriteria":
        rows = [[max(x, -x) for x in (i.weight, *i.values)] for i in instance.items]
        instance, span = Instance(instance.capacity, rows), Span(lo=Fraction(0))
    answer = solve(instance, d.eps, name, lo=span.lo, hi=span.hi, inner=inner, kernel=False)
    verdict = _judged(instance, answer, answer.eps or Fraction(0), span)
    require(verdict, verdict.reason)
    return verdict


def _fixed_lambda(instance: Instance, d: Dice) -> None:
    weights, profits = [i.weight for i in instance.items], [i.intercept for i in instance.items]
    for scheme, eps in ((greedy, Fraction(1, 2)), (lawler, d.eps), (kellerer_pferschy, d.eps)):
        answer = ordinary_answer(scheme(weights, profits, instance.capacity, eps))
        verdict = judge(instance, answer, eps, _AT_ZERO, QUOTA, kernel=False)
        require(verdict.verdict != "refuted", f"{scheme.__name__}: {verdict.reason}")


def _relation(instance: Instance, d: Dice) -> None:
    relation = d.pick(RELATIONS)(d, instance)
    require(relation.holds(solve(instance), solve(relation.changed)), f"{relation.name} fails")


def _lemmas(instance: Instance, d: Dice) -> None:
    confirm_lemmas(check_lemmas(_first(instance, 6), d.eps))


def _spoiled(instance: Instance, d: Dice) -> None:
    """Spoil a right answer. Certifier, oracles and checker must agree on what it has become."""
    pieces = list(solve(instance, d.eps * d.roll(0, 1), kernel=False).pieces)
    k = d.roll(0, len(pieces) - 1)
    piece, items = pieces[k], set(pieces[k].items)
    match d.roll(0, 3):
        case 0 if instance.items:
            items ^= {d.roll(0, len(instance.items) - 1)}
            pieces[k] = Piece(piece.lo, piece.hi, sorted(items))
        case 1 if k and isinstance(piece.lo, Fraction):
            moved = piece.lo + Fraction(d.pick((1, -1)), d.large())
            pieces[k - 1 : k + 1] = replace(pieces[k - 1], hi=moved), replace(piece, lo=moved)
        case 2:
            pieces = [Piece(None, None, other.items) for other in pieces if other is not piece]
    answer = Answer(pieces)
    proof_of(
        instance, answer, _judged(instance, answer, d.pick((Fraction(0), d.eps)), _some_range(d))
    )


def _constrained(instance: Instance, d: Dice) -> None:
    """With further constraints, our own answer must pass, and a spoiled one be judged rightly."""
    instance, span = with_constraints(_first(instance, 10), d), _some_range(d)
    answer = solve(instance, d.eps * d.roll(0, 1), lo=span.lo, hi=span.hi)
    verdict = _judged(instance, answer, answer.eps or Fraction(0), span)
    require(verdict, verdict.reason)
    _spoiled(instance, d)


CHECKS: dict[str, Check] = {
    "exact": partial(_method, "exact", 200),
    "sandwich": partial(_method, "sandwich", 200),
    "half": partial(_method, "half", 200),
    "paper": partial(_method, "paper", 8),
    "paper-basic": partial(_method, "paper-basic", 6),
    "paper-combined": partial(_method, "paper-combined", 5),
    "paper-combined-kp": partial(_method, "paper-combined", 5, inner="kellerer-pferschy"),
    "ptas": partial(_method, "ptas", 7),
    "bicriteria": partial(_method, "bicriteria", 12),
    "fixed-lambda": _fixed_lambda,
    "searches": each_search,
    "relations": _relation,
    "kernel": both_paths,
    "runs": runs_of_corners,
    "extremes": at_the_extremes,
    "several": with_several_parameters,
    "decisions": decisions,
    "lemmas": _lemmas,
    "certifier": _spoiled,
    "pareto": whole_front,
    "constraints": _constrained,
    "halves": bounds_and_listings,
}
_COMPILED = ("searches", "kernel", "runs", "extremes", "pareto", "halves")
_FOR_SEVERAL = ("several", "pareto")
_NOT_COMPILED = "The fast extra is not at hand, so its code was not checked."


def check_own(check: str, instance: Instance, eps: Fraction) -> Outcome:
    """Run one check. Its further choices follow from the instance, so the file alone replays it."""
    if instance.parameters > 1 and check not in _FOR_SEVERAL:
        check = "several"
    rng = Random(compact(instance_document(Instance(instance.capacity, instance.items))))
    dice = Dice(rng.randint, Domain(), eps or rng.choice(_TOLERANCES))
    # Loading may compile, so it comes before the time limit.
    notes = (_NOT_COMPILED,) if check in _COMPILED and loading.load() is None else ()
    try:
        with limited(_SECONDS):
            verdict = CHECKS[check](instance, dice)
        ratio = None if verdict is None else verdict.worst_ratio
        return Outcome("passed", verdict=verdict, ratio=ratio, notes=notes)
    except LimitError as error:
        return undecided(f"{check}: {error}")
    except InternalError as error:
        return Outcome("failed", check, str(error))
    except Exception as error:
        return Outcome("failed", f"{check}-crash", repr(error), traceback.format_exc())


def check_all(instance: Instance, eps: Fraction) -> Outcome:
    """Run every check, and return the worst outcome."""
    checks = CHECKS if instance.parameters == 1 else _FOR_SEVERAL
    outcomes = [check_own(check, instance, eps) for check in checks]
    return max(outcomes, key=lambda o: (o.status == "failed", o.status != "passed", o.notes))


class OwnMethods(Subject):
    """Stands in for a port. Each case gets the next of `checks`, or else all of them."""

    def __init__(self, options: PortOptions, checks: Iterator[str] | None = None) -> None:
        super().__init__(options)
        self._checks = checks

    def objection(self, instance: Instance) -> str | None:
        return self.options.domain.own_objection(instance)

    def judge(
        self,
        instance: Instance,
        patience: float = math.inf,
        within: float | None = None,
        is_brief: bool = False,
    ) -> Outcome:
        self._sent = [instance]
        if self._checks is None:
            return check_all(instance, self.options.eps)
        return check_own(next(self._checks), instance, self.options.eps)
