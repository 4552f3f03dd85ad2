"""How much search a case needs. Each measure is a count that does not depend on the machine."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import accumulate, starmap
from typing import TypeAlias

import refpk
from refpk.knapsack.relaxation import Relaxation
from refpk.knapsack.search import Portfolio
from refpk.methods import solve
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span, crossing, upper_envelope, where_reached
from refpk.model.numbers import End
from refpk.model.points import Packing, Point, point_at
from refpk.model.scheme import Knapsack
from verify.cases.domain import Domain
from verify.cases.fitting import draft_of
from verify.cases.hard.lines import varying_axes
from verify.cases.hard.places import simplest_in

Measure: TypeAlias = Callable[[Instance, Domain, Fraction], int]
_MANY = 10**9


def _optima(instance: Instance, domain: Domain) -> Iterator[list[Segment]]:
    """Yield p* along each parameter on which the items differ, with the others held fixed.

    Whatever an answer needs on such a line, it needs on the whole range.
    """
    capacity, rows = draft_of(instance)
    for axis in varying_axes(domain):
        if len({row[2 + axis] for row in rows}) > 1:
            span, place = domain.spans[axis], list(map(simplest_in, domain.spans))
            place[axis] = Fraction(0)
            point = point_at(*place)
            items = [(w, Packing(tuple(x)).at(point), point[0] * x[1 + axis]) for w, *x in rows]
            lines = [(a, b) for _, a, b in items] + [(0, 0)]
            if capacity > 1:
                exact = solve(Instance(capacity, items), lo=span.lo, hi=span.hi, kernel=False)
                lines = [
                    (int(p.intercept or 0), int(p.slopes[0])) for p in exact.pieces if p.slopes
                ]
            yield upper_envelope(map(Packing, lines), span)


def _beats(better: Packing, other: Packing, point: Point, eps: Fraction) -> bool:
    return other.at(point) < (1 - eps) * better.at(point)


def _fewest_pieces(optimum: list[Segment], eps: Fraction) -> int:
    """From the left, take the last piece that is good enough, and keep it for as long as it is."""
    count, here, reached = 0, 0, optimum[0].span.lo
    while here < len(optimum):
        count, own, start = count + 1, here, point_at(reached)
        best = optimum[here].packing
        while own + 1 < len(optimum) and not _beats(best, optimum[own + 1].packing, start, eps):
            own += 1
        line, here = optimum[own].packing.values, own
        while here < len(optimum):
            span, rival = optimum[here]
            if (reached := where_reached(line, rival.values, 1 - eps, span).hi) < span.hi:
                break
            here += 1
    return count


def pieces(instance: Instance, domain: Domain, eps: Fraction) -> int:
    """The fewest of the optimum's pieces that keep the guarantee."""
    return max((_fewest_pieces(optimum, eps) for optimum in _optima(instance, domain)), default=1)


def _depth(lines: list[Packing], eps: Fraction) -> int:
    if len(lines) < 3:
        return 0
    point = crossing(lines[0], lines[-1])
    middle = max(range(1, len(lines) - 1), key=lambda k: lines[k].at(point))
    if not _beats(lines[middle], lines[0], point, eps):
        return 0
    return 1 + max(_depth(lines[: middle + 1], eps), _depth(lines[middle:], eps))


def depth(instance: Instance, domain: Domain, eps: Fraction) -> int:
    """The levels of dichotomic search, from the range's ends, that still gain more than ε."""
    optima = _optima(instance, domain)
    return max((_depth([line for _, line in optimum], eps) for optimum in optima), default=0)


def _steps_to_hit(piece: Span, whole: Span) -> int:
    start, width = Fraction(0), Fraction(1)
    if isinstance(whole.lo, Fraction) and isinstance(whole.hi, Fraction):
        start, width = whole.lo, whole.hi - whole.lo
    return simplest_in(Span(*((end - start) / width for end in piece))).denominator


def _needed_pieces(
    instance: Instance, domain: Domain, eps: Fraction
) -> Iterator[tuple[Span, Span]]:
    """Yield each inner piece without which the guarantee fails, and the range that it lies in."""
    for optimum in _optima(instance, domain):
        whole = Span(optimum[0].span.lo, optimum[-1].span.hi)
        for (_, left), (piece, own), (_, right) in zip(optimum, optimum[1:], optimum[2:]):
            if _beats(own, left, crossing(left, right), eps):
                yield piece, whole


def grid(instance: Instance, domain: Domain, eps: Fraction) -> int:
    """The fewest equal steps across the range, or else across a unit, that hit a needed piece."""
    return max(starmap(_steps_to_hit, _needed_pieces(instance, domain, eps)), default=1)


def narrowest(instance: Instance, domain: Domain, eps: Fraction) -> End:
    """The least width of a needed piece, which is infinite if there is none."""
    widths = (hi - lo for (lo, hi), _ in _needed_pieces(instance, domain, eps))
    return min(widths, default=math.inf)


def points(instance: Instance, _: Domain, eps: Fraction) -> int:
    """The fewest points that cover the front in the first objective and the last."""
    front = sorted((int(p.values[0]), int(p.values[-1])) for p in refpk.pareto_front(instance))
    count = 0
    while front:
        count, (first, last) = count + 1, front.pop()
        while front and front[-1][0] >= first - eps * abs(first):
            last = front.pop()[1]
        while front and last >= front[-1][1] - eps * abs(front[-1][1]):
            front.pop()
    return count


def _by_efficiency(instance: Instance) -> Knapsack:
    """Return the knapsack of the intercepts, with its most efficient item first."""
    capacity, rows = draft_of(instance)
    items = [(weight, profit) for weight, profit, *_ in rows if profit > 0]
    items.sort(key=lambda item: Fraction(-item[1], item[0]))
    return Knapsack([weight for weight, _ in items], [profit for _, profit in items], capacity)


def states(instance: Instance, _: Domain, eps: Fraction) -> int:
    """The longest list of undominated states, with the items taken by efficiency.

    A state is dropped if it cannot gain more than ε on the best one, even if its room is filled at
    the next item's efficiency, or with all items that are left.
    """
    weights, profits, capacity = _by_efficiency(instance)
    top, bottom = (1 / (1 - eps)).as_integer_ratio()
    listed, best, longest, left = {0: 0}, 0, 1, sum(profits)
    for weight, profit, per, price in zip(weights, profits, weights[1:], profits[1:]):
        for load, earned in list(listed.items()):
            if load + weight <= capacity and listed.get(load + weight, 0) < earned + profit:
                listed[load + weight] = earned + profit
        best, left = max(best, *listed.values()), left - profit
        bar, richest, kept = best * top // bottom, -1, {}
        for load in sorted(listed):
            if (earned := listed[load]) > richest:
                richest = earned
                if earned + left > bar and earned + (capacity - load) * price // per > bar:
                    kept[load] = earned
        listed, longest = kept or {0: 0}, max(longest, len(kept))
    return longest


def nodes(instance: Instance, _: Domain, eps: Fraction) -> int:
    """The nodes of depth-first branch and bound, by efficiency and with the same bound."""
    weights, profits, capacity = _by_efficiency(instance)
    left, best = list(accumulate(reversed(profits)))[::-1], 0

    @cache  # Equal subtrees are counted again, but not searched again.
    def below(item: int, room: int, earned: int, known: int) -> int:
        nonlocal best
        best = max(best, earned)
        if item == len(weights):
            return 1
        if (1 - eps) * (earned + min(left[item], room * profits[item] // weights[item])) <= best:
            return 1
        packed = 0
        if weights[item] <= room:
            packed = below(item + 1, room - weights[item], earned + profits[item], best)
        return 1 + packed + below(item + 1, room, earned, best)

    return below(0, capacity, 0, 0)


def core(instance: Instance, _: Domain, eps: Fraction) -> int:
    """The fewest items in a core, centred on the break item, that keeps the guarantee."""
    weights, profits, capacity = _by_efficiency(instance)
    split = sum(load <= capacity for load in accumulate(weights))

    def best_within(distance: int) -> int:
        first, end = max(0, split - distance), split + distance + 1
        part = Knapsack(weights[first:end], profits[first:end], capacity - sum(weights[:first]))
        return sum(profits[:first]) + Portfolio(kernel=False).bound(Relaxation(part)).value

    enough = (1 - eps) * best_within(len(weights))
    distances = range(len(weights) + 1)
    distance = bisect_left(distances, True, key=lambda far: best_within(far) >= enough)
    return min(len(weights), split + distance + 1) - max(0, split - distance)


_WORDING = {
    "pieces": "{} pieces",
    "points": "{} points",
    "grid": "a grid of {} steps",
    "depth": "depth {}",
    "states": "{} states",
    "nodes": "{} nodes",
    "core": "a core of {} items",
}


def in_words(needed: Mapping[str, int]) -> str:
    """List the measures that say anything. A huge count is rounded down to a power of ten.

    >>> in_words({"states": 150_000, "depth": 25, "grid": 3 * 10**12, "nodes": 1})
    'a grid of 10^12 steps, depth 25 and 150,000 states'
    """
    parts = [
        words.format(f"{count:,}" if count < _MANY else f"10^{len(str(count)) - 1}")
        for name, words in _WORDING.items()
        if (count := needed.get(name, 0)) > 1
    ]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
