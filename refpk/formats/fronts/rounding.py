"""Values that differ from a packing's only because a program computed or printed them as floats."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from refpk.formats.accounting import remark
from refpk.formats.answers.trace_json import Stated, may_spell_a_double
from refpk.formats.fronts.points import FrontPoint, ListedFront
from refpk.limits import paced
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational, denoised, format_decimal, format_number
from refpk.model.packings import NotAPacking, Tally
from refpk.model.wording import counted

_EXACT_IN_A_DOUBLE = 2**53
_FEWEST_DIGITS = 6
_SPARE_ROUNDINGS = 32  # Enough for a spreadsheet's 15 digits.


def without_noise(front: ListedFront, instance: Instance) -> ListedFront:
    """Move each value to where a packing can be, if only rounding keeps it from there."""
    tally = Tally(instance)
    scale = tally.whole.scale
    moved = [p._replace(line=tuple(denoised(x, scale) for x in p.line)) for p in front.points]
    sizes = (sum(map(abs, column)) for column in tally.whole.columns)
    if scale > 1 or max(sizes) >= _EXACT_IN_A_DOUBLE:  # Else floats add up without error.
        by_packing = [_packed_values(point, tally) for point in paced(front.points)]
    else:
        by_packing = [None] * len(moved)

    points, on_grid, as_packed = [], 0, 0
    for old, new, line in zip(front.points, moved, by_packing):
        points.append(new if line is None else old._replace(line=line))
        on_grid += line is None and new.line != old.line
        as_packed += line not in (None, old.line)
    if on_grid:
        remark(
            f"floating-point noise was removed from {counted(on_grid, 'point')}: each value was "
            f"taken as the nearest multiple of {format_number(Fraction(1, scale))}, as every "
            "packing's is"
        )
    if as_packed:
        remark(
            f"for {counted(as_packed, 'point')} the packing was judged in place of the stated "
            "values, which differ from the packing's only by floating-point rounding"
        )
    return front._replace(points=points)


def _packed_values(point: FrontPoint, tally: Tally) -> Line | None:
    """Return the values of the point's packing, signed as the point is, if it has them nearly."""
    if (items := point.stored_items) is None:
        return None
    with suppress(NotAPacking):
        packing = tally.packing(items)
        true = tally.whole.unscaled(packing.values)
        readings = (true, tuple(-value for value in true))
        if point.line in readings:
            return point.line
        packed = members(packing.mask)
        sums = [sum(abs(column[k]) for k in packed) for column in tally.whole.columns]
        sizes = tally.whole.unscaled(tuple(sums))
        for line in readings:
            if is_rounding_of(point.line, line, sizes, len(packed), tally.whole.scale == 1):
                return line
    return None


def is_rounding_of(
    stated: Line, true: Line, sizes: Sequence[Rational], terms: int, in_integers: bool = True
) -> bool:
    """Say whether adding up doubles, and printing six digits or more, may give the stated values.

    Each true value is a sum of so many `terms`, whose absolute values add up to its size. If the
    instance is `in_integers`, a whole number counts as printed in full.

    >>> true = (Fraction(1, 3),)
    >>> [is_rounding_of((Fraction(x),), true, true, 1) for x in ("0.333333", "0.333", "0.333334")]
    [True, False, False]
    """
    for value, exact, size in zip(stated, true, sizes, strict=True):
        if value == exact:
            continue
        text = format_decimal(value)
        error = Stated.read(text, "a value").error
        last_digit = 10 ** (len(text) - len(text.rstrip("0")))
        if not in_integers and not error and (digits := len(text.lstrip("-"))) >= _FEWEST_DIGITS:
            error = Fraction(min(last_digit, 10 ** (digits - _FEWEST_DIGITS)), 2)
        if not may_spell_a_double(Fraction(value), error or Fraction(last_digit, 2)):
            return False
        error += Fraction(2 * (terms + _SPARE_ROUNDINGS) * size, _EXACT_IN_A_DOUBLE)
        if not -error <= value - exact <= error:
            return False
    return True
