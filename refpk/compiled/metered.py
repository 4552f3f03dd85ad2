"""Calls into the compiled code, under the limits. `admission` explains the meter."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from refpk.compiled.admission import FOUND, LIMIT, STOP, WORK
from refpk.compiled.cache import Entries
from refpk.errors import LimitError
from refpk.limits import MIB, checkpoint, memory_left, out_of_memory, progress
from refpk.model.points import Values

BRIEF = 2**22
"""So many states pass too quickly, and take too little memory, to need watching."""
_MOST_MEMORY = 2**36  # This keeps the trail's places below 2³¹.


def run(call: Callable[[Any], Any], quota: int, watch: str | None) -> tuple[Any, int]:
    """Call with a meter, and return the result and the states visited.

    With `watch`, which names the progress, the call runs in a thread, so that limits and
    Ctrl-C are heard meanwhile.
    """
    import numpy as np

    memory = min(memory_left(), _MOST_MEMORY) if watch else 32 * MIB
    meter = np.array([0, 0, min(quota, LIMIT), memory, 0], np.int64)
    checkpoint()
    if not watch:
        return call(meter), int(meter[WORK])
    with ThreadPoolExecutor(1) as thread:
        try:
            running = thread.submit(call, meter)
            while not wait([running], timeout=0.02).done:
                progress(watch, int(meter[FOUND] or meter[WORK]))
        finally:
            meter[STOP] = 1
    return running.result(), int(meter[WORK])


def to_the_end(call: Callable[[Any], Any], is_brief: bool) -> list[Any]:
    """Run a call whose first result says whether it has finished, and return the others."""
    is_finished, *results = run(call, BRIEF, None)[0] if is_brief else [False]
    if not is_finished:
        (is_finished, *results), _ = run(call, LIMIT, "states")
    if not is_finished:
        raise LimitError(out_of_memory())
    return results


def divide(entries: Entries, points: Any, lowest: Values, highest: Values) -> tuple[Any, Any, Any]:
    """Do as `zones.divide`, for an array of points within the limit."""
    import numpy as np

    call = partial(entries.divide, points, np.array([lowest, highest], np.int64))
    nodes, zones = to_the_end(call, points.size < BRIEF // 256)
    return nodes[:, -1], nodes[:, :-1], zones
