"""Run a corpus against a port."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from refpk.errors import InputError
from refpk.instance import Instance
from refpk.limits import progress
from verify.cases.corpus import Case, requests
from verify.ports.outcome import Outcome
from verify.ports.port import HANGS, Port, PortOptions

_MAX_HANGS_IN_A_ROW = 5


class Result(NamedTuple):
    name: str
    path: Path
    note: str
    outcome: Outcome
    seconds: float


def conform(
    cases: list[Case], options: PortOptions, stand_in: Callable[[Instance], Outcome] | None = None
) -> Iterator[Result]:
    """Yield a result for each case, from the port or else from `stand_in`.

    A port that only hangs is not asked to the end.
    """
    hangs, given_up = 0, False
    with closing(Port(options)) as port:
        for done, (case_name, path, instance) in enumerate(cases):
            progress("cases", done, len(cases))
            if isinstance(instance, InputError):
                yield Result(case_name, path, "", Outcome("unreadable", reason=str(instance)), 0)
                continue
            for name, request in requests(case_name, instance, options.domain):
                began = time.monotonic()
                if stand_in:
                    outcome = stand_in(instance)
                elif objection := options.domain.objection(request):
                    outcome = Outcome("skipped", reason=f"outside the domain: {objection}")
                elif given_up:
                    outcome = Outcome("skipped", reason="not run: the port does not answer")
                else:
                    outcome = port.judge(request)
                    hangs = hangs + 1 if outcome.kind in HANGS else 0
                    given_up = hangs >= (_MAX_HANGS_IN_A_ROW if port.has_answered else 2)
                yield Result(name, path, instance.note or "", outcome, time.monotonic() - began)
