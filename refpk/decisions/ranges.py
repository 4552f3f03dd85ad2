"""`refpk.ranges`: the λ at which a packing is good enough, or at which each item is packed."""

from collections.abc import Iterable
from fractions import Fraction
from typing import overload

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import limited, progress
from refpk.model.arguments import range_for, require_instance, require_one
from refpk.model.bitsets import members
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span, where_reached
from refpk.model.names import Names
from refpk.model.numbers import Number, tolerance
from refpk.model.packings import NotAPacking, Tally
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.model.solver import Solver
from refpk.parametric.exact import exact
from refpk.solvers import solver_for


@overload
def ranges(
    instance: Instance,
    items: None = None,
    eps: Number = 0,
    *,
    lo: Number | None = None,
    hi: Number | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> list[list[Span]]: ...


@overload
def ranges(
    instance: Instance,
    items: str | Iterable[int | str],
    eps: Number = 0,
    *,
    lo: Number | None = None,
    hi: Number | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> list[Span]: ...


def ranges(
    instance: Instance,
    items: str | Iterable[int | str] | None = None,
    eps: Number = 0,
    *,
    lo: Number | None = None,
    hi: Number | None = None,
    kernel: bool = True,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> list[Span] | list[list[Span]]:
    """Return the λ at which a packing earns at least (1 - eps)·p*, or at which each item is packed.

    Parameters
    ----------
    instance, lo, hi, kernel, time_limit, memory_limit
        As for `solve`. The instance must have one parameter.
    items
        A packing, as item numbers or names.
    eps
        The share of the optimum that the packing may lose, such as "2%".

    Returns
    -------
    list
        With `items`, one exact pair (from, to), or none; there may be two if p* changes its sign.
        Without, a list for each item of the pairs on which the exact answer packs it.

    Raises
    ------
    InputError
        If an item is unknown, or the items are no packing.
    LimitError
        At a limit.

    >>> instance = Instance(1, [(1, 3, -1, "safe"), (1, 0, 1, "bold")])
    >>> [str(span) for span in ranges(instance, ["bold"], "50%")]
    ['[1, inf)']
    """
    require_instance(instance)
    asked, span = tolerance(eps), require_one(range_for(instance, lo, hi), "a packing's range")
    if items is None and asked:
        raise InputError(f"{keyword('eps')} needs a packing; name it with {keyword('items')}.")
    with limited(time_limit, memory_limit):
        problem = Problem.of(instance)
        if items is None:
            return ranges_of_items(len(instance.items), exact(problem, asked, span, kernel))
        try:
            packing = Tally(instance).packing(Names(instance).numbers(items))
        except NotAPacking as error:
            raise InputError(f"the packing {error}.") from None
        # p* - ε·|p*| is the lesser of (1 - ε)·p* and (1 + ε)·p*, so either is enough.
        shares = {1 - asked, 1 + asked} if problem.may_lose else {1 - asked}
        solver = solver_for(problem, kernel)
        found = (_served(solver, packing, share, span) for share in shares)
        served = sorted(part for part in found if not part.empty)
    if len(served) == 2 and served[1].lo <= served[0].hi:
        return [Span(served[0].lo, max(part.hi for part in served))]
    return served


def _served(solver: Solver, own: Packing, share: Fraction, span: Span) -> Span:
    """Cut the span by each packing that wins at one of its ends, until none does.

    The packing's margin over share·p* is concave, so what is left is one interval, and all good.
    """
    rivals = 0
    while not span.empty:
        progress("better packings found", rivals := rivals + 1)
        finds = (solver.bound(point, own.at(point) // share) for point in span.corners)
        if (rival := next((f.packing for f in finds if f.packing is not None), None)) is None:
            break
        span = where_reached(own.values, rival.values, share, span)
    return span


def ranges_of_items(count: int, segments: list[Segment]) -> list[list[Span]]:
    """Return, for each of so many items, the stretches on which the segments pack it."""
    found: list[list[Span]] = [[] for _ in range(count)]
    since, before = {}, 0
    for (lo, _), (_, mask) in segments:
        for item in members(mask & ~before):
            since[item] = lo
        for item in members(before & ~mask):
            found[item].append(Span(since.pop(item), lo))
        before = mask
    for item, lo in since.items():
        found[item].append(Span(lo, segments[-1].span.hi))
    return found
