from concurrent.futures import Future

import pytest

from verify.campaign import runner, tasks
from verify.campaign.workers import LocalPool
from verify.cases.hard.ladders import LADDERS, rungs
from verify.conformance import running


@pytest.fixture(autouse=True)
def low_ladders(monkeypatch):
    """In this process, ports get only the lowest hard cases. test_shortcuts.py has the rest."""

    def lowest(domain, eps, in_campaign=False):
        return [r for r in rungs(domain, eps) if r.height <= LADDERS[r.ladder].heights[0]]

    for module in (running, runner, tasks):
        monkeypatch.setattr(module, "rungs", lowest)


@pytest.fixture
def one_process(monkeypatch):
    """A campaign's one worker runs here, since starting it takes longer than most campaigns."""

    def submit(task, *arguments):
        (future := Future()).set_result(task(*arguments))
        return future

    monkeypatch.setattr(LocalPool, "slots", lambda _: 1)
    monkeypatch.setattr(LocalPool, "submit", staticmethod(submit))
