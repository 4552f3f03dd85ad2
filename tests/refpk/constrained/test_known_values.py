"""Several constraints against hand arithmetic, simple tables and published results."""

import math
from fractions import Fraction
from itertools import accumulate, product
from random import Random

import pytest

import refpk
import verify
from refpk import Answer, Constraint, Instance, Piece
from tests.support import DATA, needs_data

ZITZLER, ORLIB = DATA / "constraints" / "zitzler", DATA / "constraints" / "orlib"
ONE_OF = [Constraint(at_least=1, at_most=1)]


def optimum(instance, **options):
    return refpk.solve(instance, lo=0, hi=0, **options).pieces[0].intercept


def always(*items):
    return Answer([Piece("-inf", "inf", items)])


def test_a_cover_may_cost_one_plus_eps_times_the_least():
    cover = Instance(0, [(0, -100, 0), (0, -110, 0)], constraints=ONE_OF)
    verdict = verify.certify(cover, always(1), "1/10")
    assert verdict and verdict.worst_ratio == Fraction(9, 10) and "11/10" in verdict.reason
    assert verify.certify(cover, always(1), "99/1000").witness.better_items == (0,)
    assert verify.certify(cover, always(), "1/2").fault == "broken-constraint"


def test_a_piece_that_keeps_the_guarantee_at_both_ends_may_fail_where_it_is_zero():
    instance = Instance(0, [(0, 0, 1), (0, 1, 1)], constraints=ONE_OF)
    verdict = verify.certify(instance, always(0), "1/10", lo=-100, hi=100)
    assert verdict.verdict == "refuted" and verdict.witness.at == 0
    # λ ≥ 9/10·(λ + 1) from 9 on, and λ ≥ 11/10·(λ + 1) up to -11.
    assert refpk.ranges(instance, [0], "1/10") == [(-math.inf, -11), (9, math.inf)]
    assert [piece.items for piece in refpk.solve(instance, "1/2").pieces] == [(1,)]


def test_so_may_a_cell_of_two_parameters():
    instance = Instance(0, [(0, 0, (1, 1)), (0, 1, (1, 1))], constraints=ONE_OF)
    answer = Answer([Piece(None, None, [0])])
    verdict = verify.certify(instance, answer, "1/10", lo=[-100, 0], hi=[100, 1])
    assert verdict.verdict == "refuted" and sum(verdict.witness.at) == 0


def test_all_packings_may_have_one_slope():
    instance = Instance(0, [(0, 1, 5), (0, 7, 5), (0, 3, 5)], constraints=ONE_OF)
    assert [piece.items for piece in refpk.solve(instance).pieces] == [(1,)]


@pytest.mark.parametrize(
    "call",
    [
        refpk.solve,
        refpk.pareto_front,
        refpk.ranges,
        lambda instance: refpk.solve(instance, "1/2"),
        lambda instance: refpk.solve(instance, max_pieces=1),
        lambda instance: verify.certify(instance, always(0)),
        lambda instance: verify.certify_front(instance, [(1, 1)], pareto=True),
    ],
)
def test_without_a_packing_just_the_clashing_constraints_are_named(call):
    rules = [Constraint(items=[k, k + 1], at_most=1, name=f"pair {k}") for k in range(2, 19)]
    rules.insert(3, Constraint(items=[0], at_least=1, name="needed"))
    rules.append(Constraint(items=[0, 1], coefficients=[1, -1], at_most=0, name="tied"))
    with pytest.raises(refpk.InputError, match="no packing") as caught:
        call(Instance(9, [(5, 1, 1)] * 20, constraints=rules))
    assert all(word in str(caught.value) for word in ("capacity", "needed", "tied"))
    assert "pair" not in str(caught.value)


@pytest.mark.parametrize("kernel", [False, True])
def test_a_long_chain_of_needs_is_a_choice_of_prefix(kernel):
    rng = Random(0)
    rows = [(rng.randint(1, 9), rng.randint(-8, 9), 0) for _ in range(300)]
    chain = [Constraint(items=[k, k - 1], coefficients=[1, -1], at_most=0) for k in range(1, 300)]
    prefixes = zip(*(accumulate(column, initial=0) for column in zip(*rows)))
    best = max(profit for weight, profit, _ in prefixes if weight <= 900)
    assert optimum(Instance(900, rows, constraints=chain), kernel=kernel) == best


@pytest.mark.parametrize(("kernel", "unit"), [(False, 1), (True, 1), (True, 10**30 + 1)])
def test_hundreds_of_equal_items(kernel, unit):
    kinds, limits, copies = [(31, 17, 50), (13, 37, 53), (23, 24, 49)], (2000, 2100), 60
    best = 0
    for a, b in product(range(copies + 1), repeat=2):
        rooms = [limit - a * x - b * y for limit, x, y in zip(limits, *kinds[:2])]
        if (c := min(copies, rooms[0] // 23, rooms[1] // 24)) >= 0:
            best = max(best, 50 * a + 53 * b + 49 * c)
    second = Constraint(coefficients=[y for _, y, _ in kinds * copies], at_most=limits[1])
    items = [(x, profit * unit, 0) for x, _, profit in kinds * copies]
    assert optimum(Instance(limits[0], items, constraints=[second]), kernel=kernel) == best * unit


def test_an_objective_at_which_all_items_tie(tmp_path):
    """No packing has more than the two limits together, and some fill both exactly."""
    rng = Random(0)
    rows = [[rng.randint(1, 1000) for _ in range(3)] for _ in range(80)]
    first, second = (sum(row[j] for row in rows) // 2 for j in (0, 1))
    other = Constraint(coefficients=[b for _, b, _ in rows], at_most=second)
    instance = Instance(first, [(a, a + b, c) for a, b, c in rows], constraints=[other])
    front = refpk.pareto_front(instance)
    assert front.points[-1].values[0] == first + second
    assert "complete" in verify.write_front_proof(instance, front, tmp_path / "proof.json")


def test_a_hard_instance_keeps_to_a_time_limit():
    instance = refpk.generate("chu-beasley", 250, constraints=30)
    with pytest.raises(refpk.LimitError, match="time limit"):
        optimum(instance, time_limit=0.3)
    assert verify.certify(instance, refpk.solve(instance, "1/2", lo=0, hi=0), lo=0, hi=0)


@needs_data
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "best"),
    [
        ("pet7", 16537),
        ("sento1", 7772),
        ("weing8", 624319),
        ("weish30", 11191),
        ("OR5x100-0.25_1", 24381),
        ("OR5x100-0.50_1", 42757),
        ("OR5x100-0.75_1", 59822),
        ("OR5x250-0.25_1", 59312),
    ],
)
def test_the_or_library(name, best):
    assert optimum(refpk.read(ORLIB / f"{name}.dat", format="orlib")) == best


@needs_data
@pytest.mark.parametrize(("name", "count"), [("A1.DAT", 24), ("W7BI-tube1-1800.DAT", 252)])
def test_fronts_with_ties(name, count):
    layout = "n capacity capacity (profit1 profit2 weight weight)"
    assert len(refpk.pareto_front(refpk.read(ZITZLER / name, layout=layout))) == count


@needs_data
@pytest.mark.parametrize(("name", "lacking"), [("100.2", set()), ("250.2", {(7664, 10077)})])
def test_zitzler_and_thieles_published_fronts(name, lacking):
    lines = (ZITZLER / "published" / f"knapsack.{name}.pareto").read_text().splitlines()
    published = {tuple(map(int, line.split())) for line in lines if line.strip()}
    front = refpk.pareto_front(refpk.read(ZITZLER / f"knapsack.{name}"))
    assert {point.values for point in front} == published | lacking
