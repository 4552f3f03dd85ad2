from concurrent.futures import Future

import pytest

from verify.campaign.workers import LocalPool
from verify.cases import stream
from verify.cases.hard.ladders import HARD


@pytest.fixture(autouse=True)
def few_cases(monkeypatch):
    """In this process, ports get few ordinary cases, and only the lowest hard ones.

    test_shortcuts.py and test_everyday.py have the rest.
    """
    heights_of = stream.heights_of

    def lowest(family, domain, eps):
        return heights_of(family, domain, eps)[: 1 if family in HARD else None]

    monkeypatch.setattr(stream, "heights_of", lowest)
    monkeypatch.setattr(stream, "usual_examples", lambda _: 36)


@pytest.fixture
def one_process(monkeypatch):
    """A campaign's one worker runs here, since starting it takes longer than most campaigns."""

    def submit(task, *arguments):
        (future := Future()).set_result(task(*arguments))
        return future

    monkeypatch.setattr(LocalPool, "slots", lambda _: 1)
    monkeypatch.setattr(LocalPool, "submit", staticmethod(submit))
