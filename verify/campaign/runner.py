"""Hand out a campaign's tasks, and record what comes back."""

import math
import os
import time
import warnings
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple, TypeAlias

from refpk.keywords import current_spelling
from refpk.limits import announce
from verify.campaign import digests
from verify.campaign.cluster import Cluster
from verify.campaign.folder import Folder
from verify.campaign.records import LARGE, SHARD_SIZE, Shard
from verify.campaign.tasks import TURN, Job, Task, perform, run_shard, shrink_finding
from verify.campaign.workers import LocalPool
from verify.cases.ordinary import SIZES
from verify.ports.loop import GRACE

SHRINK_SECONDS = 4
"""How long shrinking may go on after the campaign's time."""

Workers: TypeAlias = LocalPool | Cluster
Name: TypeAlias = int | str
"""A running task: a shard's index, or a finding's key."""


class _Order(NamedTuple):
    name: Name
    task: Task
    arguments: tuple[object, ...]
    cases: int = 0
    """How many cases it may judge."""


def large_share(examples: int, has_large: bool) -> int:
    """Return how many of so many cases are large or hard. Without large ones, fewer are."""
    return min(8 + examples // (50 if has_large else 500), (examples + 2) // 4)


class Runner:
    """Runs until the folder holds `examples` cases, or until `seconds` after the first reply."""

    def __init__(
        self, folder: Folder, workers: Workers, examples: int | None, seconds: float | None
    ) -> None:
        self._folder, self._workers, self._examples = folder, workers, examples
        self._seconds = seconds or math.inf
        self._deadline = math.inf
        files = digests.named_files(folder.options.command)
        self._job = Job(
            folder.seed, folder.options, digests.OWN, os.getcwd(), files, current_spelling()
        )
        self._has_begun = False
        self._running: dict[Future[Any], _Order] = {}
        self._tried_to_shrink: set[tuple[str, object]] = set()
        self._has_large = folder.options.domain.most_items > SIZES[-1]
        self._seconds_on = {True: 0.0, False: 0.0}
        """On large shards and on small ones. A running task counts as one turn."""
        self._first_open_shard = 0

    def run(self) -> None:
        began, has_warned = time.monotonic(), False
        while not self._is_past_all_grace:
            slots = self._workers.slots()
            if not slots:
                if not has_warned:
                    warnings.warn("the cluster has no workers; waiting for one.", stacklevel=1)
                if min(self._left, began + self._seconds - time.monotonic()) < 0:
                    return
            has_warned = not slots
            while len(self._running) < max(slots, 1) and (order := self._next_order()):
                future = self._workers.submit(perform, self._job, order.task, *order.arguments)
                self._running[future] = order
            if not self._running:
                return
            for future in wait(self._running, 0.25, FIRST_COMPLETED).done:
                self._collect(future)
            self._show()

    @property
    def _left(self) -> float:
        return min(self._seconds, self._deadline - time.monotonic())

    @property
    def _is_past_all_grace(self) -> bool:
        """After the time, a task may still start the port twice, shrink, and end a request."""
        return -self._left >= 2 * (self._job.start or 0) + SHRINK_SECONDS + GRACE

    def _shard(self, index: int) -> Shard:
        return self._folder.shards.get(index, Shard(index))

    def _is_running(self, name: Name) -> bool:
        return any(order.name == name for order in self._running.values())

    def _show(self) -> None:
        folder, total = self._folder, f" of {self._examples:,}" if self._examples else ""
        kinds = ", ".join(dict.fromkeys(finding.kind for finding in folder.findings().values()))
        left = f"; {max(0, self._left):.0f} s left" if self._seconds < math.inf else ""
        announce(f"cases: {folder.cases:,}{total}{left}; failures: {kinds or 'none'}")

    def _collect(self, future: Future[Any]) -> None:
        name = self._running.pop(future).name
        if (done := self._workers.result(future)) is None:  # Its worker was lost.
            self._tried_to_shrink = {entry for entry in self._tried_to_shrink if entry[0] != name}
            return
        self._folder.record(done.record)
        if not self._has_begun:
            self._has_begun = True
            self._deadline = time.monotonic() + self._seconds
        if self._job.start is None:
            self._job = replace(self._job, start=done.start)
        if isinstance(name, int):
            self._seconds_on[name <= LARGE] += done.seconds - TURN

    def _next_order(self) -> _Order | None:
        """Choose what a free worker does: the first case, then shrinking, then more cases."""
        if not self._has_begun:
            # One case runs alone. Its reply starts the clock, and a mute port costs one timeout.
            if self._running:
                return None
            if found := self._small_shard():
                return self._judging(found[0], 1)
        return self._shrinking() or self._more_cases()

    def _judging(self, shard: Shard, cases: int) -> _Order:
        self._seconds_on[shard.is_large] += TURN
        arguments = shard, cases, self._left, self._examples is None
        return _Order(shard.index, run_shard, arguments, cases)

    def _shrinking(self) -> _Order | None:
        if (seconds := self._left + SHRINK_SECONDS) <= GRACE:
            return None
        for finding in self._folder.findings().values():
            attempt = finding.key, finding.rank
            is_done = finding.shrunk or attempt in self._tried_to_shrink
            if not is_done and not self._is_running(finding.key):
                self._tried_to_shrink.add(attempt)
                return _Order(finding.key, shrink_finding, (finding, seconds))
        return None

    def _more_cases(self) -> _Order | None:
        if self._left <= 0 or self._has_hung_at_once:
            return None
        small, large = self._small_shard(), self._large_shard()
        share = 2 / 3 if self._has_large else 1 / 10
        is_large_turn = self._seconds_on[True] < share * (sum(self._seconds_on.values()) - TURN / 2)
        found = (
            (large or small) if is_large_turn else (small or (large if self._examples else None))
        )
        return found and self._judging(*found)

    @property
    def _has_hung_at_once(self) -> bool:
        """A port that hangs on the simplest case is asked no other."""
        return self._shard(0).done == 1 and self._shard(0).abandoned

    def _taken(self, is_large: bool) -> int:
        """Count the cases that are done or under way, and those that a hang has left out."""
        shards = [shard for shard in self._folder.shards.values() if shard.is_large == is_large]
        done = sum(SHARD_SIZE if s.abandoned and not is_large else s.done for s in shards)
        running = (order for order in self._running.values() if isinstance(order.name, int))
        return done + sum(o.cases for o in running if (int(o.name) <= LARGE) == is_large)

    def _large_left(self, examples: int) -> int:
        if self._shard(LARGE).abandoned or not self._folder.options.command:
            return 0
        share = large_share(examples, self._has_large) - self._taken(True)
        return max(0, min(share, examples - self._taken(True) - self._taken(False)))

    def _large_shard(self) -> tuple[Shard, int] | None:
        """Return a free shard of large cases, and how many it may judge.

        A campaign of so many examples has only one, so that its cases do not depend on its workers.
        """
        if self._examples is not None:
            left = self._large_left(self._examples)
            return (self._shard(LARGE), left) if left and not self._is_running(LARGE) else None
        shard = self._shard(next(k for k in count(LARGE, -1) if not self._is_running(k)))
        return (shard, SHARD_SIZE) if self._folder.options.command and not shard.abandoned else None

    def _small_shard(self) -> tuple[Shard, int] | None:
        """Return the first free shard of small cases with room, and how many it may judge."""
        left = SHARD_SIZE
        if (examples := self._examples) is not None:
            left = examples - self._taken(False) - self._taken(True) - self._large_left(examples)
        for index in count(self._first_open_shard):
            shard = self._shard(index)
            if left <= 0 or self._has_hung_at_once:
                break
            if shard.abandoned or shard.done >= SHARD_SIZE:
                self._first_open_shard += index == self._first_open_shard
            elif not self._is_running(index):
                return shard, min(left, SHARD_SIZE - shard.done)
        return None
