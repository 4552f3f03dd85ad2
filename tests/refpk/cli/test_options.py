"""In every mode of every command, each option has an effect, is refused, or gets a warning.

The options come from the commands themselves. A new one needs a value in SAMPLES, and a new command
or mode a line in MODES. Where an option does not apply, add a rule to refpk/cli/applying.py.
"""

import json
import re
import shlex
import shutil
import zipfile
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import pytest

import refpk
import verify
from refpk import methods
from refpk.cli import certify, ending, plot, reading_flags
from refpk.compiled import loading
from tests.sweeps import COMMANDS, assert_no_faults, quick_cli  # noqa: F401 (a fixture)
from verify.bench import ladder, timing
from verify.campaign import cluster, runner, workers
from verify.cases import shrink, stream
from verify.ports import clocks, outcome, transports
from verify.ports.outcome import Outcome
from verify.selfcheck import own_methods

BENCH = "--family signed --sizes 6"
MODES = {
    "solve": [
        "many.json",
        "one.json --json",
        "one.json -o -",
        "one.json --at 1",
        "one.json -o o.xlsx --json",
        "one.json --max-pieces 3",
        "one.json --method half",
        "one.json --method paper-combined --eps 1/2 --trace t.json",
        "two.json",
    ],
    "front": ["many.json", "alike.json --eps 1/99 --json", "alike.json -o o.json"],
    "ranges": ["many.json", "one.json --items 0", "one.json -o o.csv", "one.json --json"],
    "certify": [
        "one.json",
        "one.json wrong.json",
        "one.json --method paper-combined --eps 1/2",
        "one.json --front front.json",
        "one.json --front front.json --pareto",
        "two.json --json",
    ],
    "check-proof": [
        "proof.json",
        "proof.json --instance one.json --answer answer.json",
        "complete.json --instance one.json --front whole.json",
    ],
    "generate": ["signed --size 3 -o o.lp", "exponential --size 2", "chu-beasley --size 3"],
    "convert": ["named.json -o o.json", "named.lp -o o.lp"],
    "plot": [
        "one.json -o o.png",
        "one.json answer.json -o o.png",
        "one.json --method paper-combined --eps 1/2 -o o.png",
        "two.json --front front.json -o o.png",
        "one.json --pareto -o o.png",
        "one.json --pareto --front front.json -o o.png",
    ],
    "diff-trace": ["one.json trace.json --json"],
    "conform": [
        "--corpus cases --eps 1/2 -- port",
        "--corpus cases --plain -- port",
        "--corpus cases --pareto -- port",
        "--corpus cases --self",
    ],
    "vectors": ["-o v --examples 9 --max-items 20", "-o v --examples 9 --max-items 20 --plain"],
    "fuzz": [
        "--examples 12 --eps 1/2 -- port",
        "--examples 12 --plain --scheduler here -- port",
        "--examples 12",
    ],
    "bench": [f"{BENCH} -- port", f"{BENCH} --plain --against other -- port"],
}
SAMPLES = {
    **dict.fromkeys(["--output", "--proof", "--trace", "--save"], "new.json"),
    **dict.fromkeys(["--out", "--vipr"], "new"),
    **dict.fromkeys(["--seed", "--capacity", "--jobs", "--max-items", "--range", "--size"], "3"),
    "--constraints": "3",
    **dict.fromkeys(["--at", "--to", "--max-pieces", "--parameters", "--index"], "2"),
    **dict.fromkeys(["--max-abs", "--max-sum", "--min-items", "--examples", "--sizes"], "4"),
    **dict.fromkeys(["--time-limit", "--memory-limit", "--timeout", "--start-up"], "900"),
    **dict.fromkeys(["--from", "--first-item", "--decimals", "--items"], "1"),
    **dict.fromkeys(["--objectives", "--front-columns", "--reference"], "2,1"),
    **dict.fromkeys(["--layout", "--once"], "capacity (weight profit)"),
    "--against": "other",
    "--answer": "wrong.json",
    "--baseline": "times.json",
    "--cells": "A1:C3",
    "--claim": "refuted",
    "--column": "weight=Cost",
    "--corpus": "one.json",
    "--decimal": ",",
    "--encoding": "utf-16",
    "--eps": "1/3",
    "--family": "circle",
    "--format": "mps",
    "--front": "front.json",
    "--hidden": "skip",
    "--inner": "other",
    "--instance": "two.json",
    "--junit": "new.xml",
    "--known": "one.json",
    "--lambda-name": "Price,Tax",
    "--method": "half",
    "--plot": "new.png",
    "--scheduler": "there",
    "--sense": "min",
    "--sheet": "Plan",
    "--summary-rows": "skip",
    "--tightness": "3/4",
    "--time": "1e-9",
    "--tolerance": "9",
    "--wire": "text",
}
OTHER_SAMPLES = {("diff-trace", "--method"): "paper-combined", ("plot", "--output"): "new.png"}


def options_of(command):
    return {p.opts[-1]: p for p in COMMANDS[command].params if p.opts[0].startswith("-")}


def words_for(command, flag):
    if options_of(command)[flag].is_flag:
        return [flag]
    return [flag, OTHER_SAMPLES.get((command, flag)) or SAMPLES[flag]]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    (folder / "cases").mkdir()
    one = refpk.Instance(2, [(1, 9, -3), (1, 5, 1), (2, 1, 7)])
    many = [(1, 9000 - k * k, k) for k in range(26)]
    named = refpk.Instance(2, [refpk.Item(1, 9, -3, "é"), refpk.Item(2, 1, 7, "b")])
    files = {
        "one.json": one,
        "two.json": refpk.Instance(1, [(1, 9, [-3, 1]), (1, 5, [1, 2])]),
        "many.json": refpk.Instance(1, many),
        "alike.json": refpk.Instance(4, [(1, 20, 9)] * 3 + [(1, 9, 0), (1, 1, 4)]),
        "named.json": named,
        "named.lp": named,
        "answer.json": refpk.solve(one),
        "whole.json": refpk.pareto_front(one, "1/2"),
        "wrong.json": refpk.Answer([refpk.Piece(None, None, [1])]),
        "cases/heavy.json": refpk.Instance(5, [(1, 9, -3), (1, 0, 1), (9, 1, 7), (1, 1, 1)]),
        "cases/weightless.json": refpk.Instance(2, [(0, 1, 0)]),
        "cases/decimal.json": refpk.Instance(2, [("1.5", 2, 0)]),
        **{f"cases/{k}.json": refpk.Instance(1, [(1, k + 1, 0)]) for k in range(2)},
    }
    for name, value in files.items():
        refpk.write(value, folder / name)
    verify.write_front_proof(one, files["whole.json"], folder / "complete.json")
    (folder / "front.json").write_text('[{"values": [14, -2], "items": [0, 1]}]')
    (folder / "trace.json").write_text('{"eps": "1/2", "critical_values": []}')
    (folder / "times.json").write_text('{"format": "refpk-bench/1", "seed": 0, "rungs": []}')
    return folder


@pytest.fixture
def unseen(monkeypatch):
    """Record the effects that no report shows. Ports, workers and pictures are stand-ins."""
    seen = []

    def spy(owner, name, result=None):
        def record(*given, **named):
            seen.append(f"{name}: {given} {named}")
            return (result or original)(*given, **named)

        original = getattr(owner, name)
        monkeypatch.setattr(owner, name, record)

    def empty_packing(self, request, terms):
        options = self.options
        seen.append((request, options.command, options.timeout, options.start_up))
        seconds = 0.1 if options.command == ("other",) else 0.3
        self.start, self.timing = 0.001, clocks.Timing(seconds, 0)
        if options.once:
            return b"0", ""
        if options.wire == "text":
            return b"1 skip why", ""
        reply = {"items": []} if options.domain.ordinary else {"pieces": [{"items": []}]}
        if terms.size == 6 and options.domain.ordinary:  # bench times only right answers.
            case = json.loads(request)
            instance = refpk.Instance(
                case["capacity"], [*zip(case["weights"], case["profits"], [0] * 6)]
            )
            reply = {"items": list(refpk.solve(instance).pieces[0].items)}
        elif options.domain.ordinary and terms.size == 1 and b'"profits": [1]' in request:
            reply = {"items": [0]}
        elif (
            terms.size == 1 and b'"capacity": 1, "items": [{"weight": 1, "intercept": 1,' in request
        ):
            reply = {"pieces": [{"items": [0]}]}
        return json.dumps({"id": 1, **reply}).encode(), ""

    def in_this_process(_):
        def submit(task, *arguments):
            (future := Future()).set_result(task(*arguments))
            return future

        return SimpleNamespace(slots=lambda: 1, submit=submit, result=Future.result, close=dict)

    def picture(*_, **__):
        return None, SimpleNamespace(to_dict=dict)

    spy(ending, "limited")
    spy(outcome, "judge")
    spy(refpk, "solve")
    spy(loading, "loaded", lambda *_, **__: None)
    spy(workers, "LocalPool", in_this_process)
    spy(cluster, "Cluster", in_this_process)
    spy(own_methods, "check_own", lambda *_: Outcome("passed"))
    spy(own_methods, "check_all", lambda *_: Outcome("failed", "exact"))
    spy(certify.Certification, "_measure_lemmas", lambda *_: None)
    spy(plot, "judged_figure", picture)
    spy(plot, "judged_front", picture)
    spy(plot, "save_picture", picture)
    inner = methods.INNER_SCHEMES["lawler"]
    monkeypatch.setitem(methods.INNER_SCHEMES, "other", lambda *x: seen.append(1) or inner(*x))
    monkeypatch.setattr(timing, "_write_plot", lambda _, path: seen.append(path))
    for transport in transports.Transport.__subclasses__():
        monkeypatch.setattr(transport, "exchange", empty_packing)
    monkeypatch.setattr(loading, "load", lambda: None)
    monkeypatch.setattr("refpk.pareto.fronts.one_pass", lambda *_: None)  # It has no kernel.
    monkeypatch.setattr(runner, "large_share", lambda *_: 0)
    monkeypatch.setattr(stream, "ON_TRIAL", ())
    monkeypatch.setattr(stream.Stream, "aimed", lambda _: ())
    monkeypatch.setattr(shrink, "MAX_TRIES", 0)
    monkeypatch.setattr(ladder, "_own_seconds", lambda *_: 1.0)
    monkeypatch.setattr(ladder, "_yardstick", lambda: 1.0)
    monkeypatch.setattr(ladder, "_MOST_RUNS", 1)
    monkeypatch.setattr("os.fsync", lambda _: None)
    return SimpleNamespace(effects=seen, spy=spy)


def content_of(path):
    """A workbook also holds the time at which it was made."""
    if path.suffix != ".xlsx":
        return path.read_bytes()
    with zipfile.ZipFile(path) as book:
        return [book.read(name) for name in book.namelist() if name.startswith("xl/")]


@pytest.fixture
def observe(quick_cli, inputs, unseen, tmp_path):  # noqa: F811
    """Run a command line, and return its status, its warnings and all its other effects."""
    shutil.copytree(inputs, tmp_path, dirs_exist_ok=True)
    proving = "certify one.json answer.json --eps 1/2 --from 3 --to 4 --proof proof.json"
    assert quick_cli(*proving.split()).status == 0
    before = set(tmp_path.iterdir())

    def run(*words):
        unseen.effects.clear()
        status, out, err = quick_cli(*words)
        written = {}
        for path in sorted(set(tmp_path.iterdir()) - before):
            written[path.name] = path.is_dir() or content_of(path)
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        out = re.sub(
            r"^(not checked: 1 option|undecided: no fault|  replay:).*\n", "", out, flags=re.M
        )
        return SimpleNamespace(status=status, err=err, effects=(out, written, [*unseen.effects]))

    return run


def is_already_so(flag, words, plain):
    """Say whether the run does what the option asks for even without it."""
    out = plain.effects[0]
    if flag == "--all":
        return "--all" not in out and not out.startswith("{")
    if flag == "--json":
        return out.startswith("{")
    return flag == "--no-kernel" and "--method" in words  # Those methods use no compiled code.


def fault_of(flag, plain, changed):
    if "Traceback" in changed.err:
        return changed.err
    if f"warning: {flag} does not apply" in changed.err:
        return (
            "it has an effect in spite of its warning" if changed.effects != plain.effects else None
        )
    return "it is ignored" if changed == plain else None


def test_every_command_has_a_mode():
    assert MODES.keys() == COMMANDS.keys()


@pytest.mark.parametrize(
    ("command", "mode"), [(command, mode) for command in MODES for mode in MODES[command]]
)
def test_no_option_is_ignored(command, mode, observe, unseen):
    if command != "convert":  # Its modes show what the options for reading do.
        unseen.spy(reading_flags, "read")
    words = shlex.split(mode)
    plain = observe(command, *words)
    assert plain.status != 2 and "Traceback" not in plain.err
    assert observe(command, *words) == plain, "the mode must do the same each time"
    faults = {}
    for flag, option in options_of(command).items():
        if not set(option.opts) & set(words) and not is_already_so(flag, words, plain):
            changed = observe(command, *words_for(command, flag), *words)
            if fault := fault_of(flag, plain, changed):
                faults[flag] = fault
    assert_no_faults(f"{command} {mode}", faults)


def test_an_option_with_two_values_says_which_counts(cli):
    ran = cli("generate", "signed", "--size", 6, "--size=2", "-o", "a.json", "--output", "b.json")
    assert "--size has several values; the last counts: '2'" in ran.err
    assert "--output has several values; the last counts: 'b.json'" in ran.err
    assert len(refpk.read("b.json").items) == 2 and not Path("a.json").exists()
    assert cli("solve", "b.json", "--eps", "1/2", "--eps", "1/2").err == ""


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_has_every_option_once_and_the_everyday_ones_first(command, quick_cli):  # noqa: F811
    text = quick_cli(command, "--help").out
    listed = re.findall(r"^  (?:-o, )?(--[a-z-]+)", text.partition("Everyday options:")[2], re.M)
    assert sorted(listed) == sorted(["--help", *(p.opts[-1] for p in options_of(command).values())])


def test_an_ignored_demand_makes_the_run_undecided(observe, quick_cli):  # noqa: F811
    ran = quick_cli("check-proof", "proof.json", "--capacity", "3", "--json")
    why = "--capacity does not apply without --instance"
    assert ran.status == 3
    assert ran.json["unchecked"][-1] == {"what": "option", "why": why, "count": 1, "waived": False}


def test_conform_on_itself_keeps_to_the_domain(cli, monkeypatch):
    checked = []
    monkeypatch.setattr(
        own_methods, "check_all", lambda x, _: checked.append(x) or Outcome("passed")
    )
    assert cli("conform", "--self", "--parameters", 3, "--max-items", 5).status == 0
    assert {(case.parameters, len(case.items) <= 5) for case in checked if case.items} == {
        (3, True)
    }
    assert any(item.slopes[2] for case in checked for item in case.items)
