"""Test cases inside a port's domain: drawn from the traps, or bred from a case that came close."""

import math
from fractions import Fraction

from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE, Span
from verify.cases.aimed import eps_traps
from verify.cases.corpus import shipped_instances
from verify.cases.edges import draw_edge
from verify.cases.family import DraftCase, by_share
from verify.cases.fitting import draft_of, fitted
from verify.cases.relations import RELATIONS
from verify.cases.several import several_case
from verify.cases.subset_sums import SUBSET_TRAPS
from verify.cases.traps import TRAPS, Dice

_FEW = 12  # More items with slopes would be slow for a sound port of the paper.
_WHEEL = by_share(TRAPS)


def _into_range(d: Dice, span: Span, draft: DraftCase) -> DraftCase:
    """Move what happens around λ = 0 to an end or the middle of the port's range."""
    capacity, rows = draft
    centre = d.pick([span.inner_point, *(end for end in span if isinstance(end, Fraction))])
    zoom = d.pick((1, 4, 32))
    if isinstance(span.lo, Fraction) and isinstance(span.hi, Fraction) and span.lo < span.hi:
        zoom *= math.ceil(1 / (span.hi - span.lo))
    v, u = centre.as_integer_ratio()
    return capacity, [(w, u * a - zoom * v * b, zoom * u * b) for w, a, b in rows]


def draw_case(d: Dice) -> tuple[str, Instance]:
    """Return a family's name and an instance of it."""
    if d.domain.parameters > 1:
        return several_case(d)
    (span,) = d.domain.spans
    trap = d.pick(SUBSET_TRAPS if d.domain.subset_sum and d.roll(0, 2) else _WHEEL)
    draft = trap.build(d)
    if not d.domain.ordinary and span != WHOLE_LINE and d.roll(0, 1):
        draft = _into_range(d, span, draft)
    instance = fitted(d, draft)
    if d.roll(0, 3) == 3:
        changed = d.pick(RELATIONS)(d, instance).changed
        instance = instance if d.domain.objection(changed) else changed
    return trap.name, instance


def draw_aimed(d: Dice) -> tuple[str, Instance]:
    """Return a case of the corpus, or one aimed at the port's ε or domain, often with a change."""
    family, draft = "corpus", draft_of(d.pick(shipped_instances()))
    if d.domain.parameters == 1 and d.roll(0, 3) == 3:
        family, draft = "at-the-edge", draw_edge(d)
    elif d.eps and not d.roll(0, 3):
        family, draft = "at-eps", d.pick(list(eps_traps(d.eps, d.domain))).draft
    elif d.eps and len(draft[1]) > _FEW:
        draft = draft[0], [(w, a, 0) for w, a, _ in draft[1]]
    instance = fitted(d, draft)
    return family, bred(d, instance) if d.roll(0, 1) else instance


def bred(d: Dice, parent: Instance) -> Instance:
    """Return a small change of the instance, to climb toward a worse ratio."""
    capacity, items = draft_of(parent)
    rows = [list(item) for item in items] or [[1, 1, 0]]
    for _ in range(d.roll(1, 2)):
        row = d.pick(rows)
        column = d.roll(0, len(row) - 1 if len(rows) <= _FEW else 1)
        step = d.pick((1, -1)) * (1 + abs(row[column]) // d.pick((2, 8, 64, 10**9)))
        match d.roll(0, 7):
            case 0 if len(rows) < (_FEW if any(any(row[2:]) for row in rows) else 2 * _FEW):
                rows.append(list(row))
                capacity += row[0] * d.roll(0, 1)
            case 1 if len(rows) > 1:
                rows.remove(row)
            case 2:
                capacity += d.pick((1, -1, row[0], -row[0]))
            case 3:
                rows = [[weight, *(3 * x for x in profit)] for weight, *profit in rows]
            case 4:
                for twin in [other for other in rows if other == row]:
                    twin[column] += step
            case _:
                row[column] += step
    return fitted(d, (capacity, list(map(tuple, rows))))
