"""Every command, option, reader, writer and call keeps a constraint, or refuses it by name.

The lists come from refpk itself, so whatever is added to them must be added here. A constraint
forbids the best item of RULED. In TWIN that item is too heavy instead, so the two must give the
same results. FREE shows what would come of dropping the constraint.
"""

import inspect
import shlex
from dataclasses import replace
from pathlib import Path

import pytest

import refpk
import verify
from refpk import Constraint, InputError, Instance
from refpk.cli.reading_flags import Reading
from refpk.formats.reading import READERS
from refpk.formats.writing import INSTANCE_SUFFIXES
from refpk.methods import METHODS
from tests.refpk.cli.test_options import SAMPLES, options_of
from tests.refpk.formats.test_constraints import ORLIB, ZITZLER, packings
from tests.support import EXAMPLE_PORT
from tests.sweeps import COMMANDS, assert_no_faults, quick_cli  # noqa: F401 (a fixture)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ITEMS = [(1, 90, 80), (1, 9, -3), (1, 5, 1), (2, 1, 7)]
FREE = Instance(2, ITEMS)
RULED = replace(FREE, constraints=[Constraint(items=[0], at_most=0, name="Not that one")])
TWIN = Instance(2, [(9, 90, 80), *ITEMS[1:]])
GREEDY = refpk.Answer([refpk.Piece("-inf", "inf", [0, 1])])
OWN = [(14, -2), (5, 1), (1, 7)]

MODES = {
    "solve": ["i.json", "i.json --eps 1/99", "i.json --max-pieces 1 --from 0 --to 1"],
    "front": ["i.json"],
    "ranges": ["i.json", "i.json --items 1,2"],
    "certify": [
        "i.json answer.json",
        "i.json --front front.json",
        "i.json --front front.json --pareto",
    ],
    "plot": ["i.json answer.json -o o.png"],
    "diff-trace": ["i.json trace.json"],
}
TESTED_BELOW = {"convert", "check-proof", "conform", "fuzz", "bench"}
WITHOUT_AN_INSTANCE = {"generate", "vectors"}


@pytest.fixture(autouse=True)
def inputs(quick_cli):  # noqa: F811
    refpk.write(refpk.solve(TWIN), "answer.json")
    refpk.write(refpk.pareto_front(TWIN), "front.json")
    Path("trace.json").write_text('{"eps": "1/2", "critical_values": []}')
    for name, instance in (("ruled", RULED), ("free", FREE)):
        refpk.write(instance, f"{name}.json")


def is_refusal(ran):
    return ran.status == 2 and "takes one constraint" in ran.err


def result(ran):
    """Return all that a command found, but for why a set is no packing and who confirmed it."""
    document = ran.json if ran.out else {}
    for key in ("reason", "fault", "wrong_packings", "cross_check"):
        document.pop(key, None)
    return ran.status, document


def test_every_command_is_swept():
    assert {*MODES, *TESTED_BELOW, *WITHOUT_AN_INSTANCE} == COMMANDS.keys()


@pytest.mark.parametrize(
    ("command", "mode"), [(command, mode) for command in MODES for mode in MODES[command]]
)
def test_every_option_keeps_or_refuses(command, mode, quick_cli, monkeypatch):  # noqa: F811
    monkeypatch.setattr("refpk.cli.plot.save_picture", lambda *_: None)
    monkeypatch.setattr("refpk.pictures.figure.draw", lambda *_: None)

    def run(instance, *words):
        refpk.write(instance, "i.json")
        return quick_cli(command, *shlex.split(mode), *words, "--json")

    assert run(FREE).out != run(TWIN).out, "the constraint must matter"
    choices = [[]] + [
        [flag] if option.is_flag else [flag, SAMPLES[flag]]
        for flag, option in options_of(command).items()
        if not set(option.opts) & set(mode.split())
        if command == "front" or option.name not in Reading.__annotations__  # All read alike.
    ]
    if "--method" in options_of(command):
        choices += [["--method", method, "--eps", "1/99"] for method in METHODS]
    faults = {}
    for words in choices:
        if not is_refusal(ran := run(RULED, *words)) and result(ran) != result(run(TWIN, *words)):
            faults[" ".join(words)] = ran
    assert_no_faults(f"{command} {mode}", faults)


@pytest.mark.parametrize("suffix", INSTANCE_SUFFIXES)
@pytest.mark.parametrize("options", ["", "--objectives 1", "--capacity 3"])
def test_every_writer_keeps_or_refuses(suffix, options, quick_cli):  # noqa: F811
    ran = quick_cli("convert", "ruled.json", *options.split(), "-o", path := f"o{suffix}")
    if is_refusal(ran):
        assert not Path(path).exists()
    else:
        expected = replace(TWIN, capacity=3) if "capacity" in options else TWIN
        assert list(packings(refpk.read(path))) == list(packings(expected))


WITH_CONSTRAINTS = {
    "zitzler": ZITZLER,
    "orlib": ORLIB,
    "fgt": "2 2 1\nmaxsum\n21 17\n8 6\n1 2\n1 10\n0 1\n0 0\n1 1\n",
}
WRITTEN_BY_US = {"json", "lp", "mps", "mop"}
ONLY_BY_OPTIONS = {"csv", "tsv", "xlsx", "pabulib"}  # See refpk/formats/test_rules.py.
WITH_NO_PLACE = {"mobkp", "voptlib", "adbjesus", "tamby", "pisinger", "jooken", "plain"}


def test_every_reader_keeps_them_under_its_options():
    assert {*WITH_CONSTRAINTS, *WRITTEN_BY_US, *ONLY_BY_OPTIONS, *WITH_NO_PLACE} == set(READERS)
    for name in (*WITH_CONSTRAINTS, *WRITTEN_BY_US):
        path = Path(f"file.{name}")
        path.write_text(WITH_CONSTRAINTS[name]) if name in WITH_CONSTRAINTS else refpk.write(
            RULED, path
        )
        (constraint,) = refpk.read(path, format=name).constraints
        for options in ({"capacity": 99}, {"objectives": [1]}):
            assert refpk.read(path, format=name, **options).constraints == (constraint,)


@pytest.mark.parametrize(
    "words",
    [
        "conform --corpus ruled.json",
        "conform --corpus cases",
        "conform --corpus free.json --known ruled.json",
        "fuzz --examples 1 --known ruled.json",
        "bench --family zitzler",
    ],
)
def test_a_ports_cases_refuse_them(words, quick_cli):  # noqa: F811
    Path("cases").mkdir()
    refpk.write(RULED, "cases/ruled.lp")
    assert is_refusal(quick_cli(*words.split(), "--", *EXAMPLE_PORT))


@pytest.mark.parametrize("making", ["certify free.json", "front free.json"])
def test_a_proof_without_the_constraint_is_about_another_instance(making, quick_cli):  # noqa: F811
    assert quick_cli(*making.split(), "--proof", "p.json").status == 0
    assert quick_cli("check-proof", "p.json", "--instance", "free.json").status == 0
    assert quick_cli("check-proof", "p.json", "--instance", "ruled.json").status in (1, 2)


def proved(write):
    """Return a call that writes a proof, and says whether that passes, and also for FREE."""

    def call(instance):
        write(instance, "p.json")
        return [bool(verify.check_proof("p.json", instance=each)) for each in (instance, FREE)]

    return call


def certified(instance):
    answer = refpk.solve(instance)
    return answer, verify.certify(instance, answer)


def drawn(figure):
    return [list(map(repr, line.get_ydata())) for line in figure.axes[0].lines]


def plan(instance):
    refpk.write(refpk.solve(instance), "a.xlsx", instance=instance)
    return refpk.read_answer("a.xlsx", instance=instance).pieces


CALLS = {
    "solve": refpk.solve,
    "pareto_front": refpk.pareto_front,
    "ranges": refpk.ranges,
    "plot": lambda instance: drawn(refpk.plot(instance, lo=0, hi=5)),
    "trace": lambda instance: refpk.trace(instance, "1/2"),
    "write": plan,
    "read_answer": plan,
    "certify": lambda instance: verify.certify(instance, GREEDY, lo=0, hi=1).verdict,
    "certify_front": lambda instance: verify.certify_front(instance, OWN).verdict,
    "certify_with_evidence": lambda instance: verify.certify_with_evidence(instance).answer,
    "cross_check": lambda instance: verify.cross_check(instance).answer,
    "diff_trace": lambda x: verify.diff_trace(x, {"eps": "1/2", "critical_values": []}).difference,
    "front_with_evidence": lambda instance: verify.front_with_evidence(instance).front,
    "solve_with_evidence": lambda instance: verify.solve_with_evidence(instance).answer,
    "write_vipr": lambda x: verify.write_vipr(x, *certified(x), "vipr").answer,
    "write_proof": proved(lambda x, path: verify.write_proof(x, *certified(x), path)),
    "check_proof": proved(lambda x, path: verify.certify_with_evidence(x, proof=path)),
    "write_front_proof": proved(
        lambda x, path: verify.write_front_proof(x, refpk.pareto_front(x), path)
    ),
}
REFUSING = {"trace", "diff_trace", "write_vipr"}


def test_every_call_that_takes_an_instance_is_swept():
    public = {name: getattr(module, name) for module in (refpk, verify) for name in module.__all__}
    functions = {name: it for name, it in public.items() if inspect.isfunction(it)}
    assert {n for n, it in functions.items() if "instance" in inspect.signature(it).parameters} == {
        *CALLS
    }


@pytest.mark.parametrize("name", CALLS)
def test_every_call_keeps_or_refuses(name):
    call = CALLS[name]
    if name in REFUSING:
        with pytest.raises(InputError, match="takes one constraint"):
            call(RULED)
    else:
        assert call(RULED) == call(TWIN) != call(FREE)


def test_an_instance_shows_and_compares_its_constraints():
    assert RULED != FREE and len({RULED, FREE}) == 2
    assert "Not that one" in repr(RULED) and "1 further constraint" in RULED._repr_html_()
