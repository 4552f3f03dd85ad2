"""Several parameters, from solving to proofs, fronts, ports and pictures."""

import json
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random

import pytest

import refpk
import verify
from refpk import Answer, Instance, Piece
from refpk.compiled import loading
from refpk.knapsack.solver import KnapsackSolver
from refpk.model.problem import Problem
from tests.support import DATA, INF, ROOT, by_capacity, needs_data
from verify.selfcheck.own_methods import check_own

# One item fits. The last is the best only on a small triangle around λ = (1, 1).
SMALL = Instance(1, [(1, 6, (0, 0)), (1, 0, (6, 0)), (1, 0, (0, 6)), (1, 3, (2, 2))])
THREE = Answer([Piece(None, None, [k]) for k in range(3)])
PORT = [sys.executable, "-S", str(ROOT / "examples/regions_port.py")]


def planes(answer):
    return sorted((piece.intercept, *piece.slopes) for piece in answer.pieces)


def test_the_pieces_and_corners_by_hand():
    answer = refpk.solve(SMALL, lo=0)
    assert planes(answer) == [(0, 0, 6), (0, 6, 0), (3, 2, 2), (6, 0, 0)]
    # The last item ties with two others at (1/2, 1), at (1, 1/2) and at (3/2, 3/2).
    assert set(answer.at([1, 1]).corners) == {(2, 1, 2), (2, 2, 1), (2, 3, 3)}
    assert (0, 1, 0) in answer.at([9, 0]).corners
    on_a_line = planes(refpk.solve(SMALL, lo=[1, 0], hi=[1, INF]))  # There, two items are equal.
    assert sorted((a + b, c) for a, b, c in on_a_line) == [(0, 6), (5, 2), (6, 0)]
    assert planes(refpk.solve(SMALL, lo="1,1", hi=1)) == [(3, 2, 2)]


def test_the_worst_ratio_and_the_witness_by_hand():
    verdict = verify.certify(SMALL, THREE, "1/8", lo=0)
    assert (verdict.verdict, verdict.worst_ratio) == ("refuted", Fraction(6, 7))
    assert (verdict.witness.at, verdict.witness.better_items) == ((1, 1), (3,))
    found = verify.certify(SMALL, THREE, "1/7", lo=0).to_dict()
    assert (found["verdict"], found["worst_lambda"]) == ("certified", ["1", "1"])
    assert (found["format"], found["to"]) == ("refpk-verdict/2", ["inf", "inf"])


def test_a_fault_far_out_has_a_finite_witness():
    instance = Instance(1, [(1, 10**30, (0, 0)), (1, 0, (0, 1))])
    verdict = verify.certify(instance, Answer([Piece(None, None, [0])]), "1/2")
    assert verdict.witness.at[1] > 2 * 10**30


@pytest.mark.parametrize(
    ("piece", "fault"),
    [
        (Piece(None, None, [0, 1]), "overweight"),
        (Piece(None, None, [9]), "unknown-item"),
        (Piece(None, None, [1], 0, [6, 1]), "misstated-line"),
        (Piece(None, None, [1], 0, 6), "misstated-line"),
        (Piece(0, 1, [1]), "ends"),
    ],
)
def test_a_wrong_piece_is_refuted_with_a_proof(piece, fault, tmp_path):
    verdict = verify.certify(SMALL, answer := Answer([piece]))
    assert verdict.fault == fault
    assert "REFUTED" in verify.write_proof(SMALL, answer, verdict, tmp_path / "p.json")


@pytest.mark.parametrize("seed", range(60))
def test_against_enumeration_linear_programs_and_the_checker(seed):
    outcome = check_own("several", Instance(seed, []), Fraction(0))
    assert outcome.status == "passed", outcome.reason + outcome.stderr


@pytest.mark.parametrize("size", [1, 2**40, 2**62, 10**40])
def test_a_corner_of_any_size_is_bounded(size):
    loading.load()
    rng, items = (
        Random(size),
        Problem.whole(refpk.generate("signed", 25, range=30, parameters=3), 3),
    )
    for _ in range(15):
        corner = (rng.randint(0, size), *(rng.randint(-size, size) for _ in range(3)))
        optimum = by_capacity(items.weights, items.profits(corner), items.capacity)
        for beat, slack in product((-1, optimum - 1, optimum), (0, optimum // 50)):
            found = KnapsackSolver(items).bound(corner, beat, slack=slack)
            assert found.value <= optimum <= found.upper <= found.value + slack
            assert found.packing is None or found.packing.at(corner) == found.value


def test_an_approximate_answer_is_certified_and_short():
    instance = refpk.generate("signed", 60, parameters=2)
    answer = refpk.solve(instance, "1/20")
    assert verify.certify(instance, answer).worst_ratio >= Fraction(19, 20)
    assert 10 * len(answer.pieces) < len(refpk.solve(instance).pieces)


def test_demands_on_a_proof(cli):
    refpk.write(SMALL, "i.json"), refpk.write(THREE, "three.json")
    assert cli("certify", "i.json", "--from", "0,-inf", "--to", 5, "--proof", "p.json").status == 0
    assert json.loads(Path("p.json").read_text())["format"] == "refpk-proof/3"
    met = ["--from 0 --to 5", "--from 1,-9 --to 2,5", "--instance i.json"]
    unmet = ["--from 0", "--from -1,0 --to 1", "--from 0,0,0 --to 1", "--answer three.json"]
    statuses = [cli("check-proof", "p.json", *demand.split()).status for demand in met + unmet]
    assert statuses == [0] * len(met) + [1] * len(unmet)
    assert cli("certify", "i.json", "three.json", "--from", 0, "--proof", "p.json").status == 1
    refuted = ["check-proof", "p.json", "--claim", "refuted", "--answer", "three.json"]
    assert [cli(*refuted, "--to", end).status for end in ("1,1", "1,0.9")] == [0, 1]


def test_a_front():
    corners, inner, tied = [(6, 0, 0), (0, 6, 0), (0, 0, 6)], (3, 2, 2), (3, 3, 0)
    assert verify.certify_front(SMALL, [*corners, inner, tied]).not_extreme == [tied]
    report = verify.certify_front(SMALL, [*corners, (4, 3, 3), (4, 2, 2), (1, 1, 1)])
    assert (report.verdict, planes(Answer(report.missing))) == ("refuted", [inner])
    assert (sorted(report.beyond), report.not_extreme) == ([(4, 2, 2), (4, 3, 3)], [(1, 1, 1)])
    assert [bool(verify.certify_front(SMALL, corners, eps)) for eps in ("1/7", "1/8")] == [
        True,
        False,
    ]
    assert verify.certify_front(SMALL, [(9, 9, 9)], "1/2").beyond == [(9, 9, 9)]


@needs_data
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "missing", "not_extreme"),
    [("3-Uniform-240-1", [(88421, 88706, 77477)], 0), ("3-Confliciting-20-2", [], 1)],
)
def test_the_published_lists_of_molib(name, missing, not_extreme):
    folder = DATA / "several/molib"
    report = verify.certify_front(refpk.read(folder / f"{name}.dat"), folder / f"ESN-{name}.txt")
    assert (planes(Answer(report.missing)), len(report.not_extreme)) == (missing, not_extreme)


@needs_data
@pytest.mark.filterwarnings("ignore")
def test_a_published_front_of_six_objectives():
    path = DATA / "several/mobkp/random_6D_20_1.in"
    report = verify.certify_front(refpk.read(path), path)
    assert (bool(report), len(report.extreme)) == (True, 125)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve i.json --method paper --eps 1/2", "paper takes one parameter"),
        ("solve i.json --from 0,0,0", "3 values, for 2 parameters"),
        ("certify i.json --lemmas", "takes one parameter"),
        ("certify i.json --vipr v", "takes one parameter"),
        ("generate signed --size 3 --parameters 6", "expected 1 to 5"),
        ("conform --parameters 6 -- cat", "the limit is 5"),
    ],
)
def test_refusals(words, message, cli):
    refpk.write(SMALL, "i.json")
    run = cli(*words.split())
    assert (run.status, message in run.err) == (2, True)


def test_mixed_or_too_many_slopes_are_refused():
    with pytest.raises(refpk.InputError, match="item 1 has 1 slope, but item 0 has 2"):
        Instance(1, [(1, 0, (1, 2)), (1, 0, 1)])
    with pytest.raises(refpk.InputError, match="6 slopes"):
        Instance(1, [(1, 0, range(6))])


def test_a_port_in_floating_point_passes_on_small_numbers_and_is_caught_on_large_ones(cli):
    terms = {"parameters": 2, "lo": 0, "hi": 1, "max_items": 12}
    assert verify.conform(PORT, max_abs=100, **terms)
    report = verify.fuzz(PORT, examples=200, jobs=1, out="out", **terms)
    file, finding = next(iter(report.failures.items()))
    assert (finding.kind, finding.instance.parameters) == ("suboptimal", 2)
    assert len(finding.instance.items) <= 4
    replay = report.to_dict()["failures"][0]["replay"].split()
    assert (str(file) in replay, cli(*replay[1:]).status) == (True, 1)
    assert verify.fuzz(PORT, examples=201, jobs=1, out="out", **terms).to_dict()["run_now"] == 1
    assert verify.time_port(PORT, sizes=6, families="signed", **terms)


def test_the_text_wire(cli):
    refpk.write(SMALL, "i.json")
    port = ["sh", "-c", "read line; echo $line > seen; echo 1 4 1 0 1 1 1 2 1 3"]
    words = ["--wire", "text", "--parameters", 2, "--from", 0, "--corpus", "i.json"]
    assert cli("conform", *words, "--", *port).status == 0
    assert Path("seen").read_text() == "1 0 1 4 1 1 6 0 0 1 0 6 0 1 0 0 6 1 3 2 2\n"


def test_a_python_port():
    def drops_one(instance, eps):
        return refpk.solve(instance, lo=[0] * 3).pieces[:2]

    with pytest.raises(verify.PortFailure) as caught:
        verify.check_port(drops_one, parameters=3, lo=0, max_items=6, examples=1)
    assert (caught.value.instance.parameters, len(caught.value.instance.items) <= 3) == (3, True)


@pytest.mark.parametrize("lo", [0, None])
def test_the_map_marks_where_the_guarantee_fails(lo):
    pytest.importorskip("matplotlib")
    cells, bad = refpk.plot(SMALL, THREE, lo=lo, hi=None if lo == 0 else 2).axes[0].collections
    assert len(cells.get_paths()) == 3
    if lo is None:
        marked = {tuple(spot) for path in bad.get_paths() for spot in path.vertices}
        assert {(0.5, 1), (1, 0.5), (1.5, 1.5)} <= marked
    else:
        assert len(bad.get_paths()) == 1


def test_a_front_as_records_and_a_place_of_the_wrong_length(cli):
    refpk.write(Instance(1, [(1, 1, (0, 0)), (1, 0, (1, 0)), (1, 0, (0, 1))]), "two.json")
    rows = [(1, 0, 0), (0, 1, 0), (0, 0, 1)]
    records = [dict(zip(("intercept", "slope1", "slope2"), row)) for row in rows]
    for listed, status in ((records, 0), (records[1:], 1)):
        Path("front.json").write_text(json.dumps(listed))
        assert cli("certify", "two.json", "--front", "front.json").status == status
    assert "--at has 3 values, for 2 parameters" in cli("solve", "two.json", "--at", "1,2,3").err
