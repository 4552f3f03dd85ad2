"""Workers on a Dask cluster, which must run the same refpk and the same Dask as we do."""

import logging
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from typing import Any

from refpk.errors import InputError
from refpk.extras import require
from refpk.keywords import keyword
from verify.campaign import digests

_SECONDS = 10


def _version_reporter() -> Callable[[], dict[str, str]]:
    """Return a function that travels by value, and so also runs where refpk is not installed."""

    def versions() -> dict[str, str]:
        import importlib

        found = {"Dask": importlib.import_module("distributed").__version__}
        try:
            found["refpk"] = importlib.import_module("refpk").__version__
            found["refpk"] = importlib.import_module("verify.campaign.digests").OWN
        except ImportError:
            found["refpk"] = found["refpk"] + " (an older one)" if "refpk" in found else "none"
        return found

    return versions


class Cluster:
    """Dask runs a task again if its worker dies. Tasks are pure, so nothing is counted twice."""

    def __init__(self, address: str) -> None:
        distributed = require("distributed", "cluster", keyword("scheduler"))
        for name in list(logging.root.manager.loggerDict):  # We report a mishap once, ourselves.
            if name.startswith(("distributed", "tornado", "asyncio")):
                logging.getLogger(name).disabled = True
        warnings.filterwarnings("ignore", module="distributed")
        self._address, self._checked = address, set[str]()
        self._ours = {"Dask": distributed.__version__, "refpk": digests.OWN}
        with self._mishaps("cannot reach the scheduler"):
            self._client = distributed.Client(address, timeout=_SECONDS, set_as_default=False)
        try:
            with self._mishaps("cannot work with the scheduler, which may run another Dask,"):
                self._compare(
                    "the scheduler", self._ask(self._client.run_on_scheduler, _version_reporter())
                )
                self._executor = self._client.get_executor(pure=False)
        except InputError:
            self.close()
            raise

    @contextmanager
    def _mishaps(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            cause = str(error).strip().partition("\n")[0][:200].rstrip(".") or type(error).__name__
            raise InputError(f"{what} at {self._address}: {cause}.") from None

    def _ask(self, method: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        """Call the client, but never wait long: it would for a scheduler that is gone."""

        async def call() -> Any:
            return await method(*arguments, **options)

        return self._client.sync(call, callback_timeout=3 * _SECONDS)

    def _compare(self, who: str, theirs: dict[str, str]) -> None:
        for name, ours in self._ours.items():
            if theirs[name] != ours:
                has = f"lacks {name}" if theirs[name] == "none" else f"runs {name} {theirs[name]}"
                raise InputError(
                    f"{who} {has}, and this machine runs {ours}; install the same there."
                )

    def slots(self) -> int:
        with self._mishaps("lost the scheduler"):
            if self._client.status != "running":
                raise ConnectionError("the connection is closed")
            threads = self._ask(self._client.nthreads)
            for worker in sorted(threads.keys() - self._checked):
                found = self._ask(
                    self._client.run, _version_reporter(), workers=[worker], on_error="ignore"
                )
                if worker in found:  # Or else it has just left.
                    self._compare(f"the worker {worker}", found[worker])
                    self._checked.add(worker)
            return sum(threads.values())

    def submit(self, task: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with self._mishaps("lost the scheduler"):
            future: Future[Any] = self._executor.submit(task, *arguments)
            return future

    def result(self, future: Future[Any]) -> Any:
        self.slots()  # A worker that has joined since is checked before its word is taken.
        with self._mishaps("a task failed on the cluster"):
            return future.result()

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)
