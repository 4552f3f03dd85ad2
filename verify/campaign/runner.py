"""Hand out a campaign's tasks, and record what comes back."""

import math
import os
import time
import warnings
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from itertools import count
from typing import Any, TypeAlias

from refpk.limits import announce
from verify.campaign import digests
from verify.campaign.folder import Folder
from verify.campaign.records import LARGE, SHARD_SIZE, Shard
from verify.campaign.tasks import GRACE, Job, Task, perform, run_large, run_shard, shrink_finding
from verify.campaign.workers import Workers

SHRINK_SECONDS = 4
"""How long shrinking may go on after the campaign's time."""

Name: TypeAlias = int | str
"""A running task: a shard's index, or a finding's key."""


def large_share(examples: int) -> int:
    """Return how many of so many cases may be large ones."""
    return min(8 + examples // 50, (examples + 2) // 4)


class Runner:
    """Runs until the folder holds `examples` cases, or until `seconds` after the first reply."""

    def __init__(
        self, folder: Folder, workers: Workers, examples: int | None, seconds: float | None
    ) -> None:
        self._folder, self._workers, self._examples = folder, workers, examples
        self._seconds, self._deadline = seconds or math.inf, math.inf
        command = folder.options.command
        self._job = Job(
            folder.seed, folder.options, digests.OWN, os.getcwd(), digests.named_files(command)
        )
        self._has_begun = False
        self._running: dict[Future[Any], Name] = {}
        self._shrunk: set[tuple[str, tuple[bool, int]]] = set()
        self._spent, self._finished_below = {False: 0.0, True: 0.0}, 0

    def run(self) -> None:
        began, waiting = time.monotonic(), False
        while self._left + 2 * (self._job.start or 0) > -SHRINK_SECONDS - GRACE:
            slots = self._workers.slots()
            if not slots and not waiting:
                warnings.warn("the cluster has no workers; waiting for one.", stacklevel=1)
            waiting = not slots
            if waiting and min(self._left, began + self._seconds - time.monotonic()) < 0:
                return
            while len(self._running) < max(slots, 1) and self._start_one():
                pass
            if not self._running:
                return
            for future in wait(self._running, 0.25, FIRST_COMPLETED).done:
                self._collect(future)
            self._show()

    @property
    def _left(self) -> float:
        return min(self._seconds, self._deadline - time.monotonic())

    def _show(self) -> None:
        folder, total = self._folder, f" of {self._examples:,}" if self._examples else ""
        kinds = ", ".join(dict.fromkeys(finding.kind for finding in folder.findings().values()))
        left = f"; {max(0, self._left):.0f} s left" if self._seconds < math.inf else ""
        announce(f"cases: {folder.cases:,}{total}{left}; failures: {kinds or 'none'}")

    def _collect(self, future: Future[Any]) -> None:
        name = self._running.pop(future)
        if (done := self._workers.result(future)) is None:
            self._shrunk = {entry for entry in self._shrunk if entry[0] != name}
            return
        self._folder.record(done.record)
        if not self._has_begun:
            self._has_begun, self._deadline = True, time.monotonic() + self._seconds
        if self._job.start is None:
            self._job = replace(self._job, start=done.start)
        if isinstance(name, int):
            self._spent[name == LARGE] += done.seconds

    def _submit(self, name: Name, task: Task, *arguments: object) -> bool:
        self._running[self._workers.submit(perform, self._job, task, *arguments)] = name
        return True

    def _start_one(self) -> bool:
        left, first = self._left, self._folder.shards.get(0, Shard(0))
        if not self._has_begun:
            # One case runs alone first. Its reply starts the clock, and a port that never
            # answers costs one timeout.
            if self._running:
                return False
            if task := (first, 1) if not first.done else self._next_shard():
                number = task[0].index * SHARD_SIZE + task[0].done
                return self._submit(task[0].index, run_shard, task[0], number + 1, left)
        for finding in self._folder.findings().values():
            due = not finding.shrunk and (finding.key, finding.rank) not in self._shrunk
            if due and finding.key not in self._running.values() and left + SHRINK_SECONDS > GRACE:
                self._shrunk.add((finding.key, finding.rank))
                return self._submit(finding.key, shrink_finding, finding, left + SHRINK_SECONDS)
        if left <= 0 or (first.done == 1 and first.abandoned):
            return False
        small, large = self._next_shard(), self._folder.shards.get(LARGE, Shard(LARGE))
        # Large cases get up to half of the time, once small ones are under way.
        turn = self._spent[True] <= self._spent[False] and (
            first.done > 1 or 0 in self._running.values()
        )
        if (turn or not small) and self._large_left() and LARGE not in self._running.values():
            return self._submit(LARGE, run_large, large, large.done + self._large_left(), left)
        return bool(small and self._submit(small[0].index, run_shard, *small, left))

    def _large_left(self) -> int:
        """Return how many more large cases the campaign may hold."""
        folder = self._folder
        large = folder.shards.get(LARGE, Shard(LARGE))
        if large.abandoned or not folder.options.command:
            return 0
        if self._examples is None:
            return SHARD_SIZE
        return max(0, min(large_share(self._examples) - large.done, self._examples - folder.cases))

    def _next_shard(self) -> tuple[Shard, int] | None:
        """Return a shard of small cases to go on with, and the number at which it is to stop."""
        shards, end = self._folder.shards, math.inf
        if self._examples is not None:
            end = self._examples - shards.get(LARGE, Shard(LARGE)).done - self._large_left()
        for index in count(self._finished_below):
            shard, start = shards.get(index, Shard(index)), index * SHARD_SIZE
            if start >= end or (shard.abandoned and index == 0 and shard.done == 1):
                break
            if shard.abandoned or shard.done == SHARD_SIZE:
                self._finished_below += index == self._finished_below
            elif start + shard.done < end and index not in self._running.values():
                return shard, int(min(start + SHARD_SIZE, end))
        return None
