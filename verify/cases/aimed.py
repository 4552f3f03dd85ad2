"""Cases made for a port's own options: its ε, its domain's edge, and its kinds of number."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle
from random import Random

from refpk.model.instance import Instance
from verify.cases.domain import Domain, as_subset_sum
from verify.cases.edges import edge_cases
from verify.cases.family import DraftCase, FixedCase
from verify.cases.fitting import clamped
from verify.cases.several import fixed_cases
from verify.cases.subset_sums import SUBSET_TRAPS
from verify.cases.traps import Dice

_SUBSET_SUMS = 40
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


def eps_traps(eps: Fraction, domain: Domain) -> Iterator[FixedCase]:
    """Yield instances that cost a scheme more than ε if its scaling is a little off."""
    note = "Scales a little too coarsely for this ε."
    for size in dict.fromkeys(max(2, min(size, domain.most_items)) for size in (12, 40)):
        yield FixedCase(f"crumbs-{size}", note, _crumbs(eps, size - 1, 0))
        if (1 - eps) * (size - 2) > 4:
            yield FixedCase(f"crumbs-and-decoy-{size}", note, _crumbs(eps, size - 2, 3))
    if not domain.ordinary:
        # Just before its scaled profit reaches 1, the last item rounds to 1. Packed for that
        # whole cell, it makes a loss far out. In the second instance φ does not bend at λ = 0.
        note, large = "Rounds a scaled profit up or to nearest, not down.", math.ceil(100 / eps)
        for name, slope in (("rising", 1), ("falling", -1)):
            last = (1, 0, slope)
            yield FixedCase(f"almost-one-{name}", note, (2, [(1, large, 0), last]))
            rows = [(10, 4 * large, 0), (2, large, 0), last]
            yield FixedCase(f"almost-one-{name}-blocked", note, (11, rows))


def _table_traps(eps: Fraction, domain: Domain) -> Iterator[FixedCase]:
    """Yield instances with the largest scaled profits. Weak items fill them up, to raise n."""
    most = max(3, min(domain.most_items, _MOST_FOR_TABLES, math.isqrt(int(_TABLE_ENTRIES * eps))))
    half = max(4, min(1000, (domain.top or 2000) // 2))
    # φ is about half of p*, so the scaled optimum is nearly 2n/ε.
    rows = [(1, 2, 0), (half, half, 0), (half, half, 0)] + [(2 * half, 1, 0)] * (most - 3)
    yield FixedCase("longest-table", "Keeps too short a table over profits.", (2 * half, rows))
    # The best item's scaled profit is n/ε, just beyond a small type's range.
    rows = [(1, 2 * half, 0), (1, max(1, int((1 - eps) * half)), 0)]
    for bits in (7, 8, 15, 16):
        if 2 <= (size := math.ceil(2**bits * eps)) <= most:
            note = f"Keeps a scaled profit in {bits} bits."
            yield FixedCase(
                f"scaled-beyond-{bits}-bits", note, (1, rows + [(1, 1, 0)] * (size - 2))
            )


def _lookalikes(domain: Domain) -> Iterator[FixedCase]:
    """Yield an instance, and others that differ from it in one respect and need another answer."""
    note = "Remembers answers under a key that leaves out part of the request."
    usual = [(1, 50, 50), (1, 50, 50), (2, 1, 1)]
    drafts = {
        "first": (2, usual),
        "weights": (2, [(2, 50, 50), (2, 50, 50), (1, 1, 1)]),
        "capacity": (1, usual),
        "order": (2, usual[::-1]),
        "intercepts": (2, [*usual[:2], (2, 900, 1)]),
    }
    if not domain.ordinary:
        drafts["slopes"] = (2, [*usual[:2], (2, 1, 900)])
    for name, draft in drafts.items():
        yield FixedCase(f"lookalike-{name}", note, draft)


def aimed_cases(eps: Fraction, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Yield what `conform` adds to the corpus for these options, with names and notes."""
    fixed = list(_lookalikes(domain))
    if eps and not domain.subset_sum:
        fixed += [*eps_traps(eps, domain), *_table_traps(eps, domain)]
    if domain.parameters > 1:
        fixed += fixed_cases(domain, eps)
    for name, note, draft in [*fixed, *_along_an_axis(eps, domain)]:
        instance = clamped(domain, draft)
        yield name, Instance(instance.capacity, instance.items, note)
    if domain.decimals and domain.top and domain.parameters == 1:
        yield from _in_decimals(eps, domain)
    if domain.subset_sum:
        yield from _subset_sums(eps, domain)
    for name, instance in _kinds_of_number(domain):
        yield name, as_subset_sum(instance) if domain.subset_sum else instance


def _along_an_axis(eps: Fraction, domain: Domain) -> Iterator[FixedCase]:
    """Yield the edge cases of one parameter, for the last one that may vary."""
    axis = max((k for k, span in enumerate(domain.spans) if span.lo < span.hi), default=0)
    for name, note, (capacity, rows) in edge_cases(replace(domain, span=domain.spans[axis]), eps):
        yield FixedCase(name, note, (capacity, [(w, a, *[0] * axis, b) for w, a, b in rows]))


def _in_decimals(eps: Fraction, domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Counted in units of the last decimal place, the same limits allow larger edge cases."""
    per = 10**domain.decimals
    most, total = (limit and limit * per for limit in (domain.max_abs, domain.max_sum))
    finer = replace(domain, max_abs=most, max_sum=total)
    for name, note, draft in edge_cases(finer, eps):
        whole, unit = clamped(finer, draft), Fraction(1, per)
        rows = [(i.weight * unit, i.intercept * unit, i.slopes[0] * unit) for i in whole.items]
        if not domain.objection(instance := Instance(whole.capacity * unit, rows, note)):
            yield f"{name}-in-decimals", instance


def _subset_sums(eps: Fraction, domain: Domain) -> Iterator[tuple[str, Instance]]:
    for number, trap in zip(range(_SUBSET_SUMS), cycle(SUBSET_TRAPS)):
        draft = trap.build(Dice(Random(number).randint, domain, eps))
        yield f"{trap.name}-{number}", clamped(domain, draft)


def _kinds_of_number(domain: Domain) -> Iterator[tuple[str, Instance]]:
    """Yield cases with weights of 0 and with decimal places, for a port that takes them."""

    def case(
        name: str, note: str, capacity: object, *rows: tuple[object, object]
    ) -> tuple[str, Instance]:
        items = [(str(w), str(p), str(p) if domain.least_slope else "0") for w, p in rows]
        items += [(str(capacity), "1", str(domain.least_slope))] * (domain.min_items - len(items))
        return name, Instance(str(capacity), items, note)

    if domain.zero_weights:
        note = "Divides by a weight, or leaves out an item of weight 0."
        yield case("weightless-first", note, 4, (0, 60), (4, 5), (2, 3))
        yield case("weightless-after-a-full-knapsack", note, 3, (3, 5), (2, 3), (0, 70))
        yield case("weightless-in-no-room", note, 0, (0, 2), (0, 3))
        yield case("weightless-loss", "Packs whatever weighs nothing.", 1, (0, -90), (1, 2))
    if domain.decimals:
        step, note = Fraction(1, 10**domain.decimals), "Takes profits for whole numbers."
        yield case("better-by-a-fraction", note, 9, (1, 1 + step), (1, 7), (9, 8 + 2 * step))
        yield case("profits-below-one", note, 2, (1, step), (1, 2 * step), (1, 3 * step))
        note = "Adds decimal weights in floating point, or rounds them."
        yield case("tenths-fit-exactly", note, "0.3", ("0.1", 5), ("0.2", 6), ("0.3", 2))
        yield case("over-by-a-fraction", note, 3, (1 + step, 5), (2, 6))
