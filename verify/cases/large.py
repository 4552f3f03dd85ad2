"""Families of any size, aimed at what breaks only when a case is large, and their order."""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from random import Random
from typing import NamedTuple, TypeAlias

from refpk.families import PISINGER, generate
from refpk.model.instance import Instance
from verify.cases.domain import Domain
from verify.cases.edges import large_products
from verify.cases.family import DraftCase, Family
from verify.cases.fitting import clamped, draft_of, varied
from verify.cases.several import many_cells
from verify.cases.traps import Dice, tangents

Scalable: TypeAlias = Family[Callable[[Dice, int], DraftCase]]
"""A family that drafts a case of any given number of items."""
SIZES = (70, 300, 1100, 4200, 17_000, 66_000)
"""The sizes of a climb. Each lies just above a power of two, and is about four times the last."""
_ROUND = (*(2**k for k in range(7, 17)), 500, 1000, 2000, 5000, 10_000, 50_000, 100_000)
_WORDS = (2**31, 2**32, 2**53, 2**63, 2**64)
_MOST_SLOPED = 2000  # An answer lists about n² items, so larger cases have slopes of 0.
EASIEST, PRODUCTS = "deciding-last", "largest-products"
_CELLS, _ITEMS_FOR_CELLS = "many-cells", 60
_SERIES, _BLOCK = 12, 13
"""After the climbs, each block of cases begins with a series: the same items of a hard class, with
different capacities, as in Pisinger's tests. Making the items takes longer than judging them."""
_USUAL_SIZE = 10_001
_LARGEST_ROUND = 5001  # The first climb tries the easiest family at each round size up to this.


def _deciding_last(filler: int, d: Dice, size: int) -> DraftCase:
    """Three items decide, and stand last. Without the very last, no ε forgives the loss."""
    if d.domain.subset_sum:
        return _deciding_sum(d, size)
    tilt = 0 if d.eps else 1
    last = [(1, d.roll(2, 9), tilt * d.around(3)) for _ in range(2)]
    last.append((1, math.ceil(20 / (1 - d.eps)), tilt))
    return 3, ([(3, filler, 0)] * size + last)[-size:]


def _deciding_sum(d: Dice, size: int) -> DraftCase:
    """The last item fills the knapsack. The others exclude each other, or are too light."""
    if d.eps < Fraction(2, 5):
        return 9, [(5, 5, 0)] * (size - 1) + [(9, 9, 0)]
    last = math.ceil(size / (1 - d.eps))
    return last, [(1, 1, 0)] * (size - 1) + [(last, last, 0)]


def _most_packed(d: Dice, size: int) -> DraftCase:
    """All but a few items are packed; the later ones are worth more."""
    return max(1, size - d.roll(0, 3)), [(1, 1 + 4 * k // size, 0) for k in range(size)]


def _share(d: Dice, size: int, word: int) -> int:
    """Return how large `size` numbers must be for their sum to pass the word by a little."""
    return min(word * d.roll(11, 15) // (10 * size) + 1, d.domain.top or word)


def _profit_sums(word: int, d: Dice, size: int) -> DraftCase:
    packed = max(1, size - d.pick((1, size // 8)))
    each = _share(d, packed, word)
    return packed, [(1, each - d.roll(0, 3), 0) for _ in range(size)]


def _weight_sums(word: int, d: Dice, size: int) -> DraftCase:
    """The weights' sum passes the word. One unit of capacity decides about the last item."""
    each = (_share(d, size, word) - 1) | 1
    packed = min(d.pick((size // 2, size - 3)), (d.domain.top or each * size) // each)
    rows = [(each, 2, 0)] * (size - 1) + [(1, 1, 0)]
    return packed * each, rows


def _many_pieces(d: Dice, size: int) -> DraftCase:
    """One item fits, and each is the best somewhere; at ε > 0, as many as the numbers allow."""
    lines = tangents(size, 1, 0, 0)
    if d.eps and not d.domain.nonnegative:
        ratio, top = math.ceil(3 / (1 - d.eps)), d.domain.top or 10**40
        far_apart = [(-(ratio ** (2 * k)), ratio**k) for k in range(64) if ratio ** (2 * k) <= top]
        lines = ([(0, 0)] * size + far_apart)[-size:]
    return 1, [(1, a, b) for a, b in lines]


def _of_class(family: str, d: Dice, size: int) -> DraftCase:
    top = min(d.pick((100, 1000, 1000, 1000)), d.domain.top or 1000)
    capacity, rows = draft_of(generate(family, size, d.roll(0, 10**9), range=top))
    sloped = not d.eps and size <= _MOST_SLOPED and d.roll(0, 1)
    return capacity // d.pick((1, 1, 10)), [(w, a, b if sloped else 0) for w, a, b in rows]


def _beyond_words(name: str, build: Callable[..., DraftCase]) -> Iterator[Scalable]:
    """Yield a family for each machine word. That of the smallest suits every domain."""
    for word in _WORDS:
        least = 0 if word == _WORDS[0] else word
        yield Family(f"{name}-{word.bit_length() - 1}", partial(build, word), sum_reaches=least)


_ALL: list[Scalable] = [
    Family(EASIEST, partial(_deciding_last, 0)),
    Family("deciding-last-among-weak", partial(_deciding_last, 1)),
    Family("most-packed", _most_packed),
    *_beyond_words("profit-sums", _profit_sums),
    *_beyond_words("weight-sums", _weight_sums),
    Family("piece-per-item", _many_pieces, needs_slopes=True),
    Family(PRODUCTS, large_products, needs_slopes=True, at_the_edge=True),
    Family(_CELLS, many_cells, needs_several=True),
]
for _name in (*PISINGER, "signed"):
    _ALL.append(Family(f"large-{_name}", partial(_of_class, _name), is_hard=True))
FAMILIES = {family.name: family for family in _ALL}
_CLASSES = [family.name for family in _ALL if family.is_hard]
_EASY = [family.name for family in _ALL if not family.is_hard]


class Planned(NamedTuple):
    family: str
    size: int
    patient: bool = False
    """True on the second climb, which gives the port its whole timeout on sizes that it claims."""
    claimed: bool = False
    """True for the one case that is so easy that a timeout at the claimed size is a failure."""
    series: str | None = None
    """The seed of the items, if the case shares them with its neighbours."""
    rest: int = 0
    """How many cases of its series follow."""


def has_large_cases(domain: Domain) -> bool:
    return domain.most_items > SIZES[0]


def _sizes(domain: Domain) -> list[int]:
    top = domain.most_items
    return [size for size in SIZES if domain.min_items <= size < top] + [top]


def _round_sizes(above: int, most: int) -> list[int]:
    """Return the powers of two and the round numbers in a range, each with its two neighbours."""
    sizes = (edge + k for edge in sorted(_ROUND) for k in (-1, 0, 1))
    return [size for size in sizes if above < size <= most]


def _size_by_size(domain: Domain, families: list[str]) -> Iterator[Planned]:
    if not has_large_cases(domain):
        return
    suitable = [family for family in families if FAMILIES[family].suits(domain)]
    for below, size in pairwise([domain.min_items - 1, *_sizes(domain)]):
        for family in suitable:
            sizes = _round_sizes(below, min(size, _LARGEST_ROUND)) if family == EASIEST else [size]
            yield from (Planned(family, size) for size in sizes)


def climb(domain: Domain, families: list[str]) -> Iterator[Planned]:
    """Yield the easiest family at once at the claimed size, or at every size; then the others."""
    if domain.max_items:
        yield Planned(EASIEST, domain.most_items, claimed=True)
    else:
        yield from (Planned(EASIEST, size) for size in _sizes(domain))
    if FAMILIES[_CELLS].suits(domain):
        yield Planned(_CELLS, min(domain.most_items, max(domain.min_items, _ITEMS_FOR_CELLS)))
    yield from _size_by_size(domain, families)


@lru_cache(maxsize=8)
def climbs(domain: Domain) -> list[Planned]:
    """Return a campaign's first large cases, by which each family finds its size.

    The easy families come first, and climb again with patience if a size is claimed.
    """
    usual = ["large-uncorrelated", "large-strongly-correlated"]
    planned = list(climb(domain, [*_EASY, *usual]))
    if domain.max_items:
        again = [family for family in _EASY if family not in (EASIEST, PRODUCTS)]
        planned += [case._replace(patient=True) for case in _size_by_size(domain, again)]
    return planned + list(_size_by_size(domain, [f for f in _CLASSES if f not in usual]))


def _size_of_series(rng: Random, sizes: list[int]) -> int:
    """Favour the sizes at which a solver's last resorts set in, but a case is still cheap."""
    usual = [size for size in sizes if size <= _USUAL_SIZE]
    if usual and rng.randrange(4):
        return max(rng.choices(usual, k=3))
    return rng.choice(sizes)


def planned_at(
    seed: int, domain: Domain, number: int, reached: Mapping[str, int]
) -> Planned | None:
    """Return a campaign's large case of this number, unless the domain has no more.

    After the climbs, most cases are of a hard class, where faults are rare and every new
    instance is another chance. The classes take turns, so that none is left out by bad luck.
    A class keeps to the size that it has `reached`.
    """
    if number < len(first := climbs(domain)):
        return first[number]
    if not has_large_cases(domain):
        return None
    sizes = [*_round_sizes(domain.min_items - 1, domain.most_items), domain.most_items]
    if domain.min_items <= SIZES[0]:
        sizes.append(SIZES[0])
    block, place = divmod(number - len(first), _BLOCK)
    if place < _SERIES:
        family, series = _CLASSES[block % len(_CLASSES)], f"{seed}/series/{block}"
        allowed = [size for size in sizes if size <= reached.get(family, 0)] or [min(sizes)]
        size = _size_of_series(Random(series), allowed)
        return Planned(family, size, series=series, rest=_SERIES - 1 - place)
    rng = Random(f"{seed}/plan/{number}")
    easy = [family for family in _EASY if FAMILIES[family].suits(domain)] + [EASIEST] * 6
    return Planned(rng.choice(easy), min(rng.choices(sizes, k=2)))


@lru_cache(maxsize=1)
def _of_series(domain: Domain, eps: Fraction, family: str, size: int, series: str) -> Instance:
    d = Dice(Random(f"{series}/items").randint, domain, eps)
    return clamped(domain, FAMILIES[family].build(d, size))


def _with_any_capacity(d: Dice, instance: Instance) -> Instance:
    weights = [int(item.weight) for item in instance.items]
    most = min(sum(weights), d.domain.top or sum(weights))
    least = max(weights) if d.domain.all_fit else 0
    return Instance(d.roll(least, most), instance.items)


def large_case(d: Dice, planned: Planned) -> Instance:
    if planned.series is None:
        instance = clamped(d.domain, FAMILIES[planned.family].build(d, planned.size))
    else:
        items = _of_series(d.domain, d.eps, planned.family, planned.size, planned.series)
        instance = _with_any_capacity(d, items)
    return instance if planned.claimed or planned.size > _MOST_SLOPED else varied(d, instance)
