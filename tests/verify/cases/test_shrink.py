import refpk
from verify.cases.shrink import shrink


def test_a_fault_at_a_count_is_shrunk_to_that_count():
    large = refpk.generate("uncorrelated", 3000)
    assert len(shrink(large, lambda instance: len(instance.items) > 300).items) == 301


def test_small_profits_that_add_up_become_fewer():
    def richest_earns_under_half(instance):
        profits = [item.intercept for item in instance.items]
        return len(set(profits)) > 1 and 2 * max(profits) < sum(profits) - max(profits)

    # Two others cannot outweigh the richest twice, so four items are the fewest.
    stuck = refpk.Instance.from_columns(0, [1] * 6, [1, 1, 1, 1, 1, 2])
    assert len(shrink(stuck, richest_earns_under_half).items) == 4


def test_equal_items_that_matter_by_their_sum_are_joined():
    def others_add_a_ninth(instance):
        *others, richest = sorted([0, *(item.intercept for item in instance.items)])
        return richest == 256 and 9 * sum(others) > richest

    stuck = refpk.Instance.from_columns(30, [1] * 30, [256] + [1] * 29)
    # The others must add up to 29, which is 16 + 8 + 4 + 1.
    assert len(shrink(stuck, others_add_a_ninth).items) == 5
