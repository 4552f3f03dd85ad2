"""The whole Pareto front: exact beside a peer and beside enumeration, and within ε."""

from functools import partial
from itertools import product
from pathlib import Path
from random import Random

import numpy as np

import refpk
import verify
from benchmarks.engine import ask_peer
from benchmarks.measure import best_of, print_table

_EXACT = [("A", 2000, 2), ("C", 500, 2), ("D", 100, 2)]
_EXACT += [("A", 100, 3), ("A", 50, 4), ("A", 30, 5), ("A", 25, 6)]
_ROUGH = [("A", 10_000, 2), ("A", 10_000, 3), ("C", 10_000, 3)]


def bazgan(kind: str, size: int, objectives: int) -> refpk.Instance:
    """Draw a type of Bazgan, Hugot and Vanderpooten (2009). Half of the weight fits.

    In type A all numbers are independent. In C the objectives conflict, and in D the weight also
    follows their sum.
    """
    dice, rows = Random(0), []
    for _ in range(size):
        values = [dice.randint(1, 1000) for _ in range(objectives)]
        if kind != "A":
            for j in range(1, objectives - 1):
                values[j] = dice.randint(1, max(1, 1001 - sum(values[:j])))
            rest = 1000 - sum(values[:-1])
            values[-1] = dice.randint(max(1, rest - 100), min(1000, rest + 100))
        weight = sum(values) + dice.randint(-200, 200) if kind == "D" else dice.randint(1, 1000)
        rows.append(refpk.Item(weight, values[0], values[1:]))
    return refpk.Instance(sum(item.weight for item in rows) // 2, rows)


def _exact_row(name: str, instance: refpk.Instance, peer: str | None) -> list[object]:
    seconds, front = best_of(3, partial(refpk.pareto_front, instance))
    theirs, numbers = ask_peer(peer, instance)
    points = set(zip(*[iter(numbers)] * (1 + instance.parameters)))
    ratio: object = theirs / seconds if isinstance(theirs, float) else "–"
    if numbers and points != {point.values for point in front}:
        ratio = "differs"
    return [name, 1 + instance.parameters, len(front), seconds, theirs, ratio]


def exact(files: list[Path], peer: str | None) -> None:
    instances = [(path.name, refpk.read(path)) for path in files]
    instances = instances or [(f"{n:,} of type {t}", bazgan(t, n, m)) for t, n, m in _EXACT]
    header = ["instance", "objectives", "points", "refpk", "peer", "times as fast"]
    print_table(header, (_exact_row(name, instance, peer) for name, instance in instances))


def _rough_row(kind: str, size: int, objectives: int) -> list[object]:
    instance = bazgan(kind, size, objectives)
    finding, front = best_of(1, partial(refpk.pareto_front, instance, "1/100"))
    values = [point.values for point in front]
    audit = partial(verify.certify_front, instance, values, "1/100", pareto=True)
    judging, report = best_of(1, audit)
    if not report:
        raise SystemExit(report.finding)
    return [f"{size:,} of type {kind}", objectives, len(front), finding, judging]


def rough() -> None:
    header = ["instance", "objectives", "points", "find", "judge"]
    print_table(header, (_rough_row(*setting) for setting in _ROUGH))


def _signed(size: int, objectives: int) -> refpk.Instance:
    """With profits of both signs, the front holds a large share of all packings."""
    dice = Random(0)
    rows = [[dice.randint(-100, 100) for _ in range(objectives)] for _ in range(size)]
    items = [refpk.Item(dice.randint(1, 100), row[0], row[1:]) for row in rows]
    return refpk.Instance(sum(item.weight for item in items) // 2, items)


def _by_enumeration(instance: refpk.Instance) -> set[tuple[int, ...]]:
    """Try every packing, in numpy. This finds the values alone: no packings, and no marks."""
    table = np.zeros((1, 2 + instance.parameters), np.int64)
    for item in instance.items:
        heavier = table + np.array([item.weight, *item.values])
        table = np.vstack([table, heavier[heavier[:, 0] <= instance.capacity]])
    values, front = table[np.argsort(-table[:, 1:].sum(axis=1)), 1:], set()
    while len(values):
        front.add(tuple(values[0].tolist()))
        values = values[(values > values[0]).any(axis=1)]
    return front


def _enumeration_row(objectives: int, kind: str, size: int) -> list[object]:
    instance = _signed(size, objectives) if kind == "signed" else bazgan(kind, size, objectives)
    runs = 3 if size < 18 else 1
    theirs, true = best_of(runs, partial(_by_enumeration, instance))
    ours, front = best_of(runs, partial(refpk.pareto_front, instance))
    rough, _ = best_of(runs, partial(refpk.pareto_front, instance, "1/100"))
    if {point.values for point in front} != true:
        raise SystemExit(f"The fronts of {size} items ({kind}, {objectives} objectives) differ.")
    return [objectives, kind, size, len(true), theirs, ours, rough, max(ours, rough) / theirs]


def beside_enumeration() -> None:
    header = ["objectives", "type", "items", "points", "enumeration", "exact", "ε = 1/100", "ratio"]
    settings = product(range(2, 7), ("A", "C", "signed"), (10, 14, 18, 20))
    print_table(header, (_enumeration_row(*setting) for setting in settings))
