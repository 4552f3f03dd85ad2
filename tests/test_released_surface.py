"""What was released keeps working: names, parameters in their order, commands and flags."""

import importlib
import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer

from refpk.cli.main import app

RELEASED = json.loads((Path(__file__).with_name("fixtures") / "surface-27a0ae5.json").read_text())


def lookup(name):
    module, _, path = name.partition(":")
    return reduce(getattr, path.split("."), importlib.import_module(module))


@pytest.mark.parametrize("module", RELEASED["names"])
def test_the_public_names(module):
    assert set(RELEASED["names"][module]) <= set(lookup(f"{module}:__all__"))


@pytest.mark.parametrize("name", RELEASED["parameters"])
def test_every_released_call_still_binds(name):
    now = list(inspect.signature(lookup(name)).parameters.values())
    then = RELEASED["parameters"][name]
    described = [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in now
    ]
    positional = [entry for entry in then if entry[1] != "KEYWORD_ONLY"]
    assert described[: len(positional)] == positional
    assert [entry for entry in described if entry in then] == then
    assert all(default is not None for *_, default in (e for e in described if e not in then))


@pytest.mark.parametrize("name", RELEASED["attributes"])
def test_the_attributes(name):
    kind = lookup(name)
    assert set(RELEASED["attributes"][name]) <= {*dir(kind), *kind.__annotations__}


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_the_commands_and_their_flags(name):
    now = typer.main.get_command(app).commands[name].params
    then = RELEASED["commands"][name]
    flags = {flag for p in now for flag in p.opts if flag.startswith("-")}
    assert set(then["flags"]) <= flags
    assert [p.name for p in now if not p.opts[0].startswith("-")] == then["arguments"]
    assert {p.name for p in now if p.required} <= set(then["required"])
