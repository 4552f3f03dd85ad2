"""Many cases for the engine's own checks alone; a campaign spreads them over all checks."""

import time
from collections import Counter
from fractions import Fraction

from benchmarks.measure import print_table
from refpk.formats.documents import compact
from refpk.formats.instances.instance_json import instance_document
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.drawing import draw_small
from verify.selfcheck.own_methods import check_own

_CHECKS = ("searches",) * 7 + ("runs", "runs", "kernel", "halves")


def run(cases: int, seed: int) -> None:
    counts, began = Counter[tuple[str, str]](), time.monotonic()
    for number in range(cases):
        _, instance = draw_small(Dice.seeded(f"{seed}/{number}", Domain(), Fraction(0)))
        check = _CHECKS[number % len(_CHECKS)]
        outcome = check_own(check, instance, Fraction(0))
        if outcome.status == "failed" or outcome.notes:
            case = compact(instance_document(instance))
            raise SystemExit(
                f"{check}, case {number}: {outcome.reason or outcome.notes[0]}\n{case}"
            )
        counts[check, outcome.status] += 1
    rows = ([c, counts[c, "passed"], counts[c, "undecided"]] for c in dict.fromkeys(_CHECKS))
    print_table(["check", "passed", "undecided"], rows)
    print(f"{time.monotonic() - began:.0f} s")
