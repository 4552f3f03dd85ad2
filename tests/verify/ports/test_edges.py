"""The faults that making a port faster brings are refuted at the edge of its domain."""

from contextlib import closing
from fractions import Fraction

import pytest

import refpk
import verify
from tests.verify.ports import hasty
from tests.verify.ports.catalogue import EDGE_FAULTS, HASTY, PORT
from verify.cases.aimed import aimed_cases
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.edges import edge_cases
from verify.cases.large import LARGE
from verify.ports.options import PortOptions
from verify.ports.port import Port


def statuses(command, keywords):
    limits = {key: value for key, value in keywords.items() if key != "eps"}
    options = PortOptions.read(command, keywords.get("eps", 0), max_items=20, timeout=60, **limits)
    with closing(Port(options)) as port:
        for name, case in aimed_cases(options.eps, options.domain):
            if name.startswith("edge-"):
                assert not options.domain.objection(case)
                yield port.judge(case).status


@pytest.mark.parametrize(
    ("words", "fault", "keywords"), EDGE_FAULTS, ids=[f[1] for f in EDGE_FAULTS]
)
def test_a_fault_at_the_edge_is_refuted(words, fault, keywords):
    assert "failed" in statuses([*words, fault], keywords)


LAST_OF_EACH_SOLVER = {words[-1]: (words, keywords) for words, _, keywords in EDGE_FAULTS}


@pytest.mark.parametrize(("words", "keywords"), LAST_OF_EACH_SOLVER.values())
def test_without_its_fault_a_port_passes_there(words, keywords):
    assert set(statuses(words, keywords)) == {"passed"}


@pytest.mark.parametrize(("fault", "status"), [("", 0), ("truncated-bound", 1)])
def test_a_bound_that_is_truncated_in_doubles(fault, status, cli):
    flags = ["--plain", "--max-abs", 1000, "--max-items", 4, "--examples", 0]
    assert cli("conform", *flags, "--", *PORT, "search", fault).status == status


def test_conform_fuzz_and_check_port_all_send_them(cli):
    flags = ["--eps", "1/2", "--max-abs", "1e6", "--max-items", 3, "--json"]
    port = ["--", *HASTY, "merged-within-1e-9"]
    cases = cli("conform", *flags, *port).json["cases"]
    assert any(c["name"].startswith("edge-") and c["status"] == "failed" for c in cases)
    run = cli("fuzz", "--examples", 200, "--jobs", 1, *flags, *port)
    assert (run.status, run.json["families"]["at-the-edge"] > 0) == (1, True)

    def solve(instance, eps):
        items = [(i.weight, i.intercept, i.slope) for i in instance.items]
        return hasty.solve(instance.capacity, items, eps, "merged-within-1e-9")[0]

    with pytest.raises(verify.PortFailure, match="suboptimal"):
        verify.check_port(solve, "1/2", max_abs=10**6, max_items=3, examples=1)


def test_a_sum_that_overflows_only_with_many_items_is_refuted():
    options = PortOptions.read([*HASTY, "phi-in-32-bits"], "1/2", max_abs="5e7", max_items=71)
    (family,) = (family for family in LARGE if family.name == "largest-products")
    case = family.build(Dice.seeded("", options.domain, options.eps), 70)
    with closing(Port(options)) as port:
        assert port.judge(case).kind == "suboptimal"


def test_two_zeros_are_as_close_as_the_numbers_allow():
    cases = edge_cases(Domain(max_abs=10**9), Fraction(1, 10))
    first, second = (Fraction(-a, b) for _, a, b in cases["edge-close-zeros"][1])
    assert second - first == Fraction(1, 999_999_998 * 999_999_999)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_abs": 1, "max_items": 1},
        {"max_abs": 7, "max_items": 2, "lo": "1/3", "hi": "1/3"},
        {"max_sum": 1000, "positive": True, "min_items": 30, "all_fit": True},
        {"max_sum": 2**31 - 1, "nonnegative": True, "lo": 40, "hi": 120},
        {"max_abs": 10**6, "decimals": 2, "plain": True},
        {"plain": True, "subset_sum": True, "max_abs": 1000, "all_fit": True},
    ],
)
def test_they_stay_inside_any_domain(limits):
    domain = Domain.read(**limits)
    for eps in (Fraction(0), Fraction(1, 1000), Fraction(9, 10)):
        cases = [case for name, case in aimed_cases(eps, domain) if name.startswith("edge-")]
        assert cases and not any(map(domain.objection, cases))


def test_with_several_parameters_they_lie_along_one_that_varies():
    domain = Domain.read(parameters=3, lo=0, hi=[1, 1, 0], max_abs=10**6)
    cases = [case for name, case in aimed_cases(Fraction(0), domain) if name.startswith("edge-")]
    assert not any(map(domain.objection, cases))
    slopes = [item.slopes for case in cases for item in case.items]
    assert [max(column) for column in zip(*slopes)] == [0, 10**6, 0]


def test_a_solver_of_subset_sums_is_tested_and_its_fault_shrunk(cli):
    flags = ["--plain", "--subset-sum", "--max-items", 12, "--json"]
    run = cli("conform", *flags, "--", *PORT, "subset-sum")
    assert (run.status, run.json["passed"] > 4 * run.json["skipped"]) == (0, True)
    port = [*PORT, "subset-sum", "shift-by-a-word"]
    (failure,) = cli("fuzz", "--examples", 100, "--jobs", 1, *flags, "--", *port).json["failures"]
    assert refpk.read(failure["file"]).items == refpk.Instance(64, [(64, 64, 0)]).items
    assert "--subset-sum" in failure["replay"]
    for other in ([], ["--parameters", 2]):
        refused = cli("conform", "--subset-sum", *other, "--", *port)
        assert (refused.status, "--subset-sum needs --plain" in refused.err) == (2, True)


@pytest.mark.parametrize("fault", ["scaled-in-a-byte", "table-of-1024", ""])
def test_scaled_profits_outgrow_small_types_and_tables(fault):
    eps, domain = Fraction(1, 10), Domain.read(max_items=60, max_abs=10**6)
    cases = [c for name, c in aimed_cases(eps, domain) if name.startswith(("longest-", "scaled-"))]
    verdicts = []
    for case in cases:
        items = [(i.weight, i.intercept, i.slope) for i in case.items]
        pieces = hasty.solve(case.capacity, items, eps, fault)[0]
        answer = refpk.Answer([refpk.Piece(p["from"], p["to"], p["items"]) for p in pieces])
        verdicts.append(bool(verify.certify(case, answer, eps)))
    assert all(verdicts) == (not fault)


def test_the_first_lookalikes_answer_serves_none_of_the_others():
    first, *others = (c for name, c in aimed_cases(0, Domain()) if name.startswith("lookalike"))
    answer = refpk.Answer([refpk.Piece(None, None, p.items) for p in refpk.solve(first).pieces])
    assert verify.certify(first, answer)
    assert [verify.certify(case, answer).verdict for case in others] == ["refuted"] * 5


@pytest.mark.parametrize("parameters", [2, 3, 5])
@pytest.mark.parametrize("limits", [{}, {"lo": 0, "hi": 1, "positive": True}])
def test_several_parameters_get_many_cells(parameters, limits):
    domain = Domain.read(parameters=parameters, max_items=60, **limits)
    (family,) = (family for family in LARGE if family.name == "many-cells")
    case = family.build(Dice.seeded("", domain, 0), 60)
    assert not domain.objection(case)
    assert len(refpk.solve(case, lo=domain.span.lo, hi=domain.span.hi).pieces) > 200
