"""The small cases on which the paper's text goes wrong, and its critical values by hand."""

from fractions import Fraction

import pytest

import refpk
from refpk import Instance
from refpk.methods import choose
from refpk.model.lines import WHOLE_LINE, Segment
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.paper.cells import scaled_profits
from refpk.paper.trace import traced
from tests.support import within


def phi(instance, at):
    return refpk.solve(instance, method="half").at(at).profit(at)


def steps(instance, eps, method="paper"):
    return traced(instance, *choose(eps, method, None, False), WHOLE_LINE).steps


def test_the_order_changes_where_efficiencies_cross():
    instance = Instance(3, [(3, 10, 1)] + [(1, 0, 1)] * 3)
    assert 5 in refpk.solve(instance, method="half").breakpoints
    assert phi(instance, 100) == 300


def test_greedy_stops_at_the_first_loss():
    assert phi(Instance(4, [(1, 1, 0)] * 3 + [(1, -5, 0)]), 0) == 3


def test_a_zero_crossing_is_an_event():
    assert [phi(Instance(3, [(1, 0, 1)] * 3), at) for at in (-1, 1)] == [0, 3]


def test_only_a_packings_scaled_sum_is_bounded():
    (cell,) = steps(Instance(1, [(1, 1, 0)] * 8), "1/10")["cells"]
    assert (sum(cell["scaled_profits"]), cell["scaled_optimum"]) == (640, 80)


def test_a_sign_may_change_on_a_segment_of_phi():
    instance = Instance(1, [(1, 10, 0), (1, 0, 1)])
    cells = steps(instance, "1/2")["cells"]
    assert (cells[0]["to"], cells[0]["scaled_profits"]) == ("5/2", [4, 0])
    assert within(instance, refpk.solve(instance, "1/2", "paper"), "1/2")


def test_opposite_floors_meet_at_zero():
    problem = Problem.of(Instance(1, [(1, 1, 1), (1, 1, -1)]))
    constant = [Segment(WHOLE_LINE, Packing((4, 0)))]  # n/(ε·φ) = 1
    at = [scaled_profits(problem, constant, Fraction(1, 2), Fraction(k, 9)) for k in (-1, 0, 1, 9)]
    assert at == [[0, 1], [1, 1], [1, 0], [2, 0]]


def test_phi_may_be_zero_at_a_point_or_everywhere():
    cells = steps(Instance(1, [(1, 0, 1), (1, 0, -1)]), "1/10")["cells"]
    assert [(c["lambda"], c["items"]) for c in cells] == [("-1", [1]), ("1", [0])]
    assert [c["items"] for c in steps(Instance(1, [(1, -1, 0)]), "1/10")["cells"]] == [[]]


def test_oversize_items_stay_out_of_phi_and_n():
    instance = Instance(1, [(2, 100, 0), (1, 1, 0)])
    assert phi(instance, 0) == 1
    assert steps(instance, "1/2")["cells"][0]["scaled_profits"] == [0, 2]


@pytest.mark.parametrize("method", ["paper", "paper-basic"])
def test_critical_values_by_hand(method):
    # φ = max(10, λ) and n/ε = 4: 4λ/10 passes 1 … 4, then 40/λ passes 4 … 1.
    found = steps(Instance(1, [(1, 10, 0), (1, 0, 1)]), "1/2", method)["critical_values"]
    assert found == ["5/2", "5", "15/2", "10", "40/3", "20", "40"]


def test_the_combined_scheme_scales_with_half_of_eps():
    instance = refpk.generate("signed", 6)
    combined, plain = steps(instance, "1/2", "paper-combined"), steps(instance, "1/4")
    assert combined["scaling_eps"] == "1/4"
    assert combined["critical_values"] == plain["critical_values"] != []


def test_a_hopeless_number_of_cells_is_refused_at_once():
    with pytest.raises(refpk.LimitError, match="memory"):
        refpk.solve(Instance(1, [(1, 10, 0), (1, 0, 1)]), "1e-30", "paper")
