"""How high a port gets in each family: on and up, for as long as it stays quick."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from verify.cases.family import Family, Rung
from verify.ports.options import DEFAULT_TIMEOUT

_BAD_LUCK = 4
"""A rung is given up once it has lost as much time as so many quick cases take."""
_HICCUP = 0.25
"""The seconds that any port may lose once, to a busy machine or to loading its own code."""
_HEAD_START = 0.01
"""Each family has so many seconds before the next, so that the easy ones wait for no hard one."""
_GROWTH = 4
"""Where no clock may decide, each rung counts as so many times the work of the one below."""


def _quick(family: Family, timeout: float) -> float:
    """A longer timeout than the usual one takes a slow port higher."""
    return min(timeout / 4, family.quick * max(1, timeout / DEFAULT_TIMEOUT))


def patience(rung: Rung, timeout: float) -> float | None:
    """Return the seconds after which a case is dropped, or None if it gets the whole timeout."""
    if rung.height <= rung.family.easy_up_to:
        return None
    return min(timeout, max(1, 3 * _quick(rung.family, timeout)))


@dataclass
class Effort:
    """What the cases of one rung have taken so far."""

    cases: int = 0
    seconds: float = 0
    """In all, with making and judging them."""
    of_port: float = 0
    """The seconds that count against the port's being quick."""


@dataclass
class Reach:
    efforts: dict[str, dict[int, Effort]] = field(default_factory=dict)
    """By the family's name and the height."""

    def effort(self, rung: Rung) -> Effort:
        heights = self.efforts.setdefault(rung.family.name, {})
        return heights.get(rung.height) or heights.setdefault(rung.height, Effort())

    def allows(self, rung: Rung, timeout: float) -> bool:
        """Say whether the port is quick on the rungs below, and not hopeless on this one."""
        quick = _quick(rung.family, timeout)
        for height, effort in self.efforts.get(rung.family.name, {}).items():
            cases = effort.cases + (_BAD_LUCK if height == rung.height else 0)
            if height <= rung.height and effort.of_port > quick * cases + _HICCUP:
                return False
        return True

    def next_rung(
        self, ladders: Sequence[Sequence[Rung]], timeout: float, by_time: bool
    ) -> Rung | None:
        """Choose the family that has had least of its share, and then its rung that has."""

        def spent(ladder: Sequence[Rung]) -> list[float]:
            efforts = enumerate(map(self.effort, ladder))
            return [e.seconds if by_time else e.cases * _GROWTH**level for level, e in efforts]

        def had(place: int) -> float:
            ladder = ladders[place]
            return sum(spent(ladder)) / ladder[0].family.share + by_time * place * _HEAD_START

        for ladder in (ladders[place] for place in sorted(range(len(ladders)), key=had)):
            costs = dict(zip(ladder, spent(ladder)))
            for rung in sorted(ladder, key=costs.__getitem__):
                if self.allows(rung, timeout):
                    return rung
        return None
