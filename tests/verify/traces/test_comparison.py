import copy
import json
from fractions import Fraction
from pathlib import Path

import pytest

import refpk
from refpk import InputError, Instance
from tests.support import awkward, some_range
from verify import diff_trace

# φ = max(10, λ) and n/ε = 4, so the critical values are 5/2, 5, 15/2, 10, 40/3, 20 and 40.
INSTANCE = Instance(1, [(1, 10, 0), (1, 0, 1), (2, 99, 99)])
TRACE = refpk.trace(INSTANCE, "1/2")


def altered(change, *keys):
    trace = copy.deepcopy({key: TRACE[key] for key in ("eps", *keys)} if keys else TRACE)
    change(trace)
    return diff_trace(INSTANCE, trace)


def rounded(value, spell):
    if isinstance(value, dict):
        return {key: v if key == "eps" else rounded(v, spell) for key, v in value.items()}
    if isinstance(value, list):
        return [rounded(entry, spell) for entry in value]
    return (
        spell(float(Fraction(value)))
        if isinstance(value, str) and value[-1].isdigit() and value[0] != "r"
        else value
    )


@pytest.mark.parametrize("method", ["paper", "paper-basic", "paper-combined"])
def test_our_own_traces_agree_whole_in_parts_and_in_decimals(method):
    for seed in range(40):
        instance, (lo, hi) = awkward(seed, 5), some_range(seed)
        trace = refpk.trace(instance, "1/3", method, lo=lo, hi=hi)
        assert diff_trace(instance, trace, lo=lo, hi=hi), seed
        ends = {"lo": lo, "hi": hi, "method": method}
        for key in ("n", "phi", "critical_values", "cells"):
            assert diff_trace(instance, {key: trace[key]}, "1/3", **ends).compared[0] == key
        for kept in (["scaled_profits"], ["lambda", "items"], ["from", "to", "scaled_optimum"]):
            cells = [{key: cell[key] for key in kept} for cell in trace["cells"]]
            assert diff_trace(instance, {"cells": cells}, "1/3", **ends), (seed, kept)
        for spell in (float, "{:g}".format, "{:.6f}".format):
            assert (found := diff_trace(instance, rounded(trace, spell), **ends)), (seed, found)


def test_tie_breaks_are_no_fault():
    assert altered(lambda t: t["cells"][1].update({"lambda": "2.6"}))
    twins = Instance(1, [(1, 10, 0), (1, 10, 0)])
    trace = refpk.trace(twins, "1/2")
    trace["cells"][0]["items"] = trace["phi"][0]["items"] = [1]
    assert diff_trace(twins, trace)
    point = {"from": "5", "to": "5", "scaled_profits": [4, 2, 0]}
    assert altered(lambda t: t["cells"].insert(2, point))
    assert (
        altered(lambda t: t["cells"].insert(2, point | {"scaled_profits": [4, 1, 0]})).step
        == "scaled_profits"
    )


@pytest.mark.parametrize(
    ("change", "keys", "step", "at", "item"),
    [
        (lambda t: t.update(n=3), (), "n", None, None),
        (lambda t: t.update(scaling_eps=0.25), (), "scaling_eps", None, None),
        (lambda t: t["phi"][1].update(slope=2), (), "phi", 11, None),
        (lambda t: t["phi"].pop(), ["phi"], "phi", 11, None),
        (lambda t: t["phi"][1].update(items=[2]), (), "phi", 11, 1),
        (lambda t: t["critical_values"].remove("40/3"), (), "critical_values", Fraction(40, 3), 0),
        (lambda t: t["critical_values"].insert(0, 0), (), "critical_values", 0, None),
        (
            lambda t: t["critical_values"].__setitem__(4, 13.3),
            (),
            "critical_values",
            Fraction(40, 3),
            0,
        ),
        (lambda t: t["critical_values"].reverse(), (), "critical_values", 20, None),
        (lambda t: t["cells"].pop(), ["cells"], "cells", 41, None),
        (lambda t: t["cells"].pop(2), (), "cells", Fraction(25, 4), None),
        (lambda t: t["cells"].clear(), (), "cells", Fraction(3, 2), None),
        (lambda t: t["cells"][1].update({"lambda": 5}), (), "lambda", 5, None),
        (
            lambda t: t["cells"][1].update(scaled_profits=[4, 2, 0]),
            (),
            "scaled_profits",
            Fraction(15, 4),
            1,
        ),
        (
            lambda t: t["cells"][1].update(scaled_optimum=5),
            (),
            "scaled_optimum",
            Fraction(15, 4),
            None,
        ),
        (lambda t: t["cells"][1].update(items=[1]), (), "items", Fraction(15, 4), 0),
        (lambda t: t["cells"][1].update(items=[0, 1]), (), "items", Fraction(15, 4), 1),
    ],
)
def test_the_first_difference_is_named(change, keys, step, at, item):
    result = altered(change, *keys)
    assert (bool(result), result.step, result.difference.at, result.difference.item) == (
        False,
        step,
        at,
        item,
    )


def test_a_scale_of_n_minus_1_for_n(cli):
    refpk.write(instance := refpk.generate("uncorrelated", 6), "i.json")
    wrong = refpk.trace(instance, Fraction(1, 2) * Fraction(6, 5))
    Path("t.json").write_text(
        json.dumps({key: wrong[key] for key in ("phi", "critical_values", "cells")})
    )
    run = cli("diff-trace", "i.json", "t.json", "--eps", "1/2", "--json")
    assert (run.status, run.json["step"], run.json["section"]) == (1, "critical_values", "§3.3")
    assert run.json["formula"].startswith("⌊n·p/(ε·φ)⌋ = ⌊6·")
    assert cli("diff-trace", "i.json", "t.json", "--eps", "3/5").status == 0


@pytest.mark.parametrize(
    ("trace", "message"),
    [
        ({"eps": 0.5}, "nothing to compare"),
        ({"n": 2}, "give it as eps"),
        ({"eps": 0.5, "critical_value": []}, "did you mean"),
        ({"eps": 0.5, "cells": [{}]}, "cells.0.: it has none"),
        ({"eps": 0.5, "cells": [{"from": None}]}, "cells.0.: from is"),
        ([], "expected an object"),
    ],
)
def test_a_trace_that_says_nothing_is_no_pass(trace, message):
    with pytest.raises(InputError, match=message):
        diff_trace(INSTANCE, trace)
