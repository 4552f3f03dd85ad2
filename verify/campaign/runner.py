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
from verify.campaign.records import LARGE, SHARD_SIZE, Shard, large_share
from verify.campaign.shrinking import shrink_finding
from verify.campaign.tasks import GRACE, Job, Task, perform, run_large, run_shard
from verify.campaign.workers import LocalPool
from verify.cases.hard.ladders import rungs
from verify.cases.large import climbs, has_large_cases

SHRINK_SECONDS = 4
"""How long shrinking may go on after the campaign's time."""
_STALE = 4000
"""After so many small cases with nothing new, large ones get more than half of the time."""
_MOST_FOR_LARGE = 9 / 10
_FOR_HARD_ALONE = 1 / 10  # In a domain with no large cases, once the ladders are climbed.

Workers: TypeAlias = LocalPool | Cluster
Name: TypeAlias = int | str
"""A running task: a shard's index, or a finding's key."""


class _Order(NamedTuple):
    name: Name
    task: Task
    arguments: tuple[object, ...]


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
        self._running: dict[Future[Any], Name] = {}
        self._tried_to_shrink: set[tuple[str, tuple[bool, int]]] = set()
        self._seconds_on_small = self._seconds_on_large = 0.0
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
                self._running[future] = order.name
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
        return name in self._running.values()

    def _show(self) -> None:
        folder, total = self._folder, f" of {self._examples:,}" if self._examples else ""
        kinds = ", ".join(dict.fromkeys(finding.kind for finding in folder.findings().values()))
        left = f"; {max(0, self._left):.0f} s left" if self._seconds < math.inf else ""
        announce(f"cases: {folder.cases:,}{total}{left}; failures: {kinds or 'none'}")

    def _collect(self, future: Future[Any]) -> None:
        name = self._running.pop(future)
        if (done := self._workers.result(future)) is None:  # Its worker was lost.
            self._tried_to_shrink = {entry for entry in self._tried_to_shrink if entry[0] != name}
            return
        self._folder.record(done.record)
        if not self._has_begun:
            self._has_begun = True
            self._deadline = time.monotonic() + self._seconds
        if self._job.start is None:
            self._job = replace(self._job, start=done.start)
        if isinstance(name, int) and name <= LARGE:
            self._seconds_on_large += done.seconds
        elif isinstance(name, int):
            self._seconds_on_small += done.seconds

    def _next_order(self) -> _Order | None:
        """Choose what a free worker does: the first case, then shrinking, then more cases."""
        if not self._has_begun:
            if self._running:
                return None
            if order := self._first_case():
                return order
        return self._shrinking() or self._more_cases()

    def _first_case(self) -> _Order | None:
        """One case runs alone. Its reply starts the clock, and a mute port costs one timeout."""
        found = self._next_shard() if self._shard(0).done else (self._shard(0), 1)
        if found is None:
            return None
        shard, _ = found
        until = shard.index * SHARD_SIZE + shard.done + 1
        return _Order(shard.index, run_shard, (shard, until, self._left))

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
        left, first = self._left, self._shard(0)
        if left <= 0 or self._has_hung_at_once:
            return None
        small = self._next_shard()
        under_way, share = first.done > 1 or self._is_running(0), self._share_of_large()
        spent = self._seconds_on_large + self._seconds_on_small
        is_large_turn = under_way and self._seconds_on_large <= share * spent
        wants_large = (is_large_turn or not small) and self._large_left()
        if wants_large and (large := self._free_large(share)):
            until, by_time = large.done + self._large_left(), self._examples is None
            return _Order(large.index, run_large, (large, until, left, by_time))
        if small is None:
            return None
        shard, until = small
        return _Order(shard.index, run_shard, (shard, until, left))

    def _share_of_large(self) -> float:
        """Return the share of the time that is due to large and hard cases."""
        options, first = self._folder.options, self._shard(LARGE)
        if has_large_cases(options.domain):
            return _MOST_FOR_LARGE if self._small_since_news() >= _STALE else 1 / 2
        is_climbing = first.ascent.position < len(rungs(options.domain, options.eps, True))
        return 1 / 2 if is_climbing else _FOR_HARD_ALONE

    def _small_since_news(self) -> int:
        """Count the small cases since one showed a new failure, or the worst ratio so far."""
        small = [shard for shard in self._folder.shards.values() if not shard.is_large]
        news = [f.case // SHARD_SIZE for f in self._folder.findings().values() if not f.large]
        if ratios := [(s.worst_ratio, s.index) for s in small if s.worst_ratio is not None]:
            news.append(min(ratios)[1])
        latest = max(news, default=0)
        return sum(shard.done for shard in small if shard.index > latest)

    def _free_large(self, share: float) -> Shard | None:
        """Return a shard of large cases on which no worker is busy.

        A campaign of so many examples has only one, so that its cases do not depend on its
        workers. A timed one has this share of its workers, once the first has climbed.
        """
        first, domain = self._shard(LARGE), self._folder.options.domain
        has_climbed = has_large_cases(domain) and first.position >= len(climbs(domain))
        shards = (
            round(self._workers.slots() * share) if self._examples is None and has_climbed else 1
        )
        for index in range(LARGE, LARGE - max(1, shards), -1):
            shard = first if index == LARGE else self._folder.shards.get(index)
            if not self._is_running(index) and not (shard and shard.abandoned):
                return shard or first.branch(index)
        return None

    @property
    def _large_done(self) -> int:
        return sum(shard.done for shard in self._folder.shards.values() if shard.is_large)

    @property
    def _has_hung_at_once(self) -> bool:
        """A port that hangs on the simplest case is asked no other."""
        return self._shard(0).done == 1 and self._shard(0).abandoned

    def _large_left(self) -> int:
        """Return how many more large cases the campaign may hold."""
        folder, large = self._folder, self._shard(LARGE)
        if large.abandoned or not folder.options.command:
            return 0
        if self._examples is None:
            return SHARD_SIZE
        share = large_share(self._examples) - self._large_done
        return max(0, min(share, self._examples - folder.cases))

    def _next_shard(self) -> tuple[Shard, int] | None:
        """Return a shard of small cases to go on with, and the number at which it is to stop."""
        end = math.inf
        if self._examples is not None:
            end = self._examples - self._large_done - self._large_left()
        for index in count(self._first_open_shard):
            shard, start = self._shard(index), index * SHARD_SIZE
            if start >= end or self._has_hung_at_once:
                break
            if shard.abandoned or shard.done == SHARD_SIZE:
                if index == self._first_open_shard:
                    self._first_open_shard += 1
            elif start + shard.done < end and not self._is_running(index):
                return shard, int(min(start + SHARD_SIZE, end))
        return None
