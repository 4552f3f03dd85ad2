"""Exact and approximate answers to the parametric knapsack problem.

docs/architecture.md says what each folder holds. Only the names in `__all__` are public.
"""

import importlib
from typing import TYPE_CHECKING

from refpk.cited.kellerer_pferschy import kellerer_pferschy
from refpk.decisions.ranges import ranges
from refpk.errors import InputError, LimitError
from refpk.families import generate
from refpk.formats.reading import read, read_answer
from refpk.formats.writing import write
from refpk.methods import solve
from refpk.model.answer import Answer, Piece
from refpk.model.constraint import Constraint
from refpk.model.front import ParetoFront, ParetoPoint
from refpk.model.instance import Instance, Item
from refpk.paper.greedy import greedy
from refpk.paper.lawler import lawler
from refpk.tracing import trace

if TYPE_CHECKING:
    from refpk.pareto.fronts import pareto_front
    from refpk.pictures.answers import plot

__version__ = "0.4.0"

__all__ = [
    "Answer",
    "Constraint",
    "InputError",
    "Instance",
    "Item",
    "LimitError",
    "ParetoFront",
    "ParetoPoint",
    "Piece",
    "generate",
    "greedy",
    "kellerer_pferschy",
    "lawler",
    "pareto_front",
    "plot",
    "ranges",
    "read",
    "read_answer",
    "solve",
    "trace",
    "write",
]


def __getattr__(name: str) -> object:
    """`plot` needs `verify`, which needs this package first. `pareto_front` needs numpy."""
    late = {"plot": "refpk.pictures.answers", "pareto_front": "refpk.pareto.fronts"}
    if name in late:
        return getattr(importlib.import_module(late[name]), name)
    raise AttributeError(f"module 'refpk' has no attribute {name!r}")
