"""A port that keeps state fails only after certain requests. Find the fewest that it takes."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from refpk.model.instance import Instance
from verify.ports.outcome import Outcome
from verify.ports.port import Subject
from verify.ports.transports import OutOfTime

_MOST_TRIES = 150  # Each starts the port anew.


class FailingSequence(NamedTuple):
    """The requests that a new process gets before the one on which it fails, and that failure."""

    earlier: tuple[Instance, ...]
    outcome: Outcome
    is_shortest: bool = False
    """True if the failure needs each one of them."""


def shortest_sequence(
    port: Subject,
    earlier: Sequence[Instance],
    instance: Instance,
    is_same: Callable[[Outcome], bool],
    deadline: float,
) -> FailingSequence | None:
    """Leave out earlier requests while the instance, which passes alone, still fails after them.

    Return None if it does not even fail after all of them. Raise OutOfTime if the deadline comes
    before that is known.
    """
    search = _Search(port, instance, is_same, deadline)
    if not search.fails_after(tuple(earlier)):
        return None
    with suppress(OutOfTime):
        search.keep_the_latest()
        search.leave_out_stretches()
    return search.best


class _Search:
    def __init__(
        self, port: Subject, instance: Instance, is_same: Callable[[Outcome], bool], deadline: float
    ) -> None:
        self._port, self._instance = port, instance
        self._is_same, self._deadline = is_same, deadline
        self._tried: set[tuple[Instance, ...]] = {()}
        self.best = FailingSequence((), Outcome("undecided"))

    def fails_after(self, earlier: tuple[Instance, ...]) -> bool:
        if earlier in self._tried:
            return False
        if len(self._tried) > _MOST_TRIES or time.monotonic() > self._deadline:
            raise OutOfTime
        self._tried.add(earlier)
        self._port.restart_with(earlier, self._deadline - time.monotonic())
        outcome = self._port.judge(self._instance, self._deadline - time.monotonic())
        if self._is_same(outcome):
            self.best = FailingSequence(self._port.earlier, outcome)
        return self._is_same(outcome)

    def keep_the_latest(self) -> None:
        """Most state is left behind by the last few requests."""
        earlier, count = self.best.earlier, 1
        while count < len(earlier) and not self.fails_after(earlier[-count:]):
            count *= 2

    def leave_out_stretches(self) -> None:
        width = len(self.best.earlier) // 2
        while width:
            before = self.best.earlier
            self._leave_out(width)
            if width > 1 or self.best.earlier == before:
                width //= 2
        self.best = self.best._replace(is_shortest=True)

    def _leave_out(self, width: int) -> None:
        start = 0
        while start < len(earlier := self.best.earlier):
            if not self.fails_after(earlier[:start] + earlier[start + width :]):
                start += width
