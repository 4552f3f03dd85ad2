"""LP and MPS files: what real tools write, and what they make of ours."""

import re
import warnings
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refpk
from refpk import Constraint, InputError, Instance
from tests.refpk.formats.modellers import CAPACITY, PROFITS, WAYS, WEIGHTS
from tests.refpk.formats.test_constraints import packings
from tests.support import CASES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
MODELS = CASES / "models"
FLAT = Instance.from_columns(CAPACITY, WEIGHTS, PROFITS)
BOTH = Instance.from_columns(CAPACITY, WEIGHTS, PROFITS, [5, 38, 12, 41, 20])
LP = "max\n gain: 3 a + 4 b\nst\n room: 2 a + 3 b <= 4\nbin\n a b\nend\n"
SMALL = [(2, 3, 0), (3, 4, 0)]


def rows(instance):
    return [(item.weight, item.intercept, item.slope) for item in instance.items]


@pytest.mark.parametrize(
    ("name", "options", "expected", "notice"),
    [
        ("mixed.lp", {}, [(2, 3, -1), (3, 4, -9)], "'risk' .line 4. is minimised"),
        ("weights.lp", {"objectives": (1, 2)}, [(2, 3, 1), (3, 4, 9)], "weight of the objective"),
        ("freerow.mps", {}, [(2, 3, 0), (3, 4, -7)], "'spare' .line 6. as the slope"),
        ("freerow.mps", {"objectives": (1,)}, SMALL, None),
        ("marker.mps", {}, SMALL, "taken as binary"),
        ("objname.mps", {}, SMALL, None),
        ("ortools-zero-to-capacity.lp", {}, rows(FLAT), "'cap_lhs'"),
        ("ortools-zero-to-capacity.mps", {}, rows(FLAT), "other limit"),
        ("glpk-lost-sense.mps", {}, [(w, -a, 0) for w, a, _ in rows(FLAT)], "sense='max'"),
        ("glpk-lost-sense.mps", {"sense": "max"}, rows(FLAT), None),
    ],
)
def test_the_cases(name, options, expected, notice):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        assert rows(refpk.read(MODELS / name, **options)) == expected
    assert [bool(re.search(notice, str(n.message))) for n in notices] == ([True] if notice else [])


def test_weights_and_priorities_are_never_dropped_unasked(read):
    text = (MODELS / "weights.lp").read_text()
    with pytest.raises(InputError, match=r"line 2.*weight 10.*objectives=\(1, 2\)"):
        read(text)
    rising = text.replace("Weight=10", "").replace("1 Weight=0", "2")
    with pytest.raises(InputError, match="order of their priorities"):
        read(rising)
    assert rows(read(rising, objectives=(2, 1))) == [(2, 1, 3), (3, 9, 4)]
    with pytest.raises(InputError, match="weight 5"):
        read((MODELS / "freerow.mps").read_text().replace("N  spare", "N  spare 0 5 0 0"))


def test_objname_picks_the_objective(read):
    text = (MODELS / "freerow.mps").read_text().replace("ROWS", "OBJNAME spare\nROWS")
    with pytest.warns(UserWarning, match="left out the N row 'obj'"):
        assert rows(read(text)) == [(2, 0, 0), (3, -7, 0)]


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("4 b\n", "4 b + 7\n", "constant term 7.* ε refer to the objective without"),
        ("room:", "room: -1 <=", "other limit"),
        ("2 a + 3 b <= 4", "6 >= 2 a + 3 b + 2\n c: a <= 1", "line 5"),
        ("st\n", "st\n all: a + b <= 2\n", "'all'"),
        ("bin", "bounds\n a <= 5\nbin", "line 6"),
        ("bin\n a b", " one: b <= 1\nbin\n a\ngen\n b", "'one'"),
    ],
)
def test_what_has_no_effect_is_named(old, new, notice, read):
    with pytest.warns(UserWarning, match=notice):
        instance = read(LP.replace(old, new))
    assert (instance.capacity, rows(instance)) == (4, SMALL)


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("/* k */\nmax: 3a + 4b;\nc: 2a + 3b <= 4;\nbin a, b;\n", "lp_solve"),
        ("max: +3 a +4 b;\n+2 a +3 b <= 4;\n", "lp_solve"),
        ("int: n = 2;\narray[1..n] of var 0..1: x;\nsolve maximize sum(x);\n", "MiniZinc"),
        ("capacity = 4;\nprofit = [3, 4];\nweight = [2, 3];\n", "MiniZinc"),
        ("param n := 2;\nvar x{1..n} binary;\n", "AMPL"),
    ],
)
def test_another_language_is_named(text, language, read):
    with pytest.raises(InputError, match=f"looks like .*{language}"):
        read(text)


@pytest.mark.parametrize("tool", ["pulp", "pyomo", "ortools", "highspy", "mip", "glpsol"])
def test_what_the_real_tools_write(tool):
    paths = list((MODELS / "written" / tool).iterdir())
    assert len(paths) >= 2 * len(WAYS)
    for path in paths:
        sense = "max" if tool in ("mip", "glpsol") and ".mps" in path.name else None
        if path.name.startswith("unbounded"):
            with pytest.raises(InputError, match="not bounded by 0 and 1"):
                refpk.read(path, sense=sense)
        else:
            instance = refpk.read(path, sense=sense)
            assert (instance.capacity, rows(instance)) == (CAPACITY, rows(FLAT)), path.name


@pytest.mark.parametrize(
    ("instance", "name", "sense", "notice"),
    [
        (FLAT, "k.lp", None, None),
        (FLAT, "k.mps", None, "CBC.*PuLP.*GLPK.*sense='min'"),
        (FLAT, "k.mps", "min", None),
        (BOTH, "k.lp", "min", r"HiGHS.*refuse.*objectives=\(1,\)"),
        (BOTH, "k.mps", "min", "HiGHS.*drop the slopes"),
    ],
)
def test_writing_says_who_would_misread_the_file(instance, name, sense, notice, tmp_path):
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        refpk.write(instance, tmp_path / name, sense=sense)
    assert [bool(re.search(notice, str(n.message))) for n in notices] == ([True] if notice else [])
    assert refpk.read(tmp_path / name) == instance


@pytest.mark.parametrize("form", ["GLP_MPS_FILE", "GLP_MPS_DECK"])
def test_glpk_solves_the_form_that_we_advise(form, tmp_path):
    glpk = pytest.importorskip("swiglpk")
    refpk.write(FLAT, path := tmp_path / "k.mps", sense="min")
    model = glpk.glp_create_prob()
    assert glpk.glp_read_mps(model, getattr(glpk, form), None, str(path)) == 0
    assert glpk.glp_simplex(model, None) == glpk.glp_intopt(model, None) == 0
    assert glpk.glp_mip_obj_val(model) == -74


KEYWORDS = [
    "pwl",
    "pwlobj",
    "pwlnam",
    "pwlcon",
    "user",
    "cuts",
    "lazy",
    "constraints",
    "general",
    "gen",
    "semi",
    "semis",
    "continuous",
    "sos",
    "s1",
    "st",
    "subject",
    "to",
    "such",
    "that",
    "bound",
    "bounds",
    "bin",
    "int",
    "integer",
    "free",
    "end",
    "max",
    "min",
    "multi",
    "objectives",
    "inf",
    "infinity",
    "e",
    "e1",
    "weight",
    "priority",
    "abstol",
    "capacity",
    "profit",
    "cost",
    "intercept",
    "slope",
    "name",
    "rows",
    "columns",
    "rhs",
    "ranges",
    "objsense",
    "objsence",
    "objname",
    "marker",
    "intorg",
    "intend",
    "endata",
    "qsection",
    "qmatrix",
    "qcmatrix",
    "quadobj",
    "csection",
    "indicators",
    "lazycons",
    "usercuts",
    "modelcuts",
    "delayedrows",
    "gencons",
    "sets",
    "bv",
    "up",
    "n",
    "l",
    "x0",
    "x1",
    "w",
    "a",
    "b",
]
NAMES = st.builds(
    lambda word, case, tail: case(word) + tail,
    st.sampled_from(KEYWORDS),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from(["", "", "_plant", "1", "."]),
)


def assert_round_trip(names, path):
    highspy = pytest.importorskip("highspy")
    instance = Instance(9, [(k + 1, k + 2, 0, name) for k, name in enumerate(names)])
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        refpk.write(instance, path)
    if any("x0, x1" in str(notice.message) for notice in notices):
        names = [f"x{k}" for k in range(len(names))]
    found = refpk.read(path)
    assert (rows(found), [item.name or f"x{k}" for k, item in enumerate(found.items)]) == (
        rows(instance),
        names,
    )
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(path))
    model = solver.getLp()
    assert (model.col_names_, list(model.col_upper_)) == (names, [1] * len(names))
    assert list(model.col_cost_) == [item.intercept for item in instance.items]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_names_like_keywords_survive_the_round_trip(suffix, tmp_path):
    @settings(max_examples=50, derandomize=True, deadline=None, database=None)
    @given(st.lists(NAMES, min_size=1, max_size=7, unique=True))
    def check(names):
        assert_round_trip(names, tmp_path / f"k.{suffix}")

    check()
    for word, following in pairwise(KEYWORDS):
        assert_round_trip([word.upper(), following], tmp_path / f"k.{suffix}")


@pytest.mark.parametrize("names", ["PWL_plant b", "pwl b", "user cuts", "lazy constraints"])
def test_such_names_in_a_file_of_an_earlier_release(names, read):
    a, b = names.split()
    text = (
        f"Maximize\n  + 3 {a} + 4 {b}\nSubject To\n  + 2 {a} + 3 {b} <= 4\nBinary\n  {names}\nEnd\n"
    )
    assert [item.name for item in read(text).items] == [a, b]


def test_the_sense_on_the_command_line(cli):
    refpk.write(FLAT, "k.lp")
    cli("convert", "k.lp", "--sense", "min", "-o", "k.mps")
    assert "OBJSENSE" not in Path("k.mps").read_text() and refpk.read("k.mps") == FLAT
    for name in ("lost.lp", "lost.json"):
        cli("convert", MODELS / "glpk-lost-sense.mps", "--sense", "max", "-o", name)
        assert rows(refpk.read(name)) == rows(FLAT)
    cli("generate", "signed", "--size", 3, "--sense", "min", "-o", "g.lp")
    assert Path("g.lp").read_text().startswith("Minimize")
    assert "--sense does not apply" in cli("solve", "lost.json", "--sense", "min").err
    assert "--sense applies only" in cli("generate", "signed", "--size", 3, "--sense", "min").err


GENERAL = """Minimize
 obj: 10 x + 12 y + 5 z + 2 u
Subject To
 cover: 3 x + 4 y + 2 z >= 5
 pair: x + u = 1
 band: -1 <= x - 2 y + z <= 1
 budget: 2 x + 3 y + 4 z + u <= 9
Bounds
 z = 1
Binary
 x y z u
End
"""


def test_rows_of_every_kind_and_fixed_variables(read):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        instance = read(GENERAL, sense="max")
    assert (instance.capacity, [item.weight for item in instance.items]) == (9, [2, 3, 4, 1])
    assert instance.constraints == (
        Constraint(name="cover", items=[0, 1, 2], coefficients=[3, 4, 2], at_least=5),
        Constraint(name="pair", items=[0, 3], at_least=1, at_most=1),
        Constraint(name="band", items=[0, 1, 2], coefficients=[1, -2, 1], at_least=-1, at_most=1),
        Constraint(name="z is 1", items=[2], at_least=1),
    )
    with pytest.warns(match="read the constraint 'budget' as the capacity"):
        assert read(GENERAL, capacity=7).constraints == instance.constraints


def test_with_no_row_fit_to_be_the_capacity_all_weights_are_0(read):
    text = "min\n 10 x + 12 y + 5 z\nst\n c: 3 x + 4 y + 2 z >= 5\nbin\n x y z\nend\n"
    instance = read(text)
    assert [item.weight for item in instance.items] == [0, 0, 0]
    assert max(sum(instance.items[k].intercept for k in x) for x in packings(instance)) == -15
    with pytest.raises(InputError, match="no row of the model is a capacity"):
        read(text, capacity=3)


def with_rows(*lines):
    return "\n".join(["max", "3 x + 4 y + 5 z", "st", *lines, "bin", "x y z", "end", ""])


@pytest.mark.parametrize(
    ("name", "capacity"), [("capacity", 3), ("capacity", {"capacity": 3}), ("cash", {"cash": 3})]
)
@pytest.mark.parametrize("others", [[], ["staff: x + y + z <= 1"]])
def test_a_new_amount_goes_to_its_row_even_if_that_always_held(name, capacity, others, read):
    instance = read(with_rows(f"{name}: x + 2 y + 4 z <= 9", *others), capacity=capacity)
    expected = {(), (0,), (1,)} if others else {(), (0,), (1,), (0, 1)}
    assert set(map(tuple, packings(instance))) == expected


@pytest.mark.parametrize("row", ["= 2", "== 2", "= 0", ">= 1"])
def test_only_an_upper_limit_gets_a_new_amount(row, read):
    with pytest.raises(InputError, match="changes only upper limits"):
        read(with_rows(f"c: x + y + z {row}"), capacity={"c": 3})


@pytest.mark.parametrize("right", ["1 + z", "z", "2 z"])
def test_a_variable_on_the_right_is_refused(right, read):
    with pytest.raises(InputError, match=r"line 4: .* there may be only one number"):
        read(with_rows(f"c: x + y <= {right}"))


def constrained(seed):
    rng, count = Random(seed), seed % 5 + 1
    names = [None, "Year 2", "a", "a_min", "capacity", "c0", "2 needs 1", "End", "é", "RHS"]

    def constraint():
        items = rng.sample(range(count), rng.randint(0, count))
        least, most = (Fraction(rng.randint(-8, 8), 4) for _ in range(2))
        least, most = rng.choice([(least, None), (None, most), (least, least), (least, most + 3)])
        factors = [Fraction(rng.randint(-4, 4), 2) for _ in items]
        name = rng.choice(names)
        return Constraint(
            items=items, coefficients=factors, at_least=least, at_most=most, name=name
        )

    items = [(seed % 3 * rng.randint(0, 4), rng.randint(-9, 9), 0) for _ in range(count)]
    rules = [constraint() for _ in range(rng.randint(1, 3))]
    return Instance(seed % 3 * rng.randint(0, 9), items, constraints=rules)


def test_a_range_of_an_mps_file(read):
    text = (MODELS / "marker.mps").read_text()
    row = re.search(r" L +(\S+)", text)[1]
    (band,) = read(text.replace("ENDATA", f"RANGES\n R {row} 1\nENDATA")).constraints
    assert (band.coefficients, band.at_least, band.at_most) == ((2, 3), 3, 4)


@pytest.mark.parametrize("suffix", ["lp", "mps", "mop"])
def test_constraints_survive_the_round_trip(suffix, tmp_path):
    for seed in range(60):
        refpk.write(instance := constrained(seed), path := tmp_path / f"k.{suffix}")
        found = refpk.read(path)
        assert [item.values for item in found.items] == [item.values for item in instance.items]
        assert list(packings(found)) == list(packings(instance)), seed


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_highs_finds_the_optimum_of_the_constraints_that_we_write(suffix, tmp_path):
    highspy = pytest.importorskip("highspy")
    for seed in range(40):
        refpk.write(instance := constrained(seed), path := tmp_path / f"k.{suffix}")
        solver = highspy.Highs()
        solver.silent()
        assert solver.readModel(str(path)) != highspy.HighsStatus.kError
        solver.run()
        is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        profits = [sum(instance.items[k].intercept for k in x) for x in packings(instance)]
        found = round(solver.getObjectiveValue()) if is_solved else None
        assert found == max(profits, default=None), seed
