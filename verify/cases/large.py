"""Families of any size, aimed at what breaks only when a case is large."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from refpk.model.instance import Instance
from verify.cases.dice import Dice, DraftCase
from verify.cases.domain import Domain
from verify.cases.edges import large_products
from verify.cases.family import Family
from verify.cases.fitting import clamped, clamped_columns, columns_of, fitted_columns
from verify.cases.ordinary import CLASSES
from verify.cases.several import many_cells
from verify.cases.traps import tangents

_SIZES = (70, 300, 1100, 4200, 17_000, 66_000)
"""Each lies just above a power of two, and is about four times the last."""
_ROUND = sorted((*(2**k for k in range(7, 17)), 500, 1000, 2000, 5000, 10_000, 50_000, 100_000))
_SIZES_OF_CLASSES = (300, 1100, 5000, 10_000, 33_000)
_WORDS = (2**31, 2**32, 2**53, 2**63, 2**64)
_MOST_VARIED = 2000  # Decimal places are too slow to bring into a larger case.
_QUICK = 0.5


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


def _of_class(name: str, is_sloped: bool, d: Dice, size: int) -> Instance:
    """One of Pisinger's classes, with any capacity. Faults there are rare, and depend on both."""
    top = min(d.pick((100, 1000, 1000, 1000)), d.domain.top or 1000)
    weights, profits = CLASSES[name](d, d.rolls(1, top, size), top)
    slopes = [[d.around(top) for _ in weights]] if is_sloped else []
    capacity = d.roll(0, min(sum(weights), d.domain.top or sum(weights)))
    return clamped_columns(d.domain, capacity, [weights, profits, *slopes])


def _built(draft: Callable[[Dice, int], DraftCase], d: Dice, size: int) -> Instance:
    capacity, rows = draft(d, size)
    if size > _MOST_VARIED:
        return clamped(d.domain, (capacity, rows))
    return fitted_columns(d, capacity, columns_of(rows, d.domain.parameters))


def _heights(
    sizes: Sequence[int], suits: Callable[[Domain], object], domain: Domain, _: Fraction
) -> list[int]:
    """Return the sizes inside the domain, and its greatest if the next would lie beyond that."""
    most = domain.most_items
    if not suits(domain) or most <= sizes[0]:
        return []
    inside = [size for size in sizes if domain.min_items <= size < most]
    return [*inside, most] if most <= 2 * sizes[-1] else inside


def _family(
    name: str,
    draft: Callable[[Dice, int], DraftCase],
    sizes: Sequence[int] = _SIZES,
    suits: Callable[[Domain], object] = lambda _: True,
    fixed_up_to: float = 0,
    **more: Any,
) -> Family:
    heights = partial(_heights, sizes, suits)
    return Family(name, partial(_built, draft), heights, _QUICK, fixed_up_to=fixed_up_to, **more)


def _sums_reach(word: int, domain: Domain) -> bool:
    return word <= (domain.max_sum or (domain.max_abs or word) * domain.most_items)


def _beyond_words(name: str, draft: Callable[..., DraftCase]) -> Iterator[Family]:
    """Yield a family for each machine word. That of the smallest suits every domain."""
    yield _family(f"{name}-31", partial(draft, _WORDS[0]), fixed_up_to=4200)
    for word in _WORDS[1:]:
        bits = word.bit_length() - 1
        yield _family(f"{name}-{bits}", partial(draft, word), suits=partial(_sums_reach, word))


def _has_one_parameter(domain: Domain) -> bool:
    return domain.parameters == 1 and not domain.ordinary


def _has_products(domain: Domain) -> bool:
    return _has_one_parameter(domain) and domain.top is not None


def _cell_sizes(domain: Domain, _: Fraction) -> list[int]:
    return [min(domain.most_items, max(domain.min_items, 60))] if domain.parameters > 1 else []


_EASIEST = partial(_deciding_last, 0)
CLAIMED = Family(
    "claimed-size",
    lambda d, _: clamped(d.domain, _EASIEST(d, d.domain.most_items)),
    lambda domain, _: [domain.most_items] if domain.max_items else [],
    _QUICK,
    easy_up_to=math.inf,
)
"""One case of the greatest size that the user claims, so easy that a timeout is a failure."""
STANDARD_CLASSES = [
    Family(
        f"large-{name}",
        partial(_of_class, name, False),
        partial(_heights, _SIZES_OF_CLASSES, lambda _: True),
        2 * _QUICK,
        fixed_up_to=0,
        share=12,
    )
    for name in CLASSES
]
LARGE = [
    CLAIMED,
    _family("deciding-last", _EASIEST, fixed_up_to=math.inf, share=4),
    _family(
        "round-sizes",
        _EASIEST,
        [edge + step for edge in _ROUND for step in (-1, 0, 1)],
        fixed_up_to=1025,
        share=8,
    ),
    _family("deciding-last-among-weak", partial(_deciding_last, 1)),
    _family("most-packed", _most_packed, fixed_up_to=4200),
    *_beyond_words("profit-sums", _profit_sums),
    *_beyond_words("weight-sums", _weight_sums),
    _family("piece-per-item", _many_pieces, suits=lambda domain: not domain.ordinary),
    _family("largest-products", large_products, suits=_has_products, fixed_up_to=4200),
    Family("many-cells", partial(_built, many_cells), _cell_sizes, _QUICK),
    Family(
        "large-sloped",
        partial(_of_class, "uncorrelated", True),
        partial(_heights, (150, 300, 1100, 2000), _has_one_parameter),
        _QUICK,
        fixed_up_to=0,
        share=12,
    ),
    *STANDARD_CLASSES,
]
