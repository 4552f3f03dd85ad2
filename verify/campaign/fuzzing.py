"""`verify.fuzz`: a campaign's life, from its folder and its workers to its summary."""

import os
from collections.abc import Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from pathlib import Path
from typing import Any

from refpk.compiled import loading
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import FilePath
from refpk.formats.outputs import new_folder
from refpk.keywords import keyword
from refpk.limits import positive
from refpk.model.numbers import Number
from verify.campaign.folder import Folder, opened
from verify.campaign.summary import FuzzReport
from verify.cases.corpus import Paths, listed_paths
from verify.cases.signatures import with_keywords_of
from verify.ports.options import PortOptions, whole_number
from verify.ports.port import Port
from verify.ports.saved import Expected, replay_known

DEFAULT_SECONDS = 30
_SECONDS_WORTH_COMPILING = 60


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a campaign. `report` holds what it has found so far."""

    def __init__(self, report: FuzzReport) -> None:
        super().__init__(f"the campaign in {report.folder.path} can be resumed")
        self.report = report


@with_keywords_of(PortOptions.read)
def fuzz(
    command: Sequence[str] | None,
    *,
    eps: Number = 0,
    examples: int | None = None,
    time: float | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    known: Paths = (),
    out: FilePath | None = None,
    **port: Any,
) -> FuzzReport:
    """Search for instances on which a port fails, and shrink and save them.

    Parameters
    ----------
    command
        The port's program and its arguments. With None, refpk tests itself.
    eps
        The share of the optimum that the port may lose.
    examples, time
        Run until the campaign holds so many cases, or for so many seconds; by default for 30. If
        the time ends before the examples have run, the campaign is undecided.
    seed
        The same seed gives the same cases. The default is that of the folder, or else 0.
    jobs, scheduler
        How many ports to run at once, by default one for each core; or a Dask scheduler's address.
    known
        Saved failures that you expect.
    out
        The folder in which to start or resume, by default a new one under refpk-fuzz/.
    port
        The port's protocol, time and domain; docs/reference/ports.md explains each keyword.

    Returns
    -------
    FuzzReport

    Raises
    ------
    InputError
        If the port cannot be started, the folder holds another campaign, or the cluster is lost.
    """
    from verify.campaign.cluster import Cluster
    from verify.campaign.runner import Runner
    from verify.campaign.workers import LocalPool

    options, sources = PortOptions.read(command, eps, **port), listed_paths(known)
    positive(time, keyword("time"))
    whole_number(examples, "examples", least=1)
    whole_number(jobs, "jobs", least=1)
    whole_number(seed, "seed")
    if sources and not options.command:
        raise InputError(f"{keyword('known')} needs a port's command.")
    seconds = time or (None if examples else DEFAULT_SECONDS)
    with closing(Port(options)) as local:
        expected = replay_known(local, sources)
    path = new_folder("refpk-fuzz") if out is None else Path(out)
    workers = Cluster(scheduler) if scheduler else LocalPool(jobs or _cores())
    with closing(workers), opened(path, seed, options) as folder:
        folder.known = Expected(expected).keys
        folder.save_failures()
        report = FuzzReport(folder, expected, examples, is_timed=seconds is not None)
        try:
            with nullcontext() if scheduler else _compiled_code(options, seconds):
                Runner(folder, workers, examples, seconds).run()
            if folder.cases == folder.cases_before and not scheduler:
                _confirm_still_sound(folder)
        except KeyboardInterrupt:
            report.is_interrupted = True
            raise Interrupted(report) from None
        except InputError as error:
            report.has_broken_off = True
            if not folder.cases:
                raise
            raise InputError(f"{error} The summary so far is in {path / 'summary.json'}.") from None
        finally:
            write_document(path / "summary.json", report.to_dict())
    return report


def _cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


def _compiled_code(options: PortOptions, seconds: float | None) -> AbstractContextManager[None]:
    """Workers never compile, so the campaign does that for them where it pays."""
    if not options.command:
        loading.load()  # The compiled code is among the things to be tested.
    elif (seconds or 0) >= _SECONDS_WORTH_COMPILING:
        return loading.compiling_meanwhile()
    return nullcontext()


def _confirm_still_sound(folder: Folder) -> None:
    """A run with nothing left to do must not pass a port that no longer works at all."""
    has_failed = any(shard.failed.keys() - folder.known for shard in folder.shards.values())
    if has_failed or not (folder.options.command and folder.cases):
        return
    with closing(Port(folder.options)) as port:
        outcome = port.judge(folder.options.domain.simplest)
    if outcome.status == "failed" and outcome.key not in folder.known:
        raise InputError(
            f"the port now fails the campaign's first case, so it has changed: {outcome.reason} "
            f"Use a new {keyword('out')}."
        )
