"""Hypervolume and IGD+, from moocore. They are floats, and decide nothing."""

import json
import math
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

from refpk.errors import InputError, LimitError
from refpk.extras import require
from refpk.limits import paced, share_of_time
from refpk.model.numbers import Line
from verify.fronts import measuring

_MOST_POINTS = {4: 50_000, 5: 5000, 6: 2000}
"""With more points the hypervolume takes minutes."""
_MEASURED_AT_ONCE = 100
"""So many points take less time than a process does to start."""


class Indicators(NamedTuple):
    """How the file compares with the true front, whose own IGD+ is 0."""

    reference: Line
    hypervolume: float
    true_hypervolume: float
    igd_plus: float


def default_reference(true: Sequence[Line]) -> Line:
    """Take 0 for an objective that is positive on the whole front, and else 1 below its least."""
    return tuple(0 if min(column) > 0 else min(column) - 1 for column in zip(*true))


def indicators(
    sets: Sequence[Sequence[Line]], true: Sequence[Line], reference: Line | None, negated: bool
) -> list[Indicators | str]:
    """Return the indicators of each set of points, or why it has none.

    The points are maximised. `reference` has the user's sign, and so has that of the result.
    """
    sign = -1 if negated else 1
    reference = reference or tuple(sign * value for value in default_reference(true))
    origin = tuple(sign * value for value in reference)
    try:
        (true_volume, *volumes), distances = _measured(list(filter(None, sets)), true, origin)
    except (InputError, LimitError) as error:
        return [str(error).rstrip(".")] * len(sets)
    except OverflowError:
        return ["the values are too large for floating point"] * len(sets)
    found = (Indicators(reference, own, true_volume, igd) for own, igd in zip(volumes, distances))
    return [next(found) if points else "there are no points" for points in sets]


def _measured(sets: list[Sequence[Line]], true: Sequence[Line], origin: Line) -> list[list[float]]:
    """Differences are taken before floats are, since those would lose them near 10¹⁷."""
    most = max(map(len, (true, *sets)))
    if most > _MOST_POINTS.get(len(origin), math.inf):
        raise LimitError("there are too many points for so many objectives")
    require("moocore", "indicators", "the hypervolume")
    volumes = [_shifted(points, origin) for points in (true, *sets)]
    arguments = volumes, [_shifted(points, true[0]) for points in sets], _shifted(true, true[0])
    seconds = share_of_time(9 / 10)
    if seconds is None or most <= _MEASURED_AT_ONCE:
        results = measuring.measure(*arguments)
    else:
        results = _measured_apart(json.dumps(arguments), seconds)
    if not all(math.isfinite(value) for values in results for value in values):
        raise OverflowError
    return results


def _shifted(points: Sequence[Line], origin: Line) -> measuring.Points:
    return [[float(x - y) for x, y in zip(point, origin)] for point in paced(points)]


def _measured_apart(arguments: str, seconds: float) -> list[list[float]]:
    command = [sys.executable, "-P", measuring.__file__]
    try:
        ran = subprocess.run(
            command, input=arguments, capture_output=True, text=True, timeout=seconds, check=True
        )
    except subprocess.TimeoutExpired:
        raise LimitError("they would take longer than the time limit") from None
    except (subprocess.CalledProcessError, OSError):
        raise LimitError("the process that measures them has failed") from None
    results: list[list[float]] = json.loads(ran.stdout)
    return results
