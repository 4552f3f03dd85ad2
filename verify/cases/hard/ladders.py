"""The ladders of hard cases, and how high each goes in a domain."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from random import Random
from typing import NamedTuple

from refpk.model.instance import Instance
from verify.cases.domain import Domain
from verify.cases.family import DraftCase
from verify.cases.fitting import clamped, draft_of
from verify.cases.hard import drawn, knapsacks, lines, measures
from verify.cases.traps import Dice


def _has_range(domain: Domain) -> bool:
    return not domain.pareto and bool(lines.varying_axes(domain))


def _has_cells(domain: Domain) -> bool:
    return not domain.pareto and len(lines.varying_axes(domain)) > 1


@dataclass(frozen=True)
class Ladder:
    """Cases of one kind, at rising heights. What a height counts is up to `build`."""

    name: str
    build: Callable[[Dice, int], Iterator[DraftCase]]
    measure: measures.Measure
    note: str
    heights: tuple[int, ...]
    higher: tuple[int, ...] = ()
    """The heights that only a campaign goes on to."""
    suits: Callable[[Domain], bool] = lambda _: True
    draws: int = 1
    """How many cases `conform` has at each height. A campaign draws more as it goes."""
    least: int = 2
    """The lowest height that can be built."""


_GRID = "Solves only at some λ, such as the ends of the range or the points of a grid."
_STATES = "Keeps only so many states."
_CORE = "Changes only the items near the break item."
_POINTS = "Finds only the supported points, or keeps only so many."
_SIZES = (10**2, 10**3, 10**4, 10**6, 10**12, 10**24)
_CORES = (6, 30, 140, 600)
_FEW = 20


def _narrow(name: str, share: Fraction | None, draws: int) -> Ladder:
    build = partial(lines.narrow_piece, share)
    return Ladder(name, build, measures.grid, _GRID, _SIZES, suits=_has_range, draws=draws)


_ALL = (
    _narrow("narrow-piece", None, 6),
    _narrow("narrow-first-piece", Fraction(0), 1),
    _narrow("narrow-last-piece", Fraction(1), 1),
    Ladder("small-cell", lines.small_cell, measures.grid, _GRID, _SIZES, suits=_has_cells, draws=2),
    Ladder(
        "crowded-range",
        drawn.crowded_range,
        measures.grid,
        _GRID,
        heights=(8, 20, 60),
        suits=drawn.has_coarse_pieces,
        draws=4,
    ),
    Ladder(
        "needed-pieces",
        lines.needed_pieces,
        measures.pieces,
        "Stops after so many pieces.",
        heights=(6, 18, 70, 300),
        higher=(1100,),
        suits=_has_range,
    ),
    Ladder(
        "deep-dichotomy",
        lines.deep_dichotomy,
        measures.depth,
        "Stops splitting the range at some depth.",
        heights=(3, 7, 14, 18, 36, 70),
        higher=(110,),
        suits=_has_range,
    ),
    Ladder(
        "unsupported-points",
        lines.unsupported_points,
        measures.points,
        _POINTS,
        heights=(4, 18, 70, 300, 1100),
        higher=(4200,),
        suits=lambda domain: domain.pareto,
    ),
    Ladder(
        "doubling-points",
        lines.doubling_points,
        measures.points,
        _POINTS,
        heights=(4, 7, 9, 11),
        higher=(13, 15),
        suits=lambda domain: domain.pareto,
    ),
    Ladder("far-items-packed", knapsacks.far_items_packed, measures.core, _CORE, _CORES, (2600,)),
    Ladder("far-item-dropped", knapsacks.far_item_dropped, measures.core, _CORE, _CORES, (2600,)),
    Ladder(
        "far-item-added",
        knapsacks.far_item_added,
        measures.core,
        _CORE,
        _CORES[2:],
        suits=lambda domain: domain.max_sum is not None,
    ),
    Ladder(
        "many-nodes",
        knapsacks.many_nodes,
        measures.nodes,
        "Gives up after so many nodes.",
        heights=(8, 13, 17, 20, 23, 26, 30),
        higher=(34,),
    ),
    Ladder(
        "light-states",
        knapsacks.light_states,
        measures.states,
        _STATES,
        heights=(2**6, 2**10, 2**13, 2**15, 2**17),
        higher=(2**19,),
    ),
    Ladder(
        "middle-states",
        knapsacks.middle_states,
        measures.states,
        _STATES,
        heights=(2**6, 2**10, 2**13, 2**15, 2**16),
        higher=(2**18,),
    ),
    Ladder(
        "heavy-states",
        knapsacks.heavy_states,
        measures.states,
        _STATES,
        heights=(2**6, 2**10, 2**13, 2**15, 2**17),
    ),
    Ladder(
        "one-exact-sum",
        knapsacks.one_exact_sum,
        measures.states,
        _STATES,
        heights=(9, 13, 16, 18, 20),
        higher=(22,),
        least=6,
    ),
    Ladder(
        "one-needed-state",
        knapsacks.one_needed_state,
        measures.states,
        _STATES,
        heights=(2**10, 2**17),
        suits=lambda domain: (domain.top or math.inf) <= 2**18,
        draws=8,
        least=200,
    ),
)
LADDERS = {ladder.name: ladder for ladder in _ALL}


class Rung(NamedTuple):
    """One case of a ladder."""

    ladder: str
    height: int
    draw: int = 1

    def __str__(self) -> str:
        return f"{self.ladder}-{self.height}" + (f"-{self.draw}" if self.draw > 1 else "")


def hard_case(domain: Domain, eps: Fraction, rung: Rung, seed: str = "") -> Instance | None:
    """Return the first draft that the domain takes as it is. Fitting one would make it easy."""
    ladder = LADDERS[rung.ladder]
    dice = Dice(Random(f"{seed}/{rung}").randint, domain, eps)
    for capacity, rows in ladder.build(dice, rung.height):
        instance = clamped(domain, (capacity, rows))
        fitted_capacity, fitted_rows = draft_of(instance)
        if fitted_capacity == capacity and fitted_rows[: len(rows)] == rows:
            return Instance(capacity, instance.items, ladder.note)
    return None


def _heights(ladder: Ladder, domain: Domain, eps: Fraction, wanted: tuple[int, ...]) -> list[int]:
    """Return the wanted heights that the domain takes, and then the highest that it does."""

    def is_too_high(height: int) -> bool:
        return hard_case(domain, eps, Rung(ladder.name, height)) is None

    if ladder.build is drawn.crowded_range:  # It fits its cases to the domain itself.
        return list(wanted)
    if ladder.measure is measures.grid:  # Their height is the size of their numbers.
        numbers = max(2, 2 * domain.min_items) + 2 * domain.parameters
        room = domain.max_sum and max(1, domain.max_sum // numbers)
        top = min(filter(None, (domain.max_abs, room, wanted[-1])))
        return [*(height for height in wanted if height < top), top]
    taken: list[int] = []
    for height in wanted:
        if is_too_high(height):
            between = range(taken[-1] + 1 if taken else ladder.least, height)
            highest = bisect_left(between, True, key=is_too_high)
            return [*taken, *between[:highest][-1:]]
        taken.append(height)
    return taken


@lru_cache(maxsize=8)
def rungs(domain: Domain, eps: Fraction, in_campaign: bool = False) -> list[Rung]:
    """Return the rungs of all ladders that suit the domain: each one's lowest, then its next."""
    found = []
    for ladder in LADDERS.values():
        if ladder.suits(domain):
            wanted = ladder.heights + (ladder.higher if in_campaign else ())
            for level, height in enumerate(_heights(ladder, domain, eps, wanted)):
                draws = range(1, 2 if in_campaign else ladder.draws + 1)
                found += [(level, Rung(ladder.name, height, draw)) for draw in draws]
    return [rung for _, rung in sorted(found, key=lambda entry: entry[0])]


def small_hard_cases(domain: Domain, eps: Fraction) -> Iterator[Instance]:
    """Yield the rungs that need no timeout: they have few items, and are easy at each single λ."""
    searches = (measures.states, measures.nodes, measures.core)
    for rung in rungs(domain, eps):
        if LADDERS[rung.ladder].measure not in searches:
            case = hard_case(domain, eps, rung)
            if case is not None and len(case.items) <= max(_FEW, domain.min_items):
                yield case
