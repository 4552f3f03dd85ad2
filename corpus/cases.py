"""The corpus's instances: name, the fault that it catches, capacity, (weight, intercept, slope)."""

import refpk
from verify.cases.dice import DraftCase, Rows

E30, E18, E9 = 10**30, 10**18, 10**9


def _tangents(count: int, steep: int = 1, centre: int = 0) -> DraftCase:
    """One item fits, and item k takes over at (centre + k)/steep."""
    top = count * (count + abs(centre))
    return 1, [(1, top - k * centre - k * (k + 1) // 2, k * steep) for k in range(count)]


def _of(family: str, size: int) -> DraftCase:
    instance = refpk.generate(family, size)
    return int(instance.capacity), [
        (int(i.weight), int(i.intercept), int(i.slopes[0])) for i in instance.items
    ]


def _beyond(bits: int) -> DraftCase:
    return 3, [(2, 1, 0)] * bits + [(2, 9, 0), (1, 4, 0), (1, 3, 0)]


# fmt: off
CASES: list[tuple[str, str, int, Rows]] = [
    # Degenerate input
    ("no-items", "Reads the first item of none, or returns no piece.", 5, []),
    ("zero-capacity", "Packs something although nothing fits.", 0, [(1, 5, 1), (2, 3, -1)]),
    ("one-item", "Misses that even one item has a breakpoint.", 1, [(1, 3, 2)]),
    ("all-oversize", "Takes the best single item without weighing it.", 2, [(3, 9, 1), (4, 1, 9)]),
    ("oversize-lure", "Lets an item that does not fit set the scale.",
     3, [(4, 10**6, 0), (1, 3, 1), (2, 5, 0), (2, 4, 2)]),
    ("everything-fits", "Looks for a break item where there is none.",
     9, [(1, 2, 1), (3, 4, 0), (2, 1, 5)]),
    ("all-zero", "Divides by a largest profit of 0.", 2, [(1, 0, 0), (1, 0, 0)]),
    ("zero-slopes", "Intersects the two parallel end lines.",
     10, [(5, 9, 0), (4, 8, 0), (6, 11, 0), (3, 4, 0)]),
    ("zero-intercepts", "Mishandles a p* whose lines all meet at the origin.",
     3, [(1, 0, 2), (2, 0, -3), (2, 0, 3), (1, 0, -1)]),
    # Signs
    ("mixed-signs", "Assumes that slopes or intercepts are positive.",
     12, [(4, 18, -3), (3, -6, 5), (5, 11, 1), (2, -4, -2), (6, 25, -1), (3, 7, 2), (4, -15, 7),
          (1, 2, -1)]),
    ("negative-slopes", "Keeps items packed after their profit has turned negative.",
     5, [(2, 8, -1), (3, 9, -3), (1, 5, -2)]),
    ("negative-intercepts", "Discards items that are unprofitable at λ = 0.",
     4, [(2, -8, 1), (2, -3, 2), (1, -5, 3)]),
    ("negative-breakpoints", "Searches λ ≥ 0 only.", 1, [(1, 10, 1), (1, 14, 2), (1, 15, 3)]),
    ("never-profitable", "Packs a loss rather than nothing.", 3, [(1, -1, 0), (2, -5, 0)]),
    ("zero-on-a-stretch", "Divides by φ = 0, or leaves out the empty packing.",
     2, [(1, -2, 1), (1, -3, -1), (2, -9, 3)]),
    ("zero-at-a-point", "Samples exactly where φ = 0.", 1, [(1, 0, 1), (1, 0, -1)]),
    ("zero-at-a-third", "Rounds the one λ at which p* = 0.", 1, [(1, -1, 3), (1, 1, -3)]),
    ("zero-on-a-ray", "Has no piece for the side on which nothing pays.",
     3, [(1, -4, 1), (2, -10, 2)]),
    ("cancelling-items", "Packs a pair whose sum looks harmless.",
     3, [(1, 5, 2), (1, -5, -2), (1, 1, 0)]),
    ("huge-loss-lure", "Scales by the largest absolute profit.",
     2, [(1, -(10**6), 0), (1, 3, 0), (1, 2, 1), (2, 4, 0)]),
    # Where the paper cannot be followed to the letter
    ("efficiency-crossing", "Reorders where profits cross, not efficiencies.",
     3, [(3, 10, 1)] + [(1, 0, 1)] * 3),
    ("greedy-packs-a-loss", "Greedy goes on past the first profit ≤ 0.",
     4, [(1, 1, 0)] * 3 + [(1, -5, 0)]),
    ("zero-crossing-event", "Does not treat a change of sign as an event.", 3, [(1, 0, 1)] * 3),
    ("scaled-sum", "Sizes its table as if all scaled profits summed to 2n/ε.", 1, [(1, 1, 0)] * 8),
    ("sign-change-on-a-segment", "Does not clamp a scaled profit at 0.",
     1, [(1, 10, 0), (1, 0, 1)]),
    ("opposite-floors", "Solves at a critical value and uses that on both sides.",
     2, [(1, 10, 10), (1, 10, -10), (2, 19, 0)]),
    # Ties
    ("twins", "Confuses equal items, or repeats one.", 6, [(2, 3, 1)] * 4 + [(3, 8, 0)] * 2),
    ("parallel-lines", "Divides by a difference of equal slopes.",
     2, [(1, 1, 2), (1, 4, 2), (1, 3, 2), (2, 8, 4)]),
    ("tie-at-infinity", "Takes any steepest packing, whatever its intercept.",
     1, [(1, 1, 5), (1, 7, 5), (1, 3, 5), (1, 9, 0)]),
    ("tie-at-minus-infinity", "Takes any flattest packing, whatever its intercept.",
     1, [(1, 1, -5), (1, 7, -5), (1, 3, -5), (1, 9, 0)]),
    ("concurrent-lines", "Loops on, or keeps, lines that only touch p*.",
     1, [(1, 20 - 2 * k, 3 * k) for k in (2, 0, 4, 1, 3)]),
    ("concurrent-efficiencies", "Swaps just one pair where the whole order turns round.",
     5, [(w, w * (12 - k), w * k) for k, w in enumerate((1, 2, 3, 2, 1))]),
    ("equal-efficiencies", "Prunes on a bound that only ties.",
     10, [(w, 3 * w, w) for w in (6, 5, 3, 2, 7)]),
    ("same-line-two-packings", "Takes another packing on the same line for progress.",
     4, [(2, 3, 1), (2, 5, 2), (4, 8, 3), (4, 20, 0)]),
    ("shared-zero-crossing", "Handles one of several simultaneous events.",
     6, [(1, -2, 1), (2, -6, 3), (3, 4, -2), (1, 2, -1)]),
    # Breakpoints that floats miss
    ("breakpoint-one-third", "Prints breakpoints as decimals.", 1, [(1, 2, 0), (1, 1, 3)]),
    ("breakpoints-1e-4-apart", "Samples λ on a grid.", *_tangents(4, 10**4, 10**4)),
    ("breakpoints-1e-9-apart", "Merges breakpoints within a tolerance.", *_tangents(4, E9, E9)),
    ("breakpoints-1e-30-apart", "Holds λ in a double.", *_tangents(4, E30, E30)),
    ("breakpoint-at-1e4", "Takes a few thousand for infinity.", 1, [(1, 10**4, 0), (1, 0, 1)]),
    ("breakpoint-at-1e12", "Takes a billion for infinity.", 1, [(1, 10**12, 0), (1, 0, 1)]),
    ("breakpoint-at-minus-1e30", "Takes any fixed number for minus infinity.",
     1, [(1, E30, 1), (1, 2 * E30, 2), (1, 0, 0)]),
    ("huge-denominators", "Overflows when it compares two fractions.",
     1, [(1, 3 * E18 + 7, 11), (1, 2 * E18 + 3, E18 + 9), (1, 13, 2 * E18 + 1)]),
    ("barely-extreme", "Stops at a relative gap, and misses a piece.",
     1, [(1, 2 * 10**6, 0), (1, 10**6 + 1, 10**6), (1, 0, 2 * 10**6)]),
    ("near-tie-1e18", "Compares profits as doubles.",
     2, [(1, E18, 0), (1, E18 + 1, 0), (2, 2 * E18, 0), (2, 2 * E18 + 2, 0), (1, E18 - 1, 1)]),
    ("near-tie-efficiency", "Sorts by efficiency in doubles and trusts the bound.",
     2 * E9, [(E9, E9 + 1, 0), (E9 + 1, E9 + 2, 0), (E9 - 1, E9, 0), (E9, E9, 1)]),
    ("truncated-bound", "Truncates a bound in doubles, where 2/98 times 49 is less than 1.",
     109, [(60, 100, 0), (98, 2, 0), (49, 1, 0)]),
    # Capacity
    ("exact-fit", "Tests weight < capacity.", 10, [(4, 5, 1), (6, 7, 1), (9, 9, 1)]),
    ("one-over", "Allows one unit too much.", 9, [(4, 5, 1), (6, 7, 1), (9, 9, 1)]),
    ("item-fills-knapsack", "Drops an item as heavy as the capacity.", 7, [(7, 9, 2), (3, 2, 1)]),
    ("exact-fit-huge", "Needs a table as long as the capacity.",
     2 * E18 + 1, [(E18, 5, 1), (E18 + 1, 6, 2), (E18 + 2, 7, 0)]),
    ("one-over-huge", "Adds weights in doubles, or with a tolerance.",
     2**54, [(2**53, 5, 1), (2**53 + 1, 6, 2), (1, 1, 0)]),
    # Word sizes
    ("profit-24-bits", "Holds profits in single precision.",
     1, [(1, 2**24, 0), (1, 2**24 + 1, 0), (1, 2**24, 0), (1, 0, 1)]),
    ("sum-31-bits", "Adds profits in 32 bits.", 2, [(1, 2**30, 1), (1, 2**30, 2), (2, 5, 9)]),
    ("weights-31-bits", "Adds weights in 32 bits.", 2**31 - 1, [(2**30, 5, 1)] * 2 + [(7, 1, 1)]),
    ("product-31-bits", "Multiplies at a crossing in 32 bits.",
     1, [(1, 99991, 3), (1, 70001, 50021), (1, 5, 99989)]),
    ("profit-53-bits", "Reads numbers as doubles.",
     1, [(1, 2**53, 0), (1, 2**53 + 1, 0), (1, 2**53, 0), (1, 0, 1)]),
    ("sum-63-bits", "Adds profits in 64 bits.", 2, [(1, 2**62, 1), (1, 2**62, 2), (2, 5, 9)]),
    ("product-63-bits", "Multiplies at a crossing in 64 bits.",
     1, [(1, 2**33 + 1, 3), (1, 3 * 2**31 + 5, 2**32 + 7), (1, 5, 2**33 + 9)]),
    ("thirty-digits", "Has no big integers.",
     5 * E30, [(2 * E30 + 1, 7 * E30, -E30), (3 * E30, -E30, 2 * E30 + 3), (3 * E30 - 1, E30, 5)]),
    ("more-than-32-items", "Keeps a packing in a 32-bit mask.", *_beyond(32)),
    ("more-than-64-items", "Keeps a packing in a 64-bit mask.", *_beyond(64)),
    # Approximation
    ("greedy-blocked", "Returns the greedy packing without the best single item.",
     100, [(1, 2, 0), (100, 100, 1)]),
    ("half-is-tight", "Passes a 1/2-approximation off as better.",
     200, [(101, 103, 0), (100, 100, 0), (100, 100, 0)]),
    ("many-crumbs", "Scales by ε·p without dividing by n.",
     12, [(1, 1000, 0)] + [(1, 49, 0)] * 11),
    ("scaled-on-an-integer", "Takes the floor of a float that should be an integer.",
     4, [(2, 50, 0), (1, 3, 0), (1, 7, 0), (1, 29, 0), (3, 35, 1)]),
    ("small-beside-large", "Uses one scale for all λ.",
     1, [(1, 1, 0), (1, 3, 0), (1, -(10**6), 10**6)]),
    # Structure
    ("unsupported-point", "Gives a piece to a Pareto point that is never optimal.",
     1, [(1, 10, 0), (1, 4, 4), (1, 0, 10)]),
    ("item-returns", "Assumes that an item which has left never comes back.",
     3, [(1, 10, 1), (2, 30, 0), (3, 36, 6), (2, 10, 12)]),
    ("twenty-pieces", "Caps the number of pieces, or the depth of recursion.", *_tangents(20)),
    ("exponential-3", "Assumes that a breakpoint changes few items.", *_of("exponential", 3)),
    ("exponential-4", "Assumes that efficiency tells which items matter.", *_of("exponential", 4)),
    ("strongly-correlated", "Uses too small a core.", *_of("strongly-correlated", 12)),
    ("weakly-correlated", "Fixes items that the bound does not.", *_of("weakly-correlated", 12)),
    ("subset-sum", "Stops at a packing that is nearly full.", *_of("subset-sum", 12)),
    ("conflicting", "Explores one side of a new line only.", *_of("conflicting", 12)),
]
# fmt: on
