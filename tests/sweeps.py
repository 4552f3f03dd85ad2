"""What the sweeps of options and of claims share."""

import pytest
import typer

from refpk.cli.main import app

TOP = typer.main.get_command(app)
COMMANDS = TOP.commands

# Faults that the sweeps show, and that are not mended yet: (mode or document, option or field).
EXPECTED_FAILURES = {
    ("convert named.json -o o.json", "--decimal"),
    ("convert named.json -o o.json", "--summary-rows"),
    ("convert named.lp -o o.lp", "--decimal"),
    ("convert named.lp -o o.lp", "--summary-rows"),
    ("best few", "eps_at_least"),
    ("several", "pieces.*.corners"),
    ("several", "pieces.*.corners.*"),
    ("several", "pieces.*.corners.*.*"),
}


@pytest.fixture
def quick_cli(cli, monkeypatch):
    """Build the commands once, and not for each of hundreds of runs."""
    monkeypatch.setattr(typer.main, "get_command", lambda _: TOP)
    return cli


def assert_no_faults(subject, faults):
    """`faults` says what is wrong with each option or field of the subject."""
    new = {name: why for name, why in faults.items() if (subject, name) not in EXPECTED_FAILURES}
    if new:
        pytest.fail(f"{subject}: {new}")
    if faults:
        pytest.xfail(f"known: {', '.join(faults)}")
