"""refpk's own §3.3 as a port on the text wire, so that yours can be timed against it.

refpk bench --wire text --eps 1/10 --against "python examples/reference_port.py" -- ./your_port
"""

import sys
from fractions import Fraction

import refpk

for line in sys.stdin:
    number, p, q, _, capacity, *numbers = map(int, line.split())
    instance = refpk.Instance.from_columns(capacity, numbers[::3], numbers[1::3], numbers[2::3])
    pieces = refpk.solve(instance, Fraction(p, q), "paper").pieces
    words = [word for x in pieces for word in (x.lo, x.hi, len(x.items), *x.items)]
    print(number, len(pieces), *words, flush=True)
