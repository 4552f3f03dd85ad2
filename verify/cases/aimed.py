"""Cases made for a port's own options: its ε, its domain's edge, and its kinds of number."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from refpk.model.instance import Instance
from refpk.model.numbers import Rational
from verify.cases.dice import DraftCase
from verify.cases.domain import Domain, as_subset_sum
from verify.cases.edges import edge_cases
from verify.cases.fitting import clamped

Drafts: TypeAlias = Iterator[tuple[str, DraftCase]]
_MOST_FOR_TABLES, _TABLE_ENTRIES = 128, 2_000_000  # n and n²/ε at which a sound port is quick


def _crumbs(eps: Fraction, count: int, decoy: int) -> DraftCase:
    """One large item and `count` crumbs, which together are just over ε of the optimum.

    The paper's scale ε·φ/n is a little below a crumb. A coarser one rounds every crumb to 0, and
    then takes none, or the decoy that is worth `decoy` crumbs and as heavy as all.
    """
    spare = ((1 - eps) * count - decoy) / eps
    crumb = math.ceil(100 / spare)
    rows = [(1, math.ceil(crumb * spare) - 1, 0)] + [(1, crumb, 0)] * count
    if decoy:
        rows.append((count, decoy * crumb, 0))
    return count + 1, rows


def eps_traps(eps: Fraction, domain: Domain) -> Drafts:
    """Yield instances that cost a scheme more than ε if its scaling is a little off."""
    for size in dict.fromkeys(max(2, min(size, domain.most_items)) for size in (12, 40)):
        yield f"crumbs-{size}", _crumbs(eps, size - 1, 0)
        if (1 - eps) * (size - 2) > 4:
            yield f"crumbs-and-decoy-{size}", _crumbs(eps, size - 2, 3)
    if not domain.ordinary:
        # Just before its scaled profit reaches 1, the last item rounds to 1. Packed for that
        # whole cell, it makes a loss far out. In the second instance φ does not bend at λ = 0.
        large = math.ceil(100 / eps)
        for name, slope in (("rising", 1), ("falling", -1)):
            last = (1, 0, slope)
            yield f"almost-one-{name}", (2, [(1, large, 0), last])
            yield f"almost-one-{name}-blocked", (11, [(10, 4 * large, 0), (2, large, 0), last])


def _table_traps(eps: Fraction, domain: Domain) -> Drafts:
    """Yield instances with the largest scaled profits. Weak items fill them up, to raise n."""
    most = max(3, min(domain.most_items, _MOST_FOR_TABLES, math.isqrt(int(_TABLE_ENTRIES * eps))))
    half = max(4, min(1000, (domain.top or 2000) // 2))
    # φ is about half of p*, so the scaled optimum is nearly 2n/ε.
    rows = [(1, 2, 0), (half, half, 0), (half, half, 0)] + [(2 * half, 1, 0)] * (most - 3)
    yield "longest-table", (2 * half, rows)
    # The best item's scaled profit is n/ε, just beyond a small type's range.
    rows = [(1, 2 * half, 0), (1, max(1, int((1 - eps) * half)), 0)]
    for bits in (7, 8, 15, 16):
        if 2 <= (size := math.ceil(2**bits * eps)) <= most:
            yield f"scaled-beyond-{bits}-bits", (1, rows + [(1, 1, 0)] * (size - 2))


def _lookalikes(domain: Domain) -> Drafts:
    """Yield instances that differ in one respect, for a port that remembers its answers."""
    usual = [(1, 50, 50), (1, 50, 50), (2, 1, 1)]
    yield "lookalike-first", (2, usual)
    yield "lookalike-weights", (2, [(2, 50, 50), (2, 50, 50), (1, 1, 1)])
    yield "lookalike-capacity", (1, usual)
    yield "lookalike-order", (2, usual[::-1])
    yield "lookalike-intercepts", (2, [*usual[:2], (2, 900, 1)])
    if not domain.ordinary:
        yield "lookalike-slopes", (2, [*usual[:2], (2, 1, 900)])


def aimed_cases(eps: Fraction, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Yield what the fixed set adds to the corpus for these options, with names."""
    drafts = list(_lookalikes(domain))
    if eps and not domain.subset_sum:
        drafts += [*eps_traps(eps, domain), *_table_traps(eps, domain)]
    for name, draft in [*drafts, *_along_an_axis(eps, domain)]:
        yield name, clamped(domain, draft)
    if domain.decimals and domain.top and domain.parameters == 1:
        yield from _in_decimals(eps, domain)
    for name, capacity, rows in _kinds_of_number(domain):
        items = [(weight, profit, profit * domain.least_slope) for weight, profit in rows]
        items += [(capacity, 1, domain.least_slope)] * (domain.min_items - len(items))
        instance = Instance(capacity, items)
        yield name, as_subset_sum(instance) if domain.subset_sum else instance


def _along_an_axis(eps: Fraction, domain: Domain) -> Drafts:
    """Yield the edge cases of one parameter, for the last one that may vary."""
    axis = max((k for k, span in enumerate(domain.spans) if span.lo < span.hi), default=0)
    for name, (capacity, rows) in edge_cases(replace(domain, span=domain.spans[axis]), eps).items():
        yield name, (capacity, [(w, a, *[0] * axis, b) for w, a, b in rows])


def _in_decimals(eps: Fraction, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Counted in units of the last decimal place, the same limits allow larger edge cases."""
    per = 10**domain.decimals
    most, total = (limit and limit * per for limit in (domain.max_abs, domain.max_sum))
    finer = replace(domain, max_abs=most, max_sum=total)
    for name, draft in edge_cases(finer, eps).items():
        whole, unit = clamped(finer, draft), Fraction(1, per)
        rows = [(i.weight * unit, i.intercept * unit, i.slopes[0] * unit) for i in whole.items]
        if not domain.objection(instance := Instance(whole.capacity * unit, rows)):
            yield f"{name}-in-decimals", instance


def _kinds_of_number(
    domain: Domain,
) -> Iterator[tuple[str, Rational, list[tuple[Rational, Rational]]]]:
    """Yield a name, a capacity, and weights and profits, for a port that takes such numbers."""
    if domain.zero_weights:
        yield "weightless-first", 4, [(0, 60), (4, 5), (2, 3)]
        yield "weightless-after-a-full-knapsack", 3, [(3, 5), (2, 3), (0, 70)]
        yield "weightless-in-no-room", 0, [(0, 2), (0, 3)]
        yield "weightless-loss", 1, [(0, -90), (1, 2)]
    if domain.decimals:
        step, tenth = Fraction(1, 10**domain.decimals), Fraction(1, 10)
        yield "better-by-a-fraction", 9, [(1, 1 + step), (1, 7), (9, 8 + 2 * step)]
        yield "profits-below-one", 2, [(1, step), (1, 2 * step), (1, 3 * step)]
        yield "tenths-fit-exactly", 3 * tenth, [(tenth, 5), (2 * tenth, 6), (3 * tenth, 2)]
        yield "over-by-a-fraction", 3, [(1 + step, 5), (2, 6)]
