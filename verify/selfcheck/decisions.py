"""The ranges of a packing and the best few packings, against enumeration."""

from fractions import Fraction

from refpk.decisions.ranges import ranges
from refpk.errors import InputError
from refpk.methods import solve
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span
from verify.cases.constraints import cut_down
from verify.cases.dice import Dice
from verify.ports.outcome import QUOTA
from verify.selfcheck.cross_check import fewest_covering, require, served_by
from verify.selfcheck.oracles.enumeration import MAX_PACKINGS, by_enumeration
from verify.selfcheck.oracles.packings import all_packings
from verify.verdicts.certifier import judge

_MOST_ITEMS = 6


def decisions(instance: Instance, d: Dice) -> None:
    instance = cut_down(instance, _MOST_ITEMS, d)
    lo = Fraction(d.roll(-9, 9), d.roll(1, 3))
    span = d.pick((WHOLE_LINE, Span(lo=lo), Span(hi=lo), Span(lo, lo + d.roll(0, 9))))
    packings, optimum = (
        all_packings(instance, 1, MAX_PACKINGS) or {},
        by_enumeration(instance) or [],
    )

    line, eps = d.pick(list(packings)), d.pick((Fraction(0), d.eps))
    found = ranges(instance, members(packings[line]), eps, lo=span.lo, hi=span.hi)
    require(found == served_by(line, optimum, eps, span), "a packing's range is wrong")

    most, ratio = d.roll(1, 3), Fraction(0)
    try:
        answer = solve(instance, lo=span.lo, hi=span.hi, max_pieces=most)
    except InputError:
        pass  # It says that no positive share is possible, which is tested below.
    else:
        ratio = 1 - (answer.eps or Fraction(0))
        verdict = judge(instance, answer, 1 - ratio, span, QUOTA)
        require(verdict and verdict.worst_ratio == ratio, "the best few have another ratio")
        require(len(answer.pieces) <= most and answer.eps_at_least == answer.eps, "they are open")
    # No two ratios of these lines are as close as this.
    size = sum(len(str(x)) for line in packings for x in line) // len(packings) + 10
    higher = ratio + Fraction(1, 10 ** (12 * size))
    served = [part for line in packings for part in served_by(line, optimum, 1 - higher, span)]
    fewest = fewest_covering(served, span)
    require(ratio == 1 or fewest is None or fewest > most, "other packings have a better ratio")
