"""From exact numbers to the floats on an axis."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.model.lines import Span
from refpk.model.numbers import End, Rational
from refpk.model.wording import number


class Ruler(NamedTuple):
    """Brings numbers of any size, however close together, within a float's reach."""

    origin: Fraction
    power: int

    @staticmethod
    def spanning(lo: Rational, hi: Rational) -> "Ruler":
        width = Fraction(hi - lo or 1)
        power = Decimal(width.numerator).adjusted() - Decimal(width.denominator).adjusted()
        far = width * 10**9 < max(lo, -hi)
        return Ruler(Fraction(lo if far else 0), power if abs(power) > 12 else 0)

    def __call__(self, value: Rational) -> float:
        return float((value - self.origin) / Fraction(10) ** self.power)

    def mark(self, axis: Any, name: str, remark: str = "") -> None:
        """Label an axis, and write its amounts in full."""
        name += f" − {number(self.origin)}" if self.origin else ""
        name += f", in units of 1e{self.power}" if self.power else ""
        axis.set_label_text(name + remark, parse_math=False)
        axis.set_major_formatter(lambda tick, _: _amount(tick))


def _amount(tick: float) -> str:
    """Write a number as people do, without the noise in a float's last digits.

    >>> _amount(1.5e7), _amount(-0.1 - 0.2), _amount(2e-5)
    ('15,000,000', '−0.3', '0.00002')
    """
    return f"{Decimal(f'{round(tick, 15) + 0:.14g}'):,f}".replace("-", "−")


def window(places: Iterable[End], span: Span) -> tuple[Fraction, Fraction]:
    """Return the part of a range to show: infinite ends are cut off a little beyond the places."""
    finite = [end for end in (*places, *span) if isinstance(end, Fraction)] or [Fraction(0)]
    margin = (max(finite) - min(finite)) / 5 or Fraction(1)
    around = Span(min(finite) - margin, max(finite) + margin)
    lo, hi = around if span.lo == span.hi else span.within(around)
    return Fraction(lo), Fraction(hi)
