import json
import math
import shutil
import subprocess
from fractions import Fraction

import pytest

import refpk
from tests.support import CORPUS, awkward
from verify import certify
from verify.proofs import vipr, vipr_export

INSTANCES = [*map(awkward, range(40)), refpk.generate("signed", 25), *map(refpk.read, CORPUS[::4])]
INSTANCES += [refpk.generate(f"{kind}strongly-correlated", 14, 1) for kind in ("", "inverse-")]


def export(instance, eps, folder):
    answer = refpk.solve(instance, eps)
    vipr_export.export_vipr(instance, answer, certify(instance, answer), folder)
    return json.loads((folder / "index.json").read_text())["bounds"]


def replayed(text):
    """Follow a certificate by the rules of VIPR 1.0. Return its objective and proved bound."""
    words = iter(text.split("\n", 1)[1].split())

    def after(keyword):
        while next(words) != keyword:
            pass

    def vector(size=None):
        return {int(next(words)): Fraction(next(words)) for _ in range(int(size or next(words)))}

    def constraint():
        _, sense, rhs, size = (next(words) for _ in range(4))
        return {"L": 1, "G": -1}[sense], Fraction(rhs), objective if size == "OBJ" else vector(size)

    after("max")
    objective = vector()
    after("CON")
    count, _ = int(next(words)), next(words)
    rows = [(*constraint(), frozenset()) for _ in range(count)]
    after("-inf")
    limit = Fraction(next(words))
    after("DER")
    for _ in range(int(next(words))):
        (sense, rhs, terms), _, rule = constraint(), next(words), next(words)
        assumed = {len(rows)}
        if rule == "rnd":
            used = vector()
            assert sense == 1 and all(m * rows[k][0] >= 0 for k, m in used.items())
            items = {j for k in used for j in rows[k][2]}
            total = {j: sum(m * rows[k][2].get(j, 0) for k, m in used.items()) for j in items}
            assert {j: c for j, c in total.items() if c} == terms
            assert all(c.denominator == 1 for c in terms.values())
            assert math.floor(sum(m * rows[k][1] for k, m in used.items())) <= rhs
            assumed = set().union(*(rows[k][3] for k in used))
        elif rule == "uns":
            one, low, other, high = (int(next(words)) for _ in range(4))
            assert rows[one][:3] == rows[other][:3] == (sense, rhs, terms)
            assert rows[low][0] == 1 and rows[high][:3] == (-1, rows[low][1] + 1, rows[low][2])
            assumed = (rows[one][3] - {low}) | (rows[other][3] - {high})
        after("-1")
        rows.append((sense, rhs, terms, assumed))
    assert rows[-1] == (1, limit, objective, set())
    return objective, limit


@pytest.mark.parametrize("eps", ["0", "1/10"])
def test_each_file_proves_what_the_index_says(eps, tmp_path):
    branching = 0
    for instance in INSTANCES:
        for bound in export(instance, eps, tmp_path / "out"):
            text = (tmp_path / "out" / bound["file"]).read_text()
            u, v = bound["intercept_factor"], bound["slope_factor"]
            profits = enumerate(u * item.intercept + v * item.slope for item in instance.items)
            if objective := {j: p for j, p in profits if p}:
                assert replayed(text) == (objective, bound["upper_bound"])
            else:
                assert "OBJ max\n0\n" in text and "-inf inf" in text and bound["upper_bound"] >= 0
            assert (1 - Fraction(eps)) * bound["upper_bound"] <= bound["piece_value"]
            branching += " uns " in text
    assert branching > 5


@pytest.mark.skipif(not shutil.which("viprchk"), reason="viprchk is not on PATH")
@pytest.mark.parametrize("eps", ["0", "1/10"])
def test_viprchk_accepts_every_file(eps, tmp_path):
    for instance in INSTANCES:
        for bound in export(instance, eps, tmp_path / "out"):
            run = subprocess.run(["viprchk", tmp_path / "out" / bound["file"]], capture_output=True)
            assert run.returncode == 0 and b"Successfully verified" in run.stdout


@pytest.mark.parametrize("limit", [(vipr, "MAX_FILE_BYTES"), (vipr_export, "MAX_BYTES")])
def test_too_large_an_export_leaves_nothing_and_keeps_the_last(limit, tmp_path, monkeypatch):
    export(awkward(1), 0, tmp_path / "out")
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    monkeypatch.setattr(*limit, 2000)
    monkeypatch.setattr(vipr_export, "_LEAST_BYTES_AN_ITEM", 0)
    for name in ("out", "new"):
        with pytest.raises(refpk.LimitError, match="too large"):
            export(refpk.generate("signed", 25), 0, tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.glob("*/*")} == before
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_an_export_that_cannot_fit_is_refused_before_any_tree(tmp_path, monkeypatch):
    monkeypatch.setattr(vipr_export, "MAX_BYTES", 2000)
    monkeypatch.delattr(vipr_export, "certificate")
    with pytest.raises(refpk.LimitError, match="files repeats all the items"):
        export(refpk.generate("signed", 25), 0, tmp_path / "out")


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.json").write_text("mine")
    with pytest.raises(refpk.InputError, match="other files"):
        export(awkward(1), 0, tmp_path)
    assert (tmp_path / "index.json").read_text() == "mine"
