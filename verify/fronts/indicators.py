"""Hypervolume and IGD+, from moocore. They are floats, and decide nothing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from refpk.errors import InputError
from refpk.extras import require
from refpk.model.numbers import Line

_MOST_POINTS = {4: 50_000, 5: 5000, 6: 2000}
"""With more points the hypervolume takes minutes, and cannot be interrupted."""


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
    points: Sequence[Line], true: Sequence[Line] | None, reference: Line | None
) -> Indicators | str:
    """Return the indicators, or say why there are none."""
    import numpy as np

    if true is None or not points:
        return "the file has no points" if true else "the whole front is not known"
    if max(len(true), len(points)) > _MOST_POINTS.get(len(true[0]), math.inf):
        return "there are too many points for so many objectives"
    reference = reference or default_reference(true)
    try:
        moocore = require("moocore", "indicators", "the hypervolume")
        theirs, ours, origin = (np.array(rows, float) for rows in (points, true, reference))
    except InputError as error:
        return str(error).rstrip(".")
    except OverflowError:
        return "the values are too large for floating point"
    values = [float(moocore.hypervolume(rows, origin, maximise=True)) for rows in (theirs, ours)]
    values.append(float(moocore.igd_plus(theirs, ours, maximise=True)))
    if not all(map(math.isfinite, values)):
        return "the values are too large for floating point"
    return Indicators(reference, *values)
