"""Find a packing that earns enough at two λ at once.

Such a packing earns the same mixture of the two thresholds at every λ between. The LP at one of
those bounds it, and gives each item a cost for being treated otherwise than there. What is left is
a list of states with two profits, whose costs stay within the LP's gap.
"""

from bisect import bisect_left, bisect_right
from typing import NamedTuple, TypeAlias

from refpk.knapsack.relaxation import Relaxation
from refpk.limits import paced, reserve
from refpk.model.bitsets import members
from refpk.model.lines import crossing
from refpk.model.points import Packing, Point
from refpk.model.problem import Problem

_MOST_MIXTURES = 30

State: TypeAlias = tuple[int, int, int, int, int]
"""(weight, -profit at the left, -profit at the right, cost, a bit for each item changed)."""


class Threshold(NamedTuple):
    """A packing that earns `enough` at the point will do. One that earns `sure` is not missed."""

    point: Point
    enough: int
    sure: int


def _turn(one: Point, other: Point) -> int:
    """Return a number that is positive if `other` lies to the right of `one`."""
    return one[0] * other[1] - one[1] * other[0]


class _Mixture:
    """The LP at a point between the two thresholds."""

    def __init__(self, problem: Problem, point: Point, left: Point, right: Point) -> None:
        self.point = point
        self.lp = lp = Relaxation(problem.knapsack(point))
        self._shares = _turn(point, right), _turn(left, point), _turn(left, right)
        whole = lp.order[: lp.split]
        a, b = (sum(column[k] for k in whole) for column in (problem.intercepts, problem.slopes))
        for k in lp.order[lp.split : lp.split + 1]:
            a += problem.intercepts[k] * lp.room // lp.per
            b += problem.slopes[k] * lp.room // lp.per
        self.line = Packing((a, b))
        """Roughly the line of the LP's solution. It only steers the choice of the point."""

    def gap(self, at_left: int, at_right: int) -> int:
        """Return what the changes of a packing with these two profits may cost, times `lp.per`."""
        of_left, of_right, whole = self._shares
        return self.lp.gap(-(-(of_left * at_left + of_right * at_right) // whole))


def _tightest(problem: Problem, left: Threshold, right: Threshold) -> _Mixture:
    """Move toward the point where the LP's solution just earns enough at the left."""

    def mixture(point: Point) -> _Mixture:
        return _Mixture(problem, point, left.point, right.point)

    def is_rich(tried: _Mixture) -> bool:
        return tried.line.at(left.point) >= left.sure

    best = poor = mixture(right.point)
    if is_rich(poor):
        return best
    rich = mixture(left.point)
    for _ in range(_MOST_MIXTURES):
        if best.gap(left.sure, right.sure) < 0 or rich.line.slope >= poor.line.slope:
            break
        point = crossing(rich.line, poor.line)
        if _turn(rich.point, point) <= 0 or _turn(point, poor.point) <= 0:
            break
        best = mixture(point)
        rich, poor = (best, poor) if is_rich(best) else (rich, best)
    return best


def best_at_right(problem: Problem, left: Threshold, right: Threshold) -> Packing | None:
    """Return a packing that earns enough at both points, and nearly the most at the right one.

    None means that no packing earns what is `sure` at both.
    """
    if _turn(left.point, right.point) == 0:  # Opposite infinities: no line rises toward both.
        return None
    mixture = _tightest(problem, left, right)
    lp, gap = mixture.lp, mixture.gap(left.sure, right.sure)
    whole, slack = set(lp.order[: lp.split]), right.sure - right.enough
    at_left, at_right = problem.profits(left.point), problem.profits(right.point)
    costs = [abs(p * lp.per - w * lp.price) for w, p in zip(problem.weights, lp.knapsack.profits)]
    order = sorted((k for k, cost in enumerate(costs) if cost <= gap), key=costs.__getitem__)

    start = problem.packing(list(whole))
    new = [(problem.capacity - lp.room, -start.at(left.point), -start.at(right.point), 0, 0)]
    states: list[State] = []
    best, needed = None, right.enough
    for step in range(len(order) + 1):
        for weight, lacks_left, lacks_right, _, changed in new:
            if weight <= problem.capacity and -lacks_left >= left.enough and -lacks_right >= needed:
                best, needed = changed, 1 - lacks_right
                gap = mixture.gap(left.sure, needed + slack)
        if step == len(order):
            break
        # Each state has been looked at, so it is kept only if it can afford one more change.
        item, budget = order[step], gap - costs[order[step]]
        if not (states := _unbeaten([s for s in paced(states + new) if s[3] <= budget])):
            break
        sign = -1 if item in whole else 1
        heavier, left_gain, right_gain = (
            sign * c[item] for c in (problem.weights, at_left, at_right)
        )
        reserve(len(states) * 700)
        new = [
            (w + heavier, p - left_gain, q - right_gain, cost + costs[item], changed | 1 << step)
            for w, p, q, cost, changed in paced(states)
        ]
    if best is None:
        return None
    return problem.packing(list(whole.symmetric_difference(order[k] for k in members(best))))


def _unbeaten(states: list[State]) -> list[State]:
    """Drop each state that another beats in weight and in both profits."""
    states.sort()
    kept = []
    # The best pairs of the lighter states: negated left profits rise, and right ones fall.
    lefts: list[int] = []
    rights: list[int] = []
    for state in paced(states):
        _, left, right, _, _ = state
        place = bisect_right(lefts, left)
        if place and rights[place - 1] <= right:
            continue
        kept.append(state)
        first, last = bisect_left(lefts, left), place
        while last < len(rights) and rights[last] >= right:
            last += 1
        lefts[first:last], rights[first:last] = [left], [right]
    return kept
