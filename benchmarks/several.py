"""Several parameters: solving and certifying, beside two short peers."""

from collections.abc import Iterator
from functools import partial

import refpk
import verify
from benchmarks import outer
from benchmarks.measure import best_of, print_table

_ROWS = [(3, 250), (3, 500), (3, 1000), (4, 100), (6, 25)]
_TOLERANCES = (1e-6, 1e-9)


def _instances() -> Iterator[refpk.Instance]:
    for objectives, size in _ROWS:
        yield refpk.generate("uncorrelated", size, parameters=objectives - 1)


def _points(answer: refpk.Answer) -> set[tuple[object, ...]]:
    return {(piece.intercept, *(piece.slopes or ())) for piece in answer.pieces}


def _certified(instance: refpk.Instance, answer: refpk.Answer, lo: int | None) -> None:
    if not (verdict := verify.certify(instance, answer, lo=lo)):
        raise SystemExit(verdict.reason)


def _exact_row(instance: refpk.Instance) -> list[object]:
    solve, answer = best_of(3, partial(refpk.solve, instance, lo=0))
    certify, _ = best_of(2, partial(_certified, instance, answer, 0))
    baseline, points = best_of(1, partial(outer.in_integers, instance))
    if points != _points(answer):
        raise SystemExit("the baseline finds other points")
    about = [instance.parameters + 1, len(instance.items), len(answer.pieces)]
    return [*about, solve, certify, baseline, baseline / solve]


def _approximate_row(family: str, lo: int | None) -> list[object]:
    instance = refpk.generate(family, 100_000, parameters=2)
    solve, answer = best_of(1, partial(refpk.solve, instance, "1/100", lo=lo))
    certify, _ = best_of(1, partial(_certified, instance, answer, lo))
    return [family, "all λ" if lo is None else "λ ≥ 0", len(answer.pieces), solve, certify]


def run() -> None:
    header = ["objectives", "items", "pieces", "solve", "certify", "baseline", "factor"]
    print_table(header, map(_exact_row, _instances()))
    cases = [("uncorrelated", 0), ("strongly-correlated", 0), ("signed", None)]
    header = ["100,000 items", "range", "pieces", "solve", "certify"]
    print_table(header, (_approximate_row(*case) for case in cases))


def _qhull_row(instance: refpk.Instance) -> list[object]:
    exact = _points(refpk.solve(instance, lo=0))
    row: list[object] = [instance.parameters + 1, len(instance.items), len(exact)]
    for tolerance in _TOLERANCES:
        try:
            seconds, found = best_of(1, partial(outer.with_qhull, instance, tolerance))
            row += [seconds, len(exact - found)]
        except RuntimeError:
            row += ["Qhull gives up", "–"]
    return row


def qhull() -> None:
    header = [cell for limit in _TOLERANCES for cell in (f"tolerance {limit:g}", "missed")]
    quick = (instance for instance in _instances() if len(instance.items) < 1000)
    print_table(["objectives", "items", "pieces", *header], map(_qhull_row, quick))
