"""Where tasks run: processes on this machine. `cluster` has the other kind.

A worker is a new Python that imports this module. Unlike one of `multiprocessing`, it does not
import the caller's script, which would start the campaign again.
"""

import os
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection, Pipe
from queue import LifoQueue
from typing import Any

from refpk.errors import InputError

_MOST_LOSSES = 5
_PROGRAM = f"""import sys
descriptor, *sys.path = sys.argv[1:]
from {__name__} import serve
serve(int(descriptor))"""


class _Worker:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, str(theirs.fileno()), *sys.path],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                process_group=0,  # Ctrl-C is for the campaign.
            )


def serve(descriptor: int) -> None:
    """Run tasks, and end as soon as the campaign does, however it does."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=watch, daemon=True).start()
    connection = Connection(descriptor)
    try:
        while True:
            task, arguments = connection.recv()
            try:
                result = task(*arguments)
            except Exception as error:
                error.add_note(traceback.format_exc())
                result = error
            connection.send(result)
    except (EOFError, OSError):
        os._exit(0)


class LocalPool:
    """If a worker is killed, a new one takes its place."""

    def __init__(self, jobs: int) -> None:
        self._jobs, self._losses = jobs, 0
        self._threads = ThreadPoolExecutor(jobs)
        self._workers, self._idle = list[_Worker](), LifoQueue[_Worker]()

    def slots(self) -> int:
        """Return how many tasks can run now."""
        return self._jobs

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if not self._workers:  # They all start at once, since that takes a while.
            for _ in range(self._jobs):
                self._add_worker()
        return self._threads.submit(self._run, self._idle.get_nowait(), task, arguments)

    def _add_worker(self) -> None:
        self._workers.append(_Worker())
        self._idle.put(self._workers[-1])

    def _run(self, worker: _Worker, task: Callable[..., Any], arguments: Any) -> Any:
        try:
            worker.connection.send((task, arguments))
            result = worker.connection.recv()
        except (EOFError, OSError):
            return None
        self._idle.put(worker)
        return result

    def result(self, future: Future[Any]) -> Any:
        """Return a finished task's result, or None if its worker was lost and it must run again."""
        if isinstance(result := future.result(), Exception):
            raise result
        self._losses = self._losses + 1 if result is None else 0
        if self._losses >= _MOST_LOSSES * self._jobs:
            raise InputError("the workers keep being killed; is the machine short of memory?")
        if result is None:
            self._add_worker()
        return result

    def close(self) -> None:
        for worker in self._workers:
            worker.process.communicate()
        self._threads.shutdown()
        for worker in self._workers:
            worker.connection.close()
