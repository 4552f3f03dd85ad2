from fractions import Fraction
from itertools import product
from operator import add, ge
from pathlib import Path
from random import Random

import numpy as np
import pytest

import refpk
import verify
from refpk import Instance
from refpk.compiled import loading
from refpk.pareto.fronts import in_two_phases
from tests.support import CASES, DATA, awkward, needs_data
from verify.selfcheck.own_methods import check_own

BI = refpk.read(CASES / "instances/bi.json")


def values_of(front):
    return [point.values for point in front]


def by_table(instance):
    """Keep the nondominated values for each capacity, as Nemhauser and Ullmann do."""
    table = [[(0,) * (1 + instance.parameters)]] * (instance.capacity + 1)
    for item in instance.items:
        for room in range(instance.capacity, item.weight - 1, -1):
            more = [tuple(map(add, y, item.values)) for y in table[room - item.weight]]
            kept = []
            for y in sorted({*table[room], *more}, reverse=True):
                if not any(all(map(ge, other, y)) for other in reversed(kept)):
                    kept.append(y)
            table[room] = kept
    return table[-1][::-1]


def drawn(kind, size, objectives):
    rng, rows = Random(f"{kind} {size}"), []
    for _ in range(size):
        weight, values = rng.randint(0, 6), [rng.randint(1, 30) for _ in range(objectives)]
        if kind == "conflicting":
            values[-1] = 15 * objectives - sum(values[:-1]) + rng.randint(-2, 2)
        elif kind == "signed":
            values = [value - 12 for value in values]
        elif kind == "subset sum":
            values[0] = weight
        row = (weight, values[0], values[1:])
        rows.append(rng.choice(rows) if kind == "equal" and len(rows) > 4 else row)
    return Instance(size, rows)


def test_a_small_front_with_its_packings():
    front = refpk.pareto_front(BI)
    assert values_of(front) == [(52, 99), (57, 84), (66, 66), (74, 63)]
    assert [point.extreme for point in front] == [True, False, False, True]
    assert front.points[0].items == (1, 3, 4)
    assert np.asarray(front).tolist() == [[52, 99], [57, 84], [66, 66], [74, 63]]


@pytest.mark.parametrize("start", range(0, 120, 30))
def test_awkward_instances_against_enumeration(start):
    for seed in range(start, start + 30):
        outcome = check_own("pareto", awkward(seed, 9), Fraction(0))
        assert outcome.status == "passed", (seed, outcome)


@pytest.mark.parametrize("kind", ["random", "conflicting", "signed", "subset sum", "equal"])
@pytest.mark.parametrize(("size", "objectives"), [(40, 2), (16, 3), (11, 5)])
def test_long_lists_against_a_table(kind, size, objectives):
    loading.load()
    instance = drawn(kind, size, objectives)
    true = by_table(instance)
    assert values_of(refpk.pareto_front(instance)) == true
    for kernel in (False, True):
        assert values_of(in_two_phases(instance, Fraction(0), kernel)) == true
    covers = refpk.pareto_front(instance, "1/20"), in_two_phases(instance, Fraction(1, 20), True)
    for few, target in product(map(values_of, covers), true):
        least = [y - Fraction(abs(y), 20) for y in target]
        assert any(all(map(ge, point, least)) for point in few)


@needs_data
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["mobkp/random_100_1.in", "several/mobkp/random_3D_50_1.in"])
def test_a_published_front(name):
    loading.load()
    assert verify.certify_front(refpk.read(DATA / name), DATA / name, pareto=True)


@pytest.mark.parametrize("name", ["f.json", "f.json.gz", "f.csv", "f.tsv", "f.xlsx", "f.txt"])
def test_a_saved_front_is_complete(name, cli):
    refpk.write(Instance(3, [(1, "0.5", 3, "a, b"), (2, 4, -1, "=c"), (2, 2, "1/3")]), "i.json")
    assert cli("front", "i.json", "-o", name).status == 0
    ran = cli("certify", "i.json", "--front", name, "--pareto", "--json")
    assert (ran.status, ran.json["nondominated"], ran.json["eps_needed"]) == (0, 2, "0")


def test_a_compact_front_has_the_same_packings(cli):
    refpk.write(drawn("random", 40, 2), "i.json")
    cli("front", "i.json", "-o", "long.json")
    cli("front", "i.json", "--compact", "-o", "short.json")
    assert Path("short.json").stat().st_size < Path("long.json").stat().st_size
    ran = cli("certify", "i.json", "--front", "short.json", "--pareto", "--json")
    assert (ran.status, ran.json["taken_on_trust"], ran.err) == (0, 0, "")


def test_a_front_is_judged_at_its_own_eps(cli):
    path = CASES / "instances/bi.json"
    assert len(cli("front", path, "--eps", "1/5", "--json", "-o", "f.json").json["points"]) < 4
    words = ("certify", path, "--front", "f.json", "--pareto")
    assert (cli(*words).status, cli(*words, "--eps", 0).status) == (0, 1)


def test_at_a_limit_no_part_of_a_front_passes_for_the_whole(cli):
    refpk.write(refpk.generate("uncorrelated", 400, parameters=3), "i.json")
    ran = cli("front", "i.json", "--time-limit", 0.3, "-o", "f.json")
    assert (ran.status, ran.out, Path("f.json").exists()) == (3, "", False)
