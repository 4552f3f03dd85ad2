"""What the sweeps of options and of claims share."""

import pytest
import typer

from refpk.cli.main import app

TOP = typer.main.get_command(app)
COMMANDS = TOP.commands


@pytest.fixture
def quick_cli(cli, monkeypatch):
    """Build the commands once, and not for each of hundreds of runs."""
    monkeypatch.setattr(typer.main, "get_command", lambda _: TOP)
    return cli


def assert_no_faults(subject, faults):
    """`faults` says what is wrong with each option or field of the subject."""
    assert not faults, f"{subject}: {faults}"
