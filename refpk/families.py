"""Seeded families of instances.

At λ = 0, eleven of them are the classes of Pisinger, "Where are the hard knapsack problems?".
Two more have several constraints.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import combinations
from random import Random
from typing import Any, NamedTuple, TypeAlias

from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import paced, reserve
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance, refuse_too_many
from refpk.model.numbers import MAX_PARAMETERS, Number, excerpt, rational

RANGE = 1000
_LARGEST_EXPONENTIAL = 64
_MOST_CONSTRAINTS = 1000

Row: TypeAlias = tuple[int, int, int]
Family: TypeAlias = Callable[[int, Random, int], Instance]
"""(size, source of chance, range R) to an instance."""


def _partly_fitting(rows: list[Row], share: int = 2) -> Instance:
    weights = [weight for weight, _, _ in rows]
    return Instance(max(sum(weights) // share, min(weights, default=0)), rows)


def _drawn(row: Callable[[Random, int, int], Row], share: int = 2) -> Family:
    """Draw a number from 1 to R for each item, mostly its weight, and make its row from that."""

    def family(size: int, rng: Random, top: int) -> Instance:
        drawn = [rng.randint(1, top) for _ in range(size)]
        return _partly_fitting([row(rng, number, top) for number in drawn], share)

    return family


def _sloped(profit: Callable[[int, int], int]) -> Family:
    """Make the intercept a function of the weight and R, and give it any slope."""
    return _drawn(lambda rng, w, top: (w, profit(w, top), rng.randint(-top, top)))


def _uncorrelated(rng: Random, weight: int, top: int) -> Row:
    return weight, rng.randint(1, top), rng.randint(1, top)


def _signed(rng: Random, weight: int, top: int) -> Row:
    return weight, rng.randint(-top, top), rng.randint(-top, top)


def _weakly_correlated(rng: Random, weight: int, top: int) -> Row:
    low, high = max(1, weight - top // 10), weight + top // 10
    return weight, rng.randint(low, high), rng.randint(low, high)


def _almost_strongly(rng: Random, weight: int, top: int) -> Row:
    noise = rng.randint(-(top // 500), top // 500)
    return weight, weight + top // 10 + noise, rng.randint(-top, top)


def _inverse_strongly(rng: Random, profit: int, top: int) -> Row:
    return profit + top // 10, profit, rng.randint(-top, top)


def _similar_weights(rng: Random, _: int, top: int) -> Row:
    weight = rng.randint(100 * top, 100 * top + top // 10)
    return weight, rng.randint(1, 1000), rng.randint(-1000, 1000)


def _conflicting(rng: Random, weight: int, top: int) -> Row:
    intercept, noise = rng.randint(1, top), rng.randint(-(top // 10), top // 10)
    return weight, intercept, min(top, max(1, top - intercept + noise))


def _spanner(size: int, rng: Random, top: int) -> Instance:
    """Every item is 1 to 10 times one of two strongly correlated items, each divided by 5."""
    weights = rng.randint(1, top), rng.randint(1, top)
    bases = [(math.ceil(Fraction(w, 5)), math.ceil(Fraction(w + top // 10, 5))) for w in weights]
    multiples = [(rng.choice(bases), rng.randint(1, 10)) for _ in range(size)]
    return _partly_fitting([(k * w, k * p, rng.randint(-top, top)) for (w, p), k in multiples])


def _jooken(size: int, rng: Random, top: int) -> Instance:
    """Nine groups of near-equal items of halving size, and a tenth of tiny items.

    Weights and intercepts follow Jooken, Leyman and De Causmaecker (2022) with c = 10¹⁰, g = 10,
    f = 0.1, ε = 10⁻⁴ and s = 100. Slopes are a second draw of the profits.
    """
    capacity, per_group = 10**10, (size - size // 10) // 9
    bases = [(capacity >> group) + capacity // 10**4 for group in range(1, 10)] * per_group
    bases = sorted(bases, reverse=True) + [0] * (size - len(bases))
    return Instance(capacity, [[base + rng.randint(1, 100) for _ in range(3)] for base in bases])


def _exponential(m: int, rng: Random, top: int) -> Instance:
    """m² items with the 2^m - 1 breakpoints 1/2, 3/2, …; see docs/reference/methods.md.

    Each pair of bits has its own digit of the weights, and every optimal packing is full. A full
    knapsack has room for a pair's profitable item unless both of its bits are packed, which
    supplies the mixed terms of -x².
    """
    if m > _LARGEST_EXPONENTIAL:
        raise InputError(f"size is {m}; the limit for exponential is {_LARGEST_EXPONENTIAL}.")
    digits = {pair: 6**k for k, pair in enumerate(combinations(range(m), 2))}
    items = [
        (sum(digit for pair, digit in digits.items() if i in pair), -(4**i), 2 ** (i + 1))
        for i in range(m)
    ]
    for (i, j), digit in digits.items():
        items += [(2 * digit, 2 ** (i + j + 1), 0), (digit, 0, 0)]
    full = 4 ** (m + 1)
    return Instance(3 * sum(digits.values()), [(w, a + full * w, b) for w, a, b in items])


PISINGER: dict[str, Family] = {
    "uncorrelated": _drawn(_uncorrelated),
    "weakly-correlated": _drawn(_weakly_correlated),
    "strongly-correlated": _sloped(lambda w, top: w + top // 10),
    "almost-strongly-correlated": _drawn(_almost_strongly),
    "inverse-strongly-correlated": _drawn(_inverse_strongly),
    "subset-sum": _sloped(lambda w, top: w),
    "similar-weights": _drawn(_similar_weights),
    "spanner": _spanner,
    "multiple-strongly-correlated": _sloped(lambda w, top: w + (2 if w % 6 else 3) * top // 10),
    "profit-ceiling": _sloped(lambda w, top: 3 * -(-w // 3)),
    "circle": _sloped(lambda w, top: math.isqrt(4 * w * (4 * top - w)) // 3),
}
FAMILIES: dict[str, Family] = {
    **PISINGER,
    "signed": _drawn(_signed, 4),
    "conflicting": _drawn(_conflicting),
    "jooken": _jooken,
    "exponential": _exponential,
}
WITHOUT_RANGE = ("jooken", "exponential", "zitzler")


class Recipe(NamedTuple):
    """A family with several constraints. Each limit is the share `tightness` of its row's sum."""

    weight: Callable[[Random, int], int]
    """(source of chance, R) to a weight."""
    profit: Callable[[Random, int, list[int]], int]
    """(source of chance, R, an item's weights) to one of its objective values."""
    tightness: Fraction
    constraints: int | None
    """Their usual number, or None for one to each objective."""


CONSTRAINED_FAMILIES = {
    # Zitzler and Thiele (1999): weights and profits from 10 to 100, all independent.
    "zitzler": Recipe(
        lambda rng, top: rng.randint(10, 100),
        lambda rng, top, weights: rng.randint(10, 100),
        Fraction(1, 2),
        None,
    ),
    # Chu and Beasley (1998): a profit is the item's mean weight, and up to R/2 more.
    "chu-beasley": Recipe(
        lambda rng, top: rng.randint(1, top),
        lambda rng, top, weights: sum(weights) // len(weights) + rng.randint(0, top // 2),
        Fraction(1, 4),
        5,
    ),
}


def _by_recipe(recipe: Recipe, size: int, rng: Random, top: int, parameters: int) -> Instance:
    count = recipe.constraints or 1 + parameters
    reserve(100 * size * count)
    drawn = [[recipe.weight(rng, top) for _ in range(count)] for _ in paced(range(size))]
    intercepts, *slopes = (
        [recipe.profit(rng, top, weights) for weights in drawn] for _ in range(1 + parameters)
    )
    rows = [[weights[j] for weights in drawn] for j in range(count)]
    limits = [math.floor(recipe.tightness * sum(row)) for row in rows]
    further = [Constraint(coefficients=row, at_most=most) for row, most in zip(rows, limits)][1:]
    return Instance.from_columns(limits[0], rows[0], intercepts, zip(*slopes), None, further)


def _adjusted(recipe: Recipe, constraints: int | None, tightness: Number | None) -> Recipe:
    if constraints is not None:
        if type(constraints) is not int or not 1 <= constraints <= _MOST_CONSTRAINTS:
            cause = f"{keyword('constraints')} is {excerpt(constraints)}"
            raise InputError(f"{cause}; expected 1 to {_MOST_CONSTRAINTS:,}.")
        recipe = recipe._replace(constraints=constraints)
    if tightness is not None:
        if not 0 <= (share := rational(tightness, keyword("tightness"))) <= 1:
            raise InputError(f"{keyword('tightness')} is {excerpt(share)}; expected 0 to 1.")
        recipe = recipe._replace(tightness=Fraction(share))
    return recipe


def _any_sign(weight: int, intercept: int, top: int) -> tuple[int, int]:
    return -top, top


def _around(middle: int, distance: int) -> tuple[int, int]:
    return max(1, middle - distance), middle + distance


_SLOPE_RANGES: dict[str, Callable[[int, int, int], tuple[int, int]]] = {
    "uncorrelated": lambda weight, intercept, top: (1, top),
    "weakly-correlated": lambda weight, intercept, top: _around(weight, top // 10),
    "similar-weights": lambda weight, intercept, top: (-1000, 1000),
    "conflicting": lambda weight, intercept, top: _around(top + 1 - intercept, top // 10),
    "jooken": lambda weight, intercept, top: _around(weight, 50),
}
"""The least and the greatest slope of an item, where those are not -R and R."""


def _with_more_slopes(
    family: str, instance: Instance, count: int, rng: Random, top: int
) -> Instance:
    """Draw the further slopes as the family draws the first."""
    if family not in _SLOPE_RANGES and family in WITHOUT_RANGE:
        raise InputError(f"the family {family} has one parameter.")
    items: list[tuple[Any, ...]] = []
    for item in instance.items:
        low, high = _SLOPE_RANGES.get(family, _any_sign)(int(item.weight), int(item.intercept), top)
        more = [rng.randint(low, high) for _ in range(count)]
        items.append((item.weight, item.intercept, (item.slope, *more)))
    return Instance(instance.capacity, items)


def generate(
    family: str,
    size: int,
    seed: int = 0,
    *,
    range: int = RANGE,
    parameters: int = 1,
    constraints: int | None = None,
    tightness: Number | None = None,
) -> Instance:
    """Return an instance of `size` items (`size`² for "exponential"); a seed always gives the same.

    Parameters
    ----------
    family
        A name in docs/reference/cli.md, such as "uncorrelated".
    size, seed
        Whole numbers.
    range
        Weights and coefficients are drawn up to about this.
    parameters
        How many slopes an item has, from 1 to 5.
    constraints, tightness
        For "zitzler" and "chu-beasley": the number of constraints, the capacity among them, and
        each limit as a share of its row's sum. The defaults are one for each objective and 1/2,
        and 5 and 1/4.

    Raises
    ------
    InputError
        If the family is unknown, or a number is out of range.

    >>> len(generate("exponential", 3).items)
    9
    """
    if family not in (names := [*FAMILIES, *CONSTRAINED_FAMILIES]):
        raise InputError(f"family is {excerpt(family)}; choose one of {', '.join(names)}.")
    if not hasattr(size, "__index__"):
        raise InputError(f"size is {excerpt(size)}; expected a whole number.")
    if size < 0:
        raise InputError(f"size is {size}; it cannot be negative.")
    if type(range) is not int or range < 1:
        raise InputError(f"range is {excerpt(range)}; expected a whole number from 1 up.")
    if range != RANGE and family in WITHOUT_RANGE:
        raise InputError(f"the family {family} fixes its own numbers; leave out the range.")
    refuse_too_many(size)
    if type(parameters) is not int or not 1 <= parameters <= MAX_PARAMETERS:
        raise InputError(f"parameters is {excerpt(parameters)}; expected 1 to {MAX_PARAMETERS}.")
    rng = Random(seed)
    if recipe := CONSTRAINED_FAMILIES.get(family):
        return _by_recipe(_adjusted(recipe, constraints, tightness), size, rng, range, parameters)
    if constraints is not None or tightness is not None:
        options = f"{keyword('constraints')} and {keyword('tightness')}"
        raise InputError(f"{options} apply only to {' and '.join(CONSTRAINED_FAMILIES)}.")
    instance = FAMILIES[family](size, rng, range)
    if parameters == 1:
        return instance
    return _with_more_slopes(family, instance, parameters - 1, rng, range)
