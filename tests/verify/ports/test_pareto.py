"""`pareto`: a reply is judged as a whole front."""

import json
import shlex
import sys
from pathlib import Path

import pytest

import refpk
import verify
from tests.support import EXAMPLE_PORT, ROOT
from verify.fronts.pareto import ParetoJudge

PARETO_PORT = [sys.executable, "-S", str(ROOT / "examples/pareto_port.py")]


@pytest.fixture
def replying(cli):
    """The front is items 0 to 2, of which item 1 is unsupported. Item 3 is dominated."""
    refpk.write(refpk.Instance(1, [(1, 10, 0), (1, 4, 4), (1, 0, 10), (1, 3, 4)]), "case.json")

    def call(reply, *flags):
        text = reply if isinstance(reply, str) else json.dumps({"id": 1, "pieces": reply})
        port = ["sh", "-c", 'read line; echo "$0"', text]
        return cli("conform", "--pareto", "--corpus", "case.json", "--json", *flags, "--", *port)

    return call


@pytest.mark.parametrize(
    ("packings", "eps", "kind", "words"),
    [
        ([[2], [0], [1], [0]], 0, None, ""),
        ([[0], [2]], 0, "missing-point", "none reaches (4, 4). Its items: [1]."),
        ([[0], [2]], "9/10", "missing-point", "none covers (4, 4) within ε = 9/10"),
        ([[0], [2], [3]], "1/4", None, ""),
        ([[0], [2], [3]], "1/5", "missing-point", "(4, 4)"),
        ([[0], [1], [2], [3]], 0, "dominated-point", "Piece 3 has the values (3, 4), which (4, 4)"),
        ([[0], [1], [2], [0, 1]], 0, "overweight", "Piece 3"),
        ([[0], [1], [4]], 0, "unknown-item", "Piece 2"),
        ([], 0, "missing-point", "no packing"),
    ],
)
def test_a_reply_on_either_wire(packings, eps, kind, words, replying):
    numbers = [1, len(packings), *(x for items in packings for x in (len(items), *items))]
    as_text = replying(" ".join(map(str, numbers)), "--eps", eps, "--wire", "text")
    for run in (replying([{"items": items} for items in packings], "--eps", eps), as_text):
        (case,) = run.json["cases"]
        assert (run.status, case["kind"], words in case["reason"]) == (bool(kind), kind, True)


def test_stated_values_are_checked_and_ends_are_named_as_unread(replying):
    pieces = [{"items": [k], "from": 0, "to": 1} for k in range(3)]
    assert "no intervals" in str(replying(pieces).json["notes"])
    pieces[1]["intercept"] = 5
    assert replying(pieces).json["cases"][0]["kind"] == "misstated-line"


def test_a_front_that_is_out_of_reach_does_not_pass(replying, monkeypatch):
    def give_up(*_):
        raise refpk.LimitError("the time limit was reached")

    monkeypatch.setattr(ParetoJudge, "_search", give_up)
    assert replying([{"items": [k]} for k in range(3)]).status == 3


@pytest.mark.parametrize("terms", [{}, {"parameters": 2, "eps": "1/10", "zero_weights": True}])
def test_the_example_passes(terms, cli, one_process):
    terms = {"pareto": True, "max_items": 8, **terms}
    assert verify.conform(PARETO_PORT, **terms)
    assert verify.fuzz(PARETO_PORT, examples=60, **terms)


def test_check_port_takes_a_front():
    assert verify.check_port(refpk.pareto_front, pareto=True, max_items=4, examples=10)
    with pytest.raises(verify.PortFailure, match="point"):
        verify.check_port(refpk.solve, pareto=True, max_items=4, examples=10)


def test_it_is_stored_with_a_campaign_and_with_its_failures(cli, one_process):
    flags = ["--nonnegative", "--max-items", 5, "--json", "--", *EXAMPLE_PORT]
    run = cli("fuzz", "--pareto", "--examples", 20, "--out", "out", *flags)
    failure = next(f for f in run.json["failures"] if f["kind"] == "missing-point")
    assert cli(*shlex.split(failure["replay"])[1:]).status == 1
    assert cli("fuzz", "--from", 0, "--examples", 30, "--out", "out", *flags).status == 2
    for option in ("--corpus", "--known"):
        assert "replay it with --pareto" in cli("conform", option, failure["file"], *flags).err


def test_bench_counts_the_points_and_takes_no_times_of_another_task(cli):
    flags = ["--family", "conflicting", "--sizes", 6, "--json", "--"]
    run = cli("bench", "--pareto", "--save", "old.json", *flags, *PARETO_PORT)
    front = refpk.pareto_front(refpk.generate("conflicting", 6))
    assert (run.status, run.json["rungs"][0]["pieces"]) == (0, len(front))
    assert "--pareto" in json.loads(Path("old.json").read_text())["options"]
    assert cli("bench", "--from", 0, "--baseline", "old.json", *flags, *EXAMPLE_PORT).status == 3


@pytest.mark.parametrize(
    "flags", ["--plain -- x", "--from 0 -- x", "--to 1 -- x", "--steps --eps 1/2 -- x", "--self"]
)
def test_what_makes_no_sense_with_it_is_refused(flags, cli):
    run = cli("conform", "--pareto", *flags.split())
    assert (run.status, "--pareto" in run.err) == (2, True)


def test_a_front_as_refpk_writes_it_is_checked(replying, cli):
    written = cli("front", "case.json", "--json").json

    def outcome(**changes):
        points = [written["points"][0], written["points"][1] | changes, written["points"][2]]
        run = replying(json.dumps({"id": 1, **written, "points": points}))
        return run.status, run.json["cases"][0]["kind"]

    assert outcome() == (0, None)
    assert outcome(values=[4, 5]) == outcome(extreme=True) == (1, "misstated-line")
    assert outcome(values=[4, 4, 0]) == (1, "malformed")
    pieces = [
        {"items": [k], "values": values} for k, values in enumerate([[10, 0], [4, 4], [0, 10]])
    ]
    assert replying(pieces).status == 0
