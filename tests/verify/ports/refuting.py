"""Run a shortcut on the ladders of `conform` in this process, where no clock decides."""

from fractions import Fraction

import refpk
from tests.verify.ports.shortcuts import packings
from verify.cases.domain import Domain
from verify.cases.hard.ladders import LADDERS, hard_case, rungs
from verify.ports.outcome import Reply, outcome_of


def first_refutation(kind: str, name: str, cap: int, keywords: dict) -> str | None:
    """Return the first case on which it fails, of the ladders whose measure is `kind`."""
    limits = dict(keywords)
    eps, domain = Fraction(limits.pop("eps", 0)), Domain.read(**limits)
    for rung in rungs(domain, eps):
        if LADDERS[rung.ladder].measure.__name__ == kind and (case := hard_case(domain, eps, rung)):
            pieces = [refpk.Piece(None, None, x) for x in packings(name, cap, domain, case)]
            outcome = outcome_of(Reply(refpk.Answer(pieces)), case, eps, domain.span, domain.pareto)
            if outcome.status != "passed":
                assert outcome.kind in ("suboptimal", "missing-point", "dominated-point"), outcome
                return str(rung)
    return None
