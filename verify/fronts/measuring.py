"""The calls of moocore, which cannot be interrupted. So this file also runs as a process.

It imports nothing of refpk, and then takes the arguments of `measure` as JSON on standard input.
"""

import json
import sys
from typing import TypeAlias

Points: TypeAlias = list[list[float]]


def measure(volumes: list[Points], distances: list[Points], true: Points) -> list[list[float]]:
    """Return the hypervolume of each of `volumes`, from 0, and the IGD+ of each of `distances`."""
    import moocore

    origin = [0.0] * len(true[0])
    return [
        [float(moocore.hypervolume(points, origin, maximise=True)) for points in volumes],
        [float(moocore.igd_plus(points, true, maximise=True)) for points in distances],
    ]


if __name__ == "__main__":
    json.dump(measure(*json.load(sys.stdin)), sys.stdout)
