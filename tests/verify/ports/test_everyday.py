"""Everyday faults in a realistic solver, which only ordinary cases show. `conform` refutes each."""

import json
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
import verify
from benchmarks import mutants
from tests.support import EXAMPLE_PORT, line, optimum, packings
from verify.cases.stream import Stream

needs_compiler = pytest.mark.skipif(not shutil.which("g++"), reason="g++ is not on PATH")
# Each fault's mode, a text of benchmarks/solver.cpp, and what replaces it. ON says if it is chosen.
FAULTS = {
    "the worse of two states of equal weight stays": (
        "plain",
        "        if (is_change) history.push_back(",
        "if (ON && !merged.empty() && next.weight == merged.back().weight) continue;"
        "if (is_change) history.push_back(",
    ),
    "equal items are bundled wrongly from 32 on": (
        "plain",
        "power *= 2",
        "power *= ON && power == 16 ? 4 : 2",
    ),
    "compacting loses the incumbent": (
        "plain",
        "if (best.step >= 0) place[best.step] = 0;",
        "if (!ON && best.step >= 0) place[best.step] = 0;",
    ),
    "a divisor rule beyond 2,000 states is wrong": (
        "plain",
        "for (int k = 0; k < first; ++k) divisor",
        "for (int k = 0; k < first && !ON; ++k) divisor",
    ),
    "Martello and Toth's bound is rounded the wrong way": (
        "plain",
        "rounded_down((room - bundles[split].weight) * before.profit, before.weight)",
        "(ON ? (room - bundles[split].weight) * before.profit / before.weight - 1 : "
        "rounded_down((room - bundles[split].weight) * before.profit, before.weight))",
    ),
    "the dichotomy fixes the items that two neighbours share": (
        "parametric",
        "if (at_left > 0 || at_right > 0) paying",
        "if (ON && std::count(left.items.begin(), left.items.end(), item) && "
        "std::count(right.items.begin(), right.items.end(), item)) fixed.push_back(item);"
        "else if (ON || at_left > 0 || at_right > 0) paying",
    ),
    "states are told apart by a hash alone": (
        "pareto",
        "&& is_same(twin->second, next)",
        "&& (ON || is_same(twin->second, next))",
    ),
}


@pytest.fixture(autouse=True)
def few_cases():
    """The fixed set is whole here."""


@pytest.fixture(scope="module")
def solver(tmp_path_factory):
    """One program holds all the faults, and its second argument chooses one."""
    source = mutants.SOLVER.read_text()
    for number, (_, right, wrong) in enumerate(FAULTS.values(), 1):
        assert source.count(right) == 1
        source = source.replace(right, wrong.replace("ON", f"(fault == {number})"))
    source = source.replace("mode = words[1];", "mode = words[1]; fault = atoi(words[2]);")
    return mutants.build(f"static int fault;\n{source}", tmp_path_factory.mktemp("cpp") / "solver")


def terms(mode):
    task = {"plain": mode == "plain", "pareto": mode == "pareto"}
    return {"wire": "text", "max_abs": 10**9, "max_items": 300, "timeout": 100, **task}


@needs_compiler
def test_ordinary_cases_of_the_fixed_set_refute_each_fault(solver):
    for number, (fault, (mode, _, _)) in enumerate(FAULTS.items(), 1):
        options = mutants.PortOptions.read([solver, mode, str(number)], 0, **terms(mode))
        ordinary = [case for case in Stream(options.domain, Fraction(0)).fixed() if case.is_drawn]
        # Most of these need many items, so the search starts from the end, in every seventh case.
        assert any(mutants.refuting(options, [*ordinary[::-7], *ordinary])), fault


@needs_compiler
def test_an_ordinary_failure_is_shrunk_saved_and_can_be_known(solver, cli):
    assert verify.conform([solver, "plain", "0"], examples=300, **terms("plain"))
    command = [solver, "plain", "2"]
    report = verify.conform(command, examples=1000, out="saved", **terms("plain"))
    first = next(result for result in report.results if result.outcome.status == "failed")
    assert first.name.startswith("ordinary-") and 32 <= len(refpk.read(first.saved).items) <= 64
    assert "λ" not in first.outcome.reason and "piece" not in first.outcome.reason
    assert report.asked == len(report.results) + report.to_dict()["left_out"]
    again = verify.conform(command, examples=1000, known="saved", **terms("plain"))
    assert (again.status, again.asked) == (0, report.asked)


def test_vectors_are_the_requests_of_conform_with_true_results(cli):
    flags = ["--max-items", 5, "--max-abs", 50, "--examples", 30, "--seed", 3, "--timeout", 100]
    assert (
        cli("conform", *flags, "--", "sh", "-c", 'tee seen | "$@"', "sh", *EXAMPLE_PORT).status == 0
    )
    run = cli("vectors", *flags, "-o", "vectors")
    vectors = [json.loads(text) for text in Path("vectors").read_text().splitlines()]
    seen = [json.loads(text) for text in Path("seen").read_text().splitlines()]
    assert (run.status, [vector["request"] for vector in vectors]) == (0, seen)
    assert f"wrote {len(seen)} cases" in run.out and "more than 5 items" in run.out
    for vector in vectors:
        true = optimum(refpk.Instance(**vector["request"]["instance"]))
        pieces = [tuple(piece.values()) for piece in vector["expected"]["pieces"]]
        assert pieces == [(str(lo), str(hi), a, b) for lo, hi, a, b in true]


@pytest.mark.parametrize("task", ["plain", "pareto", "parametric"])
def test_vectors_on_the_text_wire_are_bare_numbers(task, cli):
    keywords = {"plain": task == "plain", "pareto": task == "pareto", "max_items": 4}
    assert verify.write_vectors("v", wire="text", examples=20, max_abs=30, **keywords)
    lines = [list(map(int, text.split())) for text in Path("v").read_text().splitlines()]
    assert len(lines) > 80
    for (_, _, _, _, capacity, *numbers), expected in zip(lines[::2], lines[1::2], strict=True):
        columns = [numbers[k::2] for k in (0, 1)] if task == "plain" else []
        instance = refpk.Instance.from_columns(
            capacity, *(columns or (numbers[k::3] for k in range(3)))
        )
        points = {line(instance, items) for items in packings(instance)}
        front = [
            p for p in points if not any(q != p and q[0] >= p[0] and q[1] >= p[1] for q in points)
        ]
        if task == "plain":
            assert expected == [max(points)[0]]
        elif task == "pareto":
            assert expected == [len(front), *(x for point in sorted(front) for x in point)]
        else:
            pieces = [(*ratio(lo), *ratio(hi), a, b) for lo, hi, a, b in optimum(instance)]
            assert expected == [len(pieces), *(x for piece in pieces for x in piece)]


def ratio(end):
    return (1 if end > 0 else -1, 0) if isinstance(end, float) else end.as_integer_ratio()


@pytest.mark.parametrize(
    ("stop", "why"), [("time.sleep(60)", "or a hang"), ("raise MemoryError", "lack of memory")]
)
def test_the_smallest_dropped_case_can_be_sent_again(stop, why, cli):
    Path("port.py").write_text(
        "import json, sys, time\n"
        "for request in map(json.loads, sys.stdin):\n"
        f"    if len(request['weights']) == 13: {stop}\n"
        "    print(json.dumps({'id': request['id'], 'skip': 'no solver'}), flush=True)\n"
    )
    options = {"plain": True, "max_items": 14, "max_abs": 9, "examples": 24}
    report = verify.conform([sys.executable, "port.py"], **options)
    dropped = report.to_dict()["smallest_dropped"]
    assert dropped["items"] == len(json.loads(dropped["request"])["weights"]) == 13
    assert [part.count for part in report.unchecked if why in part.why] == [len(report.dropped)]


def test_a_slow_port_gets_some_of_every_size_and_is_not_accused(cli, monkeypatch):
    monkeypatch.setattr("verify.conformance.running._TIMEOUTS_FOR_ORDINARY", 0.05)
    report = verify.conform(EXAMPLE_PORT, max_items=8, max_abs=50, examples=5000)
    sizes = {len(r.instance.items) for r in report.results if r.name.startswith("ordinary")}
    assert (report.status, report.too_slow > 0, max(sizes) >= 7) == (0, True, True)
    assert report.asked == len(report.results) + report.too_slow
    assert any(part.count == report.too_slow and part.waived for part in report.unchecked)
