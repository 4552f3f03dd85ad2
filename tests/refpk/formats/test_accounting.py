"""Change or add any one thing in a valid file: the result changes, or we say so, or we refuse."""

import csv
import io
import re
import warnings
from random import Random

import pytest

import refpk
from refpk import InputError, Instance
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.models.model_writer import lp_text
from refpk.formats.reading import READERS, read_front
from tests.refpk.formats.test_constraints import ZITZLER

THREE = Instance(15, [(8, 21, (13, 32)), (6, 17, (14, 33)), (9, 12, (19, 35))])
TWO = Instance(15, [(8, 21, 13), (6, 17, 14), (9, 12, 19)])
TABLE = "name,weight,intercept,slope,capacity\nk,8,21,13,15\nl,6,17,14,\nm,9,12,19,\n"
ITEMS = '{"weight": 8, "intercept": 21, "slope": 13},\n{"weight": 6, "intercept": 17, "slope": 14}'
LP = (
    "Maximize\n gain: 21 k + 17 l\nSubject To\n room: 8 k + 6 l <= 10\n"
    "Bounds\n 0 <= k <= 1\nGeneral\n k\nBinary\n l\nEnd\n"
)
MPS = (
    "NAME\nOBJSENSE\n MAX\nROWS\n N gain\n L room\nCOLUMNS\n M 'MARKER' 'INTORG'\n"
    " k gain 21 room 8\n M 'MARKER' 'INTEND'\n l gain 17 room 6\nRHS\n R room 10\n"
    "BOUNDS\n UP B k 1\n BV B l\nENDATA\n"
)
INSTANCES = [
    ("json", f'{{"capacity": 15,\n"items": [\n{ITEMS}\n]}}\n'),
    ("json", '{"capacity": 15,\n"weights": [8, 6],\n"profits": [[21, 17], [13, 14], [5, 4]]}\n'),
    ("json", '{"capacity": 15, "items": [\n{"weight": 8, "profit": 21}\n]}\n'),
    ("csv", TABLE),
    ("tsv", "w\tprofit1\tprofit2\tprofit3\tcapacity\n8\t21\t13\t32\t15\n6\t17\t14\t33\t\n"),
    ("xlsx", TABLE),
    ("lp", LP),
    ("lp", lp_text(THREE)),
    ("mps", MPS),
    ("mop", MPS.replace(" L room", " N slope\n L room").replace(" l gain", " l slope 14\n l gain")),
    ("fgt", "2 1 2\nmaxsum maxsum\n21 17\n13 14\n8 6\n1 10\n0 0\n1 1\n"),
    ("mobkp", "2 3\n15\n8 21 13 32\n6 17 14 33\n"),
    ("voptlib", "2\n2\n1\n21 17\n13 14\n8 6\n15\n"),
    ("adbjesus", "2 2 1\n15\n21 13 8\n17 14 6\n"),
    ("tamby", "2\n2\n15\n[[21, 17],\n[13, 14]]\n[8, 6]\n"),
    ("pisinger", "knapPI\nn 2\nc 15\nz 38\ntime 0\n1,21,8,1\n2,17,6,1\n-----\n"),
    ("jooken", "2\n1 21 8\n2 17 6\n15\n"),
    ("plain", "2 15\n21 8\n17 6\n"),
    ("pabulib", "META\nkey;value\nbudget;15\nPROJECTS\nproject_id;cost;votes\n1;8;21\n2;6;17\n"),
    ("orlib", "2 2 0\n21 17\n8 6\n3 4\n15 5\n"),
    ("zitzler", ZITZLER),
]
OTHERS = [
    ("layout", "2 15\n8 21 13 32\n6 17 14 33\n"),
    ("columns", "8,21\n6,17\n9,12\n"),
    ("answer", '{"eps": 0, "pieces": [\n{"from": 2, "to": 4, "items": [2], "slope": 19}\n]}\n'),
    ("answer", '{"pieces": [\n{"x": [1, 0], "slopes": [3, 4], "corners": [[1, 2, 3]]}\n]}\n'),
    ("answer", "from,to,intercept,slope,items\n2,4,12,19,2\n4,6,17,14,1\n"),
    ("answer", "intercept,slope1,slope2,items,corners\n12,19,35,2,(1 2 3)\n"),
    ("front", "38 27\n29 33\n12 19\n"),
    ("front", "38,27,1,1,0\n29,33,0,1,1\n"),
    ("front", "[38, 27]\n[29, 33]\n"),
    ("front", '{"points": [\n{"values": [38, 27], "items": [0, 1]},\n[29, 33]\n]}\n'),
    ("front", "3 2\n15\n8 21 13\n6 17 14\n9 12 19\n2\n38 27\n29 33\n"),
]
KEYWORDS = {
    "lp": ["Minimize", "Bounds", "General", "free", "End", "Weight=3", "RelTol=2", ">=", "=", "-"],
    "mps": ["MIN", "N", "G", "E", "RANGES", "RHS", "OBJNAME", "LO", "FX", "MI", "PL", "ENDATA"],
}
ROWS = {
    "lp": ["Minimize\n risk: 77 k", " c: k <= 77", " k <= 77", " k >= -77", "+ 77", " Weight=77"],
    "mps": [" N spare", " L spare", " UP B k 77", " R gain 77", "RANGES\n R room 77", " k gain 77"],
    "json": ['"spare": 77,', '"eps": 77,', '"spare": [77, 78],', '"lambda": 77,', '"id": 77,'],
}
NUMBER = re.compile(r"(?<![\w.])\d+")
KEYWORD = re.compile(
    r"[<>]=|\b(?:Max\w+|MAX|Subject To|Bounds|General|Binary|End|[NL]|ROWS|RHS|BOUNDS|UP|BV|INTORG"
    r"|weights?|intercept|slopes?|profits?\d?|capacity|from|to|items|corners)\b(?!:)"
)


def changes(kind, text, rng):
    """Yield each changed text, with the line of the change."""
    family = "json" if text[0] == "{" else {"mop": "mps"}.get(kind, kind)
    lines = text.splitlines()
    mark = next((mark for mark in ",\t;" if mark in lines[1]), " ")

    def with_line(k, *new):
        return "\n".join([*lines[:k], *new, *lines[k + 1 :]]) + "\n", k + 1

    for k, line in enumerate(lines):
        fresh = str(rng.randint(40, 99))
        words = KEYWORDS.get(family, ["spare", "cost", "weight2", "slope2", "value"])
        for found in NUMBER.finditer(line):
            before, after = line[: found.start()], line[found.end() :]
            for new in (fresh, f"-{fresh}", f"{found[0]}.5", f"{found[0]}{mark}{fresh}"):
                yield with_line(k, before + new + after)
        for found in KEYWORD.finditer(line):
            for word in sorted(set(words) - {found[0]}):
                yield with_line(k, line[: found.start()] + word + line[found.end() :])
        # Like a comment, the name of a model or of a row says nothing of the knapsack.
        for word in () if line == "NAME" else (fresh, rng.choice(words)):
            yield with_line(k, line + mark + word)
        cells = mark.join(str(rng.randint(40, 99)) for _ in line.split(mark))
        for row in (fresh, cells, "spare", *ROWS.get(family, [])):
            yield with_line(k, row, line)
            yield with_line(k, line, row)[0], k + 2
    if family not in ROWS:
        column = [f"{line}{mark}{rng.randint(40, 99)}" for line in lines]
        yield "\n".join(column) + "\n", 0
        yield "\n".join([f"{lines[0]}{mark}spare", *column[1:]]) + "\n", 0


def outcome(kind, text, path):
    """Return what was read and the notices, or None for a refusal."""
    if kind == "xlsx":
        book = pytest.importorskip("openpyxl").Workbook()
        for row in csv.reader(io.StringIO(text)):
            book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
        book.save(path)
    else:
        path.write_text(text)
    calls = {
        "layout": lambda: refpk.read(path, layout="n capacity (weight profit slope slope)"),
        "columns": lambda: refpk.read(path, capacity=15, columns={"weight": 1, "profit": 2}),
        "answer": lambda: refpk.read_answer(path),
        "front": lambda: read_front(path, FrontOptions(TWO)).points,
    }
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        try:
            result = calls.get(kind, lambda: refpk.read(path, format=kind))()
        except InputError:
            return None
    return result, " ".join(str(notice.message).replace(str(path), "") for notice in notices)


def lines_named(notice):
    for listed in re.findall(r"lines? ((?:\d+(?: to |, | and )?)+)", notice):
        for first, last in re.findall(r"(\d+)(?: to (\d+))?", listed):
            yield from range(int(first), int(last or first) + 1)


def names_the_place(notice, old, new, line):
    """A place is a line, a column, a key, or the row of a model that the line belongs to."""
    said = notice.partition("left out")[2] or notice
    changed = new.splitlines()[line - 1] if line else new.splitlines()[0]
    added = [row for row in new.splitlines() if row not in old.splitlines()]
    words = set(re.findall(r"[\w.]+", " ".join([changed, *added])))
    quoted = set(re.findall(r"'([\w.]+)'", said))
    by_kind = re.search(r"column (\d|x)|value \d|constant term|instance above", said)
    return bool({line, line + 1} & set(lines_named(said)) or words & quoted or by_kind)


def test_every_reader_has_a_sample():
    assert {kind for kind, _ in INSTANCES} == set(READERS)


@pytest.mark.parametrize(("kind", "text"), INSTANCES + OTHERS, ids=lambda value: value[:12])
def test_no_change_passes_unseen(kind, text, tmp_path):
    path, unseen = tmp_path / "file", []
    before, _ = outcome(kind, text, path)
    for new, line in changes(kind, text, Random(text)):
        after = outcome(kind, new, path)
        if after and after[0] == before and not names_the_place(after[1], text, new, line):
            unseen.append((line, new.splitlines()[line - 1], after[1]))
    assert not unseen, "\n".join(map(str, unseen))
