"""The command that gives the same answer as a form, quoted for Bash and zsh."""

from __future__ import annotations

import shlex

from evencut.jobs.options import flag_words
from evencut.messages import Option
from evencut.web.form import Submission, Upload

_ESCAPES = {"\n": r"\n", "\t": r"\t", "\\": r"\\"}


def command_line(form: Submission) -> str:
    """A file goes by its name. A typed table is part of the command, which so needs no file."""
    table, districts = form.uploads["table"], form.uploads.get("districts")
    words = ["evencut", form.command, _path(table) if table.is_file else "-"]
    if districts:
        words += flag_words(Option("districts"))
        words.append(_path(districts) if districts.is_file else f"<({_printed(districts)})")
    for name, given in form.given.items():
        values = given if isinstance(given, tuple) else [given] * bool(given and name != "compare")
        words += (quoted(word) for value in values for word in flag_words(Option(name, value)))
    return ("" if table.is_file else f"{_printed(table)} |\n  ") + " ".join(words)


def quoted(word: str) -> str:
    r"""One word that no shell expands, and that has nothing for a terminal to act on.

    >>> print(quoted("5%"), quoted("$(A) B"), quoted("=A"), quoted("it's\x1b"))
    5% '$(A) B' '=A' $'it\047s\033'
    """
    if not word.isprintable():
        return f"$'{_escaped(word)}'"
    shown = shlex.quote(word)
    return f"'{shown}'" if shown.startswith("=") else shown  # zsh would look for a program


def _path(upload: Upload) -> str:
    return quoted("./" * upload.label.startswith("-") + upload.label)


def _printed(upload: Upload) -> str:
    text = _escaped(upload.content.decode()).replace("%", "%%")
    text = _octal("-") + text[1:] if text.startswith("-") else text  # or it is a flag of printf
    return f"printf '{text}'"


def _escaped(text: str) -> str:
    """Text with the escapes that printf and $'...' have in common."""
    odd = {c: _octal(c) for c in set(text) if c == "'" or not c.isprintable()}
    return text.translate(str.maketrans(odd | _ESCAPES))


def _octal(character: str) -> str:
    return "".join(f"\\{byte:03o}" for byte in character.encode("utf-8", "replace"))
