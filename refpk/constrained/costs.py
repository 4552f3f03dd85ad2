"""What each option costs, against the Lagrangian bound at one weighting u.

With a multiplier μⱼ ≥ 0 on each large row, an option's *reduced profit* is u·y - Σ μⱼ·aⱼ. Its
*cost* is how far that falls short of its block's best. Let L be μ·b plus every block's best. Then

    u·y = L - (the costs of the chosen options) - Σ μⱼ·(the slack of row j).

No term is negative. So for a threshold T, only the options within the *gap* L - T are open.
"""

import numpy as np

from refpk.compiled.admission import LIMIT
from refpk.constrained.blocks import Blocks
from refpk.constrained.program import Multipliers
from refpk.model.points import Point, dot
from refpk.model.solver import Table


def starts_of(groups: Table) -> Table:
    """Return where each run of equal numbers starts."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


class Costs:
    """The costs of some `options`, among which every block has one. `bound` is L, scaled."""

    def __init__(self, blocks: Blocks, options: Table, point: Point, given: Multipliers) -> None:
        self.blocks, self.options, self.multipliers = blocks, options, given
        norm = dot(tuple(map(abs, point)), blocks.value_sizes)
        size = max(1, given.scale) * max(1, norm) + dot(given.of_rows, blocks.row_sizes)
        self.kind = np.int64 if blocks.is_small and size <= LIMIT else object
        """Every number in a search is a sum of fewer than sixteen of that size."""
        self.rates = np.array(given.of_rows, self.kind)
        self.profits = blocks.values[options] @ np.array(point, self.kind)
        reduced = given.scale * self.profits - blocks.sums[options] @ self.rates
        self.block = blocks.block[options]
        best = np.maximum.reduceat(reduced, starts_of(self.block))
        self.costs = best[self.block] - reduced
        self.bound = int(best.sum()) + dot(given.of_rows, blocks.limits)

    def of_change(self, rank: int) -> int:
        """Return the cost of the change of this rank, or of the last. Equal items count once."""
        _, firsts = np.unique(self.blocks.kind[self.options], return_index=True)
        free = len(np.unique(self.block[firsts]))
        return int(np.sort(self.costs[firsts])[: free + rank].max(initial=0))
