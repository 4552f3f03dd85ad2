"""Families of any size, aimed at what breaks only when a case is large, and their order."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, pairwise
from random import Random
from typing import NamedTuple

from refpk.families import PISINGER, generate
from refpk.model.instance import Instance
from verify.cases.domain import Domain
from verify.cases.fitting import clamped, raw_of, varied
from verify.cases.traps import Dice, Raw, tangents

RUNGS = (70, 300, 1100, 4200, 17_000, 66_000)
"""The sizes of a climb. Each lies just above a power of two, and is about four times the last."""
_ROUND = (*(2**k for k in range(7, 17)), 500, 1000, 2000, 5000, 10_000, 50_000, 100_000)
_WORDS = (2**31, 2**32, 2**53, 2**63, 2**64)
_MOST_SLOPED = 2000  # An answer lists about n² items, so larger cases have slopes of 0.
EASIEST = "deciding-last"


def _deciding_last(filler: int, d: Dice, size: int) -> Raw:
    """Three items decide, and stand last. Without the very last, no ε forgives the loss."""
    tilt = 0 if d.eps else 1
    last = [(1, d.roll(2, 9), tilt * d.around(3)) for _ in range(2)]
    last.append((1, math.ceil(20 / (1 - d.eps)), tilt))
    return 3, ([(3, filler, 0)] * size + last)[-size:]


def _most_packed(d: Dice, size: int) -> Raw:
    """All but a few items are packed; the later ones are worth more."""
    return max(1, size - d.roll(0, 3)), [(1, 1 + 4 * k // size, 0) for k in range(size)]


def _share(d: Dice, size: int, word: int) -> int:
    """Return how large `size` numbers must be for their sum to pass the word by a little."""
    return min(word * d.roll(11, 15) // (10 * size) + 1, d.domain.top or word)


def _profit_sums(word: int, d: Dice, size: int) -> Raw:
    packed = max(1, size - d.pick((1, size // 8)))
    each = _share(d, packed, word)
    return packed, [(1, each - d.roll(0, 3), 0) for _ in range(size)]


def _weight_sums(word: int, d: Dice, size: int) -> Raw:
    """The weights' sum passes the word. One unit of capacity decides about the last item."""
    each = (_share(d, size, word) - 1) | 1
    packed = min(d.pick((size // 2, size - 3)), (d.domain.top or each * size) // each)
    rows = [(each, 2, 0)] * (size - 1) + [(1, 1, 0)]
    return packed * each, rows


def _many_pieces(d: Dice, size: int) -> Raw:
    """One item fits, and each is the best somewhere; at ε > 0, as many as the numbers allow."""
    lines = tangents(size, 1, 0, 0)
    if d.eps and not d.domain.nonnegative:
        ratio, top = math.ceil(3 / (1 - d.eps)), d.domain.top or 10**40
        far_apart = [(-(ratio ** (2 * k)), ratio**k) for k in range(64) if ratio ** (2 * k) <= top]
        lines = ([(0, 0)] * size + far_apart)[-size:]
    return 1, [(1, a, b) for a, b in lines]


def _of_class(family: str, d: Dice, size: int) -> Raw:
    top = min(d.pick((100, 1000)), d.domain.top or 1000)
    capacity, rows = raw_of(generate(family, size, d.roll(0, 10**9), range=top))
    sloped = not d.eps and size <= _MOST_SLOPED and d.roll(0, 1)
    return capacity // d.pick((1, 1, 10)), [(w, a, b if sloped else 0) for w, a, b in rows]


FAMILIES: dict[str, Callable[[Dice, int], Raw]] = {
    EASIEST: partial(_deciding_last, 0),
    "deciding-last-among-weak": partial(_deciding_last, 1),
    "most-packed": _most_packed,
    **{f"profit-sums-{w.bit_length() - 1}": partial(_profit_sums, w) for w in _WORDS},
    **{f"weight-sums-{w.bit_length() - 1}": partial(_weight_sums, w) for w in _WORDS},
    "piece-per-item": _many_pieces,
    **{f"large-{family}": partial(_of_class, family) for family in (*PISINGER, "signed")},
}


class Planned(NamedTuple):
    family: str
    size: int
    patient: bool = False
    """True on the second climb, which gives the port its whole timeout on sizes that it claims."""
    claimed: bool = False
    """True for the one case that is so easy that a timeout at the claimed size is a failure."""


def _suits(family: str, domain: Domain) -> bool:
    """Leave out what needs slopes that the port lacks, or sums that its numbers cannot reach."""
    if "-sums-" not in family:
        return not (domain.ordinary and family == "piece-per-item")
    word = 1 << int(family.rpartition("-")[2])
    reach = domain.max_sum or (domain.max_abs or word) * domain.most_items
    return word <= reach or word == _WORDS[0]


def climb(domain: Domain, families: list[str], patient: bool = False) -> Iterator[Planned]:
    """Yield the easiest family at every rung, or at once at the claimed size; then the others."""
    top = domain.most_items
    rungs = [size for size in RUNGS if domain.min_items <= size < top] + [top]
    if domain.max_items and not patient:
        yield Planned(EASIEST, top, claimed=True)
    elif not patient:
        yield from (Planned(EASIEST, size) for size in rungs)
    for below, size in pairwise([domain.min_items - 1, *rungs]) if top > RUNGS[0] else ():
        for family in families:
            if family == EASIEST and not patient:
                edges = (edge + k for edge in sorted(_ROUND) for k in (-1, 0, 1))
                yield from (
                    Planned(family, edge) for edge in edges if below < edge <= min(size, 5001)
                )
            elif _suits(family, domain):
                yield Planned(family, size, patient)


def plan(seed: int, domain: Domain) -> Iterator[Planned]:
    """Yield a campaign's large cases: a climb, a patient one if a size is claimed, then chance."""
    easy = [family for family in FAMILIES if not family.startswith("large-")]
    yield from climb(domain, [*easy, "large-uncorrelated", "large-strongly-correlated"])
    if domain.max_items:
        yield from climb(domain, easy[1:], patient=True)
    families = [family for family in FAMILIES if _suits(family, domain)] + [EASIEST] * 6
    sizes = [RUNGS[0], *(edge + k for edge in _ROUND for k in (-1, 0, 1)), domain.most_items]
    sizes = [size for size in sizes if domain.min_items <= size <= domain.most_items]
    for number in count() if domain.most_items > RUNGS[0] else ():
        rng = Random(f"{seed}/plan/{number}")
        yield Planned(rng.choice(families), min(rng.choices(sizes, k=2)))


def large_case(d: Dice, planned: Planned) -> Instance:
    instance = clamped(d.domain, FAMILIES[planned.family](d, planned.size))
    return instance if planned.claimed or planned.size > _MOST_SLOPED else varied(d, instance)
