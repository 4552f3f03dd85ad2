"""Bring a drawn instance into a port's domain, changing as little as possible."""

from fractions import Fraction

from refpk.model.instance import Instance, items_of
from verify.cases.domain import Domain, in_integers
from verify.cases.traps import Dice, Raw


def raw_of(instance: Instance) -> Raw:
    whole = in_integers(instance)
    return int(whole.capacity), [
        (int(i.weight), int(i.intercept), int(i.slope)) for i in whole.items
    ]


def fitted(d: Dice, raw: Raw) -> Instance:
    """Fit the instance, with a random choice wherever there are several ways."""
    domain, (capacity, rows) = d.domain, raw
    w, a, b = ([row[k] for row in rows[: domain.max_items]] for k in range(3))
    if domain.ordinary:
        at = d.pick((0, 0, 0, 1, -1))
        a, b = [x + at * y for x, y in zip(a, b)], [0] * len(b)
    # Lifting a column keeps the crossings of packings with equally many items.
    if (domain.nonnegative or domain.positive) and d.roll(0, 1):
        lows = (min([0, *column]) for column in (a, b))
        a, b = ([x - low for x in column] for column, low in zip((a, b), lows))
    return varied(d, clamped(domain, (capacity, list(zip(w, a, b)))))


def clamped(domain: Domain, raw: Raw) -> Instance:
    """Fit the instance with no choice left to chance. An ordinary one is taken at λ = 0."""
    capacity, rows = raw
    rows = rows[: domain.most_items] + [(1, 0, 0)] * (domain.min_items - len(rows))
    w, a, b = ([row[k] for row in rows] for k in range(3))
    w, b = [max(1, x) for x in w], [0] * len(b) if domain.ordinary else b
    if domain.nonnegative or domain.positive:
        a, b = list(map(abs, a)), list(map(abs, b))
    if domain.positive:
        a = [max(1, x) for x in a]
        if domain.least_slope:  # With slopes equal to intercepts, a flat instance stays as easy.
            b = [max(1, x) for x in b] if any(b) else a
    if top := domain.top:
        w, a, b = ([max(-top, min(top, x)) for x in column] for column in (w, a, b))
        capacity = min(top, capacity)
    if domain.max_sum:
        if (total := sum(w)) > domain.max_sum:
            w, capacity = _within_sum(w, domain.max_sum), capacity * domain.max_sum // total
        both = _within_sum(a + b, domain.max_sum)
        a, b = both[: len(a)], both[len(a) :]
    capacity = max(capacity, int(domain.all_fit and bool(w)))
    if domain.all_fit:
        w = [min(x, capacity) for x in w]
    return Instance(capacity, items_of(w, a, b))


def _within_sum(numbers: list[int], most: int) -> list[int]:
    """Scale down until the absolute values sum to `most` or less. None becomes 0 if need not be."""
    total, nonzero = sum(map(abs, numbers)), len(numbers) - numbers.count(0)
    if total <= most:
        return numbers
    kept = int(nonzero <= most)
    spare, excess = most - kept * nonzero, total - kept * nonzero
    return [((x > 0) - (x < 0)) * (kept + (abs(x) - kept) * spare // excess) for x in numbers]


def varied(d: Dice, instance: Instance) -> Instance:
    """Now and then bring in weights of 0 and decimal places, for a port that takes them."""
    domain, capacity, items = d.domain, instance.capacity, instance.items
    if domain.zero_weights and items and not d.roll(0, 2):
        free = {d.roll(0, len(items) - 1) for _ in range(d.roll(1, 3))}
        rows = [(i.weight * (k not in free), i.intercept, i.slope) for k, i in enumerate(items)]
        items = (instance := Instance(capacity, rows)).items
    if domain.decimals and d.roll(0, 1):
        step = Fraction(1, 10 ** d.roll(1, domain.decimals))
        light, lift = d.pick((Fraction(1), Fraction(1), step)), (1 - step) * domain.positive
        rows = [
            (i.weight * light, i.intercept * step + lift, i.slope and i.slope * step + lift)
            for i in items
        ]
        instance = Instance(capacity * light, rows)
    return instance
