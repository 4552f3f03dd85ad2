"""The guarantee: a profit of at least p* - ε·|p*|.

That is (1 - ε)·p* where p* ≥ 0. Where profits are negated costs, it is 1 + ε times the least cost.
"""

from fractions import Fraction

from refpk.model.numbers import Rational


def share_of(best: Rational, eps: Fraction) -> Fraction:
    """Return the factor by which an optimum of this sign gives the profit that is enough."""
    return 1 - eps if best >= 0 else 1 + eps


def least_needed(best: Rational, eps: Fraction) -> Fraction:
    """Return the least profit that keeps the guarantee against the optimum `best`."""
    return share_of(best, eps) * best


def most_allowed(earned: Rational, eps: Fraction) -> int:
    """Return the greatest whole optimum against which a profit keeps the guarantee.

    >>> most_allowed(90, Fraction(1, 10)), most_allowed(-110, Fraction(1, 10))
    (100, -100)
    """
    lost, whole = eps.as_integer_ratio()
    return earned * whole // (whole - lost if earned >= 0 else whole + lost)


def ratio_to(best: Rational, earned: Rational) -> Fraction:
    """Return 1 - ε for the least ε that a profit keeps against an optimum other than 0."""
    return 1 - Fraction(best - earned) / abs(Fraction(best))
