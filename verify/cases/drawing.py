"""Small cases inside a port's domain, drawn from the traps, the corpus and the domain's edge."""

from refpk.model.instance import Instance
from refpk.model.lines import WHOLE_LINE
from verify.cases.aimed import eps_traps
from verify.cases.corpus import shipped_instances
from verify.cases.dice import Dice
from verify.cases.edges import draw_edge
from verify.cases.fitting import columns_of, draft_of, fitted, into_range
from verify.cases.relations import RELATIONS
from verify.cases.several import SEVERAL_TRAPS
from verify.cases.subset_sums import SUBSET_TRAPS
from verify.cases.traps import TRAPS

_FEW = 12  # More items with slopes would be slow for a sound port of the paper.


def draw_case(d: Dice) -> tuple[str, Instance]:
    """Return a trap's name and an instance of it."""
    domain = d.domain
    if domain.parameters > 1:
        trap = d.pick(SEVERAL_TRAPS)
        return trap.__name__.replace("_", "-"), fitted(d, trap(d))
    trap = d.pick(SUBSET_TRAPS if domain.subset_sum and d.roll(0, 2) else TRAPS)
    capacity, rows = trap(d)
    if not domain.ordinary and domain.span != WHOLE_LINE and d.one_in(2):
        rows = list(zip(*into_range(d, columns_of(rows, 1))))
    instance = fitted(d, (capacity, rows))
    if d.one_in(4):
        changed = d.pick(RELATIONS)(d, instance).changed
        instance = instance if domain.objection(changed) else changed
    return trap.__name__.replace("_", "-"), instance


def draw_aimed(d: Dice) -> tuple[str, Instance]:
    """Return a case of the corpus, or one that is aimed at the port's ε or domain."""
    if d.domain.parameters == 1 and d.one_in(2):
        return "at-the-edge", fitted(d, draw_edge(d))
    if d.eps and d.one_in(2):
        return "at-eps", fitted(d, d.pick(list(eps_traps(d.eps, d.domain)))[1])
    capacity, rows = draft_of(d.pick(shipped_instances()))
    if d.eps and len(rows) > _FEW:
        rows = [(w, a, 0) for w, a, _ in rows]
    return "corpus", fitted(d, (capacity, rows))
