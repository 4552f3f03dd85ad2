"""What was released keeps working: names, parameters in their order, commands and flags."""

import importlib
import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer

from refpk.cli.main import app

FIXTURES = Path(__file__).with_name("fixtures")
RELEASES = {
    file.stem.removeprefix("surface-"): json.loads(file.read_text())
    for file in sorted(FIXTURES.glob("surface-*.json"))
}


def pinned(part):
    """Run a test on each entry of one part of each release's surface."""
    entries = [
        pytest.param(name, then, id=f"{release}-{name}")
        for release, surface in RELEASES.items()
        for name, then in surface[part].items()
    ]
    return pytest.mark.parametrize(("name", "then"), entries)


def lookup(name):
    module, _, path = name.partition(":")
    return reduce(getattr, path.split("."), importlib.import_module(module))


@pinned("names")
def test_the_public_names(name, then):
    assert set(then) <= set(lookup(f"{name}:__all__"))


@pinned("parameters")
def test_every_released_call_still_binds(name, then):
    now = list(inspect.signature(lookup(name)).parameters.values())
    described = [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in now
    ]
    required = {name for name, _, default in then if default is None}  # These may gain a default.
    described = [[*entry[:2], None] if entry[0] in required else entry for entry in described]
    positional = [entry for entry in then if entry[1] != "KEYWORD_ONLY"]
    assert described[: len(positional)] == positional
    assert [entry for entry in then if entry not in described] == []
    assert all(default is not None for *_, default in (e for e in described if e not in then))


@pinned("attributes")
def test_the_attributes(name, then):
    kind = lookup(name)
    assert set(then) <= {*dir(kind), *kind.__annotations__}


@pinned("commands")
def test_the_commands_and_their_flags(name, then):
    now = typer.main.get_command(app).commands[name].params
    flags = {flag for p in now for flag in p.opts if flag.startswith("-")}
    assert set(then["flags"]) <= flags
    assert [p.name for p in now if not p.opts[0].startswith("-")] == then["arguments"]
    assert {p.name for p in now if p.required} <= set(then["required"])
