"""Hypothesis strategies for instances, aimed at how knapsack solvers really fail."""

from fractions import Fraction
from typing import Any

from hypothesis import currently_in_test_context, target
from hypothesis import strategies as st

from refpk.model.box import Ends
from refpk.model.instance import Instance
from refpk.model.numbers import Number, tolerance
from verify.cases.constraints import with_constraints
from verify.cases.dice import Dice
from verify.cases.domain import Domain, Limits
from verify.cases.drawing import draw_case, draw_small
from verify.cases.relations import RELATIONS, Relation
from verify.cases.signatures import with_keywords_of
from verify.verdicts.verdict import Verdict

__all__ = ["Relation", "constrained", "instances", "relations", "steer"]


def _dice(draw: st.DrawFn, domain: Domain, eps: Fraction) -> Dice:
    return Dice(lambda lo, hi: draw(st.integers(lo, hi)), domain, eps)


@st.composite
def _in_domain(draw: st.DrawFn, domain: Domain, eps: Fraction) -> Instance:
    return draw_small(_dice(draw, domain, eps))[1]


@st.composite
def _constrained(draw: st.DrawFn, cases: st.SearchStrategy[Instance]) -> Instance:
    return with_constraints(draw(cases), _dice(draw, Domain(), Fraction(0)))


@st.composite
def _relations(draw: st.DrawFn, domain: Domain) -> Relation:
    dice = _dice(draw, domain, Fraction(0))
    original = draw_case(dice)[1]
    relation = dice.pick(RELATIONS)(dice, original)
    # A permutation stays inside every domain.
    return RELATIONS[0](dice, original) if domain.objection(relation.changed) else relation


@with_keywords_of(Limits)
def instances(
    *,
    lo: Ends = None,
    hi: Ends = None,
    parameters: int = 1,
    plain: bool = False,
    eps: Number = 0,
    **limits: Any,
) -> st.SearchStrategy[Instance]:
    """Return a strategy for small instances inside a port's domain.

    Parameters
    ----------
    lo, hi, eps
        The port's range of λ and its ε, at which some of the cases are aimed.
    parameters
        How many slopes an item has, from 1 to 5.
    plain
        Whether to make ordinary knapsacks, whose slopes are 0.
    limits
        The domain, as docs/reference/ports.md explains it. By default the numbers are integers,
        and weights are at least 1.

    Raises
    ------
    InputError
        If a keyword is malformed, or they rule out every case.
    """
    return _in_domain(
        Domain.read(plain=plain, lo=lo, hi=hi, parameters=parameters, **limits), tolerance(eps)
    )


def constrained(cases: st.SearchStrategy[Instance] | None = None) -> st.SearchStrategy[Instance]:
    """Return a strategy for instances that have further constraints, and at least one packing.

    The constraints are ≤, ≥ and = rows, long and short, with coefficients of any sign and size.

    Parameters
    ----------
    cases
        The strategy for the items and the capacity. By default it is `instances()`.
    """
    return _constrained(instances() if cases is None else cases)


@with_keywords_of(Limits)
def relations(**limits: Any) -> st.SearchStrategy[Relation]:
    """Return a strategy for pairs of instances whose exact answers determine each other.

    The keywords and errors are those of `instances`, but only the domain's limits.
    """
    return _relations(Domain.read(plain=False, lo=None, hi=None, parameters=1, **limits))


def steer(verdict: Verdict) -> None:
    """Tell hypothesis to look for a worse ratio than this verdict's. Call it once an example."""
    if verdict.worst_ratio is not None and currently_in_test_context():
        target(float(1 - max(verdict.worst_ratio, Fraction(-1))), label="1 - worst ratio")
