"""How long a search will take. Floats tell that, and choose nothing but the way to search."""

from typing import NamedTuple

import numpy as np

from refpk.constrained.changes import Changes, Core
from refpk.model.solver import Table

_TILTS = np.append(0, 2 ** np.arange(0, 8, 0.5))[:, np.newaxis]
_EXCESSES = np.log1p(3 * np.sqrt(_TILTS[:, 0]))
_BRIEF = 11
_POWER, _POWER_PER_ROW, _NARROW = 0.45, 0.035, 32


class Forecast(NamedTuple):
    half: int
    """So many of the cheapest blocks make one list, and the others one that is about as long."""
    effort: float
    """The natural logarithm of the work."""

    @property
    def is_brief(self) -> bool:
        return self.effort < _BRIEF


def _counted(products: Table) -> Table:
    """Take the best t, and allow for how much the bound is too high there."""
    bounds = products + _TILTS
    return bounds.min(axis=0) - _EXCESSES[bounds.argmin(axis=0)]


def forecast(changes: Changes, core: Core | None = None) -> Forecast:
    """Count the combinations of a core's changes, or else of all, by Chernoff's bound.

    For any t ≥ 0, at most eᵗ·Π (1 + Σ e^(-t·cost/gap)) of them lie within the gap. The product is
    over the blocks, and each sum over a block's changes.
    """
    count, beyond = core or changes.whole
    if not count:
        return Forecast(0, 0)
    prices = changes.prices[: changes.starts[count]]
    shares = (np.minimum(prices, beyond) / max(1, beyond)).astype(float)
    terms = np.exp(-_TILTS * shares) * (prices < max(1, beyond))
    each = np.log1p(np.add.reduceat(terms, changes.starts[:count], axis=1))
    up_to = each.cumsum(axis=1)
    first, rest = _counted(up_to), _counted(up_to[:, -1:] - up_to)
    lengths = np.maximum(first, rest)
    last = int(lengths.argmin())
    # The more rows, the worse the tree prunes, and the more of all the pairs it has to look at.
    rows = len(changes.rows)
    power = min(1, _POWER + _POWER_PER_ROW * rows)
    effort = max(lengths[last], power * first[-1]) + np.log1p(rows // _NARROW)
    return Forecast(last + 1, float(effort))
