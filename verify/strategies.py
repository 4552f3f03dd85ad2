"""Hypothesis strategies for instances, aimed at how knapsack solvers really fail."""

from fractions import Fraction

from hypothesis import currently_in_test_context, target
from hypothesis import strategies as st

from refpk.model.instance import Instance
from refpk.model.numbers import Number, tolerance
from verify.cases.domain import Domain
from verify.cases.drawing import draw_aimed, draw_case
from verify.cases.relations import RELATIONS, Relation
from verify.cases.traps import Dice
from verify.verdicts.verdict import Verdict

__all__ = ["Relation", "instances", "relations", "steer"]


def _dice(draw: st.DrawFn, domain: Domain, eps: Fraction) -> Dice:
    return Dice(lambda lo, hi: draw(st.integers(lo, hi)), domain, eps)


@st.composite
def in_domain(draw: st.DrawFn, domain: Domain, eps: Fraction) -> Instance:
    dice = _dice(draw, domain, eps)
    return (draw_aimed if eps and dice.roll(0, 7) == 7 else draw_case)(dice)[1]


@st.composite
def _relations(draw: st.DrawFn, domain: Domain) -> Relation:
    dice = _dice(draw, domain, Fraction(0))
    original = draw_case(dice)[1]
    relation = dice.pick(RELATIONS)(dice, original)
    # A permutation stays inside every domain.
    return RELATIONS[0](dice, original) if domain.objection(relation.changed) else relation


def instances(
    *,
    max_items: int | None = None,
    max_abs: int | None = None,
    nonnegative: bool = False,
    lo: Number | None = None,
    hi: Number | None = None,
    plain: bool = False,
    eps: Number = 0,
    min_items: int = 0,
    positive: bool = False,
    all_fit: bool = False,
    max_sum: int | None = None,
    zero_weights: bool = False,
    decimals: int = 0,
) -> st.SearchStrategy[Instance]:
    """Return instances inside a port's domain; by default, integers with weights of at least 1.

    `lo`, `hi` and `eps` aim the traps at the port's range and scaling; `plain` makes slopes 0.
    """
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
    return in_domain(domain, tolerance(eps))


def relations(
    *,
    max_items: int | None = None,
    max_abs: int | None = None,
    nonnegative: bool = False,
    min_items: int = 0,
    positive: bool = False,
    all_fit: bool = False,
    max_sum: int | None = None,
    zero_weights: bool = False,
    decimals: int = 0,
) -> st.SearchStrategy[Relation]:
    """Return pairs of instances whose exact answers determine each other."""
    return _relations(
        Domain.read(
            max_items,
            max_abs,
            nonnegative,
            None,
            None,
            False,
            min_items=min_items,
            positive=positive,
            all_fit=all_fit,
            max_sum=max_sum,
            zero_weights=zero_weights,
            decimals=decimals,
        )
    )


def steer(verdict: Verdict) -> None:
    """Tell hypothesis to look for a worse ratio than this verdict's. Call it once an example."""
    if verdict.worst_ratio is not None and currently_in_test_context():
        target(float(1 - max(verdict.worst_ratio, Fraction(-1))), label="1 - worst ratio")
