"""Where tasks run: a pool of processes on this machine. `cluster` has the other kind."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any

from refpk.errors import InputError

_MOST_LOSSES = 5


def _follow(lifeline: Connection) -> None:
    """Leave Ctrl-C to the campaign, and end as soon as it does, however it does."""

    def watch() -> None:
        wait([lifeline])
        os._exit(0)

    signal.signal(signal.SIGINT, lambda *_: None)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new worker would run the caller's script again, and with it the campaign."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


class LocalPool:
    """A pool breaks when one of its workers is killed; a new one then takes its place."""

    def __init__(self, jobs: int) -> None:
        self._jobs, self._losses = jobs, 0
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held = self._context.Pipe(duplex=False)
        self._pool = self._new_pool()

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(self._jobs, self._context, _follow, (self._lifeline,))

    def slots(self) -> int:
        """Return how many tasks can run now."""
        return self._jobs

    @_main_hidden()
    def submit(self, task: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            return self._pool.submit(task, *arguments)
        except BrokenProcessPool:
            self._losses += 1
            if self._losses >= _MOST_LOSSES:
                cause = f"workers were killed {_MOST_LOSSES} times in a row"
                raise InputError(f"{cause}; is the machine short of memory?") from None
            self._pool.shutdown(cancel_futures=True)
            self._pool = self._new_pool()
            return self._pool.submit(task, *arguments)

    def result(self, future: Future[Any]) -> Any:
        """Return a finished task's result, or None if its worker was lost and it must run again."""
        if isinstance(future.exception(), BrokenProcessPool):
            return None
        self._losses = 0
        return future.result()

    def close(self) -> None:
        self._held.close()
        self._pool.shutdown(cancel_futures=True)
        self._lifeline.close()
