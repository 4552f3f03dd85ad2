"""Write the evidence for a verdict. Whatever is returned, the checker has accepted."""

import math
from collections.abc import Generator, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import chain, count, zip_longest
from typing import Any, TypeAlias

from refpk.errors import InputError, InternalError, LimitError, require_type
from refpk.formats.answers.answer_json import answer_document
from refpk.formats.documents import render
from refpk.formats.file_writer import write_bytes
from refpk.formats.files import FilePath
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.writing import check_suffix
from refpk.knapsack.counting import Tolls, flat_toll
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import MIB, limited, progress, reserve
from refpk.model.answer import Answer
from refpk.model.arguments import require_answer, require_instance
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.lines import Point, Span
from refpk.model.numbers import format_number
from refpk.model.problem import Problem
from refpk.model.scheme import Knapsack
from verify import checker
from verify.proofs.cones import Covering, covering
from verify.proofs.quick import quick_evidence
from verify.verdicts.claims import Claim, claims_of, is_bare, true_lines, weakest_at_corners
from verify.verdicts.verdict import Verdict, formatted, witness_document

Evidence: TypeAlias = dict[str, Any]
Attempt: TypeAlias = Generator[int, None, Evidence | None]
"""A try at one bound. It yields the cost of each step, and returns its evidence if it holds."""

_HEAD_START = 20_000
_FEW = 30  # So few items need none of the rules of version 2, which an older checker lacks.


def write_proof(instance: Instance, answer: Answer, verdict: Verdict, path: FilePath) -> str:
    """Save a proof of a "certified" or "refuted" verdict, and return the statement it proves.

    Parameters
    ----------
    instance, answer, verdict
        What `certify` was given, and what it returned.
    path
        The file to write. The checker has accepted the proof before it is saved.

    Raises
    ------
    InputError
        If the verdict is undecided, or the file cannot be written.
    LimitError
        If the proof would pass the checker's limits.
    """
    require_instance(instance)
    require_answer(answer)
    require_type(verdict, Verdict, "verdict", "the Verdict that verify.certify returns")
    check_suffix(path, (".json",))
    with limited():
        data, statement = proof_of(instance, answer, verdict)
    write_bytes(path, data)
    return statement


def proof_of(instance: Instance, answer: Answer, verdict: Verdict) -> tuple[bytes, str]:
    if verdict.verdict == "undecided":
        raise InputError("an undecided verdict has no proof.")
    evidence: Evidence = {}
    if verdict and isinstance(box := verdict.range, Box):
        evidence = _on_box(covering(instance, answer, box, verdict.eps))
    elif verdict:
        whole, claims = certified_claims(instance, answer, verdict)
        if is_bare(answer):
            pieces = [replace(answer.pieces[k], lo=lo, hi=hi) for (lo, hi), _, k in claims]
            answer = Answer(pieces, answer.eps, answer.method)
        evidence["bounds"] = [
            {"lambda": format_number(point.place), **evidence_for(knapsack, limit)}
            for point, _, knapsack, limit in obligations(whole, claims, verdict.eps)
        ]
    elif verdict.witness:
        evidence["witness"] = witness_document(verdict.witness)
    document = {
        "format": _format(verdict, evidence),
        "claim": verdict.verdict,
        "eps": format_number(verdict.eps),
        "from": formatted(verdict.lo),
        "to": formatted(verdict.hi),
        "instance": instance_document(instance),
        "answer": answer_document(_without_corners(answer)),
        **evidence,
    }
    data = (render(document) + "\n").encode(errors="backslashreplace")
    if len(data) > checker.MAX_BYTES:
        raise LimitError(f"the proof would pass the limit of {checker.MAX_BYTES // MIB} MiB")
    steps = count(1)
    try:
        proof = checker.parse(data)
        return data, checker.check(proof, pulse=lambda: progress("steps checked", next(steps)))
    except checker.Unreadable as error:
        raise LimitError(f"the proof would pass the checker's limits: {error}") from None
    except checker.Invalid as error:
        raise InternalError(f"the checker rejects the verdict's proof: {error}") from None


def _without_corners(answer: Answer) -> Answer:
    """The checker ignores the corners that pieces state, so a proof does not repeat them."""
    if all(piece.corners is None for piece in answer.pieces):
        return answer
    return Answer([replace(p, corners=None) for p in answer.pieces], answer.eps, answer.method)


def _format(verdict: Verdict, evidence: Evidence) -> str:
    """Return the oldest format that has all the rules in use."""
    one, with_tolls, several = checker.FORMATS
    if isinstance(verdict.range, Box):
        return several
    has_tolls = any("toll" in bound or "divisor" in bound for bound in evidence.get("bounds", ()))
    return with_tolls if has_tolls else one


def _on_box(cover: Covering) -> Evidence:
    items, bounds = cover.items, list[Evidence]()
    for corner, limit in cover.limits.items():
        progress("bounds proved", len(bounds), len(cover.limits))
        knapsack = Knapsack(items.weights, items.profits(corner), items.capacity)
        bounds.append({"corner": list(corner), **evidence_for(knapsack, limit)})
    return {"bounds": bounds, "cones": cover.cones}


def certified_claims(
    instance: Instance, answer: Answer, verdict: Verdict
) -> tuple[Problem, list[Claim]]:
    whole = Problem.whole(instance)
    return whole, claims_of(
        answer, true_lines(instance, whole, answer), Span(verdict.lo, verdict.hi)
    )


def obligations(
    whole: Problem, claims: list[Claim], eps: Fraction
) -> Iterator[tuple[Point, Claim, Knapsack, int]]:
    """Yield each deciding point with its knapsack and the most that a packing may earn there."""
    weakest = weakest_at_corners(claims)
    for done, (point, claim) in enumerate(weakest.items()):
        progress("bounds proved", done, len(weakest))
        knapsack = Knapsack(whole.weights, whole.profits(point), whole.capacity)
        yield point, claim, knapsack, claim.line.at(point) // (1 - eps)


def evidence_for(knapsack: Knapsack, limit: int) -> Evidence:
    """Return a bound's evidence that no packing of the knapsack earns more than `limit`.

    The limit must be true; if not, this raises InternalError or the checker rejects the evidence.
    Raise LimitError if any evidence would pass the checker's limits.
    """
    return quick_evidence(knapsack, limit) or _evidence(Relaxation(knapsack), limit)


def _evidence(lp: Relaxation, limit: int) -> Evidence:
    """Let the checker's own state list try each kind of evidence in turn; the cheapest wins."""
    # The checker rounds the capacity down to the weights' gcd. With the same capacity the same
    # items are open here as there, so an order can be cut to the steps that the checker took.
    weights, profits, capacity = lp.knapsack
    if spare := capacity % (math.gcd(*(weights[i] for i in lp.order)) or 1):
        lp = Relaxation(lp.knapsack._replace(capacity=capacity - spare))
    multiplier: Evidence = {"multiplier": format_number(Fraction(lp.price, lp.per))}
    if lp.bound <= limit:
        return multiplier
    divisor = math.gcd(*(profits[i] for i in lp.order))
    needed = limit + 1 + (-limit - 1) % (divisor or 1)
    rules = {"divisor": divisor} if needed > limit + 1 and len(lp.order) > _FEW else {}
    inside, outside = lp.open_items(needed if rules else limit + 1)
    core = _outward(inside, outside)
    heaviest = sorted(core, key=weights.__getitem__, reverse=True)
    # Few states can afford to go against a large reduced cost, so this list stays short for long.
    costliest = lp.costliest_first(core)
    short = len(lp.order) // 4
    favourite = _attempt(lp, limit, {**multiplier, **rules, "order": costliest}, short)
    # The first three suit all but a few knapsacks, so the others get a smaller share of the work.
    prices = {
        favourite: 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": core}): 2,
        _tolled(lp, limit, needed if rules else limit + 1, rules): 1,
        _attempt(lp, limit, {**multiplier, **rules, "order": heaviest}): 8,
        _rounded(lp, limit, {**multiplier, **rules, "order": heaviest}): 4,
    }
    spent = dict.fromkeys(prices, 0) | {favourite: -_HEAD_START}
    while spent:
        attempt = min(spent, key=spent.__getitem__)
        try:
            spent[attempt] += prices[attempt] * next(attempt)
        except StopIteration as result:
            if result.value is not None:
                return dict(result.value)
            del spent[attempt]
        except checker.Unreadable:
            del spent[attempt]
    raise LimitError("the proof would need a longer state list than the checker's limit")


def _outward(inside: list[int], outside: list[int]) -> list[int]:
    return [i for i in chain(*zip_longest(outside, reversed(inside))) if i is not None]


def _tolled(lp: Relaxation, limit: int, needed: int, rules: Evidence) -> Attempt:
    """Charge each item a toll, where the number of items is what the LP gets wrong."""
    yield len(lp.order)
    weights, profits, capacity = lp.knapsack
    useful = Knapsack([weights[i] for i in lp.order], [profits[i] for i in lp.order], capacity)
    toll, items, _ = yield from flat_toll(useful, needed, by_cases=False)
    if not toll:
        return None
    net = Relaxation(Tolls([toll] * len(lp.order), 0).net(useful))
    inside, outside = net.open_items(needed - toll * items)
    unpaid = [k for k, profit in enumerate(net.knapsack.profits) if profit <= 0]
    sides = net.sides(needed - toll * items)
    order = [lp.order[k] for k in _outward(inside, outside + [k for k in unpaid if not sides[k]])]
    evidence = {
        "multiplier": format_number(Fraction(net.price, net.per)),
        "toll": toll,
        "order": order,
    }
    return (yield from _attempt(lp, limit, {**evidence, **rules}))


def _attempt(lp: Relaxation, limit: int, evidence: Evidence, short: int = 0) -> Attempt:
    """A list of at most `short` states is no sign of bad evidence, so it is charged less."""
    (weights, profits, capacity), steps = lp.knapsack, 0
    try:
        for states in checker.replay(list(weights), list(profits), capacity, limit, evidence):
            if states[-1][1] > limit and "unit" not in evidence:
                raise InternalError("the checker finds a packing that the certifier has missed")
            if states[-1][1] > limit:
                return None
            reserve(300 * len(states))
            steps += 1
            charged = len(states) // 8 if len(states) <= short else len(states)
            yield 1 + charged + len(evidence["order"]) // 8
    except checker.Invalid:
        return None
    return {**evidence, "order": evidence["order"][:steps]}


def _rounded(lp: Relaxation, limit: int, evidence: Evidence) -> Attempt:
    """Round up to ever finer units. Items below one unit stay fractional, which costs one unit."""
    unit = limit - lp.knapsack.profit(lp.filled())
    while (unit := unit // 4) > 1:
        yield len(lp.order)
        order = [i for i in evidence["order"] if lp.knapsack.profits[i] >= unit]
        if found := (yield from _attempt(lp, limit, {**evidence, "order": order, "unit": unit})):
            return found
    return None
