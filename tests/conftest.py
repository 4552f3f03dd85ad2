import json
import signal
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from refpk.cli.main import run
from tests.second_opinion import second_opinion  # noqa: F401 (a fixture for every test)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and the commands that we interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def call(*words):
        return Ran(run([str(word) for word in words]), *capsys.readouterr())

    return call
