"""A Pareto front: points of objective values, each with a packing."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from refpk.model.answer import StoredItems
from refpk.model.bitsets import Bits
from refpk.model.display import ROWS, brief, html_table, short_repr
from refpk.model.numbers import INT64_MAX, Line
from refpk.model.wording import counted, number


@dataclass(frozen=True, init=False)
class ParetoPoint:
    """A packing's objective `values`, with its `items`, which are counted from 0.

    In an exact front, `extreme` says whether the point alone is best for some weighted sum.
    """

    values: Line
    items: StoredItems = StoredItems()  # noqa: RUF009 (a descriptor)
    extreme: bool | None = None

    def __init__(
        self, values: Line, items: Bits | tuple[int, ...], extreme: bool | None = None
    ) -> None:
        vars(self).update(values=values, items=items, extreme=extreme)

    @property
    def stored_items(self) -> Bits | tuple[int, ...]:
        """The items as they are kept, for code that is quicker on bits. Not public API."""
        stored: Bits | tuple[int, ...] = vars(self)["items"]
        return stored

    __repr__ = short_repr


@dataclass(frozen=True)
class ParetoFront:
    """`points` that cover every packing within `eps`. At 0 they are the nondominated points.

    `numpy.asarray` gives a row of values for each point: in int64 where that holds them all, and
    else as exact Python numbers. Ask for `dtype=float` to plot them.
    """

    points: tuple[ParetoPoint, ...]
    eps: Fraction

    def __len__(self) -> int:
        return len(self.points)

    def __iter__(self) -> Iterator[ParetoPoint]:
        return iter(self.points)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        rows = [point.values for point in self.points]
        if dtype is None:
            is_small = all(type(x) is int and abs(x) <= INT64_MAX for row in rows for x in row)
            dtype = np.int64 if is_small else object
        return np.array(rows, dtype)

    __repr__ = short_repr

    def _repr_html_(self) -> str:
        rows = ([*map(number, p.values), brief(p.items).strip("(,)")] for p in self.points[:ROWS])
        header = [f"objective {j}" for j in range(1, 1 + len(self.points[0].values))]
        caption = f"{counted(len(self), 'point')}, eps = {number(self.eps)}"
        return html_table(caption, [*header, "items"], rows, len(self))
