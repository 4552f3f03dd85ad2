"""A seeded campaign finds each fault and shrinks it; the same solvers without one pass."""

import json
import math
import shlex
import shutil
import subprocess
import sys
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
import verify
from tests.support import CORPUS, EXAMPLE_PORT, ROOT
from tests.verify.ports.catalogue import FAULTS, LARGE_FAULTS, OPTIONS, PAPER, PORT
from tests.verify.ports.test_conform import script
from verify.cases.aimed import aimed_cases
from verify.cases.domain import Domain
from verify.cases.family import Rung
from verify.cases.large import LARGE
from verify.cases.stream import ON_TRIAL, Stream
from verify.ports import wire
from verify.ports.loop import Loop
from verify.ports.options import PortOptions
from verify.ports.port import Port
from verify.ports.sequences import shortest_sequence
from verify.ports.shrinking import Shrinker

pytestmark = pytest.mark.usefixtures("one_process")
SMALL = ["--max-items", 135]


def campaign(cli, examples, solver, *fault, more=SMALL):
    flags = [*more, "--json", "--jobs", 1, "--seed", 1, "--out", "out", "--examples", examples]
    return cli("fuzz", *flags, *OPTIONS[solver], "--", *PORT, solver, *fault)


@pytest.mark.parametrize(("solver", "fault", "kind", "most"), FAULTS, ids=[f[1] for f in FAULTS])
def test_a_fault_is_found_shrunk_and_replayed(solver, fault, kind, most, cli, monkeypatch):
    monkeypatch.setattr(
        "verify.cases.shrink.MAX_TRIES", 400 if fault == "twice-eps" else 200
    )  # Later tries only lower numbers.
    for examples in (20, 200, 1000, 3000):  # Each run resumes the one before.
        run = campaign(cli, examples, solver, fault, more=["--max-items", max(20, 2 * most)])
        if found := [failure for failure in run.json["failures"] if failure["kind"] == kind]:
            break
    assert run.status == 1
    assert len(refpk.read(found[0]["file"]).items) <= most
    replay = cli(*shlex.split(found[0]["replay"])[1:])
    assert (replay.status, f"failed: {kind}" in replay.out) == (1, True)


@pytest.mark.parametrize("solver", OPTIONS)
def test_a_sound_port_raises_no_alarm(solver, cli):
    run = campaign(cli, 200, solver)
    assert (run.status, run.json["passed"]) == (0, 200)
    assert cli("conform", *SMALL, *OPTIONS[solver], "--", *PORT, solver).status == 0


@pytest.mark.parametrize(
    ("solver", "fault", "kind", "most", "more"), LARGE_FAULTS, ids=[f[1] for f in LARGE_FAULTS]
)
def test_a_fault_of_large_cases_is_found_and_shrunk(
    solver, fault, kind, most, more, cli, monkeypatch
):
    flags = [*more, *OPTIONS[solver]]
    given = dict(zip(flags, [*flags[1:], None]))
    numbers = (given.get(flag) and int(float(given[flag])) for flag in ("--max-items", "--max-abs"))
    domain = Domain.read(**dict(zip(("max_items", "max_abs"), numbers)), plain="--plain" in flags)
    options = PortOptions(
        (*PORT, solver, fault), Fraction(given.get("--eps", 0)), domain, 60, "json"
    )
    # Items go first; the later tries only make numbers smaller, which is tested on small faults.
    monkeypatch.setattr("verify.cases.shrink.MAX_TRIES", 120)
    # Clocks must not decide here, so each family climbs to the size that these faults need.
    stream = Stream(domain, options.eps)
    # Most of Pisinger's classes and of the hard cases would take these ports minutes.
    families = [family for family in LARGE if not family.name.startswith("large-")]
    rungs = [rung for ladder in stream.ladders(families) for rung in ladder]
    rungs = [r for r in rungs if r.height <= 600 or r.family.name == "claimed-size"]
    name, height = ("light-states", 8192) if domain.ordinary else ("needed-pieces", 70)
    rungs += [Rung(family, height) for family in ON_TRIAL if family.name == name]
    cases = (stream.at_rung(rung, "", is_first=True)._replace(rung=None) for rung in rungs)
    with closing(Port(options)) as port:
        failure = next(result for _, result in Loop(port).run(cases) if result.sent)
        shrunk = Shrinker(port, failure.sent, failure.outcome, math.inf).smallest()
    assert (shrunk.outcome.kind, shrunk.is_finished, shrunk.is_alone) == (kind, True, True)
    assert len(shrunk.sent.instance.items) <= most


def test_a_large_failure_is_reported_briefly_and_its_request_replays(cli):
    run = cli(
        "fuzz",
        "--examples",
        8,
        "--max-items",
        2000,
        "--out",
        "out",
        "--",
        *PORT,
        "parametric",
        "array-of-1024",
    )
    assert (run.status, "1,025 items" in run.out, "2,000 items" in run.out) == (1, True, True)
    assert len(run.out) < 2000
    debug = next(line for line in run.out.splitlines() if "debug: " in line).partition("debug: ")[2]
    assert f"reply: {subprocess.check_output(debug, shell=True, text=True)}" in run.out


@pytest.mark.parametrize("eps", ["1/50", "1/10", "1/3", "3/4"])
@pytest.mark.parametrize("words", [["1"], ["5/4"], ["3/2"], ["2"], ["1", "nearest"]])
def test_a_scale_that_is_a_little_off_fails_at_any_eps(words, eps):
    options = PortOptions((*PAPER, *words), Fraction(eps), Domain(), 60, "json")
    with closing(Port(options)) as port:
        cases = aimed_cases(options.eps, options.domain)
        outcomes = [port.judge(case) for name, case in cases if not name.startswith("edge-")]
    assert {o.kind for o in outcomes} - {""} == ({"suboptimal"} if words != ["1"] else set())
    assert not any("breakpoints" in outcome.reason for outcome in outcomes)


def test_conform_sends_those_cases_and_names_the_next_step(cli):
    run = cli("conform", "--eps", "1/10", "--max-items", 12, "--", *PAPER, "5/4")
    assert (run.status, "suboptimal: small-items-12" in run.out) == (1, True)
    assert "refpk diff-trace refpk-conform/1/small-items-12.json TRACE.json --eps 1/10" in run.out


def test_a_fault_that_needs_earlier_requests_is_replayed_with_them(cli):
    (failure, *_) = campaign(cli, 100, "exact", "stale-buffer").json["failures"]
    assert not failure["alone"]
    assert cli(*shlex.split(failure["replay"])[1:]).status == 1
    # One request fills the buffer, and the next one shows it.
    assert (failure["earlier_requests"], Path(failure["request"]).read_text().count("\n")) == (1, 2)
    assert last_reply(failure["request"], "exact", "stale-buffer") == failure["reply"]


def last_reply(request, *words):
    output = subprocess.check_output([*PORT, *words], input=Path(request).read_text(), text=True)
    return output.splitlines()[-1]


def test_conform_saves_the_earlier_requests_that_a_failure_needs(cli):
    flags = ["--plain", "--max-items", 2, "--json", "--", *PORT, "exact", "stale-buffer"]
    cases = cli("conform", "--out", "out", *flags).json["cases"]
    failed = [case for case in cases if case["status"] == "failed"]
    assert {case["earlier_requests"] for case in failed} == {1}
    reply = json.loads(last_reply(failed[0]["request"], "exact", "stale-buffer"))
    assert reply["items"] == json.loads(failed[0]["reply"])["items"]
    again = cli("conform", "--corpus", failed[0]["saved"], "--known", failed[0]["saved"], *flags)
    assert (again.status, again.json["known"], again.json["passed"]) == (3, 1, 0)


def test_of_a_long_run_only_the_requests_that_matter_are_kept():
    body = (
        "request = json.loads(line); seen.add(request['capacity']); "
        "print(json.dumps({'id': request['id'], 'items': [0] * ({3, 11} <= seen)}), flush=True)"
    )
    *earlier, last = (refpk.Instance(capacity, []) for capacity in range(16))
    with closing(Port(PortOptions.read(script(body, "seen = set()"), 0, plain=True))) as port:
        run = shortest_sequence(port, earlier, last, lambda o: o.status == "failed", math.inf)
    assert [case.capacity for case in run.earlier] == [3, 11]


def test_the_python_example(cli, monkeypatch):
    monkeypatch.setattr("verify.cases.domain.MOST_ITEMS", 1100)
    run = cli("conform", "--json", "--", *EXAMPLE_PORT)
    assert (run.status, run.json["largest_items"] > 1000) == (0, True)
    assert cli("fuzz", "--examples", 200, "--", *EXAMPLE_PORT).status == 0


@pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not on PATH")
def test_the_cpp_example_is_right_inside_its_domain_only_and_proves_it(cli):
    subprocess.run(
        ["g++", "-O1", "-std=c++17", "-o", "port", ROOT / "examples/port.cpp"], check=True
    )
    domain = ["--wire", "text", "--max-items", 1000, "--max-abs", "1e15"]
    assert cli("conform", *domain, "--", "./port").status == 0
    assert cli("fuzz", "--examples", 400, "--timeout", 2, *domain, "--", "./port").status == 0
    assert (
        cli("conform", "--wire", "text", "--corpus", CORPUS[0].parent, "--", "./port").status == 1
    )
    large = [
        refpk.generate("uncorrelated", 100, seed=1),
        refpk.Instance(10**15, [(10**15,) * 3] * 2),
    ]
    options, proved = PortOptions(("./port",), Fraction(0), Domain(), 60, "text"), 0
    for instance in (*map(refpk.read, CORPUS), *large):
        if not Domain(max_items=100, max_abs=10**15).objection(instance):
            request = wire.request(1, instance, options)
            subprocess.run(["./port", "proof.json"], input=request, capture_output=True, check=True)
            assert verify.check_proof("proof.json", claim="certified", eps=0, lo="-inf")
            proved += 1
    assert proved > 50


@pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not on PATH")
def test_the_cpp_port_of_the_paper_passes_all_three_checks(cli):
    source = ROOT / "examples/paper_port.cpp"
    subprocess.run(["g++", "-O1", "-std=c++17", "-o", "port", source], check=True)
    flags = [
        "--wire",
        "text",
        "--eps",
        "1/7",
        "--max-abs",
        "1e6",
        "--max-items",
        70,
        "--",
        "./port",
    ]
    assert cli("conform", *flags).status == cli("fuzz", "--examples", 300, *flags).status == 0
    options, compared = PortOptions(("./port",), Fraction(1, 3), Domain(), 60, "text"), 0
    for path in CORPUS:
        if not Domain(max_items=20, max_abs=10**6).objection(instance := refpk.read(path)):
            request = wire.request(1, instance, options)
            subprocess.run(["./port", "trace.json"], input=request, capture_output=True, check=True)
            assert (run := cli("diff-trace", path, "trace.json")).status == 0, (path, run.out)
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("name", ["ortools", "highs", "pulp"])
def test_an_adapter(name, cli):
    flags = ["--plain", "--nonnegative", "--max-abs", 1000, "--max-items", 20]
    run = cli("conform", *flags, "--json", "--", sys.executable, ROOT / f"examples/{name}_port.py")
    assert (run.status, run.json["passed"] > 50) == (0, True)
