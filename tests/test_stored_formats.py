"""What a release has stored keeps opening. The fixtures are never regenerated."""

import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
from tests.support import EXAMPLE_PORT
from tests.verify.ports.catalogue import PORT
from verify.campaign.digests import port_digests

FIXTURES = Path(__file__).with_name("fixtures")
INSTANCE = refpk.Instance("7/2", [(2, 6, -2, "café"), ("3/2", "1/2", 1, "=b"), (3, 4, 0)], "sample")


def stored(name):
    return json.loads((FIXTURES / name).read_text(encoding="utf-8"))


@pytest.fixture
def cli(cli):
    shutil.copytree(FIXTURES, ".", dirs_exist_ok=True)
    return cli


def test_an_instance():
    assert refpk.read(FIXTURES / "instance-1.json") == INSTANCE
    with pytest.warns(match="kept as an item"):
        table = refpk.read(FIXTURES / "instance-1.csv")
    assert table == refpk.Instance("7/2", INSTANCE.items)


def test_an_answer(cli):
    answer = refpk.read_answer("answer-1.json")
    assert (answer.eps, answer.method) == (0, "exact")
    assert answer.breakpoints == (Fraction(-1, 2), Fraction(5, 2), Fraction(7, 2))
    assert [piece.items for piece in answer.pieces] == [(0,), (0, 1), (2,), (1,)]
    assert cli("certify", "instance-1.json", "answer-1.json").status == 0


def test_a_verdict_keeps_its_keys_and_their_meaning(cli):
    Path("bare.json").write_text('{"pieces": [{"items": [2]}]}')
    now = cli("certify", "instance-1.json", "bare.json", "--from", 0, "--to", 3, "--json").json
    then = stored("verdict-1.json")
    assert {key: now[key] for key in then} == then | {"reason": now["reason"]}


def test_a_verdict_with_several_parameters(cli):
    Path("bare.json").write_text('{"pieces": [{"items": [2]}]}')
    now = cli("certify", "instance-2.json", "bare.json", "--from", 0, "--to", 3, "--json").json
    then = stored("verdict-2.json")
    assert {key: now[key] for key in then} == then | {"reason": now["reason"]}


def test_a_proof_with_several_parameters(cli):
    assert stored("proof-3.json")["format"] == "refpk-proof/3"
    assert cli("check-proof", "proof-3.json", "--eps", 0, "--from", 0).status == 0
    assert cli("check-proof", "refutation-3.json", "--claim", "refuted").status == 0


def test_the_best_few_packings(cli):
    answer = refpk.read_answer("answer-1-few.json")
    assert 0 < answer.eps == answer.eps_at_least
    assert (
        cli("certify", "instance-1.json", "answer-1-few.json", "--from", 0, "--to", 5).status == 0
    )


@pytest.mark.parametrize(("name", "words"), [("proof-1", "is within"), ("refutation-1", "REFUTED")])
def test_a_proof(name, words, cli):
    run = cli("check-proof", f"{name}.json", "--instance", "instance-1.json")
    assert (run.status, words in run.out) == (0, True)


def test_a_trace_keeps_its_keys_and_their_meaning(cli):
    cli("solve", "instance-1.json", "--method", "paper", "--eps", "1/2", "--trace", "now.json")
    now, then = json.loads(Path("now.json").read_text()), stored("trace-1.json")
    assert {key: now[key] for key in then} == then


def test_a_campaign_with_large_cases_resumes(cli):
    folder = "campaign-de4d39d"
    options, then = stored(f"{folder}/campaign.json")["options"], stored(f"{folder}/summary.json")
    # Its port is the system's own sh, which differs from machine to machine.
    here = stored(f"{folder}/campaign.json") | {"files": port_digests(["sh"])}
    Path(folder, "campaign.json").write_text(json.dumps(here))
    now = cli("fuzz", "--json", "--out", folder, "--examples", 410, *options).json
    assert (then["cases"], now["cases"], now["run_now"]) == (400, 410, 10)
    assert now["failures"][0]["instance"] == then["failures"][0]["instance"]


def test_a_campaign_on_whole_fronts_resumes_its_ladders(cli):
    folder = "campaign-pareto"
    options, then = stored(f"{folder}/campaign.json")["options"], stored(f"{folder}/summary.json")
    now = cli("fuzz", "--json", "--out", folder, "--examples", 30, *options).json
    assert (then["cases"], now["cases"], "--pareto" in now["failures"][0]["replay"]) == (
        20,
        30,
        True,
    )
    assert now["large_cases"] > then["large_cases"] > 0


def test_a_campaign_with_ordinary_cases_resumes(cli):
    folder = "campaign-ordinary"
    options, then = stored(f"{folder}/campaign.json")["options"], stored(f"{folder}/summary.json")
    here = stored(f"{folder}/campaign.json") | {"files": port_digests(["sh"])}
    Path(folder, "campaign.json").write_text(json.dumps(here))
    now = cli("fuzz", "--json", "--out", folder, "--examples", 70, *options).json
    assert (then["cases"], now["cases"], now["run_now"]) == (60, 70, 10)
    assert now["failures"][0]["instance"] == then["failures"][0]["instance"]


def test_a_proof_of_vectors_with_packings_that_attain_them(cli):
    assert "attaining" in stored("proof-4-attaining.json")
    assert cli("check-proof", "proof-4-attaining.json", "--claim", "certified").status == 0


def test_a_campaign_resumes(cli):
    options, then = stored("campaign-1/campaign.json")["options"], stored("campaign-1/summary.json")
    now = cli("fuzz", "--json", "--out", "campaign-1", "--examples", 260, *options).json
    assert (then["cases"], now["cases"], now["seed"]) == (250, 260, 5)
    assert now["failures"][0]["instance"] == then["failures"][0]["instance"]
    assert len(refpk.read(now["failures"][0]["file"]).items) == 1


def test_a_table_from_before_guards_inside_names_and_marks_on_items():
    names = ["a;'=1", "'＝1", "=b", "Total"]
    with pytest.warns(UserWarning, match="kept as an item"):
        instance = refpk.read(FIXTURES / "instance-1-names.csv")
    assert [item.name for item in instance.items] == names


def test_a_table_with_guards_inside_names():
    instance = refpk.read(FIXTURES / "instance-1-guarded.csv")
    assert [item.name for item in instance.items] == ["a;=1", "＝1", "=b", "Total"]


@pytest.mark.parametrize("name", ["answer-1.csv", "answer-1-numbers.csv"])
def test_an_answers_table(name, cli):
    assert refpk.read_answer(name).pieces == refpk.read_answer("answer-1.json").pieces


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("proof-4", "the answer is within"),
        ("proof-4-few", "no answer of 2 or fewer pieces"),
        ("proof-4-front", "the front is complete"),
        ("refutation-4-front", "INCOMPLETE"),
        ("proof-5", "the answer is within"),
        ("proof-5-several", "range [-1, 1] x [-1, 1]"),
        ("proof-5-few", "no answer of 1 or fewer pieces"),
        ("proof-5-front", "the front is complete"),
        ("refutation-5", "REFUTED"),
    ],
)
def test_a_proof_of_version_4_or_5(name, words, cli):
    assert stored(f"{name}.json")["format"] == f"refpk-proof/{name.split('-')[1]}"
    run = cli("check-proof", f"{name}.json")
    assert run.status == 0 and words in run.out


def test_a_proof_with_a_toll(cli):
    assert stored("proof-2.json")["format"] == "refpk-proof/2"
    assert cli("check-proof", "proof-2.json", "--eps", 0, "--from", 0, "--to", 0).status == 0


def test_the_requests_before_a_failure(cli):
    words = [
        "conform",
        "--plain",
        "--corpus",
        "stateful-1.json",
        "--",
        *PORT,
        "exact",
        "stale-buffer",
    ]
    assert cli(*words).status == 1
    Path("stateful-1.earlier").unlink()
    assert cli(*words).status == 0


def test_a_baseline(cli):
    run = cli(
        "bench", "--baseline", "bench-1.json", "--tolerance", 1e6, "--json", "--", *EXAMPLE_PORT
    )
    assert (run.status, [rung["other_seconds"] > 0 for rung in run.json["rungs"]]) == (
        0,
        [True] * 2,
    )


@pytest.mark.parametrize("suffix", ["tsv", "xlsx", "lp", "mps", "mop"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_workbook_or_a_model(suffix):
    read = refpk.read(FIXTURES / f"instance-1.{suffix}")
    numbers = [(item.weight, item.intercept, item.slope) for item in read.items]
    assert numbers == [(2, 6, -2), (Fraction(3, 2), Fraction(1, 2), 1), (3, 4, 0)]
    assert read.capacity == Fraction(7, 2)
    if suffix in ("tsv", "xlsx"):
        assert read.items == INSTANCE.items


@pytest.mark.parametrize("suffix", ["json", "lp", "mps"])
def test_an_instance_with_constraints(suffix, recwarn):
    instance = refpk.read(FIXTURES / f"instance-3.{suffix}")
    rules = [(dict(rule.terms(3)), rule.at_least, rule.at_most) for rule in instance.constraints]
    assert (instance.capacity, [item.weight for item in instance.items]) == (5, [2, 3, 1])
    assert rules == [
        ({0: 1, 1: Fraction(5, 2), 2: 2}, None, Fraction(9, 2)),
        ({2: 1}, 1, None),
        ({0: 1, 1: 1}, None, 1),
        ({1: 1, 2: -1}, None, 0),
    ]
    if suffix == "json":
        assert (instance.origin.titles, instance.origin.labels.cells[2]) == (["Sample"], "P3")


def test_an_answers_workbook(cli):
    assert refpk.read_answer("answer-1.xlsx").pieces == refpk.read_answer("answer-1.json").pieces


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("diff-trace-1.json", "diff-trace instance-1.json trace-1.json"),
        ("front-1.json", "certify instance-1.json --front front-points.txt"),
        ("check-1.json", "check-proof proof-1.json"),
        ("check-2.json", "check-proof proof-3.json"),
        ("check-3.json", "check-proof proof-4-front.json"),
        ("front-2.json", "certify instance-2.json --front front-points-2.txt"),
        ("front-3.json", "certify instance-1.json --front front-points.txt --pareto"),
        ("ranges-1.json", "ranges instance-1.json"),
    ],
)
def test_a_report_keeps_its_keys_and_their_meaning(name, words, cli):
    now, then = cli(*words.split(), "--json").json, stored(name)
    if then.get("worst_ratio", 0) is None:  # Null says that it is unknown, and now it is known.
        del then["worst_ratio"]
    assert {key: now[key] for key in then} == then


@pytest.mark.parametrize(
    "words",
    [
        "instance-1.json --pareto --front pareto-1.json",
        "instance-1.json --pareto --front pareto-1.csv",
        "instance-1-eight.json --pareto --front pareto-1-compact.json",
        "instance-1-eight.json answer-3.json",
        "instance-1.json answer-1-plan.xlsx",
        "instance-3.json answer-1-board.xlsx",
    ],
)
def test_a_front_a_compact_file_or_a_plan_is_read_whole(words, cli):
    ran = cli("certify", *words.split(), "--json")
    assert (ran.status, ran.err, ran.json["unchecked"]) == (0, "", [])


def test_a_workbook_from_before_names_were_escaped():
    assert refpk.read(FIXTURES / "instance-1-escape.xlsx").items[0].name == "lot_x0041_"


def test_a_conformance_report_keeps_its_keys_and_their_meaning(cli):
    then = stored("conform-1.json")
    case = FIXTURES.parents[1] / then["cases"][0]["file"]
    now = cli("conform", "--json", "--corpus", case, "--", *EXAMPLE_PORT).json
    (old,), (new,) = then.pop("cases"), now["cases"]
    assert {key: now[key] for key in then} == then
    assert {key: new["verdict"][key] for key in old["verdict"]} == old["verdict"]
    assert {key: new[key] for key in old} == old | {"file": str(case), "verdict": new["verdict"]}


def test_a_vipr_export_is_still_known_as_ours(cli):
    assert cli("certify", "instance-1.json", "--vipr", "vipr-1").status == 0
    assert json.loads(Path("vipr-1/index.json").read_text()) == stored("vipr-1/index.json")
