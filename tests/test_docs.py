"""The examples in the README and in docs/ are run, and their output is compared."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TIMES = re.compile(r"[\d.e-]+ m?s +|[\d.e-]+ m?s$|n\^-?\d\.\d", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", found, ids=lambda page: str(page.relative_to(ROOT)))


def shell(command):
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    return subprocess.run(
        ["sh", "-c", command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=environment,
    )


def without_times(output):
    """Times differ from run to run, and with them the widths of their columns."""
    masked, count = TIMES.subn("(time) ", output)
    return re.sub(" +", " ", masked) if count else output


@pytest.fixture(autouse=True)
def like_a_checkout(tmp_path, monkeypatch):
    for name in ("examples", "corpus", "verify"):
        (tmp_path / name).symlink_to(ROOT / name)
    monkeypatch.chdir(tmp_path)


@pages_with("console")
def test_commands(page):
    examples = "".join(blocks(page, "console"))
    if "$ g++" in examples and not shutil.which("g++"):
        pytest.skip("g++ is not installed")
    for example in re.split(r"^\$ ", examples, flags=re.MULTILINE)[1:]:
        command, _, expected = example.partition("\n")
        assert without_times(shell(command).stdout) == without_times(expected), command
    for script in blocks(page, "bash"):
        assert (run := shell(script)).returncode == 0, run.stdout


@pages_with("pycon")
def test_python(page):
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for code in blocks(page, "python"):
        Path("test_example.py").write_text(code)
        assert (run := shell("python -m pytest -q test_example.py")).returncode == 0, run.stdout


def test_every_link_leads_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.is_file(), page
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                slugs = [
                    re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings
                ]
                assert anchor in slugs, page


def test_every_page_that_the_source_names_exists():
    folders = ("refpk", "verify", "examples", "benchmarks")
    sources = [file for name in folders for file in (ROOT / name).rglob("*.[pc][yp]*")]
    texts = (file.read_text() for file in sources if file.suffix in (".py", ".cpp"))
    named = {name for text in texts for name in re.findall(r"docs/[\w/]+\.md", text)}
    assert named and all((ROOT / name).is_file() for name in named), named
