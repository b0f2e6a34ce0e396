"""The arguments by which every command finds its input."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from evencut.errors import InputError
from evencut.reading.source import Source, no_such_file, open_source
from evencut.text import quote

INPUTS = "[FILE | - | VALUE...]"

_ENDING = re.compile(r".*\.(?:[ct]sv|txt|dat|jsonl?|xls[xmb]?|ods|parquet|npy)", re.I | re.S)
_VALUE_START = re.compile(r"""[-+.,$€£'"]*[\d¼-¾⅐-⅞]|[-+]?(?:nan|inf|infinity)$""", re.I)


def source(inputs: Sequence[str] | None) -> Source:
    """What the arguments name: one file, standard input, or values."""
    if not inputs or list(inputs) == ["-"]:
        if not inputs and (sys.stdin is None or sys.stdin.isatty()):
            fix = "give a file, - for standard input, or values"
            raise InputError("there is nothing to read", fix)
        return _standard_input()
    # A lone argument is a file if there is one; among several, `8` is a number even then.
    files = [text for text in inputs if _is_file(text, is_alone=len(inputs) == 1)]
    if not files:
        return Source(typed=tuple(inputs))
    if len(inputs) > 1:
        cause, fix = "is a file among other arguments", "give one file, or values"
        raise InputError(cause, fix, place=quote(files[0]))
    return file_source(files[0])


def file_source(path: str) -> Source:
    """A file named by an argument or a flag."""
    if path == "-":
        return _standard_input()
    if not os.path.exists(path):
        raise no_such_file(path)
    return Source(Path(path))


def system_or_file(text: str) -> str | Source:
    """A known system's name, or the file that declares one."""
    return file_source(text) if text.lower().endswith(".toml") else text


def _standard_input() -> Source:
    if sys.stdin is None:
        raise InputError("is closed", "give a file", place="standard input")
    return open_source(getattr(sys.stdin, "buffer", sys.stdin), "standard input")


def _is_file(text: str, *, is_alone: bool) -> bool:
    if text == "-" or _ENDING.fullmatch(text):
        return True
    looks_typed = "=" in text or bool(_VALUE_START.match(text))
    if is_alone:
        return os.path.exists(text) or not (looks_typed or not text.strip())
    return not looks_typed and os.path.isfile(text)
