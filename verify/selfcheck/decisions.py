"""The ranges of a packing and the best few packings, against enumeration."""

from fractions import Fraction
from itertools import combinations

from refpk.decisions.ranges import ranges
from refpk.errors import InputError
from refpk.methods import solve
from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span, where_reached
from refpk.model.numbers import Line
from verify.cases.dice import Dice
from verify.ports.outcome import QUOTA
from verify.selfcheck.cross_check import require
from verify.selfcheck.oracles.enumeration import by_enumeration
from verify.verdicts.certifier import judge

_MOST_ITEMS = 6


def _packings(instance: Instance) -> dict[Line, tuple[int, ...]]:
    """Return a packing for each line that some packing has."""
    found: dict[Line, tuple[int, ...]] = {}
    for size in range(len(instance.items) + 1):
        for numbers in combinations(range(len(instance.items)), size):
            items = [instance.items[i] for i in numbers]
            if sum(item.weight for item in items) <= instance.capacity:
                found[sum(i.intercept for i in items), sum(i.slopes[0] for i in items)] = numbers
    return found


def _served(line: Line, optimum: list[Line], share: Fraction, span: Span) -> Span:
    for rival in optimum:
        span = where_reached(line, rival, share, span)
    return span


def _fewest(served: list[Span], span: Span) -> int | None:
    """Return how few of the intervals cover the span, or None if all of them do not."""
    ends = [span.lo]
    while len(ends) == 1 or ends[-1] < span.hi:
        reaches = [part.hi for part in served if not part.empty and part.lo <= ends[-1]]
        if not reaches or (max(reaches) <= ends[-1] and span.lo < span.hi):
            return None
        ends.append(max(reaches))
    return len(ends) - 1


def decisions(instance: Instance, d: Dice) -> None:
    instance = Instance(instance.capacity, instance.items[:_MOST_ITEMS])
    lo = Fraction(d.roll(-9, 9), d.roll(1, 3))
    span = d.pick((WHOLE_LINE, Span(lo=lo), Span(hi=lo), Span(lo, lo + d.roll(0, 9))))
    packings, optimum = _packings(instance), by_enumeration(instance) or []

    line, eps = d.pick(list(packings)), d.pick((Fraction(0), d.eps))
    served = _served(line, optimum, 1 - eps, span)
    found = ranges(instance, packings[line], eps, lo=span.lo, hi=span.hi)
    require(found == ([] if served.empty else [served]), "a packing's range is wrong")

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
    fewest = _fewest([_served(line, optimum, higher, span) for line in packings], span)
    require(ratio == 1 or fewest is None or fewest > most, "other packings have a better ratio")
