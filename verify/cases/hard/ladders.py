"""The families of hard cases, and how high each goes in a domain."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from refpk.model.instance import Instance
from verify.cases.dice import Dice, DraftCase
from verify.cases.domain import Domain
from verify.cases.family import Family
from verify.cases.fitting import clamped, draft_of
from verify.cases.hard import drawn, knapsacks, lines

Drafts: TypeAlias = Callable[[Dice, int], Iterator[DraftCase]]
"""It yields drafts of a height, the best first."""
Suits: TypeAlias = Callable[[Domain], bool]

_QUICK = 2.0  # A port that cuts its search short has to reach its cap first, which takes a while.
_SIZES_OF_NUMBERS = (10**2, 10**3, 10**4, 10**6, 10**12, 10**24)
_CORES = (6, 30, 140, 600)


def _first_taken(drafts: Drafts, d: Dice, height: int) -> Instance | None:
    """Return the first draft that the domain takes as it is. Fitting one would make it easy."""
    for capacity, rows in drafts(d, height):
        instance = clamped(d.domain, (capacity, rows))
        fitted_capacity, fitted_rows = draft_of(instance)
        if fitted_capacity == capacity and fitted_rows[: len(rows)] == rows:
            return instance
    return None


def _ladder(
    name: str,
    drafts: Drafts,
    fixed: Sequence[int],
    higher: Sequence[int] = (),
    suits: Suits = lambda _: True,
    draws: int = 1,
    least: int = 2,
) -> Family:
    """Only a campaign goes on to the `higher` heights. Nothing below `least` can be built."""

    def heights(domain: Domain, eps: Fraction) -> list[int]:
        """Return the wanted heights that the domain takes, and then the highest that it does."""

        def is_too_high(height: int) -> bool:
            dice = Dice.seeded(f"{name}/{height}", domain, eps)
            return _first_taken(drafts, dice, height) is None

        taken: list[int] = []
        for height in (*fixed, *higher) if suits(domain) else ():
            if is_too_high(height):
                between = range(taken[-1] + 1 if taken else least, height)
                highest = bisect_left(between, True, key=is_too_high)
                return [*taken, *between[:highest][-1:]]
            taken.append(height)
        return taken

    build = partial(_first_taken, drafts)
    return Family(name, build, heights, _QUICK, fixed_up_to=fixed[-1], draws=draws, share=2)


def _narrow(name: str, drafts: Drafts, suits: Suits, draws: int = 1) -> Family:
    """The height of a narrow piece is the size of its numbers."""

    def heights(domain: Domain, _: Fraction) -> list[int]:
        numbers = max(2, 2 * domain.min_items) + 2 * domain.parameters
        room = domain.max_sum and max(1, domain.max_sum // numbers)
        top = min(filter(None, (domain.max_abs, room, _SIZES_OF_NUMBERS[-1])))
        return [*(size for size in _SIZES_OF_NUMBERS if size < top), top] if suits(domain) else []

    return Family(name, partial(_first_taken, drafts), heights, _QUICK, draws=draws)


def _has_range(domain: Domain) -> bool:
    return not domain.pareto and bool(lines.varying_axes(domain))


def _has_cells(domain: Domain) -> bool:
    return not domain.pareto and len(lines.varying_axes(domain)) > 1


def _has_front(domain: Domain) -> bool:
    return domain.pareto


def _crowds(domain: Domain, _: Fraction) -> list[int]:
    return [8, 20, 60] if drawn.has_coarse_pieces(domain) else []


AGAINST_GRIDS = [
    _narrow("narrow-piece", partial(lines.narrow_piece, None), _has_range, draws=6),
    _narrow("narrow-first-piece", partial(lines.narrow_piece, Fraction(0)), _has_range),
    _narrow("narrow-last-piece", partial(lines.narrow_piece, Fraction(1)), _has_range),
    _narrow("small-cell", lines.small_cell, _has_cells, draws=2),
    Family("crowded-range", drawn.crowded_range, _crowds, _QUICK, draws=40),
]
"""For a solver that tries only some λ, such as the ends of the range or the points of a grid."""
AGAINST_FEW_PIECES = [
    _ladder("needed-pieces", lines.needed_pieces, (6, 18, 70, 300), (1100,), _has_range),
    _ladder("deep-dichotomy", lines.deep_dichotomy, (3, 7, 14, 18, 36, 70), (110,), _has_range),
    _ladder(
        "unsupported-points", lines.unsupported_points, (4, 18, 70, 300, 1100), (4200,), _has_front
    ),
    _ladder("doubling-points", lines.doubling_points, (4, 7, 9, 11), (13, 15), _has_front),
]
"""For a solver that stops after so many pieces or points, or at some depth."""
AGAINST_SHORT_SEARCHES = [
    _ladder("far-items-packed", knapsacks.far_items_packed, _CORES, (2600,)),
    _ladder("far-item-dropped", knapsacks.far_item_dropped, _CORES, (2600,)),
    _ladder(
        "far-item-added",
        knapsacks.far_item_added,
        _CORES[2:],
        suits=lambda domain: domain.max_sum is not None,
    ),
    _ladder("many-nodes", knapsacks.many_nodes, (8, 13, 17, 20, 23, 26, 30), (34,)),
    _ladder("light-states", knapsacks.light_states, (2**6, 2**10, 2**13, 2**15, 2**17), (2**19,)),
    _ladder("middle-states", knapsacks.middle_states, (2**6, 2**10, 2**13, 2**15, 2**16), (2**18,)),
    _ladder("heavy-states", knapsacks.heavy_states, (2**6, 2**10, 2**13, 2**15, 2**17)),
    _ladder("one-exact-sum", knapsacks.one_exact_sum, (9, 13, 16, 18, 20), (22,), least=6),
    _ladder(
        "one-needed-state",
        knapsacks.one_needed_state,
        (2**10, 2**17),
        suits=lambda domain: (domain.top or math.inf) <= 2**18,
        draws=8,
        least=200,
    ),
]
"""For a solver with a fixed core, or one that keeps only so many nodes or states."""
HARD = [*AGAINST_GRIDS, *AGAINST_FEW_PIECES, *AGAINST_SHORT_SEARCHES]
