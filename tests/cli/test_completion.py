"""Shell completion: its scripts, their installing, and the scripts that users already have."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from cli_support import evencut


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    return tmp_path


def in_shell(monkeypatch, name):
    monkeypatch.setattr("shellingham.detect_shell", lambda: (name, name))


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "pwsh"])
def test_each_shell_has_a_script(shell, monkeypatch):
    in_shell(monkeypatch, shell)
    assert "_EVENCUT_COMPLETE" in evencut("--show-completion").out


def test_another_shell_is_refused(monkeypatch):
    in_shell(monkeypatch, "tcsh")
    run = evencut("--install-completion")
    assert (run.status, "'tcsh'" in run.err) == (2, True)


def test_installed_completion_works_in_bash(home, monkeypatch):
    in_shell(monkeypatch, "bash")
    (home / ".bashrc").write_text("alias mine=true")
    for _ in range(2):
        assert evencut("--install-completion").status == 0
    mine, ours = (home / ".bashrc").read_text().splitlines()
    assert mine == "alias mine=true"
    ask = "COMP_WORDS=(evencut apportion --ties la); COMP_CWORD=3; _evencut_completion evencut"
    run = subprocess.run(["bash", "-c", f"{ours}; {ask}; echo $COMPREPLY"], capture_output=True)
    assert run.stdout == b"largest\n"


@pytest.mark.parametrize(
    ("shell", "line", "action", "status", "answer"),
    [
        ("zsh", "evencut cut --ke", "", 0, "compadd -- --kerf --keep-totals --keep-rows"),
        ("zsh", "evencut cut ", "", 0, "_files"),
        ("fish", "evencut cut --format ", "get-args", 0, "table\ncsv\njson"),
        ("fish", "evencut cut --format ", "is-args", 0, ""),
        ("fish", "evencut cut boa", "is-args", 1, ""),
        ("powershell", "evencut ap", "", 0, "apportion:::"),
    ],
)
def test_the_scripts_of_the_first_release(shell, line, action, status, answer, monkeypatch):
    monkeypatch.setenv("_EVENCUT_COMPLETE", f"complete_{shell}")
    monkeypatch.setenv("_TYPER_COMPLETE_ARGS", line)
    monkeypatch.setenv("_TYPER_COMPLETE_FISH_ACTION", action)
    run = evencut()
    assert (run.status, run.out.strip()) == (status, answer)
