"""Shell completion: installing Click's scripts, and answering them."""

from __future__ import annotations

import os
import shlex
import subprocess
from pathlib import Path

import click
from click.shell_completion import ShellComplete, get_completion_class, split_arg_string

from evencut.cli.messages import note
from evencut.errors import InputError
from evencut.reports.write import replacing
from evencut.text import quote

_VARIABLE = "_EVENCUT_COMPLETE"
_POWERSHELLS = ("powershell", "pwsh")
_SHELLS = ("bash", "zsh", "fish", *_POWERSHELLS)


def current_shell() -> str:
    """The shell that started this program."""
    import shellingham

    try:
        shell = str(shellingham.detect_shell()[0])
    except shellingham.ShellDetectionFailure:
        shell = Path(os.environ.get("SHELL", "")).name
    if shell not in _SHELLS:
        fix = "run this in Bash, zsh, fish or PowerShell"
        raise InputError(f"there is no completion for the shell {quote(shell)}", fix)
    return shell


def _completer(program: click.Command, shell: str) -> ShellComplete:
    kind = get_completion_class("powershell" if shell in _POWERSHELLS else shell)
    if kind is None:
        raise InputError(f"names the unknown shell {quote(shell)}", "unset it", place=_VARIABLE)
    return kind(program, {}, "evencut", _VARIABLE)


def script(program: click.Command, shell: str) -> str:
    """What a shell must run to complete the program's commands."""
    return _completer(program, shell).source()


def install(program: click.Command) -> None:
    """Save the script, and have the shell load it when it starts."""
    shell = current_shell()
    path, startup, line = _places(shell)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as stream:
        stream.write(script(program, shell).encode())
    if startup and not (startup.exists() and line.encode() in startup.read_bytes()):
        with startup.open("a", encoding="utf-8") as text:
            text.write(f"\n{line}\n")
    note(f"wrote {path}; completion works in the next terminal that you open")


def _places(shell: str) -> tuple[Path, Path | None, str]:
    """Where the script goes, the shell's start-up file, and the line there that loads it."""
    home = Path.home()
    if shell == "bash":
        path = home / ".bash_completions" / "evencut.sh"
        return path, home / ".bashrc", f"source {shlex.quote(str(path))}"
    if shell == "zsh":
        line = "fpath+=~/.zfunc; autoload -Uz compinit; compinit"
        return home / ".zfunc" / "_evencut", home / ".zshrc", line
    if shell == "fish":
        return home / ".config" / "fish" / "completions" / "evencut.fish", None, ""
    asked = subprocess.run([shell, "-NoProfile", "-Command", "$PROFILE"], capture_output=True)
    profile = Path(os.fsdecode(asked.stdout).strip())
    if asked.returncode or not profile.is_absolute():
        fix = "add the output of --show-completion to it yourself"
        raise InputError("PowerShell does not say where its profile is", fix)
    return profile.with_name("evencut.ps1"), profile, '. "$PSScriptRoot/evencut.ps1"'


def answer(program: click.Command, request: str) -> int:
    """Print what a script asks for, and return the status."""
    first, _, second = request.partition("_")
    if first == "complete":
        return _answer_typer_script(program, second)
    completer = _completer(program, first)
    print(completer.source() if second == "source" else completer.complete())
    return 0


def _answer_typer_script(program: click.Command, shell: str) -> int:
    """Version 0.1.0 installed Typer's scripts, which ask in another way and must keep working."""
    args, typed = _typed_in_typer_script(shell)
    found = _completer(program, shell).get_completions(args, typed)
    words = [item.value for item in found if item.type == "plain"]
    if shell == "zsh":
        print(f"compadd -- {shlex.join(words)}" if words else "_files")
    elif os.environ.get("_TYPER_COMPLETE_FISH_ACTION") == "is-args":
        return 0 if words else 1
    else:
        print(*(f"{word}::: " if shell in _POWERSHELLS else word for word in words), sep="\n")
    return 0


def _typed_in_typer_script(shell: str) -> tuple[list[str], str]:
    """The whole words after the program's name, and the word that is being typed."""
    if shell == "bash":
        words = [*split_arg_string(os.environ.get("COMP_WORDS", "")), ""]
        cursor = min(int(os.environ.get("COMP_CWORD", "0")), len(words) - 1)
        return words[1:cursor], words[cursor]
    line = os.environ.get("_TYPER_COMPLETE_ARGS", "")
    words = split_arg_string(line)[1:]
    is_begun = os.environ.get("_TYPER_COMPLETE_WORD_TO_COMPLETE", line[-1:]).strip()
    return (words[:-1], words[-1]) if words and is_begun else (words, "")
