"""Every example in the README, the docs and the docstrings runs, and prints what it shows."""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import evencut

from evencut import split

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = [
    ".".join(file.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__")
    for file in sorted((ROOT / "src").rglob("*.py"))
    if ">>> " in file.read_text(encoding="utf-8")
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# A block after this comment reads an official export, by its bare file name.
PUBLISHED = "<!-- published data -->"


def blocks(page, language):
    pattern = rf"^({PUBLISHED}\n+)?```{language}\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("module", MODULES)
def test_docstrings(module):
    failed, attempted = doctest.testmod(importlib.import_module(module), optionflags=FLAGS)
    assert attempted
    assert not failed


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page, folder):
    text = "\n".join(block for _, block in blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert attempted
    assert not failed


@pytest.mark.parametrize(
    ("published", "block"),
    [
        pytest.param(published, block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, (published, block) in enumerate(blocks(page, "console"), 1)
    ],
)
def test_commands(published, block, folder, request):
    if published:
        for file in request.getfixturevalue("shared_data").glob("raw/*/*"):
            shutil.copyfile(file, folder / file.name)
    path = str(Path(sys.executable).parent) + os.pathsep + os.environ["PATH"]
    steps = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M)
    assert steps
    for command, shown in steps:
        run = subprocess.run(
            command,
            shell=True,
            env={**os.environ, "PATH": path},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert doctest.OutputChecker().check_output(shown, run.stdout, FLAGS), run.stdout
        assert (run.returncode != 0) == ("error:" in shown), run.stdout


def test_the_first_commands_of_the_readme(folder):
    commands = re.findall(r"\| `evencut (.+?)` \|", PAGES[0].read_text(encoding="utf-8"))
    cut, seats, parts, cake = (evencut(*c.split(), "--format", "csv").csv() for c in commands)
    assert cut[0]["piece_length"] == "798"
    assert [row["seats"] for row in seats] == ["5", "3", "1"]
    assert [int(row["amount"]) for row in parts] == split(10, [5, 3, 1]) == [6, 3, 1]
    assert len({row["name"] for row in cake} - {""}) == 4


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text)
    assert links or "](" not in text
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
