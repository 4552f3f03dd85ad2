"""Run a shortcut on the hard cases of `conform` in this process, where no clock decides."""

from fractions import Fraction

import refpk
from tests.verify.ports.shortcuts import packings
from verify.cases.domain import Domain
from verify.cases.hard.ladders import AGAINST_GRIDS, HARD
from verify.cases.stream import Stream
from verify.ports.outcome import Reply, outcome_of

_ENDINGS = {
    "depth": ("deep-dichotomy",),
    "pieces": ("needed-pieces",),
    "points": ("-points",),
    "states": ("-states", "-state", "-sum"),
    "core": ("-packed", "-dropped", "-added"),
    "nodes": ("-nodes",),
}
AGAINST = {
    "grid": AGAINST_GRIDS,
    **{kind: [f for f in HARD if f.name.endswith(ends)] for kind, ends in _ENDINGS.items()},
}
"""The families that are aimed at each kind of shortcut."""


def first_refutation(kind: str, name: str, cap: int, keywords: dict, families=None) -> str | None:
    """Return the first case on which it fails."""
    limits = dict(keywords)
    eps, domain = Fraction(limits.pop("eps", 0)), Domain.read(**limits)
    for case in Stream(domain, eps).climb(AGAINST[kind] if families is None else families):
        instance = case.make()
        pieces = [refpk.Piece(None, None, x) for x in packings(name, cap, domain, instance)]
        outcome = outcome_of(Reply(refpk.Answer(pieces)), instance, eps, domain)
        if outcome.status != "passed":
            assert outcome.kind in ("suboptimal", "missing-point", "dominated-point"), outcome
            return case.name
    return None
