"""A program that knows nothing of refpk: it reads one file, prints a number and exits.

    refpk conform --plain --max-abs 1000 --once "n capacity (profit weight)" \\
        -- python examples/research_code.py {}
"""

import sys
from pathlib import Path

n, capacity, *numbers = map(int, Path(sys.argv[1]).read_text().split())
best = [0] * (capacity + 1)
for profit, weight in zip(numbers[::2], numbers[1::2]):
    best[weight:] = [max(old, less + profit) for old, less in zip(best[weight:], best)]
print(f"{n} items, optimum: {best[-1]}")
